/* atmcast repeat */
#include "sim/cli/sweeping.h"
#include "sim/study/stored_sweep.h"

#include <inttypes.h>
#include <stdio.h>

static const Flag flag_run = {"run", "N", .help = "the run to repeat (all of them)"};
static const Flag flag_level = {"trace", "LEVEL",
                                .help = "summary, control, frames or cells (as it was)"};
static const Flag flag_copy = {"out", "DIR",
                               .help = "where results go (results/SCENARIO-repeat/TIMESTAMP)"};

static Sweep *read_sweep(const Invocation *invocation, Database *original, GError **error)
{
    g_autoptr(Sweep) sweep = stored_sweep_read(original, error);
    uint64_t run = 0;

    if (!sweep || !sweeping_read_runs(invocation, sweep, error) ||
        !flag_count(invocation, &flag_run, 1, sweep_runs(sweep), &run, error))
        return NULL;
    if (run) {
        sweep->shard = run;
        sweep->shards = sweep_runs(sweep);
    }
    g_free(sweep->version);
    sweep->version = g_strdup(ATMCAST_VERSION);
    return g_steal_pointer(&sweep);
}

/* False if a run came out otherwise than in the original. */
static bool compare(Database *original, const char *trace, GError **error)
{
    g_autoptr(Database) copy = database_open(trace, false, error);

    if (!copy)
        return false;

    g_autoptr(Query) now = query_new(copy, "SELECT run, fingerprint FROM runs", NO_FIELDS);
    g_autoptr(Query) before = query_new(
        original, "SELECT fingerprint, version FROM runs WHERE run = ? AND fingerprint NOT NULL",
        NO_FIELDS);
    uint64_t compared = 0, same = 0;

    while (query_next(now)) {
        query_restart(before, FIELDS(query_field(now, 0)));
        if (!query_next(before))
            continue;
        compared++;
        if (g_str_equal(query_text(now, 1), query_text(before, 0)))
            same++;
        else
            printf("Run %s has the fingerprint '%s'; with atmcast %s it had '%s'.\n",
                   query_text(now, 0), query_text(now, 1), query_text(before, 1),
                   query_text(before, 0));
    }
    printf("Fingerprints equal to the original's: %" PRIu64 " of %" PRIu64 ".\n", same, compared);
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
    .flags = (const Flag *const[]){&flag_run, &flag_level, &flag_pcap, &flag_jobs, &flag_copy,
                                   &flag_no_report, &flag_force, &flag_timeout, NULL},
    .examples =
        (const char *const[]){"repeat results/compare/latest --run 7 --trace cells",
                              "looks closely at one run, with the scenario as it was then", NULL},
    .run = repeat,
};
