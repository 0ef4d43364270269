/*
 * Each run turns on a random subset of the kinds, at an intensity of its own: a bug that one kind
 * exposes is often hidden by another.
 */
#include "sim/explore/draw.h"

#include "sim/core/portable_math.h"

static bool one_in(Targets *targets, uint64_t many)
{
    return random_below(&targets->random, many) == 0;
}

static uint32_t pick_number(Targets *targets, const GArray *numbers)
{
    return g_array_index(numbers, uint32_t, random_below(&targets->random, numbers->len));
}

static const void *pick_pointer(Targets *targets, const GPtrArray *pointers)
{
    return pointers->pdata[random_below(&targets->random, pointers->len)];
}

/* Each order of magnitude is as likely as any other. It has two digits, to be read easily. */
static int64_t pick_scale(Targets *targets, int64_t low, int64_t high)
{
    const double ratio = (double)MAX(high, low) / (double)low;
    const int64_t drawn =
        (int64_t)((double)low * portable_pow(ratio, random_unit(&targets->random)));
    int64_t unit = 1;

    while (drawn / unit >= 100)
        unit *= 10;
    return MIN(drawn / unit * unit, high);
}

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

/* Half of the times are long enough for the protocols' slower timers. */
static SimTime pick_length(Targets *targets, SimTime brief, SimTime slow, SimTime longest)
{
    return pick_scale(targets, MIN(one_in(targets, 2) ? slow : brief, longest), longest);
}

static void pick_ends(Targets *targets, Step *fault, const Moment *aim)
{
    if (one_in(targets, 2))
        fault->to = pick_host(targets, *aim->message ? 0 : aim->node);
    else if (*aim->message && targets_has_number(targets->hosts, aim->node))
        fault->from = aim->node;
    else
        fault->from = pick_host(targets, aim->node);
}

static void pick_target(Targets *targets, Step *fault, const Moment *aim)
{
    const FaultScope scope = fault->kind->strikes;

    if (scope == STRIKES_NODE && targets->switches->len > 0 &&
        (targets->hosts->len == 0 || one_in(targets, 4)))
        fault->node = pick_number(targets, targets->switches);
    else if (scope == STRIKES_NODE || scope == STRIKES_HOST)
        fault->node = pick_host(targets, aim->node);
    else if (scope == STRIKES_SWITCHES)
        pick_partition(targets, fault);
    else if (scope == STRIKES_LINK)
        pick_link(targets, fault, aim->node);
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

/* A fault of messages or calls must last until one comes by. */
static void add_fault(Targets *targets, Schedule *schedule, const FaultKind *kind, SimTime start,
                      const Moment *aim)
{
    Step fault = {.kind = kind, .start = CLAMP(start, targets->from, targets->to - 1)};
    const SimTime room = targets->to - fault.start;

    pick_particulars(targets, &fault, aim);
    fault.duration =
        pick_length(targets, kind->target ? 5 * TIME_MS : 5 * TIME_S, 5 * TIME_S, room);
    schedule_add(schedule, &fault);
}

/* The first tenth of the window gets more than its share, as that is when protocols start up. */
static SimTime pick_time(Targets *targets)
{
    const SimTime span = (targets->to - 1 - targets->from) / (one_in(targets, 4) ? 10 : 1);

    return random_between(&targets->random, targets->from, targets->from + span) / TIME_US *
           TIME_US;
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

/*
 * What began before the moment stays as it is, so that the moment comes again. Later faults often
 * all go, as the recovery from one would mend the damage in passing.
 */
void draw_variation(Targets *targets, Schedule *schedule, const Moment *aim)
{
    const uint32_t most = targets->most;
    const SimTime at = aim->node > 0 ? aim->time : pick_time(targets);
    const bool strikes_last = !one_in(targets, 3);

    for (uint32_t i = schedule->len; i-- > 0;) {
        const bool later = schedule_at(schedule, i)->start > at;

        if (schedule->len >= most || (later && (strikes_last || one_in(targets, 2))))
            g_array_remove_index(schedule, i);
    }
    for (bool first = true; first || (schedule->len < most && one_in(targets, 3)); first = false) {
        const FaultKind *kind =
            first ? pick_kind(targets, aim) : pick_pointer(targets, targets->kinds);
        const bool just_before = first && (!kind->target || one_in(targets, 2));
        const SimTime lag =
            just_before ? -TIME_US
                        : pick_scale(targets, 100 * TIME_US, first ? 200 * TIME_MS : 20 * TIME_S);

        add_fault(targets, schedule, kind, (at + lag) / TIME_US * TIME_US, aim);
    }
}
