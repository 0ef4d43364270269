#include "sim/trace/latencies.h"

/* Most runs have one group, whose latencies are those of the whole. */
static G_GNUC_NO_INLINE void part_by_group(Latencies *latencies)
{
    Group *first = latencies->roster->groups->pdata[0];

    histogram_add_all(&first->latency, &latencies->all);
    latencies->is_by_group = true;
}

__attribute__((always_inline)) static inline void settle(Latencies *latencies)
{
    Group *group = latencies->alike_group;
    const HistogramEntry entry = latencies->alike;

    if (entry.count == 0)
        return;
    if (G_UNLIKELY(group->number > 0 && !latencies->is_by_group))
        part_by_group(latencies);
    if (latencies->is_by_group)
        histogram_add(&group->latency, entry);
    if (latencies->is_sampled)
        histogram_add(&latencies->recent, entry);
    histogram_add(&latencies->all, entry);
    latencies->alike.count = 0;
}

void latencies_add_unlike(Latencies *latencies, Group *group, SimTime latency)
{
    settle(latencies);
    latencies->alike_group = group;
    latencies->alike = histogram_entry(latency, 1);
    histogram_prefetch(&latencies->all, latencies->alike);
    histogram_prefetch(&latencies->recent, latencies->alike);
    if (latencies->is_by_group)
        histogram_prefetch(&group->latency, latencies->alike);
}

/* It holds the same values afterwards, so readers may do it. */
static void settle_for_reading(const Latencies *latencies)
{
    settle((Latencies *)latencies);
}

const Histogram *latencies_of(const Latencies *latencies, const Group *only)
{
    settle_for_reading(latencies);
    return only && (latencies->is_by_group || only->number > 0) ? &only->latency : &latencies->all;
}

const Histogram *latencies_of_period(const Latencies *latencies)
{
    settle_for_reading(latencies);
    return &latencies->recent;
}

void latencies_begin_period(Latencies *latencies)
{
    settle_for_reading(latencies);
    histogram_clear(&latencies->recent);
    latencies->is_sampled = true;
}

void latencies_reset(Latencies *latencies)
{
    settle_for_reading(latencies);
    histogram_clear(&latencies->all);
    for (guint i = 0; i < latencies->roster->groups->len; i++)
        histogram_clear(&((Group *)latencies->roster->groups->pdata[i])->latency);
}

void latencies_clear(Latencies *latencies)
{
    histogram_clear(&latencies->all);
    histogram_clear(&latencies->recent);
}
