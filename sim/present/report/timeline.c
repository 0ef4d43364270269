#include "sim/present/report/timeline.h"

#include "sim/present/report/html.h"
#include "sim/study/quantity.h"
#include "sim/trace/store.h"

#include <inttypes.h>

enum { MOST_RUNS = 24, MOST_LANES = 20 };

typedef struct {
    const char *kind, *target;
    double start, end, detected, recovered;
    int64_t joins_held, joins_unserved;
} Lane;

static void write_delay(GString *page, const char *event, double delay_s)
{
    g_autofree char *delay = quantity_format("s", delay_s);

    html_add(page, "; %s after %s", event, delay);
}

static void write_words(const Lane *lane, GString *page)
{
    g_autofree char *start = quantity_format("s", lane->start);

    html_add(page, "<strong>%s</strong> %s at %s", lane->kind, lane->target, start);
    if (lane->end > lane->start)
        write_delay(page, "ends", lane->end - lane->start);
    if (!isnan(lane->detected))
        write_delay(page, "▼ detected", lane->detected - lane->start);
    if (isnan(lane->recovered))
        g_string_append(page, "; <strong>✕ never recovered</strong>");
    else if (lane->recovered > lane->start)
        write_delay(page, "● recovered", lane->recovered - lane->start);
    else
        g_string_append(page, "; blamed for no interruption");
    if (lane->joins_held > 0)
        html_add(page, "; held up %" PRId64 " join%s", lane->joins_held,
                 lane->joins_held == 1 ? "" : "s");
    if (lane->joins_unserved > 0)
        html_add(page, ", %" PRId64 " never served", lane->joins_unserved);
}

static void write_lane(const Lane *lane, double length_s, GString *page)
{
    const double percent = length_s > 0 ? 100 / length_s : 0;
    const double end = isnan(lane->end) ? length_s : lane->end;

    write_words(lane, page);
    html_add(page, "<div class=\"track\"><b style=\"left: %.2f%%; width: %.2f%%\"></b>",
             lane->start * percent, (end - lane->start) * percent);
    if (!isnan(lane->detected))
        html_add(page, "<i style=\"left: %.2f%%; top: -.7rem\">▼</i>", lane->detected * percent);
    if (isnan(lane->recovered))
        g_string_append(page, "<i style=\"left: 100%\">✕</i>");
    else if (lane->recovered > lane->start)
        html_add(page, "<i style=\"left: %.2f%%\">●</i>", lane->recovered * percent);
    g_string_append(page, "</div>\n");
}

static void count_joins(const Results *results, uint64_t run, int64_t fault, Lane *lane)
{
    if (!database_has_table(results->database, "memberships"))
        return;

    g_autoptr(Query) joins =
        query_new(results->database,
                  "SELECT count(*), total(is_unserved) FROM memberships WHERE " ROWS_OF_RUNS
                  " AND fault = ?3",
                  FIELDS(field_count(run), field_count(run), field_integer(fault)));

    if (query_next(joins)) {
        lane->joins_held = query_integer(joins, 0);
        lane->joins_unserved = query_integer(joins, 1);
    }
}

static void write_run(const Results *results, uint64_t run, double length_s, GString *page)
{
    g_autoptr(Query) fault = query_new(
        results->database,
        "SELECT kind, target, start_s, end_s, detected_s, recovered_s, count(*) OVER (), fault "
        "FROM "
        "(SELECT * FROM faults WHERE " ROWS_OF_RUNS ") LEFT JOIN "
        "(SELECT * FROM failovers WHERE " ROWS_OF_RUNS ") USING (fault) ORDER BY fault LIMIT ?3",
        FIELDS(field_count(run), field_count(run), field_integer(MOST_LANES)));
    g_autofree char *title = sweep_title(results->sweep, run);
    g_autofree char *length = quantity_format("s", length_s);
    int64_t faults = 0;

    html_add(page, "<div class=\"lane\"><h3>%s</h3>\n", title);
    while (query_next(fault)) {
        Lane lane = {query_text(fault, 0), query_text(fault, 1), query_real(fault, 2),
                     query_real(fault, 3), query_real(fault, 4), .recovered = query_real(fault, 5)};

        count_joins(results, run, query_integer(fault, 7), &lane);
        write_lane(&lane, length_s, page);
        faults = query_integer(fault, 6);
    }
    html_add(page, "<div class=\"ends note\"><span>0</span><span>%s</span></div>", length);
    if (faults > MOST_LANES)
        html_add(page, "<p class=\"note\">These are the first %d of its %.0f faults.</p>",
                 MOST_LANES, (double)faults);
    g_string_append(page, "</div>\n");
}

void timeline_write(const Results *results, GString *page)
{
    g_autoptr(Query) run =
        query_new(results->database,
                  "SELECT min(run), sim_s FROM runs WHERE run IN (SELECT run FROM "
                  "faults) GROUP BY (run - 1) / ? ORDER BY 1",
                  FIELDS(field_count(results->sweep->seeds)));
    guint shown = 0;

    for (; shown < MOST_RUNS && query_next(run); shown++)
        write_run(results, (uint64_t)query_integer(run, 0), query_real(run, 1), page);
    if (shown > 0 && shown < results->runs)
        html_add(
            page,
            "<p class=\"note\">One run of each combination is shown, and at most %d. The tables "
            "<code>faults</code> and <code>failovers</code> have all.</p>\n",
            MOST_RUNS);
}
