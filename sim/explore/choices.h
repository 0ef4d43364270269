/* The single faults that could strike the control messages which a run really sends. */
#pragma once

#include "sim/explore/schedule.h"
#include "sim/explore/targets.h"

typedef enum { CHOICES_UNWANTED, CHOICES_COUNTED, CHOICES_LISTED } ChoicesWanted;

typedef struct {
    ChoicesWanted wanted;
    SimTime from;   /* messages are numbered from then on */
    uint64_t after; /* the `place` of the last such fault in the run; only later ones count */

    /* If not 0: only so many messages, each at all its receivers, and in one way for each kind. */
    uint32_t breadth;
} ChoiceScope;

typedef struct Choices Choices;

Choices *choices_new(World *world, const ChoiceScope *scope);
void choices_free(Choices *choices);

/* For each call of sim.chaos. */
void choices_add_window(Choices *choices, const Targets *targets, uint32_t call);

uint64_t choices_count(const Choices *choices);
GArray *choices_list(const Choices *choices); /* a new reference to an array of Step */
