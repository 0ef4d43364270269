#include "sim/trace/histogram.h"

#include <glib.h>
#include <math.h>

enum { BUCKETS = HISTOGRAM_BUCKETS, BUCKETS_IN_STEP = 8 };

typedef HistogramBucket Bucket;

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
    for (size_t i = 0; i < G_N_ELEMENTS(other->octaves); i++) {
        for (size_t j = 0; other->octaves[i] && j < BUCKETS; j++)
            merge(&histogram_open_octave(histogram, i)[j], &other->octaves[i][j]);
        histogram->octave_counts[i] += other->octave_counts[i];
    }
    histogram->count += other->count;
}

void histogram_visit_coarsely(const Histogram *histogram, HistogramVisitor *visit, void *context)
{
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
