/* Metrics over time, from the tables `intervals`, `samples` and `faults`. */
#pragma once

#include "sim/present/plot/figure.h"

/* Whether it has a running total beside its intervals. A level or a recorded metric has neither. */
bool series_accumulates(const Measure *measure);

/* False for a trace of format 1, even after a merge. It has only the running totals. */
bool series_has_intervals(const Results *results);

/* Adds points with the mean over the combination's seeds. A value holds until the next. */
void series_add_points(const Results *results, uint64_t combination, const Measure *measure,
                       bool cumulative, GArray *points);

/* The faults of these combinations; or if those differ too much to draw, of their first run. */
void series_add_faults(const Results *results, const GArray *combinations, Figure *figure,
                       GArray *marks);
