/* What a message sequence chart shows: one run's messages and faults, chosen from a trace. */
#pragma once

#include "sim/host/protocol.h"
#include "sim/study/sweep.h"
#include "sim/trace/database.h"

#define CHART_DATA "data" /* stands as the protocol of frames that are no control messages */

typedef struct {
    SimTime from, to;           /* of sending, both included */
    const GPtrArray *nodes;     /* names: all that one exchanges, or what passes among several */
    const GPtrArray *protocols; /* names of protocols and of messages; NULL for all but the data */
    uint64_t most_rows;

    /* If not 0, only so many messages are shown after each event and before `to`, and no message
     * that keeps being repeated. */
    guint after_event, before_end;

    bool has_steps; /* of the agents; with `protocols`, only detections and takeovers */
    bool is_plain;  /* no details, and of the steps only those of servers, or the two kinds above */
} ChartFilter;

typedef struct {
    const char *receiver;
    double time_s; /* NAN if it was lost */
} Arrival;

typedef enum {
    ROW_MESSAGE,
    ROW_FAULT,
    ROW_REPAIR, /* a fault's end, its detection, or the recovery from it */
    ROW_FAILURE,
    ROW_GAP,
    ROW_STEP,
} RowKind;

/* Its texts belong to the chart. */
typedef struct {
    RowKind kind;
    double time_s;
    const char *text;  /* of a message, its type */
    uint64_t left_out; /* by a gap */
    bool is_chosen;

    const char *protocol, *sender, *fields; /* of a step: its kind, its node and its agent */
    int64_t vc;
    GBytes *octets;
    GArray *arrivals;
} ChartRow;

/* While a node is crashed or hung. */
typedef struct {
    const char *node;
    double start_s, end_s; /* the end may be NAN */
} Outage;

typedef struct {
    const char *title;
    GPtrArray *rows; /* of ChartRow, in the order of time */
    GArray *outages;
    GPtrArray *nodes;  /* the names of all, in the order in which lifelines stand */
    uint64_t messages; /* that passed the filter, whether shown or left out */
    bool is_plain;
    bool is_cut;         /* `most_rows` was reached */
    GStringChunk *texts; /* equal names are one pointer */
} Chart;

/* Refuses a node or a protocol that is unknown or that the trace's level leaves out. */
Chart *chart_read(Protocols protocols, Database *trace, const Sweep *sweep, uint64_t run,
                  const ChartFilter *filter, GError **error);
void chart_free(Chart *chart);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Chart, chart_free)
