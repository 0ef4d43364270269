#include "sim/core/number_map.h"

static void grow(NumberMap *map)
{
    const NumberMap old = *map;

    map->capacity = MAX(2 * old.capacity, 2);
    map->slots = g_new0(NumberMapSlot, map->capacity);
    for (uint32_t i = 0; i < old.capacity; i++) {
        if (old.slots[i].key != 0)
            *number_map_probe(map, old.slots[i].key - 1) = old.slots[i];
    }
    g_free(old.slots);
}

NumberMapValue *number_map_add(NumberMap *map, uint32_t number)
{
    if (2 * ++map->count > map->capacity)
        grow(map);

    NumberMapSlot *slot = number_map_probe(map, number);

    slot->key = number + 1;
    return &slot->value;
}

void number_map_clear(NumberMap *map)
{
    g_free(map->slots);
    *map = (NumberMap){0};
}
