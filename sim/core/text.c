#include "sim/core/text.h"

#include <errno.h>
#include <stdio.h>
#include <string.h>

enum { SAMPLE_OCTETS = 4096, DOS_END_OF_FILE = 0x1A };

static const char GUESSED_CODE_PAGE[] = "Windows-1252";

typedef struct {
    const char *octets;
    size_t size;
    const char *meaning;
} Signature;

/* UTF-32LE stands before UTF-16LE, whose mark it starts with. */
static const Signature byte_order_marks[] = {
    {"\xFF\xFE\0\0", 4, "UTF-32LE"}, {"\0\0\xFE\xFF", 4, "UTF-32BE"}, {"\xFF\xFE", 2, "UTF-16LE"},
    {"\xFE\xFF", 2, "UTF-16BE"},     {"\xEF\xBB\xBF", 3, "UTF-8"},    {0},
};

static const Signature binary_formats[] = {
    {"\x1F\x8B", 2, "compressed with gzip; unpack it first"},
    {"PK\3\4", 4, "a zip archive; unpack it first"},
    {"\033Lua", 4, "Lua bytecode, not text"},
    {"\033", 1, "a terminal's output, with escape codes; copy it again as plain text"},
    {0},
};

static bool read_all(FILE *file, const char *path, size_t limit, GString *octets, GError **error)
{
    char block[16384];
    size_t size;

    while ((size = fread(block, 1, sizeof block, file)) > 0) {
        if (size > limit - octets->len) {
            g_autofree char *most = g_format_size_full(limit, G_FORMAT_SIZE_IEC_UNITS);

            return fail_limit(error, "%s: the file is past the limit of %s", path, most);
        }
        g_string_append_len(octets, block, (gssize)size);
    }
    return !ferror(file) || fail_input(error, "%s: cannot read: %s", path, g_strerror(errno));
}

GBytes *text_read_octets(const char *path, size_t limit, GError **error)
{
    FILE *file = fopen(path, "rb");

    if (!file) {
        fail_input(error, "%s: cannot read: %s", path, g_strerror(errno));
        return NULL;
    }

    g_autoptr(GString) octets = g_string_new(NULL);
    const bool whole = read_all(file, path, limit, octets, error);

    fclose(file);
    return whole ? g_string_free_to_bytes(g_steal_pointer(&octets)) : NULL;
}

static const char *find_signature(const Signature *signatures, const char *octets, size_t size)
{
    for (; signatures->octets; signatures++) {
        if (size >= signatures->size && memcmp(octets, signatures->octets, signatures->size) == 0)
            return signatures->meaning;
    }
    return NULL;
}

/* Much of any program or markup is ASCII, whose high octets are zero in UTF-16 and UTF-32. */
static const char *wide_encoding(const char *octets, size_t size)
{
    const size_t sample = MIN(size, SAMPLE_OCTETS);
    size_t zeros[4] = {0};

    for (size_t i = 0; i < sample; i++)
        zeros[i % 4] += octets[i] == 0;

    const size_t even = zeros[0] + zeros[2], odd = zeros[1] + zeros[3];

    if (even + odd <= sample / 16)
        return NULL;
    if (zeros[1] > 4 * zeros[0] && zeros[2] > 4 * zeros[0])
        return "UTF-32LE";
    if (zeros[1] > 4 * zeros[3] && zeros[2] > 4 * zeros[3])
        return "UTF-32BE";
    if (odd > 4 * even)
        return "UTF-16LE";
    return even > 4 * odd ? "UTF-16BE" : NULL;
}

/* XML 1.0 §4.3.3. A declared "UTF-…" is left over from before the file was saved again. */
static char *declared_encoding(const char *octets, size_t size)
{
    g_autofree char *head = g_strndup(octets, MIN(size, SAMPLE_OCTETS));
    g_autoptr(GRegex) declaration = g_regex_new(
        "^\\s*<\\?xml[^>]*encoding\\s*=\\s*[\"'](?!utf)([a-z][-a-z0-9._]*)(?<!ascii)[\"']",
        G_REGEX_CASELESS | G_REGEX_RAW, 0, NULL);
    g_autoptr(GMatchInfo) match = NULL;

    return g_regex_match(declaration, head, 0, &match) ? g_match_info_fetch(match, 1) : NULL;
}

/*
 * Accents stand among plain letters, where other scripts fill whole words. Returns the first such
 * word, or NULL. A rule of one sign, or Estonian's "jäääär", is none.
 */
static const char *find_foreign_word(const char *octets, size_t size)
{
    for (size_t i = 3; i < size; i++) {
        const char *word = octets + i - 3;

        if (word[0] & word[1] & word[2] & word[3] & 0x80 &&
            (word[0] != word[1]) + (word[1] != word[2]) + (word[2] != word[3]) > 1)
            return word;
    }
    return NULL;
}

static char *choose_encoding(const char *octets, size_t size)
{
    const char *encoding = find_signature(byte_order_marks, octets, size);
    const char *invalid;

    if (encoding || (encoding = wide_encoding(octets, size)))
        return g_strdup(encoding);
    if (g_utf8_validate_len(octets, size, &invalid))
        return g_strdup("UTF-8");

    char *declared = declared_encoding(octets, size);

    if (declared)
        return declared;

    /* To read damaged UTF-8 as a code page would garble its sound characters in silence. */
    const bool starts_as_utf8 = g_utf8_strlen(octets, invalid - octets) < invalid - octets;

    return g_strdup(starts_as_utf8 ? "UTF-8" : GUESSED_CODE_PAGE);
}

static void normalise(char *text)
{
    const char *from = text;
    char *to = text;

    while (g_str_has_prefix(from, "\uFEFF"))
        from += strlen("\uFEFF");
    for (; *from; from++) {
        if (*from != '\r')
            *to++ = *from;
        else if (from[1] != '\n')
            *to++ = '\n';
    }
    if (to > text && to[-1] == DOS_END_OF_FILE)
        to--;
    *to = '\0';
}

/* The line on which `text` ends. */
static unsigned last_line(char *text)
{
    unsigned line = 1;

    normalise(text);
    for (; *text; text++)
        line += *text == '\n';
    return line;
}

static char *convert(const char *name, const char *octets, size_t size, const char *encoding,
                     GError **error)
{
    gsize used = 0, length = 0;
    g_autofree char *text =
        g_convert(octets, (gssize)size, "UTF-8", encoding, &used, &length, NULL);

    if (!text)
        text = g_convert(octets, (gssize)used, "UTF-8", encoding, NULL, &length, NULL);
    if (!text) {
        fail_input(error, "%s:1: unknown encoding '%s'; save the file as UTF-8", name, encoding);
        return NULL;
    }

    const char *end;

    if (g_utf8_validate_len(text, length, &end) && used == size)
        return g_steal_pointer(&text);

    const bool has_nul = end < text + length && *end == '\0';

    text[end - text] = '\0';
    if (has_nul)
        fail_input(error, "%s:%u: a NUL character; this is not a text file", name, last_line(text));
    else
        fail_input(error, "%s:%u: not valid %s; the file is cut off, or save it again as UTF-8",
                   name, last_line(text), encoding);
    return NULL;
}

char *text_decode(const char *name, const void *octets, size_t size, GError **error)
{
    if (size == 0)
        return g_strdup("");

    const char *format = find_signature(binary_formats, octets, size);

    if (format) {
        fail_input(error, "%s: the file is %s", name, format);
        return NULL;
    }

    g_autofree char *encoding = choose_encoding(octets, size);
    const char *foreign =
        strcmp(encoding, GUESSED_CODE_PAGE) == 0 ? find_foreign_word(octets, size) : NULL;

    if (foreign) {
        g_autofree char *before = g_strndup(octets, (size_t)(foreign - (const char *)octets));

        fail_input(error, "%s:%u: neither UTF-8 nor, it seems, Latin-1; save the file as UTF-8",
                   name, last_line(before));
        return NULL;
    }

    char *text = convert(name, octets, size, encoding, error);

    if (text)
        normalise(text);
    return text;
}

char *text_read_file(const char *path, size_t limit, GError **error)
{
    g_autoptr(GBytes) octets = text_read_octets(path, limit, error);

    if (!octets)
        return NULL;
    return text_decode(path, g_bytes_get_data(octets, NULL), g_bytes_get_size(octets), error);
}
