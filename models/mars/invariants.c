#include "models/mars/invariants.h"

#include "models/mars/client.h"
#include "models/mars/distributed/group.h"
#include "models/mars/endpoint/session.h"
#include "models/mars/server/server.h"

const char *mars_name_at(const World *world, const AtmAddress *party)
{
    const Agent *agent = world_agent_at(world, party);

    return agent ? agent_name(agent) : "an unknown address";
}

/* CMIs. */

static bool check_cluster_cmis(const World *world, const MarsCluster *cluster, GError **error)
{
    g_autoptr(GArray) leaves = leaf_set_list(cluster->members.leaves);
    g_autoptr(GHashTable) holders = g_hash_table_new(NULL, NULL);

    for (guint i = 0; i < leaves->len; i++) {
        MarsMember *member = mars_find_client(cluster, &g_array_index(leaves, AtmAddress, i));
        const MarsMember *other =
            member ? g_hash_table_lookup(holders, GUINT_TO_POINTER(member->cmi)) : NULL;

        if (other)
            return fail_input(error, "%s: expected unique CMIs, but %s and %s both hold %u",
                              agent_name(cluster->server->agent),
                              mars_name_at(world, &other->party),
                              mars_name_at(world, &member->party), member->cmi);
        if (member)
            g_hash_table_insert(holders, GUINT_TO_POINTER(member->cmi), member);
    }
    return true;
}

static bool check_unique_cmis(const World *world, GError **error)
{
    g_autoptr(GPtrArray) agents = world_agents(world, &mars_server_model);

    for (guint i = 0; i < agents->len; i++) {
        const MarsServer *server = agent_state(agents->pdata[i]);

        for (guint j = 0; server && j < server->clusters->len; j++) {
            if (!check_cluster_cmis(world, server->clusters->pdata[j], error))
                return false;
        }
    }
    return true;
}

/* §6.1.2: whoever drops off a control VC is removed. A server group has a check of its own. */
static bool check_no_ghosts_of(const MarsControlVc *control, GError **error)
{
    const MarsCluster *cluster = control->cluster;
    g_autoptr(GArray) leaves = leaf_set_list(control->leaves);
    const size_t listed = mars_registry_count(cluster->registry, control->is_for_mcs);

    return listed <= leaves->len ||
           fail_input(error,
                      "expected %s to list only those on its control VC, but it has %zu more",
                      agent_name(cluster->server->agent), listed - leaves->len);
}

static bool check_no_ghosts(const World *world, GError **error)
{
    g_autoptr(GPtrArray) agents = world_working_agents(world, &mars_server_model);

    for (guint i = 0; i < agents->len; i++) {
        const MarsServer *server = agent_state(agents->pdata[i]);

        for (guint j = 0; !server->replica && j < server->clusters->len; j++) {
            const MarsCluster *cluster = server->clusters->pdata[j];

            if (!check_no_ghosts_of(&cluster->members, error) ||
                !check_no_ghosts_of(&cluster->servers, error))
                return false;
        }
    }
    return true;
}

/* An endpoint and its MARS. */

static GArray *set_of(const GArray *ranges)
{
    GArray *set = ranges_new(NULL);

    for (guint i = 0; i < ranges->len; i++)
        ranges_add(set, ranges_at(ranges, i));
    return set;
}

bool mars_have_same_groups(const GArray *a, const GArray *b)
{
    g_autoptr(GArray) only_a = set_of(a);
    g_autoptr(GArray) only_b = set_of(b);

    ranges_punch_all(only_a, b);
    ranges_punch_all(only_b, a);
    return only_a->len == 0 && only_b->len == 0;
}

static bool check_groups(const MarsSession *session, const MarsMember *member, const Agent *mars,
                         GError **error)
{
    g_autoptr(GArray) wanted = mars_subscriptions_wanted(session);
    g_autoptr(GArray) listed = mars_member_ranges(member);
    g_autoptr(GArray) held = set_of(listed);

    return mars_have_same_groups(wanted, held) ||
           fail_input(error, "expected %s to list %s for its %u groups or blocks, but it has %u",
                      agent_name(mars), agent_name(session->agent), wanted->len, held->len);
}

static bool check_session(const World *world, const MarsSession *session, GError **error)
{
    const char *name = agent_name(session->agent);
    const Agent *mars = world_agent_at(world, &session->mars);

    if (session->state != SESSION_REGISTERED || !mars || !agent_state(mars) ||
        !host_is_working(agent_host(mars)))
        return fail_input(error, "expected %s to be registered with a working MARS, but it is not",
                          name);
    if (agent_model(mars) != &mars_server_model)
        return true;

    const MarsCluster *cluster = mars_find_cluster(agent_state(mars), session->protocol);
    const MarsMember *member = mars_find_client(cluster, &session->endpoint->party);

    if (!member || member->cmi != session->cmi)
        return fail_input(error, "expected %s to know %s with CMI %u, but it does not",
                          agent_name(mars), name, session->cmi);
    return check_groups(session, member, mars, error);
}

bool mars_check_agreement(const World *world, const MarsEndpoint *endpoint, GError **error)
{
    for (size_t i = 0; i < MARS_SESSIONS && !endpoint->is_withdrawn; i++) {
        const MarsSession *session = mars_session_at(endpoint, i);

        if (session && !check_session(world, session, error))
            return false;
    }
    return true;
}

/* VCs. */

size_t mars_count_other_vcs(const MarsEndpoint *endpoint, VcRole role)
{
    g_autoptr(GPtrArray) vcs = agent_vcs(endpoint->agent);
    size_t found = 0, known = 0;

    for (guint i = 0; i < vcs->len; i++)
        found += vc_is_root(vcs->pdata[i]) && vc_role(vcs->pdata[i]) == role;
    for (size_t i = 0; i < MARS_SESSIONS; i++) {
        const MarsSession *session = mars_session_at(endpoint, i);

        if (session && role == VC_CONTROL)
            known += session->vc ? 1 : 0;
        else if (session)
            known += mars_paths_with_leaves(session);
    }
    return found > known ? found - known : 0;
}

static bool check_vcs(G_GNUC_UNUSED const World *world, const MarsEndpoint *endpoint,
                      GError **error)
{
    const size_t orphans =
        mars_count_other_vcs(endpoint, VC_DATA) + mars_count_other_vcs(endpoint, VC_CONTROL);

    return orphans == 0 ||
           fail_input(error, "expected %s to have a use for each of its VCs, but %zu have none",
                      agent_name(endpoint->agent), orphans);
}

static bool check_clients(const World *world, MarsEndpointCheck *check, GError **error)
{
    g_autoptr(GPtrArray) agents = world_working_agents(world, &mars_client_model);

    for (guint i = 0; i < agents->len; i++) {
        if (!check(world, mars_client_endpoint(agent_state(agents->pdata[i])), error))
            return false;
    }
    return true;
}

static bool check_members_agree(const World *world, GError **error)
{
    return check_clients(world, mars_check_agreement, error);
}

static bool check_no_orphaned_vcs(const World *world, GError **error)
{
    return check_clients(world, check_vcs, error);
}

const Invariant mars_invariants[] = {
    {"mars.unique_cmis", INVARIANT_SAFETY, check_unique_cmis,
     "no two members of one MARS hold the same CMI"},
    {"mars.members_agree", INVARIANT_CONVERGENCE, check_members_agree,
     "each member is registered with a working MARS, which has its CMI and just its groups"},
    {"mars.no_ghosts", INVARIANT_CONVERGENCE, check_no_ghosts,
     "a MARS lists no member or MCS that has dropped off its control VC"},
    {"mars.no_orphaned_vcs", INVARIANT_CONVERGENCE, check_no_orphaned_vcs,
     "each VC that a member has opened leads to its MARS, or carries a group"},
    {"mars.group_cmis", INVARIANT_SAFETY, mars_group_check_cmis,
     "no two MARSs of a server group have given out the same CMI"},
    {"mars.replicas_agree", INVARIANT_CONVERGENCE, mars_group_check_replicas,
     "the working MARSs of a server group have the same clients and maps, and no dead one's"},
    {0},
};

const char *mars_excuse(const World *world)
{
    g_autoptr(GPtrArray) clients = world_working_agents(world, &mars_client_model);
    const char *excuse = mars_group_excuse(world);

    for (guint i = 0; i < clients->len && !excuse; i++) {
        const MarsEndpointConfig *config = agent_config(clients->pdata[i]);

        if (!world_has_any_working(world, config->mars))
            excuse = "a cluster has no working MARS";
    }
    return excuse;
}
