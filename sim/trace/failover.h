/*
 * How long each fault interrupted delivery, and what the time went on.
 *
 * A pair of sender and receiver counts for a fault that took some of its packets, and that began
 * while they were due. Steady traffic has recovered when the next packet arrives. After a pause it
 * had recovered when the packet's path was ready, so an outage does not grow with the silence.
 */
#pragma once

#include "sim/trace/flights.h"

/* A row of the table `failovers`. The times are those of the clock. */
typedef struct {
    uint32_t fault; /* its number */
    SimTime start;
    SimTime detected;   /* an agent first noticed it; TIME_NEVER if none did */
    SimTime taken_over; /* the last election or registration before recovery; or TIME_NEVER */
    SimTime recovered;  /* `start` if no pair lost a packet; TIME_NEVER if one has not recovered */
} Failover;

typedef struct {
    const Flights *flights;
    GArray *detected;        /* by fault: a SimTime */
    GPtrArray *groups;       /* by number: what its pairs that are settled showed, or NULL */
    SimTime latest_takeover; /* or -1 */
    SimTime counted_from;    /* a failover that was over by then belongs to the warm-up */
} Failovers;

typedef struct {
    uint64_t unrecovered_pairs, unjudged_pairs;

    /* Of the longest failover; the phases add up to it. All are NAN if a pair has not recovered. */
    double total_s, detection_s, takeover_s, setup_s;
} FailoverSummary;

void failovers_init(Failovers *failovers, World *world, const Flights *flights);
void failovers_clear(Failovers *failovers);
void failovers_reset(Failovers *failovers);

void failovers_note_loss(Failovers *failovers, const Missing *missing);
void failovers_note_arrival(Failovers *failovers, Pair *pair, const Packet *packet);

/* As of now, for one group or for all: an array of Failover, and their summary. */
GArray *failovers_list(const Failovers *failovers, const Group *only, FailoverSummary *summary);
