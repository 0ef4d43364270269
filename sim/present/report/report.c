#include "sim/present/report/report.h"

#include "sim/present/chart/failure.h"
#include "sim/present/plot/plots.h"
#include "sim/present/plot/script.h"
#include "sim/present/report/conclusions.h"
#include "sim/present/report/html.h"
#include "sim/present/report/map.h"
#include "sim/present/report/reasons.h"
#include "sim/present/report/replay.h"
#include "sim/present/report/style.h"
#include "sim/present/report/timeline.h"
#include "sim/study/answers.h"
#include "sim/study/folder.h"
#include "sim/study/summary.h"
#include "sim/trace/store.h"

#include <inttypes.h>

enum {
    MOST_MAPS = 6,
    MOST_BAD_RUNS = 50,
    MOST_VIOLATIONS = 5,
    MOST_NOTICES = 50,
    LONGEST_LISTING = 100000,
    WIDEST_IN_COLUMN = 600, /* pixels of a figure with panels */
};

typedef struct {
    Protocols protocols;
    const Results *results;
    const char *folder;
    const GPtrArray *plots; /* of PlotFiles */
    const Answers *answers; /* of a search; else NULL */
} Report;

/* Words and numbers. */

static void write_subject(const Report *report, const Conclusion *conclusion, GString *page)
{
    for (guint i = 0; i < report->plots->len; i++) {
        const PlotFiles *plot = report->plots->pdata[i];

        if (plot->figure->plot == conclusion->plot) {
            html_add(page, "<dt><a href=\"#plot-%s\">%s</a></dt>\n", plot->stem,
                     conclusion->subject);
            return;
        }
    }
    html_add(page, "<dt>%s</dt>\n", conclusion->subject);
}

static void write_conclusions(const Report *report, GString *page)
{
    g_autoptr(GPtrArray) all = conclusions_draw(report->protocols, report->results);

    if (report->answers) {
        grid_write_html(report->answers->grid, g_string_append(page, "<div class=\"answers\">"));
        html_add(page, "</div>\n<p>%s</p>\n", report->answers->caption);
    }
    if (all->len == 0)
        return;
    g_string_append(page, "<dl>\n");
    for (guint i = 0; i < all->len; i++) {
        const Conclusion *conclusion = all->pdata[i];

        write_subject(report, conclusion, page);
        for (guint j = 0; j < conclusion->paragraphs->len; j++)
            html_add(page, "<dd>%s</dd>\n", (const char *)conclusion->paragraphs->pdata[j]);
    }
    html_add(page, "</dl>\n<p class=\"note\">%s</p>\n", conclusions_rules(report->results));
}

static void write_table(const SummaryTable *table, GString *page)
{
    grid_write_html(table->grid, page);
    if (table->constants->len > 0)
        html_add(page, "<p>%s</p>\n", table->constants->str);
}

static void write_comparison(const Report *report, GString *page)
{
    const Results *results = report->results;
    g_autoptr(GPtrArray) chosen = summary_chosen_measures(results);
    g_autoptr(SummaryTable) means = summary_means(results, chosen);
    g_autoptr(SummaryTable) differences = summary_differences(results, chosen);
    g_autoptr(SummaryTable) all = summary_means(results, results->measures);

    write_table(means, page);
    g_string_append(page, "<details><summary>All metrics</summary>\n");
    write_table(all, page);
    g_string_append(page, "</details>\n");
    if (!differences)
        return;
    g_string_append(
        page, "<h3>Paired differences</h3>\n<p class=\"note\">Runs with the same seed meet the "
              "same traffic, so their difference is taken seed by seed. Where its 95% interval "
              "leaves out 0, chance is an unlikely cause. A pair in which either value is NULL "
              "is left out, and counted.</p>\n");
    write_table(differences, page);
}

/* Pictures. */

static void write_plot(const Report *report, const PlotFiles *plot, GString *page)
{
    static const char *const extensions[] = {"csv", "gp", "svg", "pdf", "png"};
    g_autofree char *path = g_strconcat(report->folder, "/", plot->stem, ".svg", NULL);
    g_autofree char *svg = NULL;
    const int width = script_width(plot->figure);
    gsize size;

    html_add(page, "<figure id=\"plot-%s\" class=\"%s\" style=\"--width: %dpx\">", plot->stem,
             plot->figure->panels->len > 1 && width > WIDEST_IN_COLUMN ? "plot wide" : "plot",
             width);
    if (plot->is_drawn && g_file_get_contents(path, &svg, &size, NULL)) {
        g_autofree char *encoded = g_base64_encode((const guchar *)svg, size);

        html_add(page,
                 "<div class=\"scroll\"><img alt=\"%s\" src=\"data:image/svg+xml;base64,%s\">"
                 "</div>",
                 plot->figure->title, encoded);
    } else {
        html_add(page,
                 "<p class=\"alert\">“%s” is not drawn, since gnuplot is missing or failed. "
                 "<code>atmcast report</code> tries again.</p>",
                 plot->figure->title);
    }
    html_add(page, "<figcaption>%s%s%s %s:", plot->figure->plot->print ? plot->figure->title : "",
             plot->figure->plot->print ? ". " : "", plot->figure->remarks->str, plot->stem);
    for (size_t i = 0; i < (svg ? G_N_ELEMENTS(extensions) : 2); i++)
        html_add(page, " <a href=\"%s.%s\">%s</a>", plot->stem, extensions[i], extensions[i]);
    g_string_append(page, "</figcaption></figure>\n");
}

static void write_plots(const Report *report, GString *page)
{
    if (report->plots->len == 0)
        return;
    if (report->results->sweep->seeds > 1)
        g_string_append(page, "<p class=\"note\">Whiskers and bands are 95% intervals of the mean "
                              "over seeds.</p>\n");
    g_string_append(page, "<div class=\"figures\">\n");
    for (guint i = 0; i < report->plots->len; i++)
        write_plot(report, report->plots->pdata[i], page);
    g_string_append(page, "</div>\n");
}

/* The first run of each architecture, or of whatever else is compared. */
static void write_maps(const Report *report, GString *page)
{
    const Results *results = report->results;
    const int compared = summary_compared_parameter(results->sweep);
    g_autoptr(GString) maps = g_string_new(NULL), replays = g_string_new(NULL);
    bool is_drawn[MOST_MAPS] = {0};

    for (uint64_t run = 1; run <= results->runs; run++) {
        const guint choice = compared < 0 ? 0 : sweep_choice(results->sweep, run, (guint)compared);

        if (choice < MOST_MAPS && !is_drawn[choice] &&
            (results->statuses[run] == RUN_OK || results->statuses[run] == RUN_FAILED)) {
            map_write(results, run, maps);
            if (results->statuses[run] == RUN_OK)
                replay_link_write(report->protocols, results, run, report->folder, replays);
            is_drawn[choice] = true;
        }
    }
    if (maps->len > 0)
        g_string_append_printf(
            page,
            "<p class=\"note\">Circles are switches, dots hosts and squares servers. %s</p>\n"
            "<div class=\"figures\">\n%s</div>\n",
            results->sweep->level >= TRACE_CONTROL
                ? "Thick links carry the group's data VCs, and a number counts them if they are "
                  "several. One VC's tree is dashed, with a ring at its root."
                : "VC trees need <code>--trace control</code> or more.",
            maps->str);
    g_string_append(page, replays->str);
}

static void write_faults(const Report *report, GString *page)
{
    timeline_write(report->results, page);
}

/* Trouble. */

static void write_reasons(const Report *report, GString *page)
{
    reasons_write(report->results, page);
}

static void write_violations(const Results *results, uint64_t run, GString *page)
{
    g_autoptr(Query) violation =
        query_new(results->database,
                  "SELECT file, line, time_s, message, recent FROM violations WHERE " ROWS_OF_RUNS
                  " LIMIT ?3",
                  FIELDS(field_count(run), field_count(run), field_integer(MOST_VIOLATIONS)));

    while (query_next(violation)) {
        html_add(page, "<p class=\"alert\">%s:%s: at %.12g s: %s</p>\n", query_text(violation, 0),
                 query_text(violation, 1), query_real(violation, 2), query_text(violation, 3));
        if (*query_text(violation, 4))
            html_add(page, "<details><summary>Last messages</summary><pre>%s</pre></details>\n",
                     query_text(violation, 4));
    }
}

static void write_chart(const Report *report, uint64_t run, GString *page)
{
    const Results *results = report->results;
    g_autofree char *name = g_strdup_printf(CHART_FOLDER "/failure-%" PRIu64 ".svg", run);
    g_autofree char *path = g_build_filename(report->folder, name, NULL);
    g_autoptr(GError) error = NULL;
    g_autoptr(GString) svg =
        failure_chart(report->protocols, results->database, results->sweep, run, &error);

    if (!svg || !write_file_and_folder(path, svg, &error)) {
        html_add(page, "<p class=\"note\">No chart: %s.</p>\n", error->message);
        return;
    }

    g_autofree char *encoded = g_base64_encode((const guchar *)svg->str, svg->len);

    html_add(page,
             "<details><summary>Sequence chart (<a href=\"%s\">%s</a>)</summary>"
             "<div class=\"scroll\"><img alt=\"The messages before the failure\" "
             "src=\"data:image/svg+xml;base64,%s\"></div></details>\n",
             name, name, encoded);
}

static void write_bad_run(const Report *report, uint64_t run, GString *page)
{
    const Results *results = report->results;
    g_autoptr(Query) row =
        query_new(results->database, "SELECT error, failed_checks, sim_s FROM runs WHERE run = ?",
                  FIELDS(field_count(run)));
    g_autofree char *title = sweep_title(results->sweep, run);
    g_autofree char *command = sweep_command(results->sweep, "run", run);

    if (!query_next(row))
        return;
    html_add(page, "<h3>%s: %s</h3>\n", title, run_status_names[results->statuses[run]]);
    if (*query_text(row, 0))
        html_add(page, "<p class=\"alert\">%s</p>\n", query_text(row, 0));
    write_violations(results, run, page);
    replay_link_write(report->protocols, results, run, report->folder, page);
    if (query_integer(row, 1) > MOST_VIOLATIONS)
        html_add(page, "<p>In all, %s expectations failed.</p>\n", query_text(row, 1));
    if (query_integer(row, 1) > 0 || query_real(row, 2) > 0)
        write_chart(report, run, page);
    html_add(page, "<pre>%s</pre>\n", command);
}

static void write_missing(const Results *results, GString *page)
{
    guint ranges = 0;

    html_add(page, "<h3>Missing runs: %" PRIu64 "</h3>\n<p>", results->counts[RUN_MISSING]);
    for (uint64_t run = 1; run <= results->runs && ranges < MOST_BAD_RUNS; run++) {
        const uint64_t first = run;

        if (results->statuses[run] != RUN_MISSING)
            continue;
        while (run < results->runs && results->statuses[run + 1] == RUN_MISSING)
            run++;
        html_add(page, "%s%" PRIu64, ranges++ ? ", " : "", first);
        if (run > first)
            html_add(page, " to %" PRIu64, run);
    }
    html_add(page,
             "%s. The command below makes them, with <code>--resume</code> and this folder as "
             "<code>--out</code>.</p>\n",
             ranges == MOST_BAD_RUNS ? " and others" : "");
}

/* A search expects runs to fail. Only those just beyond its answers are of interest. */
static bool is_bad(const Report *report, uint64_t run)
{
    const RunStatus status = report->results->statuses[run];

    for (guint i = 0; report->answers && i < report->answers->limiting->len; i++) {
        if (g_array_index(report->answers->limiting, uint64_t, i) == run)
            return true;
    }
    return status == RUN_ERROR || (status == RUN_FAILED && !report->answers);
}

static void write_bad_runs(const Report *report, GString *page)
{
    const Results *results = report->results;
    uint64_t seen = 0;

    for (uint64_t run = 1; run <= results->runs; run++) {
        if (is_bad(report, run) && seen++ < MOST_BAD_RUNS)
            write_bad_run(report, run, page);
    }
    if (seen > MOST_BAD_RUNS)
        html_add(page, "<p>These are the first %d of %" PRIu64 ". The trace has all.</p>\n",
                 MOST_BAD_RUNS, seen);
    if (results->counts[RUN_MISSING] > 0)
        write_missing(results, page);
}

static void write_warnings(const Report *report, GString *page)
{
    g_autoptr(Query) warning =
        query_new(report->results->database,
                  "SELECT text FROM notices WHERE kind = 'warning' GROUP BY 1 "
                  "ORDER BY min(rowid) LIMIT ?",
                  FIELDS(field_integer(MOST_NOTICES)));

    while (query_next(warning))
        html_add(page, "<p class=\"alert\">%s</p>\n", query_text(warning, 0));
}

/* Provenance. */

static void write_provenance(const Report *report, GString *page)
{
    const Sweep *sweep = report->results->sweep;
    g_autofree char *command = sweep_command(sweep, "run", 0);
    g_autoptr(Grid) parameters = sweep_parameter_grid(sweep, "values");

    if (sweep->parameters->len > 0)
        grid_write_html(parameters, page);
    html_add(page, "<p>Made by atmcast %s with seed%s %" PRIu64, sweep->version,
             sweep->seeds > 1 ? "s" : "", sweep->first_seed);
    if (sweep->seeds > 1)
        html_add(page, " to %" PRIu64, sweep->first_seed + sweep->seeds - 1);
    html_add(
        page,
        " and trace level %s. To repeat it:</p>\n<pre>%s</pre>\n<p>The trace holds the scenario "
        "and the files that it "
        "read, so this does the same from the folder alone:</p>\n<pre>atmcast repeat .</pre>\n",
        trace_level_names[sweep->level], command);
    if (strlen(sweep->source->text) <= LONGEST_LISTING)
        html_add(page, "<details><summary>%s</summary><pre>%s</pre></details>\n",
                 sweep->source->path, sweep->source->text);
}

/* The page. A section that writes nothing is left out. */

static const struct {
    const char *id, *title;
    void (*write)(const Report *report, GString *page);
} sections[] = {
    {"found", "What was found", write_conclusions},
    {"plots", "Plots", write_plots},
    {"comparison", "Tables", write_comparison},
    {"network", "Network", write_maps},
    {"faults", "Faults", write_faults},
    {"losses", "Losses and refused calls", write_reasons},
    {"failed", "Failed and missing runs", write_bad_runs},
    {"warnings", "Warnings", write_warnings},
    {"parameters", "Parameters", write_provenance},
};

static void write_head(const Results *results, GString *page)
{
    g_autofree char *description = source_description(results->sweep->source);
    g_autofree char *caption = summary_caption(results);
    const uint64_t expected_failures = results->sweep->varied ? results->counts[RUN_FAILED] : 0;
    const bool is_whole =
        results->counts[RUN_OK] + results->counts[RUN_ELSEWHERE] + expected_failures ==
        results->runs;
    char *paragraph_end = strstr(description, "\n\n");

    if (paragraph_end)
        *paragraph_end = '\0';
    html_add(page,
             "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n"
             "<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n"
             "<link rel=\"icon\" href=\"data:,\">\n<title>%s · atmcast</title>\n",
             results->sweep->name);
    g_string_append_printf(page, "<style>\n%s</style>\n</head>\n<body>\n", report_style);
    html_add(page, "<h1>%s</h1>\n<p>%s</p>\n<p class=\"%s\">%s</p>\n", results->sweep->name,
             description, is_whole ? "note" : "alert", caption);
}

static void write_page(const Report *report, GString *page)
{
    g_autoptr(GString) body = g_string_new(NULL);

    write_head(report->results, page);
    g_string_append(page, "<nav>");
    for (size_t i = 0; i < G_N_ELEMENTS(sections); i++) {
        g_autoptr(GString) content = g_string_new(NULL);

        sections[i].write(report, content);
        if (content->len == 0)
            continue;
        html_add(page, "<a href=\"#%s\">%s</a> ", sections[i].id, sections[i].title);
        html_add(body, "<h2 id=\"%s\">%s</h2>\n", sections[i].id, sections[i].title);
        g_string_append(body, content->str);
    }
    g_string_append_printf(page, "</nav>\n%s</body>\n</html>\n", body->str);
}

bool report_write(Protocols protocols, const Results *results, const char *folder, uint32_t workers,
                  GPtrArray *written, GError **error)
{
    return report_update(protocols, results, folder, NULL, workers, written, error);
}

bool report_update(Protocols protocols, const Results *results, const char *folder,
                   const char *only, uint32_t workers, GPtrArray *written, GError **error)
{
    GError *first = NULL;
    g_autoptr(GPtrArray) plots = plots_write(protocols, results, folder, only, workers, &first);
    g_autoptr(Answers) answers = answers_new(results);
    g_autoptr(GString) page = g_string_new(NULL);
    g_autofree char *path = g_build_filename(folder, REPORT_FILE, NULL);

    for (guint i = 0; i < plots->len; i++) {
        const PlotFiles *plot = plots->pdata[i];

        if (plot->is_drawn && (!only || g_str_equal(only, plot->figure->plot->name)))
            g_ptr_array_add(written, g_strconcat(plot->stem, ".svg", NULL));
    }
    write_page(&(Report){protocols, results, folder, plots, answers}, page);
    if (database_check(results->database, first ? NULL : &first) &&
        write_file(path, page, first ? NULL : &first))
        g_ptr_array_add(written, g_strdup(REPORT_FILE));
    if (first)
        g_propagate_error(error, first);
    return !first;
}
