#include "sim/present/plot/series.h"

#include "sim/present/plot/selection.h"
#include "sim/trace/metric_table.h"
#include "sim/trace/store.h"

#include <inttypes.h>

enum { MOST_POINTS = 2000, MOST_SHARED_FAULTS = 12, MOST_FAULTS = 60 };

bool series_accumulates(const Measure *measure)
{
    const MetricInfo *metric = measure->is_built_in ? metric_find(measure->name) : NULL;

    return metric && metric->over_time != OVER_LEVEL && metric->over_time != OVER_RUN;
}

bool series_has_intervals(const Results *results)
{
    if (!database_has_table(results->database, "intervals"))
        return false;

    g_autoptr(Query) row = query_new(results->database, "SELECT 1 FROM intervals", NO_FIELDS);

    return query_next(row);
}

/* When a sample was taken or a run ended; or if that is too often, even steps. */
static GArray *choose_times(const Results *results, uint64_t first, const char *table,
                            const char *metric)
{
    g_autofree char *sql = g_strdup_printf(
        "SELECT time, max(time) OVER () FROM (SELECT time_s AS time FROM %s "
        "WHERE " ROWS_OF_RUNS " AND name = ?3 UNION SELECT sim_s FROM runs WHERE " ROWS_OF_RUNS
        " AND status = 'ok') "
        "ORDER BY time",
        table);
    g_autoptr(Query) query =
        query_new(results->database, sql,
                  FIELDS(field_count(first), field_count(first + results->sweep->seeds - 1),
                         field_text(metric)));
    GArray *times = g_array_new(FALSE, FALSE, sizeof(double));

    while (query_next(query)) {
        const double time = query_real(query, 0);

        if (g_array_append_val(times, time)->len <= MOST_POINTS)
            continue;
        for (guint i = 0; i <= MOST_POINTS; i++)
            g_array_index(times, double, i) = query_real(query, 1) * i / MOST_POINTS;
        break;
    }
    return times;
}

static void add_run(const Results *results, uint64_t run, const char *table, const char *metric,
                    const GArray *times, Tally *tallies)
{
    g_autoptr(Query) end = query_new(results->database, "SELECT sim_s FROM runs WHERE run = ?",
                                     FIELDS(field_count(run)));
    g_autofree char *sql = g_strdup_printf(
        "SELECT time_s, value FROM %s WHERE " ROWS_OF_RUNS " AND name = ?3 ORDER BY rowid", table);
    g_autoptr(Query) sample = query_new(
        results->database, sql, FIELDS(field_count(run), field_count(run), field_text(metric)));
    const double end_s = query_next(end) ? query_real(end, 0) : 0;
    bool has_next = query_next(sample);
    double value = NAN;

    for (guint i = 0; i < times->len && g_array_index(times, double, i) <= end_s; i++) {
        for (; has_next && query_real(sample, 0) <= g_array_index(times, double, i);
             has_next = query_next(sample))
            value = query_real(sample, 1);
        if (!isnan(value))
            tally_add(&tallies[i], value);
    }
}

void series_add_points(const Results *results, uint64_t combination, const Measure *measure,
                       bool cumulative, GArray *points)
{
    const char *table = !cumulative && series_accumulates(measure) && series_has_intervals(results)
                            ? "intervals"
                            : "samples";
    g_autoptr(GArray) times = choose_times(results, combination, table, measure->name);
    g_autofree Tally *tallies = g_new0(Tally, times->len);

    for (uint64_t run = combination; run < combination + results->sweep->seeds; run++) {
        if (measure->present[run])
            add_run(results, run, table, measure->name, times, tallies);
    }
    for (guint i = 0; i < times->len; i++) {
        const double time = g_array_index(times, double, i);
        const Point point = point_from_tally(time, &tallies[i]);
        const Point held = point_from_tally(time, &tallies[i - (i > 0)]);

        /* So that the band has steps too, and a step before a gap has its length. */
        if (i > 0 && (point.margin > 0 || held.margin > 0 || (isnan(point.y) && !isnan(held.y))))
            g_array_append_val(points, held);
        g_array_append_val(points, point);
    }
}

/* Faults. */

static bool is_marked(const GArray *marks, const char *kind, double start, double end)
{
    for (guint i = 0; i < marks->len; i++) {
        const FaultMark *mark = &g_array_index(marks, FaultMark, i);

        if (mark->start == start && (mark->end == end || (isnan(mark->end) && isnan(end))) &&
            g_str_equal(mark->kind, kind))
            return true;
    }
    return false;
}

static void add_marks(const Results *results, uint64_t run, GArray *marks)
{
    g_autoptr(Query) fault =
        query_new(results->database, "SELECT kind, start_s, end_s FROM faults WHERE " ROWS_OF_RUNS,
                  FIELDS(field_count(run), field_count(run)));

    while (marks->len <= MOST_FAULTS && query_next(fault)) {
        FaultMark mark = {NULL, query_real(fault, 1), query_real(fault, 2)};

        if (!is_marked(marks, query_text(fault, 0), mark.start, mark.end)) {
            mark.kind = g_strdup(query_text(fault, 0));
            g_array_append_val(marks, mark);
        }
    }
}

static int compare_starts(const void *a, const void *b)
{
    const FaultMark *first = a, *second = b;

    return (first->start > second->start) - (first->start < second->start);
}

void series_add_faults(const Results *results, const GArray *combinations, Figure *figure,
                       GArray *marks)
{
    const uint64_t seeds = results->sweep->seeds;
    uint64_t first_run = 0;
    guint of_first = 0;

    for (uint64_t i = 0; i < combinations->len * seeds; i++) {
        const uint64_t run = selection_at(combinations, (guint)(i / seeds)) + i % seeds;

        if (results->statuses[run] == RUN_OK)
            add_marks(results, run, marks);
        if (of_first == 0) {
            first_run = run;
            of_first = marks->len;
        }
        if (marks->len > MAX(MIN(of_first, MOST_FAULTS), MOST_SHARED_FAULTS)) {
            g_array_set_size(marks, MIN(of_first, MOST_FAULTS));
            figure_remark(figure, "The marks are the first faults of run %" PRIu64 ".", first_run);
            break;
        }
    }
    g_array_sort(marks, compare_starts);
}
