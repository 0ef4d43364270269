#include "sim/script/topology_file/draft.h"

#include "sim/script/topology_file/graph.h"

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
    {"source", ITEM_EDGE, FIELD_SOURCE},
    {"target", ITEM_EDGE, FIELD_TARGET},
    {"LinkSpeedRaw", ITEM_EDGE, FIELD_RATE},
};

Field field_named(ItemKind kind, const char *name)
{
    for (size_t i = 0; i < G_N_ELEMENTS(attributes); i++) {
        if (attributes[i].kind == kind && g_ascii_strcasecmp(attributes[i].name, name) == 0)
            return attributes[i].field;
    }
    return FIELD_IGNORED;
}

const char *field_name(Field field)
{
    size_t i = 0;

    while (attributes[i].field != field)
        i++;
    return attributes[i].name;
}

void item_clear(Item *item)
{
    for (Field field = 0; field < FIELD_IGNORED; field++)
        g_free(item->fields[field].text);
}

static void item_free(void *item)
{
    item_clear(item);
    g_free(item);
}

void draft_init(Draft *draft, const char *name)
{
    draft->name = name;
    for (ItemKind kind = 0; kind < ITEM_KINDS; kind++)
        draft->items[kind] = g_ptr_array_new_with_free_func(item_free);
}

void draft_clear(Draft *draft)
{
    for (ItemKind kind = 0; kind < ITEM_KINDS; kind++)
        g_ptr_array_unref(draft->items[kind]);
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

    Item *item = g_new0(Item, 1);

    item->line = line;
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
    if (field == FIELD_IGNORED)
        return true;
    if (strlen(text) > DRAFT_VALUE_LIMIT)
        return draft_fail_limit(draft, line, error, "octets in a value", DRAFT_VALUE_LIMIT);

    FieldText *slot = &item->fields[field];
    g_autofree char *value = tidy(text);
    const bool may_repeat = field == FIELD_NAME || field == FIELD_CAPTION;

    if (!*value)
        return true;
    if (!slot->text)
        *slot = (FieldText){g_steal_pointer(&value), line};
    else if (!may_repeat && strcmp(slot->text, value) != 0)
        return draft_fail(draft, line, error, "%s is '%s' here, but '%s' on line %u",
                          field_name(field), value, slot->text, slot->line);
    return true;
}
