/* Takes a switch's cells from its inlets into batches, in order of arrival. */
#include "sim/atm/cell/batch.h"

/* Each function returns when the inlet's next cell arrives, or TIME_NEVER to go on to its next
 * train. */

INNERMOST SimTime forward_train(TrainBatch *batch, const Inlet *inlet, Train *train, SimTime until)
{
    const bool is_metered = train->channel->is_metered;

    if (train->count == 1 || train_end(train) <= until) {
        if (G_UNLIKELY(is_metered))
            contract_forward(inlet, train);
        else
            train_batch_forward(batch, train);
        return TIME_NEVER;
    }

    const SimTime lead = until - train->first;

    if (lead < train->spacing && !is_metered) { /* as where frames interleave */
        train_batch_add(batch, train, 1, train->first, 0);
        train_advance(train, 1);
    } else {
        const Train front = train_split(train, (uint16_t)(lead / train->spacing + 1));

        if (G_UNLIKELY(is_metered))
            contract_forward(inlet, &front);
        else
            train_batch_forward(batch, &front);
    }
    return train->first;
}

/* Weaves. A train whose cells have all gone stays in its weave. */

#define FOR_EACH_WOVEN(train, ring, size) \
    for (uint32_t i_ = 0; i_ < (size) && (train = &RING_AT(ring, Train, i_), true); i_++)

INNERMOST void unweave(Train *train, CellSet places, uint16_t cells)
{
    train->places ^= places;
    train->index = (uint16_t)(train->index + cells);
    train->count = (uint16_t)(train->count - cells);
}

static inline bool has_room(const TrainBatch *batch, const Ring *ring, uint32_t size,
                            CellSet places)
{
    uint32_t strands = batch->strand_count;
    const Train *train;

    if (batch->used + cell_set_last(places) - cell_set_first(places) >= CELL_SET_PLACES)
        return false;
    FOR_EACH_WOVEN(train, ring, size)
    {
        const Strand *strand = &train->channel->strand;

        if (train->places & places && !strand_leads_to(strand, train) &&
            (strand->frame || ++strands > BATCH_STRANDS))
            return false;
    }
    return true;
}

/* The cells keep their order by one shift of each train's places. Returns when the next would come.
 */
static SimTime take_woven(TrainBatch *batch, const Ring *ring, CellSet places)
{
    Train *train = &RING_FIRST(ring, Train);
    const SimTime cell_time = train->channel->port->cell_time;
    const uint32_t size = train->woven, from = cell_set_first(places);
    SimTime time = train->first;

    if (batch->used > 0 && !has_room(batch, ring, size, places))
        train_batch_send(batch, NULL);

    const uint32_t to = batch->used;

    FOR_EACH_BIT (place, places >> from << to) {
        batch->arrivals[place] = time;
        time += cell_time;
    }
    batch->used = to + cell_set_last(places) - from + 1;
    FOR_EACH_WOVEN(train, ring, size)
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
    }
    if (train->last && train->count == 0)
        train_batch_send(batch, train->channel);
    return time;
}

static G_GNUC_NO_INLINE SimTime forward_weave(TrainBatch *batch, const Ring *ring, SimTime until)
{
    Train *const front = &RING_FIRST(ring, Train), *train = front;
    const SimTime cell_time = front->channel->port->cell_time, lead = until - front->first;
    const uint32_t size = front->woven;
    CellSet all = 0, later;

    FOR_EACH_WOVEN(train, ring, size)
    all |= train->places;
    if (lead < cell_time) {
        later = all & (all - 1);
        FOR_EACH_WOVEN(train, ring, size)
        {
            if (train->places & (all ^ later))
                break;
        }
        train_batch_add(batch, train, 1, front->first, 0);
        unweave(train, all ^ later, 1);
        front->first += cell_time;
    } else {
        later = lead >= (cell_set_count(all) - 1) * cell_time ? 0 : all;
        for (SimTime time = 0; later && time <= lead; time += cell_time)
            later &= later - 1;
        front->first = take_woven(batch, ring, all ^ later);
    }
    return later ? front->first : TIME_NEVER;
}

/* Forwards what arrives by `until`, and returns when the next cell does, if any. */
INNERMOST SimTime forward_from(TrainBatch *batch, Inlet *inlet, SimTime until)
{
    Ring *ring = &inlet->trains;

    do {
        Train *train = &RING_FIRST(ring, Train);

        if (train->first > until)
            return train->first;

        const SimTime next = train->woven ? forward_weave(batch, ring, until)
                                          : forward_train(batch, inlet, train, until);

        if (next != TIME_NEVER)
            return next;
        for (uint32_t trains = MAX(train->woven, 1); trains > 0; trains--) {
            RING_PREFETCH(ring, Train, 0);
            frame_unref(RING_FIRST(ring, Train).frame);
            ring_pop(ring);
        }
    } while (ring->count > 0);
    ring->head = 0; /* its start stays in the cache */
    return TIME_NEVER;
}

/* Each inlet in its turn forwards what arrives ahead of every other's cells. */
void fabric_forward_until(Fabric *fabric, SimTime until)
{
    Heap *arrivals = &fabric->arrivals;
    TrainBatch *batch = fabric->path->batch;

    while (arrivals->count > 0 && arrivals->items[0].time <= until) {
        Inlet *inlet = arrivals->items[0].subject;
        const HeapItem *rival = heap_child(arrivals, 0);
        const SimTime next = forward_from(
            batch, inlet, rival ? MIN(until, rival->time - (rival->rank < inlet->rank)) : until);

        if (next == TIME_NEVER)
            heap_remove_first(arrivals);
        else
            heap_replace_first(arrivals, (HeapItem){next, inlet, .rank = inlet->rank});
    }
    if (batch->used > 0)
        train_batch_send(batch, NULL);
}
