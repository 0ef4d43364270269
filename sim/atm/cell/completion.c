/*
 * Hands frames over when their last cells arrive. One timer serves all of a node's ports, so that a
 * frame with thousands of receivers does not flood the clock.
 */
#include "sim/atm/cell/forecast.h"

static void follow_first(Completions *completions)
{
    const AgendaItem *first = completions->agenda.items;

    if (completions->agenda.count == 0)
        timer_stop(completions->path->clock, &completions->timer);
    else
        timer_start_ranked(completions->path->clock, &completions->timer, first->time,
                           RANK_FIRST_PORT + first->rank);
}

static inline void hand_over_first(Agenda *agenda)
{
    Channel *channel = agenda->items[0].subject;
    Frame *frame = agenda->items[0].detail;

    agenda_remove_first(agenda);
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
    Agenda *agenda = &completions->agenda;
    CellPath *path = completions->path;

    do {
        if (path->network->nodes->len > FORECAST_MIN_NODES)
            forecast_next(&path->forecast, agenda->items[0].subject);
        hand_over_first(agenda);
    } while (
        agenda->count > 0 && !timer_is_running(&completions->timer) &&
        clock_skip_to(path->clock, agenda->items[0].time, RANK_FIRST_PORT + agenda->items[0].rank));
    follow_first(completions);
}

void completions_add(const Port *port, Channel *channel, Frame *frame, SimTime time)
{
    Completions *completions = port->completions;

    if (agenda_add(&completions->agenda, (AgendaItem){time, channel, port->rank, frame}))
        follow_first(completions);
}

void completions_cancel(const Port *port)
{
    Agenda *agenda = &port->completions->agenda;
    const uint32_t count = agenda->count;

    agenda->count = 0;
    for (uint32_t i = 0; i < count; i++) {
        if (agenda->items[i].rank != port->rank) {
            agenda_add(agenda, agenda->items[i]);
        } else if (agenda->items[i].detail) {
            loss_report(agenda->items[i].subject, agenda->items[i].detail, LOSS_DOWN);
            frame_unref(agenda->items[i].detail);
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
    for (uint32_t i = 0; i < completions->agenda.count; i++) {
        if (completions->agenda.items[i].detail)
            frame_unref(completions->agenda.items[i].detail);
    }
    g_free(completions->agenda.items);
}
