/*
 * Source routes. The caller's switch chooses each party's route, and so knows the call's whole
 * tree: a new route follows the tree as far as it can, and enters none of its switches twice.
 */
#pragma once

#include "sim/atm/network.h"

/* From the caller's switch to the called host. */
typedef struct {
    uint32_t length;
    Link *links[];
} Route;

/* Both allow NULL. */
void route_ref(const Route *route);
void route_unref(const Route *route);

typedef struct {
    const Node *source;
    GHashTable *stops; /* of Stop, by switch; NULL while it is empty */
} RouteTree;

/* NULL if no route to the host's link `last` avoids the links in `blocked`, which may be NULL. */
const Route *route_plan(const RouteTree *tree, const Link *last, GPtrArray *blocked);

/*
 * A party that was refused at a link of the tree cannot go round it while others are still trying
 * that link, and no new party should join them. Each returns the list on which such a party waits,
 * or NULL if it need not.
 */
List *route_tree_wait_for_blocked(const RouteTree *tree, const GPtrArray *blocked);
List *route_tree_wait_on_route(const RouteTree *tree, const Route *route);

/* Adds a point-to-point call to its trunks' `calls`, or takes it off. A tree counts itself. */
void route_count_call(const Route *route, const Node *source, int change);

/* The last two move to `woken` what need wait no longer. */
void route_tree_add(RouteTree *tree, const Route *route);
void route_tree_confirm(RouteTree *tree, const Route *route, List *woken);
void route_tree_remove(RouteTree *tree, const Route *route, bool confirmed, List *woken);
