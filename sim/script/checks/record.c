#include "sim/script/checks/record.h"

#include "sim/core/hash.h"
#include "sim/core/units.h"
#include "sim/script/engine/budget.h"
#include "sim/script/engine/convert.h"
#include "sim/script/subjects.h"

/* A long message counts as several, so that the limits bound memory too. */
enum { OCTETS_FOR_MESSAGE = 512 };

/* A recorded message that has not arrived. */
typedef struct {
    uint64_t frame; /* its serial; signalling has none, and is known by its address */
    const Node *receiver;
    guint index;
} Awaited;

typedef struct {
    Script *script;
    GArray *messages;
    GHashTable *awaited;
    uint64_t sendings;
    size_t size, limit;
    SimTime gap_start, gap_end; /* when nothing was recorded; TIME_NEVER until they come */
    bool signalling;
    MessageListener *listener;
    void *listener_context;
} Record;

static guint hash_awaited(gconstpointer key)
{
    const Awaited *awaited = key;

    return (guint)hash_word(hash_word(HASH_START, awaited->frame), awaited->receiver->number);
}

static gboolean is_same_awaited(gconstpointer a, gconstpointer b)
{
    const Awaited *left = a, *right = b;

    return left->frame == right->frame && left->receiver == right->receiver;
}

static bool is_paused(const Record *record)
{
    return record->gap_start != TIME_NEVER && record->gap_end == TIME_NEVER;
}

/* Sending anything in the gap's first instant leaves that instant incomplete. */
static bool keep(Record *record, const Message *message)
{
    if (!is_paused(record) && record->size >= record->limit) {
        record->gap_start = MIN(record->gap_start, message->sent);
        record->gap_end = TIME_NEVER;
    }
    if (is_paused(record))
        return false;
    record->size += 1 + g_bytes_get_size(message->octets) / OCTETS_FOR_MESSAGE;
    messages_append(record->messages, message);
    return true;
}

static uint64_t identify(const Frame *frame)
{
    return frame->serial > 0 ? frame->serial : (uintptr_t)frame;
}

static void address_to(Record *record, const Frame *frame, Message *message, const Node *receiver)
{
    const Awaited awaited = {identify(frame), receiver, record->messages->len};

    message->receiver = receiver;
    if (keep(record, message))
        g_hash_table_add(record->awaited, g_memdup2(&awaited, sizeof awaited));
    if (record->listener)
        record->listener(record->listener_context, message);
}

static Message message_of(Record *record, const Frame *frame, uint64_t vc)
{
    return (Message){.sending = ++record->sendings,
                     .sent = script_now(record->script),
                     .arrived = TIME_NEVER,
                     .protocol = frame->protocol,
                     .type = frame->type,
                     .sender = frame->sender,
                     .vc = vc,
                     .octets = g_bytes_new(frame->octets, frame->length)};
}

static void on_sent(void *context, const Circuit *circuit, Frame *frame)
{
    Record *record = context;

    if (!frame->type || (is_paused(record) && !record->listener))
        return;

    Message message = message_of(record, frame, circuit->number);

    if (frame->sender != circuit->root) {
        address_to(record, frame, &message, circuit->root);
    } else {
        LIST_FOR_EACH (item, &circuit->leaves) {
            const Leaf *leaf = CONTAINER_OF(item, Leaf, in_circuit);

            if (leaf->node && (leaf->life.connected != TIME_NEVER || !circuit->multipoint))
                address_to(record, frame, &message, leaf->node);
        }
    }
    g_bytes_unref(message.octets);
}

static bool note_arrival(Record *record, const Frame *frame, const Node *receiver)
{
    const Awaited *awaited =
        g_hash_table_lookup(record->awaited, &(Awaited){identify(frame), receiver, 0});

    if (!awaited)
        return false;
    g_array_index(record->messages, Message, awaited->index).arrived = script_now(record->script);
    return g_hash_table_remove(record->awaited, awaited);
}

static void on_delivered(void *context, const Circuit *circuit, const Node *host,
                         const Frame *frame)
{
    Record *record = context;

    if ((is_paused(record) && frame->sent > record->gap_start) ||
        note_arrival(record, frame, host) || is_paused(record))
        return;

    /* A duplicate, or a copy for a leaf whose acknowledgement the root had not yet got. */
    Message message = message_of(record, frame, circuit->number);

    message.sent = frame->sent;
    message.arrived = script_now(record->script);
    message.receiver = host;
    keep(record, &message);
    g_bytes_unref(message.octets);
}

static void on_signalling_sent(void *context, const Link *link, const Frame *frame, uint64_t vc)
{
    Message message = message_of(context, frame, vc);

    address_to(context, frame, &message, link_far_end(link, frame->sender));
    g_bytes_unref(message.octets);
}

static void on_signalling_arrived(void *context, const Link *link, const Frame *frame,
                                  G_GNUC_UNUSED uint64_t vc)
{
    note_arrival(context, frame, link_far_end(link, frame->sender));
}

static bool check_is_complete(const Record *record, const Filter *filter, GError **error)
{
    if (filter->signalling && !record->signalling)
        return fail_input(error, "signalling is recorded only after "
                                 "sim.record_messages { signalling = true }");
    if (filter->before <= record->gap_start || filter->since > record->gap_end)
        return true;

    g_autofree char *time = units_format_duration(record->gap_start);

    return fail_limit(error, "the record of messages was full at %s; %s", time,
                      record->limit == RECORD_LIMIT
                          ? "call sim.forget_messages() from time to time"
                          : "call sim.record_messages() at the start to keep them all");
}

static gint compare_sending(gconstpointer a, gconstpointer b)
{
    const Message *left = a, *right = b;

    return (left->sent > right->sent) - (left->sent < right->sent);
}

GArray *record_select(Script *script, const Filter *filter, GError **error)
{
    const Record *record = script_state(script, &record_subject);

    if (!script_need_detail(script, RUN_FULL, error) || !check_is_complete(record, filter, error))
        return NULL;

    GArray *selected = messages_new();

    /* `where` may add to the record, or empty it. */
    for (guint i = 0, count = record->messages->len; i < MIN(count, record->messages->len); i++) {
        const Message message = g_array_index(record->messages, Message, i);
        g_autoptr(GBytes) held = g_bytes_ref(message.octets);

        if (held && filter_matches(filter, script, &message))
            messages_append(selected, &message);
    }
    budget_charge(script->lua, record->messages->len);
    g_array_sort(selected, compare_sending); /* stable */
    return selected;
}

void record_listen(Script *script, MessageListener *listener, void *context)
{
    Record *record = script_state(script, &record_subject);

    record->listener = listener;
    record->listener_context = context;
}

static bool sim_messages(Invocation *call, GError **error)
{
    const Protocols protocols = call->script->world->protocols;
    const Value *given;

    if (!argument_value(call, 1, &given, error))
        return false;

    g_autoptr(Filter) filter = filter_new(protocols, given, false, error);
    g_autoptr(GArray) messages = filter ? record_select(call->script, filter, error) : NULL;

    lua_newtable(call->lua);
    for (guint i = 0; messages && i < messages->len && !call->script->fatal; i++) {
        g_autoptr(Value) table = message_value(protocols, &g_array_index(messages, Message, i));

        convert_push(call->lua, table);
        lua_rawseti(call->lua, -2, (lua_Integer)i + 1);
        budget_charge(call->lua, 1);
    }
    return messages;
}

static void resume(Record *record)
{
    if (is_paused(record))
        record->gap_end = script_now(record->script);
}

static bool sim_record_messages(Invocation *call, GError **error)
{
    static const Option options[] = {
        {"signalling", OPTION_BOOL, 0, .help = "also Q.2931's messages, on each link"},
        {0},
    };
    Record *record = call->state;
    bool signalling = false;

    if (!argument_options(call, 1, options, &signalling, error))
        return false;
    if (signalling && !record->signalling && call->script->run->detail == RUN_FULL)
        network_observe(call->script->world->network,
                        &(AtmObserver){record, .signalling_sent = on_signalling_sent,
                                       .signalling_arrived = on_signalling_arrived});
    record->signalling = record->signalling || signalling;
    record->limit = RECORD_LIMIT;
    resume(record);
    return true;
}

static bool sim_forget_messages(Invocation *call, G_GNUC_UNUSED GError **error)
{
    Record *record = call->state;

    g_array_set_size(record->messages, 0);
    g_hash_table_remove_all(record->awaited);
    record->size = 0;
    record->gap_start = record->gap_end = TIME_NEVER;
    return true;
}

static void open_record(Script *script, void *state)
{
    *(Record *)state = (Record){script,
                                messages_new(),
                                g_hash_table_new_full(hash_awaited, is_same_awaited, g_free, NULL),
                                .limit = RECORD_UNASKED_LIMIT,
                                .gap_start = TIME_NEVER,
                                .gap_end = TIME_NEVER};
    if (script->run->detail < RUN_FULL)
        return;
    network_observe(script->world->network, &(AtmObserver){state, .frame_sent = on_sent,
                                                           .message_delivered = on_delivered});
}

static void close_record(G_GNUC_UNUSED Script *script, void *state)
{
    g_array_unref(((Record *)state)->messages);
    g_hash_table_unref(((Record *)state)->awaited);
}

static const Binding bindings[] = {
    {"sim.messages", "filter", sim_messages, NULL},
    {"sim.record_messages", "options", sim_record_messages, NULL},
    {"sim.forget_messages", "", sim_forget_messages, NULL},
    {0},
};

const Subject record_subject = {bindings, sizeof(Record), open_record, .close = close_record};
