/* The faults on a timeline, with when each was detected and recovered from. */
#pragma once

#include "sim/study/results.h"

/* Shows the first run of each combination that has faults, up to a limit. Adds nothing if none has.
 */
void timeline_write(const Results *results, GString *page);
