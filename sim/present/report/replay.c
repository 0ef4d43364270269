#include "sim/present/report/replay.h"

#include "sim/present/report/html.h"
#include "sim/present/view/view.h"
#include "sim/study/folder.h"

#include <inttypes.h>

/* Up to so many events, a replay adds a fraction of a second to the report. */
enum { MOST_EVENTS = 20000, MOST_EVENTS_IF_FAILED = 500000, MOST_FAILURES = 3 };

#define LONGEST_WAIT (60 * TIME_S)

static bool is_among_first_failures(const Results *results, uint64_t run)
{
    guint earlier = 0;

    while (--run > 0)
        earlier += results->statuses[run] == RUN_FAILED;
    return earlier < MOST_FAILURES;
}

static bool is_worth_making(const Results *results, uint64_t run)
{
    const int64_t most = results->statuses[run] == RUN_OK ? MOST_EVENTS : MOST_EVENTS_IF_FAILED;
    g_autoptr(Query) row = query_new(
        results->database, "SELECT 1 FROM runs WHERE run = ? AND status != 'error' AND events <= ?",
        FIELDS(field_count(run), field_integer(most)));

    return query_next(row) &&
           (results->statuses[run] == RUN_OK || is_among_first_failures(results, run));
}

void replay_link_write(Protocols protocols, const Results *results, uint64_t run,
                       const char *folder, GString *page)
{
    const Viewing viewing = {protocols, results->sweep, run, LONGEST_WAIT,
                             .trace = results->database};
    const KeyMoment moment = view_find_moment(results->database, run);
    g_autofree char *title = sweep_title(results->sweep, run);
    g_autofree char *name = g_strdup_printf(REPLAY_FOLDER "/report-%" PRIu64 ".html", run);
    g_autofree char *path = g_build_filename(folder, name, NULL);
    g_autofree char *fragment = view_fragment(moment.time);
    g_autoptr(GError) error = NULL;

    if (is_worth_making(results, run) && view_write_around(viewing, moment.time, path, &error))
        html_add(page, "<p class=\"replay\"><a href=\"%s%s\">Watch %s</a>, from %s.</p>\n", name,
                 fragment, title, moment.name);
    else
        html_add(page,
                 "<p class=\"replay\">To watch %s: <code>atmcast view DIR --run %" PRIu64
                 "</code>, and add <code>%s</code> to the address for %s.%s%s</p>\n",
                 title, run, fragment, moment.name, error ? " Here it failed: " : "",
                 error ? error->message : "");
}
