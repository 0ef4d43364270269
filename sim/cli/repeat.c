/* atmcast repeat */
#include "sim/cli/sweeping.h"
#include "sim/study/stored_sweep.h"
#include "sim/study/value_codec.h"

#include <inttypes.h>
#include <stdio.h>

static const Flag flag_run = {"run", "N", .help = "the run to repeat (all of them)"};
static const Flag flag_level = {"trace", "LEVEL",
                                .help = "summary, control, frames or cells (as it was)"};
static const Flag flag_copy = {"out", "DIR",
                               .help = "where results go (results/SCENARIO-repeat/TIMESTAMP)"};

/* Makes it a sweep of that one run. */
static void narrow_to(Sweep *sweep, uint64_t run)
{
    g_autoptr(Value) values = sweep_values(sweep, run);

    for (guint i = 0; i < sweep->parameters->len; i++) {
        Parameter *parameter = sweep->parameters->pdata[i];

        parameter->leader = NULL;
        parameter->is_varied = false;
        if (!sweep_varies(sweep, i))
            continue;
        g_clear_pointer(&parameter->given, g_ptr_array_unref);
        parameter->given = g_ptr_array_new_with_free_func((GDestroyNotify)value_free);
        g_ptr_array_add(parameter->given, value_copy(value_get(values, parameter->name)));
    }
    sweep->first_seed = sweep_seed(sweep, run);
    sweep->seeds = sweep->shard = sweep->shards = 1;
    g_clear_pointer(&sweep->varied, varied_free);
    g_clear_pointer(&sweep->precision, g_free);
}

/* Each --set replaces the original's, or its search of that parameter. */
static bool change_settings(const Invocation *invocation, Sweep *sweep, GError **error)
{
    const GPtrArray *settings = value_get_items(invocation->flags, flag_set.name);

    for (guint i = 0; i < settings->len; i++) {
        const char *rest, *setting = ((const Value *)settings->pdata[i])->text->str;
        Parameter *parameter =
            parameters_find_assigned(sweep->parameters, "", "", setting, &rest, NULL);

        if (!parameter)
            continue;
        g_clear_pointer(&parameter->given, g_ptr_array_unref);
        if (parameter->is_varied)
            g_clear_pointer(&sweep->varied, varied_free);
        parameter->is_varied = false;
    }
    return sweeping_read_settings(invocation, sweep, error);
}

static Sweep *read_sweep(const Invocation *invocation, Database *original, GError **error)
{
    g_autoptr(Sweep) sweep = stored_sweep_read(original, error);
    const bool changes = flag_text(invocation, &flag_set);
    uint64_t run = 0;

    if (!sweep || !sweeping_read_runs(invocation, sweep, error) ||
        !flag_count(invocation, &flag_run, 1, sweep_runs(sweep), &run, error))
        return NULL;
    if (!run && sweep->shards > 1 && sweep->shards == sweep_runs(sweep))
        run = sweep->shard; /* the original is itself one repeated run */
    if (run && sweep->is_made && !sweep->is_made[run]) {
        fail_input(error, "--run: %s has no run %" PRIu64, database_path(original), run);
        return NULL;
    }
    g_clear_pointer(&sweep->is_made, g_free);
    if (run && changes) {
        narrow_to(sweep, run);
    } else if (run) {
        sweep->shard = run;
        sweep->shards = sweep_runs(sweep);
    }
    g_free(sweep->version);
    sweep->version = g_strdup(ATMCAST_VERSION);
    return change_settings(invocation, sweep, error) ? g_steal_pointer(&sweep) : NULL;
}

/* Comparing. Runs are known by their seed and parameters, since --set changes their numbers. */

#define SELECT_RUNS \
    "SELECT seed || coalesce((SELECT group_concat(' ' || quote(value)) FROM params " \
    "WHERE run = runs.run), ''), run, fingerprint, version FROM runs "

enum { IDENTITY, RUN, FINGERPRINT, VERSION };

/* From a run's identity to its fingerprint and version. */
static GHashTable *read_fingerprints(Database *original)
{
    g_autoptr(Query) runs =
        query_new(original, SELECT_RUNS "WHERE fingerprint NOT NULL", NO_FIELDS);
    GHashTable *known =
        g_hash_table_new_full(g_str_hash, g_str_equal, g_free, (GDestroyNotify)g_strfreev);

    while (query_next(runs)) {
        char *facts[] = {(char *)query_text(runs, FINGERPRINT), (char *)query_text(runs, VERSION),
                         NULL};

        g_hash_table_insert(known, g_strdup(query_text(runs, IDENTITY)), g_strdupv(facts));
    }
    return known;
}

/* False if a run came out otherwise than in the original. */
static bool compare(Database *original, const char *trace, GError **error)
{
    g_autoptr(Database) copy = database_open(trace, false, error);

    if (!copy)
        return false;

    g_autoptr(GHashTable) known = read_fingerprints(original);
    g_autoptr(Query) now = query_new(copy, SELECT_RUNS, NO_FIELDS);
    uint64_t compared = 0, same = 0, unknown = 0;

    while (query_next(now)) {
        char *const *before = g_hash_table_lookup(known, query_text(now, IDENTITY));

        unknown += !before;
        compared += before != NULL;
        if (before && g_str_equal(query_text(now, FINGERPRINT), before[0]))
            same++;
        else if (before)
            printf("Run %s has the fingerprint '%s'; with atmcast %s it had '%s'.\n",
                   query_text(now, RUN), query_text(now, FINGERPRINT), before[1], before[0]);
    }
    if (compared == 0)
        puts("The original has a fingerprint for none of these runs, so none was compared.");
    else
        printf("Fingerprints equal to the original's: %" PRIu64 " of %" PRIu64 ".\n", same,
               compared);
    if (same < compared)
        puts("To see where a run parts from it: atmcast diff ORIGINAL:RUN COPY:RUN");
    if (compared > 0 && unknown > 0)
        printf("Runs for which the original has no fingerprint: %" PRIu64 ".\n", unknown);
    return database_check(copy, error) && database_check(original, error) && same == compared;
}

static ExitStatus repeat(const Invocation *invocation, GError **error)
{
    g_autofree char *trace = sweeping_trace_path(invocation->operands->pdata[0]);
    g_autoptr(Database) original = database_open(trace, false, error);
    g_autoptr(Sweep) sweep = original ? read_sweep(invocation, original, error) : NULL;
    StudyOptions options;

    if (!sweep || !sweeping_read_workers(invocation, &options, error))
        return EXIT_BAD_INPUT;

    g_autofree char *name = g_strconcat(sweep->name, "-repeat", NULL);
    g_autoptr(Folder) folder = sweeping_claim(invocation, name, error);

    if (!folder || !sweeping_run(sweep, folder, options, error))
        return EXIT_BAD_INPUT;

    const ExitStatus status =
        sweeping_present(invocation, folder, !flag_text(invocation, &flag_no_report), error);

    if (*error || !folder->has_trace || compare(original, folder->trace, error))
        return status;
    return MAX(status, EXIT_EXPECTATION_FAILED);
}

const CliCommand command_repeat = {
    "repeat",
    "DIR",
    1,
    1,
    .summary = "run again from a trace alone, and check that the fingerprints are the same",
    .flags = (const Flag *const[]){&flag_run, &flag_set, &flag_level, &flag_pcap, &flag_jobs,
                                   &flag_copy, &flag_no_report, &flag_force, &flag_timeout, NULL},
    .examples = (const char *const[]){"repeat results/compare/latest --run 7 --trace cells",
                                      "looks closely at one run, with the scenario as it was then",
                                      "repeat results/compare/latest --run 7 --set bytes=1500",
                                      "makes that run with one change", NULL},
    .run = repeat,
};
