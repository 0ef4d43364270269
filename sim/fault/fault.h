/* Injected faults. They may overlap, and clearing one leaves the others. */
#pragma once

#include "sim/fault/knob.h"
#include "sim/host/fault_effect.h"
#include "sim/host/world.h"

typedef struct Faults Faults;
typedef struct FaultKind FaultKind;

/* A row of the tables `faults` and `failovers`. Times are TIME_NEVER until they come. */
typedef struct Fault {
    uint32_t number; /* from 1 */
    const FaultKind *kind;
    char *target; /* in words */
    SimTime start, end;

    Faults *faults;
    Timer timer;
    void *state; /* its kind's: options first */

    /* What it takes out of service or impairs. `begin` sets these before it strikes. */
    Node *node;       /* or NULL */
    GPtrArray *links; /* may be empty */
    bool is_partial;  /* some cells get through */

    /* Of one that lies in wait. */
    uint32_t strikes; /* the messages or calls that it has struck */
    SimTime lateness; /* by which it holds up messages, or their copies */
} Fault;

/* What sim.chaos picks for a fault. The last two lie in wait, and have the options `from` and `to`.
 */
typedef enum {
    STRIKES_NODE,
    STRIKES_HOST,
    STRIKES_LINK,
    STRIKES_SWITCHES,
    STRIKES_MESSAGES,
    STRIKES_CALLS,
} FaultScope;

/*
 * All that the simulator knows of a kind: sim.fault.NAME(target, options), or
 * sim.fault.NAME(options) if `target` is NULL, and how it is drawn, shrunk and written down.
 */
struct FaultKind {
    const char *name, *help;
    const char *target;    /* what the first argument is, in words */
    const Option *options; /* `duration` among them */
    size_t state_size;

    FaultEffect effect;
    FaultScope strikes;
    const Knob *knobs;        /* the options that are drawn besides those; may be NULL */
    const FaultKind *simpler; /* what shrinking tries in its place; may be NULL */

    /* Checks the target, names it in `fault->target`, and strikes. On error nothing has changed. */
    bool (*begin)(Fault *fault, const Value *target, GError **error);
    void (*end)(Fault *fault);
    void (*free)(Fault *fault); /* what `begin` allocated; may be NULL */
};

extern const FaultKind *const fault_kinds[]; /* ends with NULL */

/* Free it before the world. */
Faults *faults_new(World *world);
void faults_free(Faults *faults);

World *faults_world(const Faults *faults);

const FaultKind *fault_find_kind(const char *name, GError **error);
size_t fault_count_knobs(const FaultKind *kind);

/* It starts now, and lives as long as `faults`. */
Fault *fault_inject(Faults *faults, const FaultKind *kind, const Value *target,
                    const Value *options, GError **error);
void fault_clear(Fault *fault); /* again does nothing */

/* When a fault last began or ended, or is set to end; 0 if there has been none. */
SimTime faults_last_change(const Faults *faults);

/* One without an end that strikes at random or lies in wait, so that nothing can settle; or NULL.
 */
const Fault *faults_find_unsettling(const Faults *faults);

/* It cuts or impairs the link, or has crashed one of its ends. */
bool fault_covers_link(const Fault *fault, const Link *link);
bool fault_impairs(const Fault *fault); /* it strikes single cells */
bool fault_hangs(const Fault *fault);

const GPtrArray *faults_all(const Faults *faults); /* of Fault, in the order of starting */
