/*
 * Quantiles of durations in bounded memory. A bucket spans at most 1/256 of its values and keeps
 * its least and greatest, so that a quantile is within 0.4%, and exact among equal values. Zero is
 * empty.
 */
#pragma once

#include "sim/core/time.h"

typedef struct {
    uint64_t count;
    uint64_t octave_counts[64];
    struct HistogramBucket *octaves[64];
} Histogram;

void histogram_add(Histogram *histogram, SimTime value);
void histogram_add_all(Histogram *histogram, const Histogram *other);
void histogram_clear(Histogram *histogram);

/* By nearest rank, in seconds; NAN if it is empty. */
double histogram_quantile_s(const Histogram *histogram, double fraction);

/* In ascending steps of at most 1/32 of their values. */
typedef void HistogramVisitor(void *context, SimTime greatest, uint64_t count);
void histogram_visit_coarsely(const Histogram *histogram, HistogramVisitor *visit, void *context);
