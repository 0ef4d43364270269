/* What must be true of a cluster. Unlike an agent, these checks see everything. */
#pragma once

#include "models/mars/endpoint/endpoint.h"
#include "sim/host/invariant.h"

extern const Invariant mars_invariants[];
const char *mars_excuse(const World *world);

typedef bool MarsEndpointCheck(const World *world, const MarsEndpoint *endpoint, GError **error);

/* It is registered with a working MARS, whose maps have just what it has subscribed to. */
MarsEndpointCheck mars_check_agreement;

/* For two arrays of GroupRange, in any order. */
bool mars_have_same_groups(const GArray *a, const GArray *b);

/* The name of the agent at an address, for messages. */
const char *mars_name_at(const World *world, const AtmAddress *party);

/* Of its agent's outgoing VCs in this role, how many the endpoint does not account for. */
size_t mars_count_other_vcs(const MarsEndpoint *endpoint, VcRole role);

OutageLimits mars_outage_limits(const struct World *world, const Disruption *disruption);

/* How long an endpoint takes to be back in the maps of a MARS after it has lost its own. */
SimTime mars_return_takes(const MarsEndpointConfig *config);
