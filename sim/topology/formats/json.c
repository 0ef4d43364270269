/*
 * Node-link JSON: lists named "nodes" and "links" or "edges", as NetworkX, TopoHub and D3 write
 * them, also within "graph" or Cytoscape's "elements"; or a list of edges alone. YAJL reports each
 * token with its place, and builds no tree, so a large file takes little memory.
 */
#include "sim/topology/formats/formats.h"

#include <string.h>
#include <yajl/yajl_parse.h>

typedef enum {
    IN_FILE,
    IN_GRAPH,
    IN_LIST,  /* of nodes or of edges */
    IN_ITEM,  /* an object of an item's attributes */
    IN_ROW,   /* an edge as an array: source, target, and perhaps more */
    IN_GROUP, /* an object within an item, such as {"value": 5, "unit": "ms"} */
    IN_TUPLE, /* an array within an item */
    IN_OTHER,
} Place;

typedef struct {
    Place place;
    ItemKind kind;
    Item *item;
    char *key;      /* in an object, the latest */
    unsigned count; /* of its values so far */
} Level;

typedef struct {
    Draft *draft;
    GError **error;
    yajl_handle parser;
    const char *text;
    size_t counted; /* octets that `line` accounts for */
    unsigned line;
    Level levels[GRAPH_NESTING_LIMIT + 1];
    size_t depth;
    GString *tuple;
    bool has_edge_list;
} Reader;

static unsigned line_of(Reader *reader)
{
    for (const size_t used = yajl_get_bytes_consumed(reader->parser); reader->counted + 1 < used;)
        reader->line += reader->text[reader->counted++] == '\n';
    return reader->line;
}

static bool is_any(const char *key, const char *const *names)
{
    while (key && *names && g_ascii_strcasecmp(key, *names) != 0)
        names++;
    return key && *names;
}

#define IS_ANY(key, ...) is_any(key, (const char *const[]){__VA_ARGS__, NULL})

/* Values. */

static bool set_member(Reader *reader, Item *item, const char *name, const char *text)
{
    const Field field = field_named(item->kind, name);

    if (field != FIELD_NONE)
        return draft_set(reader->draft, item, field, text, line_of(reader), reader->error);
    return draft_state(reader->draft, item, name, text, line_of(reader), reader->error);
}

static bool set_in_row(Reader *reader, const Level *row, const char *text)
{
    g_autofree char *column = g_strdup_printf("column%u", row->count + 1);

    return set_member(reader, row->item,
                      row->count < 2 ? field_name(FIELD_SOURCE + row->count) : column, text);
}

static bool set_in_group(Reader *reader, const Level *group, const char *text)
{
    const char *outer = group[-1].key;
    g_autofree char *name = g_strconcat(outer, ".", group->key, NULL);
    const bool is_itself = IS_ANY(group->key, "value") ||
                           (IS_ANY(outer, "source", "target") && IS_ANY(group->key, "id"));

    return set_member(reader, group->item, is_itself ? outer : name, text);
}

static Item *add_item(Reader *reader, const Level *list)
{
    Item *item = draft_add(reader->draft, list->kind, line_of(reader), reader->error);
    const bool is_keyed = list->key && list->kind == ITEM_NODE;

    return item && (!is_keyed || set_member(reader, item, "id", list->key)) ? item : NULL;
}

static bool add_bare_node(Reader *reader, const Level *list, const char *id)
{
    if (list->kind == ITEM_EDGE)
        return draft_fail(reader->draft, line_of(reader), reader->error,
                          "expected an edge with a source and a target, got '%s'", id);

    Item *node = add_item(reader, list);

    return node && set_member(reader, node, list->key ? "label" : "id", id);
}

static bool place_value(Reader *reader, const Level *level, const char *text)
{
    switch (level->place) {
    case IN_GRAPH:
        attributes_set_of_graph(reader->draft->attributes, level->key, text);
        return true;
    case IN_LIST:
        return add_bare_node(reader, level, text);
    case IN_ITEM:
        return set_member(reader, level->item, level->key, text);
    case IN_ROW:
        return set_in_row(reader, level, text);
    case IN_GROUP:
        return set_in_group(reader, level, text);
    case IN_TUPLE:
        g_string_append_printf(reader->tuple, "%s%s", level->count > 0 ? ", " : "", text);
        return !IS_ANY(level[-1].key, "pos", "position", "coordinates") ||
               set_member(reader, level->item, "pos", text);
    case IN_FILE:
    case IN_OTHER:
        break;
    }
    return true;
}

static int take_value(Reader *reader, const char *text)
{
    Level *level = &reader->levels[reader->depth];
    const bool fine = place_value(reader, level, text);

    level->count++;
    return fine;
}

/* An escape may stand for half a character, or for NUL. */
static char *copy_string(const unsigned char *text, size_t length)
{
    return g_utf8_make_valid((const char *)text, (gssize)length);
}

static int on_null(void *reader)
{
    return take_value(reader, "");
}

static int on_boolean(void *reader, int truth)
{
    return take_value(reader, truth ? "true" : "false");
}

/* 7 and 7.0 are one id. */
static int on_number(void *reader, const char *digits, size_t length)
{
    g_autofree char *text = g_strndup(digits, length);
    char *point = strchr(text, '.');

    if (point && point[1 + strspn(point + 1, "0")] == '\0')
        *point = '\0';
    return take_value(reader, text);
}

static int on_string(void *reader, const unsigned char *octets, size_t length)
{
    g_autofree char *text = copy_string(octets, length);

    return take_value(reader, text);
}

static int on_key(void *context, const unsigned char *octets, size_t length)
{
    Reader *reader = context;
    Level *level = &reader->levels[reader->depth];

    g_free(level->key);
    level->key = g_strstrip(copy_string(octets, length));
    return true;
}

/* Objects and arrays. */

static bool open_in_graph(Reader *reader, const char *key, Level *level)
{
    if (IS_ANY(key, "graph", "elements", "network", "topology", "data"))
        level->place = IN_GRAPH;
    if (!IS_ANY(key, "nodes", "vertices", "links", "edges"))
        return true;
    level->place = IN_LIST;
    level->kind = IS_ANY(key, "links", "edges") ? ITEM_EDGE : ITEM_NODE;
    reader->has_edge_list |= level->kind == ITEM_EDGE;
    return reader->draft->items[level->kind]->len == 0 ||
           draft_fail(reader->draft, line_of(reader), reader->error,
                      "'%s' is a second list of %s; a file may hold one", key,
                      level->kind == ITEM_EDGE ? "edges" : "nodes");
}

static Place place_in_item(const Level *outer, bool is_array)
{
    if (is_array)
        return IN_TUPLE;
    if (outer->place == IN_ROW ||
        IS_ANY(outer->key, "data", "attributes", "properties", "metadata"))
        return IN_ITEM;
    if (outer->item->kind == ITEM_EDGE)
        return IN_GROUP;
    return IS_ANY(outer->key, "pos", "position", "coordinates", "location") ? IN_ITEM : IN_OTHER;
}

static bool choose_place(Reader *reader, const Level *outer, Level *level, bool is_array)
{
    if (outer->place == IN_FILE) {
        *level = (Level){is_array ? IN_LIST : IN_GRAPH, .kind = ITEM_EDGE};
    } else if (outer->place == IN_GRAPH) {
        if (!open_in_graph(reader, outer->key, level))
            return false;
        level->place = level->place == IN_GRAPH && is_array ? IN_OTHER : level->place;
    } else if (outer->place == IN_LIST) {
        level->place = !is_array ? IN_ITEM : outer->kind == ITEM_EDGE ? IN_ROW : IN_OTHER;
        level->item = add_item(reader, outer);
        return level->item;
    } else if (outer->place == IN_ITEM || outer->place == IN_ROW) {
        level->place = place_in_item(outer, is_array);
        g_string_truncate(reader->tuple, 0);
    }
    return true;
}

static int open_level(Reader *reader, bool is_array)
{
    if (reader->depth == GRAPH_NESTING_LIMIT)
        return draft_fail_limit(reader->draft, line_of(reader), reader->error,
                                "nested objects and arrays", GRAPH_NESTING_LIMIT);

    const Level *outer = &reader->levels[reader->depth];
    Level *level = &reader->levels[++reader->depth];

    *level = (Level){IN_OTHER, .item = outer->item};
    return choose_place(reader, outer, level, is_array);
}

static int on_object(void *reader)
{
    return open_level(reader, false);
}

static int on_array(void *reader)
{
    return open_level(reader, true);
}

/* NetworkX's grids have ids such as (0, 1). */
static int on_close(void *context)
{
    Reader *reader = context;
    Level *level = &reader->levels[reader->depth--];

    g_clear_pointer(&level->key, g_free);
    if (level->place != IN_TUPLE || IS_ANY(level[-1].key, "pos")) {
        level[-1].count++;
        return true;
    }

    g_autofree char *text = g_strdup_printf("(%s)", reader->tuple->str);

    return take_value(reader, text);
}

/* The text. */

static size_t string_length(const char *text)
{
    size_t length = 1;

    while (text[length] && text[length] != '"')
        length += text[length] == '\\' && text[length + 1] ? 2 : 1;
    return length + (text[length] == '"');
}

/* Of a comment, or else 0. */
static size_t comment_length(const char *text)
{
    if (text[0] != '/' || (text[1] != '/' && text[1] != '*'))
        return 0;

    const char *close = text[1] == '/' ? "\n" : "*/", *end = strstr(text + 2, close);

    return end ? (size_t)(end - text) + strlen(close) : strlen(text);
}

/* Python writes NaN and Infinity, and people leave a comma after the last entry. */
static char *make_strict(const char *text)
{
    GString *strict = g_string_new(NULL);
    size_t comma = 0; /* where the last token stands, if it is one */

    for (size_t length; *text; text += length) {
        const size_t comment = comment_length(text);
        const bool is_nan = g_str_has_prefix(text, "NaN");
        const bool is_infinite = g_str_has_prefix(text + (*text == '-'), "Infinity");

        length = *text == '"' ? string_length(text)
                 : is_nan || is_infinite
                     ? (is_nan ? strlen("NaN") : strlen("Infinity") + (*text == '-'))
                     : MAX(comment, 1);
        if (comma > 0 && (*text == ']' || *text == '}'))
            strict->str[comma] = ' ';
        if (comment == 0 && !g_ascii_isspace(*text))
            comma = *text == ',' ? strict->len : 0;
        if (is_nan || is_infinite)
            g_string_append_printf(strict, "\"%.*s\"", (int)length, text);
        else
            g_string_append_len(strict, text, (gssize)length);
    }
    return g_string_free(g_string_append_c(strict, '\n'), FALSE);
}

static bool parse(Reader *reader)
{
    const size_t length = strlen(reader->text);
    const yajl_status status =
        yajl_parse(reader->parser, (const unsigned char *)reader->text, length);

    if (status == yajl_status_client_canceled)
        return false;
    if (status == yajl_status_ok)
        return reader->depth == 0 ||
               draft_fail(reader->draft, reader->line, reader->error,
                          "the file ends within an object or array; is it cut off?");

    unsigned char *cause = yajl_get_error(reader->parser, false, NULL, 0);

    draft_fail(reader->draft, line_of(reader), reader->error, "bad JSON: %s",
               g_strchomp((char *)cause));
    yajl_free_error(reader->parser, cause);
    return false;
}

/* Ends and ids. */

static bool find_other_ends(Draft *draft, GError **error)
{
    static const char *const names[][2] = {{"from", "to"}, {"src", "dst"}, {"src", "dest"},
                                           {"u", "v"},     {"a", "b"},     {"node1", "node2"}};

    for (size_t i = 0; i < 2 * G_N_ELEMENTS(names); i++) {
        const Column *column = attributes_find_column(draft->attributes, names[i / 2][i % 2]);
        const Field field = i % 2 ? FIELD_TARGET : FIELD_SOURCE;

        for (guint j = 0; column && j < draft->items[ITEM_EDGE]->len; j++) {
            Item *edge = draft->items[ITEM_EDGE]->pdata[j];
            const Attribute *end = attributes_get(draft->attributes, edge->attributes, column);

            if (end && !edge->fields[field].text &&
                !draft_set(draft, edge, field, end->text, end->line, error))
                return false;
        }
    }
    return true;
}

static FieldText name_of(const Item *node)
{
    Field field = FIELD_ID;

    while (field < FIELD_NAME && !node->fields[field].text)
        field++;
    return node->fields[field];
}

/* D3 and early NetworkX give an end as the node's place in the list. */
static bool ends_are_indices(const Draft *draft)
{
    const GPtrArray *nodes = draft->items[ITEM_NODE], *edges = draft->items[ITEM_EDGE];
    g_autoptr(GHashTable) names = g_hash_table_new(g_str_hash, g_str_equal);

    for (guint i = 0; i < nodes->len; i++) {
        const char *name = name_of(nodes->pdata[i]).text;

        if (name)
            g_hash_table_add(names, (char *)name);
    }
    for (size_t i = 0; i < 2 * (size_t)edges->len; i++) {
        const char *end = ((const Item *)edges->pdata[i / 2])->fields[FIELD_SOURCE + i % 2].text;

        if (!end || g_hash_table_contains(names, end) ||
            !g_ascii_string_to_unsigned(end, 10, 0, nodes->len - 1, NULL, NULL))
            return false;
    }
    return edges->len > 0;
}

static bool settle_ids(Draft *draft, GError **error)
{
    const bool by_index = ends_are_indices(draft);

    for (guint i = 0; i < draft->items[ITEM_NODE]->len; i++) {
        Item *node = draft->items[ITEM_NODE]->pdata[i];
        g_autofree char *index = g_strdup_printf("%u", i);

        if (by_index && !node->fields[FIELD_NAME].text)
            node->fields[FIELD_NAME] = node->fields[FIELD_ID];
        node->fields[FIELD_ID] = by_index ? (FieldText){0} : name_of(node);
        if (by_index && !draft_set(draft, node, FIELD_ID, index, node->line, error))
            return false;
    }
    return true;
}

bool json_read(Draft *draft, const char *text, GError **error)
{
    static const yajl_callbacks callbacks = {on_null,   on_boolean, NULL,      NULL,
                                             on_number, on_string,  on_object, on_key,
                                             on_close,  on_array,   on_close};
    g_autofree char *strict = make_strict(text);
    g_autoptr(GString) tuple = g_string_new(NULL);
    Reader reader = {draft, error, .text = strict, .line = 1, .tuple = tuple};

    reader.parser = yajl_alloc(&callbacks, NULL, &reader);
    yajl_config(reader.parser, yajl_allow_comments, 1);

    const bool is_sound = parse(&reader);

    yajl_free(reader.parser);
    for (size_t i = 0; i <= reader.depth; i++)
        g_free(reader.levels[i].key);
    draft->reverse = REVERSE_UNSTATED;
    if (!is_sound || !find_other_ends(draft, error))
        return false;
    if (draft->items[ITEM_EDGE]->len == 0 && !reader.has_edge_list)
        return draft_fail(draft, 1, error, "this JSON has no list named 'links' or 'edges'");
    return draft->items[ITEM_NODE]->len > 0 ? settle_ids(draft, error)
                                            : draft_imply_nodes(draft, error);
}
