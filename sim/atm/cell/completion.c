/*
 * Hands frames over when their last cells arrive. One timer serves all of a node's ports, so that a
 * frame with thousands of receivers does not flood the clock.
 */
#include "sim/atm/cell/path.h"

static void follow_first(Completions *completions)
{
    const AgendaItem *first = completions->agenda.items;

    if (completions->agenda.count == 0)
        timer_stop(completions->clock, &completions->timer);
    else
        timer_start_ranked(completions->clock, &completions->timer, first->time,
                           RANK_FIRST_PORT + first->rank);
}

/* In a large network each receiver is cold, and memory is slower than handling a frame. */
static void prefetch_receivers(const Agenda *agenda)
{
    if (agenda->count < 3)
        return;

    const char *next = ((const Channel *)agenda->items[0].subject)->sink_context;

    __builtin_prefetch(next);
    __builtin_prefetch(&((const Channel *)agenda->items[1].subject)->sink);
    __builtin_prefetch(&((const Channel *)agenda->items[2].subject)->sink);
}

static void complete(void *context)
{
    Completions *completions = context;
    const Channel *channel = completions->agenda.items[0].subject;
    Frame *frame = completions->agenda.items[0].detail;

    agenda_remove_first(&completions->agenda);
    prefetch_receivers(&completions->agenda);
    follow_first(completions);
    if (!frame) {
        NETWORK_NOTIFY(channel->port->path->network, frame_damaged, channel->port->to,
                       channel->label);
        return;
    }
    if (channel->sink)
        channel->sink(channel->sink_context, frame);
    frame_unref(frame);
}

void completions_add(const Port *port, Channel *channel, Frame *frame, SimTime time)
{
    Completions *completions = port->completions;

    __builtin_prefetch(channel->sink_context);
    if (agenda_add(&completions->agenda, (AgendaItem){time, channel, port->rank, frame}))
        follow_first(completions);
}

void completions_cancel(const Port *port)
{
    Agenda *agenda = &port->completions->agenda;
    const uint32_t count = agenda->count;

    agenda->count = 0;
    for (uint32_t i = 0; i < count; i++) {
        if (agenda->items[i].rank != port->rank)
            agenda_add(agenda, agenda->items[i]);
        else if (agenda->items[i].detail)
            frame_unref(agenda->items[i].detail);
    }
    follow_first(port->completions);
}

void completions_init(Completions *completions, Clock *clock)
{
    *completions = (Completions){.clock = clock};
    timer_init(&completions->timer, complete, completions);
}

void completions_free(Completions *completions)
{
    timer_stop(completions->clock, &completions->timer);
    for (uint32_t i = 0; i < completions->agenda.count; i++) {
        if (completions->agenda.items[i].detail)
            frame_unref(completions->agenda.items[i].detail);
    }
    g_free(completions->agenda.items);
}
