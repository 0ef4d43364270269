#include "sim/topology/distance.h"

#include "sim/core/portable_math.h"

#include <math.h>

static const double GLOBE_RADIUS_KM = 6371;

/* The haversine formula. */
double distance_on_earth_km(const GraphNode *a, const GraphNode *b)
{
    if (!graph_node_is_on_earth(a) || !graph_node_is_on_earth(b))
        return NAN;

    const double radians = M_PI / 180;
    const double north = portable_sin((b->y - a->y) * radians / 2);
    const double east = portable_sin((b->x - a->x) * radians / 2);
    const double shrink = portable_cos(a->y * radians) * portable_cos(b->y * radians);
    const double haversine = CLAMP(north * north + shrink * east * east, 0, 1);

    return 2 * GLOBE_RADIUS_KM * portable_atan2(sqrt(haversine), sqrt(1 - haversine));
}

double distance_on_plane(const GraphNode *a, const GraphNode *b)
{
    const double across = b->x - a->x, up = b->y - a->y;

    return a->has_coordinates && b->has_coordinates ? sqrt(across * across + up * up) : NAN;
}

bool distance_check_node(const Graph *graph, const GraphNode *node, Coordinates coordinates,
                         GError **error)
{
    if (coordinates == COORDINATES_DRAWING)
        return true;
    if (node->flaw)
        return fail_input(error, "%s", node->flaw);
    if (coordinates == COORDINATES_PLANE || !node->has_coordinates || graph_node_is_on_earth(node))
        return true;
    return fail_input(error,
                      "%s:%u: latitude %g and longitude %g are not within ±90 and ±180; for points "
                      "on a plane, use the option coordinates = \"plane\"",
                      graph->name, node->line, node->y, node->x);
}
