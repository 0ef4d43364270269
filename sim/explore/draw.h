/* Random schedules, and random changes to them. */
#pragma once

#include "sim/explore/schedule.h"
#include "sim/explore/targets.h"

/* Something that happened in an earlier run with the same seed, and so will happen again. */
typedef struct {
    SimTime time;
    uint32_t node;                   /* its number plus one; 0 for no moment */
    char message[MESSAGE_NAME_SIZE]; /* if it was the sending of one */
} Moment;

void draw_schedule(Targets *targets, Schedule *schedule);

/* Aims a step at the moment, and perhaps makes other changes. */
void draw_variation(Targets *targets, Schedule *schedule, const Moment *aim);
