/* Lists with an edge in each row: its two ends, and then perhaps its attributes. */
#include "sim/topology/formats/edge_table.h"
#include "sim/topology/formats/formats.h"
#include "sim/topology/quantity.h"
#include "sim/topology/remarks.h"

#include <string.h>

static const char DIGITS[] = "0123456789";

typedef struct {
    char thousands;   /* the point or comma that surely marks them, or 0 */
    bool is_doubtful; /* it has a number such as "1,500" */
    uint16_t field;   /* where in its row the first of those stands */
} Marks;

typedef struct {
    Draft *draft;
    const Rows *rows;
    EdgeTable table;
    GStrv names;                  /* the header's, or NULL */
    unsigned width;               /* of the widest row */
    Marks marks[ROW_FIELD_LIMIT]; /* by column */
} Reader;

static char *column_name(const Reader *reader, unsigned column)
{
    if (reader->names && column < g_strv_length(reader->names) && *reader->names[column])
        return g_strdup(reader->names[column]);
    return g_strdup_printf("column%u", column + 1);
}

static bool is_end(const Reader *reader, unsigned column)
{
    return column == reader->table.source || column == reader->table.target ||
           (column == 1 && reader->table.has_arrows);
}

/* A name with a blank or a comma in it would shift the columns. */
static bool check_cells(const Reader *reader, const Row *row, char **cells, GError **error)
{
    const unsigned count = g_strv_length(cells);

    if (reader->names && count > g_strv_length(reader->names))
        return draft_fail(reader->draft, row->line, error,
                          "%u fields, but the header on line %u has %u; put a field in quotes if "
                          "it has the separator in it",
                          count, reader->table.header->line, g_strv_length(reader->names));
    if (reader->table.has_arrows && !edge_table_has_arrow(row))
        return draft_fail(
            reader->draft, row->line, error,
            "expected 'NAME -- NAME' as in other rows (a name with blanks needs quotes)");
    for (unsigned i = reader->table.target + 1;
         !reader->names && reader->rows->separator == ' ' && i < count; i++) {
        if (!edge_table_is_amount(cells[i]) && !quantity_is_absent(cells[i]))
            return draft_fail(reader->draft, row->line, error,
                              "expected an edge's two ends and then numbers, got '%s' (a name with "
                              "blanks needs quotes); " FORMATS_READ,
                              cells[i]);
    }
    return true;
}

/* Thousands. */

/* The first mark in "1,200.5", "1.200,5" or "1,200,000", which can only be for thousands; or 0. */
static char thousands_mark(const char *cell)
{
    const size_t whole = strspn(cell, DIGITS);
    const char *mark = cell + whole;

    if (whole == 0 || whole > 3 || (*mark != '.' && *mark != ',') ||
        strspn(mark + 1, DIGITS) != 3 || (mark[4] != '.' && mark[4] != ','))
        return 0;

    const size_t more = strspn(mark + 5, DIGITS);

    return (mark[4] == *mark ? more == 3 : more > 0) ? *mark : '\0';
}

/* One such number tells what "2,400" is in its column. A cell such as "5 ms" may be two fields. */
static void note_marks(Reader *reader, const Row *row)
{
    g_auto(GStrv) cells = edge_table_cells(reader->rows, row);
    const char *field = row->fields;

    for (unsigned i = 0, index = 0; cells[i]; i++) {
        Marks *marks = &reader->marks[i];

        if (!marks->thousands)
            marks->thousands = thousands_mark(cells[i]);
        if (!marks->is_doubtful && field_may_have_thousands(cells[i]))
            *marks = (Marks){marks->thousands, true, (uint16_t)index};
        for (const char *end = field + strlen(cells[i]); field <= end; index++)
            field += strlen(field) + 1;
    }
}

static void find_marks(Reader *reader)
{
    for (size_t i = reader->table.first; i < reader->rows->count; i++) {
        if (!reader->rows->rows[i].is_comment)
            note_marks(reader, &reader->rows->rows[i]);
    }
}

/* Where the three digits begin, if a mark for thousands and they come next; or NULL. */
static const char *next_group(const char *text, char column_mark)
{
    const char *const marks[] = {" ", "\u00A0", "\u202F", "'", "’", (char[]){column_mark, '\0'}};

    for (size_t i = 0; i < G_N_ELEMENTS(marks); i++) {
        if (g_str_has_prefix(text, marks[i]) && strspn(text + strlen(marks[i]), DIGITS) == 3)
            return text + strlen(marks[i]);
    }
    return NULL;
}

/* With no marks for thousands and a decimal point, as the other formats have it. */
static char *plain_value(const char *cell, char column_mark)
{
    const size_t whole = strspn(cell, DIGITS);
    GString *value = g_string_new_len(cell, (gssize)whole);
    const char *rest = cell + whole, *group;

    while (whole > 0 && whole <= 3 && *cell != '0' && (group = next_group(rest, column_mark))) {
        g_string_append_len(value, group, 3);
        rest = group + 3;
    }
    g_string_append(value, rest);

    char *comma = memchr(value->str, ',', field_number_length(value->str));

    if (comma)
        *comma = '.';
    return g_string_free(value, FALSE);
}

/* Edges. */

static bool read_edge(Reader *reader, const Row *row, GError **error)
{
    g_auto(GStrv) cells = edge_table_cells(reader->rows, row);
    const unsigned count = g_strv_length(cells);
    const EdgeTable *table = &reader->table;

    if (!check_cells(reader, row, cells, error))
        return false;

    Item *edge =
        draft_add_edge(reader->draft, table->source < count ? cells[table->source] : "",
                       table->target < count ? cells[table->target] : "", row->line, error);

    for (unsigned i = 0; edge && i < count; i++) {
        if (is_end(reader, i))
            continue;

        g_autofree char *name = column_name(reader, i),
                        *value = plain_value(cells[i], reader->marks[i].thousands);

        if (!draft_state(reader->draft, edge, name, value, row->line, error))
            return false;
    }
    reader->width = MAX(reader->width, count);
    return edge;
}

static bool has_ends(const Reader *reader, const Row *row)
{
    return !row->is_comment && *row_field(row, reader->table.source) &&
           *row_field(row, reader->table.has_arrows ? 1 : reader->table.target);
}

static bool repeats_header(const Reader *reader, const Row *row)
{
    const EdgeTable *table = &reader->table;

    return table->header &&
           strcmp(row_field(row, table->source), row_field(table->header, table->source)) == 0 &&
           strcmp(row_field(row, table->target), row_field(table->header, table->target)) == 0;
}

/* Above the edges and below them, a row without two ends is a title or a total. */
static bool read_edges(Reader *reader, GError **error)
{
    const Row *start = reader->rows->rows + reader->table.first,
              *stop = reader->rows->rows + reader->rows->count;
    const Row *first = start, *end = stop, *left_out = NULL;
    unsigned count = 0;

    while (first < end && !has_ends(reader, first))
        first++;
    while (first < end && !has_ends(reader, end - 1))
        end--;
    if (first == end)
        return draft_fail(reader->draft, 1, error,
                          "no row has the two ends of an edge; " FORMATS_READ);
    for (const Row *row = start; row < stop; row++) {
        if (row->is_comment || repeats_header(reader, row))
            continue;
        if (row < first || row >= end)
            left_out = count++ == 0 ? row : left_out;
        else if (!read_edge(reader, row, error))
            return false;
    }
    if (left_out)
        remark(reader->draft->remarks, NULL, "%u row%s without two ends left out, from line %u",
               count, count == 1 ? "" : "s", left_out->line);
    return true;
}

/* A column with no name is what its values' units say. One of bare numbers alone is the delay. */
static void interpret_columns(const Reader *reader)
{
    static const char *const meanings[QUANTITIES] = {"rate", "delay", "length"};
    const Attributes *attributes = reader->draft->attributes;
    bool is_plain = attributes->columns->len == 1;

    for (guint i = 0; i < attributes->values->len; i++) {
        const Attribute *value = &g_array_index(attributes->values, Attribute, i);
        Column *column = attributes->columns->pdata[value->column];
        const Quantity quantity = column->read_as ? QUANTITIES : quantity_of_value(value->text);

        if (quantity != QUANTITIES)
            column->read_as = meanings[quantity];
        is_plain &=
            !column->read_as && (quantity_is_absent(value->text) ||
                                 (*value->text != '-' && edge_table_is_amount(value->text)));
    }
    if (is_plain)
        draft_read_as(reader->draft, reader->table.has_arrows ? "column4" : "column3", "delay",
                      "took the column with no name for their delay");
}

static bool check_numbers(const Reader *reader, GError **error)
{
    for (unsigned i = 0; i < reader->width; i++) {
        g_autofree char *name = column_name(reader, i);
        const Column *column = attributes_find_column(reader->draft->attributes, name);

        if (column && reader->marks[i].is_doubtful &&
            (!reader->names || quantity_resembled(name) != QUANTITIES) &&
            !rows_check_decimal_marks(reader->rows, reader->table.first, reader->marks[i].field,
                                      error))
            return false;
    }
    return true;
}

static bool check_names(const Reader *reader, GError **error)
{
    g_autoptr(GHashTable) keys = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);

    for (char **name = reader->names; name && *name; name++) {
        if (is_end(reader, (unsigned)(name - reader->names)) && quantity_named(*name) != QUANTITIES)
            return draft_fail(
                reader->draft, reader->table.header->line, error,
                "'%s' is no end of an edge; name the ends' columns 'source' and 'target'", *name);
        if (quantity_named(*name) != QUANTITIES && !g_hash_table_add(keys, attribute_key(*name)))
            return draft_fail(reader->draft, reader->table.header->line, error,
                              "a second column '%s'", *name);
    }
    return true;
}

/* A row of units below the header, as in ",,ms,Gb/s", gives those of the columns' bare numbers. */
static bool is_units_row(const Reader *reader, const Row *row)
{
    bool has_unit = false;

    for (unsigned i = 0; i < row->count; i++) {
        const char *field = row_field(row, i);
        const bool is_unit = !is_end(reader, i) && edge_table_is_unit(field);

        if (!is_unit && *field && !quantity_is_absent(field) &&
            (is_end(reader, i) || edge_table_is_amount(field)))
            return false;
        has_unit |= is_unit;
    }
    return has_unit;
}

static const Row *take_units_row(Reader *reader)
{
    const Row *row = reader->rows->rows + reader->table.first;

    if (!reader->names || reader->table.first == reader->rows->count || !is_units_row(reader, row))
        return NULL;
    reader->table.first++;
    return row;
}

static void state_units(const Reader *reader, const Row *units)
{
    for (unsigned i = 0; units && i < units->count; i++) {
        g_autofree char *name = column_name(reader, i);
        g_autofree char *companion = g_strconcat(name, " unit", NULL);

        attributes_set_of_graph(reader->draft->attributes, companion, row_field(units, i));
    }
}

static bool read_table(Draft *draft, const Rows *rows, GError **error)
{
    const EdgeTable table = edge_table_find(rows);
    g_auto(GStrv) names = table.header ? edge_table_cells(rows, table.header) : NULL;
    Reader reader = {draft, rows, table, .names = names};
    const char *other = edge_table_other_form(rows);

    if (other)
        return fail_input(error, "%s: the file is %s; " FORMATS_READ, draft->name, other);
    state_units(&reader, take_units_row(&reader));
    find_marks(&reader);
    if (!check_names(&reader, error) || !read_edges(&reader, error) ||
        !check_numbers(&reader, error))
        return false;
    if (!names)
        interpret_columns(&reader);
    draft->reverse = REVERSE_UNSTATED;
    return draft_imply_nodes(draft, error);
}

bool edge_list_read(Draft *draft, const char *text, GError **error)
{
    g_autoptr(Rows) rows = rows_split(draft->name, text, error);

    return rows && read_table(draft, rows, error);
}

/* Its names have commas. Only the file's name tells weights.intra from latencies.intra. */
bool rocketfuel_read(Draft *draft, const char *text, GError **error)
{
    g_autoptr(Rows) rows = rows_split_at(draft->name, text, ' ', error);
    g_autofree char *file = g_path_get_basename(draft->name);

    if (!rows || !read_table(draft, rows, error))
        return false;
    draft_read_as(draft, "column3", strstr(file, "weight") ? "weight" : "delay_ms", NULL);
    draft->reverse = REVERSE_SAME;
    return true;
}

/* NetworkX's write_edgelist: "a b {'delay': '5ms', 'weight': 3}". */

static bool read_dictionary(Draft *draft, Item *edge, const GRegex *entry, const char *text,
                            GError **error)
{
    g_autoptr(GMatchInfo) match = NULL;

    for (g_regex_match(entry, text, 0, &match); g_match_info_matches(match);
         g_match_info_next(match, NULL)) {
        g_autofree char *name = g_match_info_fetch(match, 1), *value = g_match_info_fetch(match, 2);

        if (!draft_state(draft, edge, name, value, edge->line, error))
            return false;
    }
    return true;
}

static bool read_line(Draft *draft, const GRegex *shape, const GRegex *entry, const char *text,
                      unsigned line, GError **error)
{
    g_autoptr(GMatchInfo) match = NULL;

    if (!g_regex_match(shape, text, 0, &match))
        return draft_fail(draft, line, error, "expected two names without blanks and then {…}");

    g_auto(GStrv) groups = g_match_info_fetch_all(match);
    Item *edge = draft_add_edge(draft, groups[1], groups[2], line, error);

    return edge && read_dictionary(draft, edge, entry, groups[3], error);
}

bool edge_dictionaries_read(Draft *draft, const char *text, GError **error)
{
    g_autoptr(GRegex) shape =
        g_regex_new("^(?|(\\([^)]*+\\)) (\\([^)]*+\\)) "
                    "|(\\S++)\\s++(\\S++)\\s++|([^,;]++)[,;]([^,;]++)[,;])\\{(.*)\\}$",
                    0, 0, NULL);
    g_autoptr(GRegex) entry =
        g_regex_new("['\"]([^'\"]*+)['\"]: *+(?:np\\.\\w++\\()?"
                    "(?|'([^']*+)'|\"([^\"]*+)\"|([\\[{(][^\\]})]*+.?)|([^,)]*+))",
                    0, 0, NULL);

    for (unsigned line = 1; *text; line++) {
        const size_t length = strcspn(text, "\n");
        g_autofree char *row = g_strstrip(g_strndup(text, length));

        if (*row && *row != '#' && !read_line(draft, shape, entry, row, line, error))
            return false;
        text += length + (text[length] == '\n');
    }
    draft->reverse = REVERSE_UNSTATED;
    return draft_imply_nodes(draft, error);
}
