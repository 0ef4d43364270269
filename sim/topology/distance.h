/* How far apart two nodes are. */
#pragma once

#include "sim/topology/graph.h"

/* Each is NaN if a node has no such coordinates. */
double distance_on_earth_km(const GraphNode *a, const GraphNode *b);
double distance_on_plane(const GraphNode *a, const GraphNode *b);

/* For a node whose coordinates are needed: fails if it has some that cannot be used. */
bool distance_check_node(const Graph *graph, const GraphNode *node, Coordinates coordinates,
                         GError **error);
