#include "sim/atm/signalling/route.h"

#include "sim/atm/routing.h"
#include "sim/atm/signalling/state.h"

/* A switch of the tree, other than its source. */
typedef struct {
    Link *via;
    uint32_t parties, confirmed; /* that pass through it; of those, the connected ones */
    List waiting;
} Stop;

void route_ref(const Route *route)
{
    if (route)
        g_rc_box_acquire((Route *)route);
}

void route_unref(const Route *route)
{
    if (route)
        g_rc_box_release((Route *)route);
}

static Stop *find_stop(const RouteTree *tree, const Node *node)
{
    return tree->stops ? g_hash_table_lookup(tree->stops, node) : NULL;
}

/* Planning. */

typedef struct {
    const RouteTree *tree;
    GPtrArray *blocked;
} Constraints;

/* A link that refused one party is good for the next once the call is connected across it. */
static bool may_enter(const void *context, const Link *link, const Node *into)
{
    const Constraints *constraints = context;
    const Stop *stop = find_stop(constraints->tree, into);

    if (stop)
        return stop->via == link;
    return !constraints->blocked || !g_ptr_array_find(constraints->blocked, link, NULL);
}

/* A link of the call's own tree costs nothing more. */
static uint32_t count_calls(const void *context, const Link *link, const Node *into)
{
    const RouteTree *tree = context;
    const Node *from = link_far_end(link, into);
    const Stop *stop = find_stop(tree, into);

    if ((stop && stop->via == link) || !(tree->source->config.balance || from->config.balance))
        return 0;
    return link->calls[link_side(link, from)];
}

/*
 * `links` leads back from `node` to the source. From where it first meets the tree, this makes it
 * follow the tree, and returns whether the result can be used.
 */
static bool graft(const Constraints *constraints, const Node *node, GPtrArray *links)
{
    for (guint i = 0; node != constraints->tree->source; i++) {
        const Stop *stop = find_stop(constraints->tree, node);

        if (stop) {
            g_ptr_array_set_size(links, (gint)i);
            g_ptr_array_add(links, stop->via);
        }

        const Link *link = links->pdata[i];

        if (!link_is_usable(link) || !may_enter(constraints, link, node))
            return false;
        node = link_far_end(link, node);
        if (node == constraints->tree->source)
            g_ptr_array_set_size(links, (gint)i + 1);
    }
    return true;
}

static const Route *route_new(const GPtrArray *backwards, const Link *last)
{
    Route *route = g_rc_box_alloc(sizeof *route + (backwards->len + 1) * sizeof(Link *));

    route->length = backwards->len + 1;
    for (guint i = 0; i < backwards->len; i++)
        route->links[i] = backwards->pdata[backwards->len - 1 - i];
    route->links[backwards->len] = (Link *)last;
    return route;
}

const Route *route_plan(const RouteTree *tree, const Link *last, GPtrArray *blocked)
{
    const Node *target = last->ends[last->ends[0]->kind == NODE_SWITCH ? 0 : 1];
    const Constraints constraints = {tree, blocked};
    g_autoptr(GPtrArray) links = g_ptr_array_new();

    if (!routing_find_balanced(tree->source, target, count_calls, tree, links))
        return NULL;
    if (!graft(&constraints, target, links)) {
        g_ptr_array_set_size(links, 0);
        if (!routing_find(tree->source, target, may_enter, &constraints, links))
            return NULL;
    }
    return route_new(links, last);
}

/* Waiting. */

/* The parties beyond a link that has failed are about to be dropped. */
List *route_tree_wait_for_blocked(const RouteTree *tree, const GPtrArray *blocked)
{
    for (guint i = 0; blocked && i < 2 * blocked->len; i++) {
        const Link *link = blocked->pdata[i / 2];
        Stop *stop = find_stop(tree, link->ends[i % 2]);

        if (stop && stop->via == link && (stop->confirmed == 0 || link_has_failed(link)))
            return &stop->waiting;
    }
    return NULL;
}

List *route_tree_wait_on_route(const RouteTree *tree, const Route *route)
{
    const Node *node = tree->source;

    for (uint32_t i = 0; i + 1 < route->length; i++) {
        node = link_far_end(route->links[i], node);

        Stop *stop = find_stop(tree, node);

        if (stop && stop->confirmed == 0 && !list_is_empty(&stop->waiting))
            return &stop->waiting;
    }
    return NULL;
}

/* Upkeep. */

static Stop *make_stop(RouteTree *tree, const Node *node, Link *via)
{
    Stop *stop = g_new0(Stop, 1);

    stop->via = via;
    via->calls[!link_side(via, node)]++;
    list_init(&stop->waiting);
    if (!tree->stops)
        tree->stops = g_hash_table_new_full(NULL, NULL, NULL, g_free);
    g_hash_table_insert(tree->stops, (Node *)node, stop);
    return stop;
}

static void count(RouteTree *tree, const Route *route, int parties, int confirmed, List *woken)
{
    const Node *node = tree->source;

    for (uint32_t i = 0; i + 1 < route->length; i++) {
        node = link_far_end(route->links[i], node);

        Stop *stop = find_stop(tree, node);

        if (!stop)
            stop = make_stop(tree, node, route->links[i]);
        stop->parties += (uint32_t)parties;
        stop->confirmed += (uint32_t)confirmed;
        if (stop->parties == 0 || confirmed > 0)
            list_append_all(woken, &stop->waiting);
        if (stop->parties == 0) {
            stop->via->calls[!link_side(stop->via, node)]--;
            g_hash_table_remove(tree->stops, node);
        }
    }
    if (tree->stops && g_hash_table_size(tree->stops) == 0)
        g_clear_pointer(&tree->stops, g_hash_table_unref);
}

void route_count_call(const Route *route, const Node *source, int change)
{
    const Node *node = source;

    for (uint32_t i = 0; i + 1 < route->length; node = link_far_end(route->links[i++], node))
        route->links[i]->calls[link_side(route->links[i], node)] += (uint32_t)change;
}

void route_tree_add(RouteTree *tree, const Route *route)
{
    count(tree, route, +1, 0, NULL);
}

void route_tree_confirm(RouteTree *tree, const Route *route, List *woken)
{
    count(tree, route, 0, +1, woken);
}

void route_tree_remove(RouteTree *tree, const Route *route, bool confirmed, List *woken)
{
    count(tree, route, -1, confirmed ? -1 : 0, woken);
}
