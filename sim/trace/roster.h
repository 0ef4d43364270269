/* Who sends to which group, and at whom the packets are due. Memory grows with the pairs. */
#pragma once

#include "sim/core/number_map.h"
#include "sim/core/ring.h"
#include "sim/host/host.h"
#include "sim/trace/histogram.h"
#include "sim/trace/reason.h"
#include "sim/trace/spans.h"

/* A packet that has not come after this long, and that nothing carries, is taken for lost. */
#define OVERDUE TIME_S

typedef struct {
    uint64_t sent, due, delivered, duplicates, unwanted, lost[LOSS_CAUSES];
    uint64_t joins_answered, joins_unserved, leaves;
    double join_latency_sum_s, join_ready_sum_s, join_setup_sum_s, leave_latency_sum_s;
} DeliveryTotals;

typedef struct {
    IpAddress address;
    DeliveryTotals totals;
    Histogram latency; /* empty while it is the only group */
    NumberMap members_by_host, streams_by_host;
    GPtrArray *members, *streams;
    uint32_t number; /* its index in the roster's `groups` */
} Group;

/* One stay in a group. Times are TIME_NEVER until they come. */
typedef struct {
    SimTime joined, ready, first_packet, left;
    SimTime setup; /* from `joined` to `ready`, less any wait for a silent sender */

    /* Until the first packet: when those that it missed were sent, and what held it up. */
    SimTime first_missed, last_missed;
    const Fault *fault;
} Stay;

typedef struct {
    bool is_waiting; /* for the first packet of its stay */
    bool joined, live;
    const Host *host;
    Group *group;
    Stay stay;                /* the latest */
    SimTime heard_at;         /* after leaving: the leave, or the last packet since */
    SimTime left_at, down_at; /* its last leave and crash; -1 before the first */
} Member;

/* A gap in a stream that is not part of its steady beat. The first packet ends one too. */
typedef struct {
    uint32_t sequence; /* of the packet that ended it */
    SimTime from, until;
} Pause;

/* One sender's packets to one group. */
typedef struct Stream {
    const Host *sender;
    Group *group;
    const void *origin;    /* of its packets */
    uint32_t sent;         /* so far, and so the next sequence number */
    uint32_t counted_from; /* packets before it belong to the warm-up */
    SimTime first_sent, latest_sent, latest_gap;
    const Flow *flow; /* of the latest packet */
    Pause pauses[2];  /* the later first */

    NumberMap by_receiver;
    GPtrArray *pairs;
    GArray *due; /* of uint64_t: a bit for each pair, set if the next packet is due there */
    uint32_t due_count;
    bool is_reordered; /* a pair has awaited a packet after it got a later one */

    Ring flights;     /* see flights.h */
    NumberMap fed_by; /* by relay: the host from which it last got a packet */
} Stream;

/* A stream at one receiver. */
typedef struct {
    /* Each packet reads these, which fill one line of the cache. */
    Member *member;
    uint32_t index; /* in the stream's `pairs` */
    uint32_t due_from;
    uint32_t expected;   /* one more than the highest that has come */
    bool is_due;         /* the packets from `due_from` on */
    SimTime latest_sent; /* when the highest was sent */
    const Node *via;     /* that sent the last frame to bring one, or NULL */
    uint32_t delivered, due_earlier_count;
    double latency_sum_s;
    struct Outage *outage; /* failover's, while a fault keeps packets from it */

    Stream *stream;
    const Host *receiver;
    SimTime due_since;
    Spans *due_earlier;
    Spans *missing; /* gaps below `expected` */
    uint64_t duplicates, unwanted;
    struct PairLosses *losses; /* NULL until the first */
} Pair;

/* The member has just joined or left. Its pairs are as they were. */
typedef void MemberListener(void *context, Member *member);

typedef struct {
    const World *world;
    GTree *groups_by_address;
    Group *latest;
    GPtrArray *groups, *streams;
    GPtrArray *block_members; /* hosts that have ever joined a block */
    GPtrArray *memberships;   /* by host number: a GPtrArray of its members, or NULL */
    MemberListener *listener;
    void *context;
} Roster;

void roster_init(Roster *roster, World *world, MemberListener *listener, void *context);
void roster_clear(Roster *roster);

Group *roster_find_or_add_group(Roster *roster, const IpAddress *address);

/* NULL if nobody has joined it or sent to it. */
static inline Group *roster_find_group(Roster *roster, const IpAddress *address)
{
    if (!roster->latest || !ip_address_equal(&roster->latest->address, address))
        roster->latest = g_tree_lookup(roster->groups_by_address, address);
    return roster->latest;
}

/* NULL unless an application has sent the packet: a scenario's own agent can make one up. */
static inline Stream *roster_find_stream(Roster *roster, const Packet *packet)
{
    const Group *group = roster_find_group(roster, &packet->group);
    Stream *stream =
        group ? number_map_get(&group->streams_by_host, packet->sender->number).pointer : NULL;

    return stream && packet->sequence < stream->sent ? stream : NULL;
}

/* Counts the packet into its stream, which it makes if need be. */
Stream *roster_add_packet(Roster *roster, const Packet *packet);
Pair *roster_add_pair(Roster *roster, Stream *stream, const Host *receiver);

Pair *stream_find_pair(const Stream *stream, const Host *receiver); /* or NULL */

/* With many senders the pairs outgrow the cache. Fetched together, they cost one wait, not one
 * each. */
void stream_prefetch_pairs(const Stream *stream);

/* The last pause before the packet; if that is long past, the earliest that is known. */
const Pause *stream_pause_before(const Stream *stream, uint32_t sequence);

/* Its latest flow still runs, and will not pause. */
bool stream_is_steady(const Stream *stream);

uint64_t pair_due_count(const Pair *pair); /* since the warm-up */
bool pair_was_due(const Pair *pair, uint32_t sequence);
