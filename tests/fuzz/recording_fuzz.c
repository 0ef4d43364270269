/* Files of times and sizes: each is refused with its line, or gives frames that a flow can play. */
#include "sim/core/text.h"
#include "sim/ip/recording.h"
#include "tests/fuzz/fuzz.h"

#include <math.h>
#include <string.h>

static void check_recording(const Recording *recording)
{
    const TokenBucket bucket = recording_bucket(recording, 40, recording->period > 0);
    SimTime before = 0;

    g_assert_cmpuint(recording->count, >, 0);
    g_assert_true(isfinite(bucket.rate) && bucket.rate > 0);
    for (size_t i = 0; i < recording->count; i++) {
        const RecordedFrame *frame = &recording->frames[i];

        g_assert_true(frame->time >= before && frame->time <= TIME_LIMIT);
        g_assert_true(frame->octets > 0 && frame->octets <= RECORDING_SIZE_LIMIT);
        g_assert_cmpfloat(frame->octets, <=, bucket.depth);
        before = frame->time;
    }
    g_assert_cmpint(recording->period, >=, before - recording->frames[0].time);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    g_autoptr(GError) error = NULL;
    g_autofree char *text = text_decode("file", data, size, NULL);

    if (!text)
        return 0;

    g_autoptr(Recording) recording = recording_parse("file", text, &error);

    if (recording)
        check_recording(recording);
    else
        g_assert_true(g_str_has_prefix(error->message, "file:") &&
                      g_ascii_isdigit(error->message[strlen("file:")]));
    return 0;
}
