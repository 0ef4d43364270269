#include "sim/study/study.h"

#include "sim/study/outcome.h"
#include "sim/study/reorder.h"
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
    GArray *to_do; /* run numbers, by job */
    uint64_t storing;
    guint stored_files;
    uint64_t earlier, ended, without_error, with_bad_input; /* counts of runs */
} Study;

static uint64_t run_of(const Study *study, uint64_t job)
{
    return g_array_index(study->to_do, uint64_t, job);
}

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
    study->storing = run_of(study, end->job);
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

static Value *work(void *context, uint64_t job, FILE *spool)
{
    const Study *study = context;

    return outcome_of_run(study->options->protocols, study->sweep, run_of(study, job), spool,
                          study->folder);
}

static void show_progress(void *context)
{
    const Study *study = context;

    study->options->progress(study->options->context, study->ended, study->to_do->len);
}

static void shorten_log(void *context)
{
    const Study *study = context;

    database_shorten_log(study->database);
}

static void announce(void *context, uint64_t job, const Value *outcome)
{
    const Study *study = context;

    study->options->ended(study->options->context, run_of(study, job), outcome);
}

static bool finish(void *context, const JobEnd *end, GError **error)
{
    Study *study = context;
    g_autoptr(Value) outcome = outcome_receive(study->sweep, end);

    if (value_get(outcome, "unwritten"))
        return fail_environment(error, "%s", value_get_text(outcome, "unwritten"));
    if (!commit_run(study, end, outcome, error))
        return false;
    study->ended++;
    study->without_error += !outcome_is(outcome, "error");
    study->with_bad_input += value_get_integer(outcome, "bad_input") != 0;
    reorder_put(study->reorder, end->job, outcome);
    show_progress(study);
    return true;
}

/* The trace. */

static bool write_sweep(void *sweep, Database *database, G_GNUC_UNUSED GError **error)
{
    stored_sweep_write(database, sweep);
    return true;
}

static bool check_resumable(Sweep *sweep, const Folder *folder, GError **error)
{
    g_autoptr(Database) database = database_open(folder->trace, false, error);
    g_autoptr(Sweep) stored = database ? stored_sweep_read(database, error) : NULL;

    if (!stored)
        return false;

    g_autofree char *difference = stored_sweep_difference(stored, sweep, true);

    if (!difference && (stored->shard != sweep->shard || stored->shards != sweep->shards))
        difference =
            g_strdup_printf("the shard differs: %" PRIu64 "/%" PRIu64 ", not %" PRIu64 "/%" PRIu64,
                            sweep->shard, sweep->shards, stored->shard, stored->shards);
    return !difference || fail_input(error, "cannot resume %s: %s", folder->work, difference);
}

static void find_runs_to_do(Study *study)
{
    g_autoptr(Query) stored =
        query_new(study->database, "SELECT status FROM runs WHERE run = ?", NO_FIELDS);
    const uint64_t runs = sweep_runs(study->sweep);

    for (uint64_t run = study->sweep->shard; run <= runs; run += study->sweep->shards) {
        query_restart(stored, FIELDS(field_count(run)));
        if (query_next(stored)) {
            study->earlier++;
            study->without_error += !g_str_equal(query_text(stored, 0), "error");
        } else {
            g_array_append_val(study->to_do, run);
        }
    }
}

static bool make_runs(Study *study, const Folder *folder, GError **error)
{
    g_autoptr(Database) database = database_open(folder->trace, true, error);

    if (!database)
        return false;

    g_autoptr(Store) store = store_new(database);
    g_autoptr(GArray) to_do = g_array_new(FALSE, FALSE, sizeof(uint64_t));

    study->database = database;
    study->store = store;
    study->to_do = to_do;
    find_runs_to_do(study);
    study->reorder = reorder_new(announce, study);

    const bool done =
        database_check(database, error) &&
        workers_run(&(Jobs){study->options->workers, study->options->timeout, folder->work,
                            to_do->len, study, work, finish, show_progress, shorten_log},
                    error);

    reorder_finish(study->reorder);
    return done;
}

bool study_run(Sweep *sweep, Folder *folder, const StudyOptions *options, GError **error)
{
    Study study = {sweep, options, .folder = folder->work};

    if (folder->has_trace ? !check_resumable(sweep, folder, error)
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
