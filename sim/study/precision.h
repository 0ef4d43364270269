/* --precision: each combination gets seeds until the 95% intervals of some metrics are narrow. */
#pragma once

#include "sim/study/plan.h"
#include "sim/study/results.h"

/* `text` is "METRIC=5%[,METRIC=0.01…]". */
bool precision_check(const char *text, GError **error);

Plan *precision_plan(const Sweep *sweep, Database *database);

/* The Measures that are to be precise, if any. */
GPtrArray *precision_measures(const Results *results);

/* Adds a line for each metric, on where its precision was reached; if the sweep has any. */
void precision_describe(const Results *results, GString *out);

/* Fails if runs are ok, but none has a metric that is to be precise. */
bool precision_check_metrics(const Results *results, GError **error);
