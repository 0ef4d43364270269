#include "models/hms/checks.h"

#include "models/hms/hms.h"
#include "models/hms/server/server.h"
#include "models/hms/user/user.h"

enum { MOST_NAMED = 8 };

static GPtrArray *all_servers(const World *world)
{
    GPtrArray *servers = g_ptr_array_new();

    for (guint i = 0; i < world->hosts->len; i++) {
        const Host *host = world->hosts->pdata[i];

        for (guint k = 0; host->is_server && k < host->agents->len; k++)
            if (agent_model(host->agents->pdata[k]) == &hms_server_model)
                g_ptr_array_add(servers, host->agents->pdata[k]);
    }
    return servers;
}

static const HmsServerConfig *config_of(const Agent *server)
{
    return agent_config(server);
}

static const char *name_of(const Agent *agent)
{
    return agent_host(agent)->node->name;
}

static const Agent *server_at(const GPtrArray *servers, const AtmAddress *address)
{
    for (guint i = 0; i < servers->len; i++)
        if (hms_id_of(agent_address(servers->pdata[i])) == hms_id_of(address))
            return servers->pdata[i];
    return NULL;
}

static const Agent *server_of(const GPtrArray *servers, HmsUnit unit)
{
    for (guint i = 0; i < servers->len; i++)
        if (hms_unit_equal(hms_config_unit(config_of(servers->pdata[i])), unit))
            return servers->pdata[i];
    return NULL;
}

uint32_t hms_next_unit(const Host *host, uint32_t level)
{
    g_autoptr(GPtrArray) servers = all_servers(host->world);
    uint32_t highest = 0;

    for (guint i = 0; i < servers->len; i++)
        if (config_of(servers->pdata[i])->level == level)
            highest = MAX(highest, config_of(servers->pdata[i])->unit);
    return highest + 1;
}

/* The hierarchy. */

/* The parent that a server has now, or else the first that it is configured with. */
static const AtmAddress *parent_of(const GPtrArray *servers, const Agent *server)
{
    const HmsCandidate *running = agent_state(server);
    const HmsServerConfig *config = config_of(server);
    const GArray *configured = running ? running->parent_addresses : config->parent;
    const Agent *by_unit =
        server_of(servers, (HmsUnit){(uint8_t)(config->level + 1), config->parent_unit});

    if (running && running->server && running->server->uplink.path)
        return &running->server->uplink.path->peer;
    if (configured && configured->len > 0)
        return &g_array_index(configured, AtmAddress, 0);
    return by_unit ? agent_address(by_unit) : NULL;
}

/* A server that exists, or is about to. */
typedef struct {
    const char *name;
    HmsId id;
    uint32_t level;
} Child;

static bool check_no_cycle(const GPtrArray *servers, Child child, const AtmAddress *parent,
                           GError **error)
{
    g_autoptr(GString) chain = g_string_new(child.name);

    for (guint steps = 0; parent && steps <= servers->len; steps++) {
        const Agent *above = server_at(servers, parent);

        if (hms_id_of(parent) == child.id)
            return fail_input(error, "the hierarchy would have a cycle: %s -> %s", chain->str,
                              child.name);
        if (!above)
            break;
        g_string_append_printf(chain, " -> %s", name_of(above));
        parent = parent_of(servers, above);
    }
    return true;
}

static bool check_parent(const GPtrArray *servers, Child child, const AtmAddress *address,
                         GError **error)
{
    const Agent *parent = server_at(servers, address);

    if (!check_no_cycle(servers, child, address, error))
        return false;
    if (parent && config_of(parent)->level <= child.level)
        return fail_input(error,
                          "%s at level %u cannot be the parent of %s at level %u; a parent's "
                          "'level' must be higher",
                          name_of(parent), config_of(parent)->level, child.name, child.level);
    return true;
}

bool hms_check_parent(const Agent *server, const AtmAddress *parent, GError **error)
{
    g_autoptr(GPtrArray) servers = all_servers(agent_host(server)->world);
    const Child child = {name_of(server), hms_id_of(agent_address(server)),
                         config_of(server)->level};

    return check_parent(servers, child, parent, error);
}

bool hms_admit_server(const Host *host, void *given, GError **error)
{
    HmsServerConfig *config = given;
    g_autoptr(GPtrArray) servers = all_servers(host->world);
    const AtmAddress address = host_next_address(host);
    const Child child = {host->node->name, hms_id_of(&address), config->level};
    const Agent *duplicate = server_of(servers, hms_config_unit(config));

    if (duplicate && (config->priority == 0 || config_of(duplicate)->priority == 0))
        return fail_input(error,
                          "%s and %s would both serve unit %u at level %u; give each a 'priority', "
                          "so that one is elected",
                          name_of(duplicate), child.name, config->unit, config->level);
    if (config->unit == 0 && config->priority > 0)
        return fail_input(error, "a 'priority' needs the 'unit' in whose election it counts");
    for (guint i = 0; config->parent && i < config->parent->len; i++)
        if (!check_parent(servers, child, &g_array_index(config->parent, AtmAddress, i), error))
            return false;
    if (config->unit == 0)
        config->unit = hms_next_unit(host, config->level);
    config->top |= config->level == HMS_MAX_LEVEL;
    return true;
}

/* Scopes. */

static char *list_servers(const GPtrArray *servers, uint32_t level)
{
    GString *text = g_string_new(NULL);
    guint named = 0;

    for (guint i = 0; i < servers->len && named <= MOST_NAMED; i++) {
        const HmsServerConfig *config = config_of(servers->pdata[i]);

        if (level && config->level != level)
            continue;
        g_string_append(text, named ? ", " : "");
        if (named++ == MOST_NAMED)
            g_string_append(text, "and more");
        else
            g_string_append_printf(text, "%s (level %u, unit %u)", name_of(servers->pdata[i]),
                                   config->level, config->unit);
    }
    return g_string_free(text, named == 0);
}

static bool check_scope(const Host *host, HmsScope scope, GError **error)
{
    if (!hms_scope_is_given(scope))
        return true;

    g_autoptr(GPtrArray) servers = all_servers(host->world);

    if (server_of(servers, hms_scope_unit(scope)))
        return true;

    g_autofree char *at_level = list_servers(servers, scope.highest);
    g_autofree char *anywhere = list_servers(servers, 0);
    const char *known = at_level ? at_level : anywhere;

    return fail_input(error, "%s: the scope {highest = %u, extent = %u} names no server; %s%s",
                      host->node->name, scope.highest, scope.extent,
                      known ? "choose from " : "there is no hms_server yet", known ? known : "");
}

bool hms_check_scope(const Agent *agent, HmsScope scope, GError **error)
{
    return check_scope(agent_host(agent), scope, error);
}

bool hms_admit_user(const Host *host, void *config, GError **error)
{
    return check_scope(host, ((const HmsUserConfig *)config)->scope, error);
}
