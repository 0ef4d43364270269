/* Receivers get cells ahead of time, so a cut must work out how many were still on their way. */
#include "sim/atm/cell/carry.h"

/* Forgets bursts that have arrived, several at a time, before it takes more memory. */
void bursts_make_room(Port *port, uint32_t count)
{
    Ring *earlier = &port->earlier_bursts;
    const SimTime now = clock_now(port->path->clock);

    for (uint32_t step = earlier->count; step > 0; step = MIN(step / 2, earlier->count)) {
        if (burst_ends(&RING_AT(earlier, Burst, step - 1)) + port->transit <= now) {
            earlier->head += step;
            earlier->count -= step;
        }
    }
    while (earlier->count + count > earlier->capacity)
        ring_grow(earlier, sizeof(Burst));
}

/* How many of `last`, `last - spacing`, `last - 2 * spacing`… come after `time`. */
static SimTime count_after(SimTime last, SimTime spacing, SimTime time)
{
    return last > time ? (last - time - 1) / spacing + 1 : 0;
}

static uint64_t cells_sent_after(const Port *port, const Burst *burst, SimTime time)
{
    const SimTime all = (burst->end - burst->start) / port->cell_time;
    SimTime cells = count_after(burst->end, port->cell_time, time);

    if (burst->last > burst->end)
        cells = MAX(cells, count_after(burst->last, burst->spacing, time));
    return (uint64_t)MIN(cells, all);
}

uint64_t bursts_clear(Port *port)
{
    const SimTime time = clock_now(port->path->clock) - port->transit;
    uint64_t cells = cells_sent_after(port, &port->burst, time);

    for (; port->earlier_bursts.count > 0; ring_pop(&port->earlier_bursts))
        cells += cells_sent_after(port, &RING_FIRST(&port->earlier_bursts, Burst), time);
    port->burst = (Burst){0};
    return cells;
}
