/* §4.3, "Receiver Join": a server adds the receiver, sends it somewhere else, or refuses it. */
#include "models/hms/server/server.h"

static const HmsChild *find_attached(const HmsServer *server, const AtmAddress *address)
{
    const HmsId id = hms_id_of(address);
    const HmsChild *child = g_tree_lookup(server->children, &id);

    return child && child->path && atm_address_equal(&child->address, address) ? child : NULL;
}

/* A request that has only climbed, from a level that the group reaches, comes from its scope. */
static bool is_inside(const HmsServer *server, const HmsPath *from, const HmsMessage *join)
{
    const HmsChild *sender = find_attached(server, &from->peer);

    return sender && sender->path == from && !(join->flags & HMS_FLAG_PROXY) &&
           join->user_level >= join->group.scope.lowest;
}

static bool admits_outsider(const HmsServer *server, const HmsMessage *join)
{
    if (server->config->outsiders == HMS_OUTSIDERS_MOVERS)
        return join->flags & (HMS_FLAG_CONTINUING | HMS_FLAG_PROXY);
    return server->config->outsiders != HMS_OUTSIDERS_REFUSE;
}

/* One of the descendant servers that carry the session, so that they share the guests. */
static const HmsChild *choose_redirect_target(const HmsSession *session)
{
    const GPtrArray *servers = session->server->child_servers;
    const uint64_t first = random_below(agent_random(session->server->agent), MAX(servers->len, 1));

    for (guint i = 0; i < servers->len; i++) {
        const HmsChild *child = servers->pdata[(first + i) % servers->len];

        if (child->path && leaf_set_is_connected(session->leaves, &child->address))
            return child;
    }
    return NULL;
}

static HmsMessage answer_outsider(HmsSession *session, const HmsMessage *join)
{
    const HmsServer *server = session->server;
    const bool redirects = server->config->outsiders == HMS_OUTSIDERS_REDIRECT &&
                           !(join->flags & (HMS_FLAG_PROXY | HMS_FLAG_INSIST));
    const HmsChild *target = redirects ? choose_redirect_target(session) : NULL;

    if (target) {
        HmsMessage response = hms_response_to(join, HMS_REDIRECTED);

        agent_note(server->agent, "guest_redirected");
        response.server = target->address;
        return response;
    }
    if (!(join->flags & HMS_FLAG_INSIST) && !admits_outsider(server, join)) {
        agent_note(server->agent, "guest_refused");
        return hms_response_to(join, HMS_REFUSED);
    }
    agent_note(server->agent, "guest_added");
    hms_branches_add_guest(session, &join->user);
    return hms_session_grant(session, join, session->tag);
}

/* Its own users are on the call already, or will be as soon as they report a membership. */
void hms_receive_rx_join(HmsServer *server, HmsPath *from, const HmsMessage *join)
{
    HmsSession *session = g_tree_lookup(server->sessions, &join->group);
    const bool inside = is_inside(server, from, join);
    HmsMessage response;

    if (!session || !hms_session_is_active(session)) {
        response = hms_response_to(join, HMS_NO_SESSION);
    } else if (find_attached(server, &join->user)) {
        response = hms_session_grant(session, join, session->tag);
    } else if (inside) {
        agent_note(server->agent, "guest_added");
        hms_branches_add_guest(session, &join->user);
        response = hms_session_grant(session, join, session->tag);
    } else {
        response = answer_outsider(session, join);
    }
    response.flags = inside ? HMS_FLAG_INSIDE : 0;
    hms_send(from->vc, &response);
}
