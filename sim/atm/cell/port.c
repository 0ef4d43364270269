/*
 * An output queue and its transmitter. In a first-in first-out queue a cell's departure is known as
 * soon as it is queued, so the queue is just the time until which the port is busy.
 *
 * While a port carries reserved VCs, only their cells are placed in that way. Best-effort cells
 * wait, and are placed one by one when their turn has come.
 */
#include "sim/atm/cell/carry.h"

static bool is_watched(const Network *network)
{
    return OBSERVERS_OF(network->observers, AtmObserver, cell)->count > 0;
}

void port_refresh(Port *port)
{
    const uint32_t room =
        port->from->config.discard == DISCARD_EPD ? port->early_queue : port->queue;

    port->watched = is_watched(port->path->network);
    port->needs_care = port->down || port->watched || port->impairments;
    if (port->needs_care || port_gives_priority(port)) {
        port->room[false] = port->room[true] = -1;
    } else {
        port->room[false] = room * port->cell_time;
        port->room[true] = port->queue * port->cell_time; /* EPD spares a frame that has begun */
    }
}

static void report(const Port *port, const Train *train, SimTime queued, CellFate fate)
{
    const bool arrives = fate == CELL_CARRIED || fate == CELL_DAMAGED;

    for (uint32_t i = 0; i < train->count && port->watched; i++) {
        const SimTime later = i * train->spacing;
        const CellReport cell = {
            .link = port->link,
            .from = port->from,
            .label = train->channel->label,
            .frame = train->frame,
            .index = train->index + i,
            .last = train->last && i + 1 == train->count,
            .queued = queued + later,
            .arrives = arrives ? train->first + later - port->to->config.latency : TIME_NEVER,
            .fate = fate,
        };

        NETWORK_NOTIFY(port->path->network, cell, &cell);
    }
}

/* The transmitter. */

INNERMOST void count_taken(Port *port, const Train *train)
{
    port->cells += train->count;
    port->path->counts.hops += train->count;
}

/* The train is the last that the port has sent. */
INNERMOST void reassemble(Port *port, const Train *train)
{
    Channel *channel = train->channel;
    Frame *frame = train->frame;

    port->path->cells_gone += train->count;
    if (G_UNLIKELY(train->fresh))
        reassembly_reset(&channel->reassembly);

    /* Most frames meet no other, and come in one piece. */
    if (train->count == frame->cells && frame->length > 0 && !channel->reassembly.latest.frame) {
        __builtin_prefetch(channel->sink_context);
        completions_add(port->fabric, channel, frame_ref(frame), port->busy_until + port->transit);
        return;
    }
    reassembly_add(channel, (Piece){frame, train->index, train->count});
    if (train->last)
        reassembly_end(channel, port->busy_until + port->transit);
}

INNERMOST void transmit(Port *port, Train *train)
{
    count_taken(port, train);
    if (train->channel->ends) {
        send_burst(port, burst_of(train, port->busy_until, port->cell_time));
        reassemble(port, train);
    } else {
        Sender sender = sender_begin(port, 2);

        if (train->index == 0 && arrives_soon(port))
            prefetch_branches(train->channel);
        sender_add(&sender, train->channel, train);
        sender_end(&sender, port);
    }
}

/* The cell is the last that the port has sent, and has its time of arrival. */
static void carry(Port *port, const Train *cell)
{
    if (cell->channel->ends) {
        send_burst(port,
                   (Burst){.start = port->busy_until - port->cell_time, .end = port->busy_until});
        reassemble(port, cell);
    } else {
        if (cell->last && cell->channel->host_branches > 0)
            fabric_note_frame_end(port->inlet.fabric, cell->channel, cell->first);
        inlet_push(&port->inlet, cell);
    }
}

/* A damaged cell cannot share its frame's buffer, and becomes a frame of its own. */
static void carry_damaged(Port *port, Train cell, const CellDamage *damage)
{
    const uint8_t *payload = frame_pdu(cell.frame).data + (size_t)cell.index * CELL_PAYLOAD;
    g_autoptr(Frame) scrap = frame_new((Octets){0}, (Octets){0});

    for (size_t i = 0; i < CELL_PAYLOAD; i++)
        scrap->octets[i] = payload[i] ^ damage->flips[i];
    scrap->sealed = true;
    scrap->excess = cell.frame->excess;
    scrap->serial = cell.frame->serial;
    cell.frame = scrap;
    cell.index = 0;
    carry(port, &cell);
}

static void transmit_cell(Port *port, Train cell, SimTime queued)
{
    CellDamage damage = {0};

    count_taken(port, &cell);
    port->busy_until = MAX(port->busy_until, cell.first) + port->cell_time;
    cell.first = port->busy_until + port->transit;
    cell.spacing = port->cell_time;
    if (port->impairments &&
        (cell.channel->label != LABEL_SIGNALLING || link_has_sscop(port->link))) {
        for (guint i = 0; i < port->impairments->len; i++) {
            Impairment *impairment = port->impairments->pdata[i];

            impairment->strike(impairment, &damage);
        }
    }
    if (damage.lost || damage.flipped)
        loss_report(cell.channel, cell.frame, LOSS_IMPAIRED);
    if (damage.lost) {
        port->cells_lost++;
        if (cell.fresh && cell.channel->ends)
            reassembly_reset(&cell.channel->reassembly);
        port->path->counts.lost++;
        port->path->cells_gone++;
    } else if (damage.flipped) {
        carry_damaged(port, cell, &damage);
    } else {
        carry(port, &cell);
    }
    report(port, &cell, queued,
           damage.lost ? CELL_LOST : (damage.flipped ? CELL_DAMAGED : CELL_CARRIED));
}

/* The queue. */

void port_serve_waiting(Port *port, SimTime until)
{
    if (port->waiting_cells == 0)
        return;
    while (port->waiting_cells > 0 && port->busy_until <= until) {
        Train *train = &RING_FIRST(&port->waiting, Train);
        Train cell = train_take(train, 1);

        port->waiting_cells--;
        if (G_UNLIKELY(port->needs_care || cell.fresh))
            transmit_cell(port, cell, cell.first);
        else
            port_send_cell(port, &cell);
        if (train->count == 0) {
            frame_unref(train->frame);
            ring_pop(&port->waiting);
        }
    }
    if (!port_gives_priority(port))
        port_refresh(port);
}

static void enqueue(Port *port, Train *train)
{
    const bool may_be_overtaken = port_gives_priority(port) && !train->channel->is_reserved;

    if (may_be_overtaken && (port->busy_until > train->first || train->count > 1)) {
        port_let_wait(port, train);
    } else if (port->watched || port->impairments) {
        while (train->count > 0) {
            const Train cell = train_take(train, 1);

            transmit_cell(port, cell, cell.first);
        }
    } else {
        transmit(port, train);
    }
}

void port_refuse(Port *port, const Train *train, LossKind kind)
{
    *(kind == LOSS_DOWN ? &port->path->counts.lost : &port->path->counts.discarded) += train->count;
    port->cells_lost += train->count;
    port->cells_overflowed += kind == LOSS_QUEUE ? train->count : 0;
    loss_report(train->channel, train->frame, kind);
    report(port, train, train->first, kind == LOSS_DOWN ? CELL_LOST : CELL_DISCARDED);
}

static void refuse(Port *port, const Train *train)
{
    port_refuse(port, train, port->down ? LOSS_DOWN : LOSS_QUEUE);
}

/* Reserved cells do not compete for room with those that wait, unless they are tagged. */
static bool admits(const Port *port, Channel *channel, const Train *cell)
{
    const Discard policy = port->from->config.discard;
    const int64_t waiting = channel->is_reserved && !cell->tagged ? 0 : port->waiting_cells;
    const int64_t room = channel->is_reserved && cell->tagged ? port->early_queue : port->queue;

    if (policy == DISCARD_EPD && !channel->mid_frame &&
        !port_holds_fewer(port, cell->first, port->early_queue - waiting))
        channel->keeping = KEEP_NONE;

    /* PPD spares the last cell, without which the next frame would be lost too. */
    if (channel->keeping == KEEP_NONE || (channel->keeping == KEEP_LAST_CELL && !cell->last))
        return false;
    if (port_holds_fewer(port, cell->first, room - waiting))
        return true;
    if (policy != DISCARD_TAIL)
        channel->keeping = KEEP_LAST_CELL;
    return false;
}

/* The train as it goes on, all of it, on the channel. */
INNERMOST Train admit_whole(Channel *channel, const Train *arriving)
{
    Train train = train_copy(arriving);

    train.channel = channel;
    train.fresh = channel->fresh;
    channel->fresh = false;
    channel->mid_frame = !train.last;
    return train;
}

/* Where nothing can be dropped, priority only decides which cells wait. */
static void take_by_priority(Channel *channel, const Train *arriving)
{
    Port *port = channel->port;

    for (Train rest = admit_whole(channel, arriving); rest.count > 0;) {
        if (port->waiting_cells > 0 && port->busy_until <= rest.first)
            port_serve_waiting(port, rest.first);

        const bool is_idle = port->busy_until <= rest.first;
        const bool keeps_up = is_idle && rest.spacing >= port->cell_time;
        const bool all_go = port->waiting_cells == 0 && (channel->is_reserved || keeps_up);
        Train cells = train_take(&rest, all_go ? rest.count : 1);

        if (channel->is_reserved || is_idle || !port_gives_priority(port))
            transmit(port, &cells);
        else
            port_let_wait(port, &cells);
    }
}

static void offer_cell_by_cell(Channel *channel, Train train)
{
    Port *port = channel->port;

    train.channel = channel;
    while (train.count > 0) {
        const bool all_go = port->down || channel->keeping == KEEP_NONE;
        Train cells = all_go ? train : train_take(&train, 1);
        const bool last = cells.last;

        port_serve_waiting(port, cells.first);
        if (all_go || !admits(port, channel, &cells)) {
            refuse(port, &cells);
        } else {
            cells.fresh = channel->fresh;
            channel->fresh = false;
            enqueue(port, &cells);
        }
        channel->mid_frame = !last;
        if (last)
            channel->keeping = KEEP_ALL;
        if (all_go)
            break;
    }
}

INNERMOST void offer(Channel *channel, const Train *arriving)
{
    Port *port = channel->port;
    const SimTime most_backlog =
        MAX(port->busy_until - arriving->first, 0) + arriving->count * port->cell_time;

    if (G_LIKELY(most_backlog <= port->room[channel->mid_frame] && channel->keeping == KEEP_ALL)) {
        Train train = admit_whole(channel, arriving);

        transmit(port, &train);
    } else if (channel->keeping == KEEP_ALL &&
               port_has_room_by_priority(port, arriving->first, arriving->count)) {
        take_by_priority(channel, arriving);
    } else {
        offer_cell_by_cell(channel, train_copy(arriving));
    }
}

void port_offer(Channel *channel, const Train *train)
{
    offer(channel, train);
}

void port_offer_frame(Channel *channel, Frame *frame, SimTime now)
{
    Port *port = channel->port;
    Train train = {frame, channel, now, .count = (uint16_t)frame->cells, .last = true};
    const int64_t room = (int64_t)port->queue - port->waiting_cells - frame->cells + 1;

    if (port->down || (channel->label != LABEL_SIGNALLING && !port_holds_fewer(port, now, room)))
        refuse(port, &train);
    else
        enqueue(port, &train);
}

/* A receiver that loses the signal also forgets the frames that it had begun. */
void port_lose_all(Port *port)
{
    loss_report_trains(&port->inlet.trains, LOSS_DOWN);
    loss_report_trains(&port->waiting, LOSS_DOWN);
    for (uint32_t i = 0; i < port->waiting.count; i++)
        report(port, &RING_AT(&port->waiting, Train, i), RING_AT(&port->waiting, Train, i).first,
               CELL_LOST);

    const uint64_t to_switch = inlet_clear(&port->inlet);
    const uint64_t lost = to_switch + bursts_clear(port) + trains_clear(&port->waiting);

    completions_cancel(port);
    port->path->cells_gone += to_switch;
    port->path->counts.lost += lost;
    port->cells_lost += lost;
    port->waiting_cells = 0;
    list_remove(&port->in_fabric);
    port->busy_until = clock_now(port->path->clock);
    for (guint i = 0; i < port->channels->len; i++) {
        Channel *channel = port->channels->pdata[i];

        if (!channel || !channel->ends || !channel->reassembly.latest.frame)
            continue;
        loss_report(channel, channel->reassembly.latest.frame, LOSS_DOWN);
        reassembly_reset(&channel->reassembly);
    }
}
