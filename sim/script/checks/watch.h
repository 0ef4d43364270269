/* sim.watch: the invariants that hold during a run. */
#pragma once

#include "sim/script/engine/script.h"

/* As sim.watch() does, unless the scenario has called that already. */
void watch_by_default(Script *script);
