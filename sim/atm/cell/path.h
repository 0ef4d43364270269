/*
 * The inside of the cell path. Every cell is queued, delayed and dropped as in an output-queued
 * switch, yet none is an event or an allocation:
 *
 * - cells travel as trains: evenly spaced stretches of one frame, which point into its buffer;
 * - a port fixes a cell's departure when it queues it (port.c);
 * - a switch lags behind the clock, and catches up only when its output is about to be needed or
 *   its state is about to change (fabric.c);
 * - cells bound for a host are reassembled at once, and only the finished frame is an event
 *   (reassembly.c, completion.c).
 *
 * tests/unit/cell_reference.c does the same with an event for each cell.
 */
#pragma once

#include "sim/atm/cell/heap.h"
#include "sim/atm/cells.h"
#include "sim/core/ring.h"

typedef struct Channel Channel;
typedef struct Contract Contract;
typedef struct Fabric Fabric;

typedef struct {
    Frame *frame;
    Channel *channel;
    SimTime first, spacing; /* when its cells reach the next queue or host */
    uint16_t index, count;  /* which of the frame's cells */
    bool last;              /* its final cell ends an AAL5 PDU */
    bool fresh;             /* the first of a new VC on its channel */
    bool tagged;            /* CLP = 1 */
} Train;

/* Trains on their way into a fabric, in order of arrival. */
typedef struct {
    Ring trains;
    Fabric *fabric;
    uint32_t rank; /* the lower goes first at one instant */
} Inlet;

/* A stretch of cells that a receiver has gathered. */
typedef struct {
    Frame *frame;
    uint32_t index, count;
} Piece;

/* Evenly spaced cells on their way to a receiver, kept so that a cut can count what it loses. */
typedef struct {
    SimTime first, next, spacing; /* `next` is when one more would arrive */
} Burst;

typedef struct {
    Piece latest;
    GArray *earlier; /* of Piece; NULL as long as nothing is amiss */
} Reassembly;

/* The frames that one node's ports have carried to their ends, until their last cells arrive. */
typedef struct {
    Heap heap; /* of channels, each with its frame, or NULL if that failed the checks */
    Timer timer;
    struct CellPath *path;
} Completions;

typedef enum { KEEP_ALL, KEEP_LAST_CELL, KEEP_NONE } Keeping;

/* One label in one direction of one link: an entry of the VC table. */
struct Channel {
    Port *port;

    /* At the sending end. */
    uint32_t place_in_trunk; /* its index in the `branches` that feed it */
    uint8_t keeping;         /* a Keeping: what PPD and EPD leave of the present frame */
    bool mid_frame, fresh;

    /* At the receiving end. */
    bool ends; /* at a host, or at a switch's signalling */
    Reassembly reassembly;
    FrameSink *sink;
    void *sink_context;
    const Channel *follower; /* see prefetch.h */
    SinkWarmer *warm;
    Channel **branches;
    uint32_t branch_count, branch_capacity;

    Contract *contract; /* NULL for best effort */
    Label label;

    /* For observers. */
    uint32_t spoilt_serial; /* of the last frame whose loss was reported */
    const Port *spoilt_at;  /* if it `ends`: where that was, or NULL */
    uint8_t spoilt_by;      /* a LossKind */
    const Channel *trunk;   /* that feeds it, or NULL */
    SimTime since;          /* when it was connected or bound */
};

/* What each cell touches comes first, so that it shares a line of the processor's cache. */
struct Port {
    SimTime cell_time, transit; /* transit: the link's delay and the far switch's latency */
    SimTime busy_until;
    SimTime safe_backlog; /* up to which nothing can be dropped; negative if cells need care */
    uint64_t cells;       /* that it took */
    struct CellPath *path;
    Completions *completions; /* its node's */
    uint32_t rank;            /* the lower goes first at one instant */

    /* For channels that end at the far end. */
    Burst burst;
    Ring earlier_bursts;

    Inlet inlet; /* at the far end, if that is a switch */

    /* Best-effort trains that reserved cells may still overtake. */
    Ring waiting;
    uint32_t waiting_cells, reservations;
    List in_fabric; /* while any wait */

    Link *link;
    Node *from, *to;
    uint32_t queue, early_queue; /* cells; EPD and tagged cells stop at the second */
    bool down, watched;
    uint64_t cells_lost, cells_overflowed;
    uint64_t shaped_cells;  /* that wait in all its shapers */
    GPtrArray *impairments; /* NULL if none */
    GPtrArray *channels;    /* the VC table, by label */
};

struct Fabric {
    struct CellPath *path;
    Heap arrivals;   /* the inlets that have trains, by their first cell */
    Heap frame_ends; /* when last cells arrive */
    List backlogged; /* ports with waiting trains */

    /* The least time that a cell takes from here to the next switch, and to the next host. */
    SimTime to_switch, to_host;

    Timer timer;
    List in_path; /* while it has work */
    Completions completions;
};

enum { PREFETCH_DEPTH = 8 };

/* See prefetch.h. Both are rings. */
typedef struct {
    Channel *past[PREFETCH_DEPTH];
    const Channel *expected[PREFETCH_DEPTH];
    uint32_t count;
} Prefetch;

typedef struct CellPath {
    Network *network;
    Clock *clock;
    CellCounts counts;
    uint64_t cells_gone; /* of counts.hops: those that have arrived, or are lost or reassembled */
    List busy_fabrics;
    Prefetch prefetch;
} CellPath;

/* Ranks of timers. A fabric's changes nothing that can be seen, so its place is arbitrary. */
enum { RANK_FABRIC = 0, RANK_FIRST_PORT = 1 };

static inline SimTime train_end(const Train *train)
{
    return train->first + (train->count - 1) * train->spacing;
}

/* Field by field: a copy in wide words stalls the processor on fields that were just stored. */
static inline Train train_copy(const Train *train)
{
    return (Train){train->frame, train->channel, train->first, train->spacing, train->index,
                   train->count, train->last,    train->fresh, train->tagged};
}

/* Takes the first `count` cells off a longer train. */
static inline Train train_split(Train *train, uint16_t count)
{
    Train front = train_copy(train);

    front.count = count;
    front.last = false;
    train->first += count * train->spacing;
    train->index = (uint16_t)(train->index + count);
    train->count = (uint16_t)(train->count - count);
    train->fresh = false;
    return front;
}

/* The same for any `count`; taking all leaves a count of 0. */
static inline Train train_take(Train *train, uint16_t count)
{
    if (count < train->count)
        return train_split(train, count);

    const Train all = *train;

    train->count = 0;
    return all;
}

/* Gives up the trains' frames, and returns how many cells they had. */
uint64_t trains_clear(Ring *trains);

/* cells.c */
Channel *port_channel(Port *port, Label label);

/* fabric.c */
Fabric *fabric_new(CellPath *path);
void fabric_free(Fabric *fabric);
void fabric_add_port(Fabric *fabric, const Port *port);
void fabric_catch_up(Fabric *fabric);
void fabric_note_backlog(Fabric *fabric, Port *port);
void fabric_note_inlet(Inlet *inlet);
void fabric_note_frame_end(Fabric *fabric, SimTime time);
uint64_t inlet_clear(Inlet *inlet);

/* port.c */
void port_refresh(Port *port);
void port_offer(Channel *channel, const Train *train);
void port_offer_to_branches(const Train *train);
void port_offer_frame(Channel *channel, Frame *frame, SimTime now);
void port_serve_waiting(Port *port, SimTime until);
void port_refuse(Port *port, const Train *train, LossKind kind);
void port_lose_all(Port *port);

/* contract.c */
const Ring *contract_shaped_trains(const Contract *contract);
bool contract_shapes(const Channel *channel);
void contract_shape(Channel *channel, Frame *frame, SimTime now);
void contract_forward(const Inlet *inlet, const Train *train);
void contract_end(Channel *channel);

/* loss.c */
void loss_report(Channel *channel, const Frame *frame, LossKind kind);
void loss_report_trains(const Ring *trains, LossKind kind);
void loss_report_aftermath(const Channel *end, const Frame *frame);

/* reassembly.c */
void reassembly_add(Port *port, const Train *train);
void reassembly_reset(Reassembly *reassembly);
uint64_t bursts_clear(Port *port); /* returns how many of their cells had yet to arrive */

/* completion.c */
void completions_init(Completions *completions, CellPath *path);
void completions_free(Completions *completions);
void completions_add(const Port *port, Channel *channel, Frame *frame, SimTime time);
void completions_cancel(const Port *port);
