/* A map of one run's network, with the VC trees of its busiest group at their peak. */
#pragma once

#include "sim/study/results.h"

/* Adds a <figure>, or nothing if the run has no switch. */
void map_write(const Results *results, uint64_t run, GString *page);
