/* Many groups of unequal popularity, whose members come and go, and of whom some send. */
#pragma once

#include "sim/host/host.h"

enum { WORKLOAD_GROUP_LIMIT = 65535, WORKLOAD_SEAT_LIMIT = 1000000 /* hosts times groups */ };

typedef struct Workload Workload;

/*
 * Does nothing until the clock runs, so its hosts may get their agents afterwards. `number` counts
 * the world's workloads from 0, and `name` begins the errors with which it ends a run.
 */
Workload *workload_new(World *world, uint32_t number, const char *name, const Value *options,
                       GError **error);
void workload_free(Workload *workload); /* before its world */
extern const Option workload_options[];

const GArray *workload_groups(const Workload *workload); /* of IpAddress, the most popular first */

/* The hosts that it has in the group now, or only those of them that it made send. */
GPtrArray *workload_members(const Workload *workload, const IpAddress *group, bool only_senders,
                            GError **error);

/* Nobody joins or leaves any more, and those who send go on. */
void workload_freeze(Workload *workload);

/* Its senders stop and its members leave. */
void workload_stop(Workload *workload);
