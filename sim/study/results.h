/* A trace opened for reading, with its runs' statuses and metrics at hand. */
#pragma once

#include "sim/script/plot.h"
#include "sim/study/statistics.h"
#include "sim/study/sweep.h"
#include "sim/trace/database.h"

typedef enum {
    RUN_ELSEWHERE, /* it belongs to another shard */
    RUN_OK,
    RUN_FAILED,
    RUN_ERROR,
    RUN_MISSING,
    RUN_STATUSES,
} RunStatus;

extern const char *const run_status_names[RUN_STATUSES];

/* One metric of the runs that are ok. Both arrays go by run number. */
typedef struct {
    char *name;
    bool is_built_in; /* false too for a scenario's own that has a built-in one's name */
    bool *present;
    double *values; /* NAN for NULL */
} Measure;

typedef struct {
    Database *database;
    Sweep *sweep;
    uint64_t runs;
    RunStatus *statuses; /* by run number */
    uint64_t counts[RUN_STATUSES];
    GPtrArray *measures; /* the built-in ones in their table's order, then others by name */
    GPtrArray *plots;    /* of Plot */
} Results;

Results *results_open(const char *trace, GError **error);
void results_free(Results *results);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Results, results_free)

/* NULL if no run has it. While no run has ended, all the built-in ones are there. */
const Measure *results_find(const Results *results, const char *name);

/* A built-in metric of one group. Runs that lack the group have none. */
Measure *results_read_group(const Results *results, const char *name, const char *group);
void measure_free(void *item);

/* Over the seeds of the combination that starts at the run `first`. */
Tally results_tally(const Results *results, const Measure *measure, uint64_t first);

/* "5 ok, 1 failed", of `count` runs from `first`. Empty if they all belong to other shards. */
char *results_count_statuses(const Results *results, uint64_t first, uint64_t count);
