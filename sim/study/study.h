/* Makes a sweep's runs in workers, and commits each to the folder's trace as it ends. */
#pragma once

#include "sim/study/folder.h"
#include "sim/study/sweep.h"

typedef struct {
    Protocols protocols;
    uint32_t workers;
    SimTime timeout;

    void *context;
    void (*progress)(void *context, uint64_t done, uint64_t total);

    /* In the order of the runs, whichever ended first. See outcome.h. */
    void (*ended)(void *context, uint64_t run, const Value *outcome);
} StudyOptions;

/*
 * Makes the runs that the trace lacks. The folder is published unless a run met bad input or all
 * ended in errors, and a new trace with nothing but bad input is removed. A run's error is no error
 * here.
 */
bool study_run(Sweep *sweep, Folder *folder, const StudyOptions *options, GError **error);
