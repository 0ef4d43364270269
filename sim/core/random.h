/* Random streams (xoshiro256**), each keyed by the run's seed and its owner's name. */
#pragma once

#include "sim/core/time.h"

#include <stdbool.h>

typedef struct {
    uint64_t state[4];
} Random;

/* `kind` keeps a host and a flow of one name apart. */
Random random_stream(uint64_t seed, const char *kind, const char *name);

uint64_t random_bits(Random *random);
uint64_t random_below(Random *random, uint64_t bound);
double random_unit(Random *random); /* in [0, 1) */
bool random_chance(Random *random, double probability);
SimTime random_between(Random *random, SimTime low, SimTime high); /* both included */
SimTime random_exponential(Random *random, SimTime mean);
