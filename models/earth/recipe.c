/* The recipe "earth": one MLIS. */
#include "models/earth/client/client.h"
#include "models/earth/earth.h"
#include "models/earth/mis/sync.h"
#include "models/rsvp/rsvp.h"
#include "sim/host/deploy.h"

typedef struct {
    uint32_t mis;
    bool rsvp;
    ScspRecipe scsp;
} EarthRecipe;

/* Returns the settings for clients. */
static Value *deploy_servers(Deployment *deployment, const EarthRecipe *recipe, GError **error)
{
    const bool shares = recipe->scsp.sync == SYNC_SCSP;
    const uint32_t group = scsp_free_group(&earth_servers, deployment->world);
    g_autoptr(Value) settings = value_table();
    Value *addresses = value_table();

    value_set(settings, "mis", addresses);
    for (uint32_t i = 0; i < recipe->mis; i++) {
        Node *at = shares ? scsp_place_server(deployment, i, recipe->mis)
                          : deploy_place(deployment, NULL, 0);
        Host *host = deploy_server_host(deployment, "mis", at, error);

        if (!host)
            return NULL;

        Value *own = value_table();

        value_append(addresses, deploy_next_address(host));
        value_set(own, "rsvp", value_bool(recipe->rsvp));
        if (shares)
            scsp_set_peers(own, &recipe->scsp, group, addresses, i, recipe->mis);
        if (!deploy_server(deployment, host, &mis_model, own, error))
            return NULL;
    }
    if (recipe->mis > 1 && !shares)
        value_set(settings, "return_interval", value_text("30s"));

    /* It covers a member's refresh, its retransmissions, and then a RESV's way to the sender. */
    if (deployment->repairs)
        value_set(settings, "grace", value_text("60s"));
    value_set(settings, "break_before_make", value_bool(deployment->repairs));
    return g_steal_pointer(&settings);
}

static bool deploy_earth(Deployment *deployment, const void *config, GError **error)
{
    const EarthRecipe *recipe = config;
    g_autoptr(Value) settings = deploy_servers(deployment, recipe, error);

    for (guint i = 0; settings && i < deployment->hosts->len; i++) {
        Host *host = deployment->hosts->pdata[i];
        const guint place = scsp_server_of_host(deployment, i, recipe->mis);

        if (!deploy_client(deployment, host, &earth_client_model,
                           scsp_client_settings(&recipe->scsp, settings, "mis", place), error))
            return false;
        if (recipe->rsvp && !host_find_agent(host, &rsvp_model) &&
            !deploy_client(deployment, host, &rsvp_model, NULL, error))
            return false;
    }
    return settings;
}

static const Option options[] = {
    {"mis", OPTION_COUNT, offsetof(EarthRecipe, mis), .fallback = "1", .min = 1, .max = 64,
     .help = "servers; without `sync`, all but the first are standbys"},
    SCSP_RECIPE_OPTIONS(offsetof(EarthRecipe, scsp)),
    {"rsvp", OPTION_BOOL, offsetof(EarthRecipe, rsvp), .fallback = "true",
     .help = "hosts and servers run RSVP; if false, there is only EARTH"},
    {0},
};

const Architecture earth_architecture = {
    .name = "earth",
    .help = "a MIS, and from each sender a multipoint VC for each QoS level",
    .options = options,
    .config_size = sizeof(EarthRecipe),
    .deploy = deploy_earth,
};
