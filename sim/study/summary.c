#include "sim/study/summary.h"

#include "sim/study/idle.h"
#include "sim/study/quantity.h"
#include "sim/study/value_codec.h"

#include <inttypes.h>

static void choose(GPtrArray *chosen, const Measure *measure)
{
    if (measure && !g_ptr_array_find(chosen, measure, NULL))
        g_ptr_array_add(chosen, (void *)measure);
}

GPtrArray *summary_chosen_measures(const Results *results)
{
    static const char *const usual[] = {"data_vcs", "vc_links", "signalling_messages",
                                        "delivery_ratio", "latency_p50_s"};
    GPtrArray *chosen = g_ptr_array_new();

    for (guint i = 0; i < results->plots->len; i++) {
        const Plot *plot = results->plots->pdata[i];

        for (guint j = 0; j < plot->y->len; j++)
            choose(chosen, results_find(results, plot->y->pdata[j]));
    }
    for (guint i = 0; i < results->measures->len; i++) {
        if (!((const Measure *)results->measures->pdata[i])->is_built_in)
            choose(chosen, results->measures->pdata[i]);
    }
    for (size_t i = 0; i < G_N_ELEMENTS(usual) && results->plots->len == 0; i++)
        choose(chosen, results_find(results, usual[i]));
    return chosen;
}

/* The headings of a grid with a row for each combination. */
static Grid *grid_of_combinations(const Sweep *sweep, const char *count, const GPtrArray *measures)
{
    Grid *grid = grid_new(NULL);

    grid->text_columns = 1;
    for (guint i = 0; i < sweep->parameters->len; i++) {
        if (sweep_varies(sweep, i)) {
            grid_add(grid, ((const Parameter *)sweep->parameters->pdata[i])->name);
            grid->text_columns++;
        }
    }
    grid_add(grid, count);
    for (guint i = 0; i < measures->len; i++)
        grid_add(grid, ((const Measure *)measures->pdata[i])->name);
    return grid;
}

/* Starts the row of the run's combination, with what sets it apart from that of `base`, if any. */
static void start_row(Grid *grid, const Sweep *sweep, uint64_t run, uint64_t base)
{
    grid_new_row(grid);
    for (guint i = 0; i < sweep->parameters->len; i++) {
        g_autofree char *value = value_show(sweep_value(sweep, run, i));

        if (base && sweep_choice(sweep, base, i) != sweep_choice(sweep, run, i)) {
            g_autofree char *base_value = value_show(sweep_value(sweep, base, i));

            grid_take(grid, g_strdup_printf("%s − %s", value, base_value));
        } else if (sweep_varies(sweep, i)) {
            grid_add(grid, value);
        }
    }
}

static char *format_mean(const Results *results, const Measure *measure, uint64_t first)
{
    const Tally tally = results_tally(results, measure, first);

    return quantity_format_tally(quantity_unit(measure->name),
                                 quantity_null_word(measure->name, measure->is_built_in), &tally);
}

static Grid *means_of_one(const Results *results, const GPtrArray *measures)
{
    Grid *grid = grid_new((const char *[]){"metric", results->runs > 1 ? "mean" : "value", NULL});

    grid->text_columns = 1;
    for (guint i = 0; i < measures->len; i++) {
        const Measure *measure = measures->pdata[i];

        grid_new_row(grid);
        grid_add(grid, measure->name);
        grid_take(grid, format_mean(results, measure, 1));
    }
    return grid;
}

Grid *summary_means(const Results *results, const GPtrArray *measures)
{
    const Sweep *sweep = results->sweep;

    if (sweep_combinations(sweep) == 1)
        return means_of_one(results, measures);

    Grid *grid = grid_of_combinations(sweep, "runs", measures);

    for (uint64_t run = 1; run <= results->runs && grid->rows->len <= SUMMARY_MOST_ROWS;
         run += sweep->seeds) {
        g_autofree char *statuses = results_count_statuses(results, run, sweep->seeds);

        if (!*statuses)
            continue;
        start_row(grid, sweep, run, 0);
        grid_add(grid, statuses);
        for (guint i = 0; i < measures->len; i++)
            grid_take(grid, format_mean(results, measures->pdata[i], run));
    }
    return grid;
}

/* Paired differences. */

int summary_compared_parameter(const Sweep *sweep)
{
    const int arch = sweep_find_parameter(sweep, "arch");

    if (arch >= 0 && sweep_varies(sweep, (guint)arch))
        return arch;
    for (guint i = 0; i < sweep->parameters->len; i++) {
        if (sweep_varies(sweep, i) && sweep_value(sweep, 1, i)->kind == VALUE_TEXT)
            return (int)i;
    }
    return -1;
}

static void add_differences(Grid *grid, const Results *results, const GPtrArray *measures,
                            uint64_t first, uint64_t base)
{
    const uint64_t seeds = results->sweep->seeds;
    uint64_t pairs = 0;

    for (uint64_t k = 0; k < seeds; k++)
        pairs += results->statuses[first + k] == RUN_OK && results->statuses[base + k] == RUN_OK;
    start_row(grid, results->sweep, first, base);
    grid_take(grid, g_strdup_printf("%" PRIu64, pairs));
    for (guint i = 0; i < measures->len; i++) {
        const Measure *measure = measures->pdata[i];
        Tally tally = {0};

        for (uint64_t k = 0; k < seeds; k++) {
            if (measure->present[first + k] && measure->present[base + k])
                tally_add(&tally, measure->values[first + k] - measure->values[base + k]);
        }

        g_autofree char *text = quantity_format_tally(quantity_unit(measure->name), "NULL", &tally);

        grid_take(grid, g_strconcat(tally.mean > 0 ? "+" : "", text, NULL));
    }
}

Grid *summary_differences(const Results *results, const GPtrArray *measures)
{
    const Sweep *sweep = results->sweep;
    const int compared = summary_compared_parameter(sweep);
    uint64_t stride = sweep->seeds;

    if (compared < 0)
        return NULL;
    for (guint i = (guint)compared + 1; i < sweep->parameters->len; i++)
        stride *= parameter_values(sweep->parameters->pdata[i])->len;

    Grid *grid = grid_of_combinations(sweep, "pairs", measures);

    for (uint64_t run = 1; run <= results->runs && grid->rows->len <= SUMMARY_MOST_ROWS;
         run += sweep->seeds) {
        const guint choice = sweep_choice(sweep, run, (guint)compared);

        if (choice > 0)
            add_differences(grid, results, measures, run, run - choice * stride);
    }
    return grid;
}

/* Words. */

char *summary_caption(const Results *results)
{
    const uint64_t runs = results->runs - results->counts[RUN_ELSEWHERE];
    g_autofree char *statuses = results_count_statuses(results, 1, results->runs);
    GString *caption = g_string_new(NULL);

    g_string_printf(caption, "%" PRIu64 " run%s%s%s.", runs, runs == 1 ? "" : "s", runs ? ": " : "",
                    statuses);
    if (results->sweep->seeds > 1 && results->counts[RUN_OK] > 1)
        g_string_append(caption, " Means over seeds, ± their 95% intervals.");
    if (results->counts[RUN_OK] > 0 && results->counts[RUN_OK] < runs)
        g_string_append(caption, " Only runs that are ok are averaged.");
    if (results->sweep->shards == 1 && sweep_combinations(results->sweep) > SUMMARY_MOST_ROWS)
        g_string_append_printf(caption, " The table stops at %d rows; the trace has them all.",
                               SUMMARY_MOST_ROWS);
    idle_describe(results, caption);
    return g_string_free(caption, FALSE);
}

void summary_write(const Results *results, GString *out)
{
    const bool is_alone = sweep_combinations(results->sweep) == 1;
    g_autoptr(GPtrArray) chosen = summary_chosen_measures(results);
    g_autoptr(Grid) means = summary_means(results, is_alone ? results->measures : chosen);
    g_autofree char *caption = summary_caption(results);

    if (results->counts[RUN_OK] > 0 || (!is_alone && means->rows->len > 1)) {
        grid_write_text(means, "", out);
        g_string_append_c(out, '\n');
    }
    g_string_append_printf(out, "%s\n", caption);
}
