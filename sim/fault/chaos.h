/* sim.chaos: a random schedule of faults, drawn from the seed or steered by the explorer. */
#pragma once

#include "sim/fault/schedule.h"

/* Something that happened in an earlier run with the same seed, and so will happen again. */
typedef struct {
    SimTime time;
    uint32_t node;                   /* its number plus one; 0 for no moment */
    char message[MESSAGE_NAME_SIZE]; /* if it was the sending of one */
} Moment;

typedef enum {
    CHAOS_DRAW,   /* from the run's seed */
    CHAOS_REPEAT, /* exactly `base` */
    CHAOS_VARY,   /* `base`, with a fault aimed at `aim` and perhaps other changes */
} ChaosMode;

typedef struct {
    ChaosMode mode;
    Schedule base;
    Moment aim;
    uint64_t variation; /* seeds the changes */
    bool stop_at_plan;  /* the run ends at sim.chaos, as only the schedule is wanted */
} ChaosGuide;

/* One run's chaos. Zero draws from the seed. */
typedef struct {
    const ChaosGuide *guide;
    uint32_t calls;
    SimTime from, to; /* of all calls together */
    Schedule schedule;
} Chaos;

extern const Option chaos_options[];

bool chaos_unleash(Chaos *chaos, Faults *faults, const Value *options, GError **error);
