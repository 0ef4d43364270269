/*
 * In a large network every receiver of a frame is cold, and waiting for memory takes longer than
 * all else. But a multipoint VC's frames complete in the same order each time, so each channel
 * remembers which came some places after it, and that one's state is fetched ahead, in three steps.
 * A wrong guess costs only time.
 */
#pragma once

#include "sim/atm/cell/path.h"
#include "sim/core/prefetch.h"

enum { FORECAST_MIN_NODES = 256, FORECAST_STEP = 3 };

/* A frame completes on `channel`. */
static inline void forecast_next(Forecast *forecast, Channel *channel)
{
    const uint32_t now = forecast->count++ % FORECAST_DEPTH;
    const Channel *far = channel->follower;
    const Channel *nearer = forecast->expected[(now - FORECAST_STEP) % FORECAST_DEPTH];
    const Channel *near = forecast->expected[(now - 2 * FORECAST_STEP) % FORECAST_DEPTH];

    if (forecast->past[now])
        forecast->past[now]->follower = channel;
    forecast->past[now] = channel;
    forecast->expected[now] = far;

    if (far) {
        __builtin_prefetch(&far->sink);
        __builtin_prefetch(&far->warm);
    }
    if (nearer)
        prefetch_lines(nearer->sink_context, 3);
    if (near && near->warm)
        near->warm(near->sink_context);
}
