#include "sim/study/study.h"

#include "sim/study/outcome.h"
#include "sim/study/precision.h"
#include "sim/study/reorder.h"
#include "sim/study/resume.h"
#include "sim/study/schedule.h"
#include "sim/study/search.h"
#include "sim/study/stored_sweep.h"
#include "sim/study/value_codec.h"
#include "sim/trace/spool.h"
#include "sim/trace/store.h"

#include <inttypes.h>

typedef struct {
    Sweep *sweep;
    const StudyOptions *options;
    const char *folder;
    Database *database;
    Store *store;
    Reorder *reorder;
    const Plan *plan;
    Schedule *schedule;
    uint64_t storing;
    guint stored_files;
    uint64_t earlier, ended, without_error, with_bad_input; /* counts of runs */
} Study;

/* Storing a run. */

static void store_run(Study *study, const Value *outcome, double wall_s)
{
    const Sweep *sweep = study->sweep;
    const uint64_t seed = sweep_seed(sweep, study->storing);
    g_autofree char *seed_text = g_strdup_printf("%" PRIu64, seed);
    const Value *time = value_get(outcome, "time");

    store_add(study->store, study->storing, TABLE_RUNS,
              FIELDS(field_text(sweep->name),
                     seed <= INT64_MAX ? field_count(seed) : field_text(seed_text),
                     value_to_field(value_get(outcome, "status")),
                     value_to_field(value_get(outcome, "fingerprint")), field_text(sweep->version),
                     field_time(time ? time->integer : TIME_NEVER), field_real(wall_s),
                     value_to_field(value_get(outcome, "events")),
                     value_to_field(value_get(outcome, "cell_hops")),
                     value_to_field(value_get(outcome, "checks")),
                     value_to_field(value_get(outcome, "failed_checks")),
                     value_to_field(value_get(outcome, "error"))));
    for (guint i = 0; i < sweep->parameters->len; i++) {
        const Parameter *parameter = sweep->parameters->pdata[i];

        store_add(study->store, study->storing, TABLE_PARAMS,
                  FIELDS(field_text(parameter->name),
                         value_to_field(sweep_value(sweep, study->storing, i))));
    }
}

static void store_plots(const Study *study, const GPtrArray *plots)
{
    for (guint i = 0; i < plots->len; i++) {
        const Value *plot = plots->pdata[i];

        stored_sweep_add_plot(study->database,
                              FIELDS(field_count(study->storing),
                                     field_text(value_get_text(plot, "name")), field_count(i + 1),
                                     field_text(value_get_text(plot, "place")),
                                     field_text(value_get_text(plot, "options"))));
    }
}

static void store_row(void *context, TableId table, Fields row)
{
    const Study *study = context;

    store_add(study->store, study->storing, table, row);
}

static bool commit_run(Study *study, const JobEnd *end, const Value *outcome, GError **error)
{
    store_begin(study->store);
    store_run(study, outcome, end->wall_s);
    store_plots(study, value_get_items(outcome, "plots"));
    stored_sweep_add_files(study->database, study->sweep->source, study->stored_files);
    study->stored_files = study->sweep->source->files->len;
    if (end->spool && !spool_read(end->spool, store_row, study))
        return fail_environment(error, "cannot read back the rows of run %" PRIu64, study->storing);
    return store_commit(study->store, error);
}

/* Jobs. */

static bool next_job(void *context, uint64_t *job)
{
    return schedule_next(((const Study *)context)->schedule, job);
}

static bool is_wanted(void *context, uint64_t job)
{
    return schedule_wants(((const Study *)context)->schedule, job);
}

static bool finish(void *context, const JobEnd *end, GError **error)
{
    return schedule_finish(((const Study *)context)->schedule, end, error);
}

static uint64_t enter(const Study *study, Trial trial)
{
    if (study->sweep->varied && study->plan->guess)
        sweep_try(study->sweep, trial.run, trial.point);
    return trial.run;
}

static Value *work(void *context, uint64_t job, FILE *spool)
{
    const Study *study = context;
    const uint64_t run = enter(study, schedule_trial(study->schedule, job));

    return outcome_of_run(study->options->protocols, study->sweep, run, spool, study->folder);
}

static void show_progress(void *context)
{
    const Study *study = context;
    const uint64_t expected = MAX(study->plan->expected_runs, study->earlier + study->ended);

    study->options->progress(study->options->context, study->ended, expected - study->earlier);
}

static void shorten_log(void *context)
{
    const Study *study = context;

    database_shorten_log(study->database);
}

static void announce(void *context, G_GNUC_UNUSED uint64_t turn, const Value *outcome)
{
    const Study *study = context;

    study->options->ended(study->options->context, (uint64_t)value_get_integer(outcome, "run"),
                          outcome);
}

static bool store_trial(void *context, Trial trial, const JobEnd *end, GError **error)
{
    Study *study = context;
    g_autoptr(Value) outcome = outcome_receive(study->sweep, end);

    if (value_get(outcome, "unwritten"))
        return fail_environment(error, "%s", value_get_text(outcome, "unwritten"));
    study->storing = enter(study, trial);
    if (!commit_run(study, end, outcome, error))
        return false;
    study->ended++;
    study->without_error += !outcome_is(outcome, "error");
    study->with_bad_input += value_get_integer(outcome, "bad_input") != 0;
    value_set(outcome, "run", value_integer((int64_t)trial.run));
    /* A plan that guesses does not start its jobs in the order of their runs. */
    reorder_put(study->reorder, study->plan->guess ? trial.run - 1 : end->job, outcome);
    show_progress(study);
    return true;
}

/* The trace. */

static bool write_sweep(void *sweep, Database *database, G_GNUC_UNUSED GError **error)
{
    stored_sweep_write(database, sweep);
    return true;
}

static Plan *choose_plan(const Sweep *sweep, Database *database)
{
    if (sweep->varied && sweep->shards == 1)
        return search_plan(sweep, database);
    if (sweep->precision && sweep->shards == 1)
        return precision_plan(sweep, database);
    return plan_all(sweep, database);
}

static void count_earlier_runs(Study *study)
{
    g_autoptr(Query) counts = query_new(
        study->database, "SELECT count(*), total(status != 'error') FROM runs", NO_FIELDS);

    if (query_next(counts)) {
        study->earlier = (uint64_t)query_integer(counts, 0);
        study->without_error = (uint64_t)query_integer(counts, 1);
    }
}

static bool make_runs(Study *study, const Folder *folder, GError **error)
{
    g_autoptr(Database) database = database_open(folder->trace, true, error);

    if (!database)
        return false;

    /* A run writes its captures at once, so with those none is made on a guess. */
    const guint guesses = study->sweep->pcap ? 0 : 2 * workers_count(study->options->workers);
    g_autoptr(Store) store = store_new(database);
    g_autofree Plan *plan = choose_plan(study->sweep, database);
    g_autoptr(Schedule) schedule = schedule_new(plan, guesses, folder->work, store_trial, study);

    study->database = database;
    study->store = store;
    study->plan = plan;
    study->schedule = schedule;
    count_earlier_runs(study);
    study->reorder = reorder_new(announce, study);

    const bool done = database_check(database, error) &&
                      workers_run(&(Jobs){study->options->workers, study->options->timeout,
                                          folder->work, schedule_most_jobs(schedule), study, work,
                                          finish, show_progress, shorten_log, next_job, is_wanted},
                                  error);

    reorder_finish(study->reorder);
    return done && database_check(database, error);
}

bool study_run(Sweep *sweep, Folder *folder, const StudyOptions *options, GError **error)
{
    Study study = {sweep, options, .folder = folder->work};

    if (folder->has_trace ? !resume_prepare(sweep, folder, error)
                          : !folder_create_trace(folder, write_sweep, sweep, error))
        return false;
    if (!make_runs(&study, folder, error))
        return false;
    if (study.earlier == 0 && study.ended > 0 && study.with_bad_input == study.ended)
        folder_remove_trace(folder);
    if (study.with_bad_input > 0 || (study.without_error == 0 && study.earlier + study.ended > 0))
        return true;
    return folder_publish(folder, error);
}
