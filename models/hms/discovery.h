/* Finding servers through the registry at the switch (§4.1, §4.3). */
#pragma once

#include "models/hms/group.h"
#include "sim/host/registry.h"

typedef struct {
    AtmAddress address;
    HmsScope scope; /* the group's, or else just the server's unit */
    SimTime distance;
} HmsListing;

/* A server in office lists its unit, and each identifier that it serves; NULL stands for all. */
void hms_list_unit(Agent *agent, HmsUnit unit, uint32_t hierarchy, bool listed);
void hms_list_group(Agent *agent, const IpAddress *id, HmsScope scope, bool listed);
void hms_list_candidate(Agent *agent, HmsUnit unit);

/* The server that took office last. */
bool hms_find_unit(const Agent *agent, HmsUnit unit, HmsListing *found);

/*
 * The nearest at that level, in the hierarchy if that is not 0 and has one there. Of several as
 * near: `preferred`, or else the lowest number.
 */
bool hms_find_nearest(const Agent *agent, HmsUnit preferred, uint32_t hierarchy, HmsListing *found);

/* The nearest of the unit's candidates, whether or not one is in office. */
bool hms_find_nearest_candidate(const Agent *agent, HmsUnit unit, HmsListing *found);

/* The server that the scope names; without one, the nearest that serves the identifier. */
bool hms_find_group_server(const Agent *agent, const HmsGroup *group, HmsListing *found);

/* Appends the AtmAddress of each candidate for the unit, the agent's own among them. */
ServiceSearch hms_search_candidates(const Agent *agent, HmsUnit unit);
