/*
 * Quantiles of durations in bounded memory. A bucket spans at most 1/256 of its values and keeps
 * its least and greatest, so that a quantile is within 0.4%, and exact among equal values. Zero is
 * empty.
 */
#pragma once

#include "sim/core/time.h"

#include <glib.h>

enum { HISTOGRAM_FINE_BITS = 8, HISTOGRAM_PENDING = 64 };

typedef struct {
    uint64_t count;
    SimTime least, greatest;
} HistogramBucket;

typedef struct {
    size_t pending_count;
    SimTime pending[HISTOGRAM_PENDING]; /* not yet in any bucket or count */
    uint64_t count;
    uint64_t octave_counts[64];
    HistogramBucket *octaves[64];
} Histogram;

void histogram_settle(Histogram *histogram);

/* Buckets are seldom in the processor's cache. Values that go in together wait for memory once. */
static inline void histogram_add(Histogram *histogram, SimTime value)
{
    histogram->pending[histogram->pending_count++] = value;
    if (G_UNLIKELY(histogram->pending_count == HISTOGRAM_PENDING))
        histogram_settle(histogram);
}

void histogram_add_all(Histogram *histogram, const Histogram *other);
void histogram_clear(Histogram *histogram);

/* By nearest rank, in seconds; NAN if it is empty. */
double histogram_quantile_s(const Histogram *histogram, double fraction);

/* In ascending steps of at most 1/32 of their values. */
typedef void HistogramVisitor(void *context, SimTime greatest, uint64_t count);
void histogram_visit_coarsely(const Histogram *histogram, HistogramVisitor *visit, void *context);
