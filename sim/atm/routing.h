/*
 * Least-delay routes between switches, over links that are up. A route's delay is the sum of its
 * links' delays. Of two with one delay the one with fewer links wins, and then the one whose last
 * link was made first (and so on, back to the source).
 */
#pragma once

#include "sim/atm/network.h"

/* Of the best route over links that are up; TIME_NEVER if there is none. */
SimTime routing_delay(const Node *from_switch, const Node *to_switch);

/* Whether a route may use `link` to enter the switch `into`. */
typedef bool RouteFilter(const void *context, const Link *link, const Node *into);

/*
 * Appends the best route's links to `links`, the last one first; false if there is no route. With
 * no filter the answer comes from a table that is kept until the topology changes.
 */
bool routing_find(const Node *from_switch, const Node *to_switch, RouteFilter *filter,
                  const void *context, GPtrArray *links);

/* What counts against using `link` to enter the switch `into`. */
typedef uint32_t RouteLoad(const void *context, const Link *link, const Node *into);

/* If some switch balances: of the routes with least delay and fewest links, the least loaded. */
bool routing_find_balanced(const Node *from_switch, const Node *to_switch, RouteLoad *load,
                           const void *context, GPtrArray *links);

/* Upkeep, by signalling. */

typedef struct Routing Routing;

Routing *routing_new(void);
void routing_free(Routing *routing);
void routing_node_added(Node *node);
void routing_link_added(Link *link);
void routing_link_changed(const Link *link);
void routing_link_removed(Link *link);

/* A trunk joins two switches. */
static inline bool link_is_trunk(const Link *link)
{
    return link->ends[0]->kind == NODE_SWITCH && link->ends[1]->kind == NODE_SWITCH;
}
