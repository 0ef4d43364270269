#include "sim/explore/explorer.h"

#include "sim/explore/finding.h"
#include "sim/explore/shrink.h"
#include "sim/study/value_codec.h"

enum {
    FIRST_GENERATION = 64,
    LARGEST_GENERATION = 1024,
    MOST_DISCOVERIES = 50,
    SMALL_ENOUGH = 2, /* faults; for more, another run that shows it may shrink further */
    MOST_ATTEMPTS = 4,
    CANDIDATES_AT_ONCE = 4,
    ENUMERATED_ONE_IN = 8, /* of the runs of a random search */
    ENUMERATED_DEPTH = 2,
    RUNS_FOR_A_NEW_MOMENT = 8,
};

SimTime explorer_elapsed(const Explorer *explorer)
{
    return MIN(g_get_monotonic_time() - explorer->started_us, TIME_LIMIT / TIME_US) * TIME_US;
}

static bool is_time_up(const Explorer *explorer)
{
    return explorer->longest > 0 && explorer_elapsed(explorer) >= explorer->longest;
}

static bool count_runs(void *context, uint32_t trials)
{
    Explorer *explorer = context;

    explorer->runs += trials;
    if (explorer->progressed)
        explorer->progressed(explorer);
    return !is_time_up(explorer);
}

static bool is_crash(const char *kind)
{
    return g_str_has_prefix(kind, CRASH_KIND);
}

/* Only between generations: a run's result may depend on it, and must not on the workers. */
static void need_detail(Crew *crew, RunDetail detail)
{
    crew->thrift.detail = MAX(crew->thrift.detail, detail);
}

/* Shrinking. */

typedef struct {
    const Crew *crew;
    const Trial *trial;
    const char *kind;
    GError **error;
} Shrinking;

static bool judge(void *context, const GPtrArray *candidates, guint *first)
{
    const Shrinking *shrinking = context;
    Crew crew = *shrinking->crew;

    crew.thrift = thrift_for_proof(crew.thrift); /* as many of these runs fail */
    for (*first = 0; *first < candidates->len;) {
        g_autoptr(GArray) batch = batch_new();

        for (guint i = *first; i < MIN(candidates->len, *first + CANDIDATES_AT_ONCE); i++)
            batch_add(batch, trial_repeating(shrinking->trial, candidates->pdata[i]));
        if (!batch_run(&crew, batch, shrinking->error))
            return false;
        for (guint i = 0; i < batch->len; i++, ++*first) {
            if (trial_result_has_kind(&batch_at(batch, i)->result, shrinking->kind))
                return true;
        }
    }
    return true;
}

/*
 * A run that crashed has not told its schedule, so it is made again without taking the steps. If
 * it crashes even so, it needs none.
 */
static Schedule *recall_plan(const Crew *crew, Trial trial, GError **error)
{
    g_autoptr(GArray) batch = batch_new();

    trial.guide.base = schedule_copy(trial.guide.base);
    trial.guide.is_dry = true;
    batch_add(batch, trial);
    return batch_run(crew, batch, error) ? schedule_copy(batch_at(batch, 0)->result.schedule)
                                         : NULL;
}

/* Writing. */

typedef struct {
    const Crew *crew;
    Discovery *discovery;
} Writing;

static Value *write_in_worker(void *context, G_GNUC_UNUSED uint64_t job, G_GNUC_UNUSED FILE *spool)
{
    const Writing *writing = context;
    Trial trial = writing->discovery->trial;

    trial.guide.stops_early = is_crash(writing->discovery->kind);
    return finding_write(writing->crew->protocols, writing->crew->sweep, &trial,
                         writing->discovery->kind);
}

static bool take_written(void *context, const JobEnd *end, GError **error)
{
    const Writing *writing = context;

    if (end->mishap)
        return fail_limit(error, "%s: the run %s", writing->crew->sweep->source->path, end->mishap);
    value_free(writing->discovery->written);
    writing->discovery->written = value_copy(end->result);
    return true;
}

static bool write_discovery(const Explorer *explorer, guint index, GError **error)
{
    Writing writing = {&explorer->crew, explorer->discoveries->pdata[index]};

    return workers_run(&(Jobs){.count = 1,
                               .context = &writing,
                               .work = write_in_worker,
                               .finish = take_written},
                       error) &&
           (!explorer->discovered || explorer->discovered(explorer, index, error));
}

/* Discoveries. */

static void discovery_free(void *data)
{
    Discovery *discovery = data;

    trial_clear(&discovery->trial);
    value_free(discovery->written);
    g_free(discovery->kind);
    g_free(discovery);
}

static guint find_discovery(const Explorer *explorer, const char *kind)
{
    guint index = 0;

    while (index < explorer->discoveries->len &&
           !g_str_equal(((Discovery *)explorer->discoveries->pdata[index])->kind, kind))
        index++;
    return index;
}

/* After an interruption, it is written as far as it has been shrunk. */
static bool pursue(Explorer *explorer, guint index, const Trial *trial, const TrialResult *result,
                   GError **error)
{
    Discovery *discovery = explorer->discoveries->pdata[index];
    g_autoptr(Schedule) steps = is_crash(discovery->kind)
                                    ? recall_plan(&explorer->crew, *trial, *error ? NULL : error)
                                    : schedule_copy(result->schedule);

    if (!steps)
        return false;
    if (!*error)
        schedule_shrink(&steps, judge,
                        &(Shrinking){&explorer->crew, trial, discovery->kind, error});
    if (discovery->attempts++ > 0 && steps->len >= discovery->trial.guide.base->len)
        return !*error;
    trial_clear(&discovery->trial);
    discovery->trial = trial_repeating(trial, steps);
    return write_discovery(explorer, index, *error ? NULL : error) && !*error;
}

/* One bug often breaks several invariants, and shrinking each takes long. */
static bool has_found_enough(const Explorer *explorer)
{
    for (guint i = 0; explorer->first_only && i < explorer->discoveries->len; i++) {
        const Discovery *discovery = explorer->discoveries->pdata[i];

        if (discovery->written && discovery->trial.guide.base->len <= SMALL_ENOUGH)
            return true;
    }
    return false;
}

static void absorb(Explorer *explorer, uint64_t number, const Trial *trial,
                   const TrialResult *result, GError **error)
{
    corpus_learn(explorer->corpus, trial, result,
                 sometimes_merge(explorer->sometimes, result->sometimes));
    need_detail(&explorer->crew, result->detail_needed);
    explorer->left_out += result->left_out;
    for (uint32_t i = 0; i < result->kind_count && !has_found_enough(explorer); i++) {
        const guint index = find_discovery(explorer, result->kinds[i]);

        explorer->unreported += index == MOST_DISCOVERIES;
        if (index == MOST_DISCOVERIES)
            continue;
        if (index == explorer->discoveries->len)
            g_ptr_array_add(
                explorer->discoveries,
                g_memdup2(&(Discovery){g_strdup(result->kinds[i]), .first_run = number + 1},
                          sizeof(Discovery)));

        Discovery *discovery = explorer->discoveries->pdata[index];

        discovery->runs++;
        if (discovery->attempts == 0 || (discovery->trial.guide.base->len > SMALL_ENOUGH &&
                                         !*error && discovery->attempts < MOST_ATTEMPTS))
            pursue(explorer, index, trial, result, error);
    }
}

/* The search. */

static bool fill_from_enumerations(Explorer *explorer, GArray *batch, guint size, GError **error)
{
    for (guint i = 0; i < explorer->enumerations->len; i++) {
        if (!enumeration_fill(explorer->enumerations->pdata[i], &explorer->crew, batch, size,
                              error))
            return false;
    }
    return true;
}

/* Some of the runs try every pair of faults among the few messages that follow a rare moment. */
static bool plan_at_random(Explorer *explorer, GArray *batch, guint size, GError **error)
{
    const guint share = size / ENUMERATED_ONE_IN;
    Trial root;
    SimTime time;

    for (guint i = explorer->enumerations->len; i-- > 0;) {
        if (enumeration_is_finished(explorer->enumerations->pdata[i]))
            g_ptr_array_remove_index(explorer->enumerations, i);
    }
    while (explorer->enumerations->len < share / RUNS_FOR_A_NEW_MOMENT + 1 &&
           corpus_rare_moment(explorer->corpus, explorer->runs + explorer->enumerations->len, &root,
                              &time))
        g_ptr_array_add(explorer->enumerations,
                        enumeration_new(root, time, ENUMERATED_DEPTH, true));
    if (!fill_from_enumerations(explorer, batch, share, error))
        return false;
    while (batch->len < size)
        batch_add(batch, corpus_plan(explorer->corpus, explorer->runs + batch->len));
    return true;
}

/* False when it is over, for an error or because nothing is left to try. */
static bool run_generation(Explorer *explorer, uint32_t size, GError **error)
{
    const uint64_t first = explorer->runs;
    g_autoptr(GArray) batch = batch_new();
    Crew counting = explorer->crew;

    counting.go_on = count_runs;
    counting.context = explorer;
    if (!(explorer->depth > 0 ? fill_from_enumerations : plan_at_random)(explorer, batch, size,
                                                                         error))
        return false;
    batch_run(&counting, batch, error);
    for (guint i = 0; i < batch->len; i++) {
        const Attempt *attempt = batch_at(batch, i);

        if (attempt->enumeration)
            enumeration_learn(attempt->enumeration, attempt);
        if (attempt->is_done)
            absorb(explorer, first + i, &attempt->trial, &attempt->result, error);
    }
    return !*error && batch->len > 0;
}

static Value *try_without_faults(void *context, uint64_t combination, G_GNUC_UNUSED FILE *spool)
{
    const Crew *crew = context;
    const Trial trial = {combination, crew->sweep->first_seed, {.mode = CHAOS_REPEAT}};
    g_autoptr(GError) error = NULL;
    g_auto(TrialResult) result;
    Value *outcome = value_table();

    trial_judge(crew->protocols, crew->sweep, &trial, (Thrift){.detail = crew->thrift.detail},
                &result, &error);
    value_set(outcome, "detail", value_integer(result.detail_needed));
    if (!error && result.chaos_calls == 0)
        fail_input(&error,
                   "%s: there is nothing to explore: after sim.deploy, add a line such as "
                   "sim.chaos { from = 30, to = \"5min\" }",
                   crew->sweep->source->path);
    value_set(outcome, "error", error ? value_text(error->message) : NULL);
    return outcome;
}

/* A crash that needs no fault is left for the search to find. */
static bool check_fit(void *context, const JobEnd *end, GError **error)
{
    Crew *crew = context;

    if (end->result)
        need_detail(crew, (RunDetail)value_get(end->result, "detail")->integer);
    if (end->mishap && !g_str_has_prefix(end->mishap, "crashed"))
        return fail_limit(error, "%s: with no faults, the run %s", crew->sweep->source->path,
                          end->mishap);
    return !value_get(end->result, "error") ||
           fail_input(error, "%s", value_get_text(end->result, "error"));
}

bool explorer_run(Explorer *explorer, GError **error)
{
    const Sweep *sweep = explorer->crew.sweep;
    const uint64_t combinations = sweep_combinations(sweep);
    g_autoptr(GError) failure = NULL;

    /* An exhaustive search is to leave no doubt. */
    explorer->crew.thrift = (Thrift){RUN_BARE, .is_hasty = explorer->depth == 0};
    explorer->started_us = g_get_monotonic_time();
    explorer->discoveries = g_ptr_array_new_with_free_func(discovery_free);
    explorer->corpus = corpus_new(sweep->first_seed, combinations);
    explorer->sometimes = g_array_new(FALSE, TRUE, sizeof(Sometimes));
    explorer->enumerations = g_ptr_array_new_with_free_func((GDestroyNotify)enumeration_free);
    for (uint64_t i = 0; explorer->depth > 0 && i < combinations; i++) {
        const Trial root = trial_repeating(&(Trial){i, .seed = sweep->first_seed}, NULL);

        g_ptr_array_add(explorer->enumerations, enumeration_new(root, 0, explorer->depth, false));
    }

    /* One at a time, so that the first error is always the same. */
    workers_run(&(Jobs){1, explorer->crew.timeout, .count = MIN(combinations, FIRST_GENERATION),
                        .context = &explorer->crew, .work = try_without_faults,
                        .finish = check_fit},
                &failure);
    while (!failure && explorer->runs < explorer->most_runs && !is_time_up(explorer) &&
           !(explorer->first_only && explorer->discoveries->len > 0)) {
        const uint64_t size = CLAMP(explorer->runs / 2, FIRST_GENERATION, LARGEST_GENERATION);

        if (!run_generation(explorer, (uint32_t)MIN(size, explorer->most_runs - explorer->runs),
                            &failure))
            break;
    }
    if (!failure)
        return true;
    g_propagate_error(error, g_steal_pointer(&failure));
    return false;
}

Levels explorer_tally(const Explorer *explorer)
{
    Levels tally = {0};

    for (guint i = 0; i < explorer->enumerations->len; i++)
        enumeration_add_tally(explorer->enumerations->pdata[i], &tally);
    return tally;
}

void explorer_clear(Explorer *explorer)
{
    g_clear_pointer(&explorer->enumerations, g_ptr_array_unref);
    g_clear_pointer(&explorer->sometimes, g_array_unref);
    g_clear_pointer(&explorer->discoveries, g_ptr_array_unref);
    g_clear_pointer(&explorer->corpus, corpus_free);
}
