#include "sim/core/rows.h"

#include <string.h>

static const char BLANKS[] = " \t", DIGITS[] = "0123456789";
static const char SEPARATORS[] = ";|,\t "; /* where a line has several, the first counts */

enum { SEPARATOR_COUNT = sizeof SEPARATORS - 1 };

static const char *next_line(const char *line)
{
    line += strcspn(line, "\n");
    return line + (*line == '\n');
}

/* What a spreadsheet saves for a formula that failed: #N/A, #DIV/0!, #NAME?, or one in German. */
static bool is_spreadsheet_error(const char *text)
{
    const size_t length = strspn(text + 1, "ABCDEFGHIJKLMNOPQRSTUVWXYZ/0");

    return g_str_has_prefix(text, "#N/A") || g_str_has_prefix(text, "#NV") ||
           (length > 0 && (text[1 + length] == '!' || text[1 + length] == '?'));
}

/* Where its text begins, or NULL if the line is no comment. */
static const char *comment_text(const char *line)
{
    line += strspn(line, BLANKS);
    if (*line == '#' ? is_spreadsheet_error(line) : *line != '%' && !g_str_has_prefix(line, "//"))
        return NULL;
    return line + strspn(line, "#%/");
}

static bool is_empty_or_ruler(const char *line)
{
    return g_str_has_prefix(line, "```") || strchr("\n", line[strspn(line, " \t-=_+:,;|")]);
}

/* The line without a remark after its numbers, as in "0.5 1500 # the first". */
static size_t content_length(const char *line)
{
    bool is_quoted = false, has_digit = false;
    size_t i = 0;

    for (; line[i] && line[i] != '\n'; i++) {
        if (line[i] == '#' && has_digit && !is_quoted && strchr(BLANKS, line[i - 1]) &&
            !is_spreadsheet_error(line + i))
            break;
        is_quoted ^= line[i] == '"';
        has_digit |= g_ascii_isdigit(line[i]);
    }
    return i;
}

/* Choosing the separator. */

/* The line's content, with an x for all that is in quotes. */
static char *outline(const char *line, GString *buffer)
{
    const size_t length = content_length(line);
    bool is_quoted = false;

    g_string_truncate(buffer, 0);
    for (size_t i = 0; i < length; i++) {
        is_quoted ^= line[i] == '"';
        g_string_append_c(buffer, is_quoted && !g_ascii_isdigit(line[i]) ? 'x' : line[i]);
    }
    return g_strstrip(buffer->str);
}

/* In "0,5 1500" the blank separates, and in "0, 1500" and "0,1500" the comma. */
static bool commas_separate(const char *line)
{
    for (const char *comma = line; (comma = strchr(comma, ',')); comma++) {
        if (comma == line || !g_ascii_isdigit(comma[-1]) || !g_ascii_isdigit(comma[1]))
            return !strchr(line, '\t') || comma[1] == '\t';
    }
    return !strpbrk(line, BLANKS);
}

/* An index of SEPARATORS, or SEPARATOR_COUNT if it has one field. */
static size_t separator_of(const char *line)
{
    size_t i = 0;

    while (SEPARATORS[i] &&
           (!strchr(line, SEPARATORS[i]) || (SEPARATORS[i] == ',' && !commas_separate(line))))
        i++;
    return i;
}

/* A line that begins or ends with a number weighs more, lest titles outvote a few rows. */
static char choose_separator(const char *text)
{
    enum { WEIGHT_OF_NUMBERS = 4 };
    g_autoptr(GString) buffer = g_string_new(NULL);
    size_t votes[SEPARATOR_COUNT + 1] = {0}, best = 0;
    bool has_spaced_numbers = false;

    for (; *text; text = next_line(text)) {
        if (comment_text(text) || is_empty_or_ruler(text))
            continue;

        const char *line = outline(text, buffer);
        const size_t index = separator_of(line);
        const bool begins = g_ascii_isdigit(*line);
        const bool ends = *line && g_ascii_isdigit(line[strlen(line) - 1]);

        votes[index] += 1U + (begins ? WEIGHT_OF_NUMBERS : 0) + (ends ? 1 : 0);
        has_spaced_numbers |= begins && ends && SEPARATORS[index] == ' ';
    }
    for (size_t i = 1; i < SEPARATOR_COUNT; i++)
        best = votes[i] > votes[best] ? i : best;
    return SEPARATORS[best] == '\t' && has_spaced_numbers ? ' ' : SEPARATORS[best];
}

/* Several tabs only line up the columns, if taking them for one gives every row the same width. */
static bool tabs_are_padding(const char *text)
{
    size_t width = 0;

    for (; *text; text = next_line(text)) {
        const size_t length = comment_text(text) ? 0 : content_length(text);
        size_t count = 0;

        for (size_t i = 0; i < length; i += strcspn(text + i, "\t\n")) {
            i += strspn(text + i, BLANKS);
            count += i < length;
        }
        if (count > 1 && width > 0 && count != width)
            return false;
        width = count > 1 ? count : width;
    }
    return true;
}

/* Splitting. */

typedef struct {
    const char *next, *end; /* the second is where the line's content ends */
    uint32_t line;
    char separator;
    bool has_padding; /* a run of separators is one */
    GString *fields;
} Splitter;

static bool is_separator(const Splitter *splitter, char c)
{
    return c == splitter->separator || (splitter->separator == ' ' && c == '\t');
}

/* Spreadsheets and word processors leave no-break spaces. */
static size_t blank_length(const char *text)
{
    if (*text == ' ' || *text == '\t')
        return 1;
    return text[0] == '\xC2' && text[1] == '\xA0' ? 2 : 0;
}

static void skip_blanks(Splitter *splitter, bool even_separators)
{
    while (splitter->next < splitter->end && blank_length(splitter->next) > 0 &&
           (even_separators || !is_separator(splitter, *splitter->next)))
        splitter->next += blank_length(splitter->next);
}

static bool is_at_field_end(const Splitter *splitter)
{
    return splitter->next >= splitter->end || is_separator(splitter, *splitter->next);
}

static void take_plain(Splitter *splitter)
{
    const char *start = splitter->next, *end = start;

    for (skip_blanks(splitter, false); !is_at_field_end(splitter); skip_blanks(splitter, false))
        end = ++splitter->next;
    g_string_append_len(splitter->fields, start, end - start);
}

static bool take_quoted(Splitter *splitter, GError **error)
{
    g_autoptr(GString) field = g_string_new(NULL);
    const char *next = splitter->next + 1;

    for (; *next != '"' || next[1] == '"'; next += *next == '"' ? 2 : 1) {
        if (*next == '\0')
            return fail_input(error, "a quote is never closed");
        splitter->line += *next == '\n';
        g_string_append_c(field, *next);
    }
    g_string_append(splitter->fields, g_strstrip(field->str));
    splitter->next = next + 1;
    if (splitter->next > splitter->end)
        splitter->end = splitter->next + strcspn(splitter->next, "\n");
    skip_blanks(splitter, false);
    return is_at_field_end(splitter) ||
           fail_input(error, "text follows a closing quote; write a quote within quotes as \"\"");
}

/* A comment is free text, so its quotes are like any other character. */
static bool take_fields(Splitter *splitter, Row *row, GError **error)
{
    g_string_truncate(splitter->fields, 0);
    for (unsigned count = 1;; count++, splitter->next++) {
        skip_blanks(splitter, splitter->has_padding);
        if (splitter->next >= splitter->end)
            return true;

        const size_t before = splitter->fields->len;

        if (*splitter->next != '"' || row->is_comment)
            take_plain(splitter);
        else if (!take_quoted(splitter, error))
            return false;
        if (splitter->fields->len > before && count > ROW_FIELD_LIMIT)
            return fail_limit(error, "a row is past the limit of %d fields", ROW_FIELD_LIMIT);
        if (splitter->fields->len > before)
            row->count = (uint16_t)count;
        g_string_append_c(splitter->fields, '\0');
        if (splitter->next >= splitter->end)
            return true;
    }
}

static bool take_row(Splitter *splitter, Rows *rows, GArray *found, GError **error)
{
    const char *comment = comment_text(splitter->next);
    Row row = {.line = splitter->line, .is_comment = comment};

    splitter->next = comment ? comment : splitter->next;
    splitter->end = splitter->next + content_length(splitter->next);
    if (!is_empty_or_ruler(splitter->next) && !take_fields(splitter, &row, error))
        return rows_blame(rows, &row, error);
    if (row.count == 0)
        return true;
    if (found->len == ROWS_LIMIT) {
        fail_limit(error, "the file is past the limit of %d rows", ROWS_LIMIT);
        return rows_blame(rows, &row, error);
    }
    row.fields = g_string_chunk_insert_len(rows->store, splitter->fields->str,
                                           (gssize)splitter->fields->len);
    g_array_append_val(found, row);
    return true;
}

static Splitter begin(const char *text, char separator)
{
    const size_t prefix = strlen("sep=");
    Splitter splitter = {.next = text, .line = 1};

    if (g_ascii_strncasecmp(text, "sep=", prefix) == 0 && text[prefix] &&
        strchr(SEPARATORS, text[prefix]))
        splitter = (Splitter){.next = next_line(text), .line = 2, .separator = text[prefix]};
    else
        splitter.separator = separator ? separator : choose_separator(text);
    splitter.has_padding =
        splitter.separator == ' ' || (splitter.separator == '\t' && tabs_are_padding(text));
    return splitter;
}

Rows *rows_split(const char *name, const char *text, GError **error)
{
    return rows_split_at(name, text, '\0', error);
}

Rows *rows_split_at(const char *name, const char *text, char separator, GError **error)
{
    enum { STORE_BLOCK = 65536 };
    g_autoptr(Rows) rows = g_new(Rows, 1);
    g_autoptr(GArray) found = g_array_sized_new(FALSE, FALSE, sizeof(Row), 1); /* never NULL */
    g_autoptr(GString) fields = g_string_new(NULL);
    Splitter splitter = begin(text, separator);

    *rows = (Rows){g_strdup(name), splitter.separator, .store = g_string_chunk_new(STORE_BLOCK)};
    splitter.fields = fields;
    for (; *splitter.next; splitter.next = next_line(splitter.end), splitter.line++) {
        if (!take_row(&splitter, rows, found, error))
            return NULL;
    }
    rows->rows = g_array_steal(found, &rows->count);
    return g_steal_pointer(&rows);
}

void rows_free(Rows *rows)
{
    g_string_chunk_free(rows->store);
    g_free(rows->rows);
    g_free(rows->name);
    g_free(rows);
}

const char *row_field(const Row *row, unsigned column)
{
    const char *field = row->fields;

    if (column >= row->count)
        return "";
    while (column-- > 0)
        field += strlen(field) + 1;
    return field;
}

bool rows_blame(const Rows *rows, const Row *row, GError **error)
{
    g_prefix_error(error, "%s:%u: ", rows->name, row->line);
    return false;
}

/* Numbers. */

static const char *skip_sign(const char *text)
{
    return text + (*text == '+' || *text == '-');
}

size_t field_number_length(const char *field)
{
    const char *digits = skip_sign(field), *end = digits + strspn(digits, DIGITS);

    if ((*end == '.' || *end == ',') && (end > digits || g_ascii_isdigit(end[1])))
        end += 1 + strspn(end + 1, DIGITS);
    if (end == digits)
        return 0;
    if (g_ascii_tolower(*end) == 'e' && g_ascii_isdigit(*skip_sign(end + 1)))
        end = skip_sign(end + 1) + strspn(skip_sign(end + 1), DIGITS);
    return (size_t)(end - field);
}

bool field_may_have_thousands(const char *field)
{
    const char *digits = skip_sign(field), *mark = digits + strspn(digits, DIGITS);

    return mark > digits && mark - digits <= 3 && *digits != '0' &&
           (*mark == '.' || *mark == ',') && strspn(mark + 1, DIGITS) == 3 &&
           field + field_number_length(field) == mark + 4 && mark[4] != '.' && mark[4] != ',';
}

/* With nothing else to go by, the separator tells the mark; but not in a column like 960, 1.000. */
static bool check_mark(const Rows *rows, size_t first, unsigned column, char mark, GError **error)
{
    bool is_doubtful = mark != (rows->separator == ';' ? ',' : '.');
    const Row *suspect = NULL;

    for (const Row *row = rows->rows + first; row < rows->rows + rows->count; row++) {
        const char *field = row->is_comment ? "" : skip_sign(row_field(row, column));
        const size_t whole = strspn(field, DIGITS);

        if (field[whole] != mark)
            is_doubtful |= whole > 1;
        else if (!field_may_have_thousands(field))
            return true;
        else if (!suspect)
            suspect = row;
    }
    if (!suspect || !is_doubtful)
        return true;
    fail_input(error,
               "in '%s' the '%c' may mark thousands or a fraction; leave it out, or give a "
               "fraction a fourth digit",
               row_field(suspect, column), mark);
    return rows_blame(rows, suspect, error);
}

bool rows_check_decimal_marks(const Rows *rows, size_t first, unsigned column, GError **error)
{
    return check_mark(rows, first, column, '.', error) &&
           check_mark(rows, first, column, ',', error);
}
