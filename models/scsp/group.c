#include "models/scsp/group.h"

#include "sim/host/invariant.h"

const char *const scsp_graph_names[] = {"mesh", "ring", "chain", NULL};

static const ScspConfig *config_of(const ScspServers *servers, const Agent *agent)
{
    return (const void *)((const char *)agent_config(agent) + servers->base);
}

GPtrArray *scsp_keep_group(const ScspServers *servers, GPtrArray *agents, const ScspConfig *config)
{
    for (guint i = agents->len; i-- > 0;) {
        const ScspConfig *other = config_of(servers, agents->pdata[i]);

        if (config->sync != SYNC_SCSP || other->sync != SYNC_SCSP || other->group != config->group)
            g_ptr_array_remove_index(agents, i);
    }
    return agents;
}

static GPtrArray *whole_group(const ScspServers *servers, const World *world,
                              const ScspConfig *config)
{
    return scsp_keep_group(servers, world_agents(world, servers->model), config);
}

/* Admission. */

static const Agent *holder_of(const ScspServers *servers, const GPtrArray *group, uint32_t id)
{
    for (guint i = 0; i < group->len; i++) {
        if (config_of(servers, group->pdata[i])->id == id)
            return group->pdata[i];
    }
    return NULL;
}

bool scsp_admit(const ScspServers *servers, const World *world, ScspConfig *config, GError **error)
{
    g_autoptr(GPtrArray) group = whole_group(servers, world, config);
    const Agent *duplicate = holder_of(servers, group, config->id);

    if (!scsp_config_check(config, error))
        return false;
    if (duplicate)
        return fail_input(error, "option 'scsp_id': %s has the Sender ID %u already",
                          agent_name(duplicate), config->id);
    for (uint32_t id = 1; config->id == 0; id++) {
        if (!holder_of(servers, group, id))
            config->id = id;
    }
    if (group->len > 0 &&
        config_of(servers, group->pdata[0])->heartbeat_interval != config->heartbeat_interval)
        return fail_input(error, "option 'scsp_heartbeat_interval': it differs from that of %s",
                          agent_name(group->pdata[0]));
    return true;
}

/* The graph. */

/* From which octet on addresses are compared: a move changes the prefix, and leaves the rest. */
typedef enum { AS_NOW = 0, AS_CONFIGURED = ATM_PREFIX_LENGTH } Comparison;

static bool calls(const ScspServers *servers, const Agent *caller, const Agent *called,
                  Comparison skipped)
{
    const GArray *peers = config_of(servers, caller)->peers;

    for (guint i = 0; peers && i < peers->len; i++) {
        if (memcmp(g_array_index(peers, AtmAddress, i).octets + skipped,
                   agent_address(called)->octets + skipped, ATM_ADDRESS_LENGTH - skipped) == 0)
            return true;
    }
    return false;
}

/* One of the agents that no chain of their links joins to the first; or NULL. It reorders them. */
static const Agent *find_unreachable(const ScspServers *servers, GPtrArray *agents,
                                     Comparison comparison)
{
    void **all = agents->pdata;
    guint reached = 1;

    for (guint from = 0; from < reached; from++) {
        for (guint to = reached; to < agents->len; to++) {
            void *candidate = all[to];

            if (calls(servers, all[from], candidate, comparison) ||
                calls(servers, candidate, all[from], comparison)) {
                all[to] = all[reached];
                all[reached++] = candidate;
            }
        }
    }
    return reached < agents->len ? all[reached] : NULL;
}

void scsp_require_connected(const ScspServers *servers, Agent *agent)
{
    World *world = agent_host(agent)->world;
    const ScspConfig *config = config_of(servers, agent);
    g_autoptr(GPtrArray) group = whole_group(servers, world, config);
    const Agent *apart = find_unreachable(servers, group, AS_CONFIGURED);
    GError *error = NULL;

    if (!apart)
        return;
    fail_input(&error, "server group %u is not connected: no 'scsp_peers' lead from %s to %s",
               config->group, agent_name(group->pdata[0]), agent_name(apart));
    world_fail(world, error);
}

const char *scsp_excuse(const ScspServers *servers, const World *world)
{
    g_autoptr(GPtrArray) all = world_agents(world, servers->model);
    g_autoptr(GPtrArray) any = world_working_agents(world, servers->model);

    if (all->len > 0 && any->len == 0)
        return servers->none_works;
    for (guint i = 0; i < all->len; i++) {
        const ScspConfig *config = config_of(servers, all->pdata[i]);
        g_autoptr(GPtrArray) working =
            scsp_keep_group(servers, world_working_agents(world, servers->model), config);

        if (config->sync == SYNC_SCSP && working->len == 0)
            return "no server of a server group is working";
        if (find_unreachable(servers, working, AS_NOW))
            return "the working servers of a server group are not connected";
    }
    return NULL;
}

/* Invariants. */

static bool check_replica(const ScspServers *servers, const World *world, const Agent *agent,
                          GError **error)
{
    g_autoptr(GPtrArray) group = whole_group(servers, world, config_of(servers, agent));
    const Scsp *replica = group->len > 0 ? servers->scsp_of(agent_state(agent)) : NULL;

    for (guint i = 0; i < group->len; i++) {
        const Agent *other = group->pdata[i];
        const bool works = agent_state(other) && host_is_working(agent_host(other));

        if (other != agent &&
            !(works ? scsp_check_replica(servers->scsp_of(agent_state(other)), replica, error)
                    : scsp_check_flushed(replica, other, config_of(servers, other)->id, error)))
            return false;
    }
    return true;
}

bool scsp_check_replicas(const ScspServers *servers, const World *world, GError **error)
{
    g_autoptr(GPtrArray) working = world_working_agents(world, servers->model);

    for (guint i = 0; i < working->len; i++) {
        if (!check_replica(servers, world, working->pdata[i], error))
            return false;
    }
    return true;
}

/* Recipes. */

uint32_t scsp_free_group(const ScspServers *servers, const World *world)
{
    for (ScspConfig trial = {.sync = SYNC_SCSP, .group = 1};; trial.group++) {
        g_autoptr(GPtrArray) group = whole_group(servers, world, &trial);

        if (group->len == 0)
            return trial.group;
    }
}

/* Of the two ends of a link, the later one calls. */
void scsp_set_peers(Value *settings, const ScspRecipe *recipe, uint32_t group,
                    const Value *addresses, guint place, guint count)
{
    const bool closes_ring = recipe->graph == SCSP_RING && place + 1 == count;
    Value *peers = value_table();

    for (guint i = 0; i < place; i++) {
        if (recipe->graph == SCSP_FULL_MESH || i + 1 == place || (i == 0 && closes_ring))
            value_append(peers, value_copy(addresses->items->pdata[i]));
    }
    value_set(settings, "sync", value_text(sync_names[recipe->sync]));
    value_set(settings, "scsp_group", value_integer(group));
    value_set(settings, "scsp_peers", peers);
}

guint scsp_server_of_host(const Deployment *deployment, guint host, guint server_count)
{
    return (guint)((uint64_t)host * server_count / deployment->hosts->len);
}

Node *scsp_place_server(const Deployment *deployment, guint server, guint server_count)
{
    g_autoptr(GPtrArray) own = g_ptr_array_new();

    for (guint i = 0; i < deployment->hosts->len; i++) {
        Host *host = deployment->hosts->pdata[i];

        if (scsp_server_of_host(deployment, i, server_count) == server && host_switch(host))
            g_ptr_array_add(own, host);
    }
    return deploy_place(deployment, (Host *const *)own->pdata, own->len);
}

Value *scsp_client_settings(const ScspRecipe *recipe, const Value *settings, const char *list,
                            guint first)
{
    const GPtrArray *servers = value_get(settings, list)->items;
    const guint shift = recipe->sync == SYNC_SCSP ? first : 0;
    Value *own = value_copy(settings), *rotated = value_table();

    for (guint i = 0; i < servers->len; i++)
        value_append(rotated, value_copy(servers->pdata[(shift + i) % servers->len]));
    value_set(own, list, rotated);
    return own;
}
