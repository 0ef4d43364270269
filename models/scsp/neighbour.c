/* Directly Connected Servers: the VC to each, and the checks on each message (RFC 2334 §2.1). */
#include "models/scsp/server.h"

/* Sending. */

GByteArray *scsp_frame_for(const Neighbour *neighbour, ScspMessage message)
{
    const Scsp *scsp = neighbour->scsp;

    message.protocol_id = scsp->protocol->protocol_id;
    message.group = (uint16_t)scsp->config->group;
    message.sender = scsp->config->id;
    message.has_receiver = neighbour->hello >= HELLO_UNIDIRECTIONAL;
    message.receiver = neighbour->id;
    return scsp_message_write(&message, &scsp->config->key);
}

void scsp_send(const Neighbour *neighbour, ScspMessage message)
{
    g_autoptr(GByteArray) frame = scsp_frame_for(neighbour, message);

    vc_send(neighbour->vc, octets_of(frame));
}

size_t scsp_summaries_per_message(const Scsp *scsp, ScspType type)
{
    return (scsp->config->mtu - scsp_overhead(type, &scsp->config->key)) / SCSP_SUMMARY_LENGTH;
}

Batch scsp_batch_open(const Neighbour *neighbour, ScspType type)
{
    return (Batch){neighbour, type, g_byte_array_new(), 0};
}

static void send_batch(Batch *batch)
{
    const ScspMessage message = {
        .type = batch->type, .count = batch->count, .records = octets_of(batch->records)};

    scsp_send(batch->neighbour, message);
    g_byte_array_set_size(batch->records, 0);
    batch->count = 0;
}

void scsp_batch_add(Batch *batch, const ScspRecord *record)
{
    const ScspConfig *config = batch->neighbour->scsp->config;
    const size_t used = scsp_overhead(batch->type, &config->key) + batch->records->len;

    if (batch->count > 0 && used + SCSP_SUMMARY_LENGTH + record->body.length > config->mtu)
        send_batch(batch);
    scsp_record_write(batch->records, record);
    batch->count++;
}

void scsp_batch_close(Batch *batch)
{
    if (batch->count > 0)
        send_batch(batch);
    g_byte_array_unref(batch->records);
}

/* Receiving. */

static bool has_right_ids(const Neighbour *neighbour, const ScspMessage *message)
{
    const bool is_csu = message->type == SCSP_CSU_REQUEST || message->type == SCSP_CSU_REPLY;

    return message->sender == neighbour->id && (message->receiver == neighbour->scsp->config->id ||
                                                (is_csu && message->receiver == SCSP_EVERYONE));
}

/* §2.1, §2.2.3 and §2.3. NULL if the message is to be processed. */
static const char *reason_to_drop(const Neighbour *neighbour, const ScspMessage *message)
{
    const Scsp *scsp = neighbour->scsp;

    if (message->type == SCSP_HELLO)
        return message->sender == scsp->config->id ? "scsp_wrong_id" : NULL;
    if (neighbour->alignment.state < (message->type == SCSP_CA ? CA_NEGOTIATING : CA_UPDATING) &&
        !agent_timer_is_running(&neighbour->alignment.over_timer))
        return "scsp_out_of_state";
    return has_right_ids(neighbour, message) ? NULL : "scsp_wrong_id";
}

/* §2.1: other server groups may share the VC, with IDs and keys of their own. */
static bool is_ours(const Scsp *scsp, Octets frame)
{
    if (!scsp_frame_is_for_others(frame, scsp->protocol->protocol_id,
                                  (uint16_t)scsp->config->group))
        return true;
    agent_note(scsp->agent, "scsp_wrong_group");
    return false;
}

static void on_frame(void *context, G_GNUC_UNUSED Vc *vc, Octets frame)
{
    static void (*const procedures[])(Neighbour *, const ScspMessage *) = {
        [SCSP_CA] = scsp_alignment_receive,    [SCSP_CSU_REQUEST] = scsp_update_receive,
        [SCSP_CSU_REPLY] = scsp_reply_receive, [SCSP_CSUS] = scsp_solicit_receive,
        [SCSP_HELLO] = scsp_hello_receive,
    };
    Neighbour *neighbour = context;
    ScspMessage message;

    if (!is_ours(neighbour->scsp, frame) || neighbour->hello == HELLO_DOWN)
        return;

    const bool is_sound = scsp_message_read(frame, &message);

    if (!is_sound || !scsp_is_authentic(frame, &message, &neighbour->scsp->config->key)) {
        neighbour_note(neighbour, is_sound ? "scsp_not_authentic" : "malformed");
        scsp_hello_enter(neighbour, HELLO_WAITING); /* §2.1, B.3.1: an "abnormal event" */
        return;
    }
    const char *drop = reason_to_drop(neighbour, &message);

    if (drop) {
        neighbour_note(neighbour, drop);
        return;
    }
    if (message.type != SCSP_CA && message.type != SCSP_HELLO &&
        neighbour->alignment.state == CA_SUMMARIZING)
        scsp_alignment_conclude(neighbour);
    procedures[message.type](neighbour, &message);
}

/* The VC. */

static void on_connected(void *context, G_GNUC_UNUSED Vc *vc, G_GNUC_UNUSED const AtmAddress *party)
{
    neighbour_note(context, "scsp_connected");
    scsp_hello_enter(context, HELLO_WAITING);
    scsp_hello_send(context);
}

static void lose_vc(Neighbour *neighbour, const char *note)
{
    neighbour_note(neighbour, note);
    neighbour->vc = NULL;
    scsp_hello_enter(neighbour, HELLO_DOWN);
    agent_timer_start(&neighbour->hello_timer, neighbour->scsp->config->hello_interval);
}

static void on_failed(void *context, G_GNUC_UNUSED Vc *vc, G_GNUC_UNUSED const AtmAddress *party,
                      G_GNUC_UNUSED Cause cause)
{
    lose_vc(context, "scsp_call_failed");
}

/* Another point-to-point VC of the neighbour's takes the place of the one that it sent on. */
static void on_released(void *context, Vc *vc, G_GNUC_UNUSED Cause cause)
{
    Neighbour *neighbour = context;

    if (vc != neighbour->vc) {
        neighbour->other_vcs = g_slist_remove(neighbour->other_vcs, vc);
        return;
    }
    for (GSList *link = neighbour->other_vcs; link; link = link->next) {
        if (!vc_is_multipoint(link->data)) {
            neighbour->vc = link->data;
            neighbour->other_vcs = g_slist_delete_link(neighbour->other_vcs, link);
            return;
        }
    }
    lose_vc(neighbour, "scsp_disconnected");
}

static const VcHandler handler = {
    .ack = on_connected, .fail = on_failed, .release = on_released, .frame = on_frame};

static void on_hello_timer(void *context)
{
    Neighbour *neighbour = context;
    const VcOptions options = {
        .role = VC_CONTROL, .tag = SCSP_CALL_TAG, .handler = &handler, .context = neighbour};

    if (neighbour->hello != HELLO_DOWN)
        scsp_hello_send(neighbour);
    else if (!neighbour->vc && (neighbour->is_configured || neighbour->other_vcs))
        neighbour->vc = vc_call(neighbour->scsp->agent, &neighbour->address, &options);
}

/* §2.1. A Hello that does not list this server has ended the Bidirectional state already. */
static void on_dead_timer(void *context)
{
    neighbour_note(context, "scsp_stalled");
    scsp_hello_enter(context, HELLO_WAITING);
}

static Neighbour *obtain_neighbour(Scsp *scsp, const AtmAddress *address)
{
    for (guint i = 0; i < scsp->neighbours->len; i++) {
        Neighbour *known = scsp->neighbours->pdata[i];

        if (atm_address_equal(&known->address, address))
            return known;
    }
    Neighbour *neighbour = g_new0(Neighbour, 1);

    neighbour->scsp = scsp;
    neighbour->address = *address;
    agent_timer_init(&neighbour->hello_timer, scsp->agent, on_hello_timer, neighbour);
    agent_timer_init(&neighbour->dead_timer, scsp->agent, on_dead_timer, neighbour);
    scsp_alignment_init(neighbour);
    scsp_requests_init(neighbour);
    scsp_queue_init(neighbour);
    g_ptr_array_add(scsp->neighbours, neighbour);
    return neighbour;
}

/* Where two servers call each other, both keep the call from the higher address. */
static bool keeps_own_call(const Neighbour *neighbour)
{
    const AtmAddress *own = agent_address(neighbour->scsp->agent);

    return neighbour->vc && vc_is_root(neighbour->vc) &&
           atm_address_compare(own, &neighbour->address, NULL) > 0;
}

static void use_vc(Neighbour *neighbour, Vc *vc)
{
    if (neighbour->vc)
        vc_release(neighbour->vc);
    neighbour->vc = vc;
    vc_set_handler(vc, &handler, neighbour);
    on_connected(neighbour, vc, &neighbour->address);
}

bool scsp_accept(Scsp *scsp, Vc *vc)
{
    if (vc_tag(vc) != SCSP_CALL_TAG || vc_is_multipoint(vc))
        return false;

    Neighbour *neighbour = obtain_neighbour(scsp, vc_peer(vc));

    if (keeps_own_call(neighbour))
        vc_release(vc);
    else
        use_vc(neighbour, vc);
    return true;
}

/* §2.1 lets a neighbour send on any VC. A leaf cannot answer on its own, and so calls back. */
bool scsp_adopt(Scsp *scsp, Vc *vc, Octets frame)
{
    if (!scsp_frame_type(frame))
        return false;

    Neighbour *neighbour = obtain_neighbour(scsp, vc_peer(vc));

    if (neighbour->hello == HELLO_DOWN && !vc_is_multipoint(vc)) {
        use_vc(neighbour, vc);
    } else {
        neighbour->other_vcs = g_slist_prepend(neighbour->other_vcs, vc);
        vc_set_handler(vc, &handler, neighbour);
        if (!neighbour->vc)
            on_hello_timer(neighbour);
    }
    on_frame(neighbour, vc, frame);
    return true;
}

static void release_vc(void *vc)
{
    vc_release(vc);
}

static void free_neighbour(void *data)
{
    Neighbour *neighbour = data;

    scsp_hello_enter(neighbour, HELLO_DOWN);
    agent_timer_stop(&neighbour->hello_timer);
    g_clear_pointer(&neighbour->vc, vc_release);
    g_slist_free_full(neighbour->other_vcs, release_vc);
    g_hash_table_destroy(neighbour->requests.by_name);
    g_hash_table_destroy(neighbour->queue.by_entry);
    g_free(neighbour);
}

/* One list of peers may serve a whole group, so a server skips itself. */
void scsp_neighbours_start(Scsp *scsp)
{
    const GArray *peers = scsp->config->peers;

    scsp->neighbours = g_ptr_array_new_with_free_func(free_neighbour);
    for (guint i = 0; peers && i < peers->len; i++) {
        const AtmAddress *address = &g_array_index(peers, AtmAddress, i);

        if (atm_address_equal(address, agent_address(scsp->agent)))
            continue;

        Neighbour *neighbour = obtain_neighbour(scsp, address);

        neighbour->is_configured = true;
        agent_timer_start(&neighbour->hello_timer, 0);
    }
}

void scsp_neighbours_stop(Scsp *scsp)
{
    g_ptr_array_unref(scsp->neighbours);
}
