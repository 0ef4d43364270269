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

static void free_measure(void *item)
{
    Measure *measure = item;

    g_free(measure->name);
    g_free(measure->present);
    g_free(measure->values);
    g_free(measure);
}

static Measure *add_measure(Results *results, GHashTable *by_name, const char *name)
{
    Measure *measure = g_new(Measure, 1);

    *measure = (Measure){g_strdup(name), false, g_new0(bool, results->runs + 1),
                         g_new0(double, results->runs + 1)};
    g_ptr_array_add(results->measures, measure);
    g_hash_table_insert(by_name, measure->name, measure);
    return measure;
}

static void read_measures(Results *results)
{
    g_autoptr(GHashTable) by_name = g_hash_table_new(g_str_hash, g_str_equal);
    g_autoptr(Query) names =
        query_new(results->database, "SELECT DISTINCT name FROM metrics ORDER BY name", NO_FIELDS);
    g_autoptr(Query) rows =
        query_new(results->database, "SELECT run, name, value FROM metrics", NO_FIELDS);

    for (const MetricInfo *metric = metric_table; metric->name; metric++)
        add_measure(results, by_name, metric->name)->is_built_in = true;
    while (query_next(names)) {
        if (!g_hash_table_contains(by_name, query_text(names, 0)))
            add_measure(results, by_name, query_text(names, 0));
    }
    while (query_next(rows)) {
        const uint64_t run = (uint64_t)query_integer(rows, 0);
        Measure *measure = g_hash_table_lookup(by_name, query_text(rows, 1));

        if (run <= results->runs && results->statuses[run] == RUN_OK) {
            measure->present[run] = true;
            measure->values[run] = query_real(rows, 2);
        }
    }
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

    results->measures = g_ptr_array_new_with_free_func(free_measure);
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
