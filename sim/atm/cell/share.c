/*
 * A port takes its share of a batch. If the whole share plainly fits into a first-in first-out
 * queue, the checks are made once for each strand, and only times are worked out for each cell.
 * Otherwise the port is offered its cells train by train.
 */
#include "sim/atm/cell/batch.h"
#include "sim/atm/cell/carry.h"

/* When a port that is busy until `done` would have sent the cells too. */
static inline SimTime time_cells(const TrainBatch *batch, CellSet places, SimTime done,
                                 SimTime cell_time)
{
    if (places != 0 && done >= last_comes(batch, places))
        return done + cell_set_count(places) * cell_time;
    FOR_EACH_BIT (place, places)
        done = MAX(done, batch->arrivals[place]) + cell_time;
    return done;
}

/* The same for an idle port. All of one rate that carry the same VCs can share the answer. */
static inline SimTime time_alone(TrainBatch *batch, CellSet places, SimTime cell_time)
{
    /* Cells that one link has brought are already spaced for a port that is no slower. */
    if (cell_time <= batch->spacing)
        return last_comes(batch, places) + cell_time;
    if (places != batch->known.places || cell_time != batch->known.cell_time) {
        batch->known.places = places;
        batch->known.cell_time = cell_time;
        batch->known.done = time_cells(batch, places, 0, cell_time);
    }
    return batch->known.done;
}

/* Whether each cell finds the port idle, so that priority decides nothing. */
static bool is_unhindered(const TrainBatch *batch, const Share *share)
{
    const Port *port = share->port;
    SimTime done = port->busy_until;

    if (port->needs_care || port->waiting_cells > 0)
        return false;
    if (port->cell_time <= batch->spacing)
        return done <= first_comes(batch, share->places);
    FOR_EACH_BIT (place, share->places) {
        if (batch->arrivals[place] < done)
            return false;
        done = batch->arrivals[place] + port->cell_time;
    }
    return true;
}

/* Early packet discard. */

/* The backlog that the cell in that place finds. */
static SimTime backlog_at(const TrainBatch *batch, const Share *share, uint64_t place)
{
    const Port *port = share->port;
    const CellSet before = share->places & (((CellSet)1 << place) - 1);

    return MAX(
        time_cells(batch, before, port->busy_until, port->cell_time) - batch->arrivals[place], 0);
}

static void discard_strand(const TrainBatch *batch, Share *share, uint64_t number)
{
    const Strand *strand = &batch->trunks[number]->strand;
    const uint16_t cells = strand_cells(strand);
    Channel *branch = share->branches[number];

    port_refuse(share->port, &(Train){strand->frame, branch, .count = cells}, LOSS_QUEUE);
    share->places &= ~strand->places;
    share->strands &= ~(1U << number);
    share->cells -= cells;
    branch->mid_frame = batch->trunks[number] != batch->ending;
    branch->keeping = branch->mid_frame ? KEEP_NONE : KEEP_ALL;
}

/* Takes the strands of the frames that EPD drops out of the share. */
static void discard_early(const TrainBatch *batch, Share *share)
{
    const Port *port = share->port;
    uint8_t begun_by[CELL_SET_PLACES];
    CellSet beginnings = 0;

    FOR_EACH_BIT (number, share->strands) {
        const uint32_t first = cell_set_first(batch->trunks[number]->strand.places);

        begun_by[first] = (uint8_t)number;
        if (G_UNLIKELY(share->branches[number]->keeping != KEEP_ALL))
            discard_strand(batch, share, number);
        else
            beginnings |= (CellSet)!share->branches[number]->mid_frame << first;
    }
    FOR_EACH_BIT (place, beginnings) { /* in order, as each drop shortens the next one's backlog */
        if (backlog_at(batch, share, place) + port->cell_time > port->room[false])
            discard_strand(batch, share, begun_by[place]);
    }
}

/* Sending a share. */

/* Out of line, to have the registers to itself. */
static G_GNUC_NO_INLINE void send_bursts(const TrainBatch *batch, const Share *share)
{
    Port *port = share->port;
    const SimTime cell_time = port->cell_time;

    forget_arrived_bursts(port);
    if (port->earlier_bursts.count + share->cells > port->earlier_bursts.capacity)
        bursts_make_room(port, share->cells);

    Ring ring = port->earlier_bursts;
    Burst burst = port->burst;

    for (CellSet rest = share->places; rest;) {
        const SimTime start = MAX(port->busy_until, first_comes(batch, rest));
        SimTime done = start;

        for (; rest && first_comes(batch, rest) <= done; rest &= rest - 1)
            done += cell_time;
        burst_put(ring_item(&ring, ring.count++, sizeof(Burst)), &burst);
        burst = (Burst){.start = start, .end = port->busy_until = done};
    }
    burst_put(&port->burst, &burst);
    port->earlier_bursts.count = ring.count;
}

/* The port is done after its backlog and all these cells, or as if it had been idle. */
static inline void time_for_host(TrainBatch *batch, const Share *share)
{
    Port *port = share->port;
    const SimTime last = last_comes(batch, share->places), now = clock_now(batch->path->clock);
    const SimTime span = share->cells * port->cell_time;
    SimTime end = port->busy_until + span;

    if (port->busy_until < last) {
        /* It may pause between cells, which a cut needs to know while they are on the link. */
        if (last + port->transit > now) {
            send_bursts(batch, share);
            return;
        }
        end = MAX(end, time_alone(batch, share->places, port->cell_time));
    }
    if (end + port->transit > now)
        send_burst(port, (Burst){.start = end - span, .end = end});
    else
        port->busy_until = end;
}

static inline void send_to_host(TrainBatch *batch, const Share *share)
{
    const Port *port = share->port;

    time_for_host(batch, share);
    FOR_EACH_BIT (number, share->strands) {
        const Channel *trunk = batch->trunks[number];
        const Strand *strand = &trunk->strand;
        Channel *branch = share->branches[number];

        branch->mid_frame = trunk != batch->ending;
        reassembly_add(branch, (Piece){strand->frame, strand->index, strand_cells(strand)});
        if (trunk == batch->ending)
            reassembly_end(branch, port->busy_until + port->transit);
    }
    batch->path->cells_gone += share->cells;
}

/* Where nothing can be dropped, priority only decides which cells wait. */
static G_GNUC_NO_INLINE void send_by_priority(TrainBatch *batch, const Share *share)
{
    Port *port = share->port;
    const uint8_t *strand_of = train_batch_strand_of(batch);
    const uint64_t final = share_final_place(batch, share);
    Train next[BATCH_STRANDS];

    share_first_cells(batch, share, next);
    FOR_EACH_BIT (place, share->places) {
        Train *cell = &next[strand_of[place]];

        cell->first = batch->arrivals[place];
        cell->last = place == final;
        if (port->waiting_cells > 0 && port->busy_until <= cell->first)
            port_serve_waiting(port, cell->first);
        if (cell->channel->is_reserved || port->busy_until <= cell->first)
            port_send_cell(port, cell);
        else
            port_let_wait(port, cell);
        cell->index++;
    }
}

static void offer_one_by_one(TrainBatch *batch, const Share *share)
{
    FOR_EACH_BIT (place, share->places & train_batch_trains(batch)) {
        const Train *train = &batch->trains[place];

        port_offer(share->branches[train->channel->strand.number], train);
    }
}

/* Whether the only odd thing about its branches is that EPD is dropping a frame. */
static bool only_drops_early(const Share *share)
{
    FOR_EACH_BIT (number, share->strands) {
        if (share->branches[number]->fresh || share->branches[number]->keeping == KEEP_LAST_CELL)
            return false;
    }
    return true;
}

/* False if its cells need judging one by one. Else it is left with those that the port takes. */
static inline bool admit(const TrainBatch *batch, Share *share)
{
    const Port *port = share->port;
    const SimTime most_backlog =
        MAX(port->busy_until - batch->arrivals[0], 0) + share->cells * port->cell_time;

    if (G_LIKELY(most_backlog <= port->room[false] && !share->oddities))
        return true;
    if (most_backlog <= port->room[true] && (!share->oddities || only_drops_early(share))) {
        discard_early(batch, share);
        return true;
    }
    return !share->oddities && is_unhindered(batch, share);
}

void share_send(TrainBatch *batch, Share *share)
{
    Port *port = share->port;

    if (!admit(batch, share)) {
        if (!share->oddities && port->reservations > 0 &&
            port_has_room_by_priority(port, batch->arrivals[0], share->cells))
            send_by_priority(batch, share);
        else
            offer_one_by_one(batch, share);
        return;
    }
    if (share->places == 0)
        return;
    port->cells += share->cells;
    batch->path->counts.hops += share->cells;
    if (port->to_host)
        send_to_host(batch, share);
    else
        share_weave(batch, share);
}
