/* A fault that makes SETUP and ADD PARTY fail. */
#include "sim/atm/signalling.h"
#include "sim/fault/kinds.h"

typedef struct {
    FaultState common;
    Host *from, *to;
    uint32_t cause, count;
} Rejection;

static const Option options[] = {
    {"from", OPTION_HOST, offsetof(Rejection, from), .help = "the caller; by default any"},
    {"to", OPTION_HOST, offsetof(Rejection, to), .help = "the called party; by default any"},
    {"cause", OPTION_COUNT, offsetof(Rejection, cause), .fallback = "41", .min = 1, .max = 127,
     .help = "the cause value"},
    {"count", OPTION_COUNT, offsetof(Rejection, count), .fallback = "1", .min = 1,
     .help = "how many requests fail"},
    FAULT_DURATION_OPTION,
    {0},
};

static const int64_t causes[] = {3, 17, 18, 21, 27, 37, 38, 41, 41, 45, 47, 49, 51, 102, 0};

static const Knob knobs[] = {
    {"count", KNOB_COUNT, .high = 30},
    {"cause", KNOB_CHOICE, .choices = causes},
    {0},
};

static Cause screen(void *context, const Node *from, const Node *to)
{
    const Faults *faults = context;

    for (guint i = 0; i < faults->rejections->len; i++) {
        Fault *fault = faults->rejections->pdata[i];
        const Rejection *rejection = fault->state;

        if ((rejection->from && rejection->from->node != from) ||
            (rejection->to && rejection->to->node != to))
            continue;
        fault->strikes++;
        WORLD_NOTIFY(faults->world, fault_struck, fault->number, from, to);
        if (fault->strikes == rejection->count)
            fault_clear(fault);
        return (Cause)rejection->cause;
    }
    return CAUSE_NONE;
}

static bool begin(Fault *fault, G_GNUC_UNUSED const Value *target, G_GNUC_UNUSED GError **error)
{
    const Rejection *rejection = fault->state;
    GString *text = g_string_new("calls");

    fault_describe_ends(text, rejection->from, rejection->to);
    fault->target = g_string_free(text, FALSE);
    g_ptr_array_add(fault->faults->rejections, fault);
    signalling_set_screen(fault->faults->world->network, screen, fault->faults);
    return true;
}

static void end(Fault *fault)
{
    g_ptr_array_remove(fault->faults->rejections, fault);
}

const FaultKind fault_reject = {
    .name = "reject",
    .help = "the caller's switch refuses a SETUP or ADD PARTY with a cause",
    .options = options,
    .state_size = sizeof(Rejection),
    .effect = EFFECT_REJECT,
    .strikes = STRIKES_CALLS,
    .knobs = knobs,
    .begin = begin,
    .end = end,
};
