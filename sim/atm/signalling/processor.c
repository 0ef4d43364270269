#include "sim/atm/signalling/processor.h"

static void start_next(Processor *processor)
{
    for (JobQueue queue = 0; queue < QUEUE_COUNT && !processor->current; queue++) {
        if (list_is_empty(&processor->queues[queue]))
            continue;

        Job *job = CONTAINER_OF(processor->queues[queue].next, Job, in_queue);

        list_remove(&job->in_queue);
        processor->current = job;
        timer_start(processor->clock, &processor->timer,
                    processor->setup_time / (job->sets_up ? 1 : LIGHT_JOBS_IN_SETUP_TIME));
    }
}

static void finish_job(void *context)
{
    Processor *processor = context;
    Job *job = processor->current;
    void (*const dispose)(Job *) = job->dispose; /* without one, `run` may free the job */

    processor->current = NULL;
    job->run(job);
    if (dispose)
        dispose(job);
    start_next(processor);
}

void processor_init(Processor *processor, Clock *clock, SimTime setup_time)
{
    *processor = (Processor){.clock = clock, .setup_time = setup_time};
    for (JobQueue queue = 0; queue < QUEUE_COUNT; queue++)
        list_init(&processor->queues[queue]);
    timer_init(&processor->timer, finish_job, processor);
}

void processor_submit(Processor *processor, JobQueue queue, Job *job)
{
    list_append(&processor->queues[queue], &job->in_queue);
    start_next(processor);
}

void processor_cancel(Processor *processor, Job *job)
{
    list_remove(&job->in_queue);
    if (job != processor->current)
        return;
    timer_stop(processor->clock, &processor->timer);
    processor->current = NULL;
    start_next(processor);
}

void processor_flush(Processor *processor)
{
    while (processor->current) {
        Job *job = processor->current;

        processor_cancel(processor, job);
        if (job->dispose)
            job->dispose(job);
    }
}

uint64_t processor_backlog(Processor *processor)
{
    uint64_t jobs = 0;

    for (JobQueue queue = 0; queue < QUEUE_COUNT; queue++) {
        LIST_FOR_EACH (item, &processor->queues[queue])
            jobs++;
    }
    return jobs;
}
