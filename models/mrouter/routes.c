/*
 * Reverse path forwarding with prunes and grafts, for each source and group.
 *
 * No routes are exchanged. The reverse path is the port by which the source's packets come with the
 * highest TTL, and so through the fewest routers. Where several routers could forward onto one
 * network, that TTL also picks one of them.
 */
#include "models/mrouter/routes.h"

#include "sim/core/tree.h"

static const SimTime ROUTE_IS_NEW_FOR = TIME_S;

static SimTime now_of(const GroupRoute *route)
{
    return agent_now(route->router->agent);
}

GroupRoute *routes_find(const Mrouter *router, const IpAddress *source, const IpAddress *group)
{
    return g_tree_lookup(router->routes, &(RouteKey){*group, *source});
}

/* A new port begins an epoch, and no route outlives one. So each port has a branch. */
static RouteBranch *branch_at(GroupRoute *route, const RouterPort *port)
{
    g_assert(port->router == route->router && port->number < route->branch_count);
    return &route->branches[port->number];
}

/*
 * Within an epoch the reverse path only grows shorter, so it cannot swing to and fro. Contests that
 * the router lost from further away are void: its next ASSERT may win, and then nobody would
 * forward.
 */
static void set_upstream(GroupRoute *route, RouterPort *port, uint8_t ttl)
{
    g_assert(!route->upstream || ttl > route->ttl);
    for (guint i = 0; i < route->branch_count; i++) {
        route->branches[i].lost_until = 0;
        route->branches[i].unheeded = 0;
    }
    if (port != route->upstream)
        route->chosen_at = now_of(route);
    route->bypassed_at = TIME_NEVER;
    route->upstream = port;
    route->ttl = ttl;
}

/* It declines by PRUNE upstream, and by ASSERT elsewhere. Only the first is taken back, by GRAFT.
 */
static void set_declined(GroupRoute *route, const RouterPort *port, bool has_declined)
{
    RouteBranch *branch = branch_at(route, port);

    if (port == route->upstream)
        g_assert(has_declined ? !route->is_needed : route->is_needed && branch->has_declined);
    else
        g_assert(has_declined);
    branch->has_declined = has_declined;
}

static void announce(const GroupRoute *route, const RouterPort *port, MrouteType type,
                     const char *note)
{
    agent_note(route->router->agent, note);
    router_send(port, (MrouteMessage){type, .hold = route->router->config->prune_lifetime,
                                      .source = route->key.source, .group = route->key.group,
                                      .ttl = route->ttl});
}

/* Where packets go. */

static Prune *find_prune(const RouteBranch *branch, const IpAddress *neighbour)
{
    for (guint i = 0; branch && branch->prunes && i < branch->prunes->len; i++) {
        if (ip_address_equal(&g_array_index(branch->prunes, Prune, i).neighbour, neighbour))
            return &g_array_index(branch->prunes, Prune, i);
    }
    return NULL;
}

bool routes_neighbour_takes(const RouterPort *port, const RouteBranch *branch,
                            const IpAddress *group)
{
    for (guint i = 0; i < port->neighbours->len; i++) {
        const RouterNeighbour *neighbour = port->neighbours->pdata[i];
        const Prune *prune = find_prune(branch, &neighbour->address);

        if (ranges_contain(neighbour->blocks, group) &&
            (!prune || prune->until <= agent_now(port->router->agent)))
            return true;
    }
    return false;
}

bool routes_are_wanted_at(const RouterPort *port, const RouteBranch *branch, const IpAddress *group)
{
    return router_port_forwards(port, group) &&
           (members_exist(port, group) || routes_neighbour_takes(port, branch, group));
}

static bool has_lost(const GroupRoute *route, const RouteBranch *branch)
{
    return branch->lost_until > now_of(route);
}

static void send_graft(void *context)
{
    GroupRoute *route = context;

    g_assert(route->is_needed && route->grafts_left > 0);
    announce(route, route->upstream, MROUTE_GRAFT, "grafted");
    if (--route->grafts_left > 0)
        agent_timer_start(&route->graft_timer, route->router->config->repeat_interval);
}

/* RSVP hears of each new output, and need not wait for a refresh (RFC 2205 §3.6). */
static void choose_outputs(GroupRoute *route)
{
    Agent *agent = route->router->agent;

    route->is_needed = agent_listens_to(agent, &route->key.group, &route->key.source);
    for (guint i = 0; i < route->branch_count; i++) {
        const RouterPort *port = route->router->ports->pdata[i];
        RouteBranch *branch = &route->branches[i];
        const bool was_output = branch->is_output;

        branch->is_output = port != route->upstream && !has_lost(route, branch) &&
                            routes_are_wanted_at(port, branch, &route->key.group);
        route->is_needed |= branch->is_output;
        if (branch->is_output && !was_output)
            agent_announce_route(agent, port->interface, &route->key.group);
    }
}

/* A PRUNE waits for the next packet, which shows that there is something to prune. */
static void reconsider(GroupRoute *route)
{
    choose_outputs(route);
    if (!route->is_needed) {
        agent_timer_stop(&route->graft_timer);
    } else if (branch_at(route, route->upstream)->has_declined) {
        set_declined(route, route->upstream, false);
        route->grafts_left = route->router->config->graft_count;
        send_graft(route);
    }
}

/* Declining packets. */

/*
 * Packets may go on coming for the sake of others on the network. So repeats grow rarer, down to
 * two in each lifetime, unless the matter `is_urgent`.
 */
static bool take_turn_to_decline(GroupRoute *route, const RouterPort *port, bool is_urgent)
{
    RouteBranch *branch = branch_at(route, port);
    const MrouterConfig *config = route->router->config;
    const SimTime since = now_of(route) - branch->declined_at;
    const bool is_repeat = branch->has_declined && since < config->prune_lifetime;

    if (is_repeat && since < (is_urgent ? config->repeat_interval : branch->backoff))
        return false;
    set_declined(route, port, true);
    branch->declined_at = now_of(route);
    branch->backoff = MIN(is_repeat && !is_urgent ? 2 * branch->backoff : config->repeat_interval,
                          config->prune_lifetime / 2);
    return true;
}

void route_prune_upstream(GroupRoute *route)
{
    if (routes_neighbour_takes(route->upstream, NULL, &route->key.group) &&
        take_turn_to_decline(route, route->upstream, false))
        announce(route, route->upstream, MROUTE_PRUNE, "pruned");
}

static void send_assert(GroupRoute *route, const RouterPort *port)
{
    set_declined(route, port, true);
    announce(route, port, MROUTE_ASSERT, "asserted");
}

/* Until one of the routers has lost, the network's members get two copies. */
void route_contest(GroupRoute *route, const RouterPort *port, uint8_t ttl)
{
    RouteBranch *branch = branch_at(route, port);
    const bool is_urgent = !has_lost(route, branch) || ttl > route->ttl;

    if (!take_turn_to_decline(route, port, is_urgent))
        return;
    branch->unheeded = is_urgent ? route_unheeded_asserts(route, port) + 1 : 0;
    branch->contested_at = now_of(route);
    send_assert(route, port);
}

/* A loser forwards again when an ASSERT runs out, which is not to ignore it. */
uint32_t route_unheeded_asserts(const GroupRoute *route, const RouterPort *port)
{
    const RouteBranch *branch = &route->branches[port->number];

    return now_of(route) - branch->contested_at < route->router->config->prune_lifetime
               ? branch->unheeded
               : 0;
}

/* The reverse path. */

bool route_is_new(const GroupRoute *route)
{
    return now_of(route) - route->chosen_at < ROUTE_IS_NEW_FOR;
}

bool route_has_pruned(const GroupRoute *route)
{
    const RouteBranch *branch = &route->branches[route->upstream->number];
    const MrouterConfig *config = route->router->config;

    return branch->has_declined &&
           now_of(route) - branch->declined_at < config->prune_lifetime + config->hello_interval;
}

void route_shorten(GroupRoute *route, RouterPort *port, uint8_t ttl)
{
    if (port != route->upstream) {
        agent_note(route->router->agent, "route_shortened");
        agent_timer_stop(&route->graft_timer);
        branch_at(route, port)->backoff = 0;
    }
    set_upstream(route, port, ttl);
    reconsider(route);
}

/*
 * The source may have raised its TTL. Routers that have pruned do not see that, and would then
 * seem further from it than they are. So the news goes down the tree.
 */
void route_raise(GroupRoute *route, RouterPort *port, uint8_t ttl)
{
    route_shorten(route, port, ttl);
    for (guint i = 0; i < route->branch_count; i++) {
        const RouterPort *other = route->router->ports->pdata[i];

        if (other != port && routes_neighbour_takes(other, NULL, &route->key.group))
            send_assert(route, other);
    }
}

static void take_offer(void *context)
{
    GroupRoute *route = context;

    if (route->offered_ttl > route->ttl)
        route_raise(route, route->offered_port, route->offered_ttl);
}

/* An ASSERT's sender could forward with that TTL. A new route waits for the packets to show it. */
static void consider_offer(GroupRoute *route, RouterPort *port, int ttl)
{
    if (ttl <= MAX(route->ttl, route->offered_ttl))
        return;
    route->offered_port = port;
    route->offered_ttl = (uint8_t)ttl;
    if (route_is_new(route))
        agent_timer_start(&route->offer_timer, route->chosen_at + ROUTE_IS_NEW_FOR - now_of(route));
    else
        take_offer(route);
}

/* Neighbours' messages. */

static void set_prune(RouteBranch *branch, const IpAddress *neighbour, SimTime until)
{
    Prune *prune = find_prune(branch, neighbour);

    if (!branch->prunes)
        branch->prunes = g_array_new(FALSE, FALSE, sizeof(Prune));
    if (prune)
        prune->until = until;
    else
        g_array_append_vals(branch->prunes, &(Prune){*neighbour, until}, 1);
}

/* The router nearer to the source wins, and then the lower address (RFC 1075 §6). */
static void on_assert(GroupRoute *route, const RouterPort *port, const IpAddress *sender,
                      const MrouteMessage *message)
{
    RouteBranch *branch = branch_at(route, port);

    if (message->ttl != route->ttl ? message->ttl > route->ttl
                                   : ip_address_compare(sender, &port->address, NULL) < 0) {
        agent_note(route->router->agent, "yielded");
        branch->winner = *sender;
        branch->lost_until = now_of(route) + message->hold;
    } else if (!has_lost(route, branch)) {
        send_assert(route, port);
    }
}

/* A router that would have flooded this network leaves that duty to the winner of its ASSERT. */
static bool declines(const RouterPort *port, const IpAddress *sender, const MrouteMessage *message)
{
    return message->type == MROUTE_PRUNE ||
           (message->type == MROUTE_ASSERT && !neighbours_find(port, sender)->floods);
}

/* Every router on the network hears it, so its sender need not know which of them forwards. */
void routes_on_message(RouterPort *port, const IpAddress *sender, const MrouteMessage *message)
{
    GroupRoute *route = routes_find(port->router, &message->source, &message->group);

    if (!route) {
        agent_note(port->router->agent, "no_route");
        return;
    }

    RouteBranch *branch = branch_at(route, port);

    set_prune(branch, sender, declines(port, sender, message) ? now_of(route) + message->hold : 0);
    if (ip_address_equal(&branch->winner, sender))
        branch->lost_until = 0;
    if (message->type == MROUTE_ASSERT)
        consider_offer(route, port, message->ttl - 1);
    if (message->type == MROUTE_ASSERT && port != route->upstream)
        on_assert(route, port, sender, message);
    reconsider(route);
}

/* The table. */

GroupRoute *routes_add(RouterPort *port, const IpHeader *header)
{
    Mrouter *router = port->router;
    GroupRoute *route = g_malloc0(sizeof *route + router->ports->len * sizeof(RouteBranch));

    route->key = (RouteKey){header->destination, header->source};
    route->router = router;
    set_upstream(route, port, header->ttl);
    route->branch_count = router->ports->len;
    agent_timer_init(&route->graft_timer, router->agent, send_graft, route);
    agent_timer_init(&route->offer_timer, router->agent, take_offer, route);
    g_tree_insert(router->routes, &route->key, route);
    agent_note(router->agent, "route_learnt");
    reconsider(route);
    return route;
}

static void free_route(void *data)
{
    GroupRoute *route = data;

    agent_timer_stop(&route->graft_timer);
    agent_timer_stop(&route->offer_timer);
    for (guint i = 0; i < route->branch_count; i++)
        g_clear_pointer(&route->branches[i].prunes, g_array_unref);
    g_free(route);
}

static gint compare_keys(gconstpointer a, gconstpointer b, G_GNUC_UNUSED gpointer unused)
{
    return memcmp(a, b, sizeof(RouteKey));
}

GTree *routes_new(void)
{
    return g_tree_new_full(compare_keys, NULL, NULL, free_route);
}

void routes_reconsider(Mrouter *router, const IpAddress *group)
{
    const RouteKey first = {.group = group ? *group : (IpAddress){0}};

    for (GTreeNode *node = g_tree_lower_bound(router->routes, &first); node;
         node = g_tree_node_next(node)) {
        GroupRoute *route = g_tree_node_value(node);

        if (group && !ip_address_equal(&route->key.group, group))
            break;
        reconsider(route);
    }
}

/* A pruned route outlasts the flood that follows its PRUNE, if the source is still sending. */
void routes_forget_idle(Mrouter *router)
{
    const SimTime lifetime = 2 * (router->config->prune_lifetime + router->config->hello_interval);
    g_autoptr(GArray) idle = g_array_new(FALSE, FALSE, sizeof(RouteKey));

    FOR_EACH_VALUE (const GroupRoute, route, router->routes) {
        if (now_of(route) - route->last_packet >= lifetime)
            g_array_append_val(idle, route->key);
    }
    for (guint i = 0; i < idle->len; i++) {
        agent_note(router->agent, "route_expired");
        g_tree_remove(router->routes, &g_array_index(idle, RouteKey, i));
    }
}
