/* Makes a schedule simpler for as long as it still does what it did. */
#pragma once

#include "sim/explore/schedule.h"

/*
 * Sets `first` to the index of the first candidate (an array of Schedule) that still shows the
 * violation, or to their number if none does. False gives up.
 */
typedef bool ShrinkJudge(void *context, const GPtrArray *candidates, guint *first);

/* Replaces it with one of fewer and shorter steps, at rounder times within their windows. */
bool schedule_shrink(Schedule **schedule, ShrinkJudge *judge, void *context);
