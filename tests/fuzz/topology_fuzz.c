/* A topology file, from its encoding on. Its seeds decide whether it is GML or GraphML. */
#include "sim/core/text.h"
#include "sim/script/topology_file/graph.h"
#include "tests/fuzz/fuzz.h"

#include <math.h>
#include <string.h>

static void check_graph(const Graph *graph)
{
    g_assert_cmpuint(graph->node_count, >, 0);
    for (size_t i = 0; i < graph->node_count; i++) {
        const GraphNode *node = &graph->nodes[i];

        g_assert_true(*node->id && g_utf8_validate(node->id, -1, NULL));
        g_assert_true(!node->label || (*node->label && g_utf8_validate(node->label, -1, NULL)));
        g_assert_true(fabs(node->latitude_deg) <= 90 && fabs(node->longitude_deg) <= 180);
    }
    for (size_t i = 0; i < graph->edge_count; i++) {
        const GraphEdge *edge = &graph->edges[i];

        g_assert_cmpuint(MAX(edge->source, edge->target), <, graph->node_count);
        g_assert_true(edge->rate_bps >= 0 && isfinite(edge->rate_bps));
    }
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    g_autoptr(GError) error = NULL;
    g_autofree char *text = text_decode("file", data, size, &error);
    g_autoptr(Graph) graph = text ? graph_parse("file", text, &error) : NULL;

    if (graph) {
        g_assert_no_error(error);
        check_graph(graph);
    } else {
        g_assert_true(g_str_has_prefix(error->message, "file:"));
        g_assert_true(g_utf8_validate(error->message, -1, NULL) && !strchr(error->message, '\n'));
    }
    return 0;
}
