/* How much there is of all that can grow in a world, for telling what has filled the memory. */
#pragma once

#include "sim/host/world.h"

typedef struct {
    const char *what; /* in the plural */
    uint64_t count;
    uint64_t octets; /* that they take, roughly */
} Holding;

/* Of Holding. */
GArray *world_census(const World *world);
