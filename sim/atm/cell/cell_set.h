/* Up to 64 cells that follow each other, a bit for each. The lowest is the earliest. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

typedef uint64_t CellSet;

enum { CELL_SET_PLACES = 64 };

#define FOR_EACH_BIT(place, set) \
    for (uint64_t rest_ = (set), place; rest_ && (place = (uint64_t)__builtin_ctzll(rest_), true); \
         rest_ &= rest_ - 1)

/* These two are for a set that is not empty. */

static inline uint32_t cell_set_first(CellSet set)
{
    return (uint32_t)__builtin_ctzll(set);
}

static inline uint32_t cell_set_last(CellSet set)
{
    return CELL_SET_PLACES - 1 - (uint32_t)__builtin_clzll(set);
}

/* `count` places, at least one, from `first` on. */
static inline CellSet cell_set_run(uint32_t first, uint32_t count)
{
    return ~(CellSet)0 >> (CELL_SET_PLACES - count) << first;
}

/* The compiler's own is a call to a library, unless it may assume a recent processor. */
static inline uint16_t cell_set_count(CellSet set)
{
    set -= set >> 1 & UINT64_C(0x5555555555555555);
    set = (set & UINT64_C(0x3333333333333333)) + (set >> 2 & UINT64_C(0x3333333333333333));
    set = (set + (set >> 4)) & UINT64_C(0x0f0f0f0f0f0f0f0f);
    return (uint16_t)(set * UINT64_C(0x0101010101010101) >> 56);
}
