/* atmcast run */
#include "sim/cli/scenarios.h"
#include "sim/cli/sweeping.h"
#include "sim/study/capture/files.h"
#include "sim/study/precision.h"
#include "sim/study/value_codec.h"

enum { PRECISION_SEEDS = 100 };

static const Flag flag_shard = {"shard", "K/N",
                                .help = "make only part K of N, from 1, for 'atmcast merge'"};
static const Flag flag_precision = {
    "precision", "METRIC=5%",
    "add seeds, up to --seeds (100), until the 95% interval is within 5% of the mean",
    .repeats = true};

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

static bool read_precision(const Invocation *invocation, Sweep *sweep, GError **error)
{
    const GPtrArray *goals = value_get_items(invocation->flags, flag_precision.name);
    g_autoptr(GString) all = g_string_new(NULL);

    if (goals->len == 0)
        return true;
    for (guint i = 0; i < goals->len; i++)
        g_string_append_printf(all, "%s%s", i ? "," : "",
                               ((const Value *)goals->pdata[i])->text->str);
    sweep->precision = g_strdup(all->str);
    if (!flag_text(invocation, &flag_seeds))
        sweep->seeds = PRECISION_SEEDS;
    if (sweep->seeds < 2)
        return fail_input(error, "--precision: an interval needs --seeds of 2 or more");
    if (flag_text(invocation, &flag_shard))
        return fail_input(error, "--precision needs all of a combination's seeds, so not --shard");
    return precision_check(sweep->precision, error);
}

static Sweep *read_sweep(const Invocation *invocation, SimTime timeout, GError **error)
{
    const char *shard = flag_text(invocation, &flag_shard);
    g_autoptr(Sweep) sweep = sweeping_open(invocation, timeout, error);

    if (!sweep || (shard && !read_shard(shard, sweep, error)) ||
        !read_precision(invocation, sweep, error) ||
        !sweeping_read_settings(invocation, sweep, error))
        return NULL;
    return g_steal_pointer(&sweep);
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
    g_autoptr(Folder) folder = sweep ? sweeping_claim(invocation, sweep->name, error) : NULL;

    if (!folder || !sweeping_run_resumably(sweep, folder, options, error))
        return EXIT_BAD_INPUT;
    return present(invocation, sweep, folder, error);
}

const CliCommand command_run = {
    "run",
    "SCENARIO",
    1,
    1,
    .summary = "run a scenario file or a bundled scenario, and write its trace, plots and report",
    .flags = (const Flag *const[]){&flag_set, &flag_pair, &flag_with, &flag_seed, &flag_seeds,
                                   &flag_precision, &flag_jobs, &flag_out, &flag_trace, &flag_pcap,
                                   &flag_no_report, &flag_shard, &flag_resume, &flag_force,
                                   &flag_timeout, NULL},
    .examples =
        (const char *const[]){
            "run compare", "compares the architectures, into results/compare/latest",
            "run compare --set churn=1,2 --set members=8,64 --seeds 10",
            "makes 2 × 2 × 10 runs of each architecture, and gives means with 95% intervals",
            "run compare --with mine.lua --set arch=mesh,mine",
            "sets a protocol in Lua beside a built-in one",
            "run study.lua --seeds 1000 --out long --resume",
            "goes on where it was interrupted, or adds seeds",
            "run failover --precision failover_s=5% --seeds 200",
            "gives each combination the seeds that it needs",
            "run study.lua --seeds 1000 --shard 2/8 --out parts/2", "makes one eighth of the runs",
            NULL},
    .run = run,
};
