/* atmcast diff */
#include "sim/present/diff/diff.h"
#include "sim/cli/choosing.h"
#include "sim/cli/sweeping.h"

#include <stdio.h>

/* DIR or DIR:RUN. A folder whose own name ends like that is taken as it is. */
static char *split_operand(const char *operand, guint64 *run, bool *has_run)
{
    const char *colon = strrchr(operand, ':');

    *has_run = colon && !g_file_test(operand, G_FILE_TEST_EXISTS) &&
               g_ascii_string_to_unsigned(colon + 1, 10, 0, G_MAXUINT64, run, NULL);
    return *has_run ? g_strndup(operand, (gsize)(colon - operand)) : g_strdup(operand);
}

/* The caller frees `name` and the result. */
static Results *open_side(const char *operand, Side *side, char **name, GError **error)
{
    guint64 run = 0;
    bool has_run;

    *name = split_operand(operand, &run, &has_run);

    g_autofree char *trace = sweeping_trace_path(*name);
    g_autoptr(Results) results = results_open(trace, error);

    if (!results)
        return NULL;
    *side = (Side){*name, results, has_run ? run : choosing_first_run(results)};
    return choosing_check_run(results, side->run, error) ? g_steal_pointer(&results) : NULL;
}

static ExitStatus diff(const Invocation *invocation, GError **error)
{
    Side sides[2];
    g_autofree char *a_name = NULL, *b_name = NULL;
    g_autoptr(Results) a = open_side(invocation->operands->pdata[0], &sides[0], &a_name, error);
    g_autoptr(Results) b =
        a ? open_side(invocation->operands->pdata[1], &sides[1], &b_name, error) : NULL;
    g_autoptr(GString) out = g_string_new(NULL);
    SimTime timeout = 0;
    bool do_part = false;

    if (!b || !flag_duration(invocation, &flag_timeout, &timeout, error) ||
        !diff_write(invocation->protocols, sides, timeout, out, &do_part, error))
        return EXIT_BAD_INPUT;
    fputs(out->str, stdout);
    return do_part ? EXIT_EXPECTATION_FAILED : EXIT_FINE;
}

const CliCommand command_diff = {
    "diff",
    "DIR[:RUN] DIR[:RUN]",
    2,
    2,
    .summary = "say where two runs part, and exit with 1 if they do",
    .flags = (const Flag *const[]){&flag_timeout, NULL},
    .examples =
        (const char *const[]){"diff results/hello_timers/latest:1 results/hello_timers/latest:2",
                              "names the first event that differs, and the metrics that moved",
                              NULL},
    .run = diff,
};
