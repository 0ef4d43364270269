/* The recipe "mcs", and the protocol's descriptor. */
#include "models/mcs/mcs.h"

#include "models/mars/decoder.h"
#include "models/mars/recipe.h"
#include "models/mcs/server.h"

typedef struct {
    MarsRecipe cluster;
    uint32_t mcs;
    bool per_group;
} McsRecipe;

/* RFC 2149 §5.1: the first in the list is the last to start. */
static bool deploy_mcslist(Deployment *deployment, const McsRecipe *recipe, Host *const *hosts,
                           const Value *settings, GError **error)
{
    g_autoptr(Value) own = value_copy(settings);

    if (recipe->mcs > 1) {
        Value *mcslist = value_table();

        for (guint i = 0; i < recipe->mcs; i++)
            value_append(mcslist, deploy_next_address(hosts[i]));
        value_set(own, "mcslist", mcslist);
    }
    if (deployment->repairs) {
        value_set(own, "reconcile", value_bool(true));
        value_set(own, "doubt_timers", value_bool(true));
        value_set(own, "majority", value_bool(false));
    }
    for (guint i = recipe->mcs; i-- > 0;) {
        if (!deploy_server(deployment, hosts[i], &mcs_model,
                           scsp_client_settings(&recipe->cluster.scsp, own, "mars", i), error))
            return false;
    }
    return true;
}

static bool deploy_mcslists(Deployment *deployment, const McsRecipe *recipe, const Value *settings,
                            GError **error)
{
    const guint lists = recipe->per_group ? deployment->groups->len : 1;
    g_autoptr(GPtrArray) hosts = mars_deploy_hosts(deployment, "mcs", lists * recipe->mcs, error);
    g_autoptr(Value) own = value_copy(settings);

    for (guint i = 0; hosts && i < lists; i++) {
        value_set(own, "groups",
                  recipe->per_group
                      ? mars_group_value(&g_array_index(deployment->groups, IpAddress, i))
                      : deploy_groups(deployment));
        if (!deploy_mcslist(deployment, recipe, (Host **)hosts->pdata + (size_t)i * recipe->mcs,
                            own, error))
            return false;
    }
    return hosts;
}

static bool deploy_mcs(Deployment *deployment, const void *config, GError **error)
{
    const McsRecipe *recipe = config;

    if (deployment->groups->len == 0)
        return fail_input(error, "option 'groups' is missing (the groups that the MCS serves)");

    g_autoptr(Value) settings = mars_deploy_servers(deployment, &recipe->cluster, error);

    return settings && deploy_mcslists(deployment, recipe, settings, error) &&
           mars_deploy_clients(deployment, &recipe->cluster, settings, error);
}

static const Option options[] = {
    MARS_RECIPE_OPTIONS,
    {"mcs", OPTION_COUNT, offsetof(McsRecipe, mcs), .fallback = "1", .min = 1, .max = 256,
     .help = "MCSs in an mcslist: the active one, and its standbys"},
    {"per_group", OPTION_BOOL, offsetof(McsRecipe, per_group), .fallback = "false",
     .help = "each group has an mcslist of its own"},
    {0},
};

static const Architecture mcs_architecture = {
    .name = "mcs",
    .help = "a MARS, and a multicast server through which all senders go (RFC 2149)",
    .options = options,
    .config_size = sizeof(McsRecipe),
    .deploy = deploy_mcs,
};

const Protocol mcs_protocol = {
    .name = "mcs",
    .models = (const Model *const[]){&mcs_model, NULL},
    .decoders = (const Decoder *const[]){&mcs_decoder, NULL},
    .architectures = (const Architecture *const[]){&mcs_architecture, NULL},
    .invariants = mcs_invariants,
    .excuse = mcs_excuse,
    .outage_limits = mcs_outage_limits,
    .promise = "With its repairs on, an mcslist comes to have one active MCS while any of them "
               "works. RFC 2149 alone promises to survive only crashes without a restart.",
    .stops_quietly = true,
};
