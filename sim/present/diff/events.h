/* All that a trace tells of one run, as one list in the order of time. */
#pragma once

#include "sim/trace/database.h"
#include "sim/trace/schema.h"

/* What traces can hold. Two runs are compared by what both of theirs do. */
typedef struct {
    TraceLevel level;
    bool has_steps, has_memberships;
} Detail;

/* In this order at one instant, since causes come before effects. */
typedef enum {
    EVENT_FAULT,
    EVENT_MEMBERSHIP,
    EVENT_ARRIVAL,
    EVENT_DETECTION,
    EVENT_STEP,
    EVENT_SENDING,
    EVENT_CALL,
    EVENT_VC,
    EVENT_VERDICT,
} EventKind;

typedef struct {
    double time_s;
    EventKind kind;
    char *text;     /* "a sends HELLO on VC 7"; the same for the same event in another run */
    char *node;     /* at which it happens; "" for none */
    char *protocol; /* of a message; CHART_DATA for another frame; "" for other events */
    GBytes *octets; /* of a message that is sent; else empty */
} Event;

Event *event_copy(const Event *event);
void event_free(void *item);

/* The texts of an event are borrowed until the next. */
Query *events_open(Database *trace, uint64_t run, Detail detail);
bool events_next(Query *events, Event *event); /* replaces and frees `octets` */

/* By time, kind and text, and not by content. */
int event_compare(const Event *a, const Event *b);
