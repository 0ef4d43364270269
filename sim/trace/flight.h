/* What is known of one packet, for as long as some receiver awaits it. */
#pragma once

#include "sim/trace/roster.h"

/* A frame that brought the packet to a host. */
typedef struct {
    const Node *from;
    uint64_t circuit; /* 0 on a LAN */
    SimTime connected, sent;
} Hop;

typedef enum {
    STEP_REACHED, /* a host that may pass it on */
    STEP_SENT,    /* the host sent a frame with it */
    STEP_DROPPED, /* the host's agent counted a drop */
    STEP_LOST,    /* at the host, or on the way to it */
} StepKind;

typedef struct FlightStep {
    struct FlightStep *earlier;
    StepKind kind;
    const Host *host;
    union {
        struct {
            Hop hop;
            SimTime time;
        };
        Frame *frame; /* parked, so that it does not seem to travel for our sake */
        const char *note;
        Reason reason;
    };
} FlightStep;

/* It is small, and needs no allocation under a mesh, since an overloaded sender has millions. */
typedef struct {
    SimTime sent;
    uint32_t awaited; /* pairs */
    uint16_t words;   /* of the bits that tell which */
    uint16_t queued;  /* copies in the queues of servers */
    union {
        uint64_t one;
        uint64_t *many;
    } bits;
    Frame *frame;      /* the sender's first, parked; or NULL */
    FlightStep *steps; /* the latest first */
} Flight;

static inline uint64_t *flight_bits(Flight *flight)
{
    return flight->words > 1 ? flight->bits.many : &flight->bits.one;
}

static inline bool flight_is_awaited(Flight *flight, const Pair *pair)
{
    return flight->awaited > 0 && pair->index / 64 < flight->words &&
           flight_bits(flight)[pair->index / 64] >> pair->index % 64 & 1;
}

/* The sequence number of the first in the stream's `flights`. */
static inline uint32_t stream_first_flight(const Stream *stream)
{
    return stream->sent - stream->flights.count;
}

/* NULL if nobody awaits it. */
static inline Flight *stream_find_flight(const Stream *stream, uint32_t sequence)
{
    const uint32_t index = sequence - stream_first_flight(stream);
    Flight *flight =
        index < stream->flights.count ? &RING_AT(&stream->flights, Flight, index) : NULL;

    return flight && flight->awaited > 0 ? flight : NULL;
}

/* The latest; or NULL. */
static inline const FlightStep *flight_find_step(const Flight *flight, const Host *host,
                                                 StepKind kind)
{
    const FlightStep *step = flight->steps;

    while (step && (step->host != host || step->kind != kind))
        step = step->earlier;
    return step;
}
