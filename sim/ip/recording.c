#include "sim/ip/recording.h"

#include "sim/core/units.h"
#include "sim/ip/recording_layout.h"

#include <math.h>
#include <string.h>

typedef struct {
    const Rows *rows;
    RecordingLayout layout;
    GArray *frames;
    int64_t epoch; /* in the column's unit; 0 unless its times are a calendar's */
} Reading;

/* One row. */

/* Splits "1,5 ms" into "1.5" and "ms". */
static char *take_number(const char *field, const char *what, const char **unit, GError **error)
{
    const size_t length = field_number_length(field);

    *unit = field + length + strspn(field + length, " ");
    if (*field == '\0')
        fail_input(error, "the %s is missing", what);
    else if (length == 0 || strpbrk(*unit, "0123456789"))
        fail_input(error, "expected a %s, as a number with no marks for thousands, got '%s'", what,
                   field);
    else if (*field == '-')
        fail_input(error, "the %s '%s' is negative", what, field);
    else
        return g_strdelimit(g_strndup(field, length), ",", '.');
    return NULL;
}

/* A capture's times since 1970 have more digits than a double, so the whole part is taken apart. */
static char *since_epoch(Reading *reading, const char *number, const char *unit)
{
    g_autofree char *plain = g_strconcat(number, unit, NULL);
    g_autoptr(GError) error = NULL;
    char *fraction;
    const int64_t whole = g_ascii_strtoll(number, &fraction, 10);
    SimTime time;

    if (strpbrk(number, "eE") || whole == INT64_MAX)
        return g_steal_pointer(&plain);
    if (reading->frames->len == 0 && !units_parse_duration(plain, &time, &error) &&
        error->code == ERROR_LIMIT)
        reading->epoch = whole;
    return g_strdup_printf("%" G_GINT64_FORMAT "%s%s", whole - reading->epoch, fraction, unit);
}

static bool read_time(Reading *reading, const char *field, SimTime *time, GError **error)
{
    const char *unit;
    g_autofree char *number = take_number(field, "time", &unit, error);

    if (!number)
        return false;
    if (g_ascii_strtod(number, NULL) < (double)reading->epoch)
        return fail_input(error, "the time '%s' is before that of the first row", field);

    g_autofree char *text = since_epoch(reading, number, *unit ? unit : reading->layout.time_unit);

    return units_parse_duration(text, time, error);
}

static bool read_size(const Reading *reading, const char *field, uint32_t *octets, GError **error)
{
    const char *unit;
    g_autofree char *number = take_number(field, "size", &unit, error);

    if (!number)
        return false;

    const unsigned bits = *unit ? recording_unit_bits(unit) : reading->layout.size_bits;
    const double size = g_ascii_strtod(number, NULL), in_octets = ceil(size * bits / 8);

    if (bits == 0)
        return fail_input(error, "unknown unit of size in '%s'; use bytes, octets or bits", field);
    if (field_may_have_thousands(field))
        return fail_input(
            error, "the size '%s' may have thousands or a fraction; write only digits", field);
    if (size != floor(size))
        return fail_input(error, "the size '%s' is not a whole number", field);
    if (in_octets > RECORDING_SIZE_LIMIT)
        return fail_limit(error, "the size '%s' is past the limit of 16 MiB", field);
    *octets = (uint32_t)in_octets;
    return true;
}

static bool check_order(const Reading *reading, const char *field, SimTime time, GError **error)
{
    const GArray *frames = reading->frames;

    if (reading->layout.is_video || frames->len == 0 ||
        g_array_index(frames, RecordedFrame, frames->len - 1).time <= time)
        return true;
    return fail_input(error,
                      "the time '%s' is before that of the row above; times count from the start, "
                      "and only those of a video trace may go back",
                      field);
}

/* As seconds since 1970, these would lie past the year 5000: they are in a smaller unit. */
static bool check_epoch(const Reading *reading, const char *field, GError **error)
{
    static const double LATEST_S = 1e11;

    if (reading->layout.names_time_unit || reading->layout.is_video ||
        field[field_number_length(field)] || g_ascii_strtod(field, NULL) < LATEST_S)
        return true;
    return fail_input(error,
                      "the time '%s' is too large for seconds since 1970; name the unit in a "
                      "header such as 'time_ms,size', 'time_us,size' or 'time_ns,size'",
                      field);
}

static bool read_row(Reading *reading, const Row *row, GError **error)
{
    const char *time = row_field(row, reading->layout.time);
    RecordedFrame frame = {0};

    if (!recording_layout_check_row(&reading->layout, row, error) ||
        !check_epoch(reading, time, error) || !read_time(reading, time, &frame.time, error) ||
        !read_size(reading, row_field(row, reading->layout.size), &frame.octets, error) ||
        !check_order(reading, time, frame.time, error))
        return rows_blame(reading->rows, row, error);
    g_array_append_val(reading->frames, frame);
    return true;
}

/* The whole. */

static int compare_times(const void *a, const void *b)
{
    const SimTime first = ((const RecordedFrame *)a)->time;
    const SimTime second = ((const RecordedFrame *)b)->time;

    return (first > second) - (first < second);
}

/* From the first time to the last, and one mean step more. */
static SimTime period_of(const RecordedFrame *frames, size_t count)
{
    const SimTime span = frames[count - 1].time - frames[0].time;
    SimTime steps = 0;

    for (size_t i = 1; i < count; i++)
        steps += frames[i].time > frames[i - 1].time;
    return steps > 0 ? MIN(span + span / steps, TIME_LIMIT) : 0;
}

/* Rows of no octets send nothing, but count for the length of a loop. */
static Recording *make_recording(const Reading *reading)
{
    Recording *recording = g_new0(Recording, 1);
    size_t rows;

    g_array_sort(reading->frames, compare_times); /* it is stable */
    recording->frames = g_array_steal(reading->frames, &rows);
    recording->period = period_of(recording->frames, rows);

    const SimTime origin = reading->epoch > 0 ? recording->frames[0].time : 0;

    for (size_t i = 0; i < rows; i++) {
        const RecordedFrame frame = {recording->frames[i].time - origin,
                                     recording->frames[i].octets};

        if (frame.octets > 0)
            recording->frames[recording->count++] = frame;
    }
    return recording;
}

/* No video has a thousand frames a second: such times were meant as seconds. */
static bool check_pace(const Reading *reading, const Recording *recording, GError **error)
{
    if (!reading->layout.is_video || reading->layout.names_time_unit || recording->period == 0 ||
        recording->period >= (SimTime)recording->count * TIME_MS)
        return true;
    fail_input(error, "as milliseconds, these times give over 1,000 frames a second; name their "
                      "unit in a header such as 'frame type time_s size'");
    return rows_blame(reading->rows, &reading->rows->rows[reading->layout.first], error);
}

Recording *recording_parse(const char *name, const char *text, GError **error)
{
    g_autoptr(Rows) rows = rows_split(name, text, error);
    g_autoptr(GArray) frames = g_array_new(FALSE, FALSE, sizeof(RecordedFrame));
    Reading reading = {rows, .frames = frames};

    if (!rows || !recording_layout_find(rows, &reading.layout, error) ||
        !rows_check_decimal_marks(rows, reading.layout.first, reading.layout.time, error))
        return NULL;
    for (size_t i = reading.layout.first; i < rows->count; i++) {
        if (!rows->rows[i].is_comment && !read_row(&reading, &rows->rows[i], error))
            return NULL;
    }

    g_autoptr(Recording) recording = make_recording(&reading);

    if (recording->count > 0)
        return check_pace(&reading, recording, error) ? g_steal_pointer(&recording) : NULL;
    fail_input(error, "every size is 0, so there is nothing to send");
    rows_blame(rows, &rows->rows[reading.layout.first], error);
    return NULL;
}

void recording_free(Recording *recording)
{
    g_free(recording->frames);
    g_free(recording);
}

static bool parse_recording(const Option *option, const Value *value, void *field, GError **error)
{
    *(const Recording **)field = value_as_object(value, RECORDING_CLASS);
    return *(const Recording **)field || option_fail_expected(error, option->type->name, value);
}

const OptionType option_type_recording = {"the path of a file", parse_recording, NULL};

/* Its token bucket. */

static double rate_of(const Recording *recording, uint32_t smallest)
{
    const RecordedFrame *frames = recording->frames;
    double in_second = 0, most = 0, total = 0;

    for (size_t i = 0, oldest = 0; i < recording->count; i++) {
        total += MAX(frames[i].octets, smallest);
        in_second += MAX(frames[i].octets, smallest);
        for (; frames[i].time - frames[oldest].time >= TIME_S; oldest++)
            in_second -= MAX(frames[oldest].octets, smallest);
        most = MAX(most, in_second);
    }
    return recording->period > 0 ? MAX(most, total / time_seconds(recording->period)) : most;
}

/* The rate is at least the mean, so a third round would find no longer backlog than the second. */
TokenBucket recording_bucket(const Recording *recording, uint32_t smallest, bool loops)
{
    TokenBucket bucket = {.rate = rate_of(recording, smallest)};
    SimTime before = 0;
    double backlog = 0;

    for (int round = 0; round < (loops ? 2 : 1); round++, before -= recording->period) {
        for (size_t i = 0; i < recording->count; i++) {
            const RecordedFrame *frame = &recording->frames[i];
            const uint32_t octets = MAX(frame->octets, smallest);

            backlog = MAX(0, backlog - bucket.rate * time_seconds(frame->time - before)) + octets;
            before = frame->time;
            bucket.depth = MAX(bucket.depth, backlog);
        }
    }
    return bucket;
}
