/* A port sends a train to the far end of its link. This is the innermost loop, and so is inline. */
#pragma once

#include "sim/atm/cell/path.h"

/* To a switch. */

/*
 * Lengthens `ahead` if the cells come next in its frame, and keep its pace or set it. So a frame
 * that was interleaved with another becomes one train again where their ways part.
 */
INNERMOST bool train_join(Train *ahead, const Train *train, SimTime first, SimTime spacing)
{
    const SimTime gap = first - train_end(ahead);

    if (ahead->frame != train->frame || ahead->index + ahead->count != train->index ||
        ahead->tagged != train->tagged || (ahead->count > 1 && gap != ahead->spacing) ||
        (train->count > 1 && gap != spacing))
        return false;
    ahead->spacing = gap;
    ahead->count = (uint16_t)(ahead->count + train->count);
    ahead->last = train->last;
    return true;
}

/* A copy of what changes as a port sends several trains, which can stay in registers. */
typedef struct {
    SimTime busy_until, cell_time, reach;
    Ring ring;
    Train *ahead;     /* the last in the ring, */
    Channel *channel; /* and its channel if it can be joined, or else NULL */
} Sender;

INNERMOST Sender sender_begin(Port *port, uint32_t most_trains)
{
    Ring *ring = &port->inlet.trains;

    while (G_UNLIKELY(ring->count + most_trains > ring->capacity))
        ring_grow(ring, sizeof(Train));

    Train *ahead = ring->count > 0 ? &RING_LAST(ring, Train) : NULL;

    return (Sender){port->busy_until,
                    port->cell_time,
                    port->cell_time + port->transit,
                    *ring,
                    ahead,
                    ahead && !ahead->woven ? ahead->channel : NULL};
}

INNERMOST Train *sender_push(Sender *sender)
{
    RING_PREFETCH(&sender->ring, Train, sender->ring.count);
    return sender->ahead = ring_item(&sender->ring, sender->ring.count++, sizeof(Train));
}

/* The cells leave evenly. */
INNERMOST void sender_put(Sender *sender, Channel *channel, const Train *train, SimTime spacing)
{
    const SimTime start = MAX(sender->busy_until, train->first), first = start + sender->reach;

    sender->busy_until = start + sender->cell_time + (train->count - 1) * spacing;
    if (sender->channel == channel && train_join(sender->ahead, train, first, spacing))
        return;

    Train *sent = sender_push(sender);

    *sent = train_copy(train);
    sent->channel = sender->channel = channel;
    sent->first = first;
    sent->spacing = spacing;
    frame_ref(train->frame);
}

/* Cells that come more slowly than the port sends leave back to back until the backlog is gone. */
INNERMOST void sender_add(Sender *sender, Channel *channel, const Train *train)
{
    const SimTime backlog = sender->busy_until - train->first;
    const SimTime gain = train->spacing - sender->cell_time;

    if (G_LIKELY(train->count == 1 || gain <= 0 || backlog >= (train->count - 1) * gain)) {
        sender_put(sender, channel, train, sender->cell_time);
    } else if (backlog <= 0) {
        sender_put(sender, channel, train, train->spacing);
    } else {
        Train rest = train_copy(train);
        const Train front = train_split(&rest, (uint16_t)(backlog / gain + 1));

        sender_put(sender, channel, &front, sender->cell_time);
        sender_put(sender, channel, &rest, rest.spacing);
    }
}

/* Behind a long queue, whatever is fetched for a train leaves the cache again before it is used. */
INNERMOST bool arrives_soon(const Port *port)
{
    enum { FEW_TRAINS = 128 };

    return port->inlet.trains.count < FEW_TRAINS;
}

/* Tells the switch of new trains in its inlet, of which only the last may end a frame. */
INNERMOST void port_announce(Port *port, const Train *last, bool was_empty)
{
    Inlet *inlet = &port->inlet;

    if (inlet->trains.count == 1 && was_empty && last->last &&
        inlet->fabric->needed.time == TIME_NEVER && !last->channel->is_metered) {
        fabric_note_lone_frame(inlet, last);
        return;
    }
    if (last->last && last->channel->host_branches > 0)
        fabric_note_frame_end(inlet->fabric, last->channel, port->busy_until + port->transit);
    if (was_empty)
        fabric_note_inlet(inlet);
}

INNERMOST void sender_end(const Sender *sender, Port *port)
{
    const bool was_empty = port->inlet.trains.count == 0;

    port->busy_until = sender->busy_until;
    port->inlet.trains.count = sender->ring.count;
    port_announce(port, sender->ahead, was_empty);
}

/* For a train that already has its times of arrival. */
INNERMOST void inlet_push(Inlet *inlet, const Train *train)
{
    Ring *ring = &inlet->trains;

    if (ring->count > 0 && RING_LAST(ring, Train).channel == train->channel &&
        !RING_LAST(ring, Train).woven &&
        train_join(&RING_LAST(ring, Train), train, train->first, train->spacing))
        return;
    RING_PUSH(ring, Train) = train_copy(train);
    frame_ref(train->frame);
    if (ring->count == 1)
        fabric_note_inlet(inlet);
}

/* To a receiver. */

INNERMOST SimTime burst_ends(const Burst *burst)
{
    return MAX(burst->end, burst->last);
}

/*
 * A receiver needs only the time of the last cell. That leaves after all the others, or as soon as
 * it has come, whichever is later; so a train that catches up with a backlog need not be split.
 */
INNERMOST Burst burst_of(const Train *train, SimTime busy_until, SimTime cell_time)
{
    const SimTime start = MAX(busy_until, train->first);

    return (Burst){start + train->count * cell_time, start, train_end(train) + cell_time,
                   train->spacing};
}

/* Field by field, for the reason given at train_copy. */
INNERMOST void burst_put(Burst *place, const Burst *burst)
{
    *place = (Burst){burst->end, burst->start, burst->last, burst->spacing};
}

/*
 * If the latest burst has arrived, so have all. Their ring then starts afresh, and so keeps to the
 * same few lines of the cache. Returns whether they had.
 */
INNERMOST bool forget_arrived_bursts(Port *port)
{
    if (burst_ends(&port->burst) + port->transit > clock_now(port->path->clock))
        return false;
    port->earlier_bursts.head = port->earlier_bursts.count = 0;
    return true;
}

INNERMOST void send_burst(Port *port, Burst burst)
{
    Ring *earlier = &port->earlier_bursts;

    port->busy_until = burst_ends(&burst);
    if (burst.start == port->burst.end && burst.last <= burst.end) {
        port->burst.end = burst.end;
        return;
    }
    if (!forget_arrived_bursts(port)) {
        if (earlier->count == earlier->capacity)
            bursts_make_room(port, 1);
        burst_put(&RING_PUSH(earlier, Burst), &port->burst);
    }
    burst_put(&port->burst, &burst);
}

INNERMOST void completions_add(Fabric *fabric, Channel *channel, Frame *frame, SimTime time)
{
    timetable_add(&fabric->completions, (HeapItem){time, channel, channel->port->rank, {frame}});
}

INNERMOST void reassembly_add(Channel *channel, Piece piece)
{
    Piece *latest = &channel->reassembly.latest;

    if (latest->frame == piece.frame && latest->index + latest->count == piece.index) {
        latest->count += piece.count;
        return;
    }
    if (G_UNLIKELY(latest->frame))
        reassembly_set_aside(&channel->reassembly);
    *latest = piece;
    frame_ref(piece.frame)->parked++;
    __builtin_prefetch(channel->sink_context); /* for when the frame completes */
}

/* The last cell that was added ends a frame, and arrives at `time`. */
INNERMOST void reassembly_end(Channel *channel, SimTime time)
{
    Reassembly *reassembly = &channel->reassembly;
    Frame *frame = reassembly->latest.frame;

    if (G_LIKELY(!reassembly->earlier && reassembly->latest.count == frame->cells &&
                 frame->length > 0)) {
        reassembly->latest.frame = NULL;
        frame->parked--;
    } else {
        frame = reassembly_check(channel);
    }
    completions_add(channel->port->fabric, channel, frame, time);
    prefetch_at(channel->port->fabric->completions.end, 4 * CACHE_LINE); /* as for a long queue */
}

/* Under priority, cells go one by one. */

static inline bool port_gives_priority(const Port *port)
{
    return port->reservations > 0 || port->waiting_cells > 0;
}

/* A cell that is sent at this very instant has left; one that is being sent has not. */
static inline bool port_holds_fewer(const Port *port, SimTime time, int64_t cells)
{
    return cells > 0 && port->busy_until - time <= (cells - 1) * port->cell_time;
}

INNERMOST bool port_has_room_by_priority(const Port *port, SimTime time, uint32_t cells)
{
    const int64_t room = (int64_t)port->early_queue - port->waiting_cells - cells + 1;

    return port_gives_priority(port) && !port->needs_care && port_holds_fewer(port, time, room);
}

INNERMOST void port_let_wait(Port *port, const Train *train)
{
    RING_PUSH(&port->waiting, Train) = train_copy(train);
    frame_ref(train->frame);
    port->waiting_cells += train->count;
    if (list_is_empty(&port->in_fabric))
        list_append(&port->fabric->backlogged, &port->in_fabric);
}

/* For a port that needs no care, and a cell that is not fresh. */
INNERMOST void port_send_cell(Port *port, const Train *cell)
{
    Channel *channel = cell->channel;
    const SimTime start = MAX(port->busy_until, cell->first), end = start + port->cell_time;

    port->cells++;
    port->path->counts.hops++;
    if (channel->ends) {
        send_burst(port, (Burst){.start = start, .end = end});
        port->path->cells_gone++;
        reassembly_add(channel, (Piece){cell->frame, cell->index, 1});
        if (G_UNLIKELY(cell->last))
            reassembly_end(channel, end + port->transit);
        return;
    }
    port->busy_until = end;
    if (G_UNLIKELY(cell->last) && channel->host_branches > 0)
        fabric_note_frame_end(port->inlet.fabric, channel, end + port->transit);
    inlet_push(&port->inlet, &(Train){cell->frame,
                                      channel,
                                      end + port->transit,
                                      {port->cell_time},
                                      cell->index,
                                      1,
                                      cell->last,
                                      .tagged = cell->tagged});
}
