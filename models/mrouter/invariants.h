/* What must hold of the routers. */
#pragma once

#include "sim/host/invariant.h"

extern const Invariant mrouter_invariants[];
