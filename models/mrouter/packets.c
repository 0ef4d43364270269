/* What a router does with a packet, and what it learns from the way that it came. */
#include "models/mrouter/routes.h"
#include "sim/core/hash.h"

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

/*
 * The TTLs of the first packets show the shortest way. Later, a higher TTL may as well mean that
 * the source has raised it, so it takes a neighbour's ASSERT to change the way.
 */
static GroupRoute *learn_route(RouterPort *port, const IpHeader *header)
{
    GroupRoute *route = routes_find(port->router, &header->source, &header->destination);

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
        route_contest(route, port, header->ttl);
        return false;
    }
    route->last_packet = agent_now(agent);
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
