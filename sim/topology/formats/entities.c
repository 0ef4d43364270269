#include "sim/topology/formats/entities.h"

#include <stdbool.h>
#include <string.h>

enum { LONGEST_REFERENCE = 12 };

/* GML takes HTML's names for ISO 8859-1. Each row names a run of code points. */
static const struct {
    gunichar first;
    const char *names;
} runs[] = {
    {'"', "quot"},
    {'&', "amp apos"},
    {'<', "lt equals gt"},
    {0xA0, "nbsp iexcl cent pound curren yen brvbar sect uml copy ordf laquo not shy reg macr"},
    {0xB0, "deg plusmn sup2 sup3 acute micro para middot cedil sup1 ordm raquo frac14 frac12"},
    {0xBE, "frac34 iquest Agrave Aacute Acirc Atilde Auml Aring AElig Ccedil Egrave Eacute"},
    {0xCA, "Ecirc Euml Igrave Iacute Icirc Iuml ETH Ntilde Ograve Oacute Ocirc Otilde Ouml"},
    {0xD7, "times Oslash Ugrave Uacute Ucirc Uuml Yacute THORN szlig agrave aacute acirc"},
    {0xE3, "atilde auml aring aelig ccedil egrave eacute ecirc euml igrave iacute icirc iuml"},
    {0xF0, "eth ntilde ograve oacute ocirc otilde ouml divide oslash ugrave uacute ucirc"},
    {0xFC, "uuml yacute thorn yuml"},
    {0x152, "OElig oelig"},
    {0x160, "Scaron scaron"},
    {0x2013, "ndash mdash"},
    {0x2018, "lsquo rsquo sbquo"},
    {0x201C, "ldquo rdquo bdquo"},
};

static gunichar named(const char *name)
{
    for (size_t i = 0; i < G_N_ELEMENTS(runs); i++) {
        gunichar letter = runs[i].first;

        for (const char *word = runs[i].names; *word; letter++) {
            const size_t length = strcspn(word, " ");

            if (strncmp(word, name, length) == 0 && name[length] == '\0')
                return letter;
            word += length + (word[length] == ' ');
        }
    }
    return 0;
}

static gunichar numbered(const char *digits)
{
    const bool is_hex = g_ascii_tolower(*digits) == 'x';
    guint64 code;

    if (!g_ascii_string_to_unsigned(digits + is_hex, is_hex ? 16 : 10, 1, G_MAXINT32, &code, NULL))
        return 0;
    return g_unichar_validate((gunichar)code) ? (gunichar)code : 0;
}

/* The character that the reference at `text` stands for, or 0 if there is none. */
static gunichar resolve(const char *text, size_t length, size_t *used)
{
    const char *end = *text == '&' ? memchr(text, ';', MIN(length, LONGEST_REFERENCE)) : NULL;
    char name[LONGEST_REFERENCE] = "";

    if (!end)
        return 0;
    *used = (size_t)(end - text) + 1;
    memcpy(name, text + 1, *used - 2);
    return *name == '#' ? numbered(name + 1) : named(name);
}

void entities_decode(GString *out, const char *text, size_t length)
{
    for (size_t at = 0; at < length;) {
        size_t used;
        const gunichar letter = resolve(text + at, length - at, &used);

        if (letter) {
            g_string_append_unichar(out, letter);
            at += used;
        } else {
            g_string_append_c(out, text[at++]);
        }
    }
}
