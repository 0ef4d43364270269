/* A run's replay, as one HTML file. */
#pragma once

#include "sim/study/sweep.h"
#include "sim/trace/database.h"

typedef struct {
    Protocols protocols;
    const Sweep *sweep;
    uint64_t run;
    SimTime timeout;  /* 0 for none */
    SimTime from, to; /* `to` is no later than the run's end */
    Database *trace;  /* that has the run */
} Viewing;

/* By the trace's word, and a nanosecond more, which its seconds may have lost. */
SimTime view_run_end(Database *trace, uint64_t run);

/*
 * Makes the run again and writes the file, with its folder. What the page says it leaves out is
 * also appended to `remarks`, unless that is NULL. A stretch that is too long is an ERROR_LIMIT.
 */
bool view_write(const Viewing *viewing, const char *path, GPtrArray *remarks, GError **error);

/* The same, of as much of the run around `moment` as fits. */
bool view_write_around(Viewing viewing, SimTime moment, const char *path, GError **error);

/* The one that matters: a run's first failure, or else its first fault or its first join. */
typedef struct {
    SimTime time;
    const char *name; /* "its first fault" */
} KeyMoment;

KeyMoment view_find_moment(Database *trace, uint64_t run);
char *view_fragment(SimTime time); /* "#t=26.5" */

/* For a failed run that left no trace. Gives the path with the moment's fragment, or NULL. */
char *view_write_failure(Viewing viewing, const char *path, GError **error);
