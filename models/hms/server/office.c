/* A server in office: how it starts and ends, what it tells its parent, and how it moves (§5.3). */
#include "models/hms/discovery.h"
#include "models/hms/server/server.h"
#include "sim/core/tree.h"

/* Its groups (§4.2). */

bool hms_server_serves(const HmsServer *server, HmsGroup *group)
{
    HmsDirectory *groups = server->candidate->groups;
    const HmsRecord record = hms_group_record(group);

    if (hms_scope_is_given(group->scope))
        return hms_unit_equal(hms_scope_unit(group->scope), server->unit) &&
               (server->config->serves != HMS_SERVES_LISTED || g_tree_lookup(groups, &record));

    const HmsGroup *listed = hms_directory_find_id(groups, &group->id);

    if (!listed && server->config->serves != HMS_SERVES_ALL)
        return false;
    group->scope = listed ? listed->scope : hms_unit_scope(server->unit, 1);
    return true;
}

static void list_id(const HmsServer *server, const IpAddress *id, bool in_office)
{
    const HmsGroup *group = in_office ? hms_directory_find_id(server->candidate->groups, id) : NULL;

    hms_list_group(server->agent, id, group ? group->scope : (HmsScope){0}, group != NULL);
}

static void list_services(const HmsServer *server, bool in_office)
{
    hms_list_unit(server->agent, server->unit, server->config->hierarchy, in_office);
    if (server->config->serves == HMS_SERVES_ALL)
        hms_list_group(server->agent, NULL, hms_unit_scope(server->unit, 1), in_office);
    FOR_EACH_VALUE (const HmsRecord, record, server->candidate->groups) {
        if (record->kind == HMS_RECORD_GROUP)
            list_id(server, &record->group.id, in_office);
    }
}

void hms_server_group_changed(HmsServer *server, const HmsGroup *group)
{
    HmsSession *session = g_tree_lookup(server->sessions, group);
    const HmsRecord record = hms_group_record(group);

    if (session && !g_tree_lookup(server->candidate->groups, &record))
        hms_session_end(session);
    list_id(server, &group->id, true);
    hms_report_soon(&server->uplink);
    hms_election_announce(server->candidate);
}

/* Its parent. */

/* One that does not prune itself wants everything from a parent that does. */
static void collect_members(const HmsServer *server, HmsDirectory *directory)
{
    IpAddress last = {.length = IPV6_LENGTH};

    memset(last.octets, 0xFF, sizeof last.octets);

    const HmsRecord everything = hms_members_record(&(IpAddress){.length = IPV4_LENGTH}, &last);

    if (!server->config->prune)
        hms_directory_put(directory, &everything);
    FOR_EACH_VALUE (const HmsRecord, record, server->members)
        hms_directory_put(directory, record);
    FOR_EACH_VALUE (const HmsSession, session, server->sessions) {
        const HmsRecord guests = hms_members_record(&session->group.id, &session->group.id);

        if (session->guests > 0)
            hms_directory_put(directory, &guests);
    }
}

static void collect(void *context, HmsDirectory *directory)
{
    const HmsServer *server = context;
    HmsRecord self = hms_server_record(server->unit);

    self.address = *agent_address(server->agent);
    self.serves_any = server->config->serves != HMS_SERVES_LISTED;
    hms_children_collect(server, directory);
    hms_directory_put(directory, &self);
    FOR_EACH_VALUE (const HmsRecord, record, server->candidate->groups)
        hms_directory_put(directory, record);
    if (server->uplink.parent_prunes)
        collect_members(server, directory);
}

static void attached(void *context, HmsArrival arrival)
{
    if (arrival != HMS_SAME_UNIT)
        hms_sessions_shorten_linger(context, arrival);
}

/* An orphaned server clears only the sessions that came from its parent. */
static void orphaned(void *context)
{
    hms_sessions_shorten_linger(context, HMS_NEW_UNIT);
}

static void superseded(void *context)
{
    const HmsServer *server = context;

    if (server->config->priority > 0)
        hms_election_resign(server->candidate);
}

static void routed(void *context, HmsPath *path, const HmsMessage *message)
{
    hms_relay(context, path, message, true);
}

static void session_ended(void *context, const HmsGroup *group)
{
    const HmsServer *server = context;
    HmsSession *session = g_tree_lookup(server->sessions, group);

    if (session && !hms_session_is_active(session))
        hms_session_end(session);
}

static void start_uplink(HmsServer *server)
{
    static const HmsUplinkHandler handler = {collect,    attached, NULL,         orphaned,
                                             superseded, routed,   session_ended};
    const HmsUplinkOptions options = {
        .self = server->unit,
        .term = server->term,
        .home = server->candidate->parent,
        .addresses = server->candidate->is_assigned ? server->candidate->parent_addresses : NULL,
        .is_assigned = server->candidate->is_assigned,
        .hierarchy = server->candidate->has_moved ? 0 : server->config->hierarchy,
        .discover = server->config->discover,
        .gather_time = server->config->gather_time,
        .handler = &handler,
        .context = server,
    };

    hms_uplink_init(&server->uplink, &server->node, &server->calls, &options);
    if (!server->config->top)
        hms_uplink_start(&server->uplink);
}

/*
 * Under the same parent, a move changes nothing but the address. Under another, a server keeps its
 * subtree if its switch came along. If it came alone it leaves its descendants: to a standby, or as
 * orphans. That may show only when both parents are at work again. Returns whether it resigned.
 */
static bool leave_domain_if_outside(HmsServer *server)
{
    const HmsUnit former = server->moved_from;
    HmsCandidate *candidate = server->candidate;

    if (!former.number || hms_unit_equal(former, server->uplink.options.home))
        return false;
    agent_note(server->agent, "left_domain");
    if (hms_election_hand_over(candidate)) {
        candidate->parent = former;
        return true;
    }
    server->moved_from = (HmsUnit){0};
    server->has_left_domain = true;
    hms_children_remove_all(server);
    return false;
}

/* Its life. */

static void send_hellos(void *context)
{
    HmsServer *server = context;

    if (leave_domain_if_outside(server))
        return;
    if (!server->candidate->switch_id) /* It booted with its link down. */
        server->candidate->switch_id = registry_switch_id(server->agent);
    agent_timer_start(&server->hello, server->config->hello_interval);
    registry_renew(server->agent, hms_dead_time(server->config));
    hms_children_send_hello(server);
    hms_children_invite(server);
    hms_sessions_send_hello(server);
    hms_election_announce(server->candidate);
}

HmsServer *hms_server_new(HmsCandidate *candidate)
{
    HmsServer *server = g_new(HmsServer, 1);
    const HmsServerConfig *config = candidate->config;

    *server = (HmsServer){
        .candidate = candidate,
        .agent = candidate->agent,
        .config = config,
        .unit = hms_config_unit(config),
        .term = (uint64_t)(agent_now(candidate->agent) / TIME_NS),
    };
    hms_node_init(&server->node, server->agent, &config->timers);
    hms_calls_init(&server->calls, &server->node, &hms_feed_handler, NULL, server);
    hms_children_init(server);
    hms_sessions_init(server);
    start_uplink(server);
    list_services(server, true);
    registry_renew(server->agent, hms_dead_time(config));
    hms_children_invite(server);
    agent_timer_init(&server->hello, server->agent, send_hellos, server);
    agent_timer_start(&server->hello, config->hello_interval);
    return server;
}

void hms_server_free(HmsServer *server)
{
    list_services(server, false);
    agent_timer_stop(&server->hello);
    hms_sessions_clear(server);
    hms_children_clear(server);
    hms_uplink_clear(&server->uplink);
    hms_calls_clear(&server->calls);
    hms_node_clear(&server->node);
    g_free(server);
}

void hms_server_moved(HmsServer *server, bool alone)
{
    server->moved_from = alone ? server->uplink.options.home : (HmsUnit){0};
    hms_sessions_moved(server);
    if (!server->config->top)
        hms_uplink_moved(&server->uplink);
    if (!leave_domain_if_outside(server))
        hms_election_announce(server->candidate);
}
