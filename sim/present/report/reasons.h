/* Why packets were lost and calls failed. */
#pragma once

#include "sim/study/results.h"

/* Adds nothing if none were, or if the trace's format does not say. */
void reasons_write(const Results *results, GString *page);
