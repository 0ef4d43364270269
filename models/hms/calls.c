#include "models/hms/calls.h"

void hms_calls_init(HmsCalls *calls, HmsNode *node, const HmsCallHandler *multipoint,
                    const HmsCallHandler *point_to_point, void *context)
{
    *calls = (HmsCalls){node, multipoint, point_to_point, .context = context};
    list_init(&calls->all);
}

void hms_call_close(HmsCall *call)
{
    if (call->vc)
        vc_release(call->vc);
    agent_timer_stop(&call->timer);
    list_remove(&call->in_calls);
    g_tree_remove(call->calls->by_name, call);
    g_free(call);
}

void hms_calls_clear(HmsCalls *calls)
{
    LIST_FOR_EACH (item, &calls->all)
        hms_call_close(CONTAINER_OF(item, HmsCall, in_calls));
    g_clear_pointer(&calls->by_name, g_tree_unref);
}

static const HmsCallHandler *handler_of(const HmsCalls *calls, const Vc *vc)
{
    return vc_is_multipoint(vc) ? calls->multipoint : calls->point_to_point;
}

static void drop(HmsCall *call, bool ended)
{
    void *owner = call->owner;
    const HmsCallHandler *handler = owner ? handler_of(call->calls, call->vc) : NULL;

    if (call->vc && vc_is_gone(call->vc))
        call->vc = NULL;
    hms_call_close(call);
    if (handler)
        handler->lost(owner, ended);
}

static void on_release(void *context, G_GNUC_UNUSED Vc *vc, G_GNUC_UNUSED Cause cause)
{
    HmsCall *call = context;

    if (call->owner)
        agent_note(call->calls->node->agent, "call_lost");
    drop(call, false);
}

static void expire(void *context)
{
    HmsCall *call = context;

    if (call->vc)
        agent_note(call->calls->node->agent, call->owner ? "call_lost" : "call_unclaimed");
    drop(call, false);
}

static gint compare_names(gconstpointer left, gconstpointer right)
{
    const HmsCall *a = left, *b = right;

    if (a->server != b->server)
        return a->server < b->server ? -1 : 1;
    return (a->tag > b->tag) - (a->tag < b->tag);
}

static HmsCall *find(const HmsCalls *calls, HmsId server, uint32_t tag)
{
    const HmsCall wanted = {.server = server, .tag = tag};

    return calls->by_name ? g_tree_lookup(calls->by_name, &wanted) : NULL;
}

static HmsCall *obtain(HmsCalls *calls, HmsId server, uint32_t tag)
{
    HmsCall *call = find(calls, server, tag);

    if (call)
        return call;
    call = g_new(HmsCall, 1);
    *call = (HmsCall){.calls = calls, .server = server, .tag = tag};
    agent_timer_init(&call->timer, calls->node->agent, expire, call);
    list_append(&calls->all, &call->in_calls);
    if (!calls->by_name)
        calls->by_name = g_tree_new(compare_names);
    g_tree_insert(calls->by_name, call, call);
    return call;
}

static void watch(HmsCall *call)
{
    if (call->owner && vc_is_multipoint(call->vc) && hms_call_is_from_parent(call))
        agent_timer_stop(&call->timer);
    else if (call->owner && call->hold > 0)
        agent_timer_start(&call->timer, call->hold);
    else
        agent_timer_start(&call->timer, hms_request_timeout(call->calls->node));
}

static void link_if_whole(HmsCall *call)
{
    HmsCalls *calls = call->calls;

    if (!call->owner && call->vc && hms_scope_is_given(call->group.scope)) {
        call->owner = handler_of(calls, call->vc)->link(calls->context, call);
        if (!call->owner) {
            hms_call_close(call);
            return;
        }
        call->data = vc_is_multipoint(call->vc) ? calls->multipoint->data : NULL;
        agent_note(calls->node->agent, "call_linked");
    }
    watch(call);
}

static void name(HmsCall *call, const HmsMessage *message)
{
    if (!call->owner)
        call->group = message->group;
    if (message->hold_ms > 0)
        call->hold = hms_hold_time(message);
    link_if_whole(call);
}

void hms_calls_name(HmsCalls *calls, HmsId server, const HmsMessage *message)
{
    name(obtain(calls, server, message->call), message);
}

void hms_calls_end(HmsCalls *calls, HmsId server, const HmsMessage *message)
{
    HmsCall *call = find(calls, server, message->call);

    if (call)
        drop(call, true);
}

static void receive_hello(HmsCall *call, Octets frame)
{
    Agent *agent = call->calls->node->agent;
    g_auto(HmsMessage) message;

    if (!hms_receive(agent, frame, &message))
        return;
    if (message.type == HMS_MC_HELLO && message.call == call->tag)
        name(call, &message);
    else
        agent_note(agent, "unexpected");
}

static void on_frame(void *context, Vc *vc, Octets frame)
{
    HmsCall *call = context;
    HmsData data;

    if (!hms_data_read(frame, &data))
        receive_hello(call, frame);
    else if (call->data)
        call->data(call->owner, vc, &data, frame);
    else
        agent_note(call->calls->node->agent, call->owner ? "unexpected" : "unnamed_call");
}

void hms_calls_accept(HmsCalls *calls, Vc *vc)
{
    static const VcHandler handler = {.release = on_release, .frame = on_frame};
    const HmsId server = hms_id_of(vc_peer(vc));
    HmsCall *call = find(calls, server, vc_tag(vc));

    if (!handler_of(calls, vc) ||
        (call && call->vc && handler_of(calls, call->vc) != handler_of(calls, vc))) {
        vc_release(vc);
        return;
    }
    call = obtain(calls, server, vc_tag(vc));

    /* The server has called again, so the earlier call's release is only still on its way. */
    if (call->vc)
        vc_release(call->vc);
    call->vc = vc;
    vc_set_handler(vc, &handler, call);
    link_if_whole(call);
}

void hms_calls_set_parent(HmsCalls *calls, HmsId parent)
{
    const HmsId former = calls->parent;

    if (parent == former)
        return;
    calls->parent = parent;
    LIST_FOR_EACH (item, &calls->all) {
        HmsCall *call = CONTAINER_OF(item, HmsCall, in_calls);

        if (!call->vc || !vc_is_multipoint(call->vc))
            continue;
        if (call->server == former)
            drop(call, false);
        else if (call->server == parent)
            watch(call);
    }
}

void hms_calls_drop_all(HmsCalls *calls)
{
    LIST_FOR_EACH (item, &calls->all)
        drop(CONTAINER_OF(item, HmsCall, in_calls), false);
}
