/* atmcast merge */
#include "sim/study/merge.h"
#include "sim/cli/sweeping.h"

static const Flag flag_into = {"out", "DIR", .help = "where the whole sweep goes (required)"};

static ExitStatus merge(const Invocation *invocation, GError **error)
{
    if (!flag_text(invocation, &flag_into)) {
        fail_input(error, "'merge' needs --out DIR; see 'atmcast merge --help'");
        return EXIT_BAD_INPUT;
    }

    g_autoptr(GPtrArray) traces = g_ptr_array_new_with_free_func(g_free);
    g_autoptr(Folder) folder = sweeping_claim(invocation, NULL, error);

    for (guint i = 0; i < invocation->operands->len; i++)
        g_ptr_array_add(traces, sweeping_trace_path(invocation->operands->pdata[i]));
    if (!folder || !merge_traces(traces, folder, error))
        return EXIT_BAD_INPUT;
    return sweeping_present(invocation, folder, !flag_text(invocation, &flag_no_report), error);
}

const CliCommand command_merge = {
    "merge",
    "PART…",
    1,
    G_MAXUINT,
    .summary = "join the shards of a sweep into one trace, with its plots and report",
    .flags = (const Flag *const[]){&flag_into, &flag_no_report, &flag_force, NULL},
    .examples = (const char *const[]){"merge --out whole parts/*",
                                      "refuses if a part is missing, repeated or foreign", NULL},
    .run = merge,
};
