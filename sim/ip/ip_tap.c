#include "sim/ip/ip_tap.h"

#include "sim/ip/application.h"
#include "sim/ip/internal.h"
#include "sim/ip/lan.h"

void agent_tap_ip(Agent *agent, const IpTap *tap, void *context)
{
    agent->tap = tap;
    agent->tap_context = context;
    agent->host->is_tapped = true;
    agent->host->tapped_protocols |= tap->protocol ? protocol_bit(tap->protocol) : UINT64_MAX;
}

static bool is_tapping(const Agent *agent)
{
    return agent->tap && agent->phase == AGENT_RUNNING;
}

/* Interfaces. */

GPtrArray *agent_interfaces(const Agent *agent)
{
    const GPtrArray *agents = agent->host->agents;
    GPtrArray *interfaces = g_ptr_array_new();

    for (guint i = 0; i < agents->len; i++) {
        if (agent_model(agents->pdata[i])->send)
            g_ptr_array_add(interfaces, agents->pdata[i]);
    }
    return interfaces;
}

bool interface_carries(const Agent *interface, const IpAddress *group)
{
    const Model *model = interface->model;

    return model->send && (!model->carries || model->carries(interface->config, group));
}

IpAddress interface_source_address(const Agent *interface, const IpAddress *group)
{
    const GPtrArray *agents = interface->host->agents;
    uint32_t rank = 0;

    for (guint i = 0; agents->pdata[i] != interface; i++)
        rank += interface_carries(agents->pdata[i], group);
    return host_ranked_address(interface->host, rank, group->length);
}

bool agent_has_address(const Agent *agent, const IpAddress *address)
{
    return world_host_at(agent->host->world, address) == agent->host;
}

bool agent_sees_one_host(const Agent *agent, const IpAddress *a, const IpAddress *b)
{
    const Host *host = world_host_at(agent->host->world, a);

    return host ? host == world_host_at(agent->host->world, b) : ip_address_equal(a, b);
}

bool interface_is(const Agent *interface, const Model *model)
{
    return interface->model == model;
}

bool interface_is_lan(const Agent *interface)
{
    return interface->model == &lan_interface_model;
}

bool interface_check(const Host *host, const Agent *interface, const char *option, GError **error)
{
    if (agent_host(interface) != host)
        return fail_input(error, "option '%s': %s is not on '%s'", option, agent_name(interface),
                          host->node->name);
    return agent_model(interface)->send ||
           fail_input(error, "option '%s': %s is no IP interface", option, agent_name(interface));
}

void *interface_state(const Agent *interface, const Model *model)
{
    return interface->model == model ? agent_state(interface) : NULL;
}

void *agent_sibling_state(const Agent *agent, const Model *model)
{
    void *state = NULL;

    for (guint i = 0; i < agent->host->agents->len && !state; i++)
        state = interface_state(agent->host->agents->pdata[i], model);
    return state;
}

bool agent_has_listener(const Agent *agent, const IpAddress *group)
{
    return host_has_joined(agent->host, group);
}

bool agent_listens_to(const Agent *agent, const IpAddress *group, const IpAddress *source)
{
    return host_listens_to(agent->host, group, source);
}

/* Questions to the host's other agents. */

bool interface_lists_groups(const Agent *interface)
{
    return interface->model->request_groups;
}

void interface_request_groups(Agent *interface, const IpAddress *first, const IpAddress *last)
{
    if (interface_lists_groups(interface) && interface->phase == AGENT_RUNNING)
        interface->model->request_groups(interface->state, first, last);
}

void agent_report_groups(Agent *agent, const IpGroupList *list)
{
    for (guint i = 0; i < agent->host->agents->len; i++) {
        const Agent *other = agent->host->agents->pdata[i];

        if (is_tapping(other) && other->tap->groups_listed)
            other->tap->groups_listed(other->tap_context, agent, list);
    }
}

bool interface_needs_call(const Agent *interface, const IpAddress *group)
{
    return interface->model->needs_call && interface->phase == AGENT_RUNNING &&
           interface->model->needs_call(interface->state, group);
}

static const Agent *running_router(const Host *host)
{
    for (guint i = 0; i < host->agents->len; i++) {
        const Agent *agent = host->agents->pdata[i];

        if (agent->model->upstream && agent->model->outputs && agent->phase == AGENT_RUNNING)
            return agent;
    }
    return NULL;
}

bool agent_is_at_router(const Agent *agent)
{
    return running_router(agent->host);
}

Agent *agent_upstream(const Agent *agent, const IpAddress *source, const IpAddress *group)
{
    const Agent *router = running_router(agent->host);

    return router ? router->model->upstream(router->state, source, group) : NULL;
}

GPtrArray *agent_outputs(const Agent *agent, const Agent *arrival, const IpAddress *source,
                         const IpAddress *group)
{
    const Agent *router = running_router(agent->host);

    return router ? router->model->outputs(router->state, arrival, source, group)
                  : g_ptr_array_new();
}

/* Packets. */

static bool offer(const TappedPacket *packet, uint8_t protocol)
{
    const GPtrArray *agents = packet->interface->host->agents;

    for (guint i = 0; i < agents->len; i++) {
        const Agent *agent = agents->pdata[i];

        if (is_tapping(agent) && agent->tap->protocol == protocol && agent->tap->received &&
            agent->tap->received(agent->tap_context, packet))
            return true;
    }
    return false;
}

bool ip_taps_take(Agent *interface, const IpHeader *header, Octets octets)
{
    const TappedPacket packet = {interface, *header, octets};

    return (header->protocol != 0 && offer(&packet, header->protocol)) || offer(&packet, 0);
}

void ip_taps_tell_sent(const Agent *sender, Agent *interface, Octets octets)
{
    const Host *host = interface->host;
    TappedPacket packet = {interface, .octets = octets};

    if (!host->is_tapped || !ip_header_read(octets, &packet.header))
        return;
    for (guint i = 0; i < host->agents->len; i++) {
        const Agent *agent = host->agents->pdata[i];

        if (agent != sender && is_tapping(agent) && agent->tap->sent &&
            (agent->tap->protocol == 0 || agent->tap->protocol == packet.header.protocol))
            agent->tap->sent(agent->tap_context, &packet);
    }
}

bool agent_send_packet(Agent *agent, Agent *interface, const IpAddress *next_hop, Octets packet)
{
    const bool is_multicast = ip_address_is_group(next_hop);
    const Model *model = interface->model;

    agent_start_if_due(interface);
    if (agent->phase != AGENT_RUNNING || interface->phase != AGENT_RUNNING ||
        (is_multicast ? !interface_carries(interface, next_hop) : !model->send_unicast))
        return false;
    (is_multicast ? model->send : model->send_unicast)(interface->state, next_hop, packet);
    ip_taps_tell_sent(agent, interface, packet);
    return true;
}

bool interface_sends_unicast(const Agent *interface)
{
    return interface->model->send_unicast;
}

void agent_announce_route(Agent *agent, Agent *interface, const IpAddress *group)
{
    for (guint i = 0; i < agent->host->agents->len; i++) {
        const Agent *other = agent->host->agents->pdata[i];

        if (is_tapping(other) && other->tap->route_opened)
            other->tap->route_opened(other->tap_context, interface, group);
    }
}

/* Memberships. */

static void give_membership(const Indication *indication)
{
    const Agent *agent = indication->agent;

    agent->tap->membership_changed(agent->tap_context, indication->interface,
                                   &indication->membership, indication->joined);
}

void ip_tap_tell_membership(Agent *agent, Agent *interface, const Membership *membership,
                            bool joined)
{
    if (is_tapping(agent) && agent->tap->membership_changed && !membership->forwarding)
        host_indicate(&(Indication){give_membership, agent, .membership = *membership,
                                    .interface = interface, .joined = joined});
}
