/* What a replay shows of a server: its office, its place in the tree, and its sessions. */
#include "sim/kit/state.h"
#include "models/hms/server/server.h"
#include "sim/core/tree.h"

const char *hms_role_name(HmsRole role)
{
    static const char *const names[] = {"standby", "candidate", "active"};

    return names[role];
}

static void describe_children(const HmsServer *server, Value *table)
{
    Value *servers = value_table(), *users = value_table(), *lost = value_table();

    FOR_EACH_VALUE (const HmsChild, child, server->children) {
        Value *present = child->unit.number > 0 ? servers : users;

        value_append(child->path ? present : lost, state_address(&child->address));
    }
    state_set_if_any(table, "child_servers", servers);
    state_set_if_any(table, "users", users);
    state_set_if_any(table, "awaited_back", lost);
}

static void describe_session(const HmsSession *session, Value *row)
{
    const gint sources = g_tree_nnodes(session->sources);

    value_set(row, "group", ip_address_value(&session->group.id));
    if (session->feed)
        value_set(row, "fed_by", state_address(vc_peer(session->feed->vc)));
    if (sources > 0)
        value_set(row, "sources", value_integer(sources));
    state_set_leaves(row, session->leaves);
}

void hms_server_describe(const void *state, Value *table)
{
    const HmsCandidate *candidate = state;
    const HmsServer *server = candidate->server;

    value_set(table, "role", value_text(hms_role_name(candidate->role)));
    value_set(table, "level", value_integer(candidate->config->level));
    value_set(table, "unit", value_integer(candidate->config->unit));
    if (candidate->leader.vc)
        value_set(table, "follows", state_address(vc_peer(candidate->leader.vc)));
    state_set_timer(table, "election_timer_at", &candidate->timer);
    if (!server)
        return;
    if (server->uplink.path)
        value_set(table, "parent", state_address(&server->uplink.path->peer));
    state_set_timer(table, "seeks_a_parent_at", &server->uplink.retry);
    describe_children(server, table);

    Value *sessions = state_add_list(table, "sessions");

    FOR_EACH_VALUE (const HmsSession, session, server->sessions)
        describe_session(session, state_add_row(sessions));
}
