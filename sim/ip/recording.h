/* Recorded traffic, which a flow plays back: so many octets at such a time. */
#pragma once

#include "sim/core/options.h"

enum { RECORDING_SIZE_LIMIT = 16 << 20 }; /* octets of one row */

typedef struct {
    SimTime time; /* from the start of the flow */
    uint32_t octets;
} RecordedFrame;

typedef struct {
    RecordedFrame *frames; /* in the order of time; at least one, and none is empty */
    size_t count;
    SimTime period; /* after which it repeats in a loop; 0 if all its rows have one time */
} Recording;

/* `text` is as text_decode gives it. Errors start with `name` and the line. */
Recording *recording_parse(const char *name, const char *text, GError **error);
void recording_free(Recording *recording);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Recording, recording_free)

/* The scenario layer reads the file, and puts an object of this class in the place of its path. */
#define RECORDING_CLASS "recording"
extern const OptionType option_type_recording;
#define OPTION_RECORDING (&option_type_recording) /* const Recording * */

typedef struct {
    double rate, depth; /* octets a second; octets */
} TokenBucket;

/* Has the rate of the busiest second, and holds it all if frames are padded to `smallest`. */
TokenBucket recording_bucket(const Recording *recording, uint32_t smallest, bool loops);
