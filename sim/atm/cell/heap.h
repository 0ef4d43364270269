/* A small heap of things to do, by time and then rank. Zero is empty. */
#pragma once

#include "sim/core/time.h"

#include <glib.h>
#include <stdbool.h>

typedef struct {
    SimTime time;
    void *subject;
    uint32_t rank;
    union {
        void *detail;
        SimTime since;
    };
} HeapItem;

typedef struct {
    HeapItem *items;
    uint32_t count, capacity;
} Heap;

static inline bool heap_precedes(const HeapItem *a, const HeapItem *b)
{
    return a->time < b->time + (a->rank < b->rank);
}

/* Field by field, for the reason given at train_copy. */
static inline void heap_put(HeapItem *place, const HeapItem *item)
{
    place->time = item->time;
    place->subject = item->subject;
    place->rank = item->rank;
    place->detail = item->detail;
}

/* Returns whether it is now the first. */
static inline bool heap_add(Heap *heap, HeapItem item)
{
    if (G_UNLIKELY(heap->count == heap->capacity)) {
        heap->capacity = MAX(2 * heap->capacity, 4);
        heap->items = g_renew(HeapItem, heap->items, heap->capacity);
    }

    uint32_t hole = heap->count++;

    for (; hole > 0 && heap_precedes(&item, &heap->items[(hole - 1) / 2]); hole = (hole - 1) / 2)
        heap_put(&heap->items[hole], &heap->items[(hole - 1) / 2]);
    heap_put(&heap->items[hole], &item);
    return hole == 0;
}

/* The earlier child of `index`, or NULL. */
static inline HeapItem *heap_child(const Heap *heap, size_t index)
{
    const size_t left = 2 * index + 1;

    if (left >= heap->count)
        return NULL;

    HeapItem *child = &heap->items[left];

    return child + (left + 1 < heap->count && heap_precedes(child + 1, child));
}

static inline void heap_replace_first(Heap *heap, HeapItem item)
{
    size_t hole = 0;

    for (const HeapItem *child; (child = heap_child(heap, hole)) && heap_precedes(child, &item);) {
        heap_put(&heap->items[hole], child);
        hole = (size_t)(child - heap->items);
    }
    heap_put(&heap->items[hole], &item);
}

static inline void heap_remove_first(Heap *heap)
{
    HeapItem last;

    if (--heap->count == 0)
        return;
    heap_put(&last, &heap->items[heap->count]);
    heap_replace_first(heap, last);
}

static inline void heap_remove_subject(Heap *heap, const void *subject)
{
    const uint32_t count = heap->count;

    heap->count = 0;
    for (uint32_t i = 0; i < count; i++) {
        if (heap->items[i].subject != subject)
            heap_add(heap, heap->items[i]);
    }
}
