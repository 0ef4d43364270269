/* Asks the processor for memory that will soon be read. Any address will do, even NULL. */
#pragma once

#include <stdint.h>

enum { CACHE_LINE = 64 };

static inline void prefetch_at(const void *start, uintptr_t offset)
{
    __builtin_prefetch((const void *)((uintptr_t)start + offset));
}

static inline void prefetch_lines(const void *start, uint32_t lines)
{
    for (uintptr_t line = 0; line < lines; line++)
        prefetch_at(start, line * CACHE_LINE);
    __asm__ volatile(""); /* or gcc drops calls to a function that only prefetches */
}
