/* The MARS answers MARS_REQUEST (RFC 2022 §6.1.1, §6.2.1) and MARS_GROUPLIST_REQUEST (§5.3). */
#include "models/mars/server/server.h"

/* §6.2.1: an MCS gets the hosts, and a member the MCSs if there are any. */
static GArray *map_for(const MarsCluster *cluster, const MarsMember *member, const IpAddress *group)
{
    g_autoptr(GArray) servers = mars_registry_server_map(cluster->registry, group);

    if (!member->is_mcs && servers->len > 0)
        return g_steal_pointer(&servers);
    return mars_registry_host_map(cluster->registry, group);
}

void mars_on_request(MarsCluster *cluster, const MarsMember *member, Vc *vc,
                     const MarsMessage *request)
{
    if (member->is_mcs && !mars_member_serves(member, &request->group)) {
        agent_note(cluster->server->agent, "not_serving");
        return;
    }
    g_autoptr(GArray) map = map_for(cluster, member, &request->group);
    MarsControlVc *control = mars_control_vc(cluster, member->is_mcs);
    MarsMessage reply = *request;

    agent_note(cluster->server->agent, map->len > 0 ? "resolved" : "nak");
    reply.op = map->len > 0 ? MARS_MULTI : MARS_NAK;
    if (map->len > 0)
        mars_transmit_targets(control, vc, &reply, map);
    else
        mars_transmit(control, vc, &reply);
}

void mars_on_grouplist_request(MarsCluster *cluster, const MarsMember *member, Vc *vc,
                               const MarsMessage *request)
{
    const GroupRange range = mars_pair_at(request, 0);
    g_autoptr(GArray) groups = mars_registry_layer3_groups(cluster->registry, &range);
    const MarsMessage reply = {
        .op = MARS_GROUPLIST_REPLY,
        .protocol = request->protocol,
        .source = request->source,
        .source_ip = request->source_ip,
        .group_length = request->group_length,
    };

    agent_note(cluster->server->agent, "listed");
    mars_transmit_groups(mars_control_vc(cluster, member->is_mcs), vc, &reply, groups);
}
