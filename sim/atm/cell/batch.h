/*
 * Cells that have reached one switch, in order of arrival. To offer each to each branch would
 * repeat the same checks cell after cell. But ports do not affect each other, so each can take its
 * share of a whole batch at once (batch.c).
 *
 * A batch ends with a frame, so a host needs only the time at which its share ends.
 */
#pragma once

#include "sim/atm/cell/path.h"

enum { BATCH_STRANDS = 16, LONG_TRAIN = 12 };

/* One port's share. */
typedef struct {
    Port *port;
    CellSet places;
    uint32_t strands; /* a bit for each */
    uint32_t cells;
    uint8_t oddities;                 /* not 0 if a branch is fresh, or is dropping a frame */
    Channel *branches[BATCH_STRANDS]; /* by strand */
} Share;

struct TrainBatch {
    CellPath *path;
    uint32_t used, strand_count;    /* of the places, some of which may be gaps */
    Channel *trunks[BATCH_STRANDS]; /* each has its strand */
    SimTime arrivals[CELL_SET_PLACES];

    /* While it is being sent. */
    const Channel *ending; /* the trunk whose frame its last cell ends, or NULL */
    SimTime spacing;       /* no cell follows another more closely */
    Share *shares;
    uint32_t share_capacity;
    struct {
        CellSet places;
        SimTime cell_time, done;
    } known; /* see time_alone */

    /* By place, and worked out only if a port needs them. */
    bool has_strand_of;
    uint8_t strand_of[CELL_SET_PLACES];
    CellSet train_starts; /* 0 until then */
    Train trains[CELL_SET_PLACES];
};

TrainBatch *train_batch_new(CellPath *path);
void train_batch_free(TrainBatch *batch);
void train_batch_send(TrainBatch *batch, const Channel *ending); /* and empties it */

/* While it is being sent. */
const uint8_t *train_batch_strand_of(TrainBatch *batch);
CellSet train_batch_trains(TrainBatch *batch); /* fills in `trains`, and returns their places */
void share_send(TrainBatch *batch, Share *share);
void share_weave(TrainBatch *batch, const Share *share); /* to a switch, if the port has room */

static inline SimTime first_comes(const TrainBatch *batch, CellSet places)
{
    return batch->arrivals[cell_set_first(places)];
}

static inline SimTime last_comes(const TrainBatch *batch, CellSet places)
{
    return batch->arrivals[cell_set_last(places)];
}

static inline uint16_t strand_cells(const Strand *strand)
{
    return (uint16_t)(strand->end - strand->index);
}

/* The place of the cell that ends a frame; past them all if the share has none. */
static inline uint64_t share_final_place(const TrainBatch *batch, const Share *share)
{
    return batch->ending && share->places >> (batch->used - 1) ? batch->used - 1 : CELL_SET_PLACES;
}

/* Sets each strand's first cell, as it goes on its branch, but for its time. The branch takes the
 * strand. */
static inline void share_first_cells(const TrainBatch *batch, const Share *share,
                                     Train cells[BATCH_STRANDS])
{
    FOR_EACH_BIT (number, share->strands) {
        const Channel *trunk = batch->trunks[number];
        Channel *branch = share->branches[number];

        cells[number] =
            (Train){trunk->strand.frame,          branch,     .spacing = share->port->cell_time,
                    .index = trunk->strand.index, .count = 1, .tagged = trunk->strand.tagged};
        branch->mid_frame = trunk != batch->ending;
    }
}

INNERMOST bool strand_leads_to(const Strand *strand, const Train *train)
{
    return strand->frame == train->frame && strand->end == train->index &&
           strand->tagged == train->tagged;
}

INNERMOST void train_batch_open_strand(TrainBatch *batch, const Train *train)
{
    train->channel->strand = (Strand){frame_ref(train->frame),
                                      0,
                                      train->index,
                                      train->index,
                                      (uint8_t)batch->strand_count,
                                      train->tagged};
    batch->trunks[batch->strand_count++] = train->channel;
}

/* Adds the first `cells` of a train, whose times are given. The train stays as it is. */
INNERMOST void train_batch_add(TrainBatch *batch, const Train *train, uint16_t cells, SimTime first,
                               SimTime spacing)
{
    Strand *strand = &train->channel->strand;

    if (G_UNLIKELY(batch->used + cells > CELL_SET_PLACES))
        train_batch_send(batch, NULL);
    if (G_UNLIKELY(!strand_leads_to(strand, train))) {
        if (G_UNLIKELY(strand->frame || batch->strand_count == BATCH_STRANDS))
            train_batch_send(batch, NULL);
        train_batch_open_strand(batch, train);
    }

    SimTime *arrival = &batch->arrivals[batch->used];

    strand->places |= cell_set_run(batch->used, cells);
    strand->end = (uint16_t)(strand->end + cells);
    batch->used += cells;
    for (const SimTime *end = arrival + cells; arrival < end; first += spacing)
        *arrival++ = first;
    if (G_UNLIKELY(train->last && cells == train->count))
        train_batch_send(batch, train->channel);
}

/* A train that is long, or that would be a whole batch by itself, has little to share. */
INNERMOST void train_batch_forward(TrainBatch *batch, const Train *train)
{
    if (train->count <= LONG_TRAIN && !(train->last && batch->used == 0)) {
        train_batch_add(batch, train, train->count, train->first, train->spacing);
        return;
    }
    if (batch->used > 0)
        train_batch_send(batch, NULL);
    branches_offer(batch->path, train);
    path_count_gone(batch->path, train->channel, train->count);
}
