/* When an on/off sender sends: its beat runs while it is on, and stands still while it is off. */
#pragma once

#include "sim/core/random.h"

typedef enum { LENGTHS_EXPONENTIAL, LENGTHS_PARETO } BurstLengths;

typedef struct {
    SimTime on, off; /* means */
    BurstLengths lengths;
    double shape; /* of Pareto's distribution; above 1 */
} BurstConfig;

/* The length of the first burst. */
SimTime bursts_begin(const BurstConfig *config, Random *random);

/* The time in which it is on for `interval`. Keeps `on_left`, what remains of the burst. */
SimTime bursts_next_gap(const BurstConfig *config, Random *random, SimTime interval,
                        SimTime *on_left);
