/* Metrics over time, from the tables `samples` and `faults`. */
#pragma once

#include "sim/study/plot/figure.h"

/* Adds points with the mean over the combination's seeds. A sample holds until the next. */
void series_add_points(const Results *results, uint64_t combination, const char *metric,
                       GArray *points);

/* The faults of these combinations; or if those differ too much to draw, of their first run. */
void series_add_faults(const Results *results, const GArray *combinations, Figure *figure);
