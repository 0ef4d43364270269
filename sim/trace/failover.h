/*
 * How long each fault interrupted delivery, and what the time went on.
 *
 * An outage of a sender and receiver pair is put down to the faults that began during it, or else
 * to the last one before it. A pair counts only for faults that began while it was due packets.
 */
#pragma once

#include "sim/trace/delivery.h"

/* A row of the table `failovers`. The times are those of the clock. */
typedef struct {
    uint32_t fault; /* its number */
    SimTime start;
    SimTime detected;   /* an agent first noticed a failure; TIME_NEVER if none did */
    SimTime taken_over; /* the last election or registration before recovery; or TIME_NEVER */
    SimTime recovered;  /* `start` if no pair lost a packet; TIME_NEVER if one has not recovered */
} Failover;

typedef struct {
    const Delivery *delivery;
    GArray *faults;          /* of Failover, as if all pairs had recovered */
    SimTime latest_takeover; /* or TIME_NEVER */
} Failovers;

typedef struct {
    uint64_t unrecovered_pairs;

    /* Of the longest failover; the phases add up to it. All are NAN if a pair has not recovered. */
    double total_s, detection_s, takeover_s, setup_s;
} FailoverSummary;

void failovers_init(Failovers *failovers, World *world, Delivery *delivery);
void failovers_clear(Failovers *failovers);

/* As of now: an array of Failover, and their summary if that is not NULL. */
GArray *failovers_list(const Failovers *failovers, FailoverSummary *summary);
