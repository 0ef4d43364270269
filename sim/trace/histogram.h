/*
 * Quantiles of durations in bounded memory. A bucket spans at most 1/256 of its values and keeps
 * its least and greatest, so that a quantile is within 0.4%, and exact among equal values. Zero is
 * empty.
 */
#pragma once

#include "sim/core/time.h"

#include <glib.h>

enum { HISTOGRAM_FINE_BITS = 8 };

typedef struct {
    uint64_t count;
    SimTime least, greatest;
} HistogramBucket;

typedef struct {
    uint64_t count;
    uint64_t octave_counts[64];
    HistogramBucket *octaves[64];
} Histogram;

void histogram_open_octave(Histogram *histogram, size_t octave);

/* Inline, so that a value which goes into several finds its place once. */
static inline void histogram_add(Histogram *histogram, SimTime value)
{
    const uint64_t fine = (1 << HISTOGRAM_FINE_BITS) - 1;
    const int octave = 63 - __builtin_clzll((uint64_t)value | fine);
    const uint64_t index = (uint64_t)value >> MAX(octave - HISTOGRAM_FINE_BITS, 0) & fine;

    if (G_UNLIKELY(!histogram->octaves[octave]))
        histogram_open_octave(histogram, (size_t)octave);

    HistogramBucket *bucket = &histogram->octaves[octave][index];

    bucket->least = bucket->count++ == 0 ? value : MIN(bucket->least, value);
    bucket->greatest = MAX(bucket->greatest, value);
    histogram->octave_counts[octave]++;
    histogram->count++;
}

void histogram_add_all(Histogram *histogram, const Histogram *other);
void histogram_clear(Histogram *histogram);

/* By nearest rank, in seconds; NAN if it is empty. */
double histogram_quantile_s(const Histogram *histogram, double fraction);

/* In ascending steps of at most 1/32 of their values. */
typedef void HistogramVisitor(void *context, SimTime greatest, uint64_t count);
void histogram_visit_coarsely(const Histogram *histogram, HistogramVisitor *visit, void *context);
