/* Runs repeat exactly, so a tool that needs more than a trace holds makes the run again. */
#pragma once

#include "sim/study/outcome.h"
#include "sim/trace/database.h"

#define TABLE_BIT(table) (UINT64_C(1) << (table))

typedef struct {
    Protocols protocols;
    const Sweep *sweep;
    uint64_t run;
    SimTime timeout; /* 0 for none */
    TraceLevel level;
    uint64_t unwanted;      /* a TABLE_BIT for each table that is to stay empty */
    const Watcher *watcher; /* may be NULL */
} Rerun;

/*
 * A scratch trace of that one run, without samples, packets and parameters. `outcome`, unless it is
 * NULL, gets the worker's. A scenario's error is no failure here, but a crash or a timeout is.
 */
Database *rerun_make(const Rerun *rerun, Value **outcome, GError **error);

/*
 * The same, if it comes out as the run in `original` did. If not, NULL with `why_not` set to a
 * clause that says so. `error` is only for an interruption or trouble with the machine.
 */
Database *rerun_if_same(const Rerun *rerun, Database *original, Value **outcome, char **why_not,
                        GError **error);
