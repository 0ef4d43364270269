/*
 * The cell path, as signalling and injected faults see it: VC tables, frames in and frames out.
 *
 * At one instant, cells are switched first, in the order of their links' numbers; then frames
 * complete, in the same order; then timers fire.
 */
#pragma once

#include "sim/atm/network.h"
#include "sim/atm/traffic.h"

/* VPI 0, VCI 5. It ends at the next node. No full queue drops it, nor, without SSCOP, an
 * impairment. */
enum { LABEL_SIGNALLING = 5, LABEL_FIRST_USER_VCI = 32 };

typedef void FrameSink(void *context, Frame *frame); /* the frame is borrowed */

/* A switch copies cells from (in, in_label) to each (out, out_label) that is connected to it. */
void cells_connect(Port *in, Label in_label, Port *out, Label out_label);
void cells_disconnect(Port *in, Label in_label, Port *out, Label out_label);

/* Where the VC ends: frames that complete on (in, label) go to `sink`, or nowhere if it is NULL. */
void cells_bind(Port *in, Label label, FrameSink *sink, void *context);

/* Until the next cells_bind, this may prefetch what the sink will read. It does nothing else. */
typedef void SinkWarmer(const void *context);
void cells_set_warmer(Port *in, Label label, SinkWarmer *warm);

/* Queues all of the frame's cells, or none if a host's queue is full or the link is down. */
void cells_send(Port *out, Label label, Frame *frame);

/* Whether frames that are sent now are better folded: many wait, and nobody watches their cells. */
bool cells_are_backlogged(const Port *out);

/*
 * Reserves the VC on this port, or with NULL or UBR ends that. Its cells go ahead of best-effort
 * ones. If the port is a host's, they are also shaped there and policed at the far end.
 */
void cells_set_contract(Port *out, Label label, const Traffic *traffic);

/* What befalls one cell on its way. */
typedef struct {
    bool lost, flipped;
    uint8_t flips[CELL_PAYLOAD]; /* the payload's bits that arrive inverted */
} CellDamage;

/* It is asked about each cell, in order, at the moment when the cell's departure is fixed. */
typedef struct Impairment {
    void (*strike)(struct Impairment *impairment, CellDamage *damage);
} Impairment;

void cells_add_impairment(Port *out, Impairment *impairment);
void cells_remove_impairment(Port *out, Impairment *impairment);
bool cells_is_impaired(const Port *out);

typedef struct {
    uint64_t hops;      /* cells that a port took */
    uint64_t discarded; /* by a full queue, PPD, EPD or policing */
    uint64_t lost;      /* to an impairment or a link that is down */
    uint64_t unrouted;  /* reached a switch that had no entry for them */
} CellCounts;

CellCounts cells_count(const Network *network);

typedef struct {
    uint64_t taken, lost; /* lost: also discarded */
    double busy_ps;       /* time spent sending so far */
    uint64_t overflowed;  /* those of `lost` that a full queue, PPD or EPD took */
} PortCounts;

/* As of the last cells_count, which lets the switches catch up. */
PortCounts cells_count_port(const Port *port);

typedef struct {
    uint64_t frames, octets; /* roughly, since a frame may be in several places */
} QueuedFrames;

QueuedFrames cells_count_queued(const Network *network);

/* A VC on one link. */
typedef struct {
    const Link *link;
    SimTime since; /* when its entry was made */
    SimTime cell_time, transit;
} Stage;

typedef void StageVisitor(void *context, const Stage *stage);

/* The links by which cells come to (in, label), from the last to the first. */
void cells_trace_back(const Port *in, Label label, StageVisitor *visit, void *context);

/* For checks: every cell that a port took has arrived, was lost, or is still on its way. */
bool cells_check(const Network *network, GError **error);

/* For checks: the number of (out, out_label) that (in, label) is copied to, and whether one is. */
uint32_t cells_branch_count(const Port *in, Label label);
bool cells_is_connected(const Port *in, Label in_label, const Port *out, Label out_label);

/* For checks: cells_branch_count over all labels. */
uint64_t cells_entry_count(const Port *in);

/* What network.c tells the cell path. */
void cells_network_added(Network *network);
void cells_network_free(Network *network);
void cells_node_added(Node *node);
void cells_link_added(Link *link);
void cells_link_changed(Link *link);
