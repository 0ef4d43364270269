/* The draws that faults and changes of the workload share. */
#pragma once

#include "sim/explore/targets.h"

static inline bool one_in(Targets *targets, uint64_t many)
{
    return random_below(&targets->random, many) == 0;
}

uint32_t pick_number(Targets *targets, const GArray *numbers);
const void *pick_pointer(Targets *targets, const GPtrArray *pointers);

/* Each order of magnitude is as likely as any other. It has two digits, to be read easily. */
int64_t pick_scale(Targets *targets, int64_t low, int64_t high);

/* Half of the times are at least `slow`: long enough for the protocols' slower timers. */
SimTime pick_length(Targets *targets, SimTime brief, SimTime slow, SimTime longest);

/* The first tenth of the window gets more than its share, as that is when protocols start up. */
SimTime pick_time(Targets *targets);
