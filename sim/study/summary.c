#include "sim/study/summary.h"

#include "sim/study/escape.h"
#include "sim/study/idle.h"
#include "sim/study/precision.h"
#include "sim/study/quantity.h"
#include "sim/study/value_codec.h"

#include <inttypes.h>
#include <math.h>

static void choose(GPtrArray *chosen, const Measure *measure)
{
    if (measure && !g_ptr_array_find(chosen, measure, NULL))
        g_ptr_array_add(chosen, (void *)measure);
}

GPtrArray *summary_chosen_measures(const Results *results)
{
    static const char *const usual[] = {"data_vcs", "vc_links", "signalling_messages",
                                        "delivery_ratio", "latency_p50_s"};
    GPtrArray *chosen = precision_measures(results);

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

/* Tables with a row for each combination. */

typedef struct {
    uint64_t first, base; /* runs; the row holds its difference from `base`, unless that is 0 */
    char *count;          /* of its runs, or its pairs */
} Row;

static void clear_row(void *row)
{
    g_free(((Row *)row)->count);
}

static GArray *rows_new(void)
{
    GArray *rows = g_array_new(FALSE, FALSE, sizeof(Row));

    g_array_set_clear_func(rows, clear_row);
    return rows;
}

static const Row *row_at(const GArray *rows, guint index)
{
    return &g_array_index(rows, Row, index);
}

static Tally tally_row(const Results *results, const Measure *measure, const Row *row)
{
    return row->base ? summary_tally_difference(results, measure, row->first, row->base)
                     : results_tally(results, measure, row->first);
}

static char *format_cell(const Measure *measure, const Row *row, const Tally *tally,
                         ScaledUnit scale)
{
    g_autofree char *text = quantity_format_scaled(
        scale, row->base ? "left out" : quantity_null_word(measure->name, measure->is_built_in),
        tally);

    return g_strconcat(row->base && tally->mean > 0 ? "+" : "", text, NULL);
}

static void append_cell(Grid *grid, guint row, char *text)
{
    g_autofree char *taken = text;

    g_ptr_array_add(grid->rows->pdata[row + 1], escape_line(taken));
}

static void add_heading(Grid *grid, const char *label, const char *symbol, const char *name)
{
    g_autofree char *heading =
        *symbol ? g_strdup_printf("%s (%s)", label, symbol) : g_strdup(label);

    g_ptr_array_add(grid->rows->pdata[0], escape_line(heading));
    if (g_ascii_strcasecmp(label, name) != 0)
        grid_name_column(grid, name);
}

static void add_parameter(Grid *grid, const Sweep *sweep, const GArray *rows, guint parameter)
{
    const char *name = ((const Parameter *)sweep->parameters->pdata[parameter])->name;
    g_autofree char *label = quantity_label(name, false);
    const char *unit = quantity_unit(name);

    add_heading(grid, label, unit ? unit : "", name);
    for (guint i = 0; i < rows->len; i++) {
        const Row *row = row_at(rows, i);
        const uint64_t base = row->base ? row->base : row->first;
        g_autofree char *value = value_show(sweep_value(sweep, row->first, parameter));
        g_autofree char *other = value_show(sweep_value(sweep, base, parameter));

        append_cell(grid, i,
                    g_str_equal(value, other) ? g_strdup(value)
                                              : g_strdup_printf("%s − %s", value, other));
    }
}

/* Only if some row has fewer than the caption leads one to expect. */
static void add_counts(Grid *grid, const GArray *rows, const char *heading, const char *usual)
{
    guint same = 0;

    while (same < rows->len && g_str_equal(row_at(rows, same)->count, usual))
        same++;
    if (same == rows->len)
        return;
    add_heading(grid, heading, "", heading);
    for (guint i = 0; i < rows->len; i++)
        append_cell(grid, i, g_strdup(row_at(rows, i)->count));
}

/* All its runs agree, on a value or on NULL, so that their number does not matter. */
static bool is_exact(const Tally *tally)
{
    return (tally->count > 0) != (tally->nulls > 0) && tally->squares == 0;
}

static bool is_same(const Tally *a, const Tally *b)
{
    if (is_exact(a) && is_exact(b))
        return (a->count > 0) == (b->count > 0) && a->mean == b->mean;
    return a->count == b->count && a->nulls == b->nulls && a->mean == b->mean &&
           a->squares == b->squares;
}

/* A column in one unit; or if its cells would all be the same, a mention among the constants. */
static void add_measure(SummaryTable *table, const Results *results, const GArray *rows,
                        const Measure *measure)
{
    g_autofree Tally *tallies = g_new0(Tally, rows->len);
    g_autofree char *label = quantity_label(measure->name, measure->is_built_in);
    const char *lead = rows->len > 0 && row_at(rows, 0)->base ? "The same difference in every row: "
                                                              : "The same in every row: ";
    bool is_constant = rows->len > 1;
    double largest = 0;

    for (guint i = 0; i < rows->len; i++) {
        tallies[i] = tally_row(results, measure, row_at(rows, i));
        largest = fmax(largest, fabs(tallies[i].mean));
        is_constant &= is_same(&tallies[i], &tallies[0]);
    }

    const ScaledUnit scale = quantity_scale(quantity_unit(measure->name), largest);

    if (is_constant) {
        if (tallies->count == 0) /* with no count of the NULLs, which rows need not share */
            tallies->nulls = MIN(tallies->nulls, 1);

        g_autofree char *value = format_cell(measure, row_at(rows, 0), tallies, scale);
        g_autofree char *lower = quantity_lower(label);

        if (tallies->count + tallies->nulls > 0)
            g_string_append_printf(table->constants, "%s%s = %s",
                                   table->constants->len ? "; " : lead, lower, value);
        return;
    }
    add_heading(table->grid, label, scale.symbol, measure->name);
    for (guint i = 0; i < rows->len; i++)
        append_cell(
            table->grid, i,
            format_cell(measure, row_at(rows, i), &tallies[i], (ScaledUnit){"", scale.size}));
}

static SummaryTable *table_new(Grid *grid)
{
    return g_memdup2(&(SummaryTable){grid, g_string_new(NULL)}, sizeof(SummaryTable));
}

void summary_table_free(SummaryTable *table)
{
    grid_free(table->grid);
    g_string_free(table->constants, TRUE);
    g_free(table);
}

/* A search numbers its values in the order tried. */
static int compare_searched(const void *first, const void *second, void *data)
{
    const Sweep *sweep = data;
    const uint64_t a = (((const Row *)first)->first - 1) / sweep->seeds;
    const uint64_t b = (((const Row *)second)->first - 1) / sweep->seeds;

    if (a / sweep->varied->steps != b / sweep->varied->steps)
        return a < b ? -1 : 1;
    return (int)varied_choice(sweep->varied, a) - (int)varied_choice(sweep->varied, b);
}

static SummaryTable *tabulate(const Results *results, GArray *rows, const GPtrArray *measures,
                              bool is_paired)
{
    const Sweep *sweep = results->sweep;
    g_autofree char *usual = g_strdup_printf("%" PRIu64 "%s", sweep->seeds, is_paired ? "" : " ok");
    SummaryTable *table = table_new(grid_new(NULL));
    Grid *grid = table->grid;

    if (sweep->varied)
        g_array_sort_with_data(rows, compare_searched, (void *)sweep);
    for (guint i = 0; i < rows->len; i++)
        grid_new_row(grid);
    for (guint i = 0; i < sweep->parameters->len; i++) {
        if (sweep_varies(sweep, i))
            add_parameter(grid, sweep, rows, i);
    }
    add_counts(grid, rows, is_paired ? "Pairs" : "Runs", usual);
    grid->text_columns = ((GPtrArray *)grid->rows->pdata[0])->len;
    grid->wraps_headings = true;
    for (guint i = 0; i < measures->len; i++)
        add_measure(table, results, rows, measures->pdata[i]);
    if (table->constants->len > 0)
        g_string_append_c(table->constants, '.');
    return table;
}

/* Means. */

static SummaryTable *means_of_one(const Results *results, const GPtrArray *measures)
{
    Grid *grid =
        grid_new((const char *[]){"Metric", results->runs > 1 ? "Mean" : "Value", "Meaning", NULL});

    grid->text_columns = 1;
    grid->ends_in_text = true;
    for (guint i = 0; i < measures->len; i++) {
        const Measure *measure = measures->pdata[i];
        const Tally tally = results_tally(results, measure, 1);

        grid_new_row(grid);
        grid_add(grid, measure->name);
        grid_take(grid, quantity_format_tally(
                            quantity_unit(measure->name),
                            quantity_null_word(measure->name, measure->is_built_in), &tally));
        grid_take(grid, quantity_label(measure->name, measure->is_built_in));
    }
    return table_new(grid);
}

SummaryTable *summary_means(const Results *results, const GPtrArray *measures)
{
    const Sweep *sweep = results->sweep;
    g_autoptr(GArray) rows = rows_new();

    if (sweep_combinations(sweep) == 1)
        return means_of_one(results, measures);
    for (uint64_t run = 1; run <= results->runs && rows->len < SUMMARY_MOST_ROWS;
         run += sweep->seeds) {
        g_autofree char *statuses = results_count_statuses(results, run, sweep->seeds);

        if (*statuses)
            g_array_append_vals(rows, &(Row){run, .count = g_steal_pointer(&statuses)}, 1);
    }
    return tabulate(results, rows, measures, false);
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

Tally summary_tally_difference(const Results *results, const Measure *measure, uint64_t first,
                               uint64_t base)
{
    Tally tally = {0};

    for (uint64_t k = 0; k < results->sweep->seeds; k++) {
        const double value = measure->values[first + k];
        const double difference = value - measure->values[base + k];

        if (measure->present[first + k] && measure->present[base + k])
            tally_add(&tally, fabs(difference) <= fabs(value) * ROUNDING_NOISE ? 0 : difference);
    }
    return tally;
}

static Row pair_up(const Results *results, uint64_t first, uint64_t base)
{
    uint64_t pairs = 0;

    for (uint64_t k = 0; k < results->sweep->seeds; k++)
        pairs += results->statuses[first + k] == RUN_OK && results->statuses[base + k] == RUN_OK;
    return (Row){first, base, g_strdup_printf("%" PRIu64, pairs)};
}

SummaryTable *summary_differences(const Results *results, const GPtrArray *measures)
{
    const Sweep *sweep = results->sweep;
    const int compared = summary_compared_parameter(sweep);

    if (compared < 0)
        return NULL;

    g_autoptr(GArray) rows = rows_new();

    for (uint64_t run = 1; run <= results->runs && rows->len < SUMMARY_MOST_ROWS;
         run += sweep->seeds) {
        const uint64_t base =
            sweep_has_combination(sweep, run) ? sweep_baseline(sweep, run, (guint)compared) : 0;

        if (base > 0 && base != run)
            g_array_append_vals(rows, (Row[]){pair_up(results, run, base)}, 1);
    }
    return tabulate(results, rows, measures, true);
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
        g_string_append_printf(caption,
                               " Means over %s%" PRIu64
                               " seeds, ± their 95%% intervals where the seeds differ.",
                               results->sweep->precision ? "up to " : "", results->sweep->seeds);
    if (results->counts[RUN_OK] > 0 && results->counts[RUN_OK] < runs)
        g_string_append(caption, " Only runs that are ok are averaged.");
    if (results->sweep->shards == 1 && sweep_combinations(results->sweep) > SUMMARY_MOST_ROWS)
        g_string_append_printf(caption, " The table stops at %d rows; the trace has them all.",
                               SUMMARY_MOST_ROWS);
    precision_describe(results, caption);
    idle_describe(results, caption);
    return g_string_free(caption, FALSE);
}

void summary_write(const Results *results, GString *out)
{
    const bool is_alone = sweep_combinations(results->sweep) == 1;
    g_autoptr(GPtrArray) chosen = summary_chosen_measures(results);
    g_autoptr(SummaryTable) means = summary_means(results, is_alone ? results->measures : chosen);
    g_autofree char *caption = summary_caption(results);

    if (results->counts[RUN_OK] > 0 || (!is_alone && means->grid->rows->len > 1)) {
        grid_write_text(means->grid, "", out);
        g_string_append_c(out, '\n');
        grid_write_wrapped(means->constants->str, 0, out);
        g_string_append(out, means->constants->len ? "\n" : "");
    }
    g_string_append_printf(out, "%s\n", caption);
}
