/* Whether the protocols have repaired what the faults broke. */
#pragma once

#include "sim/trace/delivery.h"

/* The longest that any of the world's agents may need, after the last call has cleared. */
SimTime convergence_settling_time(const World *world);

/* Why the nodes and links that are still down are more than the protocols promise to survive; or
 * NULL. */
char *convergence_excuse(const World *world);

/*
 * Lets the world run for a few packets of each flow, and returns the failed invariants by name.
 * Only memberships and flows that have not changed since `settled_since` are judged. NULL on error.
 */
Value *convergence_observe(World *world, const Delivery *delivery, SimTime settled_since,
                           GError **error);
