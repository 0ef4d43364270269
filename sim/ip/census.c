#include "sim/ip/census.h"

#include "sim/atm/cells.h"
#include "sim/atm/signalling.h"
#include "sim/ip/application.h"
#include "sim/ip/internal.h"

/* What one takes in all layers, roughly: it only decides which are named first. */
enum {
    NODE_OCTETS = 900,
    LINK_OCTETS = 1000,
    AGENT_OCTETS = 2000,
    FLOW_OCTETS = 300,
    CALL_OCTETS = 700,
    GROUP_OCTETS = 600,
    JOB_OCTETS = 300,
    TIMER_OCTETS = 100,
};

typedef struct {
    uint64_t groups, agents, calls, early_packets, early_octets;
} AgentCounts;

static void count_agent(AgentCounts *counts, Agent *agent)
{
    counts->agents++;
    LIST_FOR_EACH (item, &agent->vcs)
        counts->calls++;
    counts->early_packets += agent->early_packets.length;
    for (const GList *item = agent->early_packets.head; item; item = item->next)
        counts->early_octets += g_bytes_get_size(item->data);
}

static AgentCounts count_agents(const World *world)
{
    AgentCounts counts = {0};

    for (guint i = 0; i < world->hosts->len; i++) {
        const Host *host = world->hosts->pdata[i];
        const GPtrArray *agents = host->agents;

        counts.groups += ip_layer_group_count(host);
        for (guint j = 0; j < agents->len; j++)
            count_agent(&counts, agents->pdata[j]);
    }
    return counts;
}

static Holding each(const char *what, uint64_t count, uint64_t octets)
{
    return (Holding){what, count, count * octets};
}

static Holding count_flows(const World *world)
{
    Holding flows = each("flows", world->flows->len, FLOW_OCTETS);

    for (guint i = 0; i < world->flows->len; i++) {
        const GByteArray *packet = ((const Flow *)world->flows->pdata[i])->packet;

        flows.octets += packet ? packet->len : 0;
    }
    return flows;
}

GArray *world_census(const World *world)
{
    const Network *network = world->network;
    const AgentCounts agents = count_agents(world);
    const QueuedFrames queued = cells_count_queued(network);
    const Holding all[] = {
        each("switches and hosts", network->nodes->len, NODE_OCTETS),
        each("links", network->links->len, LINK_OCTETS),
        each("agents", agents.agents, AGENT_OCTETS),
        each("calls, open or waiting to be set up", agents.calls, CALL_OCTETS),
        each("signalling messages and requests that wait for a processor",
             signalling_backlog(network), JOB_OCTETS),
        each("groups, counted at each host that uses them", agents.groups, GROUP_OCTETS),
        each("timers", clock_timer_count(world->clock), TIMER_OCTETS),
        count_flows(world),
        {"frames in queues and on links", queued.frames, queued.octets},
        {"packets that wait for an agent to start", agents.early_packets, agents.early_octets},
    };

    return g_array_append_vals(g_array_new(FALSE, FALSE, sizeof(Holding)), all, G_N_ELEMENTS(all));
}
