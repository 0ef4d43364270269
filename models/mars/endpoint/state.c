/* What a replay shows of a client or an MCS. */
#include "sim/kit/state.h"
#include "models/mars/decoder.h"
#include "models/mars/endpoint/path.h"
#include "sim/core/tree.h"

static void describe_path(const MarsPath *path, Value *row)
{
    value_set(row, "group", ip_address_value(&path->group));
    state_set_leaves(row, path->leaves);
    state_set_timer(row, "asks_again_at", &path->query.timer);
    state_set_timer(row, "hold_down_ends_at", &path->hold_timer);
    state_set_timer(row, "revalidates_at", &path->revalidate_timer);
}

static void describe_session(const MarsSession *session, Value *table)
{
    Value *paths = value_table();

    value_set(table, "state", value_text(mars_session_state_name(session)));
    value_set(table, "MARS", mars_party_value(&session->mars));
    if (!session->endpoint->role->is_mcs)
        value_set(table, "CMI", value_integer(session->cmi));
    value_set(table, session->endpoint->role->is_mcs ? "MSN" : "HSN",
              value_integer(session->sequence));
    state_set_timer(table, "registers_at", &session->reconnect_timer);
    mars_subscriptions_describe(session, table);
    FOR_EACH_VALUE (const MarsPath, path, session->paths)
        describe_path(path, state_add_row(paths));
    state_set_if_any(table, "outgoing_VCs", paths);
}

void mars_endpoint_describe(const MarsEndpoint *endpoint, Value *table)
{
    const MarsSession *ipv4 = mars_session_at(endpoint, 0), *ipv6 = mars_session_at(endpoint, 1);

    if (ipv4)
        describe_session(ipv4, table);
    if (ipv6)
        describe_session(ipv6, ipv4 ? state_add_list(table, "IPv6") : table);
}
