/* The built-in metrics, measured by observing a world, and those that a scenario records. */
#pragma once

#include "sim/trace/sampler.h"

typedef struct Metrics Metrics;

/* Make it before the world has nodes, and free it before the world. */
Metrics *metrics_new(World *world, const Faults *faults);
void metrics_free(Metrics *metrics);

/* So far. NAN is SQL's NULL: nothing was measured, or it never happened. */
bool metrics_get(Metrics *metrics, const char *name, double *value, GError **error);
bool metrics_get_of_group(Metrics *metrics, const char *name, const IpAddress *group, double *value,
                          GError **error);

/* Sets one of the scenario's own, and samples it. A built-in name is refused, unless it yields. */
bool metrics_record(Metrics *metrics, const char *name, double value, GError **error);

/* The built-in ones in the table's order, then the recorded ones. */
typedef void MetricSink(void *context, const char *name, double value);
void metrics_visit(Metrics *metrics, MetricSink *sink, void *context);

/* Forgets all that was measured so far, to leave out a warm-up. Peaks restart from what is open. */
void metrics_reset(Metrics *metrics);

Meters *metrics_meters(Metrics *metrics);
Sampler *metrics_sampler(Metrics *metrics);
