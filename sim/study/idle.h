/* What a sweep varied in vain. */
#pragma once

#include "sim/study/results.h"

/*
 * Appends a line for each parameter whose values all gave the same fingerprints and metrics,
 * and one if the seeds did. It judges only a whole sweep with no error.
 */
void idle_describe(const Results *results, GString *out);
