#include "models/mrouter/recipe.h"

#include "models/igmp/igmp.h"
#include "models/mars/client.h"
#include "models/mars/recipe.h"
#include "models/mrouter/mrouter.h"
#include "models/rsvp/rsvp.h"
#include "sim/ip/lan.h"

typedef struct {
    Value *clusters;
    GArray *lans;
} RouterRecipe;

/* A cluster is what sim.deploy returned for it, or its MARSs. */
static Value *client_settings(const Value *cluster, GError **error)
{
    const Value *listed = value_get(cluster, "mars"), *servers = listed ? listed : cluster;
    g_autoptr(GArray) addresses = NULL;

    if (value_get(cluster, "mis") && option_item_count(value_get(cluster, "mis")) > 0) {
        fail_input(error, "option 'clusters': a router enters an MLIS as one of the 'hosts' of "
                          "sim.deploy(\"earth\", …)");
        return NULL;
    }
    if (!OPTION_ADDRESSES->parse(&(Option){.required = true}, servers, &addresses, NULL)) {
        option_fail_expected(error, "what sim.deploy returned for a MARS cluster, or its MARS",
                             cluster);
        g_prefix_error(error, "option 'clusters': ");
        return NULL;
    }

    Value *settings = value_table();

    value_set(settings, "mars", value_copy(servers));
    return settings;
}

static size_t count_clusters(const Value *clusters)
{
    if (!clusters)
        return 0;
    return clusters->kind == VALUE_TABLE && clusters->fields->len > 0 ? 1
                                                                      : option_item_count(clusters);
}

/* RFC 2022 §8.6: a client for each cluster, and so an address and a CMI for each. */
static bool add_clients(Deployment *deployment, const Value *clusters, Host *host, GError **error)
{
    for (size_t i = 0; i < count_clusters(clusters); i++) {
        const bool is_list = clusters->kind == VALUE_TABLE && clusters->fields->len == 0;
        Value *settings = client_settings(is_list ? option_item(clusters, i) : clusters, error);

        if (settings && deployment->repairs)
            mars_repair_endpoint(settings);
        if (!settings || !deploy_server(deployment, host, &mars_client_model, settings, error))
            return false;
    }
    return true;
}

/* Each interface has an agent for IGMP, and the host has one for RSVP. */
static bool attach_lans(const Deployment *deployment, const GArray *lans, Host *host,
                        GError **error)
{
    const Value *igmp = value_get(deployment->options, igmp_model.name);
    const Value *rsvp = value_get(deployment->options, rsvp_model.name);

    for (guint i = 0; lans && i < lans->len; i++) {
        g_autoptr(Value) options = value_table();

        if (igmp)
            value_set(options, igmp_model.name, value_copy(igmp));
        if (rsvp && i == 0)
            value_set(options, rsvp_model.name, value_copy(rsvp));
        if (!lan_attach(g_array_index(lans, Lan *, i), host, options, error))
            return false;
    }
    return true;
}

static bool add_router(Deployment *deployment, Host *host, GError **error)
{
    Value *settings = value_table();
    guint interfaces = 0;

    for (guint i = 0; i < deployment->groups->len; i++) {
        if (g_array_index(deployment->groups, IpAddress, i).length == IPV6_LENGTH)
            value_set(settings, "ipv6", value_bool(true));
    }

    Agent *router = deploy_server(deployment, host, &mrouter_model, settings, error);

    if (!router)
        return false;
    value_append((Value *)value_get(deployment->result, "routers"), value_object("agent", router));
    for (guint i = 0; i < host->agents->len; i++)
        interfaces += agent_model(host->agents->pdata[i])->send != NULL;
    return interfaces >= 2 ||
           fail_input(error,
                      "'%s' needs two interfaces to route between; give 'clusters' or 'lans'",
                      host->node->name);
}

static bool deploy_routers(Deployment *deployment, const void *config, GError **error)
{
    const RouterRecipe *recipe = config;

    value_set(deployment->result, "routers", value_table());
    for (guint i = 0; i < deployment->hosts->len; i++) {
        Host *host = deployment->hosts->pdata[i];

        if (!add_clients(deployment, recipe->clusters, host, error) ||
            !attach_lans(deployment, recipe->lans, host, error) ||
            !add_router(deployment, host, error))
            return false;
    }
    return true;
}

static const Option options[] = {
    {"clusters", OPTION_VALUE, offsetof(RouterRecipe, clusters),
     .help = "the MARS clusters that each router enters, as sim.deploy returned them"},
    {"lans", OPTION_LANS, offsetof(RouterRecipe, lans), .help = "the LANs that each attaches to"},
    {0},
};

const Architecture mrouter_architecture = {
    .name = "mrouter",
    .help = "makes each of `hosts` a router between clusters, LANs and the interfaces that it has",
    .options = options,
    .config_size = sizeof(RouterRecipe),
    .deploy = deploy_routers,
    .takes_lan_hosts = true,
};
