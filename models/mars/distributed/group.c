#include "models/mars/distributed/group.h"

#include "models/mars/distributed/replica.h"
#include "models/mars/invariants.h"

static const Scsp *scsp_of(const void *state)
{
    const MarsServer *server = state;

    return server->replica ? mars_replica_scsp(server->replica) : NULL;
}

const ScspServers mars_servers = {&mars_server_model, offsetof(MarsServerConfig, scsp), scsp_of,
                                  "no mars_server is working"};

/* RFC 2443 §2: each server has a range of CMIs to itself. */
bool mars_group_admit(const Host *host, void *config, GError **error)
{
    MarsServerConfig *own = config;
    g_autoptr(GPtrArray) group =
        scsp_keep_group(&mars_servers, world_agents(host->world, &mars_server_model), &own->scsp);

    if (!scsp_admit(&mars_servers, host->world, &own->scsp, error))
        return false;
    for (guint i = 0; i < group->len; i++) {
        const MarsServerConfig *other = agent_config(group->pdata[i]);

        if (own->cmi_min <= other->cmi_max && other->cmi_min <= own->cmi_max)
            return fail_input(
                error, "its CMIs from 'cmi_min' %u to 'cmi_max' %u overlap those of %s, %u to %u",
                own->cmi_min, own->cmi_max, agent_name(group->pdata[i]), other->cmi_min,
                other->cmi_max);
    }
    return true;
}

/* A client that has moved drops off its old server's control VC at that server's next map. */
SimTime mars_group_settling_time(const void *config)
{
    const MarsServerConfig *server = config;

    if (server->scsp.sync == SYNC_NONE)
        return 0;
    return MIN(scsp_settling_time(&server->scsp) + server->redirect_interval, TIME_LIMIT);
}

bool mars_group_run_status(void *state, G_GNUC_UNUSED const void *arguments, Value **result,
                           GError **error)
{
    return scsp_run_status(scsp_of(state), result, error);
}

/* Invariants. */

const char *mars_group_excuse(const World *world)
{
    return scsp_excuse(&mars_servers, world);
}

typedef bool PairCheck(const World *world, const MarsCluster *a, const MarsCluster *b,
                       GError **error);

static bool check_clusters(const World *world, const MarsServer *a, const MarsServer *b,
                           PairCheck *check, GError **error)
{
    if (!a || !b || !a->replica || !b->replica || a->config->scsp.group != b->config->scsp.group)
        return true;
    for (guint i = 0; i < a->clusters->len; i++) {
        const MarsCluster *cluster = a->clusters->pdata[i];
        const MarsCluster *other = mars_find_cluster(b, cluster->protocol);

        if (other && !check(world, cluster, other, error))
            return false;
    }
    return true;
}

/* For each two running servers of one group, both ways round, and each protocol that both have. */
static bool check_pairs(const World *world, const GPtrArray *agents, PairCheck *check,
                        GError **error)
{
    for (guint i = 0; i < agents->len; i++) {
        for (guint j = 0; j < agents->len; j++) {
            if (i != j && !check_clusters(world, agent_state(agents->pdata[i]),
                                          agent_state(agents->pdata[j]), check, error))
                return false;
        }
    }
    return true;
}

static GPtrArray *own_clients(const MarsCluster *cluster, const MarsControlVc *control)
{
    g_autoptr(GArray) leaves = leaf_set_list(control->leaves);
    GPtrArray *members = g_ptr_array_new();

    for (guint i = 0; i < leaves->len; i++) {
        MarsMember *member =
            mars_registry_find(cluster->registry, &g_array_index(leaves, AtmAddress, i));

        if (member && !member->is_remote)
            g_ptr_array_add(members, member);
    }
    return members;
}

static bool check_cmis(const World *world, const MarsCluster *a, const MarsCluster *b,
                       GError **error)
{
    g_autoptr(GPtrArray) members = own_clients(a, &a->members);

    for (guint i = 0; i < members->len; i++) {
        const MarsMember *member = members->pdata[i];

        if (mars_registry_has_cmi(b->registry, member->cmi))
            return fail_input(
                error, "expected unique CMIs, but %s gave %u to %s, and %s to one of its own",
                agent_name(a->server->agent), member->cmi, mars_name_at(world, &member->party),
                agent_name(b->server->agent));
    }
    return true;
}

bool mars_group_check_cmis(const World *world, GError **error)
{
    g_autoptr(GPtrArray) agents = world_agents(world, &mars_server_model);

    return check_pairs(world, agents, check_cmis, error);
}

static bool check_copies(const World *world, const MarsControlVc *control, const MarsCluster *other,
                         GError **error)
{
    g_autoptr(GPtrArray) members = own_clients(control->cluster, control);

    for (guint i = 0; i < members->len; i++) {
        const MarsMember *member = members->pdata[i];
        const MarsMember *copy = mars_registry_find(other->registry, &member->party);
        g_autoptr(GArray) groups = mars_member_ranges(member);
        g_autoptr(GArray) copied = copy ? mars_member_ranges(copy) : NULL;

        if (!copy || !copy->is_remote || !mars_have_same_groups(groups, copied))
            return fail_input(error, "expected %s to list %s as %s does, but %s",
                              agent_name(other->server->agent), mars_name_at(world, &member->party),
                              agent_name(control->cluster->server->agent),
                              !copy             ? "it is missing"
                              : copy->is_remote ? "its groups differ"
                                                : "both have registered it");
    }
    return true;
}

static size_t count_clients(const MarsCluster *cluster)
{
    return mars_registry_count(cluster->registry, false) +
           mars_registry_count(cluster->registry, true);
}

static bool check_maps(const World *world, const MarsCluster *a, const MarsCluster *b,
                       GError **error)
{
    return check_copies(world, &a->members, b, error) &&
           check_copies(world, &a->servers, b, error) &&
           (count_clients(a) == count_clients(b) ||
            fail_input(error,
                       "expected %s and %s to list the same clients, but they have %zu and %zu",
                       agent_name(a->server->agent), agent_name(b->server->agent), count_clients(a),
                       count_clients(b)));
}

bool mars_group_check_replicas(const World *world, GError **error)
{
    g_autoptr(GPtrArray) agents = world_working_agents(world, &mars_server_model);

    return scsp_check_replicas(&mars_servers, world, error) &&
           check_pairs(world, agents, check_maps, error);
}
