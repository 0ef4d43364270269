/*
 * A heap for items that mostly come in order. Those wait in a ring instead, at a cost that does not
 * grow with their number. Zero is empty.
 */
#pragma once

#include "sim/atm/cell/heap.h"
#include "sim/core/ring.h"

typedef struct {
    Ring in_order;
    Heap others; /* none is later than the ring's last, so the ring is the last to be empty */
} Timetable;

static inline void timetable_add(Timetable *table, HeapItem item)
{
    if (table->in_order.count > 0 && item.time < RING_LAST(&table->in_order, HeapItem).time)
        heap_add(&table->others, item);
    else
        heap_put(&RING_PUSH(&table->in_order, HeapItem), &item);
}

/* NULL if it is empty. */
static inline const HeapItem *timetable_first(const Timetable *table)
{
    if (table->in_order.count == 0)
        return NULL;

    const HeapItem *first = &RING_FIRST(&table->in_order, HeapItem);

    return table->others.count > 0 && table->others.items[0].time < first->time
               ? table->others.items
               : first;
}

static inline void timetable_remove(Timetable *table, const HeapItem *first)
{
    if (first == table->others.items)
        heap_remove_first(&table->others);
    else if (table->in_order.count > 1)
        ring_pop(&table->in_order);
    else
        table->in_order.head = table->in_order.count = 0; /* its start stays in the cache */
}

static inline void timetable_free(Timetable *table)
{
    ring_free(&table->in_order);
    g_free(table->others.items);
}
