/* Checks a draft, and gives its text a meaning. */
#include "sim/script/topology_file/graph.h"

#include "sim/core/units.h"
#include "sim/script/topology_file/draft.h"

#include <math.h>
#include <string.h>

typedef struct {
    const Draft *draft;
    Graph *graph;
    GHashTable *nodes; /* GraphNode by id */
} Builder;

/* igraph and pandas write NaN for a number that is missing. */
static bool has_number(const FieldText *value)
{
    return value->text && g_ascii_strcasecmp(value->text, "nan") != 0;
}

static bool read_angle(const Draft *draft, const Item *item, Field field, double most_deg,
                       double *angle_deg, GError **error)
{
    const FieldText *value = &item->fields[field];
    char *end;

    if (!has_number(value))
        return draft_fail(draft, item->line, error, "node '%s' has one coordinate, but no %s",
                          item->fields[FIELD_ID].text, field_name(field));
    *angle_deg = g_ascii_strtod(value->text, &end);
    if (*end || value->text[strspn(value->text, "+-.0123456789eE")])
        return draft_fail(draft, value->line, error, "%s: expected degrees such as -73.5, got '%s'",
                          field_name(field), value->text);
    if (fabs(*angle_deg) > most_deg)
        return draft_fail(draft, value->line, error, "%s %s is not between -%.0f and %.0f",
                          field_name(field), value->text, most_deg, most_deg);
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

static bool add_node(Builder *builder, const Item *item, GError **error)
{
    GraphNode *node = &builder->graph->nodes[builder->graph->node_count++];
    const Draft *draft = builder->draft;

    node->id = g_strdup(item->fields[FIELD_ID].text);
    node->label = g_strdup(label_of(item));
    node->line = item->line;
    node->has_coordinates =
        has_number(&item->fields[FIELD_LATITUDE]) || has_number(&item->fields[FIELD_LONGITUDE]);
    g_hash_table_insert(builder->nodes, node->id, node);
    return !node->has_coordinates ||
           (read_angle(draft, item, FIELD_LATITUDE, 90, &node->latitude_deg, error) &&
            read_angle(draft, item, FIELD_LONGITUDE, 180, &node->longitude_deg, error));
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
        g_hash_table_insert(by_id, id->text, node);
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

static bool add_edge(Builder *builder, const Item *item, GError **error)
{
    GraphEdge *edge = &builder->graph->edges[builder->graph->edge_count++];
    const FieldText *rate = &item->fields[FIELD_RATE];
    g_autoptr(GError) fault = NULL;

    edge->source = index_of(builder, &item->fields[FIELD_SOURCE]);
    edge->target = index_of(builder, &item->fields[FIELD_TARGET]);
    edge->line = item->line;
    if (!has_number(rate))
        return true;
    if (!units_parse_rate(rate->text, &edge->rate_bps, &fault))
        return draft_fail(builder->draft, rate->line, error, "LinkSpeedRaw: %s", fault->message);
    return edge->rate_bps > 0 || draft_fail(builder->draft, rate->line, error,
                                            "LinkSpeedRaw is zero; give bit/s or leave it out");
}

static bool build(const Draft *draft, Graph *graph, GError **error)
{
    const GPtrArray *nodes = draft->items[ITEM_NODE], *edges = draft->items[ITEM_EDGE];
    g_autoptr(GHashTable) by_id = g_hash_table_new(g_str_hash, g_str_equal);
    Builder builder = {draft, graph, by_id};

    graph->nodes = g_new0(GraphNode, nodes->len);
    graph->edges = g_new0(GraphEdge, edges->len);
    for (size_t i = 0; i < nodes->len; i++) {
        const Item *item = nodes->pdata[i];

        if (!item->is_group && !add_node(&builder, item, error))
            return false;
    }
    for (size_t i = 0; i < edges->len; i++) {
        if (!add_edge(&builder, edges->pdata[i], error))
            return false;
    }
    return graph->node_count > 0 || draft_fail(draft, 1, error, "the graph has no nodes");
}

static bool read_draft(Draft *draft, const char *text, GError **error)
{
    const char first = text[strspn(text, " \t\n")];

    if (first == '\0')
        return draft_fail(draft, 1, error, "the file is empty");
    return first == '<' ? graphml_read(draft, text, error) : gml_read(draft, text, error);
}

Graph *graph_parse(const char *name, const char *text, GError **error)
{
    g_autoptr(Graph) graph = g_new0(Graph, 1);
    g_auto(Draft) draft;

    draft_init(&draft, name);
    if (!read_draft(&draft, text, error) || !check_ids(&draft, error) ||
        !build(&draft, graph, error))
        return NULL;
    return g_steal_pointer(&graph);
}

void graph_free(Graph *graph)
{
    for (size_t i = 0; i < graph->node_count; i++) {
        g_free(graph->nodes[i].id);
        g_free(graph->nodes[i].label);
    }
    g_free(graph->nodes);
    g_free(graph->edges);
    g_free(graph);
}
