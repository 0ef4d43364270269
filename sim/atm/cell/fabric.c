/*
 * Moves cells from a node's inlets to its ports, in order of arrival and behind the clock.
 *
 * A cell that arrives at time t cannot reach the next switch before t + to_switch, nor complete a
 * frame at a host before t + to_host. The fabric's timer fires a picosecond before the earliest
 * such time. So every cell that has reached a node by now is in one of its inlets, and catching up
 * is exact whenever it is done.
 */
#include "sim/atm/cell/path.h"

static void catch_up_on_time(void *fabric)
{
    fabric_catch_up(fabric);
}

Fabric *fabric_new(CellPath *path)
{
    Fabric *fabric = g_new(Fabric, 1);

    *fabric = (Fabric){path, .to_switch = TIME_DAY, .to_host = TIME_DAY};
    list_init(&fabric->backlogged);
    list_init(&fabric->in_path);
    timer_init(&fabric->timer, catch_up_on_time, fabric);
    completions_init(&fabric->completions, path);
    return fabric;
}

void fabric_free(Fabric *fabric)
{
    timer_stop(fabric->path->clock, &fabric->timer);
    completions_free(&fabric->completions);
    g_free(fabric->arrivals.items);
    g_free(fabric->frame_ends.items);
    g_free(fabric);
}

void fabric_add_port(Fabric *fabric, const Port *port)
{
    SimTime *least = port->to->kind == NODE_HOST ? &fabric->to_host : &fabric->to_switch;

    *least = MIN(*least, port->cell_time + port->transit);
    fabric_catch_up(fabric);
}

/* Something that the fabric has yet to do shows at `time`. */
static inline void wake_before(Fabric *fabric, SimTime time)
{
    if (timer_is_running(&fabric->timer) && fabric->timer.due < time)
        return;
    if (list_is_empty(&fabric->in_path))
        list_append(&fabric->path->busy_fabrics, &fabric->in_path);
    timer_start_ranked(fabric->path->clock, &fabric->timer, time - 1, RANK_FABRIC);
}

static inline SimTime next_waiting_arrival(const Port *port)
{
    return port->busy_until + port->cell_time + port->transit;
}

void fabric_note_backlog(Fabric *fabric, Port *port)
{
    if (list_is_empty(&port->in_fabric))
        list_append(&fabric->backlogged, &port->in_fabric);
}

void fabric_note_inlet(Inlet *inlet)
{
    const SimTime first = RING_FIRST(&inlet->trains, Train).first;

    heap_add(&inlet->fabric->arrivals, (HeapItem){first, inlet, .rank = inlet->rank});
    wake_before(inlet->fabric, first + inlet->fabric->to_switch);
}

void fabric_note_frame_end(Fabric *fabric, SimTime time)
{
    heap_add(&fabric->frame_ends, (HeapItem){.time = time});
    wake_before(fabric, time + fabric->to_host);
}

uint64_t trains_clear(Ring *trains)
{
    uint64_t cells = 0;

    for (; trains->count > 0; ring_pop(trains)) {
        cells += RING_FIRST(trains, Train).count;
        frame_unref(RING_FIRST(trains, Train).frame);
    }
    return cells;
}

uint64_t inlet_clear(Inlet *inlet)
{
    if (inlet->trains.count > 0)
        heap_remove_subject(&inlet->fabric->arrivals, inlet);
    return trains_clear(&inlet->trains);
}

static inline void forward(const Inlet *inlet, const Train *train)
{
    if (G_UNLIKELY(train->channel->contract)) {
        contract_forward(inlet, train);
        return;
    }
    inlet->fabric->path->cells_gone += train->count;
    port_offer_to_branches(train);
}

/* Forwards as much of the inlet's first train as arrives by `until`. False if some is left. */
static inline bool forward_first(Inlet *inlet, SimTime until)
{
    Train *train = &RING_FIRST(&inlet->trains, Train);

    if (train_end(train) <= until) {
        forward(inlet, train);
        frame_unref(train->frame);
        ring_pop(&inlet->trains);
        return true;
    }

    const SimTime lead = until - train->first;
    const Train front =
        train_split(train, lead < train->spacing ? 1 : (uint16_t)(lead / train->spacing + 1));

    forward(inlet, &front);
    return false;
}

/* Forwards what arrives at the earliest inlet by `now` and ahead of every other. */
static inline void forward_earliest(Fabric *fabric, SimTime now)
{
    Inlet *inlet = fabric->arrivals.items[0].subject;
    const HeapItem *rival = heap_child(&fabric->arrivals, 0);
    const SimTime until = rival ? MIN(now, rival->time - (rival->rank < inlet->rank)) : now;

    while (forward_first(inlet, until)) {
        if (inlet->trains.count == 0) {
            heap_remove_first(&fabric->arrivals);
            return;
        }
        if (RING_FIRST(&inlet->trains, Train).first > until)
            break;
    }
    heap_replace_first(&fabric->arrivals, (HeapItem){RING_FIRST(&inlet->trains, Train).first, inlet,
                                                     .rank = inlet->rank});
}

void fabric_catch_up(Fabric *fabric)
{
    const SimTime now = clock_now(fabric->path->clock);
    SimTime needed = TIME_NEVER;

    while (fabric->arrivals.count > 0 && fabric->arrivals.items[0].time <= now)
        forward_earliest(fabric, now);
    while (fabric->frame_ends.count > 0 && fabric->frame_ends.items[0].time <= now)
        heap_remove_first(&fabric->frame_ends);

    if (fabric->arrivals.count > 0)
        needed = fabric->arrivals.items[0].time + fabric->to_switch;
    if (fabric->frame_ends.count > 0)
        needed = MIN(needed, fabric->frame_ends.items[0].time + fabric->to_host);
    LIST_FOR_EACH (item, &fabric->backlogged) {
        Port *port = CONTAINER_OF(item, Port, in_fabric);

        port_serve_waiting(port, now);
        if (port->waiting_cells == 0)
            list_remove(item);
        else
            needed = MIN(needed, next_waiting_arrival(port));
    }

    if (needed == TIME_NEVER) {
        timer_stop(fabric->path->clock, &fabric->timer);
        list_remove(&fabric->in_path);
    } else {
        wake_before(fabric, needed);
    }
}
