/* atmcast explore */
#include "sim/cli/console.h"
#include "sim/cli/scenarios.h"
#include "sim/cli/sweeping.h"
#include "sim/explore/summary.h"
#include "sim/present/chart/failure.h"
#include "sim/present/view/view.h"
#include "sim/study/escape.h"
#include "sim/study/outcome.h"
#include "sim/study/value_codec.h"

#include <glib/gstdio.h>
#include <inttypes.h>

#define SUMMARY_FILE "exploration.txt"

enum { DEFAULT_RUNS = 1000 };

static const Flag flag_runs = {"runs", "N", .help = "how many schedules to try (1000)"};
static const Flag flag_for = {"for", "DURATION", .help = "go on for this much real time instead"};
static const Flag flag_first = {"first", .help = "stop as soon as there is a finding"};
static const Flag flag_exhaustive = {
    "exhaustive", "K",
    .help = "try every schedule of up to K drops, duplicates and delays of messages"};

typedef struct {
    Folder *folder;
    bool has_earlier; /* results, which --force lets it replace */
    Progress progress;
} Display;

static char *finding_path(const Folder *folder, guint index)
{
    return g_strdup_printf("%s/finding-%u.lua", folder->path, index + 1);
}

static char *picture_path(const Folder *folder, guint index, const char *ending)
{
    return g_strdup_printf("%s/finding-%u.%s", folder->path, index + 1, ending);
}

static bool holds_exploration(const Folder *folder)
{
    g_autofree char *summary = g_build_filename(folder->path, SUMMARY_FILE, NULL);
    g_autofree char *first = finding_path(folder, 0);

    return g_file_test(summary, G_FILE_TEST_EXISTS) || g_file_test(first, G_FILE_TEST_EXISTS);
}

static void remove_earlier(Display *display)
{
    for (guint index = 0; display->has_earlier; index++) {
        g_autofree char *path = finding_path(display->folder, index),
                        *chart = picture_path(display->folder, index, "svg"),
                        *replay = picture_path(display->folder, index, "html");

        g_unlink(chart);
        g_unlink(replay);
        display->has_earlier = g_unlink(path) == 0;
    }
}

/* An exhaustive search learns how much there is to try as it goes. */
static uint64_t runs_foreseen(const Explorer *explorer)
{
    const Levels tally = explorer_tally(explorer);
    uint64_t known = 0;

    for (uint32_t level = 0; level <= explorer->depth; level++)
        known += tally.known[level];
    return explorer->depth > 0 ? MIN(known, explorer->most_runs) : explorer->most_runs;
}

static void show_progress(const Explorer *explorer)
{
    Progress *progress = &((Display *)explorer->context)->progress;
    const double share =
        explorer->longest > 0 ? (double)explorer_elapsed(explorer) / (double)explorer->longest : 0;

    progress_show(progress, explorer->runs,
                  share > 0 ? (uint64_t)((double)explorer->runs / MIN(share, 1))
                            : runs_foreseen(explorer));
}

static bool save_discovery(const Explorer *explorer, guint index, GError **error)
{
    Display *display = explorer->context;
    const Discovery *discovery = explorer->discoveries->pdata[index];
    g_autofree char *path = finding_path(display->folder, index),
                    *kind = escape_line(discovery->kind);

    progress_hide(&display->progress);
    if (discovery->attempts == 1)
        fprintf(stderr, "run %" PRIu64 " breaks %s\n", discovery->first_run, kind);
    remove_earlier(display);
    return write_file(path, value_get(discovery->written, "text")->text, error);
}

static void describe_replay(const Crew *crew, const Sweep *sweep, const Folder *folder, guint index,
                            GString *out)
{
    const Viewing viewing = {crew->protocols, sweep, 1, .timeout = crew->timeout};
    g_autoptr(GError) error = NULL;
    g_autofree char *path = picture_path(folder, index, "html");
    g_autofree char *address = view_write_failure(viewing, path, &error);
    g_autofree char *line = escape_line(address ? address : error->message);

    g_string_append_printf(out, "  %sreplay: %s\n", address ? "" : "no ", line);
}

/* It is drawn from the finding's file, and so shows just what that file does. */
static void describe_chart(const Crew *crew, const Folder *folder, guint index, GString *out)
{
    g_autofree char *finding = finding_path(folder, index),
                    *path = picture_path(folder, index, "svg");
    g_autoptr(GError) error = NULL;
    g_autoptr(Sweep) sweep = scenarios_open(finding, &error);
    const bool is_drawn =
        sweep && outcome_discover(crew->protocols, sweep, crew->timeout, &error) &&
        failure_chart_write(crew->protocols, sweep, 1, crew->timeout, path, &error);
    g_autofree char *line = escape_line(is_drawn ? path : error->message);

    g_string_append_printf(out, "  %schart: %s\n", is_drawn ? "" : "no ", line);
    if (is_drawn)
        describe_replay(crew, sweep, folder, index, out);
    g_string_append_c(out, '\n');
}

static GString *summarise(const Explorer *explorer, const Folder *folder)
{
    const double seconds = time_seconds(explorer_elapsed(explorer));
    GString *out = g_string_new(NULL);
    guint findings = 0;

    for (guint i = 0; i < explorer->discoveries->len; i++) {
        const Discovery *discovery = explorer->discoveries->pdata[i];
        g_autofree char *path = finding_path(folder, i);

        findings += discovery->written != NULL;
        if (!discovery->written)
            continue;
        summary_describe_discovery(discovery, path, out);
        describe_chart(&explorer->crew, folder, i, out);
    }
    g_string_append_printf(out, "%u finding%s in %" PRIu64 " runs (%.1f s, %.0f runs a second)\n",
                           findings, findings == 1 ? "" : "s", explorer->runs, seconds,
                           (double)explorer->runs / seconds);
    summary_describe_search(explorer, out);
    return out;
}

static bool conclude(const Explorer *explorer, GError **error)
{
    Display *display = explorer->context;
    g_autoptr(GString) summary = summarise(explorer, display->folder);
    g_autofree char *path = g_build_filename(display->folder->path, SUMMARY_FILE, NULL);

    fputs(summary->str, stdout);
    remove_earlier(display);
    return write_file(path, summary, error) && folder_publish(display->folder, error);
}

static bool read_limits(const Invocation *invocation, Explorer *explorer, GError **error)
{
    if (flag_text(invocation, &flag_runs) && flag_text(invocation, &flag_for))
        return fail_input(error, "give --runs or --for, not both");

    const bool is_open_ended =
        flag_text(invocation, &flag_for) || flag_text(invocation, &flag_exhaustive);
    uint64_t depth = 0;

    if (!flag_count(invocation, &flag_exhaustive, 1, ENUMERATION_DEEPEST, &depth, error))
        return false;
    explorer->depth = (uint32_t)depth;
    explorer->most_runs = is_open_ended ? UINT64_MAX : DEFAULT_RUNS;
    explorer->first_only = flag_text(invocation, &flag_first) != NULL;
    return flag_count(invocation, &flag_runs, 1, UINT32_MAX, &explorer->most_runs, error) &&
           flag_duration(invocation, &flag_for, &explorer->longest, error);
}

/* Findings may lie beside a trace, but replace earlier findings only with --force. */
static Folder *claim_folder(const Invocation *invocation, const Sweep *sweep, GError **error)
{
    const char *path = flag_text(invocation, &flag_out);
    g_autofree char *name = g_strconcat(sweep->name, "-explore", NULL);
    g_autoptr(Folder) folder = folder_claim(path, name, path ? FOLDER_RESUME : FOLDER_NEW, error);

    if (folder && holds_exploration(folder) && !flag_text(invocation, &flag_force)) {
        fail_input(error, "%s: it holds an earlier exploration; give --force to replace that",
                   path);
        return NULL;
    }
    return g_steal_pointer(&folder);
}

static ExitStatus explore(const Invocation *invocation, GError **error)
{
    g_auto(Explorer) explorer = {.progressed = show_progress, .discovered = save_discovery};
    StudyOptions options;

    if (!sweeping_read_workers(invocation, &options, error) ||
        !read_limits(invocation, &explorer, error))
        return EXIT_BAD_INPUT;

    g_autoptr(Sweep) sweep = scenarios_open(invocation->operands->pdata[0], error);

    if (!sweep || !scenarios_add_preludes(invocation, sweep->source, error) ||
        !sweeping_read_runs(invocation, sweep, error) ||
        !outcome_discover(invocation->protocols, sweep, options.timeout, error) ||
        !sweeping_read_settings(invocation, sweep, error))
        return EXIT_BAD_INPUT;

    g_autoptr(Folder) folder = claim_folder(invocation, sweep, error);

    if (!folder)
        return EXIT_BAD_INPUT;

    Display display = {folder, .has_earlier = holds_exploration(folder)};

    explorer.crew =
        (Crew){invocation->protocols, sweep, options.workers, .timeout = options.timeout};
    explorer.context = &display;
    workers_defer_interruptions();

    const bool finished = explorer_run(&explorer, error);

    progress_hide(&display.progress);
    if (explorer.runs > 0)
        conclude(&explorer, finished ? error : NULL);
    return explorer.discoveries->len > 0 || summary_has_unmet(&explorer) ? EXIT_EXPECTATION_FAILED
                                                                         : EXIT_FINE;
}

const CliCommand command_explore = {
    "explore",
    "SCENARIO",
    1,
    1,
    .summary = "try random faults on a scenario with sim.chaos, and shrink those that break it",
    .flags = (const Flag *const[]){&flag_runs, &flag_for, &flag_first, &flag_exhaustive, &flag_seed,
                                   &flag_set, &flag_with, &flag_jobs, &flag_out, &flag_force,
                                   &flag_timeout, NULL},
    .examples = (const char *const[]){"explore chaos --for 1min",
                                      "writes each kind of failure as finding-N.lua",
                                      "explore mine.lua --runs 5000 --seed 7 --out found",
                                      "gives the same findings at any -j",
                                      "explore small/join --exhaustive 2",
                                      "tries every pair of faults of messages", NULL},
    .run = explore,
};
