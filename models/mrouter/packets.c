/* What a router does with a packet, and what it learns from the way that it came. */
#include "models/mrouter/routes.h"
#include "sim/core/hash.h"
#include "sim/core/tree.h"

enum { MOST_UNHEEDED_ASSERTS = 3 };

/* The same octets after this long are a packet that was sent again, and not a copy. */
static const SimTime COPY_WINDOW = TIME_S;

/* While routes are being learnt, this keeps loops and parallel routers from multiplying packets. */
static bool is_copy(GroupRoute *route, const IpHeader *header)
{
    const uint64_t digest = hash_octets(hash_word(header->protocol, header->payload.length),
                                        header->payload.data, header->payload.length);
    const SimTime now = agent_now(route->router->agent);

    for (size_t i = 0; i < PACKETS_REMEMBERED; i++) {
        if (route->seen[i].digest == digest && route->seen[i].until > now)
            return true;
    }
    route->seen[route->seen_count++ % PACKETS_REMEMBERED] = (Seen){digest, now + COPY_WINDOW};
    return false;
}

static void forward(const GroupRoute *route, const TappedPacket *packet)
{
    Mrouter *router = route->router;
    g_autofree uint8_t *copy = g_memdup2(packet->octets.data, packet->octets.length);

    g_assert(!route->branches[route->upstream->number].is_output);
    ip_packet_count_hop(copy);
    for (guint i = 0; i < route->branch_count; i++) {
        if (route->branches[i].is_output &&
            !forwarder_push(router->forwarder, i, (Octets){copy, packet->octets.length}))
            agent_note(router->agent, "queue_full");
    }
}

/* A source that seems to move, as when its route was learnt while its own network was down. */

/* No copy of a packet is taken to lag further behind, whatever queues it has waited in. */
static const SimTime LONGEST_DETOUR = TIME_MIN;

static SimTime upstream_silence(const GroupRoute *route)
{
    return agent_now(route->router->agent) - route->last_packet;
}

static void start_afresh(Mrouter *router)
{
    agent_note(router->agent, "source_moved");
    neighbours_begin_epoch(router, router->epoch + 1);
}

/*
 * Whether the source's own packets now come here. Either no router can have forwarded the
 * packet, or none gives way and its TTL is too high for a loser's backlog. And the reverse path is
 * silent, or a longer way.
 */
static bool source_has_moved(const GroupRoute *route, const RouterPort *port, uint8_t ttl)
{
    const Mrouter *router = route->router;
    const SimTime now = agent_now(router->agent), wait = router->config->repeat_interval;
    const bool is_alone = !routes_neighbour_takes(port, NULL, &route->key.group);
    const bool none_gives_way = route_unheeded_asserts(route, port) >= MOST_UNHEEDED_ASSERTS &&
                                now - route->branches[port->number].contested_at >= wait;

    if (upstream_silence(route) >= wait)
        return is_alone || (none_gives_way && ttl >= route->ttl);
    return (is_alone || none_gives_way) && ttl > route->last_ttl;
}

/* Any other move shows in the end: packets come by another port, and none by the reverse path. */
void routes_check_bypassed(Mrouter *router)
{
    const SimTime patience = router->config->dead_factor * router->config->hello_interval;
    SimTime since = TIME_NEVER;

    FOR_EACH_VALUE (const GroupRoute, route, router->routes)
        since = MIN(since, route->bypassed_at);
    if (since <= agent_now(router->agent) - patience)
        start_afresh(router);
}

/* Packets. */

/*
 * The TTLs of the first packets show the shortest way. Later, a higher TTL may as well mean that
 * the source has moved, so it takes a neighbour's ASSERT to change the way.
 */
static GroupRoute *learn_route(RouterPort *port, const IpHeader *header)
{
    Mrouter *router = port->router;
    GroupRoute *route = routes_find(router, &header->source, &header->destination);

    if (route && port != route->upstream && source_has_moved(route, port, header->ttl)) {
        start_afresh(router);
        route = NULL;
    }
    if (!route)
        return routes_add(port, header);
    if (header->ttl <= route->ttl)
        return route;
    if (route_is_new(route))
        route_shorten(route, port, header->ttl);
    else if (port == route->upstream)
        route_raise(route, port, header->ttl);
    return route;
}

bool routes_on_packet(RouterPort *port, const TappedPacket *packet)
{
    const IpHeader *header = &packet->header;
    Agent *agent = port->router->agent;
    GroupRoute *route = learn_route(port, header);

    if (port != route->upstream) {
        agent_note(agent, "wrong_interface");
        if (upstream_silence(route) >= LONGEST_DETOUR && !route_has_pruned(route))
            route->bypassed_at = MIN(route->bypassed_at, agent_now(agent));
        route_contest(route, port, header->ttl);
        return false;
    }
    route->last_packet = agent_now(agent);
    route->last_ttl = header->ttl;
    route->bypassed_at = TIME_NEVER;
    if (!route->is_needed) {
        agent_note(agent, "not_needed");
        route_prune_upstream(route);
    } else if (is_copy(route, header)) {
        agent_note(agent, "copy");
        return false;
    } else if (header->ttl <= 1) {
        agent_note(agent, "ttl_expired");
    } else {
        forward(route, packet);
    }
    return true;
}
