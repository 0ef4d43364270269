/* A topology file, from its packing to its links. Its seeds decide the format. */
#include "sim/topology/load.h"
#include "tests/fuzz/fuzz.h"

#include <math.h>
#include <string.h>

static void check_line(const char *text)
{
    g_assert_true(*text && g_utf8_validate(text, -1, NULL) && !strchr(text, '\n'));
}

static void check_graph(const Graph *graph)
{
    g_assert_cmpuint(graph->node_count, >, 0);
    for (const GraphNode *node = graph->nodes; node < graph->nodes + graph->node_count; node++) {
        check_line(node->id);
        check_line(node->label ? node->label : node->id);
        g_assert_true(!node->has_coordinates || (isfinite(node->x) && isfinite(node->y)));
    }
    for (size_t i = 0; i < graph->edge_count; i++)
        g_assert_cmpuint(MAX(graph->edges[i].source, graph->edges[i].target), <, graph->node_count);
}

static void check_network(const Graph *graph, GError **error)
{
    Clock *clock = clock_new();
    Network *network = network_new(clock, 1);
    g_autoptr(Loaded) loaded = topology_load(network, graph, NULL, error);

    g_assert_true((loaded != NULL) != (*error != NULL));
    for (guint i = 0; i < network->links->len; i++) {
        const LinkConfig *config = &((const Link *)network->links->pdata[i])->config;

        g_assert_true(config->rate_bps >= 1000 && isfinite(config->rate_bps));
        g_assert_true(config->delay >= 0 && config->delay <= TIME_HOUR);
    }
    for (guint i = 0; loaded && i < loaded->remarks->len; i++)
        check_line(loaded->remarks->pdata[i]);
    network_free(network);
    clock_free(clock);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    g_autoptr(GError) error = NULL;
    g_autoptr(Graph) graph = graph_parse("file", data, size, &error);

    g_assert_true((graph != NULL) != (error != NULL));
    if (graph) {
        check_graph(graph);
        check_network(graph, &error);
    }
    if (error) {
        g_assert_true(g_str_has_prefix(error->message, "file:"));
        check_line(error->message);
    }
    return 0;
}
