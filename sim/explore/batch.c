#include "sim/explore/batch.h"

#include "sim/script/subjects.h"

/* Starting a process costs about as much as a short trial, so each takes several. */
enum { MOST_IN_JOB = 64, FEWEST_JOBS = 4, TRIALS_FOR_MORE_JOBS = 8 };

typedef struct {
    const Crew *crew;
    Attempt *attempts;
    uint32_t count, in_job;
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
    g_autoptr(ScriptImage) image = script_image_new(script_subjects);
    Thrift thrift = batch->crew->thrift;

    thrift.image = image;
    for (uint32_t i = (uint32_t)job * batch->in_job; i < job_end(batch, job); i++) {
        g_auto(TrialResult) result;

        trial_judge(batch->crew->protocols, batch->crew->sweep, &batch->attempts[i].trial, thrift,
                    &result, NULL);
        trial_result_write(&result, spool);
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
    for (Attempt *each = &batch->attempts[first]; each < &batch->attempts[first + count]; each++) {
        g_autofree char *kind = end->mishap ? g_strconcat(CRASH_KIND, end->mishap, NULL) : NULL;

        if (kind)
            trial_result_add_kind(&each->result, kind);
        else if (!trial_result_read(&each->result, end->spool))
            return fail_environment(error, "cannot read a worker's results");
        each->is_done = true;
    }
    batch->stopped = batch->crew->go_on && !batch->crew->go_on(batch->crew->context, count);
    return !batch->stopped;
}

static bool run_attempts(const Crew *crew, Attempt *attempts, uint32_t count, GError **error)
{
    const uint32_t workers = crew->workers ? crew->workers : g_get_num_processors();

    /* Small jobs serve only to keep all workers busy to the end. */
    const uint32_t jobs_each =
        workers > 1 ? CLAMP(count / workers / TRIALS_FOR_MORE_JOBS, 1, FEWEST_JOBS) : 1;
    const uint32_t in_job = CLAMP(count / workers / jobs_each, 1, MOST_IN_JOB);
    g_autoptr(GArray) crashed = g_array_new(FALSE, FALSE, sizeof(uint32_t));
    g_autoptr(GError) failure = NULL;
    Batch batch = {crew, attempts, count, in_job, .crashed = crashed};

    workers_run(&(Jobs){workers, MIN(crew->timeout, TIME_DAY) * in_job,
                        .count = (count + in_job - 1) / in_job, .context = &batch, .work = work,
                        .finish = finish},
                &failure);
    for (guint i = 0; i < crashed->len && !failure && !batch.stopped; i++) {
        const uint32_t index = g_array_index(crashed, uint32_t, i);

        run_attempts(crew, &attempts[index], 1, &failure);
    }
    if (!failure)
        return true;
    g_propagate_error(error, g_steal_pointer(&failure));
    return false;
}

bool batch_run(const Crew *crew, GArray *batch, GError **error)
{
    return batch->len == 0 || run_attempts(crew, batch_at(batch, 0), batch->len, error);
}

static void attempt_clear(void *data)
{
    Attempt *attempt = data;

    trial_clear(&attempt->trial);
    trial_result_clear(&attempt->result);
}

GArray *batch_new(void)
{
    GArray *batch = g_array_new(FALSE, TRUE, sizeof(Attempt));

    g_array_set_clear_func(batch, attempt_clear);
    return batch;
}

void batch_add(GArray *batch, Trial trial)
{
    g_array_set_size(batch, batch->len + 1);
    batch_at(batch, batch->len - 1)->trial = trial;
}
