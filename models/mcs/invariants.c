/* What must be true of MCSs. Unlike an agent, these checks see everything. */
#include "models/mars/invariants.h"
#include "models/mcs/mcs.h"
#include "models/mcs/server.h"

/* Whether the MCS at this address works, and is the active one for the service's groups. */
static bool is_active_at(const World *world, const AtmAddress *address, const McsService *service)
{
    const Agent *agent = world_agent_at(world, address);
    const Mcs *mcs = agent && agent_model(agent) == &mcs_model ? agent_state(agent) : NULL;

    for (guint i = 0; mcs && host_is_working(agent_host(agent)) && i < mcs->service_count; i++) {
        if (mcs->services[i].hello_group == service->hello_group && mcs->services[i].is_active)
            return true;
    }
    return false;
}

static bool check_service(const World *world, const McsService *service, GError **error)
{
    const GArray *mcslist = service->list->mcslist;
    g_autoptr(GString) names = g_string_new(NULL);
    guint active = 0;

    for (guint i = 0; i < mcslist->len; i++) {
        const AtmAddress *address = &g_array_index(mcslist, AtmAddress, i);

        if (is_active_at(world, address, service))
            g_string_append_printf(names, "%s%s", active++ ? " and " : "",
                                   mars_name_at(world, address));
    }
    return active == 1 ||
           fail_input(error, "expected one active MCS in the mcslist of %s, but found %s",
                      agent_name(service->mcs->agent), active ? names->str : "none");
}

static bool check_one_active(const World *world, const Mcs *mcs, GError **error)
{
    for (guint i = 0; i < mcs->service_count; i++) {
        if (mcs->services[i].election && !check_service(world, &mcs->services[i], error))
            return false;
    }
    return true;
}

static bool check_agreement(const World *world, const Mcs *mcs, GError **error)
{
    return mars_check_agreement(world, mcs->endpoint, error);
}

/* Each mcslist may have a HelloVC, or the VC of a vote. */
static bool check_vcs(G_GNUC_UNUSED const World *world, const Mcs *mcs, GError **error)
{
    size_t allowed = 0;

    for (guint i = 0; i < mcs->service_count; i++)
        allowed += mcs->services[i].election && election_has_use_for_vc(mcs->services[i].election);
    return (mars_count_other_vcs(mcs->endpoint, VC_DATA) == 0 &&
            mars_count_other_vcs(mcs->endpoint, VC_CONTROL) <= allowed) ||
           fail_input(error, "expected %s to have a use for each of its VCs, but some have none",
                      agent_name(mcs->agent));
}

static bool check_each(const World *world, bool (*check)(const World *, const Mcs *, GError **),
                       GError **error)
{
    g_autoptr(GPtrArray) agents = world_working_agents(world, &mcs_model);

    for (guint i = 0; i < agents->len; i++) {
        if (!check(world, agent_state(agents->pdata[i]), error))
            return false;
    }
    return true;
}

static bool check_each_list(const World *world, GError **error)
{
    return check_each(world, check_one_active, error);
}

static bool check_servers_agree(const World *world, GError **error)
{
    return check_each(world, check_agreement, error);
}

static bool check_no_orphaned_vcs(const World *world, GError **error)
{
    return check_each(world, check_vcs, error);
}

const Invariant mcs_invariants[] = {
    {"mcs.one_active", INVARIANT_CONVERGENCE, check_each_list,
     "an mcslist with a working MCS has exactly one that is active"},
    {"mcs.servers_agree", INVARIANT_CONVERGENCE, check_servers_agree,
     "each MCS is registered with a working MARS, and in the server maps of just its groups"},
    {"mcs.no_orphaned_vcs", INVARIANT_CONVERGENCE, check_no_orphaned_vcs,
     "each VC that an MCS has opened leads to its MARS, carries a group, or serves an mcslist"},
    {0},
};

static bool is_list_manned(const World *world, const Agent *agent, const McsList *list)
{
    return list->mcslist ? world_has_any_working(world, list->mcslist)
                         : host_is_working(agent_host(agent));
}

const char *mcs_excuse(const World *world)
{
    g_autoptr(GPtrArray) agents = world_agents(world, &mcs_model);

    for (guint i = 0; i < agents->len; i++) {
        const McsConfig *config = agent_config(agents->pdata[i]);

        for (guint j = 0; j < mcs_list_count(config); j++) {
            if (!is_list_manned(world, agents->pdata[i], mcs_list_at(config, j)))
                return "no mcs is working for some group";
        }
    }
    return NULL;
}
