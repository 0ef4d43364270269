/*
 * Quantiles of durations in bounded memory. A bucket spans at most 1/256 of its values and keeps
 * its least and greatest, so that a quantile is within 0.4%, and exact among equal values. Zero is
 * empty.
 */
#pragma once

#include "sim/core/prefetch.h"
#include "sim/core/time.h"

#include <glib.h>

enum { HISTOGRAM_FINE_BITS = 8, HISTOGRAM_BUCKETS = 1 << HISTOGRAM_FINE_BITS };

typedef struct {
    uint64_t count;
    SimTime least, greatest;
} HistogramBucket;

typedef struct {
    uint64_t count;
    uint64_t octave_counts[64];
    HistogramBucket *octaves[64];
} Histogram;

/* So many equal values, with their place in any histogram. */
typedef struct {
    SimTime value;
    uint64_t count;
    uint32_t octave, bucket;
} HistogramEntry;

static inline HistogramEntry histogram_entry(SimTime value, uint64_t count)
{
    const int octave = 63 - __builtin_clzll((uint64_t)value | (HISTOGRAM_BUCKETS - 1));
    const SimTime digits = value >> MAX(octave - HISTOGRAM_FINE_BITS, 0);

    return (HistogramEntry){value, count, (uint32_t)octave, (uint32_t)digits % HISTOGRAM_BUCKETS};
}

static inline HistogramBucket *histogram_open_octave(Histogram *histogram, size_t octave)
{
    if (G_UNLIKELY(!histogram->octaves[octave]))
        histogram->octaves[octave] = g_new0(HistogramBucket, HISTOGRAM_BUCKETS);
    return histogram->octaves[octave];
}

static inline void histogram_add(Histogram *histogram, HistogramEntry entry)
{
    HistogramBucket *bucket = &histogram_open_octave(histogram, entry.octave)[entry.bucket];

    bucket->least = bucket->count == 0 ? entry.value : MIN(bucket->least, entry.value);
    bucket->greatest = MAX(bucket->greatest, entry.value);
    bucket->count += entry.count;
    histogram->octave_counts[entry.octave] += entry.count;
    histogram->count += entry.count;
}

/* Buckets are seldom in the processor's cache. */
static inline void histogram_prefetch(const Histogram *histogram, HistogramEntry entry)
{
    prefetch_at(histogram->octaves[entry.octave], entry.bucket * sizeof(HistogramBucket));
}

void histogram_add_all(Histogram *histogram, const Histogram *other);
void histogram_clear(Histogram *histogram);

/* By nearest rank, in seconds; NAN if it is empty. */
double histogram_quantile_s(const Histogram *histogram, double fraction);

/* In ascending steps of at most 1/32 of their values. */
typedef void HistogramVisitor(void *context, SimTime greatest, uint64_t count);
void histogram_visit_coarsely(const Histogram *histogram, HistogramVisitor *visit, void *context);
