/* EARTH and the Multicast Integration Server (draft-salgarelli-issll-mis-00). */
#pragma once

#include "sim/host/invariant.h"

extern const Protocol earth_protocol;
extern const Architecture earth_architecture;
extern const Invariant earth_invariants[];
const char *earth_excuse(const World *world);

OutageLimits earth_outage_limits(const struct World *world, const Disruption *disruption);
