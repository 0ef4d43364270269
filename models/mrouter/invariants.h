/* What must hold of the routers. */
#pragma once

#include "sim/host/invariant.h"

extern const Invariant mrouter_invariants[];

OutageLimits mrouter_outage_limits(const struct World *world, const Disruption *disruption);
