/* Faults drawn ahead of time, so that they can be repeated, changed and shrunk. */
#pragma once

#include "sim/fault/fault.h"

enum { SCHEDULE_MOST_FAULTS = 24, PARTITION_MOST_SWITCHES = 8 };

/*
 * Plain data, which holds in any run of the same scenario, parameters and seed. Nodes and links go
 * by their numbers plus one, so that zero is none.
 */
typedef struct {
    const FaultKind *kind;
    SimTime start, duration;
    uint32_t node; /* for a fault of a link: the host whose link it is */
    uint32_t link;
    uint32_t switches[PARTITION_MOST_SWITCHES];
    char message[MESSAGE_NAME_SIZE]; /* empty for any */
    uint32_t from, to, count, cause;
    double rate, burst;
    SimTime by;
    bool silent;
} PlannedFault;

typedef struct {
    uint32_t count;
    PlannedFault faults[SCHEDULE_MOST_FAULTS]; /* in the order of starting */
} Schedule;

/* Does nothing if it is full. */
void schedule_add(Schedule *schedule, const PlannedFault *fault);
void schedule_remove(Schedule *schedule, uint32_t index);

/* What a scenario would pass to sim.fault; the target may be NULL. */
Value *planned_target(const PlannedFault *fault, const World *world);
Value *planned_options(const PlannedFault *fault, const World *world);

/* Injects it when its time comes. */
void faults_plan(Faults *faults, const PlannedFault *fault);
