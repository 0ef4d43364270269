/* Invariants. Unlike an agent, a check may look at everything; it may change nothing. */
#pragma once

#include "sim/host/host.h"

typedef enum {
    INVARIANT_SAFETY,      /* holds at all times, whatever the faults */
    INVARIANT_CONVERGENCE, /* holds once the faults have ended and the settling time has passed */
} InvariantKind;

/* `check` fails with a message that names the nodes, what was expected and what was found. */
struct Invariant {
    const char *name; /* "PROTOCOL.RULE" */
    InvariantKind kind;
    bool (*check)(const World *world, GError **error);
    const char *help;
};

/* It is neither crashed, hung nor cut off from its switch. */
bool host_is_working(const Host *host);

/* By its model's `settling_time` or `has_settled`, it has got over all that happened up to `since`.
 */
bool agent_has_settled(const Agent *agent, SimTime since);

/* The model's running agents on working hosts, in the order of their hosts. */
GPtrArray *world_working_agents(const World *world, const Model *model);

/* All of the model's agents, running or not. */
GPtrArray *world_agents(const World *world, const Model *model);

bool world_runs_protocol(const World *world, const Protocol *protocol); /* it has an agent of it */

/* The agent that answers to the address, running or not; or NULL. */
Agent *world_agent_at(const World *world, const AtmAddress *address);

/* One of these addresses (an array of AtmAddress) is that of an agent on a working host. */
bool world_has_any_working(const World *world, const GArray *addresses);

/* Its VCs (Vc *), as root or leaf and in any state: to find those that it has lost track of. */
GPtrArray *agent_vcs(const Agent *agent);
VcRole vc_role(const Vc *vc);

/* It may have struck more than one ordinary host: a server, a router, a switch or a trunk. */
static inline bool disruption_is_central(const Disruption *disruption)
{
    return !disruption->host || disruption->host->is_server || disruption->host->is_tapped;
}

/* The sum of the running protocols', as those that stand on each other recover in turn. */
OutageLimits world_outage_limits(const World *world, const Disruption *disruption);

/* For a protocol's `outage_limits`: the longest that any of the model's agents gives. */
typedef OutageLimits AgentOutages(const void *config, const Disruption *disruption);
OutageLimits world_longest_outages(const World *world, const Model *model, AgentOutages *outages,
                                   const Disruption *disruption);

/* Reports a violation that was seen as it happened. */
void world_violate(World *world, const char *invariant, const char *format, ...)
    G_GNUC_PRINTF(3, 4);
