#include "sim/study/escape.h"

#include <glib.h>
#include <stdbool.h>
#include <string.h>

enum { LONGEST_FILE_NAME = 100 };

/* XML has no place for U+FFFE and U+FFFF, and GLib marks a stray octet with a value above them. */
static bool is_printable(gunichar character)
{
    return g_unichar_validate(character) && !g_unichar_iscntrl(character) && character != 0xFFFE &&
           character != 0xFFFF;
}

static GString *printable(const char *text)
{
    GString *line = g_string_new(NULL);

    while (*text) {
        const gunichar character = g_utf8_get_char_validated(text, -1);

        if (is_printable(character)) {
            g_string_append_unichar(line, character);
            text = g_utf8_next_char(text);
        } else if (*text == '\n' || *text == '\t') {
            g_string_append(line, *text++ == '\n' ? "\\n" : "\\t");
        } else {
            g_string_append_printf(line, "\\x%02X", (unsigned char)*text++);
        }
    }
    return line;
}

char *escape_line(const char *text)
{
    return g_string_free(printable(text), FALSE);
}

char *escape_markup(const char *text)
{
    g_autofree char *line = escape_line(text);

    return g_markup_escape_text(line, -1);
}

char *escape_tap(const char *text)
{
    GString *line = printable(text);

    g_string_replace(line, "\\", "\\\\", 0);
    g_string_replace(line, "#", "\\#", 0);
    return g_string_free(line, FALSE);
}

static char *enclose(GString *text, char quote)
{
    return g_string_free(g_string_append_c(g_string_prepend_c(text, quote), quote), FALSE);
}

/*
 * gnuplot runs what stands in backquotes and expands @macros before it parses a line, and it loses
 * track of quotes in doing so. Octal escapes hide all such characters from that first pass; one
 * that starts with 0 takes four digits. Its SVG terminal copies "&#x" as if it began an entity,
 * which a word joiner prevents unseen.
 */
char *escape_gnuplot(const char *text)
{
    g_autofree char *line = escape_line(text);
    GString *string = g_string_new(NULL);

    for (const char *next = line; *next; next++) {
        if (g_str_has_prefix(next, "&#x"))
            g_string_append(string, "&\u2060");
        else if (strchr("\"'`@\\#", *next))
            g_string_append_printf(string, "\\%04o", (unsigned)*next);
        else
            g_string_append_c(string, *next);
    }
    return enclose(string, '"');
}

char *escape_csv(const char *text)
{
    g_autofree char *valid = g_utf8_make_valid(text, -1);
    GString *field = g_string_new(valid);
    const char first = text[strspn(text, " ")];

    if (first && strchr("=+-@\t\r\n", first))
        g_string_prepend_c(field, '\'');
    if (!strpbrk(field->str, ",\"\r\n"))
        return g_string_free(field, FALSE);
    g_string_replace(field, "\"", "\"\"", 0);
    return enclose(field, '"');
}

/* As $'…', so that a command stays on one line. */
static char *quote_with_escapes(const char *text)
{
    g_autoptr(GString) word = g_string_new(text);

    g_string_replace(word, "\\", "\\\\", 0);
    g_string_replace(word, "'", "\\'", 0);

    g_autofree char *line = escape_line(word->str);

    return g_strdup_printf("$'%s'", line);
}

char *escape_shell(const char *text)
{
    static const char plain[] = G_CSET_a_2_z G_CSET_A_2_Z G_CSET_DIGITS "_-+=.,/:%@";
    g_autofree char *line = escape_line(text);

    if (*text && !text[strspn(text, plain)])
        return g_strdup(text);
    return g_str_equal(line, text) ? g_shell_quote(text) : quote_with_escapes(text);
}

char *escape_file_name(const char *text)
{
    g_autofree char *line = escape_line(text);
    GString *name = g_string_new(NULL);

    for (const char *next = line; *next && name->len < LONGEST_FILE_NAME;
         next = g_utf8_next_char(next)) {
        const gunichar character = g_utf8_get_char(next);
        const bool kept = g_unichar_isalnum(character) || g_unichar_ismark(character) ||
                          (character == '-' && name->len > 0);

        g_string_append_unichar(name, kept ? character : '_');
    }
    return g_string_free(name->len ? name : g_string_append_c(name, '_'), FALSE);
}
