/*
 * The inside of the cell path. Every cell is queued, delayed and dropped as in an output-queued
 * switch, yet none is an event or an allocation:
 *
 * - cells travel as trains: evenly spaced stretches of one frame, which point into its buffer;
 * - cells of several frames that leave a port back to back travel as one weave;
 * - a port fixes a cell's departure when it queues it (port.c);
 * - a switch lags behind the clock, and catches up only when its output is about to be needed or
 *   its state is about to change (fabric.c);
 * - cells bound for a host are reassembled at once, and only the finished frame is an event
 *   (reassembly.c, completion.c);
 * - where frames interleave, a switch gives each port many cells at once (batch.h).
 *
 * tests/unit/cell_reference.c does the same with an event for each cell.
 */
#pragma once

#include "sim/atm/cell/cell_set.h"
#include "sim/atm/cell/timetable.h"
#include "sim/atm/cells.h"
#include "sim/core/prefetch.h"
#include "sim/core/ring.h"

typedef struct TrainBatch TrainBatch;
typedef struct Channel Channel;
typedef struct Contract Contract;
typedef struct Fabric Fabric;

/*
 * Interleaving would leave most trains a single cell. So cells that are sent back to back to a
 * switch may go as a weave: one train for each of their frames, which lie together in the inlet.
 * Their `places` give the order of the cells, and may leave gaps that take no time. Only the front
 * train's `first` counts, and only the hindmost may end a frame.
 */
typedef struct {
    Frame *frame;
    Channel *channel;
    SimTime first; /* when its cells reach the next queue or host */
    union {
        SimTime spacing;
        CellSet places; /* if it is woven */
    };
    uint16_t index, count; /* which of the frame's cells */
    bool last;             /* its final cell ends an AAL5 PDU */
    bool fresh;            /* the first of a new VC on its channel */
    bool tagged;           /* CLP = 1 */
    uint8_t woven;         /* the trains of its weave from this one on, or 0 */
} Train;

/* Trains on their way into a fabric, in order of arrival. */
typedef struct {
    Ring trains;
    Fabric *fabric;
    SimTime slack;      /* for how long a cell may be left here after it has arrived */
    uint32_t rank;      /* the lower goes first at one instant */
    SimTime cell_time;  /* of its link */
    CellSet woven_left; /* the places that are left of the front weave; 0 if none has gone */
} Inlet;

/* A stretch of cells that a receiver has gathered. */
typedef struct {
    Frame *frame;
    uint32_t index, count;
} Piece;

/*
 * Cells on their way to a receiver, kept so that a cut can count what it loses. Sent back to back,
 * they fill the time from `start` to `end`. If they came too slowly for that, `spacing` apart, the
 * last had left only at `last`.
 */
typedef struct {
    SimTime end, start, last, spacing;
} Burst;

typedef struct {
    Piece latest;
    GArray *earlier; /* of Piece; NULL as long as nothing is amiss */
} Reassembly;

/* One VC's cells in the batch, which follow each other in one frame. See batch.h. */
typedef struct {
    Frame *frame; /* held once for them all; NULL if there are none */
    CellSet places;
    uint16_t index, end; /* which of the frame's cells */
    uint8_t number;      /* among the batch's */
    bool tagged;
} Strand;

typedef enum { KEEP_ALL, KEEP_LAST_CELL, KEEP_NONE } Keeping;

/*
 * One label in one direction of one link: an entry of the VC table. A mesh has too many for the
 * processor's nearest cache, so all that a cell reads fills just one of its lines.
 */
struct Channel {
    _Alignas(CACHE_LINE) Port *port;

    /* At the sending end. */
    uint8_t keeping; /* a Keeping: what PPD and EPD leave of the present frame */
    bool mid_frame, fresh;
    bool is_reserved; /* it has a `contract` */
    bool is_metered;  /* and leaves a host, so that it is shaped and policed */

    /* At the receiving end. */
    bool ends; /* at a host, or at a switch's signalling */
    union {
        struct { /* if it ends */
            Reassembly reassembly;
            FrameSink *sink;
            void *sink_context;
            SinkWarmer *warm;
        };
        struct { /* if not */
            Strand strand;
            Channel **branches; /* in the order in which their copies of a frame arrive */
            uint32_t branch_count;
            uint32_t host_branches; /* those that end */
            SimTime reach;          /* none of those brings a cell to its host sooner */
        };
    };

    Contract *contract; /* NULL for best effort */
    Label label;
    uint32_t branch_capacity;

    /* For observers. */
    uint32_t spoilt_serial; /* of the last frame whose loss was reported */
    const Port *spoilt_at;  /* if it `ends`: where that was, or NULL */
    uint8_t spoilt_by;      /* a LossKind */
    const Channel *trunk;   /* that feeds it, or NULL */
    SimTime since;          /* when it was connected or bound */
};

/* Fields that are read together lie together, so that a cell takes few lines of the cache. */
struct Port {
    _Alignas(CACHE_LINE) SimTime cell_time;
    SimTime transit; /* the link's delay and the far switch's latency */
    SimTime busy_until;
    SimTime room[2]; /* by `mid_frame`: a backlog that drops nothing; -1 under priority or care */
    uint64_t cells;  /* that it took */
    uint32_t rank;   /* the lower goes first at one instant */
    uint32_t share;  /* its number in the batch, from 1; or 0 */
    bool to_host;
    bool needs_care; /* it is down, watched or impaired */
    bool down, watched;

    _Alignas(CACHE_LINE) Burst burst; /* the latest of the channels that end at the far end */
    Ring earlier_bursts;
    struct CellPath *path;

    Fabric *fabric;         /* its node's */
    uint32_t waiting_cells; /* in `waiting` */
    uint32_t reservations;
    Ring waiting;   /* best-effort trains that reserved cells may still overtake */
    List in_fabric; /* while any wait */
    Link *link;

    _Alignas(CACHE_LINE) Inlet inlet; /* at the far end, if that is a switch */

    Node *from, *to;
    uint32_t queue, early_queue; /* cells; EPD and tagged cells stop at the second */
    uint64_t cells_lost, cells_overflowed;
    uint64_t shaped_cells;  /* that wait in all its shapers */
    GPtrArray *impairments; /* NULL if none */
    GPtrArray *channels;    /* the VC table, by label */
};

/* When a timer fires. */
typedef struct {
    SimTime time;
    uint32_t rank;
} Moment;

/* A frame that meets no other reads only the first three lines. */
struct Fabric {
    _Alignas(CACHE_LINE) struct CellPath *path;
    Moment needed;   /* when it must catch up at the latest */
    Inlet *lone;     /* see fabric_note_lone_frame; or NULL */
    List in_path;    /* while it has cells to move */
    List backlogged; /* ports with waiting trains */

    Timer timer;
    SimTime least_slack; /* of its inlets */
    uint32_t least_rank; /* of its ports to hosts */
    bool is_awake;       /* its timer's function is running */

    /* The subject is a channel, and the detail its frame, or NULL if that failed the checks. */
    _Alignas(CACHE_LINE) Timetable completions;
    Heap arrivals;        /* the inlets that have trains, by their first cell */
    Timetable frame_ends; /* by when they may reach a host; `since` is when they arrive here */
};

/* What is left of a block. */
typedef struct {
    char *next, *end;
} Spare;

typedef struct CellPath {
    Network *network;
    Clock *clock;
    CellCounts counts;
    uint64_t cells_gone; /* of counts.hops: those that have arrived, or are lost or reassembled */
    List busy_fabrics;
    TrainBatch *batch; /* of the fabric that is catching up */
    bool is_large;     /* its receivers do not fit into the cache */

    /* Fabrics, ports and channels are cut from blocks, which keeps them aligned and close together.
     */
    GPtrArray *blocks;
    Spare spare_fabrics, spare_ports, spare_channels;
} CellPath;

/*
 * Cells that lead to no event, such as those of a frame that has lost its end, still leave their
 * inlet within this time. So observers hear soon enough what became of them.
 */
#define LONGEST_SLACK (10 * TIME_MS)

#define INNERMOST static inline __attribute__((always_inline))

/* A long queue leaves the cache between its ends. */
#define RING_PREFETCH(ring, Type, index) __builtin_prefetch(&RING_AT(ring, Type, (index) + 16))

static inline uint32_t channel_branch_count(const Channel *channel)
{
    return channel && !channel->ends ? channel->branch_count : 0;
}

static inline SimTime train_end(const Train *train)
{
    return train->first + (train->count - 1) * train->spacing;
}

/* Field by field: a copy in wide words stalls the processor on fields that were just stored. */
static inline Train train_copy(const Train *train)
{
    return (Train){train->frame, train->channel, train->first, {train->spacing}, train->index,
                   train->count, train->last,    train->fresh, train->tagged,    0};
}

static inline void train_advance(Train *train, uint16_t count)
{
    train->first += count * train->spacing;
    train->index = (uint16_t)(train->index + count);
    train->count = (uint16_t)(train->count - count);
    train->fresh = false;
}

/* Takes the first `count` cells off a longer train. */
static inline Train train_split(Train *train, uint16_t count)
{
    Train front = train_copy(train);

    front.count = count;
    front.last = false;
    train_advance(train, count);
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

/* A frame is about to need these. */
INNERMOST void prefetch_branches(const Channel *channel)
{
    enum { MOST = 8 };

    for (uint32_t i = 0; i < MIN(channel->branch_count, MOST); i++)
        __builtin_prefetch(channel->branches[i]);
}

/* The cells have left the trunk's inlet. */
INNERMOST void path_count_gone(CellPath *path, const Channel *trunk, uint16_t cells)
{
    path->cells_gone += cells;
    if (G_UNLIKELY(trunk->branch_count == 0))
        path->counts.unrouted += cells;
}

/* Gives up the trains' frames, and returns how many cells they had. */
uint64_t trains_clear(Ring *trains);

/* cells.c */
Channel *port_channel(Port *port, Label label);

/* fabric.c */
void fabric_init(Fabric *fabric, CellPath *path);
void fabric_clear(Fabric *fabric);
void fabric_add_port(Fabric *fabric, const Port *port);
void fabric_note_branch(Channel *trunk, const Channel *branch);
void fabric_catch_up(Fabric *fabric);
void fabric_set_timer(Fabric *fabric);
void fabric_note_lone_frame(Inlet *inlet, const Train *train);
void fabric_note_inlet(Inlet *inlet);
void fabric_note_frame_end(Fabric *fabric, const Channel *trunk, SimTime arrives);
uint64_t inlet_clear(Inlet *inlet);

/* merge.c */
void fabric_forward_until(Fabric *fabric, SimTime until);

/* port.c */
void port_refresh(Port *port);
void port_offer(Channel *channel, const Train *train);
void port_offer_frame(Channel *channel, Frame *frame, SimTime now);
void port_serve_waiting(Port *port, SimTime until);
void port_refuse(Port *port, const Train *train, LossKind kind);
void port_lose_all(Port *port);

/* branching.c */
void branches_offer(CellPath *path, const Train *train);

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
void reassembly_set_aside(Reassembly *reassembly);
Frame *reassembly_check(Channel *channel);
void reassembly_reset(Reassembly *reassembly);

/* burst.c */
void bursts_make_room(Port *port, uint32_t count);
uint64_t bursts_clear(Port *port); /* returns how many of their cells had yet to arrive */

/* completion.c */
void completions_cancel(Port *port);
void completions_free(Fabric *fabric);
