#include "sim/study/results.h"

#include "sim/study/stored_sweep.h"
#include "sim/study/value_codec.h"
#include "sim/trace/metrics.h"

#include <inttypes.h>

const char *const run_status_names[RUN_STATUSES] = {"elsewhere", "ok", "failed", "error",
                                                    "missing"};

static void read_statuses(Results *results)
{
    g_autoptr(Query) runs = query_new(results->database, "SELECT run, status FROM runs", NO_FIELDS);

    results->runs = sweep_runs(results->sweep);
    results->statuses = g_new0(RunStatus, results->runs + 1);
    for (uint64_t run = 1; run <= results->runs; run++)
        results->statuses[run] = sweep_includes(results->sweep, run) ? RUN_MISSING : RUN_ELSEWHERE;
    while (query_next(runs)) {
        const uint64_t run = (uint64_t)query_integer(runs, 0);
        RunStatus status = RUN_OK;

        while (status < RUN_ERROR && !g_str_equal(query_text(runs, 1), run_status_names[status]))
            status++;
        if (run > results->runs || results->statuses[run] != RUN_MISSING)
            database_set_damaged(results->database, "it has a run that is not of its sweep");
        else
            results->statuses[run] = status;
    }
    for (uint64_t run = 1; run <= results->runs; run++)
        results->counts[results->statuses[run]]++;
}

void measure_free(void *item)
{
    Measure *measure = item;

    g_free(measure->name);
    g_free(measure->present);
    g_free(measure->values);
    g_free(measure);
}

static Measure *measure_new(const Results *results, const char *name, bool is_built_in)
{
    Measure *measure = g_new(Measure, 1);

    *measure = (Measure){g_strdup(name), is_built_in, g_new0(bool, results->runs + 1),
                         g_new0(double, results->runs + 1)};
    return measure;
}

static void set_value(const Results *results, Measure *measure, uint64_t run, double value)
{
    if (run <= results->runs && results->statuses[run] == RUN_OK) {
        measure->present[run] = true;
        measure->values[run] = value;
    }
}

/* In every format, a run's own metrics follow its last built-in one. */
static void read_values(const Results *results, GHashTable *built_in, GHashTable *own)
{
    g_autoptr(Query) rows = query_new(
        results->database, "SELECT run, name, value FROM metrics ORDER BY rowid", NO_FIELDS);
    uint64_t past_built_in = 0;

    while (query_next(rows)) {
        const uint64_t run = (uint64_t)query_integer(rows, 0);
        const char *name = query_text(rows, 1);
        const MetricInfo *metric = metric_find(name);
        const bool is_own = !metric || (metric->flags & METRIC_YIELDS && run == past_built_in);
        Measure *measure = g_hash_table_lookup(is_own ? own : built_in, name);

        if (!measure) {
            measure = measure_new(results, name, !is_own);
            g_hash_table_insert(is_own ? own : built_in, measure->name, measure);
        }
        set_value(results, measure, run, query_real(rows, 2));
        if (metric == &metric_table[METRIC_COUNT - 1])
            past_built_in = run;
    }
}

static int compare_names(const void *a, const void *b)
{
    return strcmp(((const Measure *)a)->name, ((const Measure *)b)->name);
}

static void read_measures(Results *results)
{
    g_autoptr(GHashTable) built_in =
        g_hash_table_new_full(g_str_hash, g_str_equal, NULL, measure_free);
    g_autoptr(GHashTable) own = g_hash_table_new(g_str_hash, g_str_equal);

    read_values(results, built_in, own);

    const bool is_empty = g_hash_table_size(built_in) == 0;
    g_autoptr(GList) by_name = g_list_sort(g_hash_table_get_values(own), compare_names);

    for (const MetricInfo *metric = metric_table; metric->name; metric++) {
        void *measure;

        if (g_hash_table_contains(own, metric->name))
            continue;
        if (g_hash_table_steal_extended(built_in, metric->name, NULL, &measure))
            g_ptr_array_add(results->measures, measure);
        else if (is_empty)
            g_ptr_array_add(results->measures, measure_new(results, metric->name, true));
    }
    for (const GList *item = by_name; item; item = item->next)
        g_ptr_array_add(results->measures, item->data);
}

Measure *results_read_group(const Results *results, const char *name, const char *group)
{
    Measure *measure = measure_new(results, name, true);
    g_autoptr(Query) rows =
        query_new(results->database,
                  "SELECT run, value FROM group_metrics WHERE name = ? AND group_address = ?",
                  FIELDS(field_text(name), field_text(group)));

    while (query_next(rows))
        set_value(results, measure, (uint64_t)query_integer(rows, 0), query_real(rows, 1));
    return measure;
}

static void read_plots(Results *results)
{
    g_autoptr(Query) rows = query_new(
        results->database, "SELECT place, options FROM plots ORDER BY run, position", NO_FIELDS);

    while (query_next(rows)) {
        g_autoptr(Value) options = value_from_json(results->database, query_text(rows, 1));
        g_autoptr(GError) error = NULL;
        Plot *plot = plot_new(options, query_text(rows, 0), &error);

        if (plot)
            g_ptr_array_add(results->plots, plot);
        else
            database_set_damaged(results->database, error->message);
    }
}

Results *results_open(const char *trace, GError **error)
{
    g_autoptr(Results) results = g_new0(Results, 1);

    results->measures = g_ptr_array_new_with_free_func(measure_free);
    results->plots = g_ptr_array_new_with_free_func((GDestroyNotify)plot_free);
    results->database = database_open(trace, false, error);
    results->sweep = results->database ? stored_sweep_read(results->database, error) : NULL;
    if (!results->sweep)
        return NULL;
    read_statuses(results);
    read_measures(results);
    read_plots(results);
    return database_check(results->database, error) ? g_steal_pointer(&results) : NULL;
}

void results_free(Results *results)
{
    g_clear_pointer(&results->database, database_close);
    g_clear_pointer(&results->sweep, sweep_free);
    g_ptr_array_unref(results->measures);
    g_ptr_array_unref(results->plots);
    g_free(results->statuses);
    g_free(results);
}

const Measure *results_find(const Results *results, const char *name)
{
    for (guint i = 0; i < results->measures->len; i++) {
        const Measure *measure = results->measures->pdata[i];

        if (g_str_equal(measure->name, name))
            return measure;
    }
    return NULL;
}

Tally results_tally(const Results *results, const Measure *measure, uint64_t first)
{
    Tally tally = {0};

    for (uint64_t run = first; run < first + results->sweep->seeds; run++) {
        if (measure->present[run])
            tally_add(&tally, measure->values[run]);
    }
    return tally;
}

char *results_count_statuses(const Results *results, uint64_t first, uint64_t count)
{
    uint64_t counts[RUN_STATUSES] = {0};
    GString *text = g_string_new(NULL);

    for (uint64_t run = first; run < first + count; run++)
        counts[results->statuses[run]]++;
    for (RunStatus status = RUN_OK; status < RUN_STATUSES; status++) {
        if (counts[status] > 0)
            g_string_append_printf(text, "%s%" PRIu64 " %s", text->len ? ", " : "", counts[status],
                                   run_status_names[status]);
    }
    return g_string_free(text, FALSE);
}
