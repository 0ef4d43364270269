/*
 * Faults that drop, delay, duplicate or corrupt control messages. A message is picked when it is
 * sent, so that it counts once however many leaves it has, and is struck where it arrives.
 */
#include "sim/fault/kinds.h"
#include "sim/host/message_name.h"
#include "sim/ip/llc.h"

typedef struct {
    FaultState common;
    char *message;
    Host *from, *to;
    uint32_t nth, count;
    SimTime by;
    uint32_t octet, mask;

    uint64_t matched;
    Random random;
} MessageFault;

typedef struct MessageFaults {
    World *world;
    GPtrArray *in_force; /* of Fault */
    GHashTable *picked;  /* by the frame's serial */
    List held;
} MessageFaults;

typedef struct {
    gint64 serial; /* the key */
    GPtrArray *faults;
} Picked;

/* A message on its way from the interface to the agent. */
typedef struct {
    List in_held;
    Timer timer;
    Vc *vc;
    Frame *frame;
    Frame *original; /* keeps the trace's record of it open */
} Held;

/* clang-format off */
#define MESSAGE_OPTIONS \
    {"message", OPTION_TEXT, offsetof(MessageFault, message), \
     .help = "its name in the specification, or its protocol's; by default any"}, \
    {"from", OPTION_HOST, offsetof(MessageFault, from), .help = "its sender; by default any"}, \
    {"to", OPTION_HOST, offsetof(MessageFault, to), \
     .help = "its receiver, or one leaf of a multipoint VC; by default all"}, \
    {"nth", OPTION_COUNT, offsetof(MessageFault, nth), .fallback = "1", .min = 1, \
     .help = "the first matching message that is struck"}, \
    {"count", OPTION_COUNT, offsetof(MessageFault, count), .fallback = "1", .min = 1, \
     .help = "how many are struck"}, \
    FAULT_DURATION_OPTION
/* clang-format on */

static const Option drop_options[] = {MESSAGE_OPTIONS, {0}};

static const Option delay_options[] = {
    {"by", OPTION_DURATION, offsetof(MessageFault, by), .required = true, .positive = true,
     .help = "how much later it arrives"},
    MESSAGE_OPTIONS,
    {0},
};

static const Option duplicate_options[] = {
    MESSAGE_OPTIONS,
    {"by", OPTION_DURATION, offsetof(MessageFault, by), .fallback = "0",
     .help = "how much later the copy arrives"},
    {0},
};

static const Option corrupt_options[] = {
    MESSAGE_OPTIONS,
    {"octet", OPTION_COUNT, offsetof(MessageFault, octet), .min = 1, .max = AAL5_MAX_SDU,
     .help =
         "which octet changes, counted from 1; by default a random one past the LLC/SNAP header"},
    {"mask", OPTION_COUNT, offsetof(MessageFault, mask), .min = 1, .max = 255,
     .help = "the bits that are flipped in it; by default a random one"},
    {0},
};

/* clang-format off */
#define MESSAGE_KNOBS {"count", KNOB_COUNT, .high = 30}, {"message", .kind = KNOB_MESSAGE}
/* clang-format on */

/* Past the usual retransmission, or just long enough to be overtaken. */
static const int64_t delays[] = {11 * TIME_S, 100 * TIME_MS, 0};
static const int64_t copy_delays[] = {3 * TIME_S, 0};

static const Knob plain_knobs[] = {MESSAGE_KNOBS, {0}};

static const Knob delay_knobs[] = {
    MESSAGE_KNOBS,
    {"by", KNOB_LENGTH, TIME_MS, 30 * TIME_S, .choices = delays},
    {0},
};

static const Knob duplicate_knobs[] = {
    MESSAGE_KNOBS,
    {"by", KNOB_LENGTH, TIME_MS, 30 * TIME_S, .is_optional = true, .choices = copy_delays},
    {0},
};

/* Picking. */

static bool reaches(const Circuit *circuit, const Frame *frame, const Node *host)
{
    if (frame->sender != circuit->root)
        return host == circuit->root;
    LIST_FOR_EACH (item, &circuit->leaves) {
        const Leaf *leaf = CONTAINER_OF(item, Leaf, in_circuit);

        if (leaf->node == host && leaf->life.connected != TIME_NEVER)
            return true;
    }
    return false;
}

static bool matches(const MessageFault *rule, const Circuit *circuit, const Frame *frame)
{
    return (!rule->message || strcmp(rule->message, frame->type) == 0 ||
            strcmp(rule->message, frame->protocol) == 0) &&
           (!rule->from || rule->from->node == frame->sender) &&
           (!rule->to || reaches(circuit, frame, rule->to->node));
}

static Picked *find_picked(const MessageFaults *messages, const Frame *frame)
{
    const gint64 serial = (gint64)frame->serial;

    return g_hash_table_lookup(messages->picked, &serial);
}

static void pick(MessageFaults *messages, Frame *frame, Fault *fault)
{
    Picked *picked = find_picked(messages, frame);

    if (!picked) {
        picked = g_memdup2(&(Picked){(gint64)frame->serial, g_ptr_array_new()}, sizeof *picked);
        g_hash_table_add(messages->picked, picked);
        frame->watcher = messages->world->network;
    }
    g_ptr_array_add(picked->faults, fault);
}

static void on_frame_sent(void *context, const Circuit *circuit, Frame *frame)
{
    MessageFaults *messages = context;

    for (guint i = messages->in_force->len; frame->type && i-- > 0;) {
        Fault *fault = messages->in_force->pdata[i];
        MessageFault *rule = fault->state;

        if (!matches(rule, circuit, frame) || ++rule->matched < rule->nth)
            continue;
        pick(messages, frame, fault);
        fault->strikes++;
        if (rule->matched - rule->nth + 1 == rule->count)
            fault_clear(fault);
    }
}

static void on_frame_gone(void *context, const Frame *frame)
{
    const gint64 serial = (gint64)frame->serial;

    g_hash_table_remove(((MessageFaults *)context)->picked, &serial);
}

/* Striking. */

static void held_free(Held *held)
{
    list_remove(&held->in_held);
    vc_let_go(held->vc);
    frame_unref(held->frame);
    frame_unref(held->original);
    g_free(held);
}

static void hand_over_held(void *context)
{
    Held *held = context;

    vc_hand_over(held->vc, held->frame);
    held_free(held);
}

static void hold(MessageFaults *messages, Vc *vc, Frame *frame, Frame *original, SimTime delay)
{
    Held *held = g_new(Held, 1);

    *held = (Held){.vc = vc, .frame = frame_ref(frame), .original = frame_ref(original)};
    vc_hold(vc);
    list_append(&messages->held, &held->in_held);
    timer_init(&held->timer, hand_over_held, held);
    timer_start(messages->world->clock, &held->timer, delay);
}

/* The damage is done before AAL5, as by a faulty sender, so that the agent does get the message. */
static Frame *corrupted(MessageFault *rule, const Frame *frame)
{
    const size_t spared = frame->length > LLC_SNAP_LENGTH ? LLC_SNAP_LENGTH : 0;
    const size_t at = rule->octet ? MIN(rule->octet, frame->length) - 1
                                  : spared + random_below(&rule->random, frame->length - spared);
    Frame *copy = frame_new((Octets){0}, frame_sdu(frame));

    copy->serial = frame->serial;
    copy->sent = frame->sent;
    copy->sender = frame->sender;
    copy->protocol = frame->protocol;
    copy->type = frame->type;
    copy->octets[at] ^= (uint8_t)(rule->mask ? rule->mask : 1U << random_below(&rule->random, 8));
    return copy;
}

static bool intercept(void *context, Vc *vc, Frame *original)
{
    MessageFaults *messages = context;
    const Picked *picked = original->type ? find_picked(messages, original) : NULL;

    if (!picked)
        return false;

    g_autoptr(Frame) frame = frame_ref(original);
    g_autoptr(GArray) copies = g_array_new(FALSE, FALSE, sizeof(SimTime));
    const Node *host = agent_host(vc_agent(vc))->node;
    SimTime delay = 0;

    for (guint i = 0; i < picked->faults->len; i++) {
        const Fault *fault = picked->faults->pdata[i];
        MessageFault *rule = fault->state;

        if (rule->to && rule->to->node != host)
            continue;
        WORLD_NOTIFY(messages->world, fault_struck, fault->number, frame->sender, host);
        if (fault->kind == &fault_drop) {
            NETWORK_NOTIFY(host->network, frame_lost,
                           (&(FrameLoss){frame, LOSS_DROPPED, .host = host}));
            return true;
        }
        if (fault->kind == &fault_delay) {
            delay = MIN(delay + rule->by, TIME_LIMIT);
        } else if (fault->kind == &fault_duplicate) {
            g_array_append_val(copies, rule->by);
        } else {
            Frame *copy = corrupted(rule, frame);

            frame_unref(frame);
            frame = copy;
        }
    }
    vc_hold(vc);
    if (delay > 0)
        hold(messages, vc, frame, original, delay);
    else
        vc_hand_over(vc, frame);
    for (guint i = 0; i < copies->len; i++)
        hold(messages, vc, frame, original, delay + g_array_index(copies, SimTime, i));
    vc_let_go(vc);
    return true;
}

/* The faults. */

static void picked_free(void *picked)
{
    g_ptr_array_unref(((Picked *)picked)->faults);
    g_free(picked);
}

static MessageFaults *message_faults_new(World *world)
{
    MessageFaults *messages = g_new(MessageFaults, 1);

    *messages = (MessageFaults){
        world, g_ptr_array_new(),
        .picked = g_hash_table_new_full(g_int64_hash, g_int64_equal, picked_free, NULL)};
    list_init(&messages->held);
    network_observe(world->network, &(AtmObserver){messages, .frame_sent = on_frame_sent,
                                                   .frame_gone = on_frame_gone});
    world->interceptor = intercept;
    world->interceptor_context = messages;
    return messages;
}

/* The run is over, and its other observers may be gone: none must hear of these frames. */
void message_faults_free(MessageFaults *messages)
{
    observers_remove_all(messages->world->network->observers);
    LIST_FOR_EACH (item, &messages->held) {
        Held *held = CONTAINER_OF(item, Held, in_held);

        timer_stop(messages->world->clock, &held->timer);
        held_free(held);
    }
    g_hash_table_unref(messages->picked);
    g_ptr_array_unref(messages->in_force);
    g_free(messages);
}

static bool settle_name(Protocols protocols, MessageFault *rule, GError **error)
{
    g_autofree char *name = g_strdup(message_name_find(protocols, rule->message, error));

    if (!name)
        return false;
    if (message_name_is_signalling(name) && !message_name_may_be_control(protocols, name))
        return fail_input(error,
                          "'%s' is signalling, which SAAL assures; make calls fail with "
                          "sim.fault.reject or sim.fault.cut",
                          name);
    g_free(rule->message);
    rule->message = g_steal_pointer(&name);
    return true;
}

static bool begin(Fault *fault, G_GNUC_UNUSED const Value *target, GError **error)
{
    Faults *faults = fault->faults;
    MessageFault *rule = fault->state;

    if (rule->message && !settle_name(faults->world->protocols, rule, error))
        return false;

    GString *text = g_string_new(rule->message ? rule->message : "messages");

    fault_describe_ends(text, rule->from, rule->to);
    fault->target = g_string_free(text, FALSE);
    fault->lateness = rule->by;
    rule->random = fault_random(fault);
    if (!faults->messages)
        faults->messages = message_faults_new(faults->world);
    g_ptr_array_add(faults->messages->in_force, fault);
    return true;
}

static void end(Fault *fault)
{
    g_ptr_array_remove(fault->faults->messages->in_force, fault);
}

const FaultKind fault_drop = {
    .name = "drop",
    .help = "control messages are lost",
    .options = drop_options,
    .state_size = sizeof(MessageFault),
    .effect = EFFECT_DROP,
    .strikes = STRIKES_MESSAGES,
    .knobs = plain_knobs,
    .begin = begin,
    .end = end,
};

const FaultKind fault_delay = {
    .name = "delay",
    .help = "control messages arrive late, and later ones overtake them",
    .options = delay_options,
    .state_size = sizeof(MessageFault),
    .effect = EFFECT_DELAY,
    .strikes = STRIKES_MESSAGES,
    .knobs = delay_knobs,
    .begin = begin,
    .end = end,
};

const FaultKind fault_duplicate = {
    .name = "duplicate",
    .help = "control messages arrive twice",
    .options = duplicate_options,
    .state_size = sizeof(MessageFault),
    .effect = EFFECT_DUPLICATE,
    .strikes = STRIKES_MESSAGES,
    .knobs = duplicate_knobs,
    .begin = begin,
    .end = end,
};

const FaultKind fault_corrupt = {
    .name = "corrupt",
    .help = "control messages arrive with a changed octet and a right CRC",
    .options = corrupt_options,
    .state_size = sizeof(MessageFault),
    .effect = EFFECT_CORRUPT,
    .strikes = STRIKES_MESSAGES,
    .knobs = plain_knobs,
    .begin = begin,
    .end = end,
};
