/* atmcast view */
#include "sim/present/view/view.h"
#include "sim/cli/choosing.h"
#include "sim/cli/console.h"
#include "sim/cli/sweeping.h"
#include "sim/study/escape.h"
#include "sim/study/folder.h"

#include <inttypes.h>

static const Flag flag_file = {"out", "FILE",
                               .help = "the file to write (DIR/" REPLAY_FOLDER "/run-N.html)"};

static bool read_stretch(const Invocation *invocation, Viewing *viewing, GError **error)
{
    const SimTime end = view_run_end(viewing->trace, viewing->run);

    viewing->to = TIME_LIMIT;
    if (!choosing_read_times(invocation, &viewing->from, &viewing->to, error))
        return false;
    viewing->to = MIN(viewing->to, end);
    return viewing->from <= end ||
           fail_input(error, "--from: the run ends at %.9g s", time_seconds(end));
}

static char *choose_path(const Invocation *invocation, const char *trace, uint64_t run,
                         GError **error)
{
    const char *file = flag_text(invocation, &flag_file);
    g_autofree char *folder = g_path_get_dirname(trace);

    if (!file)
        return g_strdup_printf("%s/" REPLAY_FOLDER "/run-%" PRIu64 ".html", folder, run);
    if (g_str_has_suffix(file, ".html") || g_str_has_suffix(file, ".htm"))
        return g_strdup(file);
    fail_input(error, "--out: expected a file that ends in .html, got '%s'", file);
    return NULL;
}

static ExitStatus view(const Invocation *invocation, GError **error)
{
    g_autofree char *trace = sweeping_trace_path(invocation->operands->pdata[0]);
    g_autoptr(Results) results = results_open(trace, error);
    g_autoptr(GPtrArray) remarks = g_ptr_array_new_with_free_func(g_free);

    if (!results)
        return EXIT_BAD_INPUT;

    Viewing viewing = {invocation->protocols, results->sweep, .trace = results->database};

    if (!flag_duration(invocation, &flag_timeout, &viewing.timeout, error) ||
        !choosing_read_run(invocation, results, &viewing.run, error) ||
        !read_stretch(invocation, &viewing, error))
        return EXIT_BAD_INPUT;

    g_autofree char *path = choose_path(invocation, trace, viewing.run, error);

    if (!path || !view_write(&viewing, path, remarks, error))
        return EXIT_BAD_INPUT;

    g_autofree char *line = escape_line(path);

    for (guint i = 0; i < remarks->len; i++)
        console_error(remarks->pdata[i]);
    printf("Replay: %s\n", line);
    return EXIT_FINE;
}

const CliCommand command_view = {
    "view",
    "DIR",
    1,
    1,
    .summary = "make one run again, and write its replay as one HTML file",
    .flags =
        (const Flag *const[]){&flag_one_run, &flag_from, &flag_to, &flag_file, &flag_timeout, NULL},
    .examples = (const char *const[]){"view results/failover/latest --run 9",
                                      "shows that run's VCs, messages and agents at any moment",
                                      "view results/campus/latest --from 175 --to 190 --out a.html",
                                      "shows all of a large run's crash; open a.html#t=180", NULL},
    .run = view,
};
