/* Makes a schedule simpler for as long as it still does what it did. */
#pragma once

#include "sim/fault/schedule.h"

/*
 * Sets `first` to the index of the first candidate (an array of Schedule) that still shows the
 * violation, or to their number if none does. False gives up.
 */
typedef bool ShrinkJudge(void *context, const GArray *candidates, guint *first);

/* Removes faults, shortens them and rounds their times. Faults stay within [from, to]. */
bool schedule_shrink(Schedule *schedule, SimTime from, SimTime to, ShrinkJudge *judge,
                     void *context);
