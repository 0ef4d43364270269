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

    Thrift thrift;
} Crew;

/* Trials, and what became of them. It owns both. */
typedef struct {
    Trial trial;
    TrialResult result;
    bool is_done;
    struct Enumeration *enumeration; /* that asked for it, or NULL */
} Attempt;

GArray *batch_new(void); /* of Attempt */
void batch_add(GArray *batch, Trial trial);

static inline Attempt *batch_at(const GArray *batch, guint index)
{
    return &g_array_index(batch, Attempt, index);
}

/* Those that were run are marked as done, also on error. */
bool batch_run(const Crew *crew, GArray *batch, GError **error);
