/*
 * The service registry that an agent reads at its switch, in the manner of ILMI. What agents
 * advertise is known at once at every switch that has a route to theirs, as if PAR had flooded it.
 */
#pragma once

#include "sim/host/agent.h"

typedef struct {
    AtmAddress address; /* as it is now */
    uint64_t parameter; /* means what the service says */
    SimTime distance;   /* the route's delay from the asker's switch */
} ServiceEntry;

/* An entry lasts until it is withdrawn or its agent stops. Advertising again replaces it. */
void registry_advertise(Agent *agent, const char *service, uint64_t parameter);
void registry_withdraw(Agent *agent, const char *service);

/* Hides the agent's entries once `lifetime` passes with no further call, as it does in a hang. */
void registry_renew(Agent *agent, SimTime lifetime);

/* Of ServiceEntry, the newest first. Empty while the agent's own link is down. */
GArray *registry_lookup(const Agent *agent, const char *service);

/* Names the agent's switch, whatever its prefix; 0 while the agent's link is down. */
uint32_t registry_switch_id(const Agent *agent);
