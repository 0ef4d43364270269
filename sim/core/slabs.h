/*
 * Memory for objects of which a large run has thousands, with those of one size side by side. A
 * frame's receivers are then on a few pages and not on one each, which spares the processor a walk
 * through the page tables for each; and they have no malloc headers. Zero is empty.
 */
#pragma once

#include "sim/core/prefetch.h"

#include <glib.h>

/* The address sanitizer must see each object come and go. */
#if defined(__SANITIZE_ADDRESS__)
#define USES_MALLOC TRUE
#elif defined(__has_feature)
#define USES_MALLOC __has_feature(address_sanitizer)
#else
#define USES_MALLOC FALSE
#endif

enum { MOST_SLABS = 8 };

typedef struct {
    size_t size;      /* of its objects; 0 if it is not in use */
    void *spare;      /* that were given back; each begins with a pointer to the next */
    char *next, *end; /* what is left of its latest block */
    size_t block_size;
} Slab;

typedef struct {
    Slab by_size[MOST_SLABS];
    GSList *blocks;
} Slabs;

/* An object of such a size begins a line of the cache. */
#define WHOLE_LINES(size) (((size) + CACHE_LINE - 1) / CACHE_LINE * CACHE_LINE)

/* Not cleared. */
void *slabs_take(Slabs *slabs, size_t size);
void slabs_give_back(Slabs *slabs, void *object, size_t size);

void slabs_clear(Slabs *slabs); /* once all are back */
