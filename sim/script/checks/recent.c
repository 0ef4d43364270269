#include "sim/script/checks/recent.h"

#include "sim/script/checks/filter.h"
#include "sim/script/subjects.h"

#include <string.h>

enum { KEPT = 256, SHOWN = 10, LOSSES_SHOWN = 3 };

/* One frame, however many receive it. */
typedef struct {
    uint64_t serial;
    SimTime sent;
    const char *protocol, *type;
    const Node *sender, *receiver; /* NULL on a multipoint VC */
    uint32_t leaves, arrivals, losses;
    bool was_dropped; /* by a fault on messages */
} Sending;

typedef struct {
    Sending ring[KEPT];
    uint64_t count;
    Sending *latest; /* to arrive: most copies follow one of the same frame */
} Recent;

static const Node *far_end(const Circuit *circuit, const Node *sender)
{
    if (circuit->multipoint || list_is_empty(&circuit->leaves))
        return NULL;
    return sender != circuit->root ? circuit->root
                                   : CONTAINER_OF(circuit->leaves.next, Leaf, in_circuit)->node;
}

static void on_sent(void *context, const Circuit *circuit, Frame *frame)
{
    Recent *recent = context;

    if (frame->type)
        recent->ring[recent->count++ % KEPT] = (Sending){frame->serial,
                                                         frame->sent,
                                                         frame->protocol,
                                                         frame->type,
                                                         frame->sender,
                                                         far_end(circuit, frame->sender),
                                                         .leaves = circuit->connected_leaves};
}

static uint64_t oldest(const Recent *recent)
{
    return recent->count > KEPT ? recent->count - KEPT : 0;
}

static Sending *find_sending(Recent *recent, uint64_t serial)
{
    for (uint64_t low = oldest(recent), high = recent->count; low < high;) {
        const uint64_t middle = low + (high - low) / 2;
        Sending *sending = &recent->ring[middle % KEPT];

        if (sending->serial == serial)
            return sending;
        if (sending->serial < serial)
            low = middle + 1;
        else
            high = middle;
    }
    return NULL;
}

static void on_delivered(void *context, G_GNUC_UNUSED const Circuit *circuit,
                         G_GNUC_UNUSED const Node *host, const Frame *frame)
{
    Recent *recent = context;

    if (!recent->latest || recent->latest->serial != frame->serial)
        recent->latest = find_sending(recent, frame->serial);
    if (recent->latest)
        recent->latest->arrivals++;
}

static void on_lost(void *context, const FrameLoss *loss)
{
    Sending *sending = loss->frame->type ? find_sending(context, loss->frame->serial) : NULL;

    if (!sending)
        return;
    sending->losses++;
    sending->was_dropped |= loss->kind == LOSS_DROPPED;
}

static bool is_word_letter(char letter)
{
    return g_ascii_isalnum(letter) || letter == '_';
}

static bool mentions(const char *words, const char *name)
{
    for (const char *at = words; (at = strstr(at, name)); at++) {
        if ((at == words || !is_word_letter(at[-1])) && !is_word_letter(at[strlen(name)]))
            return true;
    }
    return false;
}

static bool is_relevant(const Sending *sending, const char *words, const GPtrArray *about)
{
    for (guint i = 0; about && i < about->len; i++) {
        const Filter *filter = about->pdata[i];

        if (filter_admits_type(filter, sending->protocol, sending->type) &&
            (!filter->from || filter->from == sending->sender) &&
            (!filter->to || !sending->receiver || filter->to == sending->receiver))
            return true;
    }
    return !about && (mentions(words, sending->type) || mentions(words, sending->sender->name) ||
                      (sending->receiver && mentions(words, sending->receiver->name)));
}

static char *describe(const Sending *sending, SimTime now)
{
    const uint32_t leaves = MAX(sending->leaves, sending->arrivals);
    const char *fate = sending->was_dropped ? "dropped by a fault" : "lost";
    GString *line = g_string_new(NULL);

    g_string_printf(line, "%" G_GINT64_FORMAT ".%06ds %s %s -> ", sending->sent / TIME_S,
                    (int)(sending->sent % TIME_S / TIME_US), sending->type, sending->sender->name);
    if (sending->receiver)
        g_string_append(line, sending->receiver->name);
    else
        g_string_append_printf(line, "%u %s", leaves, leaves == 1 ? "leaf" : "leaves");
    if (sending->losses > 0 && sending->losses < leaves)
        g_string_append_printf(line, " (%s for %u)", fate, sending->losses);
    else if (sending->losses > 0)
        g_string_append_printf(line, " (%s)", fate);
    else if (sending->arrivals == 0 && leaves > 0)
        g_string_append(line, now - sending->sent < OVERDUE ? " (on its way)" : " (not delivered)");
    return g_string_free(line, FALSE);
}

static void add_lines(GPtrArray *lines, const Recent *recent, const char *words,
                      const GPtrArray *about, SimTime now)
{
    for (uint64_t i = recent->count; i > oldest(recent) && lines->len < SHOWN; i--) {
        const Sending *sending = &recent->ring[(i - 1) % KEPT];

        if (!words || is_relevant(sending, words, about))
            g_ptr_array_insert(lines, 0, describe(sending, now));
    }
}

static gint compare_sizes(gconstpointer a, gconstpointer b)
{
    const uint64_t left = ((const Loss *)a)->packets, right = ((const Loss *)b)->packets;

    return (left < right) - (left > right);
}

static void add_losses(GPtrArray *lines, const Delivery *delivery)
{
    g_autoptr(GArray) losses = delivery_losses(delivery, NULL);

    g_array_sort(losses, compare_sizes);
    for (guint i = 0; i < MIN(losses->len, LOSSES_SHOWN); i++) {
        const Loss *loss = &g_array_index(losses, Loss, i);
        g_autofree char *reason = reason_describe(&loss->reason);
        g_autofree char *group = ip_address_format(&loss->pair->stream->group->address);

        g_ptr_array_add(lines, g_strdup_printf("%s missed %" G_GUINT64_FORMAT " of %s's packets "
                                               "to %s, %.6gs to %.6gs: %s",
                                               loss->pair->receiver->node->name, loss->packets,
                                               loss->pair->stream->sender->node->name, group,
                                               time_seconds(loss->first), time_seconds(loss->last),
                                               reason));
    }
}

char **recent_lines(Script *script, const char *words, const GPtrArray *about)
{
    const Recent *recent = script_state(script, &recent_subject);
    GPtrArray *lines = g_ptr_array_new();

    add_lines(lines, recent, words, about, script_now(script));
    if (lines->len == 0)
        add_lines(lines, recent, NULL, NULL, script_now(script));
    if (!about)
        add_losses(lines, &metrics_meters(script->run->metrics)->delivery);
    g_ptr_array_add(lines, NULL);
    return (char **)g_ptr_array_free(lines, FALSE);
}

static void open_recent(Script *script, void *state)
{
    if (script->run->detail < RUN_FULL)
        return;
    network_observe(script->world->network,
                    &(AtmObserver){state, .frame_sent = on_sent, .message_delivered = on_delivered,
                                   .frame_lost = on_lost});
}

const Subject recent_subject = {.state_size = sizeof(Recent), .open = open_recent};
