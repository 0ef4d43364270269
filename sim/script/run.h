/* One run: a scenario executed with one combination of parameters and one seed. */
#pragma once

#include "sim/fault/fault.h"
#include "sim/script/parameters.h"
#include "sim/script/plot.h"
#include "sim/trace/fingerprint.h"
#include "sim/trace/metrics.h"

enum {
    RUN_VIOLATIONS_KEPT = 1000,
    RUN_OUTPUT_LIMIT = 64 << 20, /* octets that a scenario may print */
};

/* An expectation that failed. */
typedef struct {
    char *file;
    int line;
    SimTime time;
    char *message;
    char *invariant; /* its name, if it is one */
    char *
        *recent; /* the last relevant control messages, a line each, oldest first; ends with NULL */
} Violation;

/* What a run keeps, beyond what its checks need. It costs much, and few explored runs read it. */
typedef enum {
    RUN_BARE,    /* who got which packet, but no metrics, and no reasons for losses */
    RUN_METERED, /* those too */
    RUN_FULL,    /* and the fingerprint and the control messages */
} RunDetail;

typedef struct {
    World *world;
    Metrics *metrics;
    Fingerprint *fingerprint; /* NULL unless it is RUN_FULL */
    Faults *faults;

    uint64_t checks, failed_checks; /* expectations that were tested, and those that failed */
    GPtrArray *violations;          /* of Violation: the first RUN_VIOLATIONS_KEPT */
    GPtrArray *plots;               /* of Plot */
    GPtrArray *warnings;            /* of "file:line: text", each once */
    GString *output;                /* what the scenario printed */

    /* Samples are taken at this interval until the scenario sets its own; 0 (at first) for none. */
    SimTime sample_interval, sampled_since;

    /* sim/explore keeps these. */
    struct Chaos *chaos;
    uint32_t chaos_calls;
    SimTime faults_until;                 /* the end of the last window in which faults may come */
    bool must_converge, converged_at_end; /* the latter if the scenario left the check to that */
    bool is_hasty; /* convergence is judged as soon as the agents say that they have settled */

    RunDetail detail, detail_needed; /* see run_new_lean */

    struct ScriptImage *image; /* optional: serves this run alone, until it is freed */
    struct Script *script;
} Run;

/* The world is still empty: attach observers now. They hear nothing during run_free. */
Run *run_new(Protocols protocols, uint64_t seed);

/*
 * If the scenario reads more than this one keeps, it ends there with a higher `detail_needed`, and
 * must be made again.
 */
Run *run_new_lean(Protocols protocols, uint64_t seed, RunDetail detail);

void run_free(Run *run);

/* For a process's last run. To free a large one takes a twentieth of its time, so it seldom is. */
void run_abandon(Run *run);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Run, run_free)

/*
 * Once for each run. `values` is a table such as parameters_combination returns. With NULL for
 * both, each parameter has its first default. Errors read "file:line: cause", and leave the run
 * readable as far as it came. A violation is no error.
 */
bool run_execute(Run *run, Source *source, const GPtrArray *parameters, const Value *values,
                 GError **error);

/* `protocols` and the one that holds the "lua" model, as run_new sees them. Free only the array. */
const Protocol **run_protocols(Protocols protocols);
