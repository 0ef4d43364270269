/*
 * Hands frames over when their last cells arrive. One timer serves all of a node's ports, so that a
 * frame with thousands of receivers does not flood the clock.
 */
#include "sim/atm/cell/prefetch.h"

static void follow_first(Completions *completions)
{
    const HeapItem *first = completions->heap.items;

    if (completions->heap.count == 0)
        timer_stop(completions->path->clock, &completions->timer);
    else
        timer_start_ranked(completions->path->clock, &completions->timer, first->time,
                           RANK_FIRST_PORT + first->rank);
}

static inline void hand_over_first(Heap *heap)
{
    Channel *channel = heap->items[0].subject;
    Frame *frame = heap->items[0].detail;

    heap_remove_first(heap);
    if (!frame) {
        if (channel->label != LABEL_SIGNALLING)
            NETWORK_NOTIFY(channel->port->path->network, frame_damaged, channel->port->to,
                           channel->label);
        return;
    }
    frame_open(frame);
    if (channel->sink)
        channel->sink(channel->sink_context, frame);
    frame_unref(frame);
}

static void complete(void *context)
{
    Completions *completions = context;
    Heap *heap = &completions->heap;
    CellPath *path = completions->path;

    do {
        if (path->network->nodes->len > PREFETCH_MIN_NODES)
            prefetch_next(&path->prefetch, heap->items[0].subject);
        hand_over_first(heap);
    } while (
        heap->count > 0 && !timer_is_running(&completions->timer) &&
        clock_skip_to(path->clock, heap->items[0].time, RANK_FIRST_PORT + heap->items[0].rank));
    follow_first(completions);
}

void completions_add(const Port *port, Channel *channel, Frame *frame, SimTime time)
{
    Completions *completions = port->completions;

    if (heap_add(&completions->heap, (HeapItem){time, channel, port->rank, frame}))
        follow_first(completions);
}

void completions_cancel(const Port *port)
{
    Heap *heap = &port->completions->heap;
    const uint32_t count = heap->count;

    heap->count = 0;
    for (uint32_t i = 0; i < count; i++) {
        if (heap->items[i].rank != port->rank) {
            heap_add(heap, heap->items[i]);
        } else if (heap->items[i].detail) {
            loss_report(heap->items[i].subject, heap->items[i].detail, LOSS_DOWN);
            frame_unref(heap->items[i].detail);
        }
    }
    follow_first(port->completions);
}

void completions_init(Completions *completions, CellPath *path)
{
    *completions = (Completions){.path = path};
    timer_init(&completions->timer, complete, completions);
}

void completions_free(Completions *completions)
{
    timer_stop(completions->path->clock, &completions->timer);
    for (uint32_t i = 0; i < completions->heap.count; i++) {
        if (completions->heap.items[i].detail)
            frame_unref(completions->heap.items[i].detail);
    }
    g_free(completions->heap.items);
}
