/* Hands items on in the order of their numbers, from 0, in whichever order they are put in. */
#pragma once

#include "sim/core/value.h"

typedef struct Reorder Reorder;
typedef void ReorderSink(void *context, uint64_t number, const Value *item);

Reorder *reorder_new(ReorderSink *sink, void *context);
void reorder_put(Reorder *reorder, uint64_t number, const Value *item);

/* Hands on what still waits behind a gap. */
void reorder_finish(Reorder *reorder);
