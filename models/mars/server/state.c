/* What a replay shows of a MARS. */
#include "sim/kit/state.h"
#include "models/mars/decoder.h"
#include "models/mars/distributed/replica.h"
#include "models/mars/server/server.h"

Value *mars_map_value(GArray *map)
{
    Value *list = value_table();

    for (guint i = 0; i < map->len; i++)
        value_append(list, mars_address_value(&g_array_index(map, MarsAddress, i)));
    g_array_unref(map);
    return list;
}

static void describe_maps(const MarsRegistry *registry, Value *maps)
{
    g_autoptr(GArray) groups = mars_registry_groups(registry);

    for (guint i = 0; i < groups->len; i++) {
        const IpAddress *group = &g_array_index(groups, IpAddress, i);
        Value *row = state_add_row(maps);

        value_set(row, "group", ip_address_value(group));
        value_set(row, "host_map", mars_map_value(mars_registry_host_map(registry, group)));
        state_set_if_any(row, "server_map",
                         mars_map_value(mars_registry_server_map(registry, group)));
    }
}

static void describe_control_vc(const MarsControlVc *vc, const char *name, const char *sequence,
                                Value *table)
{
    Value *fields = value_table();

    if (vc->leaves && leaf_set_size(vc->leaves) > 0) {
        value_set(fields, sequence, value_integer(vc->sequence));
        state_set_leaves(fields, vc->leaves);
    }
    state_set_if_any(table, name, fields);
}

static void describe_cluster(const MarsCluster *cluster, Value *table)
{
    describe_maps(cluster->registry, state_add_list(table, "maps"));
    describe_control_vc(&cluster->members, "ClusterControlVC", "CSN", table);
    describe_control_vc(&cluster->servers, "ServerControlVC", "SSN", table);
}

/* The first protocol stands unnamed, and the others only while they have members. */
void mars_server_describe(const void *state, Value *table)
{
    const MarsServer *server = state;

    for (guint i = 0; i < server->clusters->len; i++) {
        const MarsCluster *cluster = server->clusters->pdata[i];
        g_autofree char *name = mars_protocol_format(cluster->protocol);

        if (i == 0 || mars_registry_count(cluster->registry, false) > 0)
            describe_cluster(cluster, i == 0 ? table : state_add_list(table, name));
    }
    state_set_timer(table, "next_MARS_REDIRECT_MAP_at", &server->redirect_timer);
    if (server->replica)
        scsp_describe(mars_replica_scsp(server->replica), table);
}
