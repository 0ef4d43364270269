/* Every candidate is strictly simpler, so that shrinking ends. */
#include "sim/explore/shrink.h"

#include "sim/explore/churn.h"

typedef struct {
    const Schedule *schedule;
    guint index;           /* of the step that is being simplified */
    GPtrArray *candidates; /* the simplest first */
} Round;

typedef void Simplifier(Round *round, Step step);

static void propose(Round *round, const Step *changed)
{
    const Step *before = schedule_at(round->schedule, round->index);
    const bool may_outlast =
        before->start + before->duration > before->latest || before->duration == 0;

    if (changed->start < MIN(before->earliest, before->start) || changed->start >= before->latest ||
        (changed->start + changed->duration > before->latest && !may_outlast))
        return;

    Schedule *candidate = g_array_remove_index(schedule_copy(round->schedule), round->index);

    schedule_add(candidate, changed);
    g_ptr_array_add(round->candidates, candidate);
}

/* Runs of steps from this one on, the longest first. */
static void remove_steps(Round *round, G_GNUC_UNUSED Step step)
{
    for (guint run = round->schedule->len - round->index; run > 0; run /= 2)
        g_ptr_array_add(round->candidates,
                        g_array_remove_range(schedule_copy(round->schedule), round->index, run));
}

/* The series 1, 2, 5, 10, 20… of milliseconds. */
static SimTime next_round_time(SimTime time)
{
    SimTime digit = time / TIME_MS;

    while (digit >= 10)
        digit /= 10;
    return digit == 2 ? time / 2 * 5 : 2 * time;
}

/* `time` is a member of `step`. */
static void propose_shorter(Round *round, Step *step, SimTime *time)
{
    const SimTime longest = *time;

    for (*time = TIME_MS; *time < longest; *time = next_round_time(*time))
        propose(round, step);
}

/* A fault is simpler if it ends, and a change of the workload if it is not undone. */
static void shorten(Round *round, Step step)
{
    const bool is_costly = step.change == &change_send && step.knobs[SEND_INTERVAL] < TIME_S;

    if (step.change && step.duration > 0 && !is_costly) {
        Step lasting = step;

        lasting.duration = 0;
        propose(round, &lasting);
    } else if (step.kind && step.duration == 0) {
        step.duration = TIME_HOUR;
    }
    propose_shorter(round, &step, &step.duration);
}

static void round_start(Round *round, Step step)
{
    const SimTime exact = step.start;

    for (SimTime unit = 10 * TIME_S; exact % unit != 0; unit /= 10) {
        for (int up = 0; up < 2; up++) {
            step.start = (exact / unit + up) * unit;
            propose(round, &step);
        }
    }
}

static void turn_down(Round *round, Step step, size_t index)
{
    const KnobKind kind = step.kind->knobs[index].kind;
    const int64_t present = step.knobs[index];
    int64_t *value = &step.knobs[index];

    if (kind == KNOB_LENGTH) {
        propose_shorter(round, &step, value);
    } else if (kind == KNOB_COUNT) {
        for (*value = 1; *value < present; *value += 1 + *value / (*value < 32 ? 8 : 1))
            propose(round, &step);
    } else if (kind == KNOB_SILENCE && present) {
        *value = 0;
        propose(round, &step);
    }
}

static void turn_down_knobs(Round *round, Step step)
{
    for (size_t i = 0; step.kind && i < fault_count_knobs(step.kind); i++)
        turn_down(round, step, i);
}

static void simplify_kind(Round *round, Step step)
{
    if (!step.kind || !step.kind->simpler)
        return;
    step.kind = step.kind->simpler;
    memset(step.knobs, 0, sizeof step.knobs);
    propose(round, &step);
}

static void narrow_partition(Round *round, Step step)
{
    for (size_t i = 0; step.switches[1] > 0 && i < PARTITION_MOST_SWITCHES && step.switches[i] > 0;
         i++) {
        Step narrower = step;

        memmove(&narrower.switches[i], &narrower.switches[i + 1],
                (PARTITION_MOST_SWITCHES - i - 1) * sizeof(uint32_t));
        narrower.switches[PARTITION_MOST_SWITCHES - 1] = 0;
        propose(round, &narrower);
    }
}

bool schedule_shrink(Schedule **schedule, ShrinkJudge *judge, void *context)
{
    static Simplifier *const simplifiers[] = {remove_steps,    simplify_kind, narrow_partition,
                                              turn_down_knobs, shorten,       round_start};

    for (bool progress = true; progress;) {
        progress = false;
        for (size_t each = 0; each < G_N_ELEMENTS(simplifiers); each++) {
            for (guint index = 0; index < (*schedule)->len; index++) {
                g_autoptr(GPtrArray) candidates =
                    g_ptr_array_new_with_free_func((GDestroyNotify)g_array_unref);
                guint first = 0;

                simplifiers[each](&(Round){*schedule, index, candidates},
                                  *schedule_at(*schedule, index));
                if (candidates->len > 0 && !judge(context, candidates, &first))
                    return false;
                if (first == candidates->len)
                    continue;
                g_array_unref(*schedule);
                *schedule = g_array_ref(candidates->pdata[first]);
                progress = true;
                index -= simplifiers[each] == remove_steps;
            }
        }
    }
    return true;
}
