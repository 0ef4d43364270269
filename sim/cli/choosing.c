#include "sim/cli/choosing.h"

#include "sim/core/units.h"

#include <inttypes.h>

const Flag flag_one_run = {"run", "N", .help = "the run to show (the first in the trace)"};
const Flag flag_from = {"from", "TIME", .help = "start at this simulated time (0)"};
const Flag flag_to = {"to", "TIME", .help = "end at this simulated time (the run's end)"};

static bool has_run(const Results *results, uint64_t run)
{
    return results->statuses[run] != RUN_ELSEWHERE && results->statuses[run] != RUN_MISSING;
}

uint64_t choosing_first_run(const Results *results)
{
    uint64_t run = 1;

    while (run < results->runs && !has_run(results, run))
        run++;
    return run;
}

bool choosing_check_run(const Results *results, uint64_t run, GError **error)
{
    const char *path = database_path(results->database);

    if (run < 1 || run > results->runs)
        return fail_input(error, "%s lacks run %" PRIu64 "; its runs count from 1 to %" PRIu64,
                          path, run, results->runs);
    return has_run(results, run) ||
           fail_input(error, "%s lacks run %" PRIu64 ", which %s", path, run,
                      results->statuses[run] == RUN_MISSING ? "has not been made"
                                                            : "belongs to another shard");
}

bool choosing_read_run(const Invocation *invocation, const Results *results, uint64_t *run,
                       GError **error)
{
    *run = choosing_first_run(results);
    return flag_count(invocation, &flag_one_run, 1, results->runs, run, error) &&
           choosing_check_run(results, *run, error);
}

static bool read_time(const Invocation *invocation, const Flag *flag, SimTime *time, GError **error)
{
    const char *text = flag_text(invocation, flag);

    if (!text || units_parse_duration(text, time, error))
        return true;
    g_prefix_error(error, "--%s: ", flag->name);
    return false;
}

bool choosing_read_times(const Invocation *invocation, SimTime *from, SimTime *to, GError **error)
{
    return read_time(invocation, &flag_from, from, error) &&
           read_time(invocation, &flag_to, to, error) &&
           (*from <= *to || fail_input(error, "--to is before --from"));
}
