/* Takes a switch's cells from its inlets into batches, in order of arrival. */
#include "sim/atm/cell/batch.h"

/* The front train, or weave, has gone. Returns when the next cell arrives, if any. */
INNERMOST SimTime drop_front(Ring *ring, uint32_t trains)
{
    for (; trains > 0; trains--) {
        frame_unref(RING_FIRST(ring, Train).frame);
        ring_pop(ring);
    }
    if (ring->count == 0) {
        ring->head = 0; /* its start stays in the cache */
        return TIME_NEVER;
    }
    RING_PREFETCH(ring, Train, 0);
    return RING_FIRST(ring, Train).first;
}

/*
 * Trains. Each take_… forwards the front one's first cell, or its cells up to `until`, and returns
 * when the inlet's next cell arrives.
 */

INNERMOST SimTime take_cell(TrainBatch *batch, Ring *ring, Train *train)
{
    train_batch_add(batch, train, 1, train->first, 0);
    if (train->count == 1)
        return drop_front(ring, 1);
    train_advance(train, 1);
    return train->first;
}

INNERMOST void forward(TrainBatch *batch, const Inlet *inlet, const Train *train)
{
    if (G_UNLIKELY(train->channel->is_metered))
        contract_forward(inlet, train);
    else
        train_batch_forward(batch, train);
}

INNERMOST SimTime take_cells(TrainBatch *batch, Inlet *inlet, Train *train, SimTime until)
{
    if (train_end(train) <= until) {
        forward(batch, inlet, train);
        return drop_front(&inlet->trains, 1);
    }

    const SimTime lead = until - train->first;
    const Train front =
        train_split(train, lead < train->spacing ? 1 : (uint16_t)(lead / train->spacing + 1));

    forward(batch, inlet, &front);
    return train->first;
}

/* Weaves, likewise. A train whose cells have all gone stays in its weave. */

/* In a ring, the next train may lie at the start. */
INNERMOST Train *train_after(const Ring *ring, Train *train)
{
    Train *const all = (Train *)(void *)ring->items;

    return G_LIKELY(train + 1 != all + ring->capacity) ? train + 1 : all;
}

#define FOR_EACH_WOVEN(train, ring, front) \
    for (Train *train = (front); train; train = train->woven > 1 ? train_after(ring, train) : NULL)

INNERMOST CellSet places_left(Inlet *inlet, Train *front)
{
    CellSet all = inlet->woven_left;

    if (all == 0) {
        FOR_EACH_WOVEN(train, &inlet->trains, front)
        all |= train->places;
    }
    return all;
}

INNERMOST void unweave(Train *train, CellSet places, uint16_t cells)
{
    train->places ^= places;
    train->index = (uint16_t)(train->index + cells);
    train->count = (uint16_t)(train->count - cells);
}

INNERMOST SimTime leave_woven(Inlet *inlet, Train *front, CellSet later, SimTime next)
{
    inlet->woven_left = later;
    front->first = next;
    return later ? next : drop_front(&inlet->trains, front->woven);
}

INNERMOST SimTime take_woven_cell(TrainBatch *batch, Inlet *inlet, Train *front)
{
    const CellSet all = places_left(inlet, front), first = all & -all;
    Train *train = front;

    while (!(train->places & first))
        train = train_after(&inlet->trains, train);
    train_batch_add(batch, train, 1, front->first, 0);
    unweave(train, first, 1);
    return leave_woven(inlet, front, all ^ first, front->first + inlet->cell_time);
}

static inline bool has_room(const TrainBatch *batch, const Ring *ring, Train *front, CellSet places)
{
    uint32_t strands = batch->strand_count;

    if (batch->used + cell_set_last(places) - cell_set_first(places) >= CELL_SET_PLACES)
        return false;
    FOR_EACH_WOVEN(train, ring, front)
    {
        const Strand *strand = &train->channel->strand;

        if (train->places & places && !strand_leads_to(strand, train) &&
            (strand->frame || ++strands > BATCH_STRANDS))
            return false;
    }
    return true;
}

/* One shift of each train's places keeps the cells in their order. */
INNERMOST void add_woven(TrainBatch *batch, const Ring *ring, Train *front, CellSet places)
{
    const uint32_t from = cell_set_first(places), to = batch->used;

    batch->used = to + cell_set_last(places) - from + 1;
    FOR_EACH_WOVEN(train, ring, front)
    {
        Strand *strand = &train->channel->strand;
        const CellSet own = train->places & places;

        if (own == 0)
            continue;

        const uint16_t cells = own == train->places ? train->count : cell_set_count(own);

        if (!strand->frame)
            train_batch_open_strand(batch, train);
        strand->places |= own >> from << to;
        strand->end = (uint16_t)(strand->end + cells);
        unweave(train, own, cells);
        if (train->last && train->count == 0)
            train_batch_send(batch, train->channel);
    }
}

static G_GNUC_NO_INLINE SimTime take_woven_cells(TrainBatch *batch, Inlet *inlet, Train *front,
                                                 SimTime until)
{
    const SimTime cell_time = inlet->cell_time;
    const CellSet all = places_left(inlet, front);
    CellSet later = until - front->first >= (cell_set_count(all) - 1) * cell_time ? 0 : all;

    for (SimTime time = front->first; later && time <= until; time += cell_time)
        later &= later - 1;

    const CellSet places = all ^ later;
    SimTime time = front->first;

    if (batch->used > 0 && !has_room(batch, &inlet->trains, front, places))
        train_batch_send(batch, NULL);
    FOR_EACH_BIT (place, places >> cell_set_first(places) << batch->used) {
        batch->arrivals[place] = time;
        time += cell_time;
    }
    add_woven(batch, &inlet->trains, front, places);
    return leave_woven(inlet, front, later, time);
}

/* Inlets. */

/* The first inlet forwards what arrives ahead of every other's cells. */
INNERMOST SimTime take_turn(TrainBatch *batch, const Heap *arrivals, SimTime until)
{
    Inlet *inlet = arrivals->items[0].subject;
    const HeapItem *rival = heap_child(arrivals, 0);
    SimTime next;

    if (rival)
        until = MIN(until, rival->time - (rival->rank < inlet->rank));
    do {
        Train *front = &RING_FIRST(&inlet->trains, Train);

        if (front->woven)
            next = take_woven_cells(batch, inlet, front, until);
        else if (front->count == 1 && !front->last && !front->channel->is_metered)
            next = take_cell(batch, &inlet->trains, front);
        else
            next = take_cells(batch, inlet, front, until);
    } while (next <= until);
    return next;
}

void fabric_forward_until(Fabric *fabric, SimTime until)
{
    Heap *arrivals = &fabric->arrivals;
    TrainBatch *batch = fabric->path->batch;
    SimTime next = TIME_NEVER; /* in the inlet that had the last turn */

    while (arrivals->count > 0 && arrivals->items[0].time <= until) {
        Inlet *inlet = arrivals->items[0].subject;
        Train *front = &RING_FIRST(&inlet->trains, Train);
        const SimTime spacing = front->woven ? inlet->cell_time : front->spacing;

        /* Where frames interleave, that inlet's turn comes again after a cell or two. */
        if ((next - front->first) / 2 >= spacing || front->channel->is_metered)
            next = take_turn(batch, arrivals, until);
        else if (front->woven)
            next = take_woven_cell(batch, inlet, front);
        else
            next = take_cell(batch, &inlet->trains, front);

        if (next == TIME_NEVER)
            heap_remove_first(arrivals);
        else
            heap_replace_first(arrivals, (HeapItem){next, inlet, .rank = inlet->rank});
        if (arrivals->items[0].subject == inlet)
            next = TIME_NEVER;
    }
    if (batch->used > 0)
        train_batch_send(batch, NULL);
}
