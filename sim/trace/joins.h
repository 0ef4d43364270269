/* How long each join waited for its path and for its first packet, and which waited in vain. */
#pragma once

#include "sim/trace/flights.h"

typedef void StaySink(void *context, const Member *member, const Stay *stay);

typedef struct {
    const Flights *flights;
    uint32_t waiting;     /* members, for their first packet */
    SimTime counted_from; /* earlier joins belong to the warm-up */
    GArray *held;         /* what faults did to the joins of each group */
    SimTime last_served;  /* when the latest join that has got a packet was made */
    StaySink *stay_ended; /* or NULL */
    void *context;
} Joins;

void joins_init(Joins *joins, const Flights *flights);
void joins_clear(Joins *joins);
void joins_reset(Joins *joins);

void joins_note_change(Joins *joins, Member *member);
void joins_note_loss(const Missing *missing);
void joins_note_first_packet(Joins *joins, const Pair *pair, uint32_t sequence);

/* Mostly none is, and then the pair's member need not be fetched from memory. */
static inline bool joins_is_waiting(const Joins *joins, const Pair *pair)
{
    return joins->waiting > 0 && pair->member->is_waiting;
}

/* The present stay of a member that has joined, with the packets that it still awaits. */
Stay joins_read_stay(const Joins *joins, const Member *member);
bool stay_is_unserved(const Stay *stay);

/* These are of one group, or of all if that is NULL. Stays that have ended are in the totals. */
uint64_t joins_count_unserved(const Joins *joins, const Group *only);
double joins_failover_s(const Joins *joins, const Group *only);
