/* GraphML, with nested graphs made flat. Elements count by their local name, in any namespace. */
#include "sim/script/topology_file/draft.h"
#include "sim/script/topology_file/entities.h"
#include "sim/script/topology_file/graph.h"

#include <string.h>

typedef enum { IN_FILE, IN_GRAPHML, IN_KEY, IN_GRAPH, IN_ITEM, IN_VALUE, IN_OTHER } Place;

typedef struct {
    Field fields[ITEM_KINDS];
} Key;

typedef struct {
    Place place;
    unsigned line;
    ItemKind item_kind;
    Item *item; /* the node or edge that it is, or is within */
    Key key;    /* what it declares, or where its text goes */
} Element;

typedef struct {
    const char *name;
    const char **names, **values;
} Tag;

typedef struct {
    Draft *draft;
    unsigned line;
    Element elements[GRAPH_NESTING_LIMIT + 1];
    size_t depth;
    GString *text;
    GHashTable *keys; /* by id */
    Item defaults;
    bool has_graph;
} Reader;

static const Key no_key = {{FIELD_IGNORED, FIELD_IGNORED}};

static const char *local_name(const char *name)
{
    const char *colon = strrchr(name, ':');

    return colon ? colon + 1 : name;
}

static bool is_tag(const Tag *tag, const char *name)
{
    return strcmp(tag->name, name) == 0;
}

/* Empty if the tag has none. */
static char *attribute(const Tag *tag, const char *name)
{
    GString *value = g_string_new(NULL);

    for (size_t i = 0; tag->names[i] && value->len == 0; i++) {
        if (strcmp(local_name(tag->names[i]), name) == 0 && !g_str_has_prefix(tag->names[i], "xml"))
            entities_decode(value, tag->values[i], strlen(tag->values[i]));
    }
    return g_string_free(value, FALSE);
}

/* Ids and ends are XML attributes; data of those names are the user's own. */
static Field data_field(ItemKind kind, const char *name)
{
    const Field field = field_named(kind, name);

    return field == FIELD_ID || field == FIELD_SOURCE || field == FIELD_TARGET ? FIELD_IGNORED
                                                                               : field;
}

static bool open_key(Reader *reader, Element *element, const Tag *tag, GError **error)
{
    g_autofree char *id = attribute(tag, "id");
    g_autofree char *name = attribute(tag, "attr.name");
    g_autofree char *domain = attribute(tag, "for");
    const char *const domains[ITEM_KINDS] = {"node", "edge"};
    Key *key = g_hash_table_lookup(reader->keys, id);

    element->place = IN_KEY;
    if (!key) {
        key = g_memdup2(&no_key, sizeof no_key);
        g_hash_table_insert(reader->keys, g_strdup(id), key);
    }
    for (ItemKind kind = 0; kind < ITEM_KINDS; kind++) {
        if (*domain && strcmp(domain, "all") != 0 && strcmp(domain, domains[kind]) != 0)
            continue;
        element->key.fields[kind] = data_field(kind, *name ? name : id);
        if (key->fields[kind] != FIELD_IGNORED && key->fields[kind] != element->key.fields[kind])
            return draft_fail(reader->draft, reader->line, error, "a second key '%s'", id);
        key->fields[kind] = element->key.fields[kind];
    }
    return true;
}

static bool copy_attribute(Reader *reader, Item *item, const Tag *tag, Field field, GError **error)
{
    g_autofree char *value = attribute(tag, field_name(field));

    return draft_set(reader->draft, item, field, value, reader->line, error);
}

static bool open_item(Reader *reader, Element *element, const Tag *tag, GError **error)
{
    element->place = IN_ITEM;
    element->item_kind = is_tag(tag, "node") ? ITEM_NODE : ITEM_EDGE;
    element->item = draft_add(reader->draft, element->item_kind, reader->line, error);
    if (!element->item)
        return false;
    if (element->item_kind == ITEM_EDGE)
        return copy_attribute(reader, element->item, tag, FIELD_SOURCE, error) &&
               copy_attribute(reader, element->item, tag, FIELD_TARGET, error);
    return copy_attribute(reader, element->item, tag, FIELD_ID, error);
}

static void open_value(Reader *reader, Element *element, Field field)
{
    if (field == FIELD_IGNORED)
        return;
    element->place = IN_VALUE;
    element->key.fields[element->item_kind] = field;
    g_string_truncate(reader->text, 0);
}

static bool open_data(Reader *reader, Element *element, const Tag *tag, GError **error)
{
    g_autofree char *id = attribute(tag, "key");
    const Key *key = g_hash_table_lookup(reader->keys, id);
    const ItemKind kind = element->item_kind;
    const Field field = key ? key->fields[kind] : data_field(kind, id);

    if (!key && field == FIELD_IGNORED)
        return draft_fail(reader->draft, reader->line, error, "no <key> above declares '%s'", id);
    open_value(reader, element, field);
    return true;
}

static bool open_in_graphml(Reader *reader, Element *element, const Tag *tag, GError **error)
{
    if (is_tag(tag, "key"))
        return open_key(reader, element, tag, error);
    if (!is_tag(tag, "graph"))
        return true;
    if (reader->has_graph)
        return draft_fail(reader->draft, reader->line, error,
                          "a second graph; a file may hold one");
    reader->has_graph = true;
    element->place = IN_GRAPH;
    return true;
}

static bool open_in_item(Reader *reader, Element *element, const Tag *tag, GError **error)
{
    if (is_tag(tag, "graph")) {
        element->place = IN_GRAPH;
        element->item->is_group = true;
    }
    return !is_tag(tag, "data") || open_data(reader, element, tag, error);
}

static bool open_element(Reader *reader, const Element *outer, Element *element, const Tag *tag,
                         GError **error)
{
    const bool is_item = is_tag(tag, "node") || is_tag(tag, "edge");

    if (is_item && (outer->place == IN_GRAPHML || outer->place == IN_ITEM))
        return draft_fail(reader->draft, reader->line, error,
                          "this <%s> is not directly inside a <graph>", tag->name);
    switch (outer->place) {
    case IN_FILE:
        element->place = IN_GRAPHML;
        return is_tag(tag, "graphml") ||
               draft_fail(reader->draft, reader->line, error,
                          "expected <graphml>, got <%s>; this is not GML or GraphML", tag->name);
    case IN_GRAPHML:
        return open_in_graphml(reader, element, tag, error);
    case IN_KEY:
        if (is_tag(tag, "default")) {
            *element = (Element){IN_VALUE, reader->line, .item = &reader->defaults, outer->key};
            g_string_truncate(reader->text, 0);
        }
        return true;
    case IN_GRAPH:
        if (is_tag(tag, "hyperedge"))
            return draft_fail(reader->draft, reader->line, error,
                              "a hyperedge; a link has two ends, so write it as edges");
        return !is_item || open_item(reader, element, tag, error);
    case IN_ITEM:
        return open_in_item(reader, element, tag, error);
    case IN_OTHER:
        /* yEd draws a label as <y:NodeLabel>, and yFiles as <y:Label.Text>, deep inside <data>. */
        if (element->item && element->item_kind == ITEM_NODE &&
            (is_tag(tag, "NodeLabel") || is_tag(tag, "Label.Text")))
            open_value(reader, element, FIELD_CAPTION);
        return true;
    case IN_VALUE:
        break;
    }
    return true;
}

static void on_start(GMarkupParseContext *context G_GNUC_UNUSED, const char *name,
                     const char **names, const char **values, void *data, GError **error)
{
    Reader *reader = data;

    if (reader->depth == GRAPH_NESTING_LIMIT) {
        draft_fail_limit(reader->draft, reader->line, error, "nested elements",
                         GRAPH_NESTING_LIMIT);
        return;
    }

    const Element *outer = &reader->elements[reader->depth];
    Element *element = &reader->elements[++reader->depth];

    *element = (Element){IN_OTHER, reader->line, outer->item_kind, outer->item, no_key};
    open_element(reader, outer, element, &(Tag){local_name(name), names, values}, error);
}

static void on_end(GMarkupParseContext *context G_GNUC_UNUSED, const char *name G_GNUC_UNUSED,
                   void *data, GError **error)
{
    Reader *reader = data;
    const Element *element = &reader->elements[reader->depth--];

    for (ItemKind kind = 0; element->place == IN_VALUE && kind < ITEM_KINDS; kind++) {
        if (!draft_set(reader->draft, element->item, element->key.fields[kind], reader->text->str,
                       element->line, error))
            return;
    }
}

static void on_text(GMarkupParseContext *context G_GNUC_UNUSED, const char *text, gsize length,
                    void *data, GError **error G_GNUC_UNUSED)
{
    Reader *reader = data;

    if (reader->elements[reader->depth].place == IN_VALUE)
        entities_decode(reader->text, text, length);
}

/* In CDATA, decoding only takes back the "&amp;" that feed() put in. */
static void on_passthrough(GMarkupParseContext *context, const char *text, gsize length, void *data,
                           GError **error)
{
    const size_t head = strlen("<![CDATA["), tail = strlen("]]>");

    if (length >= head + tail && strncmp(text, "<![CDATA[", head) == 0)
        on_text(context, text + head, length - head - tail, data, error);
}

/*
 * GMarkup refuses a bare '&' and HTML's entities, so it gets each '&' escaped and entities_decode
 * does the rest. It also gets a line at a time, as its own count runs ahead at the end of a line.
 */
static bool feed(Reader *reader, GMarkupParseContext *context, const char *text, GError **error)
{
    while (*text) {
        const size_t length = 1 + strcspn(text + 1, "\n&");
        const size_t escaped = *text == '&';

        reader->line += *text == '\n' && text[1] != '\0';
        if (escaped && !g_markup_parse_context_parse(context, "&amp;", -1, error))
            return false;
        if (!g_markup_parse_context_parse(context, text + escaped, (gssize)(length - escaped),
                                          error))
            return false;
        text += length;
    }
    return true;
}

static bool parse(Reader *reader, const char *text, GError **error)
{
    static const GMarkupParser parser = {on_start, on_end, on_text, on_passthrough, NULL};
    g_autoptr(GMarkupParseContext) context = g_markup_parse_context_new(&parser, 0, reader, NULL);
    g_autoptr(GError) fault = NULL;

    if (!feed(reader, context, text, &fault)) {
        if (fault->domain != G_MARKUP_ERROR) {
            g_propagate_error(error, g_steal_pointer(&fault));
            return false;
        }

        /* GMarkup may quote half a character. */
        const char *after_place = strstr(fault->message, ": ");
        g_autofree char *cause =
            g_utf8_make_valid(after_place ? after_place + 2 : fault->message, -1);

        return draft_fail(reader->draft, reader->line, error, "bad XML: %s", cause);
    }
    if (!g_markup_parse_context_end_parse(context, NULL))
        return draft_fail(reader->draft, reader->line, error,
                          "the file ends before </graphml>; is it cut off?");
    return reader->has_graph || draft_fail(reader->draft, 1, error, "the file has no <graph>");
}

static void apply_defaults(const Item *defaults, const GPtrArray *items)
{
    for (size_t i = 0; i < items->len; i++) {
        Item *item = items->pdata[i];

        for (Field field = 0; field < FIELD_IGNORED; field++) {
            const FieldText *fallback = &defaults->fields[field];

            if (!item->fields[field].text)
                item->fields[field] = (FieldText){g_strdup(fallback->text), fallback->line};
        }
    }
}

bool graphml_read(Draft *draft, const char *text, GError **error)
{
    g_autoptr(GString) value = g_string_new(NULL);
    g_autoptr(GHashTable) keys = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, g_free);
    Reader reader = {.draft = draft, .line = 1, .text = value, .keys = keys};
    const bool is_sound = parse(&reader, text, error);

    for (ItemKind kind = 0; is_sound && kind < ITEM_KINDS; kind++)
        apply_defaults(&reader.defaults, draft->items[kind]);
    item_clear(&reader.defaults);
    return is_sound;
}
