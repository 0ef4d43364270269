#include "sim/study/answers.h"

#include "sim/study/search.h"
#include "sim/study/value_codec.h"
#include "sim/trace/store.h"

#include <inttypes.h>

/* The search of one combination. */
typedef struct {
    const Results *results;
    uint64_t number;
    Bisection bisection;
} Strand;

static const char *superlative(const Sweep *sweep)
{
    return sweep->varied->seeks_smallest ? "smallest" : "largest";
}

static const char *name_of(const Sweep *sweep, guint parameter)
{
    return ((const Parameter *)sweep->parameters->pdata[parameter])->name;
}

static uint64_t first_run(const Strand *strand, const Probe *probe)
{
    return search_run(strand->results->sweep, strand->number,
                      (uint64_t)(probe - strand->bisection.probes));
}

static char *show_value(const Strand *strand, const Probe *probe)
{
    const Sweep *sweep = strand->results->sweep;

    return value_show(sweep_value(sweep, first_run(strand, probe), sweep->varied->parameter));
}

/* "63 fails with 2 of 5 seeds (run 7): MESSAGE. " Returns that run. */
static uint64_t explain(const Strand *strand, const Probe *probe, GString *words)
{
    const Results *results = strand->results;
    const uint64_t first = first_run(strand, probe), seeds = results->sweep->seeds;
    g_autofree char *value = show_value(strand, probe);
    uint64_t shown = 0, failing = 0;

    for (uint64_t run = first; run < first + seeds; run++) {
        if (results->statuses[run] != RUN_OK && failing++ == 0)
            shown = run;
    }

    g_autoptr(Query) cause =
        query_new(results->database,
                  "SELECT coalesce(error, (SELECT message FROM violations WHERE " ROWS_OF_RUNS
                  ")) FROM runs WHERE run = ?1",
                  FIELDS(field_count(shown), field_count(shown)));

    g_string_append_printf(words, "%s %s", value,
                           results->statuses[shown] == RUN_ERROR ? "ends in an error" : "fails");
    if (failing < seeds)
        g_string_append_printf(words, " with %" PRIu64 " of %" PRIu64 " seeds", failing, seeds);
    g_string_append_printf(words, " (run %" PRIu64 "): %s. ", shown,
                           query_next(cause) ? query_text(cause, 0) : "");
    return shown;
}

static void add_answer(Answers *answers, const Strand *strand, GString *remarks)
{
    const Boundary boundary = bisection_boundary(&strand->bisection);
    const bool seeks_smallest = strand->results->sweep->varied->seeks_smallest;

    if (boundary.last_holding) {
        grid_take(answers->grid, show_value(strand, boundary.last_holding));
    } else {
        grid_add(answers->grid, "none");
        g_string_append(remarks, "No value that was tried holds, not even the bound: ");
        answers->unanswered++;
    }
    if (boundary.next_failing) {
        const uint64_t run = explain(strand, boundary.next_failing, remarks);

        g_array_append_val(answers->limiting, run);
    } else {
        g_string_append_printf(remarks, "At the %s bound: the limit may lie beyond it. ",
                               seeks_smallest ? "lower" : "upper");
    }
    if (!boundary.contradiction)
        return;
    g_string_append(remarks, "Not monotonic: ");

    const RunStatus status =
        strand->results->statuses[explain(strand, boundary.contradiction, remarks)];

    if (status == RUN_FAILED && !boundary.next_failing && !seeks_smallest)
        g_string_append(remarks, "To find the smallest that holds, add --smallest.");
}

static bool has_column(const Sweep *sweep, guint parameter)
{
    return sweep_varies(sweep, parameter) && parameter != sweep->varied->parameter;
}

static void add_row(Answers *answers, const Results *results, uint64_t number)
{
    const Sweep *sweep = results->sweep;
    g_autoptr(GString) remarks = g_string_new(NULL);
    Strand strand = {results, .number = number};
    uint64_t next;

    search_replay(sweep, results->database, number, &strand.bisection);
    grid_new_row(answers->grid);
    for (guint i = 0; i < sweep->parameters->len; i++) {
        if (has_column(sweep, i))
            grid_take(answers->grid,
                      value_show(sweep_value(sweep, search_run(sweep, number, 0), i)));
    }
    if (bisection_next(&strand.bisection, &next)) {
        grid_add(answers->grid, "?");
        g_string_append(remarks, "Unfinished: the same command with --resume goes on.");
    } else {
        add_answer(answers, &strand, remarks);
    }
    grid_add(answers->grid, g_strchomp(remarks->str));
}

static Grid *make_grid(const Sweep *sweep)
{
    Grid *grid = grid_new(NULL);

    for (guint i = 0; i < sweep->parameters->len; i++) {
        if (has_column(sweep, i))
            grid_add(grid, name_of(sweep, i));
    }
    grid_add(grid, name_of(sweep, sweep->varied->parameter));
    grid_add(grid, "what limits it");
    return grid;
}

static char *write_caption(const Results *results)
{
    const Sweep *sweep = results->sweep;
    const Progression *range = &sweep->varied->range;
    const uint64_t runs = results->runs - results->counts[RUN_ELSEWHERE];
    g_autofree char *statuses = results_count_statuses(results, 1, results->runs);
    g_autofree char *low = progression_text(range, 0);
    g_autofree char *high = progression_text(range, range->count - 1);
    GString *caption = g_string_new(NULL);

    g_string_printf(caption, "The %s '%s' from %s to %s at which every expectation holds",
                    superlative(sweep), name_of(sweep, sweep->varied->parameter), low, high);
    if (sweep->seeds > 1)
        g_string_append_printf(caption, " with each of %" PRIu64 " seeds", sweep->seeds);
    g_string_append_printf(caption, ".\n%" PRIu64 " run%s%s%s.", runs, runs == 1 ? "" : "s",
                           runs ? ": " : "", statuses);
    return g_string_free(caption, FALSE);
}

Answers *answers_new(const Results *results)
{
    if (!results->sweep->varied || results->sweep->shards > 1)
        return NULL;

    const uint64_t strands = parameters_combination_count(results->sweep->parameters);
    g_autoptr(Query) checks =
        query_new(results->database, "SELECT max(checks) FROM runs", NO_FIELDS);
    Answers *answers = g_new(Answers, 1);

    *answers = (Answers){make_grid(results->sweep), write_caption(results),
                         g_array_new(FALSE, FALSE, sizeof(uint64_t)),
                         .checked_nothing = results->counts[RUN_OK] > 0 && query_next(checks) &&
                                            query_integer(checks, 0) == 0};
    for (uint64_t strand = 0; strand < strands; strand++)
        add_row(answers, results, strand);
    return answers;
}

void answers_free(Answers *answers)
{
    grid_free(answers->grid);
    g_free(answers->caption);
    g_array_unref(answers->limiting);
    g_free(answers);
}
