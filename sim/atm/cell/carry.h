/* A train reaches the far end of its link. This is the innermost loop, and so it is inline. */
#pragma once

#include "sim/atm/cell/path.h"

#define INNERMOST static inline __attribute__((always_inline))

INNERMOST bool train_continues(const Train *ahead, const Train *train)
{
    return ahead->channel == train->channel && ahead->frame == train->frame &&
           ahead->index + ahead->count == train->index && ahead->spacing == train->spacing &&
           train_end(ahead) + ahead->spacing == train->first && ahead->tagged == train->tagged;
}

INNERMOST void inlet_push(Inlet *inlet, const Train *train)
{
    if (train->last)
        fabric_note_frame_end(inlet->fabric, train_end(train));
    if (inlet->trains.count > 0 && train_continues(&RING_LAST(&inlet->trains, Train), train)) {
        Train *ahead = &RING_LAST(&inlet->trains, Train);

        ahead->count = (uint16_t)(ahead->count + train->count);
        ahead->last = train->last;
    } else {
        RING_PUSH(&inlet->trains, Train) = train_copy(train);
        frame_ref(train->frame);
        if (inlet->trains.count == 1)
            fabric_note_inlet(inlet);
    }
}

INNERMOST bool piece_continues(const Piece *piece, const Train *train)
{
    return piece->frame == train->frame && piece->index + piece->count == train->index;
}

INNERMOST bool burst_continues(const Burst *burst, const Train *train)
{
    return burst->next == train->first && burst->spacing == train->spacing;
}

INNERMOST void carry(Port *port, const Train *train)
{
    Piece *piece = &train->channel->reassembly.latest;

    if (!train->channel->ends) {
        inlet_push(&port->inlet, train);
    } else if (!train->last && !train->fresh && piece_continues(piece, train) &&
               burst_continues(&port->burst, train)) {
        piece->count += train->count;
        port->burst.next += train->count * train->spacing;
        port->path->cells_gone += train->count;
    } else {
        const Train copy = train_copy(train); /* lets the original stay in registers */

        reassembly_add(port, &copy);
    }
}
