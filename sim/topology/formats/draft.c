#include "sim/topology/formats/draft.h"

#include "sim/topology/remarks.h"

#include <string.h>

/* A field's first row is its name in messages. */
static const struct {
    const char *name;
    ItemKind kind;
    Field field;
} attributes[] = {
    {"id", ITEM_NODE, FIELD_ID},
    {"label", ITEM_NODE, FIELD_LABEL},
    {"name", ITEM_NODE, FIELD_NAME},
    {"NodeLabel", ITEM_NODE, FIELD_CAPTION},
    {"Latitude", ITEM_NODE, FIELD_LATITUDE},
    {"lat", ITEM_NODE, FIELD_LATITUDE},
    {"Longitude", ITEM_NODE, FIELD_LONGITUDE},
    {"lon", ITEM_NODE, FIELD_LONGITUDE},
    {"long", ITEM_NODE, FIELD_LONGITUDE},
    {"lng", ITEM_NODE, FIELD_LONGITUDE},
    {"x", ITEM_NODE, FIELD_X},
    {"y", ITEM_NODE, FIELD_Y},
    {"source", ITEM_EDGE, FIELD_SOURCE},
    {"target", ITEM_EDGE, FIELD_TARGET},
};

Field field_named(ItemKind kind, const char *name)
{
    for (size_t i = 0; i < G_N_ELEMENTS(attributes); i++) {
        if (attributes[i].kind == kind && g_ascii_strcasecmp(attributes[i].name, name) == 0)
            return attributes[i].field;
    }
    return FIELD_NONE;
}

const char *field_name(Field field)
{
    size_t i = 0;

    while (attributes[i].field != field)
        i++;
    return attributes[i].name;
}

Item *item_new(ItemKind kind, unsigned line)
{
    const size_t fields = kind == ITEM_NODE ? FIELD_NONE : FIELD_ID;
    Item *item = g_malloc0(sizeof *item + fields * sizeof(FieldText));

    item->kind = kind;
    item->line = line;
    return item;
}

void draft_init(Draft *draft, const char *name)
{
    *draft = (Draft){name, .attributes = attributes_new(), .remarks = remarks_new(),
                     .store = g_string_chunk_new(DRAFT_VALUE_LIMIT)};
    for (ItemKind kind = 0; kind < ITEM_KINDS; kind++)
        draft->items[kind] = g_ptr_array_new_with_free_func(g_free);
}

void draft_clear(Draft *draft)
{
    for (ItemKind kind = 0; kind < ITEM_KINDS; kind++)
        g_ptr_array_unref(draft->items[kind]);
    g_clear_pointer(&draft->attributes, attributes_free);
    g_ptr_array_unref(draft->remarks);
    g_string_chunk_free(draft->store);
}

bool draft_fail(const Draft *draft, unsigned line, GError **error, const char *format, ...)
{
    va_list arguments;

    va_start(arguments, format);
    g_autofree char *cause = g_strdup_vprintf(format, arguments);
    va_end(arguments);
    return fail_input(error, "%s:%u: %s", draft->name, line, g_strdelimit(cause, "\n", ' '));
}

bool draft_fail_limit(const Draft *draft, unsigned line, GError **error, const char *what,
                      int limit)
{
    return fail_limit(error, "%s:%u: past the limit of %d %s", draft->name, line, limit, what);
}

Item *draft_add(Draft *draft, ItemKind kind, unsigned line, GError **error)
{
    const int limit = kind == ITEM_NODE ? GRAPH_NODE_LIMIT : GRAPH_EDGE_LIMIT;

    if (draft->items[kind]->len == (unsigned)limit) {
        draft_fail_limit(draft, line, error, kind == ITEM_NODE ? "nodes" : "edges", limit);
        return NULL;
    }

    Item *item = item_new(kind, line);

    g_ptr_array_add(draft->items[kind], item);
    return item;
}

/* Each run of blanks and line ends becomes one space, and accents take their composed form. */
static char *tidy(const char *text)
{
    g_autoptr(GString) words = g_string_new(NULL);

    for (; *text; text = g_utf8_next_char(text)) {
        const gunichar letter = g_utf8_get_char(text);

        if (!g_unichar_isspace(letter) && !g_unichar_iscntrl(letter))
            g_string_append_unichar(words, letter);
        else if (words->len > 0 && words->str[words->len - 1] != ' ')
            g_string_append_c(words, ' ');
    }
    return g_utf8_normalize(g_strchomp(words->str), -1, G_NORMALIZE_NFC);
}

bool draft_set(const Draft *draft, Item *item, Field field, const char *text, unsigned line,
               GError **error)
{
    const bool is_xy = field == FIELD_X || field == FIELD_Y;

    if (field == FIELD_NONE || (is_xy && strlen(text) > DRAFT_VALUE_LIMIT))
        return true;
    if (strlen(text) > DRAFT_VALUE_LIMIT)
        return draft_fail_limit(draft, line, error, "octets in a value", DRAFT_VALUE_LIMIT);

    FieldText *slot = &item->fields[field];
    g_autofree char *value = tidy(text);
    const bool may_repeat = field == FIELD_NAME || field == FIELD_CAPTION || is_xy;

    if (!*value)
        return true;
    if (!slot->text)
        *slot = (FieldText){g_string_chunk_insert_const(draft->store, value), line};
    else if (!may_repeat && strcmp(slot->text, value) != 0)
        return draft_fail(draft, line, error, "%s is '%s' here, but '%s' on line %u",
                          field_name(field), value, slot->text, slot->line);
    return true;
}

/* NetworkX's `pos` is a list, which comes a number at a time. */
static bool state_of_node(Draft *draft, Item *node, const char *name, const char *text,
                          unsigned line, GError **error)
{
    const Field next_axis = node->fields[FIELD_X].text ? FIELD_Y : FIELD_X;
    const Field field = strcmp(name, "pos") == 0 ? next_axis : field_named(ITEM_NODE, name);

    draft->has_positions |= strcmp(name, "pos") == 0;
    draft->has_host_bandwidths |= strstr(name, "bandwidth_up") || strcmp(name, "bandwidthup") == 0;
    return draft_set(draft, node, field, text, line, error);
}

static const Column *column_for(Draft *draft, const char *name, unsigned line, GError **error)
{
    const Column *column = attributes_find_column(draft->attributes, name);

    if (column)
        return column;
    if (draft->attributes->columns->len < GRAPH_COLUMN_LIMIT)
        return attributes_add_column(draft->attributes, name);
    draft_fail_limit(draft, line, error, "names of attributes", GRAPH_COLUMN_LIMIT);
    return NULL;
}

/* A long text, such as a road's geometry, is no quantity, and only its start is kept. */
static char *shorten(const char *text)
{
    enum { LONGEST = 200, KEPT = 30 };

    if (g_utf8_strlen(text, -1) <= LONGEST)
        return g_strdup(text);
    return g_strdup_printf("[%.*s…]", (int)(g_utf8_offset_to_pointer(text, KEPT) - text), text);
}

static bool state_of_edge(Draft *draft, Item *edge, const char *name, const char *text,
                          unsigned line, GError **error)
{
    g_autofree char *short_name = shorten(name), *tidied = tidy(text), *value = shorten(tidied);

    if (!*value)
        return true;

    const Column *column = column_for(draft, short_name, line, error);
    const Attribute *last = attributes_head(draft->attributes, edge->attributes);

    if (!column)
        return false;
    if (draft->attributes->values->len == GRAPH_ATTRIBUTE_LIMIT)
        return draft_fail_limit(draft, line, error, "attributes", GRAPH_ATTRIBUTE_LIMIT);

    /* GML writes a list by repeating its key. */
    const bool is_list = last && last->column == column->number &&
                         edge->attributes > edge->defaults && strcmp(last->text, value) != 0;

    attributes_prepend(draft->attributes, &edge->attributes, column, is_list ? DRAFT_LIST : value,
                       line);
    return true;
}

bool draft_state(Draft *draft, Item *item, const char *name, const char *text, unsigned line,
                 GError **error)
{
    return item->kind == ITEM_NODE ? state_of_node(draft, item, name, text, line, error)
                                   : state_of_edge(draft, item, name, text, line, error);
}

Item *draft_add_edge(Draft *draft, const char *source, const char *target, unsigned line,
                     GError **error)
{
    Item *edge = draft_add(draft, ITEM_EDGE, line, error);

    return edge && draft_set(draft, edge, FIELD_SOURCE, source, line, error) &&
                   draft_set(draft, edge, FIELD_TARGET, target, line, error)
               ? edge
               : NULL;
}

bool draft_imply_nodes(Draft *draft, GError **error)
{
    const GPtrArray *edges = draft->items[ITEM_EDGE];
    g_autoptr(GHashTable) named = g_hash_table_new(g_str_hash, g_str_equal);

    for (size_t i = 0; i < 2 * (size_t)edges->len; i++) {
        const FieldText *end = &((const Item *)edges->pdata[i / 2])->fields[FIELD_SOURCE + i % 2];

        if (!end->text || !g_hash_table_add(named, (char *)end->text))
            continue;

        Item *node = draft_add(draft, ITEM_NODE, end->line, error);

        if (!node)
            return false;
        node->fields[FIELD_ID] = *end;
    }
    return true;
}

void draft_read_as(const Draft *draft, const char *name, const char *meaning, const char *remark)
{
    Column *column = attributes_find_column(draft->attributes, name);

    if (column) {
        column->read_as = meaning;
        column->remark = remark;
    }
}

bool draft_set_usual_unit(const Draft *draft, const char *name, const char *unit)
{
    Column *column = attributes_find_column(draft->attributes, name);

    if (column)
        column->usual_unit = unit;
    return column;
}
