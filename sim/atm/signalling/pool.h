/* Numbers from 0, for labels and endpoint references. The one freed last is taken first. */
#pragma once

#include <glib.h>
#include <stdint.h>

/* All zero is an unused pool. */
typedef struct {
    uint32_t used;
    GArray *freed; /* of uint32_t; with the used ones, all numbers below some bound */
} Pool;

static inline uint32_t pool_freed_count(const Pool *pool)
{
    return pool->freed ? pool->freed->len : 0;
}

static inline uint32_t pool_take(Pool *pool)
{
    const uint32_t freed = pool_freed_count(pool);
    const uint32_t number =
        freed > 0 ? g_array_index(pool->freed, uint32_t, freed - 1) : pool->used;

    if (freed > 0)
        g_array_set_size(pool->freed, freed - 1);
    pool->used++;
    return number;
}

/* Once all are back, the pool holds no memory. */
static inline void pool_give_back(Pool *pool, uint32_t number)
{
    if (--pool->used == 0) {
        g_clear_pointer(&pool->freed, g_array_unref);
        return;
    }
    if (!pool->freed)
        pool->freed = g_array_new(FALSE, FALSE, sizeof(uint32_t));
    g_array_append_val(pool->freed, number);
}
