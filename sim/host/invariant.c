#include "sim/host/invariant.h"

#include "sim/host/internal.h"

bool host_is_working(const Host *host)
{
    const Link *link = host_link(host);

    return host->hangs == 0 && (link ? link_is_up(link) : !host_is_crashed(host));
}

static GPtrArray *find_agents(const World *world, const Model *model, bool only_working)
{
    GPtrArray *agents = g_ptr_array_new();

    for (guint i = 0; i < world->hosts->len; i++) {
        const Host *host = world->hosts->pdata[i];

        for (guint j = 0; j < host->agents->len; j++) {
            Agent *agent = host->agents->pdata[j];

            if (agent->model == model &&
                (!only_working || (agent_state(agent) && host_is_working(host))))
                g_ptr_array_add(agents, agent);
        }
    }
    return agents;
}

GPtrArray *world_working_agents(const World *world, const Model *model)
{
    return find_agents(world, model, true);
}

GPtrArray *world_agents(const World *world, const Model *model)
{
    return find_agents(world, model, false);
}

bool world_runs_protocol(const World *world, const Protocol *protocol)
{
    for (const Model *const *model = protocol->models; model && *model; model++) {
        g_autoptr(GPtrArray) agents = world_agents(world, *model);

        if (agents->len > 0)
            return true;
    }
    return false;
}

Agent *world_agent_at(const World *world, const AtmAddress *address)
{
    const Node *node = uni_host_of(world->network, address);

    for (guint i = 0; node && i < node->host->agents->len; i++) {
        Agent *agent = node->host->agents->pdata[i];

        if (atm_address_equal(&agent->address, address))
            return agent;
    }
    return NULL;
}

void world_violate(World *world, const char *invariant, const char *format, ...)
{
    va_list arguments;

    va_start(arguments, format);

    g_autofree char *message = g_strdup_vprintf(format, arguments);

    va_end(arguments);
    WORLD_NOTIFY(world, violated, invariant, message);
}
