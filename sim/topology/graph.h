/* What a topology file says about a network, before any switch or link is made of it. */
#pragma once

#include "sim/core/error.h"
#include "sim/topology/attributes.h"

enum {
    GRAPH_FILE_LIMIT = 64 << 20, /* octets, packed or unpacked */
    GRAPH_NESTING_LIMIT = 100,
    GRAPH_NODE_LIMIT = 100000,
    GRAPH_EDGE_LIMIT = 1000000,
    GRAPH_COLUMN_LIMIT = 10000,      /* names of edges' attributes */
    GRAPH_ATTRIBUTE_LIMIT = 8000000, /* of all edges together */
};

typedef enum {
    COORDINATES_DEGREES,
    COORDINATES_PLANE,
    COORDINATES_DRAWING, /* they may only tell where a picture has the node */
} Coordinates;

/* What an edge from A to B means beside one from B to A. */
typedef enum {
    REVERSE_PARALLEL, /* another link */
    REVERSE_DOUBTFUL, /* another link, though the graph is directed */
    REVERSE_SAME,     /* the same link */
    REVERSE_UNSTATED, /* the same link, if every edge has its reverse */
} Reverse;

typedef struct {
    char *id;    /* unique */
    char *label; /* NULL if it has none, never empty; labels may repeat */
    bool has_coordinates;
    double x, y; /* in degrees, the longitude and the latitude; finite, but in no range */
    char *flaw;  /* "NAME:LINE: why its coordinates cannot be read", or NULL */
    unsigned line;
} GraphNode;

/* Parallel edges and self loops are kept. */
typedef struct {
    size_t source, target; /* indices of nodes */
    AttributeList attributes;
    unsigned line;
} GraphEdge;

/* Both arrays are in the file's order, and there is at least one node. */
typedef struct {
    char *name;
    const char *format;
    GraphNode *nodes;
    size_t node_count;
    GraphEdge *edges;
    size_t edge_count;
    Attributes *attributes;
    Coordinates coordinates;
    Reverse reverse;
    GPtrArray *remarks; /* on what its reader left out */
} Graph;

/* The content, not the name, tells the format. Errors read "NAME:LINE: cause" or "NAME: cause". */
Graph *graph_parse(const char *name, const void *octets, size_t size, GError **error);
void graph_free(Graph *graph);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(Graph, graph_free)

static inline bool graph_node_is_on_earth(const GraphNode *node)
{
    return node->has_coordinates && ABS(node->x) <= 180 && ABS(node->y) <= 90;
}
