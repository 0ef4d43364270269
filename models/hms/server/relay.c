/*
 * §4.3: requests travel up the hierarchy until a server knows the group, and then down to its
 * group server. Each server adds the hop that a request came by, and takes it off the response, so
 * it keeps no state: the user alone retransmits.
 */
#include "models/hms/server/server.h"

typedef struct {
    const HmsChild *child;
    const HmsRecord *group_server;
} Way;

static const HmsRecord *find_group_server(const HmsChild *child, const HmsGroup *group)
{
    const HmsRecord unit = hms_server_record(hms_scope_unit(group->scope));
    const HmsRecord listed = hms_group_record(group);
    const HmsRecord *server = g_tree_lookup(child->directory, &unit);

    return server && (server->serves_any || g_tree_lookup(child->directory, &listed)) ? server
                                                                                      : NULL;
}

static Way find_way_down(const HmsServer *server, const HmsGroup *group)
{
    Way best = {0};

    for (guint i = 0; i < server->child_servers->len; i++) {
        const HmsChild *child = server->child_servers->pdata[i];
        const HmsRecord *record = find_group_server(child, group);

        if (record && (!best.child || record->mark > best.group_server->mark))
            best = (Way){child, record};
    }
    return best;
}

static bool is_top(const HmsServer *server)
{
    const HmsUplink *uplink = &server->uplink;

    return !uplink->options.home.number && !uplink->options.addresses;
}

/* With no scope given and none around the user, the top takes any that it has heard of. */
static void choose_scope_below(const HmsServer *server, HmsGroup *group)
{
    for (guint i = 0; i < server->child_servers->len && !hms_scope_is_given(group->scope); i++) {
        const HmsChild *child = server->child_servers->pdata[i];
        const HmsGroup *listed = hms_directory_find_id(child->directory, &group->id);

        if (listed)
            group->scope = listed->scope;
    }
}

static void answer_query(HmsPath *from, const HmsMessage *query, const AtmAddress *group_server)
{
    HmsMessage response = hms_response_to(query, HMS_OK);

    response.server = *group_server;
    hms_send(from->vc, &response);
}

static void serve(HmsServer *server, HmsPath *from, const HmsMessage *request)
{
    if (request->type == HMS_MC_QUERY)
        answer_query(from, request, agent_address(server->agent));
    else if (request->type == HMS_MC_JOIN)
        hms_receive_join(server, from, request);
    else if (request->type == HMS_MC_LEAVE)
        hms_receive_leave(server, from, request);
    else
        hms_receive_rx_join(server, from, request);
}

/* "…until a server that knows of this group is reached". A proxy asks the group server itself. */
static bool can_add_receiver(const HmsServer *server, const HmsMessage *request)
{
    const HmsSession *session = g_tree_lookup(server->sessions, &request->group);

    return request->type == HMS_MC_RX_JOIN && !(request->flags & HMS_FLAG_PROXY) && session &&
           hms_session_is_active(session);
}

/* §2: a user that lost the session in a failure may have missed that it was declined meanwhile. */
static bool declines_for(const HmsServer *server, const HmsMessage *request)
{
    return request->flags & HMS_FLAG_PASSIVE && request->group.scope.highest > server->unit.level &&
           hms_directory_declines(server->candidate->groups, &request->group);
}

static void refuse(const HmsServer *server, HmsPath *from, const HmsMessage *request,
                   HmsStatus status)
{
    agent_note(server->agent, status == HMS_UNREACHABLE ? "no_way" : "unknown_group");
    hms_path_respond(from, request, status);
}

static void pass_on(const HmsServer *server, HmsPath *from, HmsMessage *request, const HmsPath *to)
{
    if (!to) {
        refuse(server, from, request, HMS_UNREACHABLE);
        return;
    }
    request->route[request->hop_count++] = hms_path_hop(from);
    hms_send(to->vc, request);
}

static void route(const HmsServer *server, HmsPath *from, HmsMessage *request)
{
    if (is_top(server))
        choose_scope_below(server, &request->group);

    const Way way = find_way_down(server, &request->group);

    if (way.child && request->type == HMS_MC_QUERY) {
        answer_query(from, request, &way.group_server->address);
    } else if (way.child) {
        request->flags |= HMS_FLAG_DESCENDING;
        pass_on(server, from, request, way.child->path);
    } else if (request->flags & HMS_FLAG_DESCENDING || is_top(server)) {
        refuse(server, from, request, HMS_NOT_FOUND);
    } else {
        pass_on(server, from, request, server->uplink.path);
    }
}

void hms_relay_response(HmsServer *server, const HmsMessage *response)
{
    HmsMessage shorter = *response;
    const HmsPath *to = hms_path_of_hop(&server->node, &response->route[--shorter.hop_count]);

    if (to)
        hms_send(to->vc, &shorter);
    else
        agent_note(server->agent, "no_way");
}

void hms_relay(HmsServer *server, HmsPath *from, const HmsMessage *message, bool relays)
{
    const bool is_response = hms_type_is_response(message->type);
    HmsMessage request = *message;

    if (is_response ? !relays : message->hop_count == HMS_MAX_HOPS)
        agent_note(server->agent, "unexpected");
    else if (is_response)
        hms_relay_response(server, message);
    else if (hms_server_serves(server, &request.group) || can_add_receiver(server, &request))
        serve(server, from, &request);
    else if (declines_for(server, &request))
        hms_path_respond(from, &request, HMS_REFUSED);
    else if (relays)
        route(server, from, &request);
    else
        refuse(server, from, &request, HMS_NOT_FOUND);
}
