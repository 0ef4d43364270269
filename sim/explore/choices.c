#include "sim/explore/choices.h"

#include "sim/atm/observer.h"

enum { RECEIVER_BITS = 20 }; /* the low ones of a `place`: 0 for all, or which leaf from 1 */

typedef struct {
    Step blank;
    SimTime called;
    GArray *hosts;
    GPtrArray *kinds;
} Window;

typedef struct {
    SimTime time;
    char type[MESSAGE_NAME_SIZE];
    uint32_t from, to; /* `to` is 0 for the message as a whole */
} Sending;

struct Choices {
    const World *world;
    ChoiceScope scope;
    GArray *windows;
    GArray *recent; /* of Sending: those of the last microseconds */
    uint64_t messages, count;
    GArray *steps;
};

static void offer(Choices *choices, const Step *step)
{
    choices->count++;
    if (choices->scope.wanted == CHOICES_LISTED)
        g_array_append_vals(choices->steps, step, 1);
}

/* A time is tried with each of its knob's choices. */
static void offer_kind(Choices *choices, Step step)
{
    const Knob *knobs = step.kind->knobs;
    const size_t count = fault_count_knobs(step.kind);
    size_t timed = 0;

    while (timed < count && !(knobs[timed].kind == KNOB_LENGTH && knobs[timed].choices))
        timed++;
    if (timed == count || (knobs[timed].is_optional && choices->scope.breadth == 0))
        offer(choices, &step);
    for (size_t i = 0; timed < count && knobs[timed].choices[i] != 0; i++) {
        step.knobs[timed] = knobs[timed].choices[i];
        if (i == 0 || choices->scope.breadth == 0)
            offer(choices, &step);
    }
}

/* The fault begins just before the message, and lets pass the like ones that come in between. */
static void offer_sending(Choices *choices, const Window *window, const Sending *sending,
                          uint64_t place)
{
    Step step = window->blank;

    step.place = place;
    step.start = MAX((sending->time - 1) / TIME_US * TIME_US, window->called);
    step.duration = MIN(TIME_MS, step.latest - step.start);
    step.from = sending->from;
    step.to = sending->to;
    g_strlcpy(step.message, sending->type, sizeof step.message);
    for (guint i = 0; i < choices->recent->len; i++) {
        const Sending *other = &g_array_index(choices->recent, Sending, i);

        step.nth += other->time >= step.start && other->from == sending->from &&
                    other->to == sending->to && g_str_equal(other->type, sending->type);
    }
    for (guint i = 0; i < window->kinds->len; i++) {
        step.kind = window->kinds->pdata[i];
        offer_kind(choices, step);
    }
}

static GArray *list_receivers(const Circuit *circuit, const Frame *frame)
{
    GArray *receivers = g_array_new(FALSE, FALSE, sizeof(uint32_t));

    if (frame->sender != circuit->root)
        return g_array_append_vals(receivers, &(uint32_t){circuit->root->number + 1}, 1);
    LIST_FOR_EACH (item, &circuit->leaves) {
        const Leaf *leaf = CONTAINER_OF(item, Leaf, in_circuit);

        if (leaf->node && leaf->life.connected != TIME_NEVER &&
            !targets_has_number(receivers, leaf->node->number + 1))
            g_array_append_vals(receivers, &(uint32_t){leaf->node->number + 1}, 1);
    }
    return receivers;
}

static void remember(Choices *choices, Sending sending, const GArray *receivers)
{
    guint stale = 0;

    while (stale < choices->recent->len &&
           g_array_index(choices->recent, Sending, stale).time < sending.time - 2 * TIME_US)
        stale++;
    g_array_remove_range(choices->recent, 0, stale);
    g_array_append_val(choices->recent, sending);
    for (guint i = 0; i < receivers->len; i++) {
        sending.to = g_array_index(receivers, uint32_t, i);
        g_array_append_val(choices->recent, sending);
    }
}

static const Window *find_window(const Choices *choices, SimTime now, SimTime lead)
{
    for (guint i = 0; i < choices->windows->len; i++) {
        const Window *window = &g_array_index(choices->windows, Window, i);

        if (now + lead >= MAX(window->blank.earliest, choices->scope.from) &&
            now < window->blank.latest)
            return window;
    }
    return NULL;
}

/* Faults come in the order of their places, so no two schedules differ only in their order. */
static void offer_message(Choices *choices, const Window *window, Sending sending,
                          const GArray *receivers)
{
    const ChoiceScope *scope = &choices->scope;
    const uint64_t whole = ++choices->messages << RECEIVER_BITS;
    const bool is_from_target = targets_has_number(window->hosts, sending.from);
    const bool only_whole = scope->breadth > 0 && is_from_target;

    if (whole == scope->after ||
        (scope->breadth > 0 &&
         choices->messages > (scope->after >> RECEIVER_BITS) + scope->breadth))
        return;
    if (whole > scope->after && is_from_target && receivers->len > 1)
        offer_sending(choices, window, &sending, whole);
    for (guint i = 0; i < receivers->len && !(only_whole && receivers->len > 1); i++) {
        sending.to = g_array_index(receivers, uint32_t, i);
        if (whole + i + 1 > scope->after &&
            (is_from_target || targets_has_number(window->hosts, sending.to)))
            offer_sending(choices, window, &sending, whole + i + 1);
    }
}

static void on_frame_sent(void *context, const Circuit *circuit, Frame *frame)
{
    Choices *choices = context;
    const SimTime now = clock_now(choices->world->clock);

    if (!frame->type || !find_window(choices, now, 2 * TIME_US))
        return;

    g_autoptr(GArray) receivers = list_receivers(circuit, frame);
    const Window *window = find_window(choices, now, 0);
    Sending sending = {now, .from = frame->sender->number + 1};

    g_strlcpy(sending.type, frame->type, sizeof sending.type);
    remember(choices, sending, receivers);
    if (window)
        offer_message(choices, window, sending, receivers);
}

static void window_clear(void *data)
{
    Window *window = data;

    g_array_unref(window->hosts);
    g_ptr_array_unref(window->kinds);
}

Choices *choices_new(World *world, const ChoiceScope *scope)
{
    Choices *choices = g_new(Choices, 1);

    *choices = (Choices){world, *scope, g_array_new(FALSE, FALSE, sizeof(Window)),
                         g_array_new(FALSE, FALSE, sizeof(Sending)), .steps = schedule_copy(NULL)};
    g_array_set_clear_func(choices->windows, window_clear);
    if (scope->wanted != CHOICES_UNWANTED)
        network_observe(world->network, &(AtmObserver){choices, .frame_sent = on_frame_sent});
    return choices;
}

void choices_free(Choices *choices)
{
    g_array_unref(choices->windows);
    g_array_unref(choices->recent);
    g_array_unref(choices->steps);
    g_free(choices);
}

/* A message can be corrupted in too many ways to try them all. */
void choices_add_window(Choices *choices, const Targets *targets, uint32_t call)
{
    const Window window = {{.call = call, .earliest = targets->from, .latest = targets->to},
                           clock_now(choices->world->clock),
                           g_array_ref(targets->hosts),
                           g_ptr_array_new()};

    for (guint i = 0; i < targets->kinds->len; i++) {
        const FaultKind *kind = targets->kinds->pdata[i];

        if (kind->strikes == STRIKES_MESSAGES && kind->effect != EFFECT_CORRUPT)
            g_ptr_array_add(window.kinds, (void *)kind);
    }
    g_array_append_val(choices->windows, window);
}

uint64_t choices_count(const Choices *choices)
{
    return choices->count;
}

GArray *choices_list(const Choices *choices)
{
    return g_array_ref(choices->steps);
}
