/* A port sends its share of a batch to the next switch. */
#include "sim/atm/cell/batch.h"
#include "sim/atm/cell/carry.h"

/* Fewer cells cost less as trains of their own. */
enum { SHORTEST_WEAVE = 4 };

typedef struct {
    TrainBatch *batch;
    const Share *share;
    uint64_t final;            /* see share_final_place */
    Train next[BATCH_STRANDS]; /* each strand's next cell */
} Progress;

INNERMOST void put_cells(Sender *sender, Progress *progress, CellSet places)
{
    const TrainBatch *batch = progress->batch;
    const uint8_t *strand_of =
        batch->has_strand_of ? batch->strand_of : train_batch_strand_of(progress->batch);

    FOR_EACH_BIT (place, places) {
        Train *next = &progress->next[strand_of[place]];
        const Train cell = {next->frame,
                            next->channel,
                            batch->arrivals[place],
                            .index = next->index++,
                            .count = 1,
                            .last = place == progress->final,
                            .tagged = next->tagged};

        sender_put(sender, cell.channel, &cell, sender->cell_time);
    }
}

INNERMOST void put_woven(Sender *sender, Progress *progress, uint64_t number, CellSet places,
                         uint8_t woven)
{
    const Strand *strand = &progress->batch->trunks[number]->strand;
    const CellSet own = strand->places & places;
    const uint16_t cells = own == strand->places ? strand_cells(strand) : cell_set_count(own);
    Train *next = &progress->next[number];

    *sender_push(sender) =
        (Train){frame_ref(next->frame), next->channel,        sender->busy_until + sender->reach,
                .places = own,          .index = next->index, .count = cells,
                .tagged = next->tagged, .woven = woven};
    next->index = (uint16_t)(next->index + cells);
}

/* The cells leave back to back, as soon as the sender is no longer busy. */
INNERMOST void put_stretch(Sender *sender, Progress *progress, CellSet places, uint16_t cells)
{
    const uint32_t last = cell_set_last(places);
    uint32_t others = 0, hindmost = 0;
    uint8_t woven = 1;

    FOR_EACH_BIT (number, progress->share->strands) {
        const CellSet own = progress->batch->trunks[number]->strand.places & places;
        const bool is_other = own != 0 && own >> last == 0;

        others |= (uint32_t)is_other << number;
        woven = (uint8_t)(woven + is_other);
        hindmost = own >> last ? (uint32_t)number : hindmost;
    }
    if (others == 0) {
        Train *next = &progress->next[hindmost], train = train_copy(next);

        train.count = cells;
        train.last = last == progress->final;
        next->index = (uint16_t)(next->index + cells);
        sender_put(sender, train.channel, &train, sender->cell_time);
        return;
    }
    FOR_EACH_BIT (number, others)
        put_woven(sender, progress, number, places, woven--);
    put_woven(sender, progress, hindmost, places, 1);
    sender->ahead->last = last == progress->final;
    sender->channel = NULL;
    sender->busy_until += cells * sender->cell_time;
}

INNERMOST void put_stretches(Sender *sender, Progress *progress)
{
    const SimTime *arrivals = progress->batch->arrivals;

    for (CellSet rest = progress->share->places; rest;) {
        CellSet stretch = rest;
        SimTime done = sender->busy_until = MAX(sender->busy_until, arrivals[cell_set_first(rest)]);

        for (; rest && arrivals[cell_set_first(rest)] <= done; rest &= rest - 1)
            done += sender->cell_time;
        stretch ^= rest;
        if (done - sender->busy_until < SHORTEST_WEAVE * sender->cell_time)
            put_cells(sender, progress, stretch);
        else
            put_stretch(sender, progress, stretch, cell_set_count(stretch));
    }
}

/* Whether they came back to back over one link, which is no slower than the port. */
static inline bool come_densely(const TrainBatch *batch, const Share *share)
{
    const SimTime span = last_comes(batch, share->places) - first_comes(batch, share->places);

    return batch->spacing > 0 && batch->spacing <= share->port->cell_time &&
           span == (share->cells - 1) * batch->spacing;
}

void share_weave(TrainBatch *batch, const Share *share)
{
    Port *port = share->port;
    Sender sender = sender_begin(port, share->cells);
    const SimTime start = MAX(port->busy_until, first_comes(batch, share->places));
    const SimTime wait = last_comes(batch, share->places) - start;
    Progress progress; /* not cleared, which would cost more than the rest */

    progress.batch = batch;
    progress.share = share;
    progress.final = share_final_place(batch, share);
    share_first_cells(batch, share, progress.next);
    if (wait <= 0 || come_densely(batch, share)) {
        sender.busy_until = start;
        put_stretch(&sender, &progress, share->places, (uint16_t)share->cells);
    } else if (wait > 2 * (SimTime)share->cells * port->cell_time) { /* it mostly idles */
        put_cells(&sender, &progress, share->places);
    } else {
        put_stretches(&sender, &progress);
    }
    sender_end(&sender, port);
}
