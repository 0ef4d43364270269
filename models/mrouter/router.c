/* The model "mrouter": its ports, and where each packet that reaches its host goes. */
#include "models/mrouter/router.h"

#include "models/rsvp/wire.h"

/* Ports. */

RouterPort *router_find_port(const Mrouter *router, const Agent *interface, uint8_t length)
{
    for (guint i = 0; i < router->ports->len; i++) {
        RouterPort *port = router->ports->pdata[i];

        if (port->interface == interface && port->address.length == length)
            return port;
    }
    return NULL;
}

bool router_port_forwards(const RouterPort *port, const IpAddress *group)
{
    return ranges_contain(port->blocks, group) && !group_is_link_local(group);
}

void router_send(const RouterPort *port, MrouteMessage message)
{
    const IpAddress all_routers = group_of_all_routers(port->address.length);

    message.epoch = port->router->epoch;

    g_autoptr(GByteArray) packet = mroute_packet(&port->address, &message);

    agent_send_packet(port->router->agent, port->interface, &all_routers, octets_of(packet));
}

static void join(const RouterPort *port, const IpAddress *first, const IpAddress *last)
{
    if (!agent_join(port->router->agent, port->interface, first, last))
        agent_note(port->router->agent, "join_refused");
}

/* RFC 2022 §8.2 and §8.4. Reports may come by way of all hosts (Appendix B). */
static void join_blocks(const RouterPort *port)
{
    const IpAddress all_routers = group_of_all_routers(port->address.length);
    const IpAddress all_hosts = group_of_all_hosts(port->address.length);

    for (guint i = 0; i < port->blocks->len; i++)
        join(port, &ranges_at(port->blocks, i)->min, &ranges_at(port->blocks, i)->max);
    if (!ranges_contain(port->blocks, &all_routers))
        join(port, &all_routers, &all_routers);
    if (!ranges_contain(port->blocks, &all_hosts) && port->learning == LEARN_BY_IGMP)
        join(port, &all_hosts, &all_hosts);
}

static void add_port(Mrouter *router, Agent *interface, uint8_t length)
{
    g_autoptr(GArray) blocks = mrouter_config_blocks(router->config, length);

    if (blocks->len == 0 || !interface_carries(interface, &ranges_at(blocks, 0)->min))
        return;

    RouterPort *port = g_new(RouterPort, 1);

    *port = (RouterPort){router,
                         interface,
                         router->ports->len,
                         agent_ip_address(router->agent, length),
                         g_steal_pointer(&blocks),
                         .neighbours = g_ptr_array_new_with_free_func(neighbour_free)};
    g_ptr_array_add(router->ports, port);
    members_start(port);
    join_blocks(port);
}

static void free_port(void *data)
{
    RouterPort *port = data;

    members_stop(port);
    g_ptr_array_unref(port->neighbours);
    g_array_unref(port->blocks);
    g_free(port);
}

static void adopt_interfaces(Mrouter *router)
{
    GPtrArray *given = router->config->interfaces;
    g_autoptr(GPtrArray) interfaces =
        given ? g_ptr_array_ref(given) : agent_interfaces(router->agent);

    if (router->interfaces_seen > 0 && router->interfaces_seen < interfaces->len)
        neighbours_begin_epoch(router, router->epoch + 1);
    for (; router->interfaces_seen < interfaces->len; router->interfaces_seen++) {
        add_port(router, interfaces->pdata[router->interfaces_seen], IPV4_LENGTH);
        add_port(router, interfaces->pdata[router->interfaces_seen], IPV6_LENGTH);
    }
}

/* Packets. */

/* Each of these two returns whether the packet is of its protocol. */
static bool take_igmp(RouterPort *port, const IpHeader *header)
{
    IgmpMessage message;
    const WireVerdict verdict = igmp_read(header, &message);

    if (verdict == WIRE_MALFORMED)
        agent_note(port->router->agent, "malformed");
    else if (verdict == WIRE_VALID && message.type == IGMP_REPORT)
        members_on_report(port, &message.group);
    else if (verdict == WIRE_VALID)
        members_on_query(port);
    return verdict != WIRE_FOREIGN;
}

static bool take_mroute(RouterPort *port, const IpHeader *header)
{
    MrouteMessage message;
    const WireVerdict verdict = mroute_read(header, &message);

    if (verdict == WIRE_MALFORMED) {
        agent_note(port->router->agent, "malformed");
    } else if (verdict == WIRE_VALID) {
        if (!ip_address_equal(&header->source, &port->address))
            neighbours_on_message(port, &header->source, &message);
        g_clear_pointer(&message.blocks, g_array_unref);
    }
    return verdict != WIRE_FOREIGN;
}

/*
 * The host's own applications get a packet as one more output would: once, by the reverse path.
 * What is not routed they get only by an interface through which they joined (RFC 1112 §7.2).
 */
static bool on_received(void *state, const TappedPacket *packet)
{
    const Mrouter *router = state;
    const IpHeader *header = &packet->header;
    RouterPort *port = router_find_port(router, packet->interface, header->source.length);

    if (port && !ip_header_is_sound(packet->octets, &packet->header)) {
        agent_note(router->agent, "malformed");
        return true;
    }
    if (!port || take_igmp(port, header))
        return false;
    if (take_mroute(port, header))
        return true;
    if (!router_port_forwards(port, &header->destination))
        return ranges_contain(port->blocks, &header->destination) &&
               !interface_has_listener(port->interface, &header->destination);
    return !routes_on_packet(port, packet) ||
           !agent_listens_to(router->agent, &header->destination, &header->source);
}

/*
 * What its host sends counts as if it had come by that interface. So does its host's report, which
 * silences the other members there. RSVP goes hop by hop, and chooses its own interfaces.
 */
static void on_sent(void *state, const TappedPacket *packet)
{
    const IpHeader *header = &packet->header;
    RouterPort *port = router_find_port(state, packet->interface, header->source.length);

    if (port && !take_igmp(port, header) && header->protocol != IP_PROTOCOL_RSVP &&
        router_port_forwards(port, &header->destination))
        routes_on_packet(port, packet);
}

static void on_membership(void *state, G_GNUC_UNUSED Agent *interface, const Membership *membership,
                          G_GNUC_UNUSED bool joined)
{
    const bool is_single = ip_address_equal(&membership->first, &membership->last);

    routes_reconsider(state, is_single ? &membership->first : NULL);
}

static void on_groups_listed(void *state, Agent *interface, const IpGroupList *list)
{
    RouterPort *port = router_find_port(state, interface, list->length);

    if (port)
        members_on_list(port, list);
}

/* RFC 2022 §8.1: the interface sends it as it would a host's own. */
static void transmit(void *state, uint64_t port_number, Octets packet)
{
    const Mrouter *router = state;
    const RouterPort *port = router->ports->pdata[port_number];
    IpHeader header;
    const bool sent =
        ip_header_read(packet, &header) &&
        agent_send_packet(router->agent, port->interface, &header.destination, packet);

    agent_note(router->agent, sent ? "forwarded" : "interface_down");
}

/* The model. */

static void tick(void *state)
{
    Mrouter *router = state;

    adopt_interfaces(router);
    neighbours_greet(router);
    routes_forget_idle(router);
    routes_check_bypassed(router);
    routes_reconsider(router, NULL);
    agent_timer_start(&router->tick_timer, router->config->hello_interval);
}

static void start(void *state, Agent *agent)
{
    static const IpTap tap = {.received = on_received,
                              .sent = on_sent,
                              .membership_changed = on_membership,
                              .groups_listed = on_groups_listed};
    Mrouter *router = state;

    router->agent = agent;
    router->config = agent_config(agent);
    router->ports = g_ptr_array_new_with_free_func(free_port);
    router->routes = routes_new();
    router->forwarder = forwarder_new(agent, &router->config->forwarder, transmit, router);
    router->generation = (uint32_t)random_bits(agent_random(agent));
    agent_timer_init(&router->tick_timer, agent, tick, router);
    agent_timer_init(&router->hello_timer, agent, neighbours_greet, router);
    agent_tap_ip(agent, &tap, router);
    adopt_interfaces(router);
    agent_timer_start(&router->tick_timer, 0);
}

static void stop(void *state)
{
    const Mrouter *router = state;

    forwarder_free(router->forwarder);
    g_tree_destroy(router->routes);
    g_ptr_array_unref(router->ports);
}

/* Its blocks cover link-local groups too, which it does not route. */
static bool gets_unwanted(G_GNUC_UNUSED const Agent *agent)
{
    return true;
}

static Agent *upstream(const void *state, const IpAddress *source, const IpAddress *group)
{
    return mrouter_upstream(state, source, group);
}

static GPtrArray *outputs(const void *state, const Agent *arrival, const IpAddress *source,
                          const IpAddress *group)
{
    return mrouter_outputs(state, arrival, source, group);
}

static bool run_routes(void *state, G_GNUC_UNUSED const void *arguments, Value **result,
                       G_GNUC_UNUSED GError **error)
{
    *result = routes_describe(state);
    return true;
}

static Value *describe_neighbours(const Mrouter *router)
{
    const GPtrArray *ports = router->ports;
    Value *list = value_table();

    for (guint i = 0; i < ports->len; i++) {
        const RouterPort *port = ports->pdata[i];

        for (guint j = 0; j < port->neighbours->len; j++) {
            const RouterNeighbour *neighbour = port->neighbours->pdata[j];
            Value *fields = value_table();

            value_set(fields, "address", ip_address_value(&neighbour->address));
            value_set(fields, "interface", value_object("agent", port->interface));
            value_append(list, fields);
        }
    }
    return list;
}

static bool run_neighbours(void *state, G_GNUC_UNUSED const void *arguments, Value **result,
                           G_GNUC_UNUSED GError **error)
{
    *result = describe_neighbours(state);
    return true;
}

static const Command commands[] = {
    {"routes", NULL, 0, run_routes,
     "returns each route's `source`, `group`, `upstream`, `ttl` and `outputs`"},
    {"neighbours", NULL, 0, run_neighbours,
     "returns the `address` and `interface` of each router that it hears"},
    {0},
};

static const Note notes[] = {
    {"forwarded", NOTE_COUNT, "it gave a packet to an interface"},
    {"queried", NOTE_TRANSITION, "it sent an IGMP query"},
    {"group_reported", NOTE_TRANSITION, "a report named a group that had none"},
    {"report_expired", NOTE_TRANSITION, "a group's reports have ceased"},
    {"listed", NOTE_TRANSITION, "a MARS or a MIS listed the groups that have members"},
    {"neighbour_found", NOTE_TRANSITION, "a HELLO came from a new router"},
    {"neighbour_restarted", NOTE_DETECTION, "a router's HELLO had a new generation"},
    {"neighbour_lost", NOTE_DETECTION, "a router's HELLOs have ceased"},
    {"new_epoch", NOTE_TRANSITION, "the topology changed, and it forgot its routes"},
    {"route_learnt", NOTE_TRANSITION, "the first packet of a source and group came"},
    {"route_shortened", NOTE_TRANSITION, "a packet or an ASSERT showed a shorter reverse path"},
    {"source_moved", NOTE_TRANSITION, "a source's packets now come by another way only"},
    {"route_expired", NOTE_TRANSITION, "a source's packets have ceased"},
    {"pruned", NOTE_TRANSITION, "it sent a PRUNE"},
    {"grafted", NOTE_TRANSITION, "it sent a GRAFT"},
    {"asserted", NOTE_TRANSITION, "it sent an ASSERT"},
    {"yielded", NOTE_TRANSITION, "a better router's ASSERT came"},
    {"wrong_interface", NOTE_DROP, "a packet came by another way than the reverse path"},
    {"not_needed", NOTE_DROP, "nobody beyond it wanted a packet"},
    {"copy", NOTE_DROP, "a packet came again within a second"},
    {"ttl_expired", NOTE_DROP, "a packet could pass no more routers"},
    {"queue_full", NOTE_DROP, "too many packets waited to be forwarded"},
    {"interface_down", NOTE_DROP, "the interface for a packet was not running"},
    {"join_refused", NOTE_DROP, "an interface could not join one of its blocks"},
    {"malformed", NOTE_DROP, "a packet had a wrong length, checksum or address"},
    {"old_epoch", NOTE_DROP, "a PRUNE, GRAFT or ASSERT was of an earlier epoch"},
    {"stranger", NOTE_DROP, "such a message came before its sender's HELLO"},
    {"no_route", NOTE_DROP, "such a message was about packets that it has not seen"},
    {0},
};

static void describe(const void *state, Value *table)
{
    value_set(table, "routes", routes_describe(state));
    value_set(table, "neighbours", describe_neighbours(state));
}

const Model mrouter_model = {
    .name = "mrouter",
    .help = "a multicast router between its host's clusters and LANs (RFC 2022 §8)",
    .needs_no_atm = true,
    .options = mrouter_options,
    .config_size = sizeof(MrouterConfig),
    .check = mrouter_config_check,
    .admit = mrouter_admit,
    .notes = notes,
    .commands = commands,
    .state_size = sizeof(Mrouter),
    .start = start,
    .stop = stop,
    .settling_time = mrouter_settling_time,
    .gets_unwanted = gets_unwanted,
    .upstream = upstream,
    .outputs = outputs,
    .describe = describe,
};
