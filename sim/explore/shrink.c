/* Every step leads to something strictly simpler, so that shrinking ends. */
#include "sim/explore/shrink.h"

typedef struct {
    const Schedule *schedule;
    uint32_t index; /* of the fault that is being simplified */
    SimTime from, to;
    GArray *candidates; /* the simplest first */
} Step;

typedef void Simplifier(Step *step, PlannedFault fault);

static void propose(Step *step, const PlannedFault *changed)
{
    Schedule candidate = *step->schedule;

    if (changed && (changed->start < step->from || changed->start + changed->duration > step->to))
        return;
    schedule_remove(&candidate, step->index);
    if (changed)
        schedule_add(&candidate, changed);
    g_array_append_val(step->candidates, candidate);
}

/* Runs of faults from this one on, the longest first. */
static void remove_faults(Step *step, G_GNUC_UNUSED PlannedFault fault)
{
    for (uint32_t run = step->schedule->count - step->index; run > 0; run /= 2) {
        Schedule candidate = *step->schedule;

        for (uint32_t i = 0; i < run; i++)
            schedule_remove(&candidate, step->index);
        g_array_append_val(step->candidates, candidate);
    }
}

/* The series 1, 2, 5, 10, 20… of milliseconds. */
static SimTime next_round_time(SimTime time)
{
    SimTime digit = time / TIME_MS;

    while (digit >= 10)
        digit /= 10;
    return digit == 2 ? time / 2 * 5 : 2 * time;
}

static void shorten(Step *step, PlannedFault fault)
{
    const SimTime longest = fault.duration;

    for (fault.duration = TIME_MS; fault.duration < longest;
         fault.duration = next_round_time(fault.duration))
        propose(step, &fault);
}

static void round_start(Step *step, PlannedFault fault)
{
    const SimTime exact = fault.start;

    for (SimTime unit = 10 * TIME_S; exact % unit != 0; unit /= 10) {
        for (int up = 0; up < 2; up++) {
            fault.start = (exact / unit + up) * unit;
            propose(step, &fault);
        }
    }
}

static void lower_count(Step *step, PlannedFault fault)
{
    const uint32_t most = fault.count;

    for (fault.count = 1; fault.count < most; fault.count += 1 + fault.count / 8)
        propose(step, &fault);
}

static void shorten_delay(Step *step, PlannedFault fault)
{
    const SimTime longest = fault.by;

    for (fault.by = TIME_MS; fault.by < longest; fault.by = next_round_time(fault.by))
        propose(step, &fault);
}

/* Random loss is harder to think about than a cut. */
static void remove_chance(Step *step, PlannedFault fault)
{
    const PlannedFault cut = {fault_find_kind("cut", NULL), fault.start, fault.duration, fault.node,
                              .link = fault.link};

    if (fault.rate > 0)
        propose(step, &cut);
}

static void remove_silence(Step *step, PlannedFault fault)
{
    if (!fault.silent)
        return;
    fault.silent = false;
    propose(step, &fault);
}

static void narrow_partition(Step *step, PlannedFault fault)
{
    for (size_t i = 0;
         fault.switches[1] > 0 && i < PARTITION_MOST_SWITCHES && fault.switches[i] > 0; i++) {
        PlannedFault narrower = fault;

        memmove(&narrower.switches[i], &narrower.switches[i + 1],
                (PARTITION_MOST_SWITCHES - i - 1) * sizeof(uint32_t));
        narrower.switches[PARTITION_MOST_SWITCHES - 1] = 0;
        propose(step, &narrower);
    }
}

bool schedule_shrink(Schedule *schedule, SimTime from, SimTime to, ShrinkJudge *judge,
                     void *context)
{
    static Simplifier *const simplifiers[] = {remove_faults,    remove_chance, remove_silence,
                                              narrow_partition, lower_count,   shorten,
                                              shorten_delay,    round_start};

    for (bool progress = true; progress;) {
        progress = false;
        for (size_t each = 0; each < G_N_ELEMENTS(simplifiers); each++) {
            for (uint32_t index = 0; index < schedule->count; index++) {
                g_autoptr(GArray) candidates = g_array_new(FALSE, FALSE, sizeof(Schedule));
                guint first = 0;

                simplifiers[each](&(Step){schedule, index, from, to, candidates},
                                  schedule->faults[index]);
                if (candidates->len > 0 && !judge(context, candidates, &first))
                    return false;
                if (first == candidates->len)
                    continue;
                *schedule = g_array_index(candidates, Schedule, first);
                progress = true;
                index -= simplifiers[each] == remove_faults;
            }
        }
    }
    return true;
}
