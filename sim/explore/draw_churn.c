/* Races need changes that come close together, so most are drawn near another step. */
#include "sim/explore/churn.h"
#include "sim/explore/dice.h"
#include "sim/explore/draw.h"

/* Joins and leaves are half of all changes, and moves few, as they upset everything for long. */
static const Change *pick_change(Targets *targets)
{
    const Change *change = pick_pointer(targets, targets->changes);

    if (g_ptr_array_find(targets->changes, &change_join, NULL) && one_in(targets, 3))
        return &change_join;
    return change == &change_move && one_in(targets, 2) ? pick_pointer(targets, targets->changes)
                                                        : change;
}

static uint32_t pick_actor(Targets *targets, const Change *change, uint32_t preferred)
{
    Step step = {.node = preferred};

    if (!targets_has_number(targets->churn, preferred) || one_in(targets, 3))
        step.node = pick_number(targets, targets->churn);
    while (!change->suits(change_host(&step, targets->world)))
        step.node = pick_number(targets, targets->churn);
    return step.node;
}

/* The first group gets most, so that its members and senders meet. */
static void pick_group(Targets *targets, Step *step)
{
    const GArray *groups = targets->groups;

    step->lot = 1 + (uint32_t)random_below(&targets->random, UINT16_MAX);
    if (groups)
        step->group =
            g_array_index(groups, IpAddress,
                          one_in(targets, 3) ? 0 : random_below(&targets->random, groups->len));
}

static void pick_particulars(Targets *targets, Step *step)
{
    if (step->change == &change_move) {
        step->to = pick_number(targets, targets->destinations);
        step->knobs[MOVE_GAP] = pick_length(targets, TIME_MS, TIME_S, 15 * TIME_S);
        return;
    }
    pick_group(targets, step);
    if (!one_in(targets, 3))
        step->duration = pick_length(targets, 100 * TIME_US, TIME_S, targets->to - step->start);
    if (step->change == &change_send) {
        const bool is_brief = step->duration > 0 && step->duration <= 2 * TIME_S;

        step->knobs[SEND_INTERVAL] = is_brief ? 20 * TIME_MS : TIME_S;
    } else if (step->change == &change_reserve) {
        step->knobs[RESERVE_RATE] = 400 * (1 + (int64_t)random_below(&targets->random, 4));
        step->knobs[RESERVE_IS_SHARED] = one_in(targets, 3);
    }
}

Step draw_change(Targets *targets, SimTime start, uint32_t preferred_host)
{
    Step step = {.change = pick_change(targets),
                 .start = CLAMP(start / TIME_US * TIME_US, targets->from, targets->to - 1)};

    step.node = pick_actor(targets, step.change, preferred_host);
    pick_particulars(targets, &step);
    return step;
}

static Step draw_change_near(Targets *targets, Step other)
{
    const SimTime edge = other.start + (one_in(targets, 3) ? other.duration : 0);
    const SimTime lag = pick_scale(targets, 100 * TIME_US, 30 * TIME_S);
    const SimTime start = one_in(targets, 4) ? edge - lag : edge + lag;
    const bool fits = start >= targets->from && start < targets->to;
    Step step = draw_change(targets, fits ? start : pick_time(targets),
                            one_in(targets, 2) ? MAX(other.node, other.from) : 0);

    if (other.lot && step.lot && !one_in(targets, 4)) {
        step.group = other.group;
        step.lot = other.lot;
    }
    return step;
}

void draw_churn(Targets *targets, Schedule *schedule)
{
    /* Without faults, or after one, much more is promised. */
    if (one_in(targets, 3))
        g_array_set_size(schedule, MIN(schedule->len, one_in(targets, 3) ? 0 : 1));
    for (uint64_t left = 1 + random_below(&targets->random, 2 * targets->most); left > 0; left--) {
        const guint other = (guint)random_below(&targets->random, MAX(schedule->len, 1));
        const Step step = schedule->len == 0 || one_in(targets, 3)
                              ? draw_change(targets, pick_time(targets), 0)
                              : draw_change_near(targets, *schedule_at(schedule, other));

        schedule_add(schedule, &step);
    }
}
