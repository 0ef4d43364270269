/* atmcast report */
#include "sim/cli/sweeping.h"

static ExitStatus report(const Invocation *invocation, GError **error)
{
    g_autoptr(Folder) folder = sweeping_claim_finished(invocation->operands->pdata[0], error);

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
