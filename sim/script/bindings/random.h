/* What math.random and sim.random's streams share. */
#pragma once

#include "sim/core/random.h"

/* Both bounds are included, and may be any distance apart. */
int64_t random_integer(Random *random, int64_t low, int64_t high);
