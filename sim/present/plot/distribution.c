#include "sim/present/plot/distribution.h"

#include "sim/trace/store.h"

enum { MOST_STEPS = 2000 };

/* ?1 and ?2 are the run, and ?3 is the group or empty. */
#define OF_GROUP ROWS_OF_RUNS " AND ?3 IN ('', group_address)"

/* As in the metrics, joins of the warm-up do not count, nor those that were due too little. */
#define SELECT_JOINS(time) \
    "SELECT " time ", count(*) FROM memberships WHERE " OF_GROUP \
    " AND (first_packet_s NOT NULL OR is_unserved) AND joined_s >= (SELECT total(value) FROM " \
    "metrics WHERE " ROWS_OF_RUNS " AND name = 'measured_from_s') GROUP BY 1"

/* Each gives rows of a time, or NULL for never, and how often it occurred. */
static const struct {
    const char *name, *sql;
} times[] = {
    {"latency_s",
     "SELECT latency_s, sum(packets) FROM latencies WHERE " OF_GROUP
     " GROUP BY 1 UNION ALL SELECT NULL, total(value) FROM group_metrics WHERE " OF_GROUP
     " AND name = 'packets_lost'"},
    {"join_latency_s", SELECT_JOINS("first_packet_s - joined_s")},
    {"join_ready_s", SELECT_JOINS("max(ready_s - joined_s, 0)")},
    {"join_setup_s", SELECT_JOINS("setup_s")},
};

static void add_value(Curve *curve, double value, uint64_t count)
{
    if (isfinite(value)) {
        g_array_append_vals(curve->points, &(Point){value, .margin = NAN, .count = count}, 1);
        curve->count += count;
    } else {
        curve->nulls += count;
    }
}

/* Turns counts into running shares. Of very many steps, those too small to see are merged. */
static void accumulate(Curve *curve)
{
    GArray *points = curve->points;
    const uint64_t least_step = points->len > MOST_STEPS ? curve->count / MOST_STEPS : 0;
    uint64_t so_far = 0;
    guint kept = 0;

    g_array_sort(points, point_compare_x);
    for (guint i = 0; i < points->len; i++) {
        Point point = *curve_point(curve, i);

        point.count = so_far += point.count;
        point.y = (double)so_far / (double)(curve->count + curve->nulls);
        if (kept == 0 || i == points->len - 1 ||
            so_far - curve_point(curve, kept - 1)->count >= least_step)
            g_array_index(points, Point, kept++) = point;
    }
    g_array_set_size(points, kept);
}

void distribution_of_runs(const Results *results, uint64_t combination, const Measure *measure,
                          Curve *curve)
{
    for (uint64_t run = combination; run < combination + results->sweep->seeds; run++) {
        if (measure->present[run])
            add_value(curve, measure->values[run], 1);
    }
    accumulate(curve);
}

static const char *select_times(const char *name)
{
    for (size_t i = 0; i < G_N_ELEMENTS(times); i++) {
        if (g_str_equal(times[i].name, name))
            return times[i].sql;
    }
    g_assert_not_reached(); /* plot_new admits no other */
}

void distribution_of_times(const Results *results, uint64_t combination, const char *name,
                           const char *group, Curve *curve)
{
    for (uint64_t run = combination; run < combination + results->sweep->seeds; run++) {
        if (results->statuses[run] != RUN_OK)
            continue;

        g_autoptr(Query) rows =
            query_new(results->database, select_times(name),
                      FIELDS(field_count(run), field_count(run), field_text(group ? group : "")));

        while (query_next(rows))
            add_value(curve, query_real(rows, 0), (uint64_t)query_integer(rows, 1));
    }
    accumulate(curve);
}
