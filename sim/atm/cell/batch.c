/* Shares a batch out among the ports, and tells those that ask what its cells are one by one. */
#include "sim/atm/cell/batch.h"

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

/* The batch as trains again. */

const uint8_t *train_batch_strand_of(TrainBatch *batch)
{
    for (uint8_t number = 0; number < batch->strand_count && !batch->has_strand_of; number++) {
        FOR_EACH_BIT (place, batch->trunks[number]->strand.places)
            batch->strand_of[place] = number;
    }
    batch->has_strand_of = true;
    return batch->strand_of;
}

/* Only cells in neighbouring places join up, so no other's come between a train's. */
static void make_trains(TrainBatch *batch, Channel *trunk)
{
    const Strand *strand = &trunk->strand;
    uint16_t index = strand->index;
    uint64_t next = CELL_SET_PLACES;
    Train *train = NULL;

    FOR_EACH_BIT (place, strand->places) {
        const SimTime time = batch->arrivals[place];

        if (place == next && train->count == 1)
            train->spacing = time - train->first;
        if (place == next && time == batch->arrivals[place - 1] + train->spacing) {
            train->count++;
        } else {
            train = &batch->trains[place];
            *train =
                (Train){strand->frame,           trunk, time, {trunk->port->cell_time}, index, 1,
                        .tagged = strand->tagged};
            batch->train_starts |= (CellSet)1 << place;
        }
        index++;
        next = place + 1;
    }
    if (train)
        train->last = trunk == batch->ending;
}

CellSet train_batch_trains(TrainBatch *batch)
{
    if (batch->train_starts == 0) {
        for (uint32_t number = 0; number < batch->strand_count; number++)
            make_trains(batch, batch->trunks[number]);
    }
    return batch->train_starts;
}

/* Sending it. */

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

            share->places |= strand.places;
            share->strands |= 1U << number;
            share->cells += strand_cells(&strand);
            share->oddities |= branch->fresh | branch->keeping;
            share->branches[number] = branch;
        }
    }
    return count;
}

void train_batch_send(TrainBatch *batch, const Channel *ending)
{
    CellPath *path = batch->path;

    batch->ending = ending;
    batch->has_strand_of = false;
    batch->train_starts = 0;
    if (batch->used == 1) { /* nothing to share */
        branches_offer(path, &batch->trains[cell_set_first(train_batch_trains(batch))]);
    } else {
        const uint32_t shares = share_out(batch);

        batch->known.places = 0;
        for (uint32_t i = 0; i < shares; i++) {
            batch->shares[i].port->share = 0;
            share_send(batch, &batch->shares[i]);
        }
    }
    for (uint32_t number = 0; number < batch->strand_count; number++) {
        Channel *trunk = batch->trunks[number];

        path_count_gone(path, trunk, strand_cells(&trunk->strand));
        frame_unref(g_steal_pointer(&trunk->strand.frame));
    }
    batch->used = batch->strand_count = 0;
}
