#include "sim/explore/enumeration.h"

enum { PARENTS_AT_ONCE = 8 };

typedef struct {
    Trial trial;
    uint64_t parents_conduct; /* see coverage.h */

    /* Once it has run. */
    uint64_t conduct;
    GArray *choices; /* of Step; NULL if they were only counted */
} Branch;

struct Enumeration {
    uint32_t depth, root_steps;
    bool is_narrow;
    GQueue untried, running, parents; /* of Branch */
    Levels tally;
};

static void branch_free(void *branch)
{
    trial_clear(&((Branch *)branch)->trial);
    g_clear_pointer(&((Branch *)branch)->choices, g_array_unref);
    g_free(branch);
}

static uint32_t level_of(const Enumeration *enumeration, const Trial *trial)
{
    return trial->guide.base->len - enumeration->root_steps;
}

static void add_branch(Enumeration *enumeration, Trial trial, ChoiceScope scope,
                       uint64_t parent_run)
{
    const uint32_t level = level_of(enumeration, &trial);

    /* A narrow one has few choices, and keeping them spares it a second run; see `expand`. */
    const ChoicesWanted wanted = enumeration->is_narrow ? CHOICES_LISTED : CHOICES_COUNTED;

    scope.wanted = level < enumeration->depth ? wanted : CHOICES_UNWANTED;
    scope.breadth = enumeration->is_narrow ? level + 1 : 0;
    trial.guide.choices = scope;
    g_queue_push_tail(&enumeration->untried,
                      g_memdup2(&(Branch){trial, .parents_conduct = parent_run}, sizeof(Branch)));
}

Enumeration *enumeration_new(Trial root, SimTime from, uint32_t depth, bool is_narrow)
{
    Enumeration *enumeration = g_new(Enumeration, 1);

    *enumeration = (Enumeration){depth, root.guide.base->len, is_narrow, .tally.known[0] = 1};
    add_branch(enumeration, root, (ChoiceScope){.from = from}, 0);
    return enumeration;
}

void enumeration_free(Enumeration *enumeration)
{
    g_queue_clear_full(&enumeration->untried, branch_free);
    g_queue_clear_full(&enumeration->running, branch_free);
    g_queue_clear_full(&enumeration->parents, branch_free);
    g_free(enumeration);
}

static void add_children(Enumeration *enumeration, const Trial *parent, const GArray *choices,
                         uint64_t conduct)
{
    for (guint i = 0; choices && i < choices->len; i++) {
        g_autoptr(Schedule) steps = schedule_copy(parent->guide.base);
        const ChoiceScope scope = {.from = parent->guide.choices.from,
                                   .after = schedule_at(choices, i)->place};

        schedule_add(steps, schedule_at(choices, i));
        add_branch(enumeration, trial_repeating(parent, steps), scope, conduct);
    }
}

/* Keeping every run's messages would take much memory, so a parent's run is made again. */
static bool expand(Enumeration *enumeration, const Crew *crew, GError **error)
{
    g_autoptr(GArray) batch = batch_new();

    for (guint i = 0; i < PARENTS_AT_ONCE && enumeration->parents.length > 0; i++) {
        Branch *parent = g_queue_pop_head(&enumeration->parents);

        if (parent->choices) {
            add_children(enumeration, &parent->trial, parent->choices, parent->conduct);
            branch_free(parent);
            continue;
        }
        parent->trial.guide.choices.wanted = CHOICES_LISTED;
        batch_add(batch, parent->trial);
        g_free(parent);
    }
    if (!batch_run(crew, batch, error))
        return false;
    for (guint i = 0; i < batch->len; i++) {
        const Attempt *parent = batch_at(batch, i);

        add_children(enumeration, &parent->trial, parent->result.choices,
                     parent->result.coverage.conduct);
    }
    return true;
}

bool enumeration_fill(Enumeration *enumeration, const Crew *crew, GArray *batch, guint size,
                      GError **error)
{
    while (batch->len < size && enumeration->untried.length + enumeration->parents.length > 0) {
        Branch *branch = g_queue_pop_head(&enumeration->untried);

        if (!branch && !expand(enumeration, crew, error))
            return false;
        if (!branch)
            continue;
        g_array_ref(branch->trial.guide.base);
        batch_add(batch, branch->trial);
        batch_at(batch, batch->len - 1)->enumeration = enumeration;
        g_queue_push_tail(&enumeration->running, branch);
    }
    return true;
}

/*
 * A copy that arrives at once and changes nothing leaves its parent's run. The same cannot be said
 * of other faults that have not shown yet: a lost HELLO tells only when the next is lost too.
 */
static bool is_parents_run(const Branch *branch, const TrialResult *result)
{
    const Schedule *steps = branch->trial.guide.base;

    for (guint i = 0; i < steps->len && result->coverage.conduct == branch->parents_conduct; i++) {
        const Step *step = schedule_at(steps, i), prompt = {0};

        if (step->place == branch->trial.guide.choices.after && step->kind &&
            step->kind->effect == EFFECT_DUPLICATE)
            return memcmp(step->knobs, prompt.knobs, sizeof prompt.knobs) == 0;
    }
    return false;
}

/* A schedule that breaks something is not extended. */
void enumeration_learn(Enumeration *enumeration, const Attempt *attempt)
{
    Branch *branch = g_queue_pop_head(&enumeration->running);
    const TrialResult *result = &attempt->result;
    const uint32_t level = level_of(enumeration, &branch->trial);
    const bool may_grow = attempt->is_done && result->kind_count == 0 && result->choice_count > 0;

    enumeration->tally.tried[level] += attempt->is_done;
    if (may_grow && !is_parents_run(branch, result)) {
        enumeration->tally.known[level + 1] += result->choice_count;
        branch->conduct = result->coverage.conduct;
        branch->choices = enumeration->is_narrow ? g_array_ref(result->choices) : NULL;
        g_queue_push_tail(&enumeration->parents, branch);
        return;
    }
    enumeration->tally.equivalent += may_grow;
    branch_free(branch);
}

bool enumeration_is_finished(const Enumeration *enumeration)
{
    return enumeration->untried.length + enumeration->running.length +
               enumeration->parents.length ==
           0;
}

void enumeration_add_tally(const Enumeration *enumeration, Levels *tally)
{
    for (uint32_t level = 0; level <= enumeration->depth; level++) {
        tally->known[level] += enumeration->tally.known[level];
        tally->tried[level] += enumeration->tally.tried[level];
    }
    tally->equivalent += enumeration->tally.equivalent;
}
