/* Steps that are drawn ahead of time, so that they can be repeated, changed and shrunk. */
#pragma once

#include "sim/fault/fault.h"

enum { PARTITION_MOST_SWITCHES = 8 };

/*
 * Plain data, which holds in any run of the same scenario, parameters and seed. Nodes and links go
 * by their numbers plus one, so that zero is none.
 */
typedef struct {
    const FaultKind *kind;       /* it is either a fault, */
    const struct Change *change; /* or a change of the workload */
    uint32_t call;               /* of sim.chaos, from 0 */
    SimTime earliest, latest;    /* that call's window */
    SimTime start;
    SimTime duration; /* 0: without end */
    uint32_t node;    /* for a fault of a link: the host whose link it is */
    uint32_t link;
    uint32_t switches[PARTITION_MOST_SWITCHES];
    char message[MESSAGE_NAME_SIZE]; /* empty for any */
    uint32_t from, to, nth;
    int64_t knobs[FAULT_MOST_KNOBS]; /* in the order of its kind's */

    IpAddress group;
    uint32_t lot; /* decides what a change has left open until its time; then 0 */

    uint64_t place;    /* see choices.h; 0 for a step that was drawn */
    bool is_immediate; /* it is taken within the call of sim.chaos */
} Step;

/* Of Step, in the order of starting. Once it is shared, it is changed only by way of a copy. */
typedef GArray Schedule;
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Schedule, g_array_unref)

Schedule *schedule_copy(const Schedule *schedule); /* an empty one for NULL */
void schedule_add(Schedule *schedule, const Step *step);

static inline Step *schedule_at(const Schedule *schedule, guint index)
{
    return &g_array_index(schedule, Step, index);
}

Value *schedule_time_value(SimTime time); /* as text; NULL for 0 */

Fault *step_inject(const Step *step, Faults *faults, GError **error);

/* A Lua statement that takes the step. */
void step_write(GString *out, const Step *step, const World *world);
