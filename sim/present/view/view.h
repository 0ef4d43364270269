/* A run's replay, as one HTML file. */
#pragma once

#include "sim/study/sweep.h"
#include "sim/trace/database.h"

#define REPLAY_FOLDER "replays"

typedef struct {
    Protocols protocols;
    const Sweep *sweep;
    uint64_t run;
    SimTime timeout;  /* 0 for none */
    SimTime from, to; /* `to` is no later than the run's end */
    Database *trace;  /* that has the run; NULL if it has only just been made, and left none */
} Viewing;

/* By the trace's word, and a nanosecond more, which its seconds may have lost. */
SimTime view_run_end(Database *trace, uint64_t run);

/*
 * Makes the run again and writes the file, with its folder. What the page says it leaves out is
 * also appended to `remarks`, unless that is NULL. A stretch that is too long is an ERROR_LIMIT.
 */
bool view_write(const Viewing *viewing, const char *path, GPtrArray *remarks, GError **error);

/*
 * The same, of as much around `moment` as fits. Gives "PATH#t=SECONDS", with `path` as it is, or
 * NULL after an error.
 */
char *view_write_around(Viewing viewing, SimTime moment, const char *path, GError **error);
