#include "sim/present/plot/drawing.h"

#include "sim/study/escape.h"

int drawing_write_wrapped(GString *out, const char *text, int width)
{
    g_autofree char *line = escape_line(text);
    g_auto(GStrv) words = g_strsplit(line, " ", 0);
    int lines = 1, used = 0;

    g_string_append_c(out, '"');
    for (char **word = words; *word; word++) {
        g_autofree char *quoted = escape_gnuplot(*word);
        const bool breaks = used > 0 && used + 1 + drawing_length_of(*word) > width;

        g_string_append(out, breaks ? "\\n" : word > words ? " " : "");
        g_string_append_len(out, quoted + 1, (gssize)strlen(quoted) - 2);
        used = (breaks || used == 0 ? 0 : used + 1) + drawing_length_of(*word);
        lines += breaks;
    }
    g_string_append_c(out, '"');
    return lines;
}

void drawing_add_clause(GString *clauses, const char *format, ...)
{
    va_list arguments;

    g_string_append(clauses, clauses->len ? ", \\\n     " : "plot ");
    va_start(arguments, format);
    g_string_append_vprintf(clauses, format, arguments);
    va_end(arguments);
}
