/* atmcast report */
#include "sim/cli/sweeping.h"

static ExitStatus report(const Invocation *invocation, GError **error)
{
    const char *operand = invocation->operands->pdata[0];
    g_autofree char *name = g_path_get_basename(operand);
    g_autofree char *path =
        g_str_equal(name, TRACE_FILE) ? g_path_get_dirname(operand) : g_strdup(operand);
    g_autoptr(Folder) folder = folder_claim(path, NULL, FOLDER_READ, error);

    if (folder)
        sweeping_present(invocation, folder, true, error);
    return EXIT_FINE;
}

const CliCommand command_report = {
    "report",
    "DIR",
    1,
    1,
    .summary = "write the plots and report.html again, from the trace in DIR",
    .flags = (const Flag *const[]){NULL},
    .examples = (const char *const[]){"report results/compare/latest",
                                      "also works on a sweep that was interrupted", NULL},
    .run = report,
};
