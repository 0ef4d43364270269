/* A small heap of things to do, by time and then rank. Zero is empty. */
#pragma once

#include "sim/core/time.h"

#include <glib.h>
#include <stdbool.h>

typedef struct {
    SimTime time;
    void *subject;
    uint32_t rank;
    void *detail;
} AgendaItem;

typedef struct {
    AgendaItem *items;
    uint32_t count, capacity;
} Agenda;

static inline bool agenda_precedes(const AgendaItem *a, const AgendaItem *b)
{
    return a->time < b->time + (a->rank < b->rank);
}

/* Field by field, for the reason given at train_copy. */
static inline void agenda_put(AgendaItem *place, const AgendaItem *item)
{
    place->time = item->time;
    place->subject = item->subject;
    place->rank = item->rank;
    place->detail = item->detail;
}

/* Returns whether it is now the first. */
static inline bool agenda_add(Agenda *agenda, AgendaItem item)
{
    if (G_UNLIKELY(agenda->count == agenda->capacity)) {
        agenda->capacity = MAX(2 * agenda->capacity, 4);
        agenda->items = g_renew(AgendaItem, agenda->items, agenda->capacity);
    }

    uint32_t hole = agenda->count++;

    for (; hole > 0 && agenda_precedes(&item, &agenda->items[(hole - 1) / 2]);
         hole = (hole - 1) / 2)
        agenda_put(&agenda->items[hole], &agenda->items[(hole - 1) / 2]);
    agenda_put(&agenda->items[hole], &item);
    return hole == 0;
}

/* The earlier child of `index`, or NULL. */
static inline AgendaItem *agenda_child(const Agenda *agenda, size_t index)
{
    const size_t left = 2 * index + 1;

    if (left >= agenda->count)
        return NULL;

    AgendaItem *child = &agenda->items[left];

    return child + (left + 1 < agenda->count && agenda_precedes(child + 1, child));
}

static inline void agenda_replace_first(Agenda *agenda, AgendaItem item)
{
    size_t hole = 0;

    for (const AgendaItem *child;
         (child = agenda_child(agenda, hole)) && agenda_precedes(child, &item);) {
        agenda_put(&agenda->items[hole], child);
        hole = (size_t)(child - agenda->items);
    }
    agenda_put(&agenda->items[hole], &item);
}

static inline void agenda_remove_first(Agenda *agenda)
{
    AgendaItem last;

    if (--agenda->count == 0)
        return;
    agenda_put(&last, &agenda->items[agenda->count]);
    agenda_replace_first(agenda, last);
}

static inline void agenda_remove_subject(Agenda *agenda, const void *subject)
{
    const uint32_t count = agenda->count;

    agenda->count = 0;
    for (uint32_t i = 0; i < count; i++) {
        if (agenda->items[i].subject != subject)
            agenda_add(agenda, agenda->items[i]);
    }
}
