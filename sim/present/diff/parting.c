#include "sim/present/diff/parting.h"

#include "sim/atm/signalling/wire.h"
#include "sim/present/chart/chart.h"

enum { MOST_BEFORE = 5, MOST_AFTER = 6, MOST_SEARCHED = 200000 };

typedef struct {
    Query *events;
    Event event;
    bool has_event;
} Cursor;

static void advance(Cursor *cursor)
{
    cursor->has_event = events_next(cursor->events, &cursor->event);
}

/* The one whose event comes first; -1 if the two have the same. One of them has an event. */
static int leader(const Cursor cursors[2])
{
    if (!cursors[0].has_event || !cursors[1].has_event)
        return cursors[0].has_event ? 0 : 1;

    const int order = event_compare(&cursors[0].event, &cursors[1].event);

    return order == 0 ? -1 : order > 0;
}

/* Packets and signalling would crowd out what tells the story. */
static bool is_routine(const Event *event)
{
    return g_str_equal(event->protocol, CHART_DATA) ||
           g_str_equal(event->protocol, SIGNALLING_PROTOCOL);
}

/* The recent past of each node, and under "" the faults. */

static void free_array(void *array)
{
    g_ptr_array_unref(array);
}

static void remember(GHashTable *past, const Event *event)
{
    GPtrArray *recent = g_hash_table_lookup(past, event->node);

    if (!recent) {
        recent = g_ptr_array_new_with_free_func(event_free);
        g_hash_table_insert(past, g_strdup(event->node), recent);
    }
    if (recent->len > 0 && is_routine(event) && is_routine(recent->pdata[recent->len - 1]))
        g_ptr_array_remove_index(recent, recent->len - 1);
    else if (recent->len == MOST_BEFORE)
        g_ptr_array_remove_index(recent, 0);
    g_ptr_array_add(recent, event_copy(event));
}

static int compare_items(const void *a, const void *b)
{
    return event_compare(*(const Event *const *)a, *(const Event *const *)b);
}

static void recall(Parting *parting, GHashTable *past, const char *node)
{
    const GPtrArray *own = *node ? g_hash_table_lookup(past, node) : NULL;
    const GPtrArray *faults = g_hash_table_lookup(past, "");

    for (guint i = 0; own && i < own->len; i++)
        g_ptr_array_add(parting->before, event_copy(own->pdata[i]));
    if (faults)
        g_ptr_array_add(parting->before, event_copy(faults->pdata[faults->len - 1]));
    g_ptr_array_sort(parting->before, compare_items);
}

/* The two halves of the walk. */

static void walk_together(Parting *parting, Cursor cursors[2])
{
    g_autoptr(GHashTable) past = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, free_array);

    while (cursors[0].has_event || cursors[1].has_event) {
        if ((parting->first = leader(cursors)) >= 0) {
            recall(parting, past, cursors[parting->first].event.node);
            return;
        }
        if (!g_bytes_equal(cursors[0].event.octets, cursors[1].event.octets) &&
            parting->contents++ == 0) {
            parting->content[0] = event_copy(&cursors[0].event);
            parting->content[1] = event_copy(&cursors[1].event);
        }
        parting->shared++;
        remember(past, &cursors[0].event);
        advance(&cursors[0]);
        advance(&cursors[1]);
    }
}

static bool is_told(const Parting *parting)
{
    return parting->after[0]->len == MOST_AFTER && parting->after[1]->len == MOST_AFTER;
}

/* If the runs part over a packet or over signalling, those are the story. */
static void walk_apart(Parting *parting, Cursor cursors[2])
{
    const bool wants_routine = is_routine(&cursors[parting->first].event);

    for (int searched = 0; searched < MOST_SEARCHED && !is_told(parting) &&
                           (cursors[0].has_event || cursors[1].has_event);
         searched++) {
        const int side = leader(cursors);

        if (side >= 0 && parting->after[side]->len < MOST_AFTER &&
            (wants_routine || !is_routine(&cursors[side].event)))
            g_ptr_array_add(parting->after[side], event_copy(&cursors[side].event));
        for (int i = 0; i < 2; i++) {
            if (side < 0 || side == i)
                advance(&cursors[i]);
        }
    }
}

void parting_find(Parting *parting, Query *events[2])
{
    Cursor cursors[2] = {{.events = events[0]}, {.events = events[1]}};

    *parting = (Parting){.first = -1, .before = g_ptr_array_new_with_free_func(event_free)};
    for (int i = 0; i < 2; i++) {
        parting->after[i] = g_ptr_array_new_with_free_func(event_free);
        advance(&cursors[i]);
    }
    walk_together(parting, cursors);
    if (parting->first >= 0)
        walk_apart(parting, cursors);
    for (int i = 0; i < 2; i++)
        g_clear_pointer(&cursors[i].event.octets, g_bytes_unref);
}

void parting_clear(Parting *parting)
{
    g_clear_pointer(&parting->before, g_ptr_array_unref);
    for (int i = 0; i < 2; i++) {
        event_free(parting->content[i]);
        g_clear_pointer(&parting->after[i], g_ptr_array_unref);
    }
}
