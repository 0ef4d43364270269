/* Checks a draft, and makes a graph of it. */
#include "sim/topology/graph.h"

#include "sim/topology/formats/formats.h"
#include "sim/topology/quantity.h"

#include <math.h>
#include <string.h>

typedef struct {
    const Draft *draft;
    Graph *graph;
    GHashTable *nodes; /* GraphNode by id */
    Field x, y;
} Builder;

static bool has_number(const FieldText *value)
{
    return value->text && !quantity_is_absent(value->text);
}

static bool read_coordinate(const Draft *draft, const Item *item, Field field, double *number,
                            GError **error)
{
    const FieldText *value = &item->fields[field];
    char *end;

    if (!has_number(value))
        return draft_fail(draft, item->line, error, "node '%s' has one coordinate, but no %s",
                          item->fields[FIELD_ID].text, field_name(field));
    *number = g_ascii_strtod(value->text, &end);
    if (*end || value->text[strspn(value->text, "+-.0123456789eE")] || !isfinite(*number))
        return draft_fail(draft, value->line, error,
                          "%s: expected a number such as -73.5, got '%s'", field_name(field),
                          value->text);
    return true;
}

static const char *label_of(const Item *item)
{
    for (Field field = FIELD_LABEL; field <= FIELD_CAPTION; field++) {
        if (item->fields[field].text)
            return item->fields[field].text;
    }
    return NULL;
}

static void add_node(Builder *builder, const Item *item)
{
    GraphNode *node = &builder->graph->nodes[builder->graph->node_count++];
    g_autoptr(GError) flaw = NULL;

    node->id = g_strdup(item->fields[FIELD_ID].text);
    node->label = g_strdup(label_of(item));
    node->line = item->line;
    node->has_coordinates =
        (has_number(&item->fields[builder->x]) || has_number(&item->fields[builder->y])) &&
        read_coordinate(builder->draft, item, builder->y, &node->y, &flaw) &&
        read_coordinate(builder->draft, item, builder->x, &node->x, &flaw);
    node->flaw = flaw ? g_strdup(flaw->message) : NULL;
    g_hash_table_insert(builder->nodes, node->id, node);
}

/* Also turns each group at which an edge ends into a plain node. */
static bool check_ids(const Draft *draft, GError **error)
{
    const GPtrArray *nodes = draft->items[ITEM_NODE], *edges = draft->items[ITEM_EDGE];
    g_autoptr(GHashTable) by_id = g_hash_table_new(g_str_hash, g_str_equal);

    for (size_t i = 0; i < nodes->len; i++) {
        Item *node = nodes->pdata[i];
        const FieldText *id = &node->fields[FIELD_ID];

        if (!id->text)
            return draft_fail(draft, node->line, error, "this node has no id");

        const Item *first = g_hash_table_lookup(by_id, id->text);

        if (first)
            return draft_fail(draft, id->line, error, "the id '%s' is repeated from line %u",
                              id->text, first->fields[FIELD_ID].line);
        g_hash_table_insert(by_id, (char *)id->text, node);
    }
    for (size_t i = 0; i < edges->len; i++) {
        const Item *edge = edges->pdata[i];

        for (Field field = FIELD_SOURCE; field <= FIELD_TARGET; field++) {
            const FieldText *end = &edge->fields[field];

            if (!end->text)
                return draft_fail(draft, edge->line, error, "this edge has no %s",
                                  field_name(field));

            Item *node = g_hash_table_lookup(by_id, end->text);

            if (!node)
                return draft_fail(draft, end->line, error, "the edge's %s '%s' is an unknown node",
                                  field_name(field), end->text);
            node->is_group = false;
        }
    }
    return true;
}

static size_t index_of(const Builder *builder, const FieldText *id)
{
    const GraphNode *node = g_hash_table_lookup(builder->nodes, id->text);

    return (size_t)(node - builder->graph->nodes);
}

static void add_edge(Builder *builder, const Item *item)
{
    builder->graph->edges[builder->graph->edge_count++] =
        (GraphEdge){index_of(builder, &item->fields[FIELD_SOURCE]),
                    index_of(builder, &item->fields[FIELD_TARGET]), item->attributes, item->line};
}

static bool names_latitudes(const GPtrArray *nodes)
{
    for (size_t i = 0; i < nodes->len; i++) {
        const Item *node = nodes->pdata[i];

        if (has_number(&node->fields[FIELD_LATITUDE]) || has_number(&node->fields[FIELD_LONGITUDE]))
            return true;
    }
    return false;
}

/* TopoHub calls the points of a plane lon and lat too. A few such points are slips of the pen. */
static Coordinates degrees_or_plane(const Graph *graph)
{
    size_t located = 0, outside = 0;

    for (const GraphNode *node = graph->nodes; node < graph->nodes + graph->node_count; node++) {
        located += node->has_coordinates;
        outside += node->has_coordinates && !graph_node_is_on_earth(node);
    }
    return outside > 0 && 2 * outside >= located ? COORDINATES_PLANE : COORDINATES_DEGREES;
}

static bool build(const Draft *draft, Graph *graph, GError **error)
{
    const GPtrArray *nodes = draft->items[ITEM_NODE], *edges = draft->items[ITEM_EDGE];
    const bool has_latitudes = names_latitudes(nodes);
    g_autoptr(GHashTable) by_id = g_hash_table_new(g_str_hash, g_str_equal);
    Builder builder = {draft, graph, by_id, has_latitudes ? FIELD_LONGITUDE : FIELD_X,
                       has_latitudes ? FIELD_LATITUDE : FIELD_Y};

    graph->nodes = g_new0(GraphNode, nodes->len);
    graph->edges = g_new0(GraphEdge, edges->len);
    for (size_t i = 0; i < nodes->len; i++) {
        if (!((const Item *)nodes->pdata[i])->is_group)
            add_node(&builder, nodes->pdata[i]);
    }
    for (size_t i = 0; i < edges->len; i++)
        add_edge(&builder, edges->pdata[i]);
    graph->coordinates =
        has_latitudes || draft->xy_are_places ? degrees_or_plane(graph) : COORDINATES_DRAWING;
    return graph->node_count > 0 || draft_fail(draft, 1, error, "the graph has no nodes");
}

Graph *graph_parse(const char *name, const void *octets, size_t size, GError **error)
{
    g_autoptr(Graph) graph = g_new0(Graph, 1);
    g_auto(Draft) draft;

    draft_init(&draft, name);
    if (!formats_read(&draft, octets, size, error) || !check_ids(&draft, error) ||
        !build(&draft, graph, error))
        return NULL;
    graph->name = g_strdup(name);
    graph->format = draft.format;
    graph->reverse = draft.reverse;
    graph->attributes = g_steal_pointer(&draft.attributes);
    graph->remarks = g_ptr_array_ref(draft.remarks);
    return g_steal_pointer(&graph);
}

void graph_free(Graph *graph)
{
    for (size_t i = 0; i < graph->node_count; i++) {
        g_free(graph->nodes[i].id);
        g_free(graph->nodes[i].label);
        g_free(graph->nodes[i].flaw);
    }
    g_clear_pointer(&graph->attributes, attributes_free);
    g_clear_pointer(&graph->remarks, g_ptr_array_unref);
    g_free(graph->name);
    g_free(graph->nodes);
    g_free(graph->edges);
    g_free(graph);
}
