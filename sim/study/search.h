/* A search for the last value at which all seeds are ok. Each combination is a strand. */
#pragma once

#include "sim/study/bisection.h"
#include "sim/study/plan.h"

Plan *search_plan(const Sweep *sweep, Database *database);

/* The steps of which the trace has every run. */
void search_replay(const Sweep *sweep, Database *database, uint64_t strand, Bisection *bisection);

/* The first of a step's runs. */
uint64_t search_run(const Sweep *sweep, uint64_t strand, uint64_t step);
