/* Runs trials in worker processes. A trial that crashes its worker gets that for its result. */
#pragma once

#include "sim/explore/trial.h"
#include "sim/study/workers.h"

#define CRASH_KIND "a run that "

typedef struct {
    Protocols protocols;
    const Sweep *sweep;
    uint32_t workers; /* 0 for one on each core */
    SimTime timeout;  /* of one trial; 0 for none */

    /* Optional: told of each so many trials as they end. False leaves the rest undone. */
    bool (*go_on)(void *context, uint32_t trials);
    void *context;
} Crew;

/* Fills `results`, and sets `done` for those that were run; also on error. */
bool batch_run(const Crew *crew, const Trial *trials, uint32_t count, TrialResult *results,
               bool *done, GError **error);
