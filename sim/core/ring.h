/* A first-in first-out queue of plain structs, which allocates only to grow. Zero is empty. */
#pragma once

#include <glib.h>
#include <stdint.h>

typedef struct {
    char *items;
    uint32_t head, count, capacity; /* a power of two, or 0 */
} Ring;

void ring_grow(Ring *ring, size_t item_size);
void ring_free(Ring *ring);

static inline void *ring_item(const Ring *ring, uint32_t index, size_t item_size)
{
    return ring->items + ((ring->head + index) & (ring->capacity - 1)) * item_size;
}

static inline void *ring_add(Ring *ring, size_t item_size)
{
    if (G_UNLIKELY(ring->count == ring->capacity))
        ring_grow(ring, item_size);
    return ring_item(ring, ring->count++, item_size);
}

static inline void ring_pop(Ring *ring)
{
    ring->head++;
    ring->count--;
}

/* Each is an lvalue, good until the next RING_PUSH. */
#define RING_AT(ring, Type, index) (*(Type *)ring_item(ring, index, sizeof(Type)))
#define RING_FIRST(ring, Type) RING_AT(ring, Type, 0)
#define RING_LAST(ring, Type) RING_AT(ring, Type, (ring)->count - 1)
#define RING_PUSH(ring, Type) (*(Type *)ring_add(ring, sizeof(Type)))
