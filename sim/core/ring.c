#include "sim/core/ring.h"

#include <string.h>

void ring_grow(Ring *ring, size_t item_size)
{
    const uint32_t capacity = MAX(2 * ring->capacity, 2);
    char *items = g_malloc_n(capacity, item_size);

    for (uint32_t i = 0; i < ring->count; i++)
        memcpy(items + i * item_size, ring_item(ring, i, item_size), item_size);
    g_free(ring->items);
    *ring = (Ring){items, 0, ring->count, capacity};
}

void ring_free(Ring *ring)
{
    g_free(ring->items);
    *ring = (Ring){0};
}
