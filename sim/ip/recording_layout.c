#include "sim/ip/recording_layout.h"

#include <string.h>

enum { PLAIN_WIDTH = 2, VIDEO_WIDTH = 4 };

/* The words of a header. */

typedef enum { ROLE_NONE, ROLE_TIME, ROLE_SIZE, ROLE_TYPE, ROLE_NUMBER, ROLE_COUNT } Role;

typedef struct {
    const char *spellings; /* between spaces */
    Role role;
    const char *unit;
} Word;

static const Word vocabulary[] = {
    {" time times timestamp t ts pts dts ", ROLE_TIME, NULL},
    {" s sec secs second seconds ", ROLE_TIME, "s"},
    {" ms msec msecs millis millisecond milliseconds ", ROLE_TIME, "ms"},
    {" us µs μs usec usecs micros microsecond microseconds ", ROLE_TIME, "us"},
    {" ns nsec nanosecond nanoseconds ", ROLE_TIME, "ns"},
    {" size sizes length len ", ROLE_SIZE, NULL},
    {" b byte bytes octet octets ", ROLE_SIZE, "octets"},
    {" bit bits ", ROLE_SIZE, "bits"},
    {" type ", ROLE_TYPE, NULL},
    {" no nr num number index ", ROLE_NUMBER, NULL},
    {" frame packet pkt ip in of stamp send sent arrival display relative epoch ", ROLE_NONE, NULL},
    {0},
};

static const Word *find_word(const char *text)
{
    g_autofree char *lower = g_ascii_strdown(text, -1);
    g_autofree char *needle = g_strconcat(" ", lower, " ", NULL);

    for (const Word *word = vocabulary; word->spellings && !strchr(text, ' '); word++) {
        if (strstr(word->spellings, needle))
            return word;
    }
    return NULL;
}

unsigned recording_unit_bits(const char *unit)
{
    const Word *word = find_word(unit);

    if (!word || word->role != ROLE_SIZE || !word->unit)
        return 0;
    return strcmp(word->unit, "bits") == 0 ? 1 : 8;
}

/* "Time[ms]", "time_ms" and "timeMs" have the same two; "framesize" has two as well. */
static GStrv words_of(const char *name)
{
    g_autoptr(GString) spaced = g_string_new(NULL);

    for (const char *c = name; *c; c++) {
        if (c > name && g_ascii_islower(c[-1]) && g_ascii_isupper(*c))
            g_string_append_c(spaced, ' ');
        g_string_append_c(spaced, g_ascii_isalnum(*c) || *c & 0x80 ? g_ascii_tolower(*c) : ' ');
    }
    g_string_replace(spaced, "frame", "frame ", 0);
    g_string_replace(spaced, "frame s ", "frame ", 0);
    g_string_replace(spaced, "packetsize", "packet size", 0);
    return g_strsplit(spaced->str, " ", -1);
}

typedef struct {
    Role role;
    const char *unit;
    bool is_unclear; /* it has a word that may change its meaning, as "time since last" has */
    bool names_frames;
} Column;

static Column column_named(const char *name)
{
    g_auto(GStrv) words = words_of(name);
    Column column = {0};

    for (char **text = words; *text; text++) {
        const Word *word = find_word(*text);

        column.names_frames |= strcmp(*text, "frame") == 0;
        column.is_unclear |= **text && !word;
        if (!word || word->role == ROLE_NONE)
            continue;
        column.is_unclear |= (column.role && column.role != word->role) ||
                             (column.unit && word->unit && column.unit != word->unit);
        column.role = column.role ? column.role : word->role;
        column.unit = word->unit ? word->unit : column.unit;
    }
    return column;
}

/* Where blanks separate, "Frame No." and "Length [byte]" are still one name each. */
static bool continues_name(const char *name, const char *field)
{
    const Column before = column_named(name), next = column_named(field);
    const Word *word = find_word(field);

    if (strchr("([#", *field) || g_ascii_strcasecmp(field, "in") == 0)
        return true;
    if (before.role == ROLE_NONE && !before.is_unclear)
        return !before.names_frames || next.role == ROLE_NUMBER;
    return word && word->unit && word->role == before.role && !before.unit;
}

static GPtrArray *names_in(const Rows *rows, const Row *row, unsigned width)
{
    GPtrArray *names = g_ptr_array_new_with_free_func(g_free);
    const bool has_spare_words = rows->separator == ' ' && row->count > width;

    for (unsigned i = 0; i < row->count; i++) {
        const char *field = row_field(row, i);
        g_autofree char *last = NULL;

        if (has_spare_words && i > 0 && continues_name(names->pdata[names->len - 1], field))
            last = g_ptr_array_steal_index(names, names->len - 1);
        g_ptr_array_add(names, last ? g_strjoin(" ", last, field, NULL) : g_strdup(field));
    }
    return names;
}

/* A header. */

typedef struct {
    const Row *row;
    unsigned width;
    unsigned found[ROLE_COUNT], at[ROLE_COUNT]; /* how many columns have each role, and the last */
    const char *unit[ROLE_COUNT];
    bool numbers_frames, has_known_word;
} Header;

static Header header_in(const Rows *rows, const Row *row, unsigned width)
{
    g_autoptr(GPtrArray) names = names_in(rows, row, width);
    Header header = {row, .width = names->len};

    for (unsigned i = 0; i < names->len; i++) {
        const Column column = column_named(names->pdata[i]);

        header.has_known_word |= column.role != ROLE_NONE;
        if (column.is_unclear)
            continue;
        header.found[column.role]++;
        header.at[column.role] = i;
        header.unit[column.role] = column.unit;
        header.numbers_frames |=
            column.names_frames && (column.role == ROLE_NONE || column.role == ROLE_NUMBER);
    }
    return header;
}

/* Prose that speaks of time and size is no header: its words do not match the columns. */
static bool is_header(const Rows *rows, const Header *header, const Row *data)
{
    const bool may_be_prose = header->row->is_comment || rows->separator == ' ';

    return header->found[ROLE_TIME] > 0 && header->found[ROLE_SIZE] > 0 &&
           (!may_be_prose || header->width == data->count);
}

static bool is_frame_type(const char *field)
{
    return *field && strlen(field) <= strlen("IDR") && !field[strspn(field, "IPBDRSipbdrs")];
}

static bool take_header(const Header *header, const Row *data, RecordingLayout *layout,
                        GError **error)
{
    const bool has_types =
        header->found[ROLE_TYPE] > 0 && is_frame_type(row_field(data, header->at[ROLE_TYPE]));

    if (header->found[ROLE_TIME] > 1 || header->found[ROLE_SIZE] > 1)
        return fail_input(error, "several columns may hold the %s; rename all but one",
                          header->found[ROLE_TIME] > 1 ? "time" : "size");
    if (header->numbers_frames && !has_types && !header->unit[ROLE_TIME])
        return fail_input(error, "the times may be seconds or milliseconds; name their column "
                                 "'time_s' or 'time_ms'");
    layout->has_header = true;
    layout->width = header->width;
    layout->time = header->at[ROLE_TIME];
    layout->size = header->at[ROLE_SIZE];
    layout->is_video = has_types || header->numbers_frames;
    return true;
}

/* What stands above the data. */

static unsigned count_numbers(const Row *row)
{
    unsigned numbers = 0;
    const char *field = row->fields;

    for (unsigned i = 0; i < row->count; i++, field += strlen(field) + 1) {
        const size_t length = field_number_length(field);

        numbers += length > 0 &&
                   (!field[length] || find_word(field + length + 1) || find_word(field + length));
    }
    return numbers;
}

/* A title may have a number in it, but it is mostly words. */
static size_t find_data(const Rows *rows)
{
    size_t i = 0;

    for (; i < rows->count; i++) {
        const Row *row = &rows->rows[i];
        const unsigned numbers = row->is_comment ? 0 : count_numbers(row);

        if (numbers >= 2 && (rows->separator != ' ' || 2 * numbers >= row->count ||
                             field_number_length(row->fields) > 0))
            break;
    }
    return i;
}

/* Below a header all is data. With none, so is each row above that looks like a damaged one. */
static size_t include_damaged_rows(const Rows *rows, size_t first, const Row *header)
{
    const unsigned width = rows->rows[first].count;

    for (size_t i = first; i-- > 0 && &rows->rows[i] != header;) {
        const Row *row = &rows->rows[i];

        if (!row->is_comment &&
            ((header && !header->is_comment) || (row->count <= width && count_numbers(row) > 0)))
            first = i;
    }
    return first;
}

/* Passing over a header that was not understood would read its columns by a guess. */
static bool check_title(const Rows *rows, const Row *row, const Row *data, GError **error)
{
    const Header header = header_in(rows, row, data->count);
    const bool is_free_text = row->is_comment || rows->separator == ' ';
    const bool names_both = header.found[ROLE_TIME] > 0 && header.found[ROLE_SIZE] > 0;

    if (header.width == data->count ? is_free_text && !header.has_known_word
                                    : row->is_comment || !names_both)
        return true;
    if (names_both)
        return fail_input(error, "this header has %u names, but line %u has %u fields",
                          header.width, data->line, data->count);
    return fail_input(error, "this header has no column for the %s; if it is a title, remove it",
                      header.found[ROLE_TIME] == 0
                          ? "time, such as 'time' (since the start), 'time_s' or 'time (ms)'"
                          : "size, such as 'size', 'bytes' or 'length (bits)'");
}

/* The unit in "times are in ms" or "size [bits]". */
static const char *unit_mentioned(const Row *row, Role role)
{
    g_autoptr(GString) text = g_string_new(NULL);

    for (unsigned i = 0; i < row->count; i++)
        g_string_append_printf(text, "%s ", row_field(row, i));
    for (const char *const *mark = (const char *const[]){"(", "[", "_", ":", "=", NULL}; *mark;
         mark++)
        g_string_replace(text, *mark, " in ", 0);

    g_auto(GStrv) words = words_of(text->str);
    const char *before = "";

    for (char **each = words; *each; before = **each ? *each : before, each++) {
        const Word *word = strcmp(before, "in") == 0 ? find_word(*each) : NULL;

        if (word && word->role == role && word->unit)
            return word->unit;
    }
    return NULL;
}

/* The header's, or else the usual one, unless the text above the data speaks of another. */
static const char *choose_unit(const Rows *rows, const RecordingLayout *layout,
                               const Header *header, Role role, GError **error)
{
    const char *usual = role == ROLE_SIZE ? "octets" : layout->is_video ? "ms" : "s";

    if (header->unit[role])
        return header->unit[role];
    for (const Row *row = rows->rows; row < rows->rows + layout->first; row++) {
        const char *unit = row == header->row ? NULL : unit_mentioned(row, role);
        const char *what = role == ROLE_SIZE ? "size" : "time";

        if (unit && strcmp(unit, usual) != 0) {
            fail_input(error,
                       "this line speaks of %s, but the %ss would be read as %s; name their "
                       "column '%s_%s' or '%s_%s' in a header",
                       unit, what, usual, what, unit, what, usual);
            rows_blame(rows, row, error);
            return NULL;
        }
    }
    return usual;
}

static bool choose_units(const Rows *rows, const Header *header, RecordingLayout *layout,
                         GError **error)
{
    const char *size_unit = choose_unit(rows, layout, header, ROLE_SIZE, error);

    if (!size_unit)
        return false;
    layout->size_bits = recording_unit_bits(size_unit);
    layout->names_time_unit = header->unit[ROLE_TIME];
    layout->time_unit = choose_unit(rows, layout, header, ROLE_TIME, error);
    return layout->time_unit;
}

static bool take_positions(const Rows *rows, const Row *data, RecordingLayout *layout,
                           GError **error)
{
    for (const Row *row = rows->rows; row < rows->rows + layout->first; row++) {
        if (!check_title(rows, row, data, error))
            return rows_blame(rows, row, error);
    }
    if (data->count != PLAIN_WIDTH && data->count != VIDEO_WIDTH) {
        fail_input(error,
                   "%u fields, and no header names them; expected time and size, or frame number, "
                   "type, milliseconds and size",
                   data->count);
        return rows_blame(rows, data, error);
    }
    layout->width = data->count;
    layout->time = layout->width - 2;
    layout->size = layout->width - 1;
    layout->is_video = layout->width == VIDEO_WIDTH;
    return true;
}

/* The one nearest to the data, but a row before a comment. Its `row` is NULL if there is none. */
static Header find_header(const Rows *rows, const Row *data)
{
    Header found = {0};

    for (const Row *row = rows->rows; row < data; row++) {
        const Header header = header_in(rows, row, data->count);

        if (is_header(rows, &header, data) &&
            (!found.row || found.row->is_comment || !row->is_comment))
            found = header;
    }
    return found;
}

static bool fail_no_data(const Rows *rows, GError **error)
{
    const Row *last = rows->count > 0 ? &rows->rows[rows->count - 1] : NULL;

    for (unsigned i = 0; last && i < last->count; i++) {
        if (g_regex_match_simple("\\d:\\d\\d", row_field(last, i), G_REGEX_RAW, 0))
            return fail_input(error,
                              "%s:%u: '%s' is a date or a time of day; give times as numbers, "
                              "such as seconds since the start or since 1970",
                              rows->name, last->line, row_field(last, i));
    }
    return fail_input(error, "%s:%u: no row has both a time and a size, as '0.04,1500' has",
                      rows->name, last ? last->line : 1);
}

bool recording_layout_find(const Rows *rows, RecordingLayout *layout, GError **error)
{
    const size_t first = find_data(rows);

    if (first == rows->count)
        return fail_no_data(rows, error);

    const Row *data = &rows->rows[first];
    const Header header = find_header(rows, data);

    *layout = (RecordingLayout){.first = include_damaged_rows(rows, first, header.row)};
    if (header.row && !take_header(&header, data, layout, error))
        return rows_blame(rows, header.row, error);
    return (header.row || take_positions(rows, data, layout, error)) &&
           choose_units(rows, &header, layout, error);
}

bool recording_layout_check_row(const RecordingLayout *layout, const Row *row, GError **error)
{
    if (row->count > layout->width)
        return fail_input(error, "%u fields where %s %u; a number with a comma may need quotes",
                          row->count, layout->has_header ? "the header has" : "the first row has",
                          layout->width);
    if (!layout->has_header && layout->is_video && !g_ascii_isalpha(*row_field(row, 1)))
        return fail_input(error, "expected a frame's type such as I, P or B, got '%s'",
                          row_field(row, 1));
    return true;
}
