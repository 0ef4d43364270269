/* The tables that are written once, from the meters, when a run has ended. */
#pragma once

#include "sim/trace/meters.h"

#include <stdio.h>

void summary_rows_write(const Meters *meters, FILE *spool);

/* A row of `memberships`. Those of stays that end are written as they do. */
void summary_rows_write_stay(void *spool, const Member *member, const Stay *stay);
