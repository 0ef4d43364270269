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

/* The model's running agents on working hosts, in the order of their hosts. */
GPtrArray *world_working_agents(const World *world, const Model *model);

/* All of the model's agents, running or not. */
GPtrArray *world_agents(const World *world, const Model *model);

bool world_runs_protocol(const World *world, const Protocol *protocol); /* it has an agent of it */

/* The agent that answers to the address, running or not; or NULL. */
Agent *world_agent_at(const World *world, const AtmAddress *address);

/* Its VCs (Vc *), as root or leaf and in any state: to find those that it has lost track of. */
GPtrArray *agent_vcs(const Agent *agent);
VcRole vc_role(const Vc *vc);

/* Reports a violation that was seen as it happened. */
void world_violate(World *world, const char *invariant, const char *format, ...)
    G_GNUC_PRINTF(3, 4);
