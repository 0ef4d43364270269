#include "sim/host/deploy.h"

#include "sim/atm/routing.h"
#include "sim/core/units.h"
#include "sim/host/internal.h"

/* Placing a server looks at no more of its hosts' switches than this, evenly picked. */
enum { MOST_SITES = 64 };

const Option deploy_options[] = {
    {"hosts", OPTION_HOSTS, offsetof(Deployment, hosts), .required = true,
     .help = "the hosts that get a client"},
    {"groups", OPTION_GROUPS, offsetof(Deployment, groups),
     .help = "the groups that servers serve"},
    {"at", OPTION_SWITCH, offsetof(Deployment, at),
     .help = "the servers' switch; by default the one with the least total delay to their hosts"},
    {"places", OPTION_VALUE, offsetof(Deployment, places),
     .help = "switches by role, in place of `at`: { ROLE = SWITCH or { FIRST, SECOND, … } }"},
    {"spread", OPTION_DURATION, offsetof(Deployment, spread), .fallback = "1s",
     .help = "clients start at random within this time"},
    {"options", OPTION_VALUE, offsetof(Deployment, options),
     .help = "options for the agents: { MODEL = { … } }"},
    {"server", OPTION_VALUE, offsetof(Deployment, server),
     .help = "options for the servers' hosts, as for sim.host"},
    {"repairs", OPTION_BOOL, offsetof(Deployment, repairs), .fallback = "false",
     .help = "turns on the repair of each known flaw in the architecture's specifications"},
    {0},
};

/* A study may give options for every architecture's models, so unused ones are only spell-checked.
 */
static bool check_model_options(const Deployment *deployment, GError **error)
{
    const Value *by_model = deployment->options;

    if (by_model && (by_model->kind != VALUE_TABLE || by_model->items->len > 0))
        return fail_input(error, "option 'options': expected { MODEL = { name = value } }");
    for (guint i = 0; by_model && i < by_model->fields->len; i++) {
        const Value *given = by_model->fields->pdata[i];
        const Model *model = protocols_find_model(deployment->world->protocols, given->name, error);

        if (!model)
            return false;
        if (!options_check_names((const Option *[]){agent_options, model->options, NULL}, given,
                                 error)) {
            g_prefix_error(error, "%s: ", model->name);
            return false;
        }
    }
    return true;
}

static bool check_places(const Value *places, GError **error)
{
    if (places && (places->kind != VALUE_TABLE || places->items->len > 0))
        return fail_input(error, "option 'places': expected { ROLE = a switch or a list of them }");
    for (guint i = 0; places && i < places->fields->len; i++) {
        const Value *role = places->fields->pdata[i];

        for (size_t j = 0; j < option_item_count(role); j++) {
            if (value_as_object(option_item(role, j), "switch"))
                continue;
            option_fail_expected(error, "a switch or a list of them", option_item(role, j));
            g_prefix_error(error, "option 'places': role '%s': ", role->name);
            return false;
        }
    }
    return true;
}

static bool fail_role(const Value *result, const char *role, GError **error)
{
    g_autoptr(GPtrArray) roles = g_ptr_array_new();

    for (guint i = 0; i < result->fields->len; i++)
        g_ptr_array_add(roles, ((const Value *)result->fields->pdata[i])->name);
    fail_unknown(error, "role", role, (const char **)roles->pdata, roles->len);
    g_prefix_error(error, "option 'places': ");
    return false;
}

/* Only afterwards are all roles known, and a recipe that makes its own hosts may ignore `places`.
 */
static bool check_placed(const Deployment *deployment, GError **error)
{
    for (guint i = 0; deployment->places && i < deployment->places->fields->len; i++) {
        const char *role = ((const Value *)deployment->places->fields->pdata[i])->name;
        const Value *servers = value_get(deployment->result, role);

        if (!servers)
            return fail_role(deployment->result, role, error);
        for (size_t j = 0; j < option_item_count(servers); j++) {
            const Host *host = value_as_object(option_item(servers, j), "host");
            const Node *wanted = deploy_given_place(deployment, role, j, NULL);

            if (host && wanted && host_switch(host) != wanted)
                return fail_input(error, "option 'places': '%s' did not put %s at %s",
                                  deployment->recipe->name, host->node->name, wanted->name);
        }
    }
    return true;
}

/* One call may serve a sweep over architectures: each takes the options that it knows. */
static bool check_names(Protocols protocols, const Value *options, GError **error)
{
    g_autoptr(GPtrArray) tables = g_ptr_array_new();

    g_ptr_array_add(tables, (void *)deploy_options);
    for (; *protocols; protocols++) {
        for (const Architecture *const *each = (*protocols)->architectures; each && *each; each++) {
            if ((*each)->options)
                g_ptr_array_add(tables, (void *)(*each)->options);
        }
    }
    g_ptr_array_add(tables, NULL);
    return options_check_names((const Option **)tables->pdata, options, error);
}

static bool check_hosts(const Architecture *recipe, const GPtrArray *hosts, GError **error)
{
    for (guint i = 0; i < hosts->len && !recipe->takes_lan_hosts; i++) {
        if (!host_check_atm(hosts->pdata[i], error))
            return false;
    }
    return true;
}

/*
 * A list for each model of server, under its name less "_server", so that a sweep over
 * architectures finds the same fields under each.
 */
static Value *empty_result(Protocols protocols)
{
    Value *result = value_table();

    for (; *protocols; protocols++) {
        for (const Model *const *model = (*protocols)->models; model && *model; model++) {
            const char *name = (*model)->name, *suffix = strstr(name, "_server");
            g_autofree char *role =
                suffix ? g_strndup(name, (size_t)(suffix - name)) : g_strdup(name);

            if ((*model)->is_server)
                value_set(result, role, value_table());
        }
    }
    return result;
}

Value *deploy(World *world, const char *architecture, const Value *options, GError **error)
{
    const Architecture *recipe = protocols_find_architecture(world->protocols, architecture, error);

    if (!recipe)
        return NULL;

    g_autoptr(Value) result = empty_result(world->protocols);
    g_autofree void *config = g_malloc0(MAX(recipe->config_size, 1));
    Deployment deployment = {world, .result = result, .recipe = recipe, .given = options};
    bool done = (recipe->takes_any_option || check_names(world->protocols, options, error)) &&
                options_parse_part(deploy_options, options, &deployment, error) &&
                options_parse_part(recipe->options, options, config, error) &&
                check_hosts(recipe, deployment.hosts, error) &&
                check_model_options(&deployment, error) && check_places(deployment.places, error);

    if (!deployment.groups)
        deployment.groups = g_array_new(FALSE, FALSE, sizeof(IpAddress));
    done = done && recipe->deploy(&deployment, config, error) && check_placed(&deployment, error);
    options_clear(recipe->options, config);
    options_clear(deploy_options, &deployment);
    return done ? g_steal_pointer(&result) : NULL;
}

/* Placing servers. */

typedef struct {
    const Node *node;
    uint32_t hosts;
} Site;

static GArray *sites_of(const Network *network, Host *const *hosts, size_t count)
{
    GArray *sites = g_array_new(FALSE, FALSE, sizeof(Site));
    g_autofree guint *position = g_new0(guint, network->nodes->len); /* in `sites`, plus one */

    for (size_t i = 0; i < count; i++) {
        const Node *node = host_switch(hosts[i]);

        if (position[node->number] == 0)
            position[node->number] = g_array_append_vals(sites, &(Site){node, 0}, 1)->len;
        g_array_index(sites, Site, position[node->number] - 1).hosts++;
    }
    return sites;
}

/* A host that cannot be reached outweighs any delay. */
static double total_delay(const GArray *sites, const Node *to)
{
    const guint stride = (sites->len + MOST_SITES - 1) / MOST_SITES;
    double total = 0;

    for (guint i = 0; i < sites->len; i += stride) {
        const Site *site = &g_array_index(sites, Site, i);

        total += site->hosts * (double)MIN(routing_delay(site->node, to), TIME_HOUR);
    }
    return total;
}

Node *deploy_place(const Deployment *deployment, Host *const *hosts, size_t count)
{
    const GPtrArray *nodes = deployment->world->network->nodes;

    if (deployment->at)
        return deployment->at;
    if (count == 0) {
        hosts = (Host **)deployment->hosts->pdata;
        count = deployment->hosts->len;
    }

    g_autoptr(GArray) sites = sites_of(deployment->world->network, hosts, count);
    Node *best = NULL;
    double least = 0;

    for (guint i = 0; i < nodes->len; i++) {
        Node *node = nodes->pdata[i];

        if (node->kind != NODE_SWITCH)
            continue;

        const double total = total_delay(sites, node);

        if (!best || total < least) {
            best = node;
            least = total;
        }
    }
    return best;
}

Node *deploy_given_place(const Deployment *deployment, const char *role, size_t index,
                         Node *otherwise)
{
    const Value *place = value_get(deployment->places, role);

    if (place && place->kind == VALUE_TABLE)
        place = index < place->items->len ? place->items->pdata[index] : NULL;
    return place ? value_as_object(place, "switch") : otherwise;
}

Host *deploy_server_host(Deployment *deployment, const char *role, Node *at, GError **error)
{
    HostConfig config = {0};
    g_autofree char *name = NULL;

    if (!options_parse(host_options, deployment->server, &config, error)) {
        g_prefix_error(error, "option 'server': ");
        return NULL;
    }
    if (!value_get(deployment->result, role))
        value_set(deployment->result, role, value_table());

    Value *servers = (Value *)value_get(deployment->result, role);

    at = deploy_given_place(deployment, role, servers->items->len, at);
    for (guint number = servers->items->len + 1; !name || network_find_node(at->network, name);
         number++) {
        g_free(name);
        name = g_strdup_printf("%s%u", role, number);
    }

    Host *host = host_new(deployment->world, name, at, &config, error);

    if (host)
        value_append(servers, value_object("host", host));
    return host;
}

/* Adding agents. */

static Agent *add_agent(const Deployment *deployment, Host *host, const Model *model,
                        Value *settings, GError **error)
{
    g_autoptr(Value) options = settings;
    const Value *overrides = value_get(deployment->options, model->name);

    for (guint i = 0; overrides && i < overrides->fields->len; i++) {
        const Value *field = overrides->fields->pdata[i];

        value_set(options, field->name, value_copy(field));
    }

    Agent *agent = host_add_agent(host, model, options, error);

    if (!agent)
        g_prefix_error(error, "%s: ", model->name);
    return agent;
}

Agent *deploy_server(Deployment *deployment, Host *host, const Model *model, Value *settings,
                     GError **error)
{
    return add_agent(deployment, host, model, settings ? settings : value_table(), error);
}

/* The draw is the host's own, so that it starts at the same time under every architecture. */
Agent *deploy_client(Deployment *deployment, Host *host, const Model *model, Value *settings,
                     GError **error)
{
    Random random = random_stream(host->world->seed, "start", host->node->name);
    const SimTime start =
        clock_now(host->world->clock) + random_between(&random, 0, deployment->spread);
    g_autofree char *exactly = units_format_duration(start);

    if (!settings)
        settings = value_table();
    value_set(settings, "start", value_text(exactly));
    return add_agent(deployment, host, model, settings, error);
}

Value *deploy_groups(const Deployment *deployment)
{
    Value *groups = value_table();

    for (guint i = 0; i < deployment->groups->len; i++) {
        g_autofree char *text = ip_address_format(&g_array_index(deployment->groups, IpAddress, i));

        value_append(groups, value_text(text));
    }
    return groups;
}

Value *deploy_next_address(const Host *host)
{
    const AtmAddress address = host_next_address(host);

    return value_octets(&address, sizeof address);
}
