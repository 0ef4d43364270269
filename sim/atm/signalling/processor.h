/* A node's signalling processor. It does one job at a time, which takes effect when it is done. */
#pragma once

#include "sim/core/clock.h"

/* A job that sets up no party takes the processor's `setup_time` divided by this. */
enum { LIGHT_JOBS_IN_SETUP_TIME = 10 };

typedef struct Job {
    List in_queue;
    void (*run)(struct Job *job);
    void (*dispose)(struct Job *job); /* after `run`, or in its place; may be NULL */
    bool sets_up;
} Job;

/* Messages go first, so that a long list of requests does not starve their own answers. */
typedef enum { QUEUE_MESSAGES, QUEUE_REQUESTS, QUEUE_COUNT } JobQueue;

typedef struct {
    Clock *clock;
    SimTime setup_time;
    Job *current;
    List queues[QUEUE_COUNT];
    Timer timer;
} Processor;

void processor_init(Processor *processor, Clock *clock, SimTime setup_time);
void processor_submit(Processor *processor, JobQueue queue, Job *job);

/* Takes the job out of whatever list it is in, and leaves it to the caller. */
void processor_cancel(Processor *processor, Job *job);

/* Disposes of every job without running it. */
void processor_flush(Processor *processor);

uint64_t processor_backlog(Processor *processor);

static inline bool processor_is_idle(const Processor *processor)
{
    return !processor->current;
}
