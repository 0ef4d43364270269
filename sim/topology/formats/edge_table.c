#include "sim/topology/formats/edge_table.h"

#include "sim/topology/attributes.h"
#include "sim/topology/quantity.h"

#include <string.h>

enum { MOST_ROWS_ABOVE_HEADER = 100 };

#define NOUNS "(?:node|site|city|router|switch|pop|host|device|vertex|point|endpoint|end|id|name)*"

/* Keys of the columns of sources and targets. Those of the second kind could also name nodes. */
static const char *const clear_ends[2] = {
    "^" NOUNS "(?:source|src|from|start|origin|head|von|quelle)" NOUNS "$",
    "^" NOUNS "(?:target|tgt|dst|dest|destination|to|end|sink|tail|nach|ziel)" NOUNS "$",
};
static const char *const doubtful_ends[2] = {"^" NOUNS "[aui1]" NOUNS "$",
                                             "^" NOUNS "[bzvj2]" NOUNS "$"};

static bool is_number(const char *cell)
{
    return *cell && field_number_length(cell) == strlen(cell);
}

bool edge_table_is_unit(const char *cell)
{
    for (Quantity quantity = 0; quantity < QUANTITIES; quantity++) {
        if (quantity_unit_size(quantity, cell) > 0)
            return true;
    }
    return false;
}

bool edge_table_is_amount(const char *cell)
{
    const size_t length = field_number_length(cell);

    return (length > 0 && (!cell[length] || edge_table_is_unit(cell + length))) ||
           quantity_of_value(cell) != QUANTITIES;
}

bool edge_table_has_arrow(const Row *row)
{
    static const char *const arrows[] = {"-", "--", "->", "-->", "<->", "–", "—", "→", "↔", NULL};

    return g_strv_contains(arrows, row_field(row, 1));
}

GStrv edge_table_cells(const Rows *rows, const Row *row)
{
    GPtrArray *cells = g_ptr_array_new();
    const char *field = row->fields;

    for (unsigned i = 0; i < row->count; i++, field += strlen(field) + 1) {
        char **last =
            rows->separator == ' ' && i > 2 ? (char **)&cells->pdata[cells->len - 1] : NULL;

        if (last && (is_number(*last) || *field == '(' || *field == '[') &&
            edge_table_is_unit(field)) {
            g_autofree char *first_half = *last;

            *last = g_strconcat(first_half, " ", field, NULL);
        } else {
            g_ptr_array_add(cells, g_strdup(field));
        }
    }
    g_ptr_array_add(cells, NULL);
    return (GStrv)g_ptr_array_free(cells, FALSE);
}

/* The first after `row` that is no comment and has two fields; NULL if there is none. */
static const Row *next_data(const Rows *rows, const Row *row)
{
    while (++row < rows->rows + rows->count) {
        if (!row->is_comment && row->count > 1)
            return row;
    }
    return NULL;
}

static bool find_column(const Row *row, const char *pattern, unsigned *column)
{
    g_autoptr(GRegex) regex = g_regex_new(pattern, 0, 0, NULL);

    for (*column = 0; *column < row->count; ++*column) {
        g_autofree char *key = attribute_key(row_field(row, *column));

        if (g_regex_match(regex, key, 0, NULL))
            return true;
    }
    return false;
}

static bool find_ends(const char *const patterns[2], EdgeTable *table)
{
    return find_column(table->header, patterns[0], &table->source) &&
           find_column(table->header, patterns[1], &table->target) &&
           table->source != table->target;
}

static bool has_amount(const Row *row)
{
    for (unsigned i = 0; i < row->count; i++) {
        if (edge_table_is_amount(row_field(row, i)))
            return true;
    }
    return false;
}

/* In another role than that of a header which is printed again. */
static bool ends_recur(const Rows *rows, const EdgeTable *table)
{
    const char *source = row_field(table->header, table->source);
    const char *target = row_field(table->header, table->target);

    for (const Row *row = table->header; (row = next_data(rows, row));) {
        const char *a = row_field(row, table->source), *b = row_field(row, table->target);

        if ((strcmp(a, source) == 0) != (strcmp(b, target) == 0) || strcmp(a, target) == 0 ||
            strcmp(b, source) == 0)
            return true;
    }
    return false;
}

/* As "a" is to "c", and "node1" to "node3". */
static bool are_alike(const char *a, const char *b)
{
    const size_t length = strlen(a);

    return length == strlen(b) && length > 0 && strncmp(a, b, length - 1) == 0 &&
           g_ascii_isdigit(a[length - 1]) == g_ascii_isdigit(b[length - 1]);
}

static bool names_a_column_of_amounts(const Row *header, const Row *data)
{
    for (unsigned i = 2; i < header->count; i++) {
        const char *name = row_field(header, i);

        if (*name && !quantity_is_absent(name) && edge_table_is_amount(row_field(data, i)))
            return true;
    }
    return false;
}

static unsigned width_of(const Rows *rows, const Row *row)
{
    g_auto(GStrv) cells = edge_table_cells(rows, row);

    return g_strv_length(cells);
}

/* A comment or a title may say "from" and "to" as well, but not of neighbouring columns. */
static bool is_header(const Rows *rows, EdgeTable *table, bool may_be_doubtful)
{
    const Row *header = table->header, *data = next_data(rows, header);
    const bool may_be_prose = header->is_comment || rows->separator == ' ';

    if (header->count < 2 || has_amount(header) || edge_table_has_arrow(header))
        return false;
    if (find_ends(clear_ends, table))
        return !ends_recur(rows, table) &&
               (!may_be_prose || !data || width_of(rows, header) == width_of(rows, data) ||
                (table->source == 0 && table->target == 1));
    if (!data || !may_be_doubtful)
        return false;

    const bool has_ends = find_ends(doubtful_ends, table);

    if (!has_ends) {
        table->source = *row_field(header, 0) ? 0 : 1; /* pandas leaves its index without a name */
        table->target = table->source + 1;
    }
    if (ends_recur(rows, table) || table->target >= header->count ||
        (may_be_prose && width_of(rows, header) != width_of(rows, data)) ||
        (header->is_comment && !has_ends))
        return false;
    return names_a_column_of_amounts(header, data) ||
           (has_ends &&
            !are_alike(row_field(header, table->source), row_field(data, table->source))) ||
           (is_number(row_field(data, table->source)) && is_number(row_field(data, table->target)));
}

/* Names that are clear may stand below any title. Others count only above the first edge. */
EdgeTable edge_table_find(const Rows *rows)
{
    for (int may_be_doubtful = 0; may_be_doubtful <= 1; may_be_doubtful++) {
        for (size_t i = 0; i < MIN(rows->count, MOST_ROWS_ABOVE_HEADER); i++) {
            const Row *row = &rows->rows[i];
            EdgeTable table = {row, .first = i + 1};

            if (is_header(rows, &table, may_be_doubtful))
                return table;
            if (may_be_doubtful && !row->is_comment && row->count > 1)
                break;
        }
    }
    for (const Row *row = rows->rows; row < rows->rows + rows->count; row++) {
        if (!row->is_comment && row->count > 2 && edge_table_has_arrow(row))
            return (EdgeTable){.target = 2, .has_arrows = true};
    }
    return (EdgeTable){.target = 1};
}

/* Other tables. */

static bool is_matrix(const Rows *rows, const Row *first, size_t count)
{
    const Row *second = next_data(rows, first);
    bool has_labels = count > 2 && first->count == count, has_zeros = has_labels;
    unsigned i = 0;

    for (const Row *row = first; row && second; row = next_data(rows, row), i++) {
        has_labels &= i == 0 || strcmp(row_field(first, i), row_field(row, 0)) == 0;
        has_zeros &= row->count == count && is_number(row_field(row, i)) &&
                     g_ascii_strtod(row_field(row, i), NULL) == 0;
    }
    return has_zeros ||
           (has_labels && (!*row_field(first, 0) || is_number(row_field(second, 1))) && count > 3);
}

/* Its rows differ in length, each node begins one at most, and all their words are nodes. */
static bool is_adjacency_list(const Rows *rows, const Row *first)
{
    g_autoptr(GHashTable) heads = g_hash_table_new(g_str_hash, g_str_equal);
    bool is_ragged = false, is_wide = false;

    for (const Row *row = rows->rows; row < rows->rows + rows->count; row++) {
        if (!row->is_comment && !g_hash_table_add(heads, (char *)row->fields))
            return false;
        is_ragged |= !row->is_comment && row->count != first->count;
    }
    for (const Row *row = first; row; row = next_data(rows, row)) {
        is_wide |= row->count > 2;
        for (unsigned i = 1; i < row->count; i++) {
            if (!g_hash_table_contains(heads, row_field(row, i)))
                return false;
        }
    }
    return is_ragged && is_wide;
}

const char *edge_table_other_form(const Rows *rows)
{
    const Row *first = NULL;
    size_t count = 0;

    for (const Row *row = rows->rows; row < rows->rows + rows->count; row++) {
        if (!row->is_comment && row->count > 1 && count++ == 0)
            first = row;
    }
    if (first && is_matrix(rows, first, count))
        return "an adjacency matrix";
    return first && is_adjacency_list(rows, first) ? "an adjacency list" : NULL;
}
