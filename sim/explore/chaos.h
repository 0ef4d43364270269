/* sim.chaos: a random schedule, drawn from the seed or steered by the explorer. */
#pragma once

#include "sim/explore/choices.h"
#include "sim/explore/draw.h"
#include "sim/script/run.h"

typedef enum {
    CHAOS_DRAW,   /* from the run's seed */
    CHAOS_REPEAT, /* exactly `base` */
    CHAOS_VARY,   /* `base`, with a step aimed at `aim` and perhaps other changes */
} ChaosMode;

typedef struct {
    ChaosMode mode;
    Schedule *base; /* may be NULL */
    Moment aim;
    uint64_t variation; /* seeds the changes */
    ChoiceScope choices;

    /* For a run that crashes, of which only the schedule is wanted. */
    bool is_dry;      /* no step is taken */
    bool stops_early; /* the run ends as its last step is due, or at sim.chaos if it has none */
} ChaosGuide;

/* One run's chaos. */
typedef struct Chaos {
    Run *run;
    ChaosGuide guide;
    SimTime from, to;   /* of all calls together */
    GPtrArray *pending; /* a timer for each step */
    uint32_t left_out;  /* steps that could not be taken; each is a warning */
    guint due;          /* steps whose time has come */
    bool has_varied;
    Timer review;     /* of the faults without end */
    Choices *choices; /* NULL until the first call */
} Chaos;

extern const Option chaos_options[];

/* The run's own, made at first need. Set its guide before the scenario starts. */
Chaos *chaos_of(Run *run);
void chaos_free(Chaos *chaos);

bool chaos_unleash(Chaos *chaos, const Value *options, GError **error);

/* The steps that were planned, without those that could not be taken. */
Schedule *chaos_schedule(const Chaos *chaos);

/* Warns of the steps whose time the scenario did not reach. */
void chaos_finish(Chaos *chaos);
