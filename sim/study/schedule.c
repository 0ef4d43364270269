#include "sim/study/schedule.h"

#include <errno.h>

enum { MOST_HELD = 200 }; /* each keeps a file open */

typedef struct {
    Trial trial;
    uint64_t strand;
} Need;

/* A trial that has been started, and is not yet stored. */
typedef struct {
    Trial trial;
    uint64_t strand;
    bool is_needed, is_held;
    JobEnd end; /* only `job` until it is held; then it owns the rest */
} Attempt;

struct Schedule {
    Plan *plan;
    guint guesses;
    const char *folder;
    TrialStore *store;
    void *context;

    GArray *needs; /* those before `started` have been */
    guint started;
    uint64_t *unstored; /* by strand: how many it needs */
    GPtrArray *attempts;
    uint64_t jobs;
    guint held;
};

static void free_attempt(void *item)
{
    Attempt *attempt = item;

    if (attempt->end.spool)
        fclose(attempt->end.spool);
    if (attempt->end.result)
        value_free((Value *)attempt->end.result);
    g_free((char *)attempt->end.mishap);
    g_free(attempt);
}

static void forget(Schedule *schedule, Attempt *attempt)
{
    schedule->held -= attempt->is_held;
    g_ptr_array_remove(schedule->attempts, attempt);
}

static bool is_same(Trial a, Trial b)
{
    return a.run == b.run && a.point == b.point;
}

static Attempt *find_trial(const Schedule *schedule, Trial trial)
{
    for (guint i = 0; i < schedule->attempts->len; i++) {
        if (is_same(((const Attempt *)schedule->attempts->pdata[i])->trial, trial))
            return schedule->attempts->pdata[i];
    }
    return NULL;
}

static Attempt *find_job(const Schedule *schedule, uint64_t job)
{
    for (guint i = 0; i < schedule->attempts->len; i++) {
        if (((const Attempt *)schedule->attempts->pdata[i])->end.job == job)
            return schedule->attempts->pdata[i];
    }
    return NULL;
}

/* Asking the plan. */

static GArray *guesses_of(const Schedule *schedule, uint64_t strand)
{
    GArray *trials = g_array_new(FALSE, FALSE, sizeof(Trial));

    if (schedule->guesses > 0 && schedule->unstored[strand] > 0)
        schedule->plan->guess(schedule->plan, strand, schedule->guesses, trials);
    return trials;
}

static bool is_among(const GArray *trials, Trial trial)
{
    for (guint i = 0; i < trials->len; i++) {
        if (is_same(g_array_index(trials, Trial, i), trial))
            return true;
    }
    return false;
}

static void drop_wrong_guesses(Schedule *schedule, uint64_t strand)
{
    g_autoptr(GArray) guesses = NULL;

    for (guint i = schedule->attempts->len; i-- > 0;) {
        Attempt *attempt = schedule->attempts->pdata[i];

        if (attempt->strand != strand || attempt->is_needed)
            continue;
        if (!guesses)
            guesses = guesses_of(schedule, strand);
        if (!is_among(guesses, attempt->trial))
            forget(schedule, attempt);
    }
}

static void advance(Schedule *schedule, uint64_t strand)
{
    g_autoptr(GArray) trials = g_array_new(FALSE, FALSE, sizeof(Trial));

    schedule->plan->need(schedule->plan, strand, trials);
    schedule->unstored[strand] = trials->len;
    for (guint i = 0; i < trials->len; i++) {
        const Need need = {g_array_index(trials, Trial, i), strand};
        Attempt *guessed = find_trial(schedule, need.trial);

        if (guessed)
            guessed->is_needed = true;
        else
            g_array_append_val(schedule->needs, need);
    }
    drop_wrong_guesses(schedule, strand);
}

Schedule *schedule_new(Plan *plan, guint guesses, const char *folder, TrialStore *store,
                       void *context)
{
    Schedule *schedule = g_new(Schedule, 1);

    *schedule = (Schedule){plan,
                           plan->guess ? guesses : 0,
                           folder,
                           store,
                           context,
                           .needs = g_array_new(FALSE, FALSE, sizeof(Need)),
                           .unstored = g_new0(uint64_t, plan->strands),
                           .attempts = g_ptr_array_new_with_free_func(free_attempt)};
    for (uint64_t strand = 0; strand < plan->strands; strand++)
        advance(schedule, strand);
    return schedule;
}

void schedule_free(Schedule *schedule)
{
    g_array_unref(schedule->needs);
    g_ptr_array_unref(schedule->attempts);
    g_free(schedule->unstored);
    g_free(schedule);
}

/* Starting. */

uint64_t schedule_most_jobs(const Schedule *schedule)
{
    return schedule->plan->guess ? sweep_runs(schedule->plan->sweep) : schedule->needs->len;
}

/* The likeliest that has not been started. Each strand that goes on has a needed attempt by now. */
static bool choose_guess(const Schedule *schedule, Need *chosen)
{
    guint best_rank = G_MAXUINT;

    for (guint i = 0; i < schedule->attempts->len && best_rank > 0; i++) {
        const Attempt *attempt = schedule->attempts->pdata[i];
        g_autoptr(GArray) guesses =
            attempt->is_needed ? guesses_of(schedule, attempt->strand) : NULL;

        for (guint rank = 0; guesses && rank < MIN(guesses->len, best_rank); rank++) {
            if (!find_trial(schedule, g_array_index(guesses, Trial, rank))) {
                *chosen = (Need){g_array_index(guesses, Trial, rank), attempt->strand};
                best_rank = rank;
            }
        }
    }
    return best_rank < G_MAXUINT;
}

bool schedule_next(Schedule *schedule, uint64_t *job)
{
    const bool is_needed = schedule->started < schedule->needs->len;
    Need need = {0};

    if (is_needed)
        need = g_array_index(schedule->needs, Need, schedule->started++);
    else if (schedule->held >= MOST_HELD || !choose_guess(schedule, &need))
        return false;
    *job = schedule->jobs++;
    g_ptr_array_add(schedule->attempts,
                    g_memdup2(&(Attempt){need.trial, need.strand, is_needed, .end.job = *job},
                              sizeof(Attempt)));
    return true;
}

Trial schedule_trial(const Schedule *schedule, uint64_t job)
{
    return find_job(schedule, job)->trial;
}

bool schedule_wants(const Schedule *schedule, uint64_t job)
{
    return find_job(schedule, job) != NULL;
}

/* Ending. */

static bool copy_spool(FILE *from, FILE *to)
{
    char buffer[BUFSIZ];

    for (size_t length; (length = fread(buffer, 1, sizeof buffer, from)) > 0;)
        fwrite(buffer, 1, length, to);
    return !ferror(from) && !ferror(to) && fseek(to, 0, SEEK_SET) == 0;
}

static bool hold(Schedule *schedule, Attempt *attempt, const JobEnd *end, GError **error)
{
    attempt->is_held = true;
    schedule->held++;
    attempt->end = (JobEnd){end->job, end->result ? value_copy(end->result) : NULL, NULL,
                            g_strdup(end->mishap), end->wall_s};
    if (!end->spool)
        return true;
    attempt->end.spool = fdopen(workers_open_scratch(schedule->folder), "w+");
    return (attempt->end.spool && copy_spool(end->spool, attempt->end.spool)) ||
           fail_environment(error, "%s: cannot keep a run's rows: %s", schedule->folder,
                            g_strerror(errno));
}

static bool store(Schedule *schedule, Attempt *attempt, const JobEnd *end, GError **error)
{
    const uint64_t strand = attempt->strand;

    if (!schedule->store(schedule->context, attempt->trial, end, error))
        return false;
    forget(schedule, attempt);
    if (--schedule->unstored[strand] == 0)
        advance(schedule, strand);
    return true;
}

static Attempt *find_right_guess(const Schedule *schedule)
{
    for (guint i = 0; i < schedule->attempts->len; i++) {
        Attempt *attempt = schedule->attempts->pdata[i];

        if (attempt->is_held && attempt->is_needed)
            return attempt;
    }
    return NULL;
}

bool schedule_finish(Schedule *schedule, const JobEnd *end, GError **error)
{
    Attempt *attempt = find_job(schedule, end->job);

    if (!attempt->is_needed)
        return hold(schedule, attempt, end, error);
    if (!store(schedule, attempt, end, error))
        return false;
    while ((attempt = find_right_guess(schedule))) {
        if (!store(schedule, attempt, &attempt->end, error))
            return false;
    }
    return true;
}
