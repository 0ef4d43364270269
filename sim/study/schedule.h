/*
 * Hands a plan's trials to workers. Those that would else be idle work on its guesses. A guess is
 * stored only once it is needed, so a trace is the same with any number of workers.
 */
#pragma once

#include "sim/study/plan.h"
#include "sim/study/workers.h"

typedef struct Schedule Schedule;

typedef bool TrialStore(void *context, Trial trial, const JobEnd *end, GError **error);

/* A strand has up to `guesses` at a time. Those that have ended wait in `folder`, without a name.
 */
Schedule *schedule_new(Plan *plan, guint guesses, const char *folder, TrialStore *store,
                       void *context);
void schedule_free(Schedule *schedule);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Schedule, schedule_free)

/* These serve the fields of Jobs. Jobs count from 0. */
uint64_t schedule_most_jobs(const Schedule *schedule);
bool schedule_next(Schedule *schedule, uint64_t *job);
Trial schedule_trial(const Schedule *schedule, uint64_t job);
bool schedule_wants(const Schedule *schedule, uint64_t job);
bool schedule_finish(Schedule *schedule, const JobEnd *end, GError **error);
