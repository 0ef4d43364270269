/* atmcast search */
#include "sim/cli/scenarios.h"
#include "sim/cli/sweeping.h"

static const Flag flag_vary = {
    "vary", "NAME=LOW..HIGH",
    .help = "the parameter to search, and its range; LOW..HIGH:STEP gives a step (required)"};
static const Flag flag_smallest = {"smallest",
                                   .help = "find the smallest value that holds, not the largest"};

static const Flag flag_level = {"trace", "LEVEL",
                                .help = "summary, control, frames or cells (summary)"};

static ExitStatus search(const Invocation *invocation, GError **error)
{
    const char *vary = flag_text(invocation, &flag_vary);
    StudyOptions options;

    if (!vary) {
        fail_input(error, "'search' needs --vary NAME=LOW..HIGH; see 'atmcast search --help'");
        return EXIT_BAD_INPUT;
    }
    if (!sweeping_read_workers(invocation, &options, error))
        return EXIT_BAD_INPUT;

    g_autoptr(Sweep) sweep = sweeping_open(invocation, options.timeout, error);

    if (!sweep || !sweeping_read_settings(invocation, sweep, error) ||
        !sweep_vary(sweep, vary, flag_text(invocation, &flag_smallest) != NULL, error) ||
        !sweep_check(sweep, error))
        return EXIT_BAD_INPUT;
    if (!flag_text(invocation, &flag_level)) /* its runs are large, and mostly only pass or fail */
        sweep->level = TRACE_SUMMARY;

    g_autofree char *name = g_strconcat(sweep->name, "-search", NULL);
    g_autoptr(Folder) folder = sweeping_claim(invocation, name, error);

    if (!folder || !sweeping_run_resumably(sweep, folder, options, error))
        return EXIT_BAD_INPUT;
    return sweeping_present(invocation, folder, !flag_text(invocation, &flag_no_report), error);
}

static const Flag flag_into = {"out", "DIR",
                               .help = "where results go (results/SCENARIO-search/TIMESTAMP)"};

const CliCommand command_search = {
    "search",
    "SCENARIO",
    1,
    1,
    .summary = "find the largest value of a parameter at which every expectation holds",
    .flags = (const Flag *const[]){&flag_vary, &flag_smallest, &flag_set, &flag_pair, &flag_with,
                                   &flag_seed, &flag_seeds, &flag_jobs, &flag_into, &flag_level,
                                   &flag_no_report, &flag_resume, &flag_force, &flag_timeout, NULL},
    .examples =
        (const char *const[]){
            "search capacity --set max_vcs=64 --vary members=2..200",
            "finds the largest cluster that each architecture fits into 64 VCs a port",
            "search capacity --set members=20 --vary max_vcs=8..500 --smallest",
            "finds how many VCs a port each needs for 20 members", NULL},
    .run = search,
};
