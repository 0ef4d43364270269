/*
 * A run with thousands of hosts spends a third of its time on page-table walks unless its heap has
 * huge pages. Linux gives them on request, so glibc is made to take one long stretch of addresses,
 * which costs nothing until it is used, unless a ulimit counts it.
 */
#include "sim/cli/heap.h"

#include "sim/core/memory.h"

#if defined(__linux__) && defined(__GLIBC__) && UINTPTR_MAX > UINT32_MAX
#include <malloc.h>
#include <sys/mman.h>
#include <unistd.h>

enum {
    STRETCH = 1 << 30,
    HUGE_PAGE = 2 << 20,
    SMALL_RUN = 2 * HUGE_PAGE, /* stays on small pages, which are quicker to clear and to fork */
    BLOCK = 100 << 10,         /* too small to get a mapping of its own */
};

void heap_prefer_huge_pages(void)
{
    char *const start = sbrk(0);
    void *blocks[4] = {0};

    mallopt(M_ARENA_MAX, 1); /* another thread's own arena would take 64 MiB of addresses */
    if (!memory_addresses_are_free() || !mallopt(M_TOP_PAD, STRETCH))
        return;
    for (size_t i = 0; i < G_N_ELEMENTS(blocks) && sbrk(0) == start; i++)
        blocks[i] = g_malloc(BLOCK);
    for (size_t i = 0; i < G_N_ELEMENTS(blocks); i++)
        g_free(blocks[i]);

    char *const from = start + SMALL_RUN - (uintptr_t)start % HUGE_PAGE, *const end = sbrk(0);

    if (end > from)
        madvise(from, (size_t)(end - from), MADV_HUGEPAGE);
}
#else
void heap_prefer_huge_pages(void)
{
}
#endif
