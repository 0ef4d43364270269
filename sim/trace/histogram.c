#include "sim/trace/histogram.h"

#include <glib.h>
#include <math.h>

enum { BUCKETS = 1 << HISTOGRAM_FINE_BITS, BUCKETS_IN_STEP = 8 };

typedef HistogramBucket Bucket;

static inline Bucket *open_octave(Histogram *histogram, size_t octave)
{
    if (G_UNLIKELY(!histogram->octaves[octave]))
        histogram->octaves[octave] = g_new0(Bucket, BUCKETS);
    return histogram->octaves[octave];
}

void histogram_settle(Histogram *histogram)
{
    const size_t count = histogram->pending_count;
    Bucket *buckets[HISTOGRAM_PENDING];

    for (size_t i = 0; i < count; i++) {
        const uint64_t value = (uint64_t)histogram->pending[i];
        const int octave = 63 - __builtin_clzll(value | (BUCKETS - 1));

        buckets[i] = open_octave(histogram, (size_t)octave) +
                     (value >> MAX(octave - HISTOGRAM_FINE_BITS, 0)) % BUCKETS;
        __builtin_prefetch(buckets[i]);
        histogram->octave_counts[octave]++;
    }
    for (size_t i = 0; i < count; i++) {
        const SimTime value = histogram->pending[i];
        Bucket *bucket = buckets[i];

        bucket->least = bucket->count++ == 0 ? value : MIN(bucket->least, value);
        bucket->greatest = MAX(bucket->greatest, value);
    }
    histogram->count += count;
    histogram->pending_count = 0;
}

/* It holds the same values afterwards, so readers may do it. */
static void settle_for_reading(const Histogram *histogram)
{
    histogram_settle((Histogram *)histogram);
}

static void merge(Bucket *into, const Bucket *bucket)
{
    if (bucket->count == 0)
        return;
    into->least = into->count == 0 ? bucket->least : MIN(into->least, bucket->least);
    into->greatest = MAX(into->greatest, bucket->greatest);
    into->count += bucket->count;
}

void histogram_add_all(Histogram *histogram, const Histogram *other)
{
    settle_for_reading(other);
    for (size_t i = 0; i < G_N_ELEMENTS(other->octaves); i++) {
        for (size_t j = 0; other->octaves[i] && j < BUCKETS; j++)
            merge(&open_octave(histogram, i)[j], &other->octaves[i][j]);
        histogram->octave_counts[i] += other->octave_counts[i];
    }
    histogram->count += other->count;
}

void histogram_visit_coarsely(const Histogram *histogram, HistogramVisitor *visit, void *context)
{
    settle_for_reading(histogram);
    for (size_t i = 0; i < G_N_ELEMENTS(histogram->octaves); i++) {
        for (size_t first = 0; histogram->octaves[i] && first < BUCKETS; first += BUCKETS_IN_STEP) {
            Bucket step = {0};

            for (size_t j = first; j < first + BUCKETS_IN_STEP; j++)
                merge(&step, &histogram->octaves[i][j]);
            if (step.count > 0)
                visit(context, step.greatest, step.count);
        }
    }
}

void histogram_clear(Histogram *histogram)
{
    for (size_t i = 0; i < G_N_ELEMENTS(histogram->octaves); i++)
        g_free(histogram->octaves[i]);
    *histogram = (Histogram){0};
}

double histogram_quantile_s(const Histogram *histogram, double fraction)
{
    settle_for_reading(histogram);

    uint64_t rank = MAX(1, (uint64_t)ceil(fraction * (double)histogram->count));
    size_t octave = 0;

    if (histogram->count == 0)
        return NAN;
    for (; rank > histogram->octave_counts[octave]; octave++)
        rank -= histogram->octave_counts[octave];

    const Bucket *bucket = histogram->octaves[octave];

    for (; rank > bucket->count; bucket++)
        rank -= bucket->count;

    const double along = (double)(rank - 1) / (double)MAX(bucket->count - 1, 1);

    return time_seconds(bucket->least +
                        (SimTime)(along * (double)(bucket->greatest - bucket->least)));
}
