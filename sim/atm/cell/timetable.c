#include "sim/atm/cell/timetable.h"

#include <string.h>

enum { SHORT_ROW = 48 }; /* an item is quicker sorted into it than taken through the heap */

/* Moves the row to the start of a store that it fills at most half. */
static void make_room(Timetable *table)
{
    const size_t count = (size_t)(table->end - table->first);
    const size_t capacity = MAX((size_t)(table->store_end - table->store), 2 * count + 1);

    if (count > 0)
        memmove(table->store, table->first, count * sizeof(HeapItem));
    table->first = table->store = g_renew(HeapItem, table->store, capacity);
    table->end = table->first + count;
    table->store_end = table->store + capacity;
}

void timetable_add_slowly(Timetable *table, HeapItem item)
{
    if (table->end - table->first <= SHORT_ROW || !heap_precedes(&item, table->end - 1)) {
        if (table->end == table->store_end)
            make_room(table);

        HeapItem *place = table->end++;

        for (; place > table->first && heap_precedes(&item, place - 1); place--)
            heap_put(place, place - 1);
        heap_put(place, &item);
    } else if (heap_precedes(&item, table->first)) {
        heap_add(&table->others, *table->first);
        heap_put(table->first, &item);
    } else {
        heap_add(&table->others, item);
    }
}

/* The heap's first takes the place that has just been freed, if it is the first of all. */
void timetable_promote(Timetable *table)
{
    if (!timetable_is_empty(table) && !heap_precedes(table->others.items, table->first))
        return;
    heap_put(--table->first, table->others.items);
    heap_remove_first(&table->others);
}

void timetable_free(Timetable *table)
{
    g_free(table->store);
    g_free(table->others.items);
}
