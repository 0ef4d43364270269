/*
 * Follows each packet through the frames and the hosts that carry it, until every receiver at which
 * it was due has it, or is known to have lost it. A packet that arrives only clears a bit.
 */
#pragma once

#include "sim/trace/blame.h"
#include "sim/trace/fingerprint.h"
#include "sim/trace/flight.h"

/* A packet that one receiver does not have. */
typedef struct {
    Pair *pair;
    uint32_t sequence;
    SimTime sent;
    const Reason *reason; /* NULL if it is on its way */
    bool is_aftermath;    /* see FrameLoss */
} Missing;

typedef void MissingSink(void *context, const Missing *missing);

typedef struct {
    const World *world;
    const Clock *clock;
    Roster *roster;
    const Blame *blame;
    MissingSink *lost; /* hears of each loss once, and not always in order */
    void *context;

    /* The packet that an agent is dealing with, and the frame that brought it, if one did. */
    struct {
        Stream *stream;
        uint32_t sequence;
        const Node *node;
        uint64_t event;
        Hop hop;
        uint64_t serial; /* of that frame, or 0 */
        Flight *flight;  /* NULL without such a frame, or if nobody awaits the packet */
        uint64_t *bits;  /* the flight's */
    } current;

    FlightStep *spare_steps;
    Fingerprint *fingerprint; /* or NULL; see delivery_feed */
} Flights;

void flights_init(Flights *flights, World *world, Roster *roster, const Blame *blame,
                  MissingSink *lost, void *context);
void flights_clear(Flights *flights);

/* The stream's latest packet sets out. Earlier ones that nothing carries any more are lost. */
void flights_begin(Flights *flights, Stream *stream);

void flights_release(Flights *flights, Flight *flight); /* that nobody awaits */

/* The pair awaits it no longer: it has arrived, or with flights_lose it will not. */
static inline void flights_end(Flights *flights, Flight *flight, const Pair *pair)
{
    flight_bits(flight)[pair->index / 64] &= ~(UINT64_C(1) << pair->index % 64);
    if (--flight->awaited == 0)
        flights_release(flights, flight);
}

void flights_lose(Flights *flights, Flight *flight, const Missing *missing);

/* A later packet has arrived, by `hop` if not NULL. So these will not, unless by another VC. */
void flights_give_up(Flights *flights, Pair *pair, Span passed, const Hop *hop);

/* The frame that has just brought the packet to the host; NULL if an agent had kept it. */
static inline const Hop *flights_current_hop(const Flights *flights, const Stream *stream,
                                             uint32_t sequence, const Host *host)
{
    return flights->current.stream == stream && flights->current.sequence == sequence &&
                   flights->current.node == host->node && flights->current.hop.from
               ? &flights->current.hop
               : NULL;
}

/* The packet's flight, if a frame has just brought it to the host. Otherwise it may be NULL. */
static inline Flight *flights_current_flight(const Flights *flights, const Packet *packet,
                                             const Host *host)
{
    Flight *flight = flights->current.flight;

    return flight && flights->current.stream->origin == packet->origin &&
                   flights->current.sequence == packet->sequence && flight->sent == packet->sent &&
                   flights->current.node == host->node
               ? flight
               : NULL;
}

/* As flights_end for that flight, but only if the pair awaits it and is not the last that does. */
static inline bool flights_end_current(const Flights *flights, const Pair *pair)
{
    Flight *flight = flights->current.flight;
    const uint32_t word = pair->index / 64;
    const uint64_t bit = UINT64_C(1) << pair->index % 64;

    if (word >= flight->words || !(flights->current.bits[word] & bit) || flight->awaited == 1)
        return false;
    flights->current.bits[word] ^= bit;
    flight->awaited--;
    return true;
}

/*
 * What the pair still awaits, in order, with a reason for each packet that is overdue. It changes
 * nothing, so that reading a metric cannot alter it.
 */
void flights_visit_awaited(const Flights *flights, Pair *pair, MissingSink *sink, void *context);

/* Adds what is overdue at all the stream's pairs to `lost`, and returns how much is on its way. */
uint64_t flights_count_overdue(const Flights *flights, const Stream *stream,
                               uint64_t lost[LOSS_CAUSES]);
