/*
 * Gives each port its share of a batch. If the whole share plainly fits into a first-in first-out
 * queue, the checks are made once for each strand, and only times are worked out for each train.
 * Otherwise the port is offered the trains one by one.
 */
#include "sim/atm/cell/batch.h"

#include "sim/atm/cell/carry.h"

#define FOR_EACH_BIT(place, set) \
    for (uint64_t rest_ = (set), place; rest_ && (place = (uint64_t)__builtin_ctzll(rest_), true); \
         rest_ &= rest_ - 1)

TrainBatch *train_batch_new(CellPath *path)
{
    TrainBatch *batch = g_new(TrainBatch, 1);

    *batch = (TrainBatch){.path = path};
    return batch;
}

void train_batch_free(TrainBatch *batch)
{
    g_free(batch->shares);
    g_free(batch);
}

static inline uint16_t strand_cells(const Strand *strand)
{
    return (uint16_t)(strand->end - strand->index);
}

static inline const Train *first_of(const TrainBatch *batch, TrainSet trains)
{
    return batch->trains[__builtin_ctzll(trains)];
}

static inline const Train *last_of(const TrainBatch *batch, TrainSet trains)
{
    return batch->trains[63 - __builtin_clzll(trains)];
}

/* When a port that is busy until `done` would have sent the trains too. */
static inline SimTime time_trains(const TrainBatch *batch, TrainSet trains, SimTime done,
                                  SimTime cell_time)
{
    FOR_EACH_BIT (place, trains) {
        const Burst burst = burst_of(batch->trains[place], done, cell_time);

        done = burst_ends(&burst);
    }
    return done;
}

/* The same for an idle port. All of one rate that carry the same VCs can share the answer. */
static inline SimTime time_alone(TrainBatch *batch, TrainSet trains, SimTime cell_time)
{
    /* Cells that one link has brought are already spaced for a port that is no slower. */
    if (cell_time <= batch->spacing)
        return train_end(last_of(batch, trains)) + cell_time;
    if (trains != batch->known.trains || cell_time != batch->known.cell_time) {
        batch->known.trains = trains;
        batch->known.cell_time = cell_time;
        batch->known.done = time_trains(batch, trains, 0, cell_time);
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
        return done <= first_of(batch, share->trains)->first;
    FOR_EACH_BIT (place, share->trains) {
        const Train *train = batch->trains[place];

        if (train->first < done || (train->spacing < port->cell_time && train->count > 1))
            return false;
        done = train_end(train) + port->cell_time;
    }
    return true;
}

/* Early packet discard. */

/* The backlog that the first of `trains` finds. */
static SimTime backlog_at(const TrainBatch *batch, const Share *share, TrainSet trains)
{
    const Port *port = share->port;
    const TrainSet before = share->trains & ((trains & -trains) - 1);
    const SimTime done = time_trains(batch, before, port->busy_until, port->cell_time);

    return MAX(done - first_of(batch, trains)->first, 0);
}

/* Takes the strands of the frames that EPD drops out of the share. */
static void discard_early(const TrainBatch *batch, Share *share)
{
    Port *port = share->port;

    FOR_EACH_BIT (number, share->strands) {
        const Channel *trunk = batch->trunks[number];
        const Strand *strand = &trunk->strand;
        Channel *branch = share->branches[number];

        if (!branch->mid_frame &&
            backlog_at(batch, share, strand->trains) + port->cell_time > port->room[false])
            branch->keeping = KEEP_NONE;
        branch->mid_frame = trunk != batch->ending;
        if (branch->keeping == KEEP_ALL)
            continue;

        const uint16_t cells = strand_cells(strand);

        port_refuse(port, &(Train){strand->frame, branch, .count = cells}, LOSS_QUEUE);
        share->trains &= ~strand->trains;
        share->strands &= ~(1U << number);
        share->cells -= cells;
        if (trunk == batch->ending)
            branch->keeping = KEEP_ALL;
    }
}

/* Sending a share. The two long loops are kept out of line, to have the registers to themselves. */

static G_GNUC_NO_INLINE void send_to_switch(const TrainBatch *batch, const Share *share)
{
    Port *port = share->port;
    Sender sender = sender_begin(port, batch->count);

    FOR_EACH_BIT (number, share->strands) {
        Channel *branch = share->branches[number];

        if (batch->trunks[number]->strand.index == 0 && arrives_soon(port))
            prefetch_next_hop(branch);
        branch->mid_frame = batch->trunks[number] != batch->ending;
    }
    FOR_EACH_BIT (place, share->trains)
        sender_add(&sender, share->branches[batch->strand_of[place]], batch->trains[place]);
    sender_end(&sender, port);
}

/* Each train's burst is kept. That costs less than to find out which of them could be joined. */
static G_GNUC_NO_INLINE void send_bursts(const TrainBatch *batch, const Share *share)
{
    Port *port = share->port;
    const uint32_t most = MIN(batch->count, share->cells);
    const SimTime cell_time = port->cell_time;

    forget_arrived_bursts(port);
    if (port->earlier_bursts.count + most > port->earlier_bursts.capacity)
        bursts_make_room(port, most);

    Ring ring = port->earlier_bursts;
    Burst burst = port->burst;
    SimTime busy_until = port->busy_until;

    FOR_EACH_BIT (place, share->trains) {
        burst_put(ring_item(&ring, ring.count++, sizeof(Burst)), &burst);
        burst = burst_of(batch->trains[place], busy_until, cell_time);
        busy_until = burst_ends(&burst);
    }
    burst_put(&port->burst, &burst);
    port->busy_until = busy_until;
    port->earlier_bursts.count = ring.count;
}

/* The port is done after its backlog and all these cells, or as if it had been idle. */
static inline void time_for_host(TrainBatch *batch, const Share *share)
{
    Port *port = share->port;
    const SimTime last_comes = train_end(last_of(batch, share->trains));
    const SimTime span = share->cells * port->cell_time;
    SimTime end = port->busy_until + span;

    if (port->busy_until < last_comes) {
        /* It may pause between cells, which a cut needs to know while they are on the link. */
        if (last_comes + port->transit > clock_now(port->path->clock)) {
            send_bursts(batch, share);
            return;
        }
        end = MAX(end, time_alone(batch, share->trains, port->cell_time));
    }
    send_burst(port, (Burst){.start = end - span, .end = end});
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
    port->path->cells_gone += share->cells;
}

static void offer_one_by_one(const TrainBatch *batch, const Share *share)
{
    FOR_EACH_BIT (place, share->trains)
        port_offer(share->branches[batch->strand_of[place]], batch->trains[place]);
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

/* False if its trains need judging one by one. If not, it is left with those that the port takes.
 */
static inline bool admit(const TrainBatch *batch, Share *share)
{
    const Port *port = share->port;
    const SimTime most_backlog =
        MAX(port->busy_until - batch->trains[0]->first, 0) + share->cells * port->cell_time;

    if (G_LIKELY(most_backlog <= port->room[false] && !share->oddities))
        return true;
    if (most_backlog <= port->room[true] && (!share->oddities || only_drops_early(share))) {
        discard_early(batch, share);
        return true;
    }
    return !share->oddities && is_unhindered(batch, share);
}

static inline void send_share(TrainBatch *batch, Share *share)
{
    Port *port = share->port;

    if (!admit(batch, share)) {
        offer_one_by_one(batch, share);
        return;
    }
    if (share->trains == 0)
        return;
    port->cells += share->cells;
    port->path->counts.hops += share->cells;
    if (port->to_host)
        send_to_host(batch, share);
    else
        send_to_switch(batch, share);
}

/* Returns how many ports have a share. */
static inline uint32_t share_out(TrainBatch *batch)
{
    const Port *source = batch->trunks[0]->port;
    uint32_t count = 0;

    batch->spacing = source->cell_time;
    for (uint32_t number = 0; number < batch->strand_count; number++) {
        const Channel *trunk = batch->trunks[number];
        const Strand strand = trunk->strand;
        Channel *const *branches = trunk->branches;
        const uint32_t branch_count = trunk->branch_count;

        if (trunk->port != source)
            batch->spacing = 0;
        if (G_UNLIKELY(count + branch_count > batch->share_capacity)) {
            batch->share_capacity = 2 * (count + branch_count);
            batch->shares = g_renew(Share, batch->shares, batch->share_capacity);
        }
        for (uint32_t i = 0; i < branch_count; i++) {
            Channel *branch = branches[i];
            Port *port = branch->port;

            if (port->share == 0) {
                memset(&batch->shares[count], 0, offsetof(Share, branches));
                batch->shares[count].port = port;
                port->share = ++count;
            }

            Share *share = &batch->shares[port->share - 1];

            share->trains |= strand.trains;
            share->strands |= 1U << number;
            share->cells += strand_cells(&strand);
            share->oddities |= branch->fresh | branch->keeping;
            share->branches[number] = branch;
        }
    }
    return count;
}

void train_batch_send(TrainBatch *batch)
{
    CellPath *path = batch->path;

    if (batch->count == 1) { /* nothing to share */
        branches_offer(path, batch->trains[0]);
    } else {
        const uint32_t shares = share_out(batch);
        const Train *final = batch->trains[batch->count - 1];

        batch->ending = final->last ? final->channel : NULL;
        batch->known.trains = 0;
        for (uint32_t i = 0; i < shares; i++) {
            batch->shares[i].port->share = 0;
            send_share(batch, &batch->shares[i]);
        }
    }
    for (uint32_t number = 0; number < batch->strand_count; number++) {
        Channel *trunk = batch->trunks[number];

        train_batch_count(path, trunk, strand_cells(&trunk->strand));
        frame_unref(g_steal_pointer(&trunk->strand.frame));
    }
    batch->count = batch->strand_count = 0;
}
