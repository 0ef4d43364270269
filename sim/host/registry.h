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

/*
 * The same entries one by one, for what is looked up with every keep-alive. Nothing may be
 * advertised or withdrawn in between.
 */
typedef struct {
    const struct Node *from; /* the asker's switch */
    const GArray *advertisements;
    guint left;
} ServiceSearch;

ServiceSearch registry_search(const Agent *agent, const char *service);
bool registry_next(ServiceSearch *search, ServiceEntry *entry);

/* Stands for "FAMILY.FIRST.SECOND", or for "FAMILY.FIRST" if `count` is 1. */
typedef struct {
    const char *family; /* a string that lasts */
    uint32_t count, first, second;
} NumberedService;

char *registry_name(NumberedService service);

/* It remembers recent services, which spares writing and hashing their names. */
ServiceSearch registry_search_numbered(const Agent *agent, NumberedService service);

/* Names the agent's switch, whatever its prefix; 0 while the agent's link is down. */
uint32_t registry_switch_id(const Agent *agent);
