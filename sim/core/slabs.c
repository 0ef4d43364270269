#include "sim/core/slabs.h"

/* Blocks double, so that a small run takes little. */
enum { FIRST_OBJECTS = 16, LARGEST_BLOCK = 96 << 10 };

static Slab *find_slab(Slabs *slabs, size_t size)
{
    Slab *slab = slabs->by_size;

    while (slab->size != size && slab->size != 0) {
        slab++;
        g_assert(slab < slabs->by_size + MOST_SLABS);
    }
    slab->size = size;
    return slab;
}

static void add_block(Slabs *slabs, Slab *slab)
{
    g_assert(slab->size % sizeof(void *) == 0);
    if (2 * slab->block_size <= LARGEST_BLOCK)
        slab->block_size = MAX(2 * slab->block_size, FIRST_OBJECTS * slab->size);

    char *block = g_malloc(slab->block_size + CACHE_LINE);

    slabs->blocks = g_slist_prepend(slabs->blocks, block);
    slab->next = block + -(uintptr_t)block % CACHE_LINE;
    slab->end = slab->next + slab->block_size;
}

void *slabs_take(Slabs *slabs, size_t size)
{
    if (USES_MALLOC)
        return g_malloc(size);

    Slab *slab = find_slab(slabs, size);
    void *object = slab->spare;

    if (object) {
        slab->spare = *(void **)object;
        return object;
    }
    if (slab->next == slab->end)
        add_block(slabs, slab);
    slab->next += size;
    return slab->next - size;
}

void slabs_give_back(Slabs *slabs, void *object, size_t size)
{
    if (USES_MALLOC) {
        g_free(object);
        return;
    }

    Slab *slab = find_slab(slabs, size);

    *(void **)object = slab->spare;
    slab->spare = object;
}

void slabs_clear(Slabs *slabs)
{
    g_slist_free_full(slabs->blocks, g_free);
    *slabs = (Slabs){0};
}
