/* A figure's numbers as CSV, in base units: a row for each point. */
#pragma once

#include "sim/present/plot/figure.h"

/*
 * Columns: series (from 1), x, mean, low, high, runs, nulls, curve and category. A distribution has
 * series, value, share, runs, packets or joins (up to that value) and curve, and a last row with no
 * value for NULLs. Then come metric, and each parameter that has no column yet.
 */
void csv_write(const Figure *figure, GString *out);
