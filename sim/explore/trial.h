/* One explored run: its plan, and its result, which passes between processes of one program. */
#pragma once

#include "sim/explore/coverage.h"
#include "sim/explore/sometimes.h"
#include "sim/study/sweep.h"

#include <stdio.h>

enum { TRIAL_MOST_KINDS = 8, TRIAL_KIND_LENGTH = 200 };

typedef struct {
    uint64_t combination, seed;
    ChaosGuide guide; /* the trial holds a reference to its `base` */
} Trial;

typedef struct {
    uint32_t chaos_calls;
    RunDetail detail_needed;
    uint32_t left_out; /* steps that could not be taken */
    uint64_t choice_count;
    Schedule *schedule;
    GArray *choices, *sometimes; /* of Step, and of Sometimes */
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

/* What is spared in runs of which only the result is wanted. */
typedef struct {
    RunDetail detail;          /* a run that needs more is made again */
    bool is_hasty;             /* see Run; a few are not even so */
    struct ScriptImage *image; /* optional */
} Thrift;

/*
 * A run that is hasty or bare may raise a false alarm, as it judges early and knows of no excuse
 * for a loss. So one that fails is made again without that, and fails only as a full run would.
 */
void trial_judge(Protocols protocols, const Sweep *sweep, const Trial *trial, Thrift thrift,
                 TrialResult *result, GError **error);

/* What trial_judge makes such a run again with. */
static inline Thrift thrift_for_proof(Thrift thrift)
{
    return (Thrift){MAX(thrift.detail, RUN_METERED), .is_hasty = false, thrift.image};
}

/* One that repeats exactly these steps, with the same seed and parameters. */
Trial trial_repeating(const Trial *trial, Schedule *steps);
void trial_clear(Trial *trial);

void trial_result_write(const TrialResult *result, FILE *spool);
bool trial_result_read(TrialResult *result, FILE *spool);
void trial_result_clear(TrialResult *result);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(TrialResult, trial_result_clear)

void trial_result_add_kind(TrialResult *result, const char *kind);
bool trial_result_has_kind(const TrialResult *result, const char *kind);

char *violation_kind(const Violation *violation, const World *world);

static inline Value *trial_values(const Sweep *sweep, const Trial *trial)
{
    return parameters_combination(sweep->parameters, trial->combination);
}
