#include "sim/present/report/ranking.h"

#include "sim/present/plot/selection.h"
#include "sim/study/quantity.h"
#include "sim/study/summary.h"

#include <math.h>

static double share_never(const Entry *entry)
{
    const double nulls = entry->has_never ? (double)entry->tally.nulls : 0;

    return nulls / (nulls + (double)entry->tally.count);
}

static int compare_entries(const void *first, const void *second)
{
    const Entry *a = first, *b = second;

    if (share_never(a) != share_never(b))
        return share_never(a) < share_never(b) ? -1 : 1;
    return (a->tally.mean > b->tally.mean) - (a->tally.mean < b->tally.mean);
}

Ranking *ranking_new(const Results *results, const Measure *measure, const GArray *combinations,
                     guint parameter)
{
    const bool null_is_never =
        g_str_equal(quantity_null_word(measure->name, measure->is_built_in), "never");
    Ranking *ranking = g_new(Ranking, 1);

    *ranking = (Ranking){results, measure, g_array_new(FALSE, FALSE, sizeof(Entry)),
                         g_array_new(FALSE, FALSE, sizeof(Entry))};
    for (guint i = 0; i < combinations->len; i++) {
        const uint64_t combination = selection_at(combinations, i);
        const Tally tally = results_tally(results, measure, combination);
        const Entry entry = {combination, sweep_choice(results->sweep, combination, parameter),
                             tally, null_is_never && tally.nulls > 0};

        g_array_append_val(tally.count > 0 || entry.has_never ? ranking->entries : ranking->absent,
                           entry);
    }
    g_array_sort(ranking->entries, compare_entries);
    return ranking;
}

void ranking_free(void *ranking)
{
    g_array_unref(((Ranking *)ranking)->entries);
    g_array_unref(((Ranking *)ranking)->absent);
    g_free(ranking);
}

Order ranking_order(const Ranking *ranking, const Entry *a, const Entry *b)
{
    const Tally difference = summary_tally_difference(ranking->results, ranking->measure,
                                                      a->combination, b->combination);
    const double margin = ranking->results->sweep->seeds > 1 ? tally_margin(&difference) : 0;
    const bool is_lower = compare_entries(a, b) < 0;

    if (a->has_never != b->has_never)
        return a->has_never ? ORDER_HIGHER : ORDER_LOWER;
    if (a->has_never)
        return a->tally.count + b->tally.count == 0 ? ORDER_EQUAL : ORDER_UNCLEAR;
    if (difference.mean == 0 && difference.squares == 0 &&
        (difference.count == MAX(a->tally.count, b->tally.count) ||
         (difference.count > 1 && difference.nulls == 0)))
        return ORDER_EQUAL;

    /* Where runs are missing, the pairs may speak against the means. */
    if (!(fabs(difference.mean) > margin) || is_lower != (difference.mean < 0))
        return ORDER_UNCLEAR;
    return is_lower ? ORDER_LOWER : ORDER_HIGHER;
}

Entry ranking_beside(const Ranking *ranking, const Entry *entry, const Entry *other)
{
    const Measure *measure = ranking->measure;
    Entry shared = {entry->combination, .choice = entry->choice};

    if (entry->has_never || other->has_never)
        return *entry;
    for (uint64_t k = 0; k < ranking->results->sweep->seeds; k++) {
        const uint64_t run = entry->combination + k, partner = other->combination + k;

        if (measure->present[run] && measure->present[partner] &&
            !isnan(measure->values[run] - measure->values[partner]))
            tally_add(&shared.tally, measure->values[run]);
    }
    return shared;
}

const Entry *ranking_find(const Ranking *ranking, guint choice)
{
    for (guint i = 0; i < ranking->entries->len; i++) {
        if (ranking_at(ranking, i)->choice == choice)
            return ranking_at(ranking, i);
    }
    return NULL;
}
