/*
 * Trains that have reached one switch, in order of arrival. Where frames interleave, most have one
 * cell, and to offer each to each branch would repeat the same checks cell after cell. But ports do
 * not affect each other, so each can take its share of a whole batch at once (batch.c).
 *
 * A batch ends with a frame, so a host needs only the time at which its share ends.
 */
#pragma once

#include "sim/atm/cell/path.h"

enum { BATCH_TRAINS = 64, BATCH_STRANDS = 16 };

/* One port's share. */
typedef struct {
    Port *port;
    TrainSet trains;
    uint32_t strands; /* a bit for each */
    uint32_t cells;
    uint8_t oddities;                 /* not 0 if a branch is fresh, or is dropping a frame */
    Channel *branches[BATCH_STRANDS]; /* by strand */
} Share;

/* Only its final train may end a frame. */
struct TrainBatch {
    uint32_t count, strand_count;
    const Train *trains[BATCH_TRAINS]; /* most lie where they were, in their inlets */
    uint8_t strand_of[BATCH_TRAINS];
    Channel *trunks[BATCH_STRANDS]; /* each has its strand */
    Train copies[BATCH_TRAINS];

    /* While it is being sent. */
    CellPath *path;
    const Channel *ending; /* the trunk whose frame ends, or NULL */
    SimTime spacing;       /* no cell follows another more closely */
    Share *shares;
    uint32_t share_capacity;
    struct {
        TrainSet trains;
        SimTime cell_time, done;
    } known; /* see time_alone */
};

TrainBatch *train_batch_new(CellPath *path);
void train_batch_free(TrainBatch *batch);
void train_batch_send(TrainBatch *batch); /* and empties it */

/* The cells have left the trunk's inlet. */
INNERMOST void train_batch_count(CellPath *path, const Channel *trunk, uint16_t cells)
{
    path->cells_gone += cells;
    if (G_UNLIKELY(trunk->branch_count == 0))
        path->counts.unrouted += cells;
}

/* Makes the train's cells the next of their VC's strand, and returns its place in the batch. */
INNERMOST uint32_t train_batch_place(TrainBatch *batch, const Train *train, uint16_t cells)
{
    Strand *strand = &train->channel->strand;

    if (G_UNLIKELY(strand->frame != train->frame || strand->end != train->index)) {
        if (G_UNLIKELY(strand->frame || batch->strand_count == BATCH_STRANDS))
            train_batch_send(batch);
        *strand = (Strand){frame_ref(train->frame), 0, train->index, train->index,
                           (uint8_t)batch->strand_count};
        batch->trunks[batch->strand_count++] = train->channel;
    }

    const uint32_t place = batch->count++;

    strand->trains |= (TrainSet)1 << place;
    strand->end = (uint16_t)(strand->end + cells);
    batch->strand_of[place] = strand->number;
    return place;
}

/* The train gives up its hold on the frame, and must stay where it is until the batch is sent. */
INNERMOST void train_batch_add(TrainBatch *batch, const Train *train)
{
    /* A train that would be a whole batch by itself has nothing to share, and needs no strand. */
    if (train->last && batch->count == 0) {
        branches_offer(batch->path, train);
        train_batch_count(batch->path, train->channel, train->count);
        frame_unref(train->frame);
        return;
    }

    const uint32_t place = train_batch_place(batch, train, train->count);

    batch->trains[place] = train;
    train->frame->references--;
    if (G_UNLIKELY(train->last || place + 1 == BATCH_TRAINS))
        train_batch_send(batch);
}

/* Takes the first `cells` off the train. */
INNERMOST void train_batch_take(TrainBatch *batch, Train *train, uint16_t cells)
{
    const uint32_t place = train_batch_place(batch, train, cells);
    Train *front = &batch->copies[place];

    batch->trains[place] = front;
    *front = train_take(train, cells);
    if (G_UNLIKELY(front->last || place + 1 == BATCH_TRAINS))
        train_batch_send(batch);
}
