/* How long packets took: all of them, each group's, and those of the present sampling period. */
#pragma once

#include "sim/trace/roster.h"

typedef struct {
    /* A switch's hosts mostly get a packet at one instant, and go into the histograms together. */
    HistogramEntry alike;
    Group *alike_group;

    const Roster *roster;
    bool is_by_group, is_sampled;
    Histogram all, recent;
} Latencies;

void latencies_add_unlike(Latencies *latencies, Group *group, SimTime latency);

static inline void latencies_add(Latencies *latencies, Group *group, SimTime latency)
{
    if (latency == latencies->alike.value && group == latencies->alike_group)
        latencies->alike.count++;
    else
        latencies_add_unlike(latencies, group, latency);
}

const Histogram *latencies_of(const Latencies *latencies, const Group *only); /* NULL: of all */
const Histogram *latencies_of_period(const Latencies *latencies);

void latencies_begin_period(Latencies *latencies);
void latencies_reset(Latencies *latencies); /* but for the period's */
void latencies_clear(Latencies *latencies);
