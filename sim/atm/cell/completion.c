/*
 * Hands frames over when their last cells arrive. One timer serves all of a node's ports, so that a
 * frame with thousands of receivers does not flood the clock.
 */
#include "sim/atm/cell/prefetch.h"

static inline void remove_first(Heap *heap, Port *port)
{
    Ring *later = &port->later_completions;

    if (later->count == 0) {
        port->is_completing = false;
        heap_remove_first(heap);
    } else { /* behind a long queue, all that the next frames need has left the cache */
        const Completion *next = &RING_FIRST(later, Completion);

        heap_replace_first(heap, (HeapItem){next->time, next->channel, port->rank, {next->frame}});
        __builtin_prefetch(next->channel->sink_context);
        ring_pop(later);
        if (later->count > 0) {
            __builtin_prefetch(RING_FIRST(later, Completion).channel);
            RING_PREFETCH(later, Completion, 0);
        }
    }
}

void completions_hand_over_first(Fabric *fabric)
{
    CellPath *path = fabric->path;
    Channel *channel = fabric->completions.items[0].subject;
    Frame *frame = fabric->completions.items[0].detail;

    if (path->network->nodes->len > PREFETCH_MIN_NODES)
        prefetch_next(&path->prefetch, channel);
    remove_first(&fabric->completions, channel->port);
    if (!frame) {
        if (channel->label != LABEL_SIGNALLING)
            NETWORK_NOTIFY(path->network, frame_damaged, channel->port->to, channel->label);
        return;
    }
    frame_open(frame);
    if (channel->sink)
        channel->sink(channel->sink_context, frame);
    frame_unref(frame);
}

static void lose(Channel *channel, Frame *frame)
{
    if (!frame)
        return;
    loss_report(channel, frame, LOSS_DOWN);
    frame_unref(frame);
}

void completions_cancel(Port *port)
{
    Heap *heap = &port->fabric->completions;
    Ring *later = &port->later_completions;
    const uint32_t count = heap->count;

    heap->count = 0;
    for (uint32_t i = 0; i < count; i++) {
        if (heap->items[i].rank != port->rank)
            heap_add(heap, heap->items[i]);
        else
            lose(heap->items[i].subject, heap->items[i].detail);
    }
    for (; later->count > 0; ring_pop(later))
        lose(RING_FIRST(later, Completion).channel, RING_FIRST(later, Completion).frame);
    port->is_completing = false;
    fabric_set_timer(port->fabric);
}

void completions_free(Fabric *fabric)
{
    Heap *heap = &fabric->completions;

    while (heap->count > 0) {
        const Channel *channel = heap->items[0].subject;

        if (heap->items[0].detail)
            frame_unref(heap->items[0].detail);
        remove_first(heap, channel->port);
    }
    g_free(heap->items);
}
