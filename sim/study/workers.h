/*
 * Runs numbered jobs, each in a process of its own, so that a crash or an endless loop costs one
 * job. A process is forked when its job starts, and so sees all that `finish` has learnt by then.
 */
#pragma once

#include "sim/core/time.h"
#include "sim/core/value.h"

#include <stdio.h>

typedef struct {
    uint64_t job;
    const Value *result; /* what `work` returned, or NULL after a mishap */
    FILE *spool;         /* what `work` wrote, to be read from its start; NULL after a mishap */
    const char *mishap;  /* "crashed: Segmentation fault", "was stopped after 5s (--timeout)" */
    double wall_s;
} JobEnd;

typedef struct {
    uint32_t workers;   /* processes at a time; 0 for one on each core */
    SimTime timeout;    /* of wall-clock time, for each job; 0 for none */
    const char *folder; /* for nameless temporary files; NULL for the system's */
    uint64_t count;     /* jobs start in order, from 0 */
    void *context;

    /* In the worker. The result holds no objects. Bulky output goes to `spool`. */
    Value *(*work)(void *context, uint64_t job, FILE *spool);

    /* As each job ends. False starts no more and stops the others; set `error` if that is one. */
    bool (*finish)(void *context, const JobEnd *end, GError **error);

    /* Optional: a few times a second while nothing ends. */
    void (*tick)(void *context);

    /* Optional: once the next jobs have started, for chores that should not hold them up. */
    void (*meanwhile)(void *context);

    /* Optional: chooses each job, or returns false if there is none now. `count` is then a bound.
     */
    bool (*next)(void *context, uint64_t *job);

    /* Optional: a job that is no longer wanted is stopped, and `finish` does not hear of it. */
    bool (*is_wanted)(void *context, uint64_t job);
} Jobs;

/* SIGINT and SIGTERM stop the workers, and give an error of this domain with the signal as code. */
#define INTERRUPTION (g_quark_from_static_string("atmcast-interruption"))

/* How many processes `workers` stands for. */
uint32_t workers_count(uint32_t workers);

/* A new file without a name, or -1 with errno set. */
int workers_open_scratch(const char *folder);

bool workers_run(const Jobs *jobs, GError **error);

/* From now on, Ctrl-C between two calls of workers_run waits for the next, and ends only that. */
void workers_defer_interruptions(void);
