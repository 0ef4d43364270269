#include "sim/host/invariant.h"

#include "sim/host/internal.h"

bool host_is_working(const Host *host)
{
    const Link *link = host_link(host);

    return host->hangs == 0 && (link ? link_is_up(link) : !host_is_crashed(host));
}

/* One that is out of order is not judged, but what the others make of its silence is. */
bool agent_has_settled(const Agent *agent, SimTime since)
{
    const Model *model = agent->model;
    const SimTime now = agent_now(agent);

    if (timer_is_running(&agent->start_timer))
        return false;
    if (!model->settling_time || now - since >= model->settling_time(agent->config))
        return true;
    return model->has_settled &&
           (!agent_state(agent) || !host_is_working(agent->host) ||
            model->has_settled(agent->state, now - MAX(since, agent->renewed)));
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
        for (guint i = 0; i < world->hosts->len; i++) {
            if (host_find_agent(world->hosts->pdata[i], *model))
                return true;
        }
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

bool world_has_any_working(const World *world, const GArray *addresses)
{
    for (guint i = 0; i < addresses->len; i++) {
        const Agent *agent = world_agent_at(world, &g_array_index(addresses, AtmAddress, i));

        if (agent && host_is_working(agent->host))
            return true;
    }
    return false;
}

OutageLimits world_outage_limits(const World *world, const Disruption *disruption)
{
    OutageLimits sum = {0};

    for (Protocols each = world->protocols; *each; each++) {
        if ((*each)->outage_limits && world_runs_protocol(world, *each))
            sum = outage_sum(sum, (*each)->outage_limits(world, disruption));
    }
    return sum;
}

OutageLimits world_longest_outages(const World *world, const Model *model, AgentOutages *outages,
                                   const Disruption *disruption)
{
    g_autoptr(GPtrArray) agents = world_agents(world, model);
    OutageLimits longest = {0};

    for (guint i = 0; i < agents->len; i++) {
        const OutageLimits own = outages(agent_config(agents->pdata[i]), disruption);

        longest =
            (OutageLimits){MAX(longest.change, own.change), MAX(longest.standing, own.standing),
                           MAX(longest.bystander, own.bystander)};
    }
    return longest;
}

void world_violate(World *world, const char *invariant, const char *format, ...)
{
    va_list arguments;

    va_start(arguments, format);

    g_autofree char *message = g_strdup_vprintf(format, arguments);

    va_end(arguments);
    WORLD_NOTIFY(world, violated, invariant, message);
}
