/* The built-in metrics, measured by observing a world, and those that a scenario records. */
#pragma once

#include "sim/trace/failover.h"

typedef struct Metrics Metrics;

typedef struct {
    const char *name;
    const char *label; /* for an axis */
    const char *unit;  /* "s", "bit/s", or NULL for a count or a ratio */
    const char *help;
} MetricInfo;

extern const MetricInfo metric_table[]; /* ends with {0} */

/* Make it before the world has nodes, and free it before the world. */
Metrics *metrics_new(World *world);
void metrics_free(Metrics *metrics);

/* So far. NAN is SQL's NULL: nothing was measured, or it never happened. */
bool metrics_get(Metrics *metrics, const char *name, double *value, GError **error);

/* Sets one of the scenario's own, and samples it. A built-in name is refused. */
bool metrics_record(Metrics *metrics, const char *name, double value, GError **error);

/* The built-in names in the table's order, then the recorded ones. Free only the array. */
GPtrArray *metrics_names(const Metrics *metrics);

/* Forgets all that was measured so far, to leave out a warm-up. Peaks restart from what is open. */
void metrics_reset(Metrics *metrics);

/* Samples: peaks give their present level, and totals their sum so far. */
typedef void SampleSink(void *context, SimTime time, const char *name, double value);

/* From now on, reports each built-in metric that changed, at `interval` (0 stops it). */
void metrics_sample_every(Metrics *metrics, SimTime interval);
void metrics_set_sample_sink(Metrics *metrics, SampleSink *sink, void *context);

/* One sender's packets to one group, as one host met them. */
typedef struct {
    const Host *sender, *receiver;
    IpAddress group;
    uint64_t sent; /* while they were due at the receiver */
    uint64_t delivered, duplicates, unwanted;
    double latency_mean_s;
} FlowCounts;

const Delivery *metrics_delivery(const Metrics *metrics);
GArray *metrics_flows(Metrics *metrics);           /* of FlowCounts */
GArray *metrics_failovers(const Metrics *metrics); /* of Failover, one for each fault */
