/* What applications got: which of the packets that were due came, when and how often. */
#pragma once

#include "sim/trace/failover.h"
#include "sim/trace/joins.h"
#include "sim/trace/latencies.h"
#include "sim/trace/losses.h"

/* The packets that were sent in one sampling interval, whenever their fate is known. */
typedef struct {
    SimTime from, until; /* TIME_NEVER while it lasts */
    uint64_t due, on_their_way, lost[LOSS_CAUSES];
} Period;

/* The first copy of a packet that was due has come. It may have been taken for lost. */
typedef void ArrivalSink(void *context, const Pair *pair, const Packet *packet, bool was_lost);

typedef struct {
    const World *world;
    Roster roster;
    Blame blame;
    Flights flights;
    Joins joins;
    Failovers failovers;

    bool is_stripped;           /* see meters_strip */
    Stream *recent_streams[16]; /* then, by their senders' numbers */

    Latencies latencies;
    GArray *periods; /* in which packets were due; empty without sampling */

    ArrivalSink *arrived; /* these two may be NULL */
    MissingSink *lost;
    void *context;
} Delivery;

void delivery_init(Delivery *delivery, World *world, const Faults *faults, RefusalSink *refused,
                   void *context);
void delivery_clear(Delivery *delivery);
void delivery_strip(Delivery *delivery);
void delivery_reset(Delivery *delivery);

/* Has it add each frame and packet that arrives. To observe those twice would slow every run. */
void delivery_feed(Delivery *delivery, Fingerprint *fingerprint);

/* Of one group, or of all if that is NULL. Packets that are overdue count as lost. */
DeliveryTotals delivery_totals(const Delivery *delivery, const Group *only, uint64_t *on_their_way);
const Histogram *delivery_latency(const Delivery *delivery, const Group *only);
GArray *delivery_losses(const Delivery *delivery, const Group *only); /* of Loss */

void delivery_begin_period(Delivery *delivery);
GArray *delivery_periods(const Delivery *delivery);  /* a copy, as of now */
Period *periods_find(GArray *periods, SimTime sent); /* or NULL */

/* arrivals.c */
void delivery_on_arrived(void *context, const Host *host, const Packet *packet, bool wanted);
uint32_t pair_arrivals_within(const Pair *pair, Span recent); /* first copies */
