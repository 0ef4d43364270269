/* The range and unit of a plot's axis. */
#pragma once

#include "sim/present/plot/figure.h"
#include "sim/study/quantity.h"

/* The values that an axis must show. Start it with EXTENT_EMPTY. */
typedef struct {
    double least, most, least_positive;
} Extent;

#define EXTENT_EMPTY ((Extent){INFINITY, -INFINITY, INFINITY})

void extent_add(Extent *extent, double value); /* ignores NAN */

typedef struct {
    ScaledUnit unit;
    bool log;                   /* false, though it was asked for, if no value is above 0 */
    double low, high;           /* in `unit` */
    bool keeps_low, keeps_high; /* the plot has set that end */
} Scale;

/* From the least to the most, or as the plot says. A single value gets room around it. */
Scale scale_new(const Axis *axis, Extent extent);

/* The value at a share of the way from `low` to `high`, which may be outside of 0 to 1. */
double scale_at(const Scale *scale, double share);
double scale_share(const Scale *scale, double value);
void scale_pad(Scale *scale, double below, double above);
void scale_pad_free_ends(Scale *scale, double below, double above);
