/*
 * Which runs a trace still needs. That may depend on the runs that it has, but never on the order
 * in which they ended. A plan has strands that do not depend on each other.
 */
#pragma once

#include "sim/study/sweep.h"
#include "sim/trace/database.h"

typedef struct {
    uint64_t run;
    uint64_t point; /* in a search: the index of its value in the range */
} Trial;

typedef struct Plan Plan;

struct Plan {
    const Sweep *sweep;
    Database *database;
    uint64_t strands;
    uint64_t expected_runs; /* in all, roughly */

    /* Adds the Trials that the strand needs now, and is asked again when they are stored. */
    void (*need)(Plan *plan, uint64_t strand, GArray *trials);

    /* Optional: adds about `most` that it may need after those, the likeliest first. */
    void (*guess)(Plan *plan, uint64_t strand, guint most, GArray *trials);
};

/* For every run of the sweep, or of its shard. Each kind of plan is freed by g_free. */
Plan *plan_all(const Sweep *sweep, Database *database);

/* Adds those of `count` runs from `first` that the trace lacks. */
void plan_add_missing(const Plan *plan, Trial first, uint64_t count, GArray *trials);
