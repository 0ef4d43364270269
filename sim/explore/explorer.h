/*
 * Tries schedules of faults, and shrinks those that break something. It works in generations, and
 * learns from each only when all of it is in, so that the number of workers changes nothing.
 */
#pragma once

#include "sim/explore/corpus.h"
#include "sim/explore/enumeration.h"

typedef struct {
    char *kind;
    uint64_t first_run, runs; /* the first to show it, from 1; and how many did */
    uint32_t attempts;        /* at shrinking it */
    Trial trial;              /* the smallest that shows it */
    Value *written;           /* see finding.h; NULL until then */
} Discovery;

typedef struct Explorer {
    Crew crew; /* its `go_on` and `thrift` are the explorer's own */
    uint64_t most_runs;
    SimTime longest; /* of real time; 0 for no limit */
    bool first_only; /* stop after the generation that makes a discovery */
    uint32_t depth; /* if not 0: every schedule of up to so many faults of messages, and no other */

    /* Optional: now and then, and when a discovery is new or has become smaller. */
    void (*progressed)(const struct Explorer *explorer);
    bool (*discovered)(const struct Explorer *explorer, guint index, GError **error);
    void *context;

    uint64_t runs;
    gint64 started_us;
    GPtrArray *discoveries;
    Corpus *corpus;
    GPtrArray *enumerations;
    GArray *sometimes;
    uint64_t left_out;   /* steps that could not be taken */
    uint64_t unreported; /* failures of further kinds, once there are too many discoveries */
} Explorer;

/* The results so far stay readable after an error or an interruption. */
bool explorer_run(Explorer *explorer, GError **error);
void explorer_clear(Explorer *explorer);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Explorer, explorer_clear)

SimTime explorer_elapsed(const Explorer *explorer);
Levels explorer_tally(const Explorer *explorer); /* of an exhaustive search */
