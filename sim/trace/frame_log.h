/* Writes the rows of `messages` and `frames`: one for each arrival, and one for each loss. */
#pragma once

#include "sim/atm/network.h"
#include "sim/trace/schema.h"

#include <stdio.h>

typedef struct FrameLog FrameLog;

FrameLog *frame_log_new(Network *network, TraceLevel level, FILE *spool);

/* Writes the last losses, and frees the log. The network must report nothing after this. */
void frame_log_finish(FrameLog *log);
