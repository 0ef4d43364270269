/* The recipe "earth": one MLIS. */
#include "models/earth/client/client.h"
#include "models/earth/earth.h"
#include "models/earth/mis/sync.h"
#include "models/rsvp/rsvp.h"
#include "sim/atm/frame.h"
#include "sim/host/deploy.h"

typedef struct {
    uint32_t mis;
    bool rsvp;
    ScspRecipe scsp;
} EarthRecipe;

/* What an operator would tell a MIS of its network (RFC 2381 §3.1, §3.3). */
typedef struct {
    double bandwidth_bps, delay_s;
} Survey;

static bool takes_reservations(const Link *link)
{
    return !link->removed && link->config.reservable > 0;
}

/* A full queue of reserved cells, behind one of best effort, at its worst port. */
static double longest_stay_s(const Node *node)
{
    double longest_s = 0;

    for (guint i = 0; i < node->links->len; i++) {
        const Link *link = node->links->pdata[i];
        const double wait_s = (node->config.queue + 1.0) * CELL_BITS / link->config.rate_bps;

        if (takes_reservations(link))
            longest_s = MAX(longest_s, wait_s + time_seconds(link->config.delay));
    }
    return longest_s + time_seconds(node->config.latency);
}

/* A call may be routed any way, so the bound is for one that leaves a host and meets every switch.
 */
static Survey survey_network(const Network *network)
{
    Survey survey = {0};
    double at_host_s = 0;

    for (guint i = 0; i < network->links->len; i++) {
        const Link *link = network->links->pdata[i];

        if (takes_reservations(link) &&
            (survey.bandwidth_bps == 0 || link->config.rate_bps < survey.bandwidth_bps))
            survey.bandwidth_bps = link->config.rate_bps;
    }
    for (guint i = 0; i < network->nodes->len; i++) {
        const Node *node = network->nodes->pdata[i];

        if (node->kind == NODE_SWITCH)
            survey.delay_s += longest_stay_s(node);
        else
            at_host_s = MAX(at_host_s, longest_stay_s(node));
    }
    survey.delay_s += at_host_s;
    return survey;
}

static Value *server_settings(const EarthRecipe *recipe, const Survey *survey)
{
    Value *settings = value_table();

    value_set(settings, "rsvp", value_bool(recipe->rsvp));
    if (survey->bandwidth_bps > 0)
        value_set(settings, "path_bandwidth", value_number(survey->bandwidth_bps));
    if (survey->delay_s <= MIS_LONGEST_PATH_DELAY_S)
        value_set(settings, "path_delay", value_number(survey->delay_s));
    return settings;
}

/* Returns the settings for clients. */
static Value *deploy_servers(Deployment *deployment, const EarthRecipe *recipe, GError **error)
{
    const bool shares = recipe->scsp.sync == SYNC_SCSP;
    const uint32_t group = scsp_free_group(&earth_servers, deployment->world);
    const Survey survey = survey_network(deployment->world->network);
    g_autoptr(Value) settings = value_table();
    Value *addresses = value_table();

    value_set(settings, "mis", addresses);
    for (uint32_t i = 0; i < recipe->mis; i++) {
        Node *at = shares ? scsp_place_server(deployment, i, recipe->mis)
                          : deploy_place(deployment, NULL, 0);
        Host *host = deploy_server_host(deployment, "mis", at, error);

        if (!host)
            return NULL;

        Value *own = server_settings(recipe, &survey);

        value_append(addresses, deploy_next_address(host));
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
