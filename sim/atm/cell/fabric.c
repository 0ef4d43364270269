/*
 * Moves cells from a node's inlets to its ports, in order of arrival and behind the clock.
 *
 * What a switch does shows only when a cell reaches the next switch, or a frame's last cell a host.
 * The fabric's timer fires just ahead of the earliest time at which either may happen, by the VC
 * table. So every cell that has reached a node by now is in one of its inlets, and catching up is
 * exact whenever it is done.
 *
 * The same timer hands over the frames that complete. A frame that meets no queue does so at the
 * very time for which it was set, and costs one event in place of two.
 */
#include "sim/atm/cell/path.h"

static const Moment never = {TIME_NEVER, 0};

static void wake(void *context);

void fabric_init(Fabric *fabric, CellPath *path)
{
    *fabric =
        (Fabric){path, .needed = never, .least_slack = LONGEST_SLACK, .least_rank = UINT32_MAX};
    list_init(&fabric->backlogged);
    list_init(&fabric->in_path);
    timer_init(&fabric->timer, wake, fabric);
}

void fabric_clear(Fabric *fabric)
{
    timer_stop(fabric->path->clock, &fabric->timer);
    g_free(fabric->arrivals.items);
    timetable_free(&fabric->frame_ends);
}

void fabric_add_port(Fabric *fabric, const Port *port)
{
    if (port->to->kind == NODE_HOST)
        fabric->least_rank = MIN(fabric->least_rank, port->rank);
}

/* When to catch up. */

static inline bool is_before(Moment a, Moment b)
{
    return a.time < b.time || (a.time == b.time && a.rank < b.rank);
}

static inline Moment earlier(Moment a, Moment b)
{
    return is_before(a, b) ? a : b;
}

/* Cells are switched before anything else that happens at their instant. */
static inline Moment before_cell(SimTime arrival)
{
    return (Moment){arrival - 1, 0};
}

static inline Moment before_frame(const Fabric *fabric, SimTime arrival)
{
    return (Moment){arrival, fabric->least_rank};
}

static inline Moment next_moment(const Fabric *fabric)
{
    const HeapItem *first = timetable_first(&fabric->completions);

    return first ? earlier((Moment){first->time, first->rank}, fabric->needed) : fabric->needed;
}

void fabric_set_timer(Fabric *fabric)
{
    const Moment next = next_moment(fabric);
    Timer *timer = &fabric->timer;

    if (fabric->is_awake)
        return;
    if (next.time == TIME_NEVER)
        timer_stop(fabric->path->clock, timer);
    else if (!timer_is_running(timer) || timer->due != next.time || timer->order != next.rank)
        timer_start_ranked(fabric->path->clock, timer, next.time, next.rank);
}

static inline void need_by(Fabric *fabric, Moment moment)
{
    if (!is_before(moment, fabric->needed))
        return;
    if (list_is_empty(&fabric->in_path))
        list_append(&fabric->path->busy_fabrics, &fabric->in_path);
    fabric->needed = moment;
    fabric_set_timer(fabric);
}

/*
 * Most frames come as one train, to a switch that has nothing else to move. There is then nothing
 * to put in order, unless more comes before it has gone.
 */
void fabric_note_lone_frame(Inlet *inlet, const Train *train)
{
    Fabric *fabric = inlet->fabric;
    const Channel *trunk = train->channel;
    const Moment for_hosts =
        trunk->host_branches > 0 ? before_frame(fabric, train_end(train) + trunk->reach) : never;

    fabric->lone = inlet;
    need_by(fabric, earlier(for_hosts, before_cell(train->first + inlet->slack)));
}

static G_GNUC_NO_INLINE void put_lone_in_order(Fabric *fabric)
{
    Inlet *inlet = g_steal_pointer(&fabric->lone);
    const Train *train = &RING_FIRST(&inlet->trains, Train);

    if (train->channel->host_branches > 0)
        fabric_note_frame_end(fabric, train->channel, train_end(train));
    fabric_note_inlet(inlet);
}

static inline void put_in_order(Fabric *fabric)
{
    if (fabric->lone)
        put_lone_in_order(fabric);
}

void fabric_note_inlet(Inlet *inlet)
{
    const SimTime first = RING_FIRST(&inlet->trains, Train).first;

    put_in_order(inlet->fabric);
    heap_add(&inlet->fabric->arrivals, (HeapItem){first, inlet, .rank = inlet->rank});
    need_by(inlet->fabric, before_cell(first + inlet->slack));
}

void fabric_note_frame_end(Fabric *fabric, const Channel *trunk, SimTime arrives)
{
    const SimTime at_host = arrives + trunk->reach;

    put_in_order(fabric);
    timetable_add(&fabric->frame_ends, (HeapItem){at_host, .since = arrives});
    need_by(fabric, before_frame(fabric, at_host));
}

static void note_frame_ends(const Channel *trunk)
{
    const Inlet *inlet = &trunk->port->inlet;

    for (uint32_t i = 0; i < inlet->trains.count; i++) {
        const Train *train = &RING_AT(&inlet->trains, Train, i);
        SimTime end =
            train->woven ? train->first + (train->count - 1) * inlet->cell_time : train_end(train);

        while (train->woven > 1) {
            train = &RING_AT(&inlet->trains, Train, ++i);
            end += train->count * inlet->cell_time;
        }
        if (train->channel == trunk && train->last)
            fabric_note_frame_end(inlet->fabric, trunk, end);
    }
}

/* The new branch may be a quicker way out for cells that are already in the inlet. */
void fabric_note_branch(Channel *trunk, const Channel *branch)
{
    const SimTime reach = branch->port->cell_time + branch->port->transit;
    Inlet *inlet = &trunk->port->inlet;

    if (!branch->ends) {
        inlet->slack = MIN(inlet->slack, reach);
        inlet->fabric->least_slack = MIN(inlet->fabric->least_slack, reach);
        if (inlet->trains.count > 0)
            need_by(inlet->fabric, before_cell(RING_FIRST(&inlet->trains, Train).first + reach));
        return;
    }
    if (trunk->host_branches++ > 0 && reach >= trunk->reach)
        return;
    trunk->reach = reach;
    note_frame_ends(trunk);
}

/* Lowers `due` to when the first slack runs out, of the inlets from `index` down in the heap. */
static SimTime slack_ends(const Fabric *fabric, uint32_t index, SimTime due)
{
    for (; index < fabric->arrivals.count; index = 2 * index + 1) {
        const HeapItem *item = &fabric->arrivals.items[index];

        if (item->time + fabric->least_slack >= due)
            break;
        due = MIN(due, item->time + ((const Inlet *)item->subject)->slack);
        if (2 * index + 2 < fabric->arrivals.count)
            due = slack_ends(fabric, 2 * index + 2, due);
    }
    return due;
}

/* Catching up. */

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
    put_in_order(inlet->fabric);
    if (inlet->trains.count > 0)
        heap_remove_subject(&inlet->fabric->arrivals, inlet);
    inlet->woven_left = 0;
    return trains_clear(&inlet->trains);
}

/*
 * If the timer fired for a frame's end, the cells behind that can wait for the next one and share
 * its batch. Returns up to when cells must be forwarded.
 */
static inline SimTime needed_until(const Fabric *fabric, SimTime now)
{
    const HeapItem *end = timetable_first(&fabric->frame_ends);
    const bool for_frame = end && end->time <= now;

    return for_frame && before_cell(slack_ends(fabric, 0, TIME_NEVER)).time > now ? end->since
                                                                                  : now;
}

static void catch_up(Fabric *fabric, SimTime until)
{
    const SimTime now = clock_now(fabric->path->clock);
    const HeapItem *end;

    fabric_forward_until(fabric, until);
    if (until < now && !list_is_empty(&fabric->backlogged)) /* later cells may overtake those */
        fabric_forward_until(fabric, until = now);
    while ((end = timetable_first(&fabric->frame_ends)) && end->since <= until)
        timetable_remove_first(&fabric->frame_ends);

    SimTime cell_due = slack_ends(fabric, 0, TIME_NEVER);

    LIST_FOR_EACH (item, &fabric->backlogged) {
        Port *port = CONTAINER_OF(item, Port, in_fabric);

        port_serve_waiting(port, now);
        if (port->waiting_cells == 0)
            list_remove(item);
        else
            cell_due = MIN(cell_due, port->busy_until + port->cell_time + port->transit);
    }

    fabric->needed = cell_due == TIME_NEVER ? never : before_cell(cell_due);
    if (end)
        fabric->needed = earlier(fabric->needed, before_frame(fabric, end->time));
    if (fabric->needed.time == TIME_NEVER)
        list_remove(&fabric->in_path);
    else if (list_is_empty(&fabric->in_path))
        list_append(&fabric->path->busy_fabrics, &fabric->in_path);
}

/* False if more remains to be done. */
INNERMOST bool forward_lone(Fabric *fabric, SimTime now)
{
    Ring *ring = &fabric->lone->trains;
    const Train *train = &RING_FIRST(ring, Train);

    if (ring->count > 1 || train_end(train) > now)
        return false;
    fabric->lone = NULL;
    branches_offer(fabric->path, train);
    path_count_gone(fabric->path, train->channel, train->count);
    frame_unref(train->frame);
    ring->head = ring->count = 0;
    if (!list_is_empty(&fabric->backlogged))
        return false;
    fabric->needed = never;
    list_remove(&fabric->in_path);
    return true;
}

INNERMOST void catch_up_as_needed(Fabric *fabric, SimTime now)
{
    if (fabric->lone && forward_lone(fabric, now))
        return;
    put_in_order(fabric);
    catch_up(fabric, needed_until(fabric, now));
}

void fabric_catch_up(Fabric *fabric)
{
    put_in_order(fabric);
    catch_up(fabric, clock_now(fabric->path->clock));
    fabric_set_timer(fabric);
}

/* Handing frames over. One timer serves all ports, so that a wide VC does not flood the clock. */

enum { FAR_AHEAD = 16 };

/* Behind a long queue, all that the next frames need has left the cache. */
INNERMOST void prefetch_completions(const HeapItem *first)
{
    const Channel *channel = first[1].subject;

    prefetch_lines(channel->sink_context, 1);
    prefetch_lines(first[2].subject, 1);
    prefetch_lines(first[2].detail, 2);
    prefetch_lines(first + FAR_AHEAD / 2, 1);
}

INNERMOST void hand_over_first(Fabric *fabric)
{
    const HeapItem *first = fabric->completions.first;
    const Channel *channel = first->subject;
    Frame *frame = first->detail;

    if (fabric->completions.end - first > FAR_AHEAD)
        prefetch_completions(first);
    timetable_remove_first(&fabric->completions);
    if (G_UNLIKELY(!frame)) {
        if (channel->label != LABEL_SIGNALLING)
            NETWORK_NOTIFY(fabric->path->network, frame_damaged, channel->port->to, channel->label);
        return;
    }
    frame_open(frame);
    if (channel->sink)
        channel->sink(channel->sink_context, frame);
    frame_unref(frame);
}

/* Those that complete before it must catch up. False if another timer comes first. */
INNERMOST bool hand_over_while_due(Fabric *fabric, Clock *clock)
{
    for (const HeapItem *first;
         (first = timetable_first(&fabric->completions)) && first->time < fabric->needed.time;) {
        if (!clock_skip_to(clock, first->time, first->rank))
            return false;
        hand_over_first(fabric);
    }
    return true;
}

static void wake(void *context)
{
    Fabric *fabric = context;
    Clock *clock = fabric->path->clock;
    Moment next;
    bool goes_on;

    fabric->is_awake = true;
    do {
        if (fabric->needed.time <= clock_now(clock))
            catch_up_as_needed(fabric, clock_now(clock));
        else
            hand_over_first(fabric);
        goes_on = hand_over_while_due(fabric, clock);
        next = next_moment(fabric);
    } while (goes_on && next.time != TIME_NEVER && clock_skip_to(clock, next.time, next.rank));
    fabric->is_awake = false;
    if (next.time != TIME_NEVER)
        timer_start_ranked(clock, &fabric->timer, next.time, next.rank);
}
