#include "sim/study/precision.h"

#include <inttypes.h>

enum {
    FEWEST_SEEDS = 5, /* with fewer, an interval is too often narrow by luck */
    MOST_GOALS = 8,
    MOST_NAMED = 5,
    LONGEST_NAME = 128,
};

typedef struct {
    char metric[LONGEST_NAME];
    double margin; /* half the interval's width */
    bool is_relative;
} Goal;

/* What one combination's first seeds have given. */
typedef struct {
    uint64_t seeds;
    Tally tallies[MOST_GOALS];
} Sample;

typedef struct {
    Plan plan;
    Goal goals[MOST_GOALS];
    guint goal_count;
    Sample samples[]; /* by combination */
} Precision;

static bool read_goal(const char *text, Goal *goal, GError **error)
{
    const char *equals = strrchr(text, '=');
    char *end = NULL;

    goal->margin = equals ? g_ascii_strtod(equals + 1, &end) : 0;
    goal->is_relative = end && g_str_equal(end, "%");
    if (!end || equals == text || equals - text >= LONGEST_NAME || (*end && !goal->is_relative) ||
        !isfinite(goal->margin) || goal->margin <= 0)
        return fail_input(
            error,
            "--precision: expected METRIC=5%% for a share of the mean, or METRIC=0.01 "
            "in the metric's unit, got '%s'",
            text);
    g_strlcpy(goal->metric, text, (size_t)(equals - text) + 1);
    g_strchomp(goal->metric);
    return true;
}

/* Returns their number, or 0. */
static guint read_goals(const char *text, Goal *goals, GError **error)
{
    g_autoptr(GPtrArray) items = parameters_split(text);

    if (items->len > MOST_GOALS)
        return fail_input(error, "--precision: at most %d metrics", MOST_GOALS);
    for (guint i = 0; i < items->len; i++) {
        if (!read_goal(items->pdata[i], &goals[i], error))
            return 0;
    }
    return items->len;
}

bool precision_check(const char *text, GError **error)
{
    Goal goals[MOST_GOALS];

    return read_goals(text, goals, error) > 0;
}

static bool is_met(const Goal *goal, const Tally *tally)
{
    return tally_margin(tally) <= goal->margin * (goal->is_relative ? fabs(tally->mean) / 100 : 1);
}

/* Planning. */

static uint64_t next_run(const Precision *precision, uint64_t strand)
{
    return strand * precision->plan.sweep->seeds + precision->samples[strand].seeds + 1;
}

static void take_stored_seeds(Precision *precision, uint64_t strand)
{
    Sample *sample = &precision->samples[strand];
    g_autoptr(Query) value =
        query_new(precision->plan.database,
                  "SELECT status = 'ok' AND name NOT NULL, value FROM runs LEFT JOIN metrics "
                  "ON metrics.run = runs.run AND name = ?2 WHERE runs.run = ?1",
                  NO_FIELDS);

    for (; sample->seeds < precision->plan.sweep->seeds; sample->seeds++) {
        for (guint i = 0; i < precision->goal_count; i++) {
            query_restart(value, FIELDS(field_count(next_run(precision, strand)),
                                        field_text(precision->goals[i].metric)));
            if (!query_next(value))
                return;
            if (query_integer(value, 0))
                tally_add(&sample->tallies[i], query_real(value, 1));
        }
    }
}

/* A metric that no run has given so far is not waited for. */
static bool wants_more(const Precision *precision, const Sample *sample)
{
    for (guint i = 0; i < precision->goal_count; i++) {
        const Tally *tally = &sample->tallies[i];

        if (tally->count + tally->nulls > 0 &&
            (tally->count < FEWEST_SEEDS || !is_met(&precision->goals[i], tally)))
            return true;
    }
    return false;
}

/* Adds `count` seeds, from `skipped` past those of the sample, as far as there are any. */
static void add_seeds(const Precision *precision, uint64_t strand, uint64_t skipped, uint64_t count,
                      GArray *trials)
{
    const uint64_t left = precision->plan.sweep->seeds - precision->samples[strand].seeds;

    if (left > skipped)
        plan_add_missing(&precision->plan, (Trial){.run = next_run(precision, strand) + skipped},
                         MIN(count, left - skipped), trials);
}

static uint64_t seeds_needed(const Precision *precision, uint64_t strand)
{
    const Sample *sample = &precision->samples[strand];

    return sample->seeds < FEWEST_SEEDS ? FEWEST_SEEDS - sample->seeds
                                        : wants_more(precision, sample);
}

static void need(Plan *plan, uint64_t strand, GArray *trials)
{
    Precision *precision = (Precision *)plan;

    take_stored_seeds(precision, strand);
    add_seeds(precision, strand, 0, seeds_needed(precision, strand), trials);
}

static void guess(Plan *plan, uint64_t strand, guint most, GArray *trials)
{
    const Precision *precision = (const Precision *)plan;

    add_seeds(precision, strand, seeds_needed(precision, strand), most, trials);
}

Plan *precision_plan(const Sweep *sweep, Database *database)
{
    const uint64_t strands = sweep_combinations(sweep);
    Precision *precision = g_malloc0(sizeof(Precision) + strands * sizeof(Sample));

    precision->plan = (Plan){sweep, database, strands, sweep_runs(sweep), need, guess};
    precision->goal_count = read_goals(sweep->precision, precision->goals, NULL);
    return &precision->plan;
}

/* Words. */

static void describe_miss(const Results *results, const Goal *goal, uint64_t first,
                          const Tally *tally, GString *out)
{
    g_autofree char *label = sweep_combination_label(results->sweep, first);
    const double margin = tally_margin(tally) * (goal->is_relative ? 100 / fabs(tally->mean) : 1);

    g_string_append_printf(out, "%s%s", label, *label ? " has " : "it has ");
    if (isfinite(margin))
        g_string_append_printf(out, "±%.3g%s from %" PRIu64 " seeds", margin,
                               goal->is_relative ? "%" : "", tally->count);
    else
        g_string_append(out, tally->count < 2 ? "too few values" : "a mean of 0");
}

static void describe_goal(const Results *results, const Goal *goal, GString *out)
{
    const Measure *measure = results_find(results, goal->metric);
    g_autoptr(GString) misses = g_string_new(NULL);
    uint64_t missed = 0;

    for (uint64_t first = 1; first <= results->runs; first += results->sweep->seeds) {
        const Tally tally = measure ? results_tally(results, measure, first) : (Tally){0};

        if (!is_met(goal, &tally) && missed++ < MOST_NAMED)
            describe_miss(results, goal, first, &tally,
                          g_string_append(misses, misses->len ? "; " : ""));
    }
    g_string_append_printf(out, "\nThe precision of ±%g%s for %s is ", goal->margin,
                           goal->is_relative ? "%" : "", goal->metric);
    if (missed == 0)
        g_string_append(out, "reached.");
    else
        g_string_append_printf(out, "not reached: %s%s.", misses->str,
                               missed > MOST_NAMED ? "; and others" : "");
}

static guint goals_of(const Sweep *sweep, Goal *goals)
{
    return sweep->precision && sweep->shards == 1 ? read_goals(sweep->precision, goals, NULL) : 0;
}

GPtrArray *precision_measures(const Results *results)
{
    GPtrArray *measures = g_ptr_array_new();
    Goal goals[MOST_GOALS];
    const guint count = goals_of(results->sweep, goals);

    for (guint i = 0; i < count; i++) {
        const Measure *measure = results_find(results, goals[i].metric);

        if (measure && !g_ptr_array_find(measures, measure, NULL))
            g_ptr_array_add(measures, (void *)measure);
    }
    return measures;
}

void precision_describe(const Results *results, GString *out)
{
    Goal goals[MOST_GOALS];
    const guint count = goals_of(results->sweep, goals);

    for (guint i = 0; i < count; i++)
        describe_goal(results, &goals[i], out);
}

bool precision_check_metrics(const Results *results, GError **error)
{
    g_autoptr(GPtrArray) names = g_ptr_array_new();
    Goal goals[MOST_GOALS];
    const guint count = results->counts[RUN_OK] > 0 ? goals_of(results->sweep, goals) : 0;

    for (guint i = 0; i < results->measures->len; i++)
        g_ptr_array_add(names, ((const Measure *)results->measures->pdata[i])->name);
    for (guint i = 0; i < count; i++) {
        if (!results_find(results, goals[i].metric))
            return fail_unknown(error, "--precision metric", goals[i].metric,
                                (const char **)names->pdata, names->len);
    }
    return true;
}
