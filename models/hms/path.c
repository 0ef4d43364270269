#include "models/hms/path.h"

#include "sim/kit/retry.h"

struct HmsRequest {
    HmsPath *path;
    List in_path;
    HmsType type;
    uint32_t transaction;
    GByteArray *frame;
    Retry retry;
    HmsRequestOptions options;
};

void hms_request_cancel(HmsRequest *request)
{
    if (!request)
        return;
    if (request->options.slot)
        *request->options.slot = NULL;
    retry_stop(&request->retry);
    list_remove(&request->in_path);
    g_byte_array_unref(request->frame);
    g_free(request);
}

static void finish(HmsRequest *request, const HmsMessage *response)
{
    const HmsRequestOptions options = request->options;

    hms_request_cancel(request);
    if (options.answered)
        options.answered(options.context, response);
}

static void transmit(void *context)
{
    const HmsRequest *request = context;

    if (request->retry.retransmissions > 0)
        agent_note(request->path->node->agent, "retransmitted");
    else if (request->options.already_sent)
        return;
    vc_send(request->path->vc, octets_of(request->frame));
}

static void give_up(void *context)
{
    HmsRequest *request = context;

    agent_note(request->path->node->agent, "request_failed");
    finish(request, NULL);
}

static void start(HmsRequest *request)
{
    const HmsTimers *timers = request->path->node->timers;

    retry_start(&request->retry, timers->request_interval, timers->retransmissions);
}

void hms_request(HmsPath *path, HmsMessage *message, const HmsRequestOptions *options)
{
    static const RetryHandler handler = {transmit, give_up};
    HmsRequest *request = g_new(HmsRequest, 1);

    if (!options->already_sent)
        message->transaction = ++path->node->last_transaction;
    *request = (HmsRequest){
        .path = path,
        .type = message->type,
        .transaction = message->transaction,
        .frame = hms_message_write(message),
        .options = *options,
    };
    if (options->slot) {
        hms_request_cancel(*options->slot);
        *options->slot = request;
    }
    list_append(&path->requests, &request->in_path);
    retry_init(&request->retry, path->node->agent, &handler, request);
    if (vc_is_up(path->vc))
        start(request);
}

static HmsRequest *find_request(const HmsPath *path, const HmsMessage *response)
{
    LIST_FOR_EACH (item, &path->requests) {
        HmsRequest *request = CONTAINER_OF(item, HmsRequest, in_path);

        if (request->transaction == response->transaction && request->type + 1 == response->type)
            return request;
    }
    return NULL;
}

static void on_frame(void *context, G_GNUC_UNUSED Vc *vc, Octets frame)
{
    HmsPath *path = context;
    g_auto(HmsMessage) message;

    if (!hms_receive(path->node->agent, frame, &message))
        return;
    if (path->handler == path->first_handler)
        agent_timer_start(&path->silence, hms_settling_time(path->node->timers));

    const bool ends_here = hms_type_is_response(message.type) && message.hop_count == 0;
    HmsRequest *request = ends_here ? find_request(path, &message) : NULL;

    if (request)
        finish(request, &message);
    else if (!ends_here && path->handler->message)
        path->handler->message(path->context, path, &message);
    else
        agent_note(path->node->agent, "unexpected");
}

static void on_ack(void *context, G_GNUC_UNUSED Vc *vc, G_GNUC_UNUSED const AtmAddress *party)
{
    HmsPath *path = context;

    LIST_FOR_EACH (item, &path->requests)
        start(CONTAINER_OF(item, HmsRequest, in_path));
}

static void on_release(void *context, G_GNUC_UNUSED Vc *vc, G_GNUC_UNUSED Cause cause)
{
    HmsPath *path = context;
    const HmsPathHandler *handler = path->handler;
    void *owner = path->context;

    path->vc = NULL;
    hms_path_close(path);
    if (handler->lost)
        handler->lost(owner);
}

static void on_fail(void *context, Vc *vc, G_GNUC_UNUSED const AtmAddress *party, Cause cause)
{
    on_release(context, vc, cause);
}

static void on_silence(void *context)
{
    HmsPath *path = context;

    if (path->handler != path->first_handler)
        return;
    vc_release(path->vc);
    on_release(path, NULL, CAUSE_NONE);
}

static const VcHandler vc_handler = {
    .ack = on_ack, .fail = on_fail, .release = on_release, .frame = on_frame};

static HmsPath *path_new(HmsNode *node, const AtmAddress *peer, const HmsPathHandler *handler,
                         void *context)
{
    HmsPath *path = g_new(HmsPath, 1);

    *path = (HmsPath){.node = node,
                      .number = ++node->last_path,
                      .peer = *peer,
                      .handler = handler,
                      .context = context};
    agent_timer_init(&path->silence, node->agent, on_silence, path);
    list_init(&path->requests);
    list_append(&node->paths, &path->in_node);
    g_hash_table_insert(node->paths_by_number, GUINT_TO_POINTER(path->number), path);
    return path;
}

HmsPath *hms_path_call(HmsNode *node, const AtmAddress *peer, uint32_t tag,
                       const HmsPathHandler *handler, void *context)
{
    HmsPath *path = path_new(node, peer, handler, context);

    path->vc =
        vc_call(node->agent, peer, &(VcOptions){VC_CONTROL, tag, &vc_handler, .context = path});
    return path;
}

HmsPath *hms_path_accept(HmsNode *node, Vc *vc, const HmsPathHandler *handler, void *context)
{
    HmsPath *path = path_new(node, vc_peer(vc), handler, context);

    path->vc = vc;
    vc_set_handler(vc, &vc_handler, path);
    return path;
}

void hms_path_doubt_caller(HmsPath *path)
{
    path->first_handler = path->handler;
    agent_timer_start(&path->silence, hms_settling_time(path->node->timers));
}

static void cancel_requests(HmsPath *path)
{
    LIST_FOR_EACH (item, &path->requests)
        hms_request_cancel(CONTAINER_OF(item, HmsRequest, in_path));
}

void hms_path_close(HmsPath *path)
{
    cancel_requests(path);
    agent_timer_stop(&path->silence);
    if (path->vc)
        vc_release(path->vc);
    list_remove(&path->in_node);
    g_hash_table_remove(path->node->paths_by_number, GUINT_TO_POINTER(path->number));
    g_free(path);
}

static void deregistration_answered(void *context, G_GNUC_UNUSED const HmsMessage *response)
{
    hms_path_close(context);
}

void hms_path_close_after(HmsPath *path, HmsMessage *deregistration)
{
    static const HmsPathHandler nobody = {0};

    if (!vc_is_up(path->vc)) {
        hms_path_close(path);
        return;
    }
    cancel_requests(path);
    path->handler = &nobody;
    hms_request(path, deregistration,
                &(HmsRequestOptions){deregistration_answered, .context = path});
}

HmsHop hms_path_hop(const HmsPath *path)
{
    return (HmsHop){path->peer, path->number};
}

HmsPath *hms_path_of_hop(const HmsNode *node, const HmsHop *hop)
{
    HmsPath *path = g_hash_table_lookup(node->paths_by_number, GUINT_TO_POINTER(hop->path));

    return path && atm_address_equal(&path->peer, &hop->address) ? path : NULL;
}

void hms_path_respond(HmsPath *path, const HmsMessage *request, HmsStatus status)
{
    const HmsMessage response = hms_response_to(request, status);

    hms_send(path->vc, &response);
}
