/* Cumulative distributions. Each fills an empty curve from all the seeds of a combination. */
#pragma once

#include "sim/present/plot/figure.h"

void distribution_of_runs(const Results *results, uint64_t combination, const Measure *measure,
                          Curve *curve);

/*
 * Over packets or joins, as `name` tells, of one group or with NULL of all. Lost packets and
 * unserved joins are the curve's NULLs.
 */
void distribution_of_times(const Results *results, uint64_t combination, const char *name,
                           const char *group, Curve *curve);
