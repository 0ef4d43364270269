/* Changes to host maps and server maps, and who hears of them (RFC 2022 §6.1.2, §6.2.2, §6.2.4). */
#include "models/mars/distributed/replica.h"
#include "models/mars/server/server.h"

static void note(const MarsCluster *cluster, const char *name)
{
    agent_note(cluster->server->agent, name);
}

/* One that the MARS makes up in a member's name. */
static MarsMessage message_from(const MarsCluster *cluster, const MarsMember *member, MarsOp op,
                                const GroupRange *range, MarsPair *storage)
{
    MarsMessage message = {.op = op, .protocol = cluster->protocol, .source = member->address};

    mars_set_pair(&message, range, storage);
    return message;
}

/* Host maps. */

/* §6.2.4: MCSs hear of a single group if it has a server map, and of every block. */
static void tell_servers(MarsCluster *cluster, MarsMessage message, const GArray *changed)
{
    const GroupRange range = mars_pair_at(&message, 0);

    if (cluster->server->replica && !mars_replica_has_mcs_for(cluster, changed))
        return;
    message.op = message.op == MARS_JOIN ? MARS_SJOIN : MARS_SLEAVE;
    if (!ranges_are_just(changed, &range))
        message.flags |= MARS_FLAG_PUNCHED;
    mars_transmit_pairs(&cluster->servers, &message, changed);
}

/* §6.1.2: the cluster hears the original only if all of it is news about a mesh. */
static void tell_members(MarsCluster *cluster, Vc *vc, MarsMessage message, const GArray *mesh)
{
    const GroupRange range = mars_pair_at(&message, 0);

    if (ranges_are_just(mesh, &range)) {
        mars_transmit(&cluster->members, NULL, &message);
        return;
    }
    if (vc)
        mars_transmit(&cluster->members, vc, &message);
    if (mesh->len > 0)
        note(cluster, "punched");
    message.flags |= MARS_FLAG_PUNCHED;
    mars_transmit_pairs(&cluster->members, &message, mesh);
}

/* §6.1.2, §6.2.4: a leave is news of each group that the member is not still in, joined or not. */
static GArray *news_of(const MarsCluster *cluster, const Vc *vc, const MarsMessage *message,
                       GArray *changed)
{
    const AtmAddress party = mars_address_party(&message->source);
    const GroupRange range = mars_pair_at(message, 0);

    if (!vc || message->op == MARS_JOIN)
        return g_array_ref(changed);
    return mars_registry_groups_outside(cluster->registry,
                                        mars_registry_find(cluster->registry, &party), &range);
}

void mars_announce_member(MarsCluster *cluster, Vc *vc, const MarsMessage *message, GArray *changed)
{
    const GroupRange range = mars_pair_at(message, 0);
    g_autoptr(GArray) news = news_of(cluster, vc, message, changed);
    g_autoptr(GArray) mesh = mars_registry_mesh_groups(cluster->registry, news);

    if (changed->len == 0)
        note(cluster, "redundant");
    else
        note(cluster, message->op == MARS_JOIN ? "joined" : "left");
    if (!range_is_single(&range) || mesh->len == 0)
        tell_servers(cluster, *message, news);
    tell_members(cluster, vc, *message, mesh);
}

static GArray *change_host_maps(MarsCluster *cluster, MarsMember *member, const Vc *vc,
                                const MarsMessage *message)
{
    const GroupRange range = mars_pair_at(message, 0);

    if (vc && cluster->server->replica)
        return mars_replica_update(cluster, member, message, &range);
    if (message->op == MARS_LEAVE)
        return mars_registry_leave(cluster->registry, member, &range);
    return mars_registry_join(cluster->registry, member, &range,
                              message->flags & MARS_FLAG_LAYER3GRP);
}

void mars_on_join_or_leave(MarsCluster *cluster, MarsMember *member, Vc *vc,
                           const MarsMessage *message)
{
    g_autoptr(GArray) changed = change_host_maps(cluster, member, vc, message);
    MarsMessage copy = *message;

    copy.flags &= (uint16_t)~MARS_FLAG_PUNCHED;
    mars_announce_member(cluster, vc, &copy, changed);
}

/* Server maps. */

/* §6.2.2: senders get a copy under another operation code, and take the MCS for a member. */
static void pose_as_member(MarsCluster *cluster, MarsMessage copy, const IpAddress *group)
{
    const GroupRange range = range_of(group);
    MarsPair pair;

    copy.op = copy.op == MARS_MSERV ? MARS_JOIN : MARS_LEAVE;
    mars_set_pair(&copy, &range, &pair);
    mars_transmit(&cluster->members, NULL, &copy);
}

static void migrate(MarsCluster *cluster, const IpAddress *group, GArray *servers)
{
    MarsMessage message = mars_own_message(cluster, MARS_MIGRATE);

    if (cluster->protocol == mars_protocol_of(group))
        message.source_ip = agent_ip_address(cluster->server->agent, group->length);
    message.group = *group;
    note(cluster, "migrated");
    mars_transmit_targets(&cluster->members, NULL, &message, servers);
}

static void announce_server(MarsCluster *cluster, const MarsMessage *message,
                            const IpAddress *group)
{
    g_autoptr(GArray) servers = mars_registry_server_map(cluster->registry, group);
    g_autoptr(GArray) hosts = mars_registry_host_map(cluster->registry, group);

    note(cluster, "served");
    if (servers->len > 1)
        pose_as_member(cluster, *message, group);
    else if (hosts->len > 0)
        migrate(cluster, group, servers);
}

void mars_announce_mcs(MarsCluster *cluster, const MarsMessage *message, const IpAddress *group)
{
    if (message->op == MARS_MSERV) {
        announce_server(cluster, message, group);
    } else {
        note(cluster, "unserved");
        pose_as_member(cluster, *message, group);
    }
}

static bool change_server_map(MarsCluster *cluster, MarsMember *mcs, const Vc *vc,
                              const MarsMessage *message, const IpAddress *group)
{
    if (vc && cluster->server->replica) {
        const GroupRange range = range_of(group);
        g_autoptr(GArray) changed = mars_replica_update(cluster, mcs, message, &range);

        return changed->len > 0;
    }
    return message->op == MARS_MSERV ? mars_registry_serve(cluster->registry, mcs, group)
                                     : mars_registry_unserve(cluster->registry, mcs, group);
}

/* Of IpAddress: the groups whose server map has changed. */
static GArray *change_server_maps(MarsCluster *cluster, MarsMember *mcs, const Vc *vc,
                                  const MarsMessage *message)
{
    GArray *changed = g_array_new(FALSE, FALSE, sizeof(IpAddress));

    for (size_t i = 0; i < message->count; i++) {
        const GroupRange range = mars_pair_at(message, i);
        IpAddress group = range.min;

        do {
            if (change_server_map(cluster, mcs, vc, message, &group))
                g_array_append_val(changed, group);
        } while (range_step(&range, &group));
    }
    return changed;
}

static bool has_large_block(const MarsMessage *message)
{
    for (size_t i = 0; i < message->count; i++) {
        const GroupRange range = mars_pair_at(message, i);

        if (range_is_larger_than(&range, MARS_MAX_SERVED_BLOCK))
            return true;
    }
    return false;
}

/* RFC 2149 §4.1.2 and §5.4 add blocks and several pairs, which count as their single groups. */
void mars_on_serve_or_unserve(MarsCluster *cluster, MarsMember *mcs, Vc *vc,
                              const MarsMessage *message)
{
    if (has_large_block(message)) {
        note(cluster, "block_too_large");
        return;
    }
    g_autoptr(GArray) changed = change_server_maps(cluster, mcs, vc, message);
    MarsMessage copy = *message;

    copy.flags &= (uint16_t) ~(MARS_FLAG_PUNCHED | MARS_FLAG_LAYER3GRP);
    copy.cmi = 0;
    if (changed->len > 0) {
        mars_transmit(&cluster->servers, NULL, &copy);
    } else if (vc) {
        note(cluster, "redundant");
        mars_transmit(&cluster->servers, vc, &copy);
    }
    for (guint i = 0; i < changed->len; i++)
        mars_announce_mcs(cluster, &copy, &g_array_index(changed, IpAddress, i));
}

/* Departures. */

static void leave_in_its_name(MarsCluster *cluster, MarsMember *member)
{
    g_autoptr(GArray) ranges = mars_member_ranges(member);

    for (guint i = 0; i < ranges->len; i++) {
        const MarsOp op = member->is_mcs ? MARS_UNSERV : MARS_LEAVE;
        MarsPair pair;
        const MarsMessage message = message_from(cluster, member, op, ranges_at(ranges, i), &pair);

        if (member->is_mcs)
            mars_on_serve_or_unserve(cluster, member, NULL, &message);
        else
            mars_on_join_or_leave(cluster, member, NULL, &message);
    }
}

/* §6.1.2 removes a member in silence. An MCS is unserved, or its senders might stay with it. */
void mars_remove_member(MarsCluster *cluster, MarsMember *member)
{
    if (member->is_mcs || cluster->server->config->announce_departures)
        leave_in_its_name(cluster, member);
    mars_registry_remove(cluster->registry, member);
}
