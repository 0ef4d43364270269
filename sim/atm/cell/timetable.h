/*
 * A heap for items that mostly come in order. Those wait in a row instead, at a cost that does not
 * grow with their number. Zero is empty.
 */
#pragma once

#include "sim/atm/cell/heap.h"

typedef struct {
    HeapItem *first, *end; /* of the row, which always begins with the first of all */
    HeapItem *store, *store_end;
    Heap others;
} Timetable;

void timetable_add_slowly(Timetable *table, HeapItem item); /* for timetable_add */
void timetable_promote(Timetable *table);                   /* for timetable_remove_first */
void timetable_free(Timetable *table);

static inline bool timetable_is_empty(const Timetable *table)
{
    return table->first == table->end;
}

__attribute__((always_inline)) static inline void timetable_add(Timetable *table, HeapItem item)
{
    if (G_UNLIKELY(table->end == table->store_end ||
                   (!timetable_is_empty(table) && heap_precedes(&item, table->end - 1))))
        timetable_add_slowly(table, item);
    else
        heap_put(table->end++, &item);
}

/* NULL if it is empty. */
static inline const HeapItem *timetable_first(const Timetable *table)
{
    return timetable_is_empty(table) ? NULL : table->first;
}

static inline void timetable_remove_first(Timetable *table)
{
    table->first++;
    if (G_UNLIKELY(table->others.count > 0))
        timetable_promote(table);
    else if (timetable_is_empty(table))
        table->first = table->end = table->store; /* its start stays in the cache */
}

static inline uint32_t timetable_count(const Timetable *table)
{
    return (uint32_t)(table->end - table->first) + table->others.count;
}

/* In no order. */
static inline const HeapItem *timetable_at(const Timetable *table, uint32_t index)
{
    return index < table->others.count ? &table->others.items[index]
                                       : &table->first[index - table->others.count];
}
