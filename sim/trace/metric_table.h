/* The built-in metrics. */
#pragma once

#include <stdbool.h>

typedef enum {
    METRIC_DATA_VCS,
    METRIC_CONTROL_VCS,
    METRIC_DATA_LEAVES,
    METRIC_VC_LINKS,
    METRIC_RESERVED_BPS,
    METRIC_MEMBER_VCS,
    METRIC_SERVER_VCS,
    METRIC_PORT_VCS,
    METRIC_CALLS_REFUSED,
    METRIC_LINK_LOAD,
    METRIC_SIGNALLING_MESSAGES,
    METRIC_CONTROL_MESSAGES,
    METRIC_CELL_HOPS,
    METRIC_CELLS_LOST,
    METRIC_FRAMES_DAMAGED,
    METRIC_SENT,
    METRIC_PACKETS_DUE,
    METRIC_DELIVERED,
    METRIC_PACKETS_LOST,
    METRIC_LOST_NO_PATH, /* these six are in the order of LossCause */
    METRIC_LOST_QUEUE,
    METRIC_LOST_LINK,
    METRIC_LOST_NODE,
    METRIC_LOST_AGENT,
    METRIC_LOST_LEFT,
    METRIC_PACKETS_ON_WAY,
    METRIC_DELIVERY_RATIO,
    METRIC_DUPLICATES,
    METRIC_UNWANTED,
    METRIC_LATENCY_P50,
    METRIC_LATENCY_P99,
    METRIC_JOIN_LATENCY,
    METRIC_JOIN_READY,
    METRIC_JOIN_SETUP,
    METRIC_LEAVE_LATENCY,
    METRIC_JOINS_UNSERVED,
    METRIC_MEASURED_FROM,
    METRIC_FAILOVER_JOIN,
    METRIC_FAILOVER,
    METRIC_FAILOVER_DETECTION,
    METRIC_FAILOVER_TAKEOVER,
    METRIC_FAILOVER_SETUP,
    METRIC_UNJUDGED_PAIRS,
    METRIC_UNRECOVERED_PAIRS,
    METRIC_COUNT,
} Metric;

/* What it means for one interval of a run. */
typedef enum {
    OVER_RUN,     /* nothing: it looks back over the whole run, and is not sampled */
    OVER_LEVEL,   /* the level at that time, of which the metric is the peak */
    OVER_COUNT,   /* what was added */
    OVER_MEAN,    /* the mean of what was added */
    OVER_SENDING, /* the same for the packets that were sent in it */
    OVER_ANEW,    /* measured again, from its start */
} OverTime;

enum {
    METRIC_OF_GROUP = 1, /* one group has it too */

    /* Scenarios could record its name before it was built in, and still may. Theirs then wins. */
    METRIC_YIELDS = 2,
};

typedef struct {
    const char *name;
    const char *label; /* for an axis */
    const char *unit;  /* "s", "bit/s", or NULL for a count or a ratio */
    const char *help;
    OverTime over_time;
    unsigned flags;
} MetricInfo;

extern const MetricInfo metric_table[]; /* by Metric; ends with {0} */

const MetricInfo *metric_find(const char *name); /* or NULL */
