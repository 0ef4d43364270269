/* Invariants that hold at all times. Violations go to the world's observers. */
#pragma once

#include "sim/host/invariant.h"

/* The simulator's own invariants, of both kinds. Those without a `check` are watched elsewhere. */
extern const Invariant built_in_invariants[];

/* Runs those of one kind, the simulator's and the protocols'. Returns the failures, by name. */
Value *invariants_evaluate(const World *world, InvariantKind kind);

void safety_check(World *world);
