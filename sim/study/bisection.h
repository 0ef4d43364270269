/*
 * Which of the points 0 to count - 1 to try next, to find the last that holds. It tries both ends,
 * halves the gap above the last point that holds, and then checks a few points that should agree.
 */
#pragma once

#include <stdbool.h>
#include <stdint.h>

enum { BISECTION_MOST_PROBES = 110 }; /* for up to 2^53 points */

typedef struct {
    uint64_t point;
    bool holds;
} Probe;

typedef struct {
    uint64_t count; /* at least 2 */
    uint32_t length;
    Probe probes[BISECTION_MOST_PROBES]; /* in the order tried */
} Bisection;

/* What the probes show. Each is NULL if there is none. */
typedef struct {
    const Probe *last_holding;
    const Probe *next_failing;  /* the nearest above that */
    const Probe *contradiction; /* the nearest below it that fails */
} Boundary;

/* The probes that it takes at most: if the outcome is monotonic, and in any case. */
uint32_t bisection_usual_length(uint64_t count);
uint32_t bisection_most_length(uint64_t count);

/* False when it has ended. */
bool bisection_next(const Bisection *bisection, uint64_t *point);

Boundary bisection_boundary(const Bisection *bisection);
