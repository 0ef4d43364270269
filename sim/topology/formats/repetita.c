/*
 * REPETITA: "NODES n" and "EDGES n", each followed by a header and so many rows. An edge runs one
 * way between nodes that are counted from 0, with `bw` in kb/s and `delay` in µs.
 */
#include "sim/core/rows.h"
#include "sim/topology/formats/formats.h"

#include <string.h>

typedef struct {
    Draft *draft;
    const Row *next, *end;
} Reader;

/* NULL at the file's end. */
static const Row *next_row(Reader *reader)
{
    while (reader->next < reader->end && reader->next->is_comment)
        reader->next++;
    return reader->next < reader->end ? reader->next++ : NULL;
}

static bool read_item(Draft *draft, ItemKind kind, const Row *header, const Row *row,
                      GError **error)
{
    if (row->count != header->count)
        return draft_fail(draft, row->line, error,
                          "expected the %u fields that line %u names, got %u", header->count,
                          header->line, row->count);

    g_autofree char *index = g_strdup_printf("%u", draft->items[kind]->len);
    Item *item = draft_add(draft, kind, row->line, error);
    bool fine =
        item && (kind == ITEM_EDGE || draft_set(draft, item, FIELD_ID, index, row->line, error));

    for (unsigned i = 0; fine && i < row->count; i++) {
        const char *name = row_field(header, i), *text = row_field(row, i);

        if (kind == ITEM_EDGE && (strcmp(name, "src") == 0 || strcmp(name, "dest") == 0))
            fine = draft_set(draft, item, *name == 's' ? FIELD_SOURCE : FIELD_TARGET, text,
                             row->line, error);
        else
            fine = draft_state(draft, item, name, text, row->line, error);
    }
    return fine;
}

static bool read_section(Reader *reader, ItemKind kind, const char *title, GError **error)
{
    const unsigned last_line = reader->end[-1].line;
    const Row *heading = next_row(reader), *header = next_row(reader);
    guint64 count;

    if (!header || g_ascii_strcasecmp(row_field(heading, 0), title) != 0 ||
        !g_ascii_string_to_unsigned(row_field(heading, 1), 10, 0, G_MAXUINT32, &count, NULL))
        return draft_fail(reader->draft, heading ? heading->line : last_line, error,
                          "expected '%s' with their count, and then a header", title);
    for (guint64 i = 0; i < count; i++) {
        const Row *row = next_row(reader);

        if (!row)
            return draft_fail(
                reader->draft, last_line, error,
                "the file ends before the %u rows that line %u announces; is it cut off?",
                (unsigned)count, heading->line);
        if (!read_item(reader->draft, kind, header, row, error))
            return false;
    }
    return true;
}

bool repetita_read(Draft *draft, const char *text, GError **error)
{
    g_autoptr(Rows) rows = rows_split_at(draft->name, text, ' ', error);

    if (!rows)
        return false;

    Reader reader = {draft, rows->rows, rows->rows + rows->count};

    if (!read_section(&reader, ITEM_NODE, "NODES", error) ||
        !read_section(&reader, ITEM_EDGE, "EDGES", error))
        return false;

    const Row *spare = next_row(&reader);

    draft_read_as(draft, "bw", "rate_kbps", NULL);
    draft_read_as(draft, "delay", "delay_us", NULL);
    draft->reverse = REVERSE_SAME;
    draft->xy_are_places = true;
    return !spare || draft_fail(draft, spare->line, error, "more edges than 'EDGES' announces");
}
