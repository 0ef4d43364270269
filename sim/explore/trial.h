/* One explored run. Its plan and its result are plain data, to pass between processes of one
 * program. */
#pragma once

#include "sim/explore/coverage.h"
#include "sim/script/run.h"
#include "sim/study/sweep.h"

enum { TRIAL_MOST_KINDS = 4, TRIAL_KIND_LENGTH = 200 };

typedef struct {
    uint64_t combination, seed;
    ChaosGuide guide;
} Trial;

typedef struct {
    uint32_t chaos_calls;
    SimTime from, to;
    Schedule schedule;
    Coverage coverage;

    /* What went wrong, such as "delivery under bus_server, bus_client": alike for the same bug.
     */
    uint32_t kind_count;
    char kinds[TRIAL_MOST_KINDS][TRIAL_KIND_LENGTH];
} TrialResult;

/* The run, for the caller to free. `error` is the scenario's, and counts among the kinds as well.
 */
Run *trial_execute(Protocols protocols, const Sweep *sweep, const Trial *trial, TrialResult *result,
                   GError **error);

void trial_result_add_kind(TrialResult *result, const char *kind);
bool trial_result_has_kind(const TrialResult *result, const char *kind);

char *violation_kind(const Violation *violation, const World *world);

static inline Value *trial_values(const Sweep *sweep, const Trial *trial)
{
    return parameters_combination(sweep->parameters, trial->combination);
}
