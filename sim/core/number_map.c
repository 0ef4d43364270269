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

/* Those that follow it may have been pushed past it, so they find their slots again. */
void number_map_remove(NumberMap *map, uint32_t number)
{
    NumberMapSlot *slot = number_map_probe(map, number);

    g_assert(slot->key == number + 1);
    if (--map->count == 0) {
        number_map_clear(map);
        return;
    }
    *slot = (NumberMapSlot){0};
    for (uint32_t index = (uint32_t)(slot - map->slots);;) {
        index = (index + 1) & (map->capacity - 1);

        const NumberMapSlot follower = map->slots[index];

        if (follower.key == 0)
            return;
        map->slots[index] = (NumberMapSlot){0};
        *number_map_probe(map, follower.key - 1) = follower;
    }
}

void number_map_clear(NumberMap *map)
{
    g_free(map->slots);
    *map = (NumberMap){0};
}
