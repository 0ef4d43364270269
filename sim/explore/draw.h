/* Random schedules, and random changes to them. */
#pragma once

#include "sim/explore/schedule.h"
#include "sim/explore/targets.h"

/* Something that happened in an earlier run with the same seed, and so will happen again. */
typedef struct {
    SimTime time;
    uint32_t node, peer; /* numbers plus one; the peer gets the message or the call, or is 0 */
    char message[MESSAGE_NAME_SIZE]; /* if it was the sending of one */
} Moment;

void draw_schedule(Targets *targets, Schedule *schedule);

/* Aims a step at the moment, and perhaps makes other changes. */
void draw_variation(Targets *targets, Schedule *schedule, const Moment *aim);

/* Changes of the workload, in draw_churn.c. */
void draw_churn(Targets *targets, Schedule *schedule);
Step draw_change(Targets *targets, SimTime start, uint32_t preferred_host);
