/*
 * A map from small numbers to words, for what is looked up with every packet: it touches one line
 * of the cache, where a GHashTable touches five. Zero is empty.
 */
#pragma once

#include "sim/core/prefetch.h"

#include <glib.h>
#include <stdint.h>

typedef union {
    void *pointer;
    uint64_t count;
} NumberMapValue;

typedef struct {
    uint32_t key; /* one more than the number; 0 if the slot is free */
    NumberMapValue value;
} NumberMapSlot;

typedef struct {
    NumberMapSlot *slots;
    uint32_t count, capacity; /* a power of two, or 0 */
} NumberMap;

/* The number's slot, or else the free one that it would take. */
static inline NumberMapSlot *number_map_probe(const NumberMap *map, uint32_t number)
{
    uint32_t index = (uint32_t)((uint64_t)(number * UINT32_C(0x9e3779b9)) * map->capacity >> 32);

    while (G_UNLIKELY(map->slots[index].key != number + 1) && map->slots[index].key != 0)
        index = (index + 1) & (map->capacity - 1);
    return &map->slots[index];
}

/* NULL if it has none. The pointer is good until the map changes. */
static inline NumberMapValue *number_map_find(const NumberMap *map, uint32_t number)
{
    NumberMapSlot *slot = map->slots ? number_map_probe(map, number) : NULL;

    return slot && slot->key == number + 1 ? &slot->value : NULL;
}

/* Zero if it has none. */
static inline NumberMapValue number_map_get(const NumberMap *map, uint32_t number)
{
    const NumberMapValue *value = number_map_find(map, number);

    return value ? *value : (NumberMapValue){.count = 0};
}

NumberMapValue *number_map_add(NumberMap *map, uint32_t number); /* that it does not have */

/* The number's value, which starts as zero. */
static inline NumberMapValue *number_map_at(NumberMap *map, uint32_t number)
{
    NumberMapValue *value = number_map_find(map, number);

    return value ? value : number_map_add(map, number);
}

/* For a map of which most will soon be read. A large one would only crowd the cache. */
static inline void number_map_prefetch(const NumberMap *map)
{
    enum { MOST_SLOTS = 512 };

    if (map->capacity <= MOST_SLOTS)
        prefetch_lines(map->slots, map->capacity / (CACHE_LINE / sizeof(NumberMapSlot)));
}

void number_map_remove(NumberMap *map, uint32_t number); /* that it has. The last frees it */
void number_map_clear(NumberMap *map);
