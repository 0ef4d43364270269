/* Injected faults. They may overlap, and clearing one leaves the others. */
#pragma once

#include "sim/host/world.h"

typedef struct Faults Faults;
typedef struct FaultKind FaultKind;

/* A row of the tables `faults` and `failovers`. Times are TIME_NEVER until they come. */
typedef struct Fault {
    uint32_t number; /* from 1 */
    const FaultKind *kind;
    char *target; /* in words */
    SimTime start, end;
} Fault;

/* sim.fault.NAME(target, options), or sim.fault.NAME(options) if `target` is NULL. */
struct FaultKind {
    const char *name, *help;
    const char *target; /* what the first argument is, in words */
    const Option *options;
};

extern const FaultKind *const fault_kinds[]; /* ends with NULL */

/* Free it before the world. */
Faults *faults_new(World *world);
void faults_free(Faults *faults);

/* It starts now, and lives as long as `faults`. */
Fault *fault_inject(Faults *faults, const FaultKind *kind, const Value *target,
                    const Value *options, GError **error);
void fault_clear(Fault *fault); /* again does nothing */

const GPtrArray *faults_all(const Faults *faults); /* of Fault, in the order of starting */
