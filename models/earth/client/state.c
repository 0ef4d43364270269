/* What a replay shows of a client. */
#include "sim/kit/state.h"
#include "models/earth/client/client.h"
#include "sim/core/tree.h"

static void describe_path(const Path *path, Value *rows)
{
    FOR_EACH_VALUE (const Lane, lane, path->lanes) {
        Value *row = state_add_row(rows);

        value_set(row, "group", ip_address_value(&path->key.group));
        if (lane->level.number > 0)
            value_set(row, "level", value_integer(lane->level.number));
        state_set_leaves(row, lane->leaves);
        state_set_timer(row, "polls_at", &path->poll_timer);
    }
}

void earth_client_describe(const void *state, Value *table)
{
    const EarthClient *client = state;
    Value *groups = state_add_list(table, "joined"), *vcs = value_table();

    value_set(table, "server",
              state_address(&g_array_index(client->config->servers, AtmAddress, client->server)));
    value_set(table, "registered", value_bool(earth_is_registered(client)));
    state_set_timer(table, "calls_again_at", &client->call_timer);
    FOR_EACH_VALUE (const Subscription, subscription, client->subscriptions)
        value_append(groups, state_range(&subscription->interest.range));
    FOR_EACH_VALUE (const Path, path, client->paths)
        describe_path(path, vcs);
    state_set_if_any(table, "outgoing_VCs", vcs);
}
