#include "sim/cli/sweeping.h"

#include "sim/cli/bundle.h"
#include "sim/cli/console.h"
#include "sim/cli/scenarios.h"
#include "sim/present/report/conclusions.h"
#include "sim/present/report/report.h"
#include "sim/study/answers.h"
#include "sim/study/capture/files.h"
#include "sim/study/escape.h"
#include "sim/study/outcome.h"
#include "sim/study/precision.h"
#include "sim/study/summary.h"
#include "sim/study/value_codec.h"

#include <inttypes.h>

enum { MOST_WORKERS = 4096, MOST_FAILURES_SHOWN = 10 };

const Flag flag_set = {"set", "NAME=V[,V…]",
                       "replace a parameter's default; several values, or a range such as 1..8 or "
                       "0.2..1:0.2, make a sweep; \\, is a comma within a value",
                       .repeats = true};
const Flag flag_pair = {"pair", "NAME,NAME…",
                        "sweep these parameters together: their first values, then their second",
                        .repeats = true};
const Flag flag_resume = {
    "resume", .help = "make the runs that DIR lacks; without --out, DIR is the scenario's newest"};
const Flag flag_seed = {"seed", "N", .help = "the first seed, of 64 bits (1)"};
const Flag flag_seeds = {"seeds", "COUNT",
                         .help = "run each combination with this many seeds, counting up (1)"};
const Flag flag_jobs = {"jobs", "N", "runs at a time (one on each core)", .letter = 'j'};
const Flag flag_timeout = {"timeout", "DURATION",
                           .help = "stop a run after this much real time, as an error (no limit)"};
const Flag flag_out = {"out", "DIR", .help = "where results go (results/SCENARIO/TIMESTAMP)"};
const Flag flag_trace = {"trace", "LEVEL", .help = "summary, control, frames or cells (control)"};
const Flag flag_pcap = {"pcap", "HOST[,HOST…]",
                        .help =
                            "capture these hosts, or all, for Wireshark: DIR/pcap/RUN-HOST.pcap"};
const Flag flag_no_report = {"no-report", .help = "write only the trace: no plots and no report"};
const Flag flag_force = {"force", .help = "replace earlier results in DIR"};

/* Flags. */

bool sweeping_read_workers(const Invocation *invocation, StudyOptions *options, GError **error)
{
    uint64_t workers = 0;

    if (!flag_count(invocation, &flag_jobs, 1, MOST_WORKERS, &workers, error))
        return false;
    *options = (StudyOptions){invocation->protocols, .workers = (uint32_t)workers};
    return flag_duration(invocation, &flag_timeout, &options->timeout, error);
}

static bool read_level(const char *name, TraceLevel *level, GError **error)
{
    for (*level = 0; *level < TRACE_LEVELS; ++*level) {
        if (g_str_equal(name, trace_level_names[*level]))
            return true;
    }
    return fail_unknown(error, "--trace level", name, trace_level_names, TRACE_LEVELS);
}

bool sweeping_read_runs(const Invocation *invocation, Sweep *sweep, GError **error)
{
    const char *level = flag_text(invocation, &flag_trace);

    if (flag_text(invocation, &flag_pcap)) {
        g_free(sweep->pcap);
        sweep->pcap = g_strdup(flag_text(invocation, &flag_pcap));
    }
    return flag_count(invocation, &flag_seed, 0, UINT64_MAX, &sweep->first_seed, error) &&
           flag_count(invocation, &flag_seeds, 1, SWEEP_MOST_RUNS, &sweep->seeds, error) &&
           (!level || read_level(level, &sweep->level, error));
}

Sweep *sweeping_open(const Invocation *invocation, SimTime timeout, GError **error)
{
    g_autoptr(Sweep) sweep = scenarios_open(invocation->operands->pdata[0], error);

    if (!sweep || !scenarios_add_preludes(invocation, sweep->source, error) ||
        !sweeping_read_runs(invocation, sweep, error) ||
        !outcome_discover(invocation->protocols, sweep, timeout, error))
        return NULL;
    return g_steal_pointer(&sweep);
}

static bool apply_each(const Invocation *invocation, const Flag *flag,
                       bool (*apply)(GPtrArray *parameters, const char *text, GError **error),
                       Sweep *sweep, GError **error)
{
    const GPtrArray *texts = value_get_items(invocation->flags, flag->name);

    for (guint i = 0; i < texts->len; i++) {
        if (!apply(sweep->parameters, ((const Value *)texts->pdata[i])->text->str, error)) {
            g_prefix_error(error, "%s: ", sweep->argument);
            return false;
        }
    }
    return true;
}

bool sweeping_read_settings(const Invocation *invocation, Sweep *sweep, GError **error)
{
    return apply_each(invocation, &flag_pair, parameters_pair, sweep, error) &&
           apply_each(invocation, &flag_set, parameters_set, sweep, error) &&
           sweep_check(sweep, error);
}

Folder *sweeping_claim(const Invocation *invocation, const char *scenario, GError **error)
{
    const bool resumes = flag_text(invocation, &flag_resume);
    const FolderUse otherwise = flag_text(invocation, &flag_force) ? FOLDER_REPLACE : FOLDER_NEW;

    if (resumes && otherwise == FOLDER_REPLACE) {
        fail_input(error, "--resume keeps earlier runs and --force replaces them: give only one");
        return NULL;
    }
    return folder_claim(flag_text(invocation, &flag_out), scenario,
                        resumes ? FOLDER_RESUME : otherwise, error);
}

Folder *sweeping_claim_finished(const char *operand, GError **error)
{
    g_autofree char *name = g_path_get_basename(operand);
    g_autofree char *path =
        g_str_equal(name, TRACE_FILE) ? g_path_get_dirname(operand) : g_strdup(operand);

    return folder_claim(path, NULL, FOLDER_READ, error);
}

char *sweeping_trace_path(const char *operand)
{
    return g_file_test(operand, G_FILE_TEST_IS_REGULAR)
               ? g_strdup(operand)
               : g_build_filename(operand, TRACE_FILE, NULL);
}

/* What is said while runs end. A sweep meets the same trouble many times, and tells it once. */

typedef struct {
    const Sweep *sweep;
    Progress progress;
    GHashTable *told;
    guint failures;
} Reporter;

static bool is_news(Reporter *reporter, char *key)
{
    const bool news = g_hash_table_add(reporter->told, key);

    if (news)
        progress_hide(&reporter->progress);
    return news;
}

static void tell_error(Reporter *reporter, uint64_t run, const char *message)
{
    const size_t place = console_place_length(message);

    if (!is_news(reporter, place ? g_strndup(message, place) : g_strdup(message)))
        return;

    g_autofree char *label = sweep_label(reporter->sweep, run);
    g_autofree char *text = *label
                                ? g_strdup_printf("%s (run %" PRIu64 ": %s)", message, run, label)
                                : g_strdup(message);

    console_error(text);
}

static void tell_warning(Reporter *reporter, const char *warning)
{
    const size_t place = console_place_length(warning);
    g_autoptr(GString) text = g_string_new(warning);

    g_string_insert(text, (gssize)(place ? place + strlen(": ") : 0), "warning: ");
    if (is_news(reporter, g_strdup(text->str)))
        console_error(text->str);
}

static void tell_violations(Reporter *reporter, uint64_t run, const GPtrArray *violations)
{
    g_autoptr(GString) text = g_string_new(NULL);

    for (guint i = 0; i < violations->len && reporter->failures <= MOST_FAILURES_SHOWN; i++) {
        const Value *violation = violations->pdata[i];
        g_autofree char *headline = violation_headline(violation);
        const bool is_first = text->len == 0;

        if (!is_news(reporter,
                     g_strdup_printf("%" PRId64 " %s", value_get_integer(violation, "line"),
                                     value_get_text(violation, "message"))))
            continue;
        if (reporter->failures++ == MOST_FAILURES_SHOWN)
            g_string_append(text,
                            "More expectations failed: see the trace's table 'violations'.\n");
        else
            g_string_append_printf(text, "%s\n", headline);
        if (is_first && reporter->failures <= MOST_FAILURES_SHOWN)
            console_append_lines(text, "    ", value_get_text(violation, "recent"));
    }
    if (text->len > 0) {
        g_autofree char *command = sweep_command(reporter->sweep, "run", run);

        fflush(stdout);
        fprintf(stderr, "%s  repeat with: %s\n", text->str, command);
    }
}

static void tell_outcome(void *context, uint64_t run, const Value *outcome)
{
    Reporter *reporter = context;
    const Value *output = value_get(outcome, "output");
    const GPtrArray *warnings = value_get_items(outcome, "warnings");

    if (output && output->text->len > 0) {
        progress_hide(&reporter->progress);
        fwrite(output->text->str, 1, output->text->len, stdout);
    }
    if (reporter->sweep->varied && reporter->sweep->shards == 1 && outcome_is(outcome, "failed"))
        return; /* a search expects that, and its answers say what failed */
    for (guint i = 0; i < warnings->len && !value_get_integer(outcome, "bad_input"); i++)
        tell_warning(reporter, ((const Value *)warnings->pdata[i])->text->str);
    tell_violations(reporter, run, value_get_items(outcome, "violations"));
    if (outcome_is(outcome, "error"))
        tell_error(reporter, run, value_get_text(outcome, "error"));
}

static void tell_progress(void *context, uint64_t done, uint64_t total)
{
    progress_show(&((Reporter *)context)->progress, done, total);
}

bool sweeping_run(Sweep *sweep, Folder *folder, StudyOptions options, GError **error)
{
    g_autoptr(GHashTable) told = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
    Reporter reporter = {sweep, .progress.started_us = g_get_monotonic_time(), .told = told};

    options.context = &reporter;
    options.progress = tell_progress;
    options.ended = tell_outcome;

    const bool done = study_run(sweep, folder, &options, error);

    progress_hide(&reporter.progress);
    return done;
}

static void advise_resuming(const Folder *folder, GError *error)
{
    g_autofree char *cause = error->message;

    error->message = g_strdup_printf(
        "%s; the finished runs are in %s, and the same command with --resume%s makes the rest",
        cause, folder->work, g_str_equal(folder->work, folder->path) ? "" : " for --force");
}

bool sweeping_run_resumably(Sweep *sweep, Folder *folder, StudyOptions options, GError **error)
{
    if (sweeping_run(sweep, folder, options, error))
        return true;
    if (folder->has_trace && !g_error_matches(*error, ATMCAST_ERROR, ERROR_INPUT))
        advise_resuming(folder, *error);
    return false;
}

/* Afterwards. */

static void print_path(const char *what, const char *folder, const char *name)
{
    g_autofree char *path = g_build_filename(folder, name, NULL);
    g_autofree char *line = escape_line(path);

    printf("%-8s%s\n", what, line);
}

static void print_captures(const char *folder)
{
    g_autofree char *dissector = bundle_path(BUNDLED_DISSECTOR);
    g_autofree char *word = escape_shell(dissector);

    print_path("Pcap:", folder, CAPTURE_FOLDER "/");
    printf("        open one with: wireshark -X lua_script:%s FILE\n", word);
}

void sweeping_list_written(const char *folder, const GPtrArray *written)
{
    for (guint i = 0; i < written->len; i++)
        print_path(g_str_equal(written->pdata[i], REPORT_FILE) ? "Report:" : "Plot:", folder,
                   written->pdata[i]);
}

static void write_report(const Invocation *invocation, const Results *results, const char *folder,
                         GError **error)
{
    g_autoptr(GPtrArray) written = g_ptr_array_new_with_free_func(g_free);
    StudyOptions options;

    if (sweeping_read_workers(invocation, &options, error))
        report_write(options.protocols, results, folder, options.workers, written, error);
    sweeping_list_written(folder, written);
}

static void print_summary(const Results *results, const Answers *answers)
{
    g_autoptr(GString) summary = g_string_new(NULL);

    if (answers) {
        grid_write_text(answers->grid, "", summary);
        g_string_append_printf(summary, "\n%s\n", answers->caption);
    } else {
        summary_write(results, summary);
    }
    fputs(summary->str, stdout);
}

static void print_conclusions(Protocols protocols, const Results *results)
{
    g_autoptr(GString) text = g_string_new(NULL);

    conclusions_write_text(protocols, results, text);
    fputs(text->str, stdout);
}

static ExitStatus judge(const Results *results, const Answers *answers, GError **error)
{
    if (!*error && answers && answers->checked_nothing)
        fail_input(error,
                   "%s: no run tested an expectation, so every value holds; say what must hold "
                   "with sim.expect",
                   results->sweep->argument);
    if (*error || !precision_check_metrics(results, error) || results->counts[RUN_ERROR] > 0)
        return EXIT_BAD_INPUT;
    return (answers ? answers->unanswered : results->counts[RUN_FAILED]) > 0
               ? EXIT_EXPECTATION_FAILED
               : EXIT_FINE;
}

ExitStatus sweeping_present(const Invocation *invocation, const Folder *folder, bool with_report,
                            GError **error)
{
    g_autoptr(Results) results = folder->has_trace ? results_open(folder->trace, error) : NULL;
    g_autoptr(Answers) answers = results ? answers_new(results) : NULL;

    if (!results)
        return EXIT_BAD_INPUT;
    print_summary(results, answers);
    if (with_report)
        print_conclusions(invocation->protocols, results);
    if (!g_str_equal(folder->work, folder->path))
        puts("Because of the errors, the earlier results have not been replaced.");
    print_path("Trace:", folder->work, TRACE_FILE);
    if (captures_count(folder->work) > 0)
        print_captures(folder->work);
    if (with_report)
        write_report(invocation, results, folder->work, error);
    return judge(results, answers, error);
}
