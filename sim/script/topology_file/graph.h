/* What a GML or GraphML file says about a network, before any switch or link is made of it. */
#pragma once

#include "sim/core/error.h"

enum {
    GRAPH_FILE_LIMIT = 64 << 20, /* octets */
    GRAPH_NESTING_LIMIT = 100,
    GRAPH_NODE_LIMIT = 100000,
    GRAPH_EDGE_LIMIT = 1000000,
};

typedef struct {
    char *id;    /* unique */
    char *label; /* NULL if it has none, never empty; labels may repeat */
    bool has_coordinates;
    double latitude_deg, longitude_deg;
    unsigned line;
} GraphNode;

/* Parallel edges and self loops are kept. */
typedef struct {
    size_t source, target; /* indices of nodes */
    double rate_bps;       /* LinkSpeedRaw; 0 if it has none */
    unsigned line;
} GraphEdge;

/* Both arrays are in the file's order, and there is at least one node. */
typedef struct {
    GraphNode *nodes;
    size_t node_count;
    GraphEdge *edges;
    size_t edge_count;
} Graph;

/*
 * `text` is as text_decode returns it, and its content, not its name, tells the format. Errors
 * read "NAME:LINE: cause".
 */
Graph *graph_parse(const char *name, const char *text, GError **error);
void graph_free(Graph *graph);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(Graph, graph_free)
