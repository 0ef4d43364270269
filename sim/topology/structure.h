/* Which nodes of a graph are connected, and which edges run against each other. */
#pragma once

#include "sim/topology/graph.h"

/* A part goes by the index of its first node. */
typedef struct {
    size_t *of_node; /* the caller frees it */
    unsigned count;
    size_t largest, largest_size;
} Parts;

/* A pair is an edge and its reverse. An edge is in one at most, and a self loop in none. */
typedef struct {
    size_t *first; /* for each edge, the earlier of its pair, or else itself; the caller frees it */
    unsigned count, unpaired;
} Pairs;

Parts structure_find_parts(const Graph *graph);
Pairs structure_find_pairs(const Graph *graph);
