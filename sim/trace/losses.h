/* A pair's lost packets, by reason. */
#pragma once

#include "sim/trace/flights.h"

/* A row of the table `losses`. */
typedef struct {
    const Pair *pair;
    Reason reason;
    uint64_t packets;
    SimTime first, last; /* when they were sent */
} Loss;

void losses_add(const Missing *missing);

/* It has come after all. False if it was not counted. */
bool losses_take_back(Pair *pair, uint32_t sequence, LossCause *cause);

void losses_reset(Pair *pair);
void losses_free(Pair *pair);

/* The last fault to take one of the packets from `from` on, if it had begun by `sent`. */
const Fault *losses_last_fault(const Pair *pair, uint32_t from, SimTime sent);

/* Appends the pair's rows to an array of Loss, with the packets that are overdue. */
void losses_list(const Flights *flights, Pair *pair, GArray *rows);

/* Why its latest loss happened, of those sent at `since` or later; false if there is none. */
bool losses_latest(const Flights *flights, Pair *pair, SimTime since, Reason *reason);
