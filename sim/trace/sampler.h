/* The built-in metrics over time: as running totals, and for each interval apart. */
#pragma once

#include "sim/trace/meters.h"

typedef enum {
    SAMPLE_RUNNING,  /* a peak's present level, or the value so far */
    SAMPLE_INTERVAL, /* the value for the interval that starts then; NAN if it has none */
} SampleKind;

/* A sample holds until the next of its kind and name. */
typedef void SampleSink(void *context, SampleKind kind, SimTime time, const char *name,
                        double value);

typedef struct {
    Meters *meters;
    Timer timer;
    SimTime interval;
    SimTime last; /* TIME_NEVER before the first sample */
    SimTime periods_told_until;
    SampleSink *sink;
    void *context;
    bool is_muted[METRIC_COUNT]; /* the scenario records that name itself */
    double told[2][METRIC_COUNT];
    Sum at_last[METRIC_COUNT];
} Sampler;

void sampler_init(Sampler *sampler, Meters *meters);
void sampler_set_interval(Sampler *sampler, SimTime interval); /* 0 stops it */
void sampler_prepare_reset(Sampler *sampler);                  /* just before meters_reset */

/* Reports the last interval, and what is counted by the time of sending. */
void sampler_finish(Sampler *sampler);
