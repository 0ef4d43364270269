/* What applications got: which packets were due where, and which came, when and how often. */
#pragma once

#include "sim/core/number_map.h"
#include "sim/host/world.h"
#include "sim/trace/histogram.h"

/* Sequence numbers from `from` up to but not including `until`. */
typedef struct {
    uint32_t from, until;
} Span;

typedef struct {
    uint32_t sequence; /* the packets before this one… */
    SimTime time;      /* …had all been sent by then */
} Mark;

/* One sender's packets to one group. */
typedef struct {
    const Host *sender;
    struct DeliveryGroup *group;
    uint32_t counted_from; /* packets before it belong to the warm-up */
    Mark latest, marks[2]; /* the marks are about a second apart, the later first */
    NumberMap by_receiver;
    GPtrArray *pairs;
    uint32_t due_count; /* of its pairs */
} Stream;

/* A stream at one receiver. */
typedef struct {
    /* Each packet reads these. */
    struct DeliveryMember *member;
    bool is_due; /* the packets from `due_from` on */
    uint32_t due_from;
    uint32_t expected;   /* one more than the highest that has come */
    SimTime latest_sent; /* when that one was sent */
    uint64_t delivered;
    double latency_sum_s;

    const Stream *stream;
    const Host *receiver;
    SimTime due_since;
    GArray *due_earlier; /* of Span: the last few; may be NULL */
    uint64_t due_earlier_count;
    GArray *missing; /* of Span: the last few gaps below `expected`; may be NULL */
    uint64_t duplicates, unwanted;
} Pair;

/* Packets that were due never came. All were sent after `since`. */
typedef void OutageSink(void *context, const Pair *pair, SimTime since);

typedef struct {
    uint64_t sent, due, delivered, duplicates, unwanted;
    uint64_t joins_answered, leaves;
    double join_latency_sum_s, leave_latency_sum_s;
    Histogram latency;
} DeliveryTotals;

typedef struct {
    const World *world;
    DeliveryTotals totals;
    GTree *groups;
    struct DeliveryGroup *latest;
    GPtrArray *streams;
    GPtrArray *block_members; /* hosts that have ever joined a block */
    GPtrArray *memberships;   /* by host number: a GPtrArray of its members, or NULL */

    OutageSink *outage_ended;
    void *outage_context;
} Delivery;

void delivery_init(Delivery *delivery, World *world);
void delivery_clear(Delivery *delivery);
void delivery_reset(Delivery *delivery);

const IpAddress *stream_group(const Stream *stream);
uint64_t pair_due_count(const Pair *pair);
uint32_t pair_arrivals_within(const Pair *pair, Span recent); /* first copies */

/* Reports each pair of working hosts that has missed all its packets for over a second. */
void delivery_find_outages(const Delivery *delivery, OutageSink *sink, void *context);
