/* Means with their 95% confidence intervals, by Student's t. */
#pragma once

#include <stdint.h>

/* Two values that differ by less than this share of their size differ only by rounding. */
#define ROUNDING_NOISE 1e-12

/* Starts zeroed. */
typedef struct {
    uint64_t count; /* of numbers */
    uint64_t nulls; /* values that were NAN, and are in no mean */
    double mean, squares;
} Tally;

void tally_add(Tally *tally, double value);

/* NAN with no number. */
double tally_mean(const Tally *tally);

/* Half the interval's width; NAN with fewer than two numbers. */
double tally_margin(const Tally *tally);
