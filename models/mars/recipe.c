#include "models/mars/recipe.h"

#include "models/mars/client.h"
#include "models/mars/distributed/group.h"

GPtrArray *mars_deploy_hosts(Deployment *deployment, const char *role, uint32_t count,
                             GError **error)
{
    Node *at =
        deploy_place(deployment, (Host *const *)deployment->hosts->pdata, deployment->hosts->len);
    g_autoptr(GPtrArray) hosts = g_ptr_array_new();

    while (hosts->len < count) {
        Host *host = deploy_server_host(deployment, role, at, error);

        if (!host)
            return NULL;
        g_ptr_array_add(hosts, host);
    }
    return g_steal_pointer(&hosts);
}

/* Each server of a group stands among the hosts that begin with it. */
static GPtrArray *deploy_group_hosts(Deployment *deployment, uint32_t count, GError **error)
{
    g_autoptr(GPtrArray) hosts = g_ptr_array_new();

    while (hosts->len < count) {
        Node *at = scsp_place_server(deployment, hosts->len, count);
        Host *host = deploy_server_host(deployment, "mars", at, error);

        if (!host)
            return NULL;
        g_ptr_array_add(hosts, host);
    }
    return g_steal_pointer(&hosts);
}

static void share_cmis(Value *settings, const Value *addresses, guint place)
{
    const int64_t share = UINT16_MAX / addresses->items->len;

    value_set(settings, "cmi_min", value_integer(place * share + 1));
    value_set(settings, "cmi_max", value_integer((place + 1) * share));
}

/* Ranges of their own keep CMIs apart while a cluster is on its way from one MARS to another. */
static void repair_server(Value *settings, const Value *addresses, guint place)
{
    Value *preferred = value_table();

    for (guint i = 0; i < place; i++)
        value_append(preferred, value_copy(addresses->items->pdata[i]));
    value_set(settings, "hand_back_to", preferred);
    value_set(settings, "announce_departures", value_bool(true));
    value_set(settings, "drop_stale", value_bool(true));
    share_cmis(settings, addresses, place);
}

void mars_repair_endpoint(Value *settings)
{
    value_set(settings, "strict_sequence", value_bool(true));
    value_set(settings, "revalidate_failures", value_bool(true));
    value_set(settings, "leaf_retry_limit", value_text("2min"));
    value_set(settings, "number_updates", value_bool(true));
    value_set(settings, "clean_return", value_bool(true));
}

/* Without IPv6 groups, the default serves. */
static void set_protocols(Value *settings, const GArray *groups)
{
    bool has_ipv4 = false, has_ipv6 = false;

    for (guint i = 0; i < groups->len; i++) {
        has_ipv4 |= g_array_index(groups, IpAddress, i).length == IPV4_LENGTH;
        has_ipv6 |= g_array_index(groups, IpAddress, i).length == IPV6_LENGTH;
    }
    if (!has_ipv6)
        return;

    Value *protocols = value_table();

    if (has_ipv4)
        value_append(protocols, value_text("ipv4"));
    value_append(protocols, value_text("ipv6"));
    value_set(settings, "protocols", protocols);
}

static Value *server_settings(const Deployment *deployment, const MarsRecipe *recipe,
                              uint32_t group, const Value *addresses, guint place)
{
    Value *settings = value_table();

    if (deployment->repairs)
        repair_server(settings, addresses, place);
    if (recipe->scsp.sync == SYNC_NONE) {
        value_set(settings, "backups", value_copy(addresses));
        return settings;
    }
    share_cmis(settings, addresses, place);
    scsp_set_peers(settings, &recipe->scsp, group, addresses, place, recipe->mars);
    value_set(settings, "hand_back_to", value_table()); /* in a group, any server will do */
    if (deployment->repairs)
        value_set(settings, "scsp_missed_heartbeats", value_integer(MARS_PATIENT_HEARTBEATS));
    return settings;
}

Value *mars_deploy_servers(Deployment *deployment, const MarsRecipe *recipe, GError **error)
{
    const uint32_t group = scsp_free_group(&mars_servers, deployment->world);
    g_autoptr(GPtrArray) hosts = recipe->scsp.sync == SYNC_SCSP
                                     ? deploy_group_hosts(deployment, recipe->mars, error)
                                     : mars_deploy_hosts(deployment, "mars", recipe->mars, error);
    g_autoptr(Value) settings = value_table();
    Value *addresses = value_table();

    value_set(settings, "mars", addresses);
    if (!hosts)
        return NULL;
    for (guint i = 0; i < hosts->len; i++)
        value_append(addresses, deploy_next_address(hosts->pdata[i]));
    for (guint i = 0; i < hosts->len; i++) {
        if (!deploy_server(deployment, hosts->pdata[i], &mars_server_model,
                           server_settings(deployment, recipe, group, addresses, i), error))
            return NULL;
    }
    set_protocols(settings, deployment->groups);
    if (deployment->repairs)
        mars_repair_endpoint(settings);
    return g_steal_pointer(&settings);
}

bool mars_deploy_clients(Deployment *deployment, const MarsRecipe *recipe, const Value *settings,
                         GError **error)
{
    for (guint i = 0; i < deployment->hosts->len; i++) {
        const guint place = scsp_server_of_host(deployment, i, recipe->mars);

        if (!deploy_client(deployment, deployment->hosts->pdata[i], &mars_client_model,
                           scsp_client_settings(&recipe->scsp, settings, "mars", place), error))
            return false;
    }
    return true;
}

static bool deploy_mesh(Deployment *deployment, const void *config, GError **error)
{
    g_autoptr(Value) settings = mars_deploy_servers(deployment, config, error);

    return settings && mars_deploy_clients(deployment, config, settings, error);
}

static const Option options[] = {
    MARS_RECIPE_OPTIONS,
    {0},
};

const Architecture mesh_architecture = {
    .name = "mesh",
    .help = "a MARS, and a multipoint VC from each sender to the members (RFC 2022 §3.1)",
    .options = options,
    .config_size = sizeof(MarsRecipe),
    .deploy = deploy_mesh,
};
