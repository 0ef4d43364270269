#include "sim/present/report/conclusions.h"

#include "sim/present/plot/look.h"
#include "sim/present/plot/selection.h"
#include "sim/present/report/sentences.h"
#include "sim/study/quantity.h"
#include "sim/study/summary.h"
#include "sim/study/value_codec.h"

#include <math.h>

enum { MOST_CASES = 8, MOST_TOPICS = 40 };

/* A metric, with the runs that any plot shows of it. */
typedef struct {
    const char *metric;
    const Plot *plot;
    char *group;
    bool *is_shown; /* by combination, counted from 0 */
} Topic;

static void clear_topic(void *topic)
{
    g_free(((Topic *)topic)->group);
    g_free(((Topic *)topic)->is_shown);
}

static void add_topic(GArray *topics, const Sweep *sweep, const Plot *plot, const char *metric)
{
    g_autofree char *group =
        plot && plot->group.length > 0 ? ip_address_format(&plot->group) : NULL;
    g_autoptr(GArray) shown = selection_new(sweep, plot ? plot->where : NULL, NULL);
    guint i = 0;

    while (i < topics->len && !(g_str_equal(g_array_index(topics, Topic, i).metric, metric) &&
                                g_strcmp0(g_array_index(topics, Topic, i).group, group) == 0))
        i++;
    if (i == topics->len)
        g_array_append_vals(topics,
                            &(Topic){metric, plot, g_steal_pointer(&group),
                                     g_new0(bool, sweep_combinations(sweep))},
                            1);
    for (guint j = 0; shown && j < shown->len; j++)
        g_array_index(topics, Topic, i).is_shown[(selection_at(shown, j) - 1) / sweep->seeds] =
            true;
}

static GArray *find_topics(const Results *results)
{
    g_autoptr(GPtrArray) usual = summary_chosen_measures(results);
    GArray *topics = g_array_new(FALSE, FALSE, sizeof(Topic));

    g_array_set_clear_func(topics, clear_topic);
    for (guint i = 0; i < results->plots->len; i++) {
        const Plot *plot = results->plots->pdata[i];

        for (guint j = 0; j < plot->y->len; j++)
            add_topic(topics, results->sweep, plot,
                      plot->over == PLOT_OVER_PACKETS ? "latency_p50_s" : plot->y->pdata[j]);
    }

    /* With no plot: the scenario's own metrics, which come first, or else the usual ones. */
    for (guint i = 0; results->plots->len == 0 && i < MIN(usual->len, MOST_TOPICS); i++) {
        const Measure *measure = usual->pdata[i];

        if (measure->is_built_in == ((const Measure *)usual->pdata[0])->is_built_in)
            add_topic(topics, results->sweep, NULL, measure->name);
    }
    return topics;
}

/* The roles of the parameters. */

typedef struct {
    const Results *results;
    const Sweep *sweep;
    const Measure *measure;
    const GArray *combinations;
    GArray *roles; /* the parameter that is compared, and then the one that sentences span */
} Question;

/* One that is swept in pairs with another plays no part of its own. */
static bool is_free(const Question *question, guint parameter)
{
    for (guint i = 0; i < question->roles->len; i++) {
        if (selection_follows(question->sweep, question->combinations, parameter,
                              g_array_index(question->roles, guint, i)))
            return false;
    }
    return selection_varies(question->sweep, question->combinations, parameter);
}

/* Gives it the role, unless another has it. */
static void offer(const Question *question, guint role, int parameter)
{
    if (question->roles->len == role && parameter >= 0 && is_free(question, (guint)parameter))
        g_array_append_vals(question->roles, &(guint){(guint)parameter}, 1);
}

static void cast_roles(const Question *question, const Plot *plot, int architecture)
{
    const Sweep *sweep = question->sweep;
    const int x = plot && plot->x ? sweep_find_parameter(sweep, plot->x) : -1;

    offer(question, 0, architecture);
    for (guint i = 0; plot && i < plot->by->len; i++)
        offer(question, 0, sweep_find_parameter(sweep, plot->by->pdata[i]));
    offer(question, 0, summary_compared_parameter(sweep));
    for (guint i = 0; i < sweep->parameters->len; i++)
        offer(question, 0, (int)i == x ? -1 : (int)i);
    offer(question, 0, x);
    offer(question, 1, x);
    for (guint i = 0; i < sweep->parameters->len; i++)
        offer(question, 1, (int)i);
}

/* Cases. */

/* NAN if the value is no quantity. */
static double place_of(const Contest *contest, const Ranking *ranking)
{
    const Value *value =
        sweep_value(contest->sweep, ranking_at(ranking, 0)->combination, (guint)contest->along);
    const char *unit;
    double number;

    return plot_quantity(value, &number, &unit) ? number : NAN;
}

static int compare_places(const void *a, const void *b, void *contest)
{
    const double first = place_of(contest, *(Ranking *const *)a);
    const double second = place_of(contest, *(Ranking *const *)b);

    return (first > second) - (first < second);
}

static void write_case(const Question *question, const GArray *combinations, GString *out)
{
    const guint *roles = &g_array_index(question->roles, guint, 0);
    g_autoptr(GArray) along = g_array_new(FALSE, FALSE, sizeof(guint));
    g_autoptr(GPtrArray) places =
        selection_split(question->sweep, combinations,
                        g_array_append_vals(along, roles + 1, question->roles->len - 1));
    g_autoptr(GPtrArray) rankings = g_ptr_array_new_with_free_func(ranking_free);
    Contest contest = {question->sweep, roles[0],    along->len ? (int)roles[1] : -1,
                       along->len > 0,  places->len, rankings};

    for (guint i = 0; i < places->len; i++) {
        Ranking *ranking =
            ranking_new(question->results, question->measure, places->pdata[i], roles[0]);

        g_ptr_array_add(rankings, ranking);
        if (ranking->entries->len == 0)
            g_ptr_array_remove_index(rankings, rankings->len - 1);
        else if (contest.is_ordered)
            contest.is_ordered = !isnan(place_of(&contest, ranking));
    }
    if (contest.is_ordered)
        g_ptr_array_sort_with_data(rankings, compare_places, &contest);
    if (rankings->len > 0)
        sentences_write(&contest, out);
    else
        g_string_append(out, "No run has a value.");
}

/* Those that set the cases apart, or that the plots hold to one of their values. */
static GArray *find_case_parameters(const Question *question)
{
    GArray *parameters = g_array_new(FALSE, FALSE, sizeof(guint));

    for (guint i = 0; i < question->sweep->parameters->len; i++) {
        if (is_free(question, i) || (sweep_varies(question->sweep, i) &&
                                     !selection_varies(question->sweep, question->combinations, i)))
            g_array_append_val(parameters, i);
    }
    return parameters;
}

static void note_left_out(const Question *question, GPtrArray *paragraphs)
{
    for (guint i = 0; i < question->roles->len; i++) {
        const guint index = g_array_index(question->roles, guint, i);
        const Parameter *parameter = question->sweep->parameters->pdata[index];
        g_autoptr(GArray) alone = g_array_new(FALSE, FALSE, sizeof(guint));
        g_autoptr(GPtrArray) values = selection_split(question->sweep, question->combinations,
                                                      g_array_append_val(alone, index));

        if (values->len < parameter_values(parameter)->len)
            g_ptr_array_add(
                paragraphs,
                g_strdup_printf("That is among the %u of %u values of %s that are plotted.",
                                values->len, parameter_values(parameter)->len, parameter->name));
    }
}

/* A line such as "With fault = cut, levels = 2:", or nothing. */
static GString *name_case(const Sweep *sweep, uint64_t combination, const GArray *parameters)
{
    GString *text = g_string_new(NULL);

    for (guint i = 0; i < parameters->len; i++) {
        const guint index = g_array_index(parameters, guint, i);
        g_autofree char *value = value_show(sweep_value(sweep, combination, index));

        g_string_append_printf(text, "%s%s = %s", i ? ", " : "With ",
                               ((const Parameter *)sweep->parameters->pdata[index])->name, value);
    }
    return g_string_append(text, text->len ? ":\n" : "");
}

static GPtrArray *write_cases(const Question *question)
{
    g_autoptr(GArray) parameters = find_case_parameters(question);
    g_autoptr(GPtrArray) cases =
        selection_split(question->sweep, question->combinations, parameters);
    GPtrArray *paragraphs = g_ptr_array_new_with_free_func(g_free);

    for (guint i = 0; i < MIN(cases->len, MOST_CASES); i++) {
        GString *text = name_case(question->sweep, selection_at(cases->pdata[i], 0), parameters);

        write_case(question, cases->pdata[i], text);
        g_ptr_array_add(paragraphs, g_string_free(text, FALSE));
    }
    note_left_out(question, paragraphs);
    if (cases->len > MOST_CASES)
        g_ptr_array_add(paragraphs, g_strdup_printf("These are the first %d of %u cases.",
                                                    MOST_CASES, cases->len));
    return paragraphs;
}

/* Conclusions. */

static void free_conclusion(void *item)
{
    Conclusion *conclusion = item;

    g_free(conclusion->subject);
    g_ptr_array_unref(conclusion->paragraphs);
    g_free(conclusion);
}

static void conclude(const Results *results, const Topic *topic, int architecture, GPtrArray *all)
{
    const Sweep *sweep = results->sweep;
    g_autoptr(GArray) combinations = g_array_new(FALSE, FALSE, sizeof(uint64_t));
    g_autoptr(GArray) roles = g_array_new(FALSE, FALSE, sizeof(guint));
    Measure *of_group =
        topic->group ? results_read_group(results, topic->metric, topic->group) : NULL;
    const Question question = {results, sweep,
                               of_group ? of_group : results_find(results, topic->metric),
                               combinations, roles};

    for (uint64_t run = 1; run <= results->runs; run += sweep->seeds) {
        if (topic->is_shown[(run - 1) / sweep->seeds])
            g_array_append_val(combinations, run);
    }
    cast_roles(&question, topic->plot, architecture);
    if (question.measure && roles->len > 0) {
        g_autofree char *label = quantity_label(topic->metric, question.measure->is_built_in);
        const Conclusion conclusion = {
            g_strconcat(label, topic->group ? " in " : "", topic->group, NULL), topic->plot,
            write_cases(&question)};

        g_ptr_array_add(all, g_memdup2(&conclusion, sizeof conclusion));
    }
    g_clear_pointer(&of_group, measure_free);
}

GPtrArray *conclusions_draw(Protocols protocols, const Results *results)
{
    g_autoptr(GArray) topics = find_topics(results);
    GPtrArray *all = g_ptr_array_new_with_free_func(free_conclusion);
    const int architecture = looks_find_parameter(protocols, results->sweep);

    for (guint i = 0; i < topics->len && results->counts[RUN_OK] > 0 && !results->sweep->varied;
         i++)
        conclude(results, &g_array_index(topics, Topic, i), architecture, all);
    return all;
}

const char *conclusions_rules(const Results *results)
{
    return results->sweep->seeds == 1
               ? "With one seed there are no intervals, so any of these differences may be chance. "
                 "Lower is not always better."
               : "One is called lower than another only if the 95% interval of their difference, "
                 "taken seed by seed, leaves out 0; and equal only if they agree in every seed. "
                 "Lower is not always better.";
}

static void write_lines(const char *paragraph, GString *out)
{
    g_auto(GStrv) lines = g_strsplit(paragraph, "\n", 0);

    for (char **line = lines; *line; line++)
        grid_write_wrapped(*line, 4, g_string_append(out, "\n  "));
}

void conclusions_write_text(Protocols protocols, const Results *results, GString *out)
{
    g_autoptr(GPtrArray) all = conclusions_draw(protocols, results);

    for (guint i = 0; i < all->len; i++) {
        const Conclusion *conclusion = all->pdata[i];

        grid_write_wrapped(conclusion->subject, 0, g_string_append_c(out, '\n'));
        for (guint j = 0; j < conclusion->paragraphs->len; j++)
            write_lines(conclusion->paragraphs->pdata[j], out);
    }
    if (all->len == 0)
        return;
    grid_write_wrapped(conclusions_rules(results), 0, g_string_append(out, "\n\n"));
    g_string_append(out, "\n\n");
}
