#include "sim/study/search.h"

uint64_t search_run(const Sweep *sweep, uint64_t strand, uint64_t step)
{
    return (strand * sweep->varied->steps + step) * sweep->seeds + 1;
}

static Trial trial_at(const Sweep *sweep, uint64_t strand, uint64_t step, uint64_t point)
{
    return (Trial){search_run(sweep, strand, step),
                   sweep->varied->seeks_smallest ? sweep->varied->range.count - 1 - point : point};
}

void search_replay(const Sweep *sweep, Database *database, uint64_t strand, Bisection *bisection)
{
    g_autoptr(Query) step = query_new(
        database, "SELECT count(*), min(status = 'ok') FROM runs WHERE run >= ?1 AND run < ?1 + ?2",
        NO_FIELDS);

    *bisection = (Bisection){.count = sweep->varied->range.count};
    for (uint64_t point; bisection_next(bisection, &point);) {
        query_restart(step, FIELDS(field_count(search_run(sweep, strand, bisection->length)),
                                   field_count(sweep->seeds)));
        if (!query_next(step) || (uint64_t)query_integer(step, 0) < sweep->seeds)
            return;
        bisection->probes[bisection->length++] = (Probe){point, query_integer(step, 1) != 0};
    }
}

static void need(Plan *plan, uint64_t strand, GArray *trials)
{
    Bisection past;
    uint64_t point;

    search_replay(plan->sweep, plan->database, strand, &past);
    if (bisection_next(&past, &point))
        plan_add_missing(plan, trial_at(plan->sweep, strand, past.length, point),
                         plan->sweep->seeds, trials);
}

static void add_outcome(GArray *futures, const Bisection *past, Probe probe)
{
    Bisection future = *past;

    future.probes[future.length++] = probe;
    g_array_append_val(futures, future);
}

/* Breadth first through the ways in which the search may go on. */
static void guess(Plan *plan, uint64_t strand, guint most, GArray *trials)
{
    g_autoptr(GArray) futures = g_array_new(FALSE, FALSE, sizeof(Bisection));
    Bisection past;
    uint64_t point;

    search_replay(plan->sweep, plan->database, strand, &past);
    g_array_append_val(futures, past);
    for (guint i = 0; i < futures->len && trials->len < most; i++) {
        past = g_array_index(futures, Bisection, i);
        if (!bisection_next(&past, &point))
            continue;

        const Trial first = trial_at(plan->sweep, strand, past.length, point);

        if (i > 0)
            plan_add_missing(plan, first, MIN(plan->sweep->seeds, most), trials);
        if (past.length > 0) /* the first end is taken to hold */
            add_outcome(futures, &past, (Probe){point, false});
        add_outcome(futures, &past, (Probe){point, true});
    }
}

Plan *search_plan(const Sweep *sweep, Database *database)
{
    const uint64_t strands = parameters_combination_count(sweep->parameters);
    const uint64_t runs =
        strands * bisection_usual_length(sweep->varied->range.count) * sweep->seeds;

    return g_memdup2(&(Plan){sweep, database, strands, runs, need, guess}, sizeof(Plan));
}
