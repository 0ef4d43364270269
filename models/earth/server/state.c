/* What a replay shows of EARTH's server. */
#include "sim/kit/state.h"
#include "models/earth/server/server.h"
#include "sim/core/tree.h"

/* Facts of one kind come group by group. */
static void describe_table(const EarthTable *table, Value *members, Value *gateways)
{
    g_autoptr(GPtrArray) facts = earth_table_facts(table);
    const EarthFact *last = NULL;
    Value *hosts = NULL;

    for (guint i = 0; i < facts->len; last = facts->pdata[i++]) {
        const EarthFact *fact = facts->pdata[i];

        if (!last || last->kind != fact->kind || !range_equal(&last->range, &fact->range)) {
            Value *row = state_add_row(fact->kind == EARTH_FACT_MEMBER ? members : gateways);

            value_set(row, "group", state_range(&fact->range));
            hosts = state_add_list(row, "hosts");
        }
        value_append(hosts, state_address(&fact->endpoint.address));
    }
}

static void describe_settings(const SourceEntry *entry, Value *rows)
{
    FOR_EACH_VALUE (const QosSetting, setting, entry->settings) {
        Value *row = state_add_row(rows);

        value_set(row, "receiver", ip_address_value(&setting->receiver));
        value_set(row, "group", ip_address_value(&entry->group));
        value_set(row, "source", ip_address_value(&entry->source));
        value_set(row, "level", value_integer(setting->level));
        value_set(row, "set_up", value_bool(setting->state != SETTING_PENDING));
    }
}

void earth_server_describe(const EarthServer *server, Value *table)
{
    Value *clients = state_add_list(table, "clients");
    Value *gateways = value_table(), *settings = value_table();

    FOR_EACH_VALUE (const Registration, client, server->clients)
        value_append(clients, state_address(&client->endpoint.address));
    describe_table(server->table, state_add_list(table, "members"), gateways);
    FOR_EACH_VALUE (const SourceEntry, entry, server->sources)
        describe_settings(entry, settings);
    state_set_if_any(table, "gateways", gateways);
    state_set_if_any(table, "reservations", settings);
}
