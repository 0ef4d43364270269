/* What must hold of a hierarchy, judged from outside its agents. */
#include "models/hms/hms.h"
#include "models/hms/server/server.h"
#include "models/hms/user/user.h"
#include "sim/atm/routing.h"
#include "sim/core/tree.h"
#include "sim/host/invariant.h"

/* A user, or a server in office. */
typedef struct {
    const Agent *agent;
    const HmsNode *node;
    const HmsUplink *uplink;
    const HmsServer *server; /* NULL for a user */
} Member;

static GArray *working_members(const World *world)
{
    g_autoptr(GPtrArray) candidates = world_working_agents(world, &hms_server_model);
    g_autoptr(GPtrArray) users = world_working_agents(world, &hms_user_model);
    GArray *members = g_array_new(FALSE, FALSE, sizeof(Member));

    for (guint i = 0; i < candidates->len; i++) {
        const HmsServer *server = ((const HmsCandidate *)agent_state(candidates->pdata[i]))->server;

        if (server)
            g_array_append_vals(
                members, &(Member){server->agent, &server->node, &server->uplink, server}, 1);
    }
    for (guint i = 0; i < users->len; i++) {
        const HmsUser *user = agent_state(users->pdata[i]);

        g_array_append_vals(members, &(Member){user->node.agent, &user->node, &user->uplink, NULL},
                            1);
    }
    return members;
}

/* Servers come first among the members. */
static const HmsServer *server_of(const GArray *members, HmsUnit unit)
{
    for (guint i = 0; i < members->len && g_array_index(members, Member, i).server; i++)
        if (hms_unit_equal(g_array_index(members, Member, i).server->unit, unit))
            return g_array_index(members, Member, i).server;
    return NULL;
}

typedef bool MemberCheck(const GArray *members, const Member *member, GError **error);

static bool check_members(const World *world, MemberCheck *check, GError **error)
{
    g_autoptr(GArray) members = working_members(world);

    for (guint i = 0; i < members->len; i++)
        if (!check(members, &g_array_index(members, Member, i), error))
            return false;
    return true;
}

static bool is_below_parent(G_GNUC_UNUSED const GArray *members, const Member *member,
                            GError **error)
{
    const HmsUplink *uplink = member->uplink;

    return !member->server || !uplink->path || uplink->parent.level > member->server->unit.level ||
           fail_input(error, "%s at level %u has a parent at level %u", agent_name(member->agent),
                      member->server->unit.level, uplink->parent.level);
}

static bool check_no_cycle(const World *world, GError **error)
{
    return check_members(world, is_below_parent, error);
}

static bool check_one_server(const World *world, GError **error)
{
    g_autoptr(GPtrArray) candidates = world_working_agents(world, &hms_server_model);
    g_autoptr(GArray) members = working_members(world);

    for (guint i = 0; i < candidates->len; i++) {
        const HmsCandidate *candidate = agent_state(candidates->pdata[i]);
        const HmsUnit unit = hms_config_unit(candidate->config);
        const HmsServer *first = server_of(members, unit);

        if (!first)
            return fail_input(error, "unit %u at level %u has no server, though %s is a candidate",
                              unit.number, unit.level, agent_name(candidate->agent));
        if (candidate->server && candidate->server != first)
            return fail_input(error, "both %s and %s serve unit %u at level %u",
                              agent_name(first->agent), agent_name(candidate->agent), unit.number,
                              unit.level);
    }
    return true;
}

static const HmsChild *place_with(const HmsServer *parent, const Member *member)
{
    const HmsId id = hms_id_of(agent_address(member->agent));
    const HmsChild *child = g_tree_lookup(parent->children, &id);

    return child && child->path && member->uplink->path ? child : NULL;
}

static bool is_in_tree(const GArray *members, const Member *member, GError **error)
{
    const HmsServer *home = server_of(members, member->uplink->options.home);

    if (home && !place_with(home, member))
        return fail_input(error, "%s is not registered with its unit's server, %s",
                          agent_name(member->agent), agent_name(home->agent));
    if (!member->server)
        return true;
    FOR_EACH_VALUE (const HmsChild, child, member->server->children) {
        g_autofree char *address = child->path ? NULL : atm_address_format(&child->address);

        if (address)
            return fail_input(error, "%s still keeps a place for the lost child %s",
                              agent_name(member->agent), address);
    }
    return true;
}

static bool check_tree(const World *world, GError **error)
{
    return check_members(world, is_in_tree, error);
}

static SimTime distance(const HmsServer *server, const Member *member)
{
    return routing_delay(host_switch(agent_host(server->agent)),
                         host_switch(agent_host(member->agent)));
}

static bool is_in_its_domain(const GArray *members, const Member *member, GError **error)
{
    const HmsUplink *uplink = member->uplink;
    const HmsServer *parent = uplink->path ? server_of(members, uplink->parent) : NULL;

    if (!parent || uplink->options.is_assigned || !uplink->options.discover)
        return true;
    for (guint i = 0; i < members->len && g_array_index(members, Member, i).server; i++) {
        const HmsServer *other = g_array_index(members, Member, i).server;

        if (other->unit.level == parent->unit.level &&
            (!uplink->options.hierarchy || uplink->options.hierarchy == other->config->hierarchy) &&
            distance(other, member) < distance(parent, member))
            return fail_input(error, "%s is registered with %s, but is in the domain of %s",
                              agent_name(member->agent), agent_name(parent->agent),
                              agent_name(other->agent));
    }
    return true;
}

static bool check_domains(const World *world, GError **error)
{
    return check_members(world, is_in_its_domain, error);
}

static bool is_known_above(const GArray *members, const Member *member, GError **error)
{
    const HmsServer *parent = server_of(members, member->uplink->parent);
    const HmsChild *child = parent ? place_with(parent, member) : NULL;

    if (!child)
        return true;

    g_autoptr(GTree) truth = hms_report_collect(member->uplink);
    g_autoptr(GArray) missing = hms_directory_missing(truth, child->directory);
    g_autoptr(GArray) stale = hms_directory_missing(child->directory, truth);
    g_autoptr(GArray) changed = hms_directory_changed(truth, child->directory);

    return missing->len + stale->len + changed->len == 0 ||
           fail_input(error, "of the records of %s, %s lacks %u, has %u too many and %u wrong",
                      agent_name(member->agent), agent_name(parent->agent), missing->len,
                      stale->len, changed->len);
}

static bool check_directories(const World *world, GError **error)
{
    return check_members(world, is_known_above, error);
}

/* The VCs that a member has a use for. */

static guint count_server_vcs(const HmsServer *server)
{
    const LeafSet *standbys = server->candidate->peers;
    guint count = (guint)g_tree_nnodes(server->children) + (g_tree_nnodes(server->children) > 0) +
                  (standbys && leaf_set_vc(standbys));

    FOR_EACH_VALUE (const HmsSession, session, server->sessions) {
        if (hms_session_is_active(session))
            count +=
                (guint)g_tree_nnodes(session->sources) + (g_tree_nnodes(session->branches) > 0);
    }
    return count;
}

/* A candidate that hangs keeps its election VC, on which the two will settle who serves. */
static bool is_from_hung_rival(const Member *member, const Vc *vc)
{
    const Agent *caller = member->server && !vc_is_root(vc)
                              ? world_agent_at(agent_host(member->agent)->world, vc_peer(vc))
                              : NULL;

    return caller && agent_model(caller) == &hms_server_model && agent_host(caller)->hangs > 0 &&
           hms_unit_equal(hms_config_unit(agent_config(caller)), member->server->unit);
}

static bool has_no_spare_vc(G_GNUC_UNUSED const GArray *members, const Member *member,
                            GError **error)
{
    g_autoptr(GPtrArray) vcs = agent_vcs(member->agent);
    guint open = 0;
    guint needed = member->uplink->path ? 2 : 0;

    for (guint i = 0; i < vcs->len; i++)
        open += vc_is_up(vcs->pdata[i]) && !is_from_hung_rival(member, vcs->pdata[i]);
    LIST_FOR_EACH (item, &member->uplink->calls->all)
        needed += CONTAINER_OF(item, HmsCall, in_calls)->owner != NULL;
    if (member->server)
        needed += count_server_vcs(member->server);
    return open <= needed || fail_input(error, "%s holds %u VCs, and has a use for %u",
                                        agent_name(member->agent), open, needed);
}

static bool check_no_orphans(const World *world, GError **error)
{
    return check_members(world, has_no_spare_vc, error);
}

const Invariant hms_invariants[] = {
    {"hms.no_cycle", INVARIANT_SAFETY, check_no_cycle, "a server's parent is at a higher level"},
    {"hms.one_server", INVARIANT_CONVERGENCE, check_one_server,
     "a unit with a working candidate has exactly one server"},
    {"hms.tree", INVARIANT_CONVERGENCE, check_tree,
     "each user and server is registered with its own unit's server, and no lost child is kept"},
    {"hms.domains", INVARIANT_CONVERGENCE, check_domains,
     "no server is nearer to a user or server than its parent, unless that is configured"},
    {"hms.directories", INVARIANT_CONVERGENCE, check_directories,
     "a parent knows exactly the servers, groups and members below each child"},
    {"hms.no_orphaned_vcs", INVARIANT_CONVERGENCE, check_no_orphans,
     "each VC is a control path, or belongs to a session that has a source"},
    {0},
};

const char *hms_excuse(const World *world)
{
    g_autoptr(GPtrArray) all = world_agents(world, &hms_server_model);
    g_autoptr(GPtrArray) working = world_working_agents(world, &hms_server_model);

    for (guint i = 0; i < all->len; i++) {
        const HmsUnit unit = hms_config_unit(agent_config(all->pdata[i]));
        bool has_server = false;

        for (guint k = 0; k < working->len && !has_server; k++)
            has_server = hms_unit_equal(unit, hms_config_unit(agent_config(working->pdata[k])));
        if (!has_server)
            return "a unit of the hierarchy has no working server";
    }
    return NULL;
}
