/*
 * In a large network every receiver of a frame is cold, and waiting for memory takes longer than
 * all else. But a multipoint VC's frames complete in the same order each time, so each channel
 * remembers which came some places after it, and that one's state is fetched ahead, in three steps.
 * A wrong guess costs only time.
 */
#pragma once

#include "sim/atm/cell/path.h"
#include "sim/core/prefetch.h"

enum { PREFETCH_MIN_NODES = 256, PREFETCH_STEP = 3 };

/* A frame completes on `channel`. */
static inline void prefetch_next(Prefetch *prefetch, Channel *channel)
{
    const uint32_t now = prefetch->count++ % PREFETCH_DEPTH;
    const Channel *far = channel->follower;
    const Channel *nearer = prefetch->expected[(now - PREFETCH_STEP) % PREFETCH_DEPTH];
    const Channel *near = prefetch->expected[(now - 2 * PREFETCH_STEP) % PREFETCH_DEPTH];

    if (prefetch->past[now])
        prefetch->past[now]->follower = channel;
    prefetch->past[now] = channel;
    prefetch->expected[now] = far;

    if (far) {
        __builtin_prefetch(&far->sink);
        __builtin_prefetch(&far->warm);
    }
    if (nearer)
        prefetch_lines(nearer->sink_context, 3);
    if (near && near->warm)
        near->warm(near->sink_context);
}
