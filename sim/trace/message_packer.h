/*
 * Most of a trace is messages, and most messages repeat earlier ones in whole or in part. So
 * `messages` is a view of three tables, in which a run holds what repeats only once.
 */
#pragma once

#include "sim/trace/field.h"
#include "sim/trace/schema.h"

typedef struct MessagePacker MessagePacker;

/* Adds a row to one of packed_tables, and returns its place among the run's rows there. */
typedef uint64_t PackedSink(void *context, uint64_t run, PackedId table, Fields row);

MessagePacker *message_packer_new(PackedSink *sink, void *context);
void message_packer_free(MessagePacker *packer);

/* `row` is one of `messages`. */
void message_packer_add(MessagePacker *packer, uint64_t run, Fields row);
