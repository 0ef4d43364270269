/* Turns what happens in a world into the rows of a trace. */
#pragma once

#include "sim/trace/metrics.h"
#include "sim/trace/spool.h"

typedef struct Recorder Recorder;

/* Make it before the world has nodes. */
Recorder *recorder_new(World *world, Metrics *metrics, TraceLevel level, FILE *spool);

/* Writes the network, the metrics and what is still open, and frees it. The world runs no more. */
void recorder_finish(Recorder *recorder);
