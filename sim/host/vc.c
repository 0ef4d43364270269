/* An agent's VCs: signalling's calls, with a handler each and a life that survives hangs. */
#include "sim/atm/cells.h"
#include "sim/core/prefetch.h"
#include "sim/host/internal.h"
#include "sim/host/invariant.h"
#include "sim/host/reading.h"
#include "sim/host/storage.h"

static const VcHandler no_handler = {0};

/* Each leaf's L_ACK finds the VC up once more, but nothing brings back one that is gone. */
static void set_state(Vc *vc, VcState state)
{
    g_assert(vc->state != VC_GONE && state != VC_OPENING);
    g_assert(state != VC_UP || vc->agent->phase == AGENT_RUNNING);
    vc->state = (uint8_t)state;
}

static Vc *vc_new(Agent *agent, const VcHandler *handler, void *context)
{
    Vc *vc = slabs_take(world_slabs(agent->host->world), WHOLE_LINES(sizeof *vc));

    *vc = (Vc){agent->host->world, agent->host, .agent = agent, .references = 1};
    vc_set_handler(vc, handler, context);
    list_append(&agent->vcs, &vc->in_agent);
    return vc;
}

static void attach(Vc *vc, Call *call)
{
    const CallInfo *info = uni_call_info(call);

    vc->call = call;
    vc->circuit = info->circuit;
    vc->peer = info->peer;
    vc->multipoint = info->multipoint;
    vc->is_root = info->is_root;
    vc->has_tag = info->tag != 0;
    vc->tag = info->tag;
    vc->traffic = info->traffic;
    circuit_ref(vc->circuit);
}

Vc *vc_without_call(Agent *agent, Circuit *circuit, const VcHandler *handler, void *context)
{
    Vc *vc = vc_new(agent, handler, context);

    vc->circuit = circuit;
    set_state(vc, VC_UP);
    return vc;
}

void vc_hold(Vc *vc)
{
    vc->references++;
}

static G_GNUC_NO_INLINE void vc_free(Vc *vc)
{
    g_assert(vc->state == VC_GONE);
    if (vc->circuit && vc->circuit->number > 0)
        circuit_unref(vc->circuit);
    slabs_give_back(world_slabs(vc->world), vc, WHOLE_LINES(sizeof *vc));
}

void vc_let_go(Vc *vc)
{
    if (--vc->references == 0 && !vc->is_in_use)
        vc_free(vc);
}

static void end(Vc *vc)
{
    vc->call = NULL;
    set_state(vc, VC_GONE);
    list_remove(&vc->in_agent);
    vc_let_go(vc);
}

/* Requests. */

static Vc *place_call(Agent *agent, const AtmAddress *party, bool multipoint,
                      const VcOptions *options)
{
    const CallOptions call_options = {
        .role = options->role, .tag = options->tag, .traffic = options->traffic};
    Vc *vc = vc_new(agent, options->handler, options->context);

    if (agent->phase == AGENT_RUNNING)
        attach(vc, uni_call(agent->endpoint, party, multipoint, &call_options, vc));
    return vc;
}

Vc *vc_call(Agent *agent, const AtmAddress *party, const VcOptions *options)
{
    return place_call(agent, party, false, options);
}

Vc *vc_multicast(Agent *agent, const AtmAddress *party, const VcOptions *options)
{
    return place_call(agent, party, true, options);
}

static bool can_change_leaves(const Vc *vc)
{
    return vc->call && vc->multipoint && vc->is_root;
}

bool vc_add(Vc *vc, const AtmAddress *party)
{
    return can_change_leaves(vc) && uni_add_party(vc->call, party);
}

bool vc_drop(Vc *vc, const AtmAddress *party)
{
    if (!can_change_leaves(vc) || !uni_drop_party(vc->call, party))
        return false;
    end(vc);
    return true;
}

void vc_release(Vc *vc)
{
    if (vc_is_gone(vc))
        return;
    if (vc->call)
        uni_release(vc->call);
    end(vc);
}

/* Without a `type`, the protocols' decoders name the frame. */
typedef struct {
    bool excess, is_data;
    const char *protocol, *type;
} Marks;

static Frame *make_frame(const Host *host, Octets header, Octets body)
{
    const Link *link = body.length < SHORTEST_FOLDED ? NULL : host_link(host);

    return link && cells_are_backlogged(link->ports[link_side(link, host->node)])
               ? frame_new_foldable(header, body)
               : frame_new(header, body);
}

static bool send_frame(Vc *vc, Octets header, Octets body, Marks marks)
{
    const size_t length = header.length + body.length;
    const Host *host = vc->agent->host;

    if (!vc->call || vc->state != VC_UP || host->hangs > 0 || length == 0 || length > AAL5_MAX_SDU)
        return false;

    g_autoptr(Frame) frame = make_frame(host, header, body);
    const bool is_data = marks.is_data || (host->sending && body.data == host->sending);
    const Decoder *decoder =
        is_data || marks.type
            ? NULL
            : protocols_classify(host->world->protocols, frame_sdu(frame), &marks.type);

    frame->protocol = decoder ? decoder->protocol : marks.protocol;
    frame->type = marks.type;
    frame->excess = marks.excess;

    const bool is_sent = uni_send(vc->call, frame);

    if (!frame->protocol) /* observers read a control message also when it is lost */
        frame_fold(frame);
    return is_sent;
}

bool vc_send_parts(Vc *vc, Octets header, Octets body)
{
    return send_frame(vc, header, body, (Marks){0});
}

bool vc_send_data(Vc *vc, Octets header, Octets body)
{
    return send_frame(vc, header, body, (Marks){.is_data = true});
}

bool vc_send_excess(Vc *vc, Octets header, Octets body)
{
    return send_frame(vc, header, body, (Marks){.excess = true});
}

bool vc_send_named(Vc *vc, Octets frame, const char *protocol, const char *type)
{
    return send_frame(vc, (Octets){0}, frame, (Marks){.protocol = protocol, .type = type});
}

bool vc_send(Vc *vc, Octets frame)
{
    return vc_send_parts(vc, (Octets){0}, frame);
}

void agent_forget_calls(Agent *agent)
{
    LIST_FOR_EACH (item, &agent->vcs)
        CONTAINER_OF(item, Vc, in_agent)->call = NULL;
}

void agent_release_vcs(Agent *agent)
{
    LIST_FOR_EACH (item, &agent->vcs)
        vc_release(CONTAINER_OF(item, Vc, in_agent));
}

/* What it is. */

GPtrArray *agent_vcs(const Agent *agent)
{
    GPtrArray *vcs = g_ptr_array_new();

    LIST_FOR_EACH (item, &agent->vcs)
        g_ptr_array_add(vcs, CONTAINER_OF(item, Vc, in_agent));
    return vcs;
}

VcRole vc_role(const Vc *vc)
{
    return vc->circuit->role;
}

void vc_set_handler(Vc *vc, const VcHandler *handler, void *context)
{
    vc->handler = handler ? handler : &no_handler;
    vc->context = context;
}

Agent *vc_agent(const Vc *vc)
{
    return vc->agent;
}

const AtmAddress *vc_peer(const Vc *vc)
{
    return &vc->peer;
}

uint32_t vc_tag(const Vc *vc)
{
    return vc->has_tag ? vc->tag : 0;
}

const Traffic *vc_traffic(const Vc *vc)
{
    return &vc->traffic;
}

bool vc_is_multipoint(const Vc *vc)
{
    return vc->multipoint;
}

bool vc_is_root(const Vc *vc)
{
    return vc->is_root;
}

bool vc_is_up(const Vc *vc)
{
    return vc->state == VC_UP;
}

bool vc_is_gone(const Vc *vc)
{
    return vc->state == VC_GONE;
}

bool vc_has_party(const Vc *vc, const AtmAddress *party)
{
    return vc->call && uni_has_party(vc->call, party);
}

/* Indications, as the agent gets them. The indication holds the VC meanwhile. */

static void give_call(const Indication *indication)
{
    const Agent *agent = indication->agent;

    set_state(indication->vc, VC_UP);
    if (agent->model->on_call)
        agent->model->on_call(agent->state, indication->vc);
}

static void give_ack(const Indication *indication)
{
    Vc *vc = indication->vc;

    if (vc_is_gone(vc))
        return;
    set_state(vc, VC_UP);
    if (vc->handler->ack)
        vc->handler->ack(vc->context, vc, &indication->party);
}

static void give_fail(const Indication *indication)
{
    Vc *vc = indication->vc;

    if (vc_is_gone(vc))
        return;
    if (indication->ends_vc)
        end(vc);
    if (vc->handler->fail)
        vc->handler->fail(vc->context, vc, &indication->party, indication->cause);
}

static void give_drop(const Indication *indication)
{
    Vc *vc = indication->vc;

    if (!vc_is_gone(vc) && vc->handler->drop)
        vc->handler->drop(vc->context, vc, &indication->party, indication->cause);
}

static void give_release(const Indication *indication)
{
    Vc *vc = indication->vc;

    if (vc_is_gone(vc))
        return;
    end(vc);
    if (vc->handler->release)
        vc->handler->release(vc->context, vc, indication->cause);
}

__attribute__((always_inline)) static inline void hand_over(Vc *vc, Frame *frame, Reading *reading)
{
    World *world = vc->world;

    if (G_UNLIKELY(world->has_hung) && host_is_silent(vc->host)) {
        NETWORK_NOTIFY(world->network, frame_lost,
                       (&(FrameLoss){frame, LOSS_HUNG, .host = vc->host->node}));
        return;
    }
    if (vc->state != VC_UP)
        return;
    WORLD_NOTIFY(world, frame_handed, vc->host, vc->circuit, frame);
    NETWORK_NOTIFY(world->network, frame_delivered, vc->circuit, vc->host->node, frame);
    if (frame->type)
        NETWORK_NOTIFY(world->network, message_delivered, vc->circuit, vc->host->node, frame);
    if (!vc->handler->frame)
        return;
    vc->is_in_use = true;
    world->reading = reading;
    vc->handler->frame(vc->context, vc, frame_sdu(frame));
    world->reading = NULL;
    vc->is_in_use = false;
    if (G_UNLIKELY(vc->state == VC_GONE) && vc->references == 0)
        vc_free(vc);
}

void vc_hand_over(Vc *vc, Frame *frame)
{
    hand_over(vc, frame, NULL);
}

const void *vc_read(const Vc *vc, const FrameFormat *format, Octets octets, void *own)
{
    const void *known = reading_find(vc->world, format, octets);

    if (known)
        return known;

    void *result = reading_claim(vc->world, format, octets, own, format->size);

    format->read(octets, result);
    return result;
}

/* Indications, as signalling gives them. */

static void *on_incoming(void *context, Call *call)
{
    Agent *agent = context;

    agent_start_if_due(agent);

    Vc *vc = vc_new(agent, agent->model->incoming, agent->state);

    attach(vc, call);
    if (agent->phase != AGENT_RUNNING) {
        vc_release(vc);
        return NULL;
    }
    host_indicate(&(Indication){give_call, agent, .vc = vc});
    return vc;
}

static void on_ack(void *user, const AtmAddress *party)
{
    host_indicate(&(Indication){give_ack, vc_agent(user), user, .party = *party});
}

static void on_fail(void *user, const AtmAddress *party, Cause cause, bool ended)
{
    Vc *vc = user;

    if (ended)
        vc->call = NULL;
    host_indicate(&(Indication){give_fail, vc->agent, vc, *party, cause, .ends_vc = ended});
}

static void on_drop(void *user, const AtmAddress *party, Cause cause)
{
    host_indicate(&(Indication){give_drop, vc_agent(user), user, *party, .cause = cause});
}

static void on_release(void *user, Cause cause)
{
    Vc *vc = user;

    vc->call = NULL;
    host_indicate(&(Indication){give_release, vc->agent, vc, .cause = cause});
}

static void on_frame(void *user, Frame *frame)
{
    Vc *vc = user;
    const World *world = vc->world;

    if (!frame->type || !world->interceptor ||
        !world->interceptor(world->interceptor_context, vc, frame))
        hand_over(vc, frame, frame->is_multipoint ? reading_of_frame(world, frame) : NULL);
}

static void warm(const void *user)
{
    const Vc *vc = user;

    prefetch_lines(vc->host, 1);
    prefetch_lines(vc->context, 2);
}

const UniIndications vc_indications = {on_incoming, on_ack,   on_fail, on_drop,
                                       on_release,  on_frame, warm};
