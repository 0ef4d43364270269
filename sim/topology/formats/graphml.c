/*
 * GraphML, with nested graphs made flat. Elements count by their local name, in any namespace. A
 * first pass gathers the keys, since programs put them anywhere.
 */
#include "sim/topology/formats/entities.h"
#include "sim/topology/formats/formats.h"

#include <string.h>

typedef enum { IN_FILE, IN_GRAPHML, IN_KEY, IN_GRAPH, IN_ITEM, IN_VALUE, IN_OTHER } Place;

/* What a key is for. The first two are the kinds of items. */
typedef enum { FOR_NODE = ITEM_NODE, FOR_EDGE = ITEM_EDGE, FOR_GRAPH, DOMAINS } Domain;

typedef struct {
    const char *names[DOMAINS];
} Key;

typedef struct {
    Place place;
    unsigned line;
    Item *item; /* the node or edge that it is, or is within */
    Key key;    /* what it declares, or what its text is a value of */
    bool is_default;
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
    Item *defaults[ITEM_KINDS];
    bool has_keys; /* so this is the second pass */
    bool has_graph;
} Reader;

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

static bool is_node_field(const char *name)
{
    const Field field = name ? field_named(ITEM_NODE, name) : FIELD_NONE;

    return field > FIELD_ID && field < FIELD_X;
}

static bool open_key(Reader *reader, Element *element, const Tag *tag, GError **error)
{
    g_autofree char *id = attribute(tag, "id");
    g_autofree char *given_name = attribute(tag, "attr.name");
    g_autofree char *given_domain = attribute(tag, "for");
    const char *const domains[DOMAINS] = {"node", "edge", "graph"};
    const char *name =
        g_string_chunk_insert_const(reader->draft->store, *given_name ? given_name : id);
    Key *key = g_hash_table_lookup(reader->keys, id);

    element->place = IN_KEY;
    if (!key) {
        key = g_new0(Key, 1);
        g_hash_table_insert(reader->keys, g_strdup(id), key);
    }
    for (Domain domain = 0; domain < DOMAINS; domain++) {
        const char *earlier = key->names[domain];

        if (*given_domain && strcmp(given_domain, "all") != 0 &&
            strcmp(given_domain, domains[domain]) != 0)
            continue;
        if (domain == FOR_NODE && is_node_field(earlier) &&
            field_named(ITEM_NODE, earlier) != field_named(ITEM_NODE, name))
            return draft_fail(reader->draft, reader->line, error, "a second key '%s'", id);
        key->names[domain] = element->key.names[domain] = name;
    }
    return true;
}

static bool open_in_first_pass(Reader *reader, const Element *outer, Element *element,
                               const Tag *tag, GError **error)
{
    if (outer->place == IN_KEY && is_tag(tag, "default")) {
        *element = (Element){IN_VALUE, reader->line, .key = outer->key, .is_default = true};
        g_string_truncate(reader->text, 0);
    }
    if (outer->place != IN_FILE && outer->place != IN_GRAPH)
        return true;
    if (is_tag(tag, "key"))
        return open_key(reader, element, tag, error);
    if (is_tag(tag, "graphml") || is_tag(tag, "graph") || is_tag(tag, "node") ||
        is_tag(tag, "edge"))
        element->place = IN_GRAPH;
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
    element->item =
        draft_add(reader->draft, is_tag(tag, "node") ? ITEM_NODE : ITEM_EDGE, reader->line, error);
    if (!element->item)
        return false;
    element->item->attributes = element->item->defaults = reader->defaults[ITEM_EDGE]->attributes;
    if (element->item->kind == ITEM_EDGE)
        return copy_attribute(reader, element->item, tag, FIELD_SOURCE, error) &&
               copy_attribute(reader, element->item, tag, FIELD_TARGET, error);
    return copy_attribute(reader, element->item, tag, FIELD_ID, error);
}

static void open_value(Reader *reader, Element *element, Domain domain, const char *name)
{
    element->place = IN_VALUE;
    element->key.names[domain] = name;
    g_string_truncate(reader->text, 0);
}

/* An undeclared key goes by its id. Neo4j declares a key once, for nodes, if edges share it. */
static void open_data(Reader *reader, Element *element, Domain domain, const Tag *tag)
{
    g_autofree char *id = attribute(tag, "key");
    const Key *key = g_hash_table_lookup(reader->keys, id);
    const char *name =
        key ? key->names[domain] : g_string_chunk_insert_const(reader->draft->store, id);

    if (!name && domain != FOR_NODE)
        name = key->names[FOR_NODE];
    if (name)
        open_value(reader, element, domain, name);
}

static bool open_in_graphml(Reader *reader, Element *element, const Tag *tag, GError **error)
{
    if (!is_tag(tag, "graph"))
        return true;
    if (reader->has_graph)
        return draft_fail(reader->draft, reader->line, error,
                          "a second graph; a file may hold one");

    g_autofree char *direction = attribute(tag, "edgedefault");

    if (strcmp(direction, "directed") == 0)
        attributes_set_of_graph(reader->draft->attributes, "directed", "1");
    reader->has_graph = true;
    element->place = IN_GRAPH;
    return true;
}

static void open_in_item(Reader *reader, Element *element, const Tag *tag)
{
    if (is_tag(tag, "graph")) {
        element->place = IN_GRAPH;
        element->item->is_group = true;
    }
    if (is_tag(tag, "data"))
        open_data(reader, element, (Domain)element->item->kind, tag);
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
                          "expected <graphml>, got <%s>; " FORMATS_READ, tag->name);
    case IN_GRAPHML:
        return open_in_graphml(reader, element, tag, error);
    case IN_GRAPH:
        if (is_tag(tag, "hyperedge"))
            return draft_fail(reader->draft, reader->line, error,
                              "a hyperedge; a link has two ends, so write it as edges");
        if (is_tag(tag, "data") && !element->item)
            open_data(reader, element, FOR_GRAPH, tag);
        return !is_item || open_item(reader, element, tag, error);
    case IN_ITEM:
        open_in_item(reader, element, tag);
        return true;
    case IN_OTHER:
    case IN_VALUE:
        /* yEd draws a label as <y:NodeLabel>, and yFiles as <y:Label.Text>, deep inside <data>. */
        if (element->item && element->item->kind == ITEM_NODE &&
            !is_node_field(outer->key.names[FOR_NODE]) &&
            (is_tag(tag, "NodeLabel") || is_tag(tag, "Label.Text")))
            open_value(reader, element, FOR_NODE, field_name(FIELD_CAPTION));
        return true;
    case IN_KEY:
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

    const Tag tag = {local_name(name), names, values};

    *element = (Element){IN_OTHER, reader->line, .item = outer->item};
    if (reader->has_keys)
        open_element(reader, outer, element, &tag, error);
    else
        open_in_first_pass(reader, outer, element, &tag, error);
}

/* A node's id is an XML attribute; data of that name are the user's own. */
static bool take_value(Reader *reader, const Element *element, Domain domain, GError **error)
{
    const char *name = element->key.names[domain];

    if (!name || (domain == FOR_NODE && field_named(ITEM_NODE, name) == FIELD_ID))
        return true;
    if (domain != FOR_GRAPH)
        return draft_state(reader->draft,
                           element->is_default ? reader->defaults[domain] : element->item, name,
                           reader->text->str, element->line, error);
    attributes_set_of_graph(reader->draft->attributes, name, reader->text->str);
    return true;
}

static void on_end(GMarkupParseContext *context G_GNUC_UNUSED, const char *name G_GNUC_UNUSED,
                   void *data, GError **error)
{
    Reader *reader = data;
    const Element *element = &reader->elements[reader->depth--];

    for (Domain domain = 0; element->place == IN_VALUE && domain < DOMAINS; domain++) {
        if (!take_value(reader, element, domain, error))
            return;
    }
    if (element->place == IN_VALUE)
        g_string_truncate(reader->text, 0);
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
    return !reader->has_keys || reader->has_graph ||
           draft_fail(reader->draft, 1, error, "the file has no <graph>");
}

static void apply_defaults(const Item *defaults, const GPtrArray *nodes)
{
    for (size_t i = 0; i < nodes->len; i++) {
        Item *node = nodes->pdata[i];

        for (Field field = FIELD_ID; field < FIELD_NONE; field++) {
            if (!node->fields[field].text)
                node->fields[field] = defaults->fields[field];
        }
    }
}

bool graphml_read(Draft *draft, const char *text, GError **error)
{
    g_autoptr(GString) value = g_string_new(NULL);
    g_autoptr(GHashTable) keys = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, g_free);
    g_autofree Item *node = item_new(ITEM_NODE, 1), *edge = item_new(ITEM_EDGE, 1);
    const Reader fresh = {
        .draft = draft, .line = 1, .text = value, .keys = keys, .defaults = {node, edge}};
    Reader first = fresh, second = fresh;

    second.has_keys = true;
    if (!parse(&first, text, error) || !parse(&second, text, error))
        return false;
    apply_defaults(node, draft->items[ITEM_NODE]);
    return true;
}
