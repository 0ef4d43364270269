/*
 * Every schedule of up to so many faults of messages, the shorter ones first. A schedule grows by a
 * fault of a message that its own run sent after its last one.
 */
#pragma once

#include "sim/explore/batch.h"

enum { ENUMERATION_DEEPEST = 8 };

/* By the number of faults. A level's `known` is final once the level before it has been tried. */
typedef struct {
    uint64_t known[ENUMERATION_DEEPEST + 1], tried[ENUMERATION_DEEPEST + 1];
    uint64_t equivalent; /* schedules that were not extended, as they gave a shorter one's run */
} Levels;

typedef struct Enumeration Enumeration;

/* It takes the trial, whose steps come before all of its own. A narrow one keeps to a few messages.
 */
Enumeration *enumeration_new(Trial root, SimTime from, uint32_t depth, bool is_narrow);
void enumeration_free(Enumeration *enumeration);

/* Adds trials until the batch has that size, or until the next ones depend on results. */
bool enumeration_fill(Enumeration *enumeration, const Crew *crew, GArray *batch, guint size,
                      GError **error);

/* For each attempt of the batch whose `enumeration` is this one. */
void enumeration_learn(Enumeration *enumeration, const Attempt *attempt);

bool enumeration_is_finished(const Enumeration *enumeration);
void enumeration_add_tally(const Enumeration *enumeration, Levels *tally);
