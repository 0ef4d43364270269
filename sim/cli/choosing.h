/* Choosing one run of a trace, and a stretch of its time. */
#pragma once

#include "sim/cli/command.h"
#include "sim/study/results.h"

extern const Flag flag_one_run, flag_from, flag_to;

uint64_t choosing_first_run(const Results *results);
bool choosing_check_run(const Results *results, uint64_t run, GError **error); /* that it has it */

/* --run, or else the first. */
bool choosing_read_run(const Invocation *invocation, const Results *results, uint64_t *run,
                       GError **error);

/* Leaves alone what was not given. */
bool choosing_read_times(const Invocation *invocation, SimTime *from, SimTime *to, GError **error);
