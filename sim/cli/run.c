/* atmcast run */
#include "sim/cli/scenarios.h"
#include "sim/cli/sweeping.h"
#include "sim/study/capture/files.h"
#include "sim/study/outcome.h"

static const Flag flag_shard = {"shard", "K/N",
                                .help = "make only part K of N, from 1, for 'atmcast merge'"};
static const Flag flag_resume = {
    "resume", .help = "make the runs that DIR lacks; without --out, DIR is the scenario's newest"};

static bool read_shard(const char *text, Sweep *sweep, GError **error)
{
    g_auto(GStrv) parts = g_strsplit(text, "/", 0);

    if (g_strv_length(parts) == 2 &&
        g_ascii_string_to_unsigned(parts[1], 10, 1, SWEEP_MOST_RUNS, &sweep->shards, NULL) &&
        g_ascii_string_to_unsigned(parts[0], 10, 1, sweep->shards, &sweep->shard, NULL))
        return true;
    return fail_input(error, "--shard: expected K/N with K from 1 to N, such as 2/8, got '%s'",
                      text);
}

static Sweep *read_sweep(const Invocation *invocation, SimTime timeout, GError **error)
{
    const char *shard = flag_text(invocation, &flag_shard);
    g_autoptr(Sweep) sweep = scenarios_open(invocation->operands->pdata[0], error);

    if (!sweep || !scenarios_add_preludes(invocation, sweep->source, error) ||
        !sweeping_read_runs(invocation, sweep, error) ||
        (shard && !read_shard(shard, sweep, error)) ||
        !outcome_discover(invocation->protocols, sweep, timeout, error) ||
        !sweeping_read_settings(invocation, sweep, error))
        return NULL;
    return g_steal_pointer(&sweep);
}

static Folder *claim_folder(const Invocation *invocation, const Sweep *sweep, GError **error)
{
    if (!flag_text(invocation, &flag_resume))
        return sweeping_claim(invocation, sweep->name, error);
    if (!flag_text(invocation, &flag_force))
        return folder_claim(flag_text(invocation, &flag_out), sweep->name, FOLDER_RESUME, error);
    fail_input(error, "--resume keeps earlier runs and --force replaces them: give only one");
    return NULL;
}

static void advise_resuming(const Folder *folder, GError *error)
{
    g_autofree char *cause = error->message;

    error->message = g_strdup_printf(
        "%s; the finished runs are in %s, and the same command with --resume%s makes the rest",
        cause, folder->work, g_str_equal(folder->work, folder->path) ? "" : " for --force");
}

/* Some runs may lack a host of --pcap, but it is a mistake if they all do. */
static ExitStatus present(const Invocation *invocation, const Sweep *sweep, const Folder *folder,
                          GError **error)
{
    const bool is_whole = sweep->shards == 1;
    const ExitStatus status = sweeping_present(
        invocation, folder, is_whole && !flag_text(invocation, &flag_no_report), error);

    if (status < EXIT_BAD_INPUT && !*error && is_whole && sweep->pcap &&
        captures_count(folder->work) == 0)
        fail_input(error, "--pcap %s: no run has such a host", sweep->pcap);
    return status;
}

static ExitStatus run(const Invocation *invocation, GError **error)
{
    StudyOptions options;

    if (!sweeping_read_workers(invocation, &options, error))
        return EXIT_BAD_INPUT;

    g_autoptr(Sweep) sweep = read_sweep(invocation, options.timeout, error);
    g_autoptr(Folder) folder = sweep ? claim_folder(invocation, sweep, error) : NULL;

    if (!folder)
        return EXIT_BAD_INPUT;
    if (sweeping_run(sweep, folder, options, error))
        return present(invocation, sweep, folder, error);
    if (folder->has_trace && !g_error_matches(*error, ATMCAST_ERROR, ERROR_INPUT))
        advise_resuming(folder, *error);
    return EXIT_BAD_INPUT;
}

const CliCommand command_run = {
    "run",
    "SCENARIO",
    1,
    1,
    .summary = "run a scenario file or a bundled scenario, and write its trace, plots and report",
    .flags = (const Flag *const[]){&flag_set, &flag_with, &flag_seed, &flag_seeds, &flag_jobs,
                                   &flag_out, &flag_trace, &flag_pcap, &flag_no_report, &flag_shard,
                                   &flag_resume, &flag_force, &flag_timeout, NULL},
    .examples =
        (const char *const[]){
            "run compare", "compares the architectures, into results/compare/latest",
            "run compare --set churn=1,2 --set members=8,64 --seeds 10",
            "makes 2 × 2 × 10 runs of each architecture, and gives means with 95% intervals",
            "run compare --with mine.lua --set arch=mesh,mine",
            "sets a protocol in Lua beside a built-in one",
            "run study.lua --seeds 1000 --out long --resume", "goes on where it was interrupted",
            "run study.lua --seeds 1000 --shard 2/8 --out parts/2", "makes one eighth of the runs",
            NULL},
    .run = run,
};
