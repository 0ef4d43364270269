#include "sim/explore/batch.h"

/* Starting a process costs about as much as a short trial, so each takes several. */
enum { MOST_IN_JOB = 32, FEWEST_JOBS = 4, TRIALS_FOR_MORE_JOBS = 8 };

typedef struct {
    const Crew *crew;
    const Trial *trials;
    uint32_t count, in_job;
    TrialResult *results;
    bool *done;
    GArray *crashed; /* the indices of the trials in jobs that crashed */
    bool stopped;
} Batch;

static uint32_t job_end(const Batch *batch, uint64_t job)
{
    return MIN(batch->count, ((uint32_t)job + 1) * batch->in_job);
}

static Value *work(void *context, uint64_t job, FILE *spool)
{
    const Batch *batch = context;

    for (uint32_t i = (uint32_t)job * batch->in_job; i < job_end(batch, job); i++) {
        TrialResult result;

        run_free(trial_execute(batch->crew->protocols, batch->crew->sweep, &batch->trials[i],
                               &result, NULL));
        fwrite(&result, sizeof result, 1, spool);
    }
    return value_table();
}

static bool finish(void *context, const JobEnd *end, GError **error)
{
    Batch *batch = context;
    const uint32_t first = (uint32_t)end->job * batch->in_job,
                   count = job_end(batch, end->job) - first;

    if (end->mishap && count > 1) {
        for (uint32_t i = first; i < first + count; i++)
            g_array_append_val(batch->crashed, i);
        return true;
    }
    if (end->mishap) {
        g_autofree char *kind = g_strconcat(CRASH_KIND, end->mishap, NULL);

        memset(&batch->results[first], 0, sizeof *batch->results);
        trial_result_add_kind(&batch->results[first], kind);
    } else if (fread(&batch->results[first], sizeof *batch->results, count, end->spool) != count) {
        return fail_environment(error, "cannot read a worker's results");
    }
    memset(&batch->done[first], true, count);
    batch->stopped = batch->crew->go_on && !batch->crew->go_on(batch->crew->context, count);
    return !batch->stopped;
}

bool batch_run(const Crew *crew, const Trial *trials, uint32_t count, TrialResult *results,
               bool *done, GError **error)
{
    const uint32_t workers = crew->workers ? crew->workers : g_get_num_processors();
    const uint32_t jobs_each = CLAMP(count / workers / TRIALS_FOR_MORE_JOBS, 1, FEWEST_JOBS);
    const uint32_t in_job = CLAMP(count / workers / jobs_each, 1, MOST_IN_JOB);
    g_autoptr(GArray) crashed = g_array_new(FALSE, FALSE, sizeof(uint32_t));
    g_autoptr(GError) failure = NULL;
    Batch batch = {crew, trials, count, in_job, results, done, .crashed = crashed};

    memset(done, false, count);
    workers_run(&(Jobs){workers, MIN(crew->timeout, TIME_DAY) * in_job,
                        .count = (count + in_job - 1) / in_job, .context = &batch, .work = work,
                        .finish = finish},
                &failure);
    for (guint i = 0; i < crashed->len && !failure && !batch.stopped; i++) {
        const uint32_t index = g_array_index(crashed, uint32_t, i);

        batch_run(crew, &trials[index], 1, &results[index], &done[index], &failure);
    }
    if (!failure)
        return true;
    g_propagate_error(error, g_steal_pointer(&failure));
    return false;
}
