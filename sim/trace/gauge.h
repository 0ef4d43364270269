/* Levels that rise and fall, with their peaks. */
#pragma once

#include <glib.h>
#include <stdint.h>

typedef struct {
    int64_t level, peak;
} Gauge;

static inline void gauge_move(Gauge *gauge, int64_t change)
{
    gauge->level += change;
    gauge->peak = MAX(gauge->peak, gauge->level);
}

/* The highest of many levels, kept without a search. Zero is empty. */
typedef struct {
    Gauge most;
    GArray *counts; /* of uint32_t: how many stand at each level above 0; or NULL */
} Highest;

void highest_add(Highest *highest, uint32_t level);
void highest_remove(Highest *highest, uint32_t level);
void highest_clear(Highest *highest);
