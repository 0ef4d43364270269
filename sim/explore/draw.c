/*
 * Each run turns on a random subset of the kinds, at an intensity of its own: a bug that one kind
 * exposes is often hidden by another.
 */
#include "sim/explore/draw.h"

#include "sim/explore/dice.h"

enum { ENDLESS_COUNT = 100000 };

/* Longer than any soft state lives, with the timers that the specifications recommend. */
static const SimTime LONGEST_FAULT = 25 * TIME_MIN;

/* Most of what can go wrong is at the few servers. */
static uint32_t pick_host(Targets *targets, uint32_t preferred)
{
    if (targets_has_number(targets->hosts, preferred) && !one_in(targets, 3))
        return preferred;
    return pick_number(targets, targets->servers->len > 0 && one_in(targets, 2) ? targets->servers
                                                                                : targets->hosts);
}

static void pick_link(Targets *targets, Step *fault, uint32_t preferred)
{
    const uint32_t host = targets->hosts->len > 0 ? pick_host(targets, preferred) : 0;

    if (targets->attached->len == 0 || (targets->trunks->len > 0 && one_in(targets, 3)))
        fault->link = pick_number(targets, targets->trunks);
    else
        fault->node = targets_has_number(targets->attached, host)
                          ? host
                          : pick_number(targets, targets->attached);
}

/* Neighbours in the list are often neighbours in the network. */
static void pick_partition(Targets *targets, Step *fault)
{
    const guint all = targets->switches->len;
    const uint64_t first = random_below(&targets->random, all);
    const uint64_t count =
        1 + random_below(&targets->random, MIN(all / 2, PARTITION_MOST_SWITCHES));

    for (uint64_t i = 0; i < count; i++)
        fault->switches[i] = g_array_index(targets->switches, uint32_t, (first + i) % all);
}

/* One that is aimed at a message mostly names that message's own ends. */
static void pick_ends(Targets *targets, Step *fault, const Moment *aim)
{
    if (targets_has_number(targets->hosts, aim->peer) && one_in(targets, 2)) {
        fault->to = aim->peer;
        fault->from = one_in(targets, 2) ? aim->node : 0;
    } else if (aim->peer && targets_has_number(targets->hosts, aim->node) && !one_in(targets, 4)) {
        fault->from = aim->node;
    } else if (one_in(targets, 2)) {
        fault->to = pick_host(targets, aim->node);
    } else {
        fault->from = pick_host(targets, aim->node);
    }
}

static void pick_target(Targets *targets, Step *fault, const Moment *aim)
{
    const FaultScope scope = fault->kind->strikes;
    const uint32_t preferred = aim->peer && one_in(targets, 2) ? aim->peer : aim->node;

    if (scope == STRIKES_NODE && targets->switches->len > 0 &&
        (targets->hosts->len == 0 || one_in(targets, 4)))
        fault->node = pick_number(targets, targets->switches);
    else if (scope == STRIKES_NODE || scope == STRIKES_HOST)
        fault->node = pick_host(targets, preferred);
    else if (scope == STRIKES_SWITCHES)
        pick_partition(targets, fault);
    else if (scope == STRIKES_LINK)
        pick_link(targets, fault, preferred);
    else
        pick_ends(targets, fault, aim);
}

static const char *pick_message(Targets *targets, const Moment *aim)
{
    if (*aim->message && !one_in(targets, 4))
        return aim->message;
    return one_in(targets, 2) ? pick_pointer(targets, targets->messages) : "";
}

static int64_t pick_choice(Targets *targets, const int64_t *choices)
{
    size_t count = 0;

    while (choices[count] != 0)
        count++;
    return choices[random_below(&targets->random, count)];
}

static int64_t turn_knob(Targets *targets, const Knob *knob)
{
    if (knob->is_optional && !one_in(targets, 2))
        return 0;
    switch (knob->kind) {
    case KNOB_COUNT:
        return one_in(targets, 2) ? 1 : pick_scale(targets, 2, knob->high);
    case KNOB_LENGTH:
        return pick_length(targets, knob->low, TIME_S, knob->high);
    case KNOB_CHOICE:
        return pick_choice(targets, knob->choices);
    case KNOB_SILENCE:
        return targets->silent && one_in(targets, 2);
    default:
        return pick_scale(targets, knob->low, knob->high);
    }
}

static void pick_particulars(Targets *targets, Step *fault, const Moment *aim)
{
    pick_target(targets, fault, aim);
    for (size_t i = 0; i < fault_count_knobs(fault->kind); i++) {
        if (fault->kind->knobs[i].kind == KNOB_MESSAGE)
            g_strlcpy(fault->message, pick_message(targets, aim), sizeof fault->message);
        else
            fault->knobs[i] = turn_knob(targets, &fault->kind->knobs[i]);
    }
}

/* Some outages never end. Others, and some losses of messages, outlast the protocols' soft state.
 */
static void prolong(Targets *targets, Step *fault)
{
    const FaultEffect effect = fault->kind->effect;
    const bool is_outage = effect == EFFECT_CRASH || effect == EFFECT_HANG || effect == EFFECT_CUT;

    if (is_outage && fault->kind->strikes != STRIKES_SWITCHES && one_in(targets, 5)) {
        fault->duration = 0;
    } else if ((is_outage || effect == EFFECT_DROP || effect == EFFECT_REJECT) &&
               one_in(targets, 6)) {
        fault->duration = pick_scale(targets, TIME_MIN, LONGEST_FAULT);
        for (size_t i = 0; i < fault_count_knobs(fault->kind); i++) {
            if (fault->kind->knobs[i].kind == KNOB_COUNT)
                fault->knobs[i] = ENDLESS_COUNT;
        }
    }
}

/* A fault of messages or calls must last until one comes by. */
static void add_fault(Targets *targets, Schedule *schedule, const FaultKind *kind, SimTime start,
                      const Moment *aim)
{
    Step fault = {.kind = kind, .start = CLAMP(start, targets->from, targets->to - 1)};
    const SimTime room = targets->to - fault.start;

    pick_particulars(targets, &fault, aim);
    fault.duration =
        pick_length(targets, kind->target ? 5 * TIME_MS : 5 * TIME_S, 5 * TIME_S, room);
    if (targets->permanent)
        prolong(targets, &fault);
    schedule_add(schedule, &fault);
}

void draw_schedule(Targets *targets, Schedule *schedule)
{
    g_autoptr(GPtrArray) kinds = g_ptr_array_new();
    SimTime start = pick_time(targets);

    for (guint i = 0; i < targets->kinds->len; i++) {
        if (one_in(targets, 3))
            g_ptr_array_add(kinds, targets->kinds->pdata[i]);
    }
    if (kinds->len == 0)
        g_ptr_array_add(kinds, (void *)pick_pointer(targets, targets->kinds));
    for (uint64_t left = 1 + random_below(&targets->random, targets->most); left > 0; left--) {
        add_fault(targets, schedule, pick_pointer(targets, kinds), start, &(Moment){0});

        /* The next often falls into the recovery from this one. */
        start += pick_scale(targets, TIME_MS, 30 * TIME_S);
        if (one_in(targets, 2) || start >= targets->to)
            start = pick_time(targets);
    }
    if (targets->changes->len > 0)
        draw_churn(targets, schedule);
}

static const FaultKind *find_effect(const Targets *targets, FaultEffect effect)
{
    for (guint i = 0; i < targets->kinds->len; i++) {
        if (((const FaultKind *)targets->kinds->pdata[i])->effect == effect)
            return targets->kinds->pdata[i];
    }
    return NULL;
}

/* A fault that is aimed at a message is mostly one of messages, and often a delay, for races. */
static const FaultKind *pick_kind(Targets *targets, const Moment *aim)
{
    const FaultKind *kind = pick_pointer(targets, targets->kinds);
    const FaultKind *delay = find_effect(targets, EFFECT_DELAY);

    if (*aim->message && delay && one_in(targets, 4))
        return delay;
    for (int left = *aim->message ? 2 : 0; left > 0 && kind->strikes != STRIKES_MESSAGES; left--)
        kind = pick_pointer(targets, targets->kinds);
    return kind;
}

/* The first fault comes just before the moment or just after it, and others in the recovery. */
static void aim_fault(Targets *targets, Schedule *schedule, const Moment *aim, bool is_first)
{
    const FaultKind *kind =
        is_first ? pick_kind(targets, aim) : pick_pointer(targets, targets->kinds);
    const bool just_before = is_first && (!kind->target || one_in(targets, 2));
    const SimTime lag =
        just_before ? -TIME_US
                    : pick_scale(targets, 100 * TIME_US, is_first ? 200 * TIME_MS : 20 * TIME_S);

    add_fault(targets, schedule, kind, (aim->time + lag) / TIME_US * TIME_US, aim);
}

static void aim_change(Targets *targets, Schedule *schedule, const Moment *aim, bool is_first)
{
    const SimTime lag = pick_scale(targets, 20 * TIME_US, is_first ? 50 * TIME_MS : 20 * TIME_S);
    const bool is_peer = targets_has_number(targets->churn, aim->peer) && !one_in(targets, 3);
    const Step step =
        draw_change(targets, aim->time + (is_first && one_in(targets, 3) ? -lag : lag),
                    is_peer ? aim->peer : aim->node);

    schedule_add(schedule, &step);
}

/*
 * What began before the moment stays as it is, so that the moment comes again. Later steps often
 * all go, as the recovery from one would mend the damage in passing.
 */
void draw_variation(Targets *targets, Schedule *schedule, const Moment *aim)
{
    const bool has_churn = targets->changes->len > 0, strikes_last = !one_in(targets, 3);
    const uint32_t most = targets->most * (has_churn ? 3 : 1);

    for (uint32_t i = schedule->len; i-- > 0;) {
        const bool later = schedule_at(schedule, i)->start > aim->time;

        if (schedule->len >= most || (later && (strikes_last || one_in(targets, 2))))
            g_array_remove_index(schedule, i);
    }
    for (bool first = true; first || (schedule->len < most && one_in(targets, has_churn ? 2 : 3));
         first = false)
        (has_churn && one_in(targets, first ? 3 : 2) ? aim_change : aim_fault)(targets, schedule,
                                                                               aim, first);
}
