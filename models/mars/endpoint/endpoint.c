/* An endpoint's frames find their protocol's session, and there their procedure. */
#include "models/mars/decoder.h"
#include "models/mars/endpoint/session.h"
#include "sim/host/host.h"
#include "sim/host/storage.h"
#include "sim/ip/interface.h"
#include "sim/ip/llc.h"

/* NULL unless the protocol is in use. */
static MarsSession *find_session(const MarsEndpoint *endpoint, MarsProtocol protocol)
{
    if (protocol != MARS_IPV4 && protocol != MARS_IPV6)
        return NULL;
    return mars_session_at(endpoint, protocol == MARS_IPV6);
}

static MarsSession *obtain_session(MarsEndpoint *endpoint, MarsProtocol protocol)
{
    MarsSession *session = mars_session_at(endpoint, protocol == MARS_IPV6);

    if (session)
        return session;
    session = protocol == MARS_IPV6 ? (endpoint->ipv6 = g_new0(MarsSession, 1)) : &endpoint->ipv4;
    mars_session_init(session, endpoint, protocol);
    if (!endpoint->is_withdrawn)
        mars_session_register(session);
    return session;
}

static void for_each_session(MarsEndpoint *endpoint, void (*action)(MarsSession *))
{
    for (size_t i = 0; i < MARS_SESSIONS; i++) {
        if (mars_session_at(endpoint, i))
            action(mars_session_at(endpoint, i));
    }
}

/* Control messages. */

static bool is_own(const MarsSession *session, const MarsMessage *message)
{
    return mars_address_equal(&message->source, &session->endpoint->address);
}

/* §5.2.2. In a registration, our mar$flags.sequence is zero. */
static void match_copy(MarsSession *session, const MarsMessage *message)
{
    if (message->flags & MARS_FLAG_PUNCHED || !is_own(session, message))
        return;
    if (!(message->flags & MARS_FLAG_REGISTER))
        mars_subscriptions_on_copy(session, message);
    else if (!(message->flags & MARS_FLAG_SEQUENCE))
        mars_session_on_copy(session, message);
}

static bool is_for_role(const MarsSession *session, const MarsMessage *message)
{
    switch (message->op) {
    case MARS_JOIN:
    case MARS_LEAVE:
        return !mars_is_mcs(session) && message->flags & MARS_FLAG_COPY;
    case MARS_MSERV:
    case MARS_UNSERV:
    case MARS_SJOIN:
    case MARS_SLEAVE:
        return mars_is_mcs(session) && message->flags & MARS_FLAG_COPY;
    case MARS_MULTI:
    case MARS_NAK:
    case MARS_GROUPLIST_REPLY:
        return is_own(session, message);
    case MARS_MIGRATE:
        return !mars_is_mcs(session);
    default:
        return message->op == MARS_REDIRECT_MAP;
    }
}

static void handle_announcement(MarsSession *session, const MarsMessage *message)
{
    const MarsOp op = message->op;

    if (op == MARS_REDIRECT_MAP) {
        mars_session_on_redirect_map(session, message);
    } else if (op == MARS_MIGRATE) {
        mars_paths_on_migrate(session, message);
    } else {
        if (op != MARS_MSERV && op != MARS_UNSERV && !(message->flags & MARS_FLAG_REGISTER))
            mars_paths_on_update(session, message, op == MARS_JOIN || op == MARS_SJOIN);
        if (op == MARS_LEAVE && !(message->flags & (MARS_FLAG_LAYER3GRP | MARS_FLAG_REGISTER)))
            mars_twins_on_leave(session, message);
        match_copy(session, message);
    }
}

/* §5.4.1: a MARS that all are leaving takes those who are ahead of this endpoint for gone. */
static bool is_doubtful_leave(const MarsSession *session, const Vc *vc, const MarsMessage *message)
{
    return (message->op == MARS_LEAVE || message->op == MARS_SLEAVE) &&
           !atm_address_equal(vc_peer(vc), &session->mars) && mars_session_is_in_grace(session);
}

static void handle_control(MarsSession *session, const Vc *vc, const MarsMessage *message)
{
    if (!is_for_role(session, message)) {
        agent_note(session->agent, "unexpected");
    } else if (message->op == MARS_MULTI || message->op == MARS_NAK) {
        mars_paths_on_reply(session, message);
    } else if (message->op == MARS_GROUPLIST_REPLY) {
        mars_grouplist_on_reply(session, message);
    } else if (!is_doubtful_leave(session, vc, message)) {
        handle_announcement(session, message);
        mars_track_sequence(session, message->msn, vc_is_multipoint(vc), NULL);
    }
}

static bool is_from_target(const MarsSession *session, const Vc *vc)
{
    return mars_is_redirecting(session) && atm_address_equal(vc_peer(vc), &session->target);
}

/* §5.4.3. Until it has registered elsewhere, the former MARS still has news of the cluster. */
static bool is_trusted(const MarsSession *session, const Vc *vc, const MarsMessage *message)
{
    if (!(message->flags & MARS_FLAG_REGISTER))
        return atm_address_equal(vc_peer(vc), &session->mars) ||
               atm_address_equal(vc_peer(vc), &session->former_mars);
    return atm_address_equal(vc_peer(vc),
                             mars_is_redirecting(session) ? &session->target : &session->mars);
}

/* A MARS tags its control VCs with their protocol, as it might in the SETUP's B-HLI. */
static bool is_tagged_control_vc(const MarsSession *session, const Vc *vc)
{
    return vc_is_multipoint(vc) && vc_tag(vc) == mars_protocol_type(session->protocol);
}

static void release_control_vc(MarsEndpoint *endpoint, Vc *vc)
{
    endpoint->control_vcs = g_slist_remove(endpoint->control_vcs, vc);
    vc_release(vc);
}

void mars_endpoint_drop_off(const MarsSession *session)
{
    for (const GSList *link = session->endpoint->control_vcs; link;) {
        Vc *vc = link->data;

        link = link->next;
        if (is_tagged_control_vc(session, vc) && atm_address_equal(vc_peer(vc), &session->mars))
            release_control_vc(session->endpoint, vc);
    }
}

static void receive_control(MarsEndpoint *endpoint, Vc *vc, const MarsMessage *message)
{
    MarsSession *session = find_session(endpoint, message->protocol);

    if (!session) {
        agent_note(endpoint->agent, "wrong_protocol");
    } else if (is_trusted(session, vc, message)) {
        handle_control(session, vc, message);
    } else {
        agent_note(endpoint->agent, "untrusted");
        if (is_tagged_control_vc(session, vc) && !is_from_target(session, vc))
            release_control_vc(endpoint, vc); /* so that a MARS which it has left forgets it */
    }
}

/* Frames. */

/*
 * §5.5.1 goes by the CMI. But in a recovery old and new CMIs are in use together, and §5.4.1 must
 * not cost another's packets, so then the IP source must be one that it sends for. Where there is
 * a backup, others may have gone there before this member knows of any failure.
 */
static bool is_reflected(const MarsSession *session, const MarsData *data)
{
    if (data->cmi == 0 || mars_is_mcs(session) ||
        (data->cmi != session->cmi && data->cmi != session->former_cmi))
        return false;
    if (mars_session_is_in_grace(session))
        return mars_paths_may_have_sent(session, data->packet);
    return data->cmi == session->cmi &&
           (session->table->len == 1 || mars_paths_may_have_sent(session, data->packet));
}

static void receive_data(MarsEndpoint *endpoint, const Vc *vc, Octets frame, const MarsData *data)
{
    MarsSession *session = find_session(endpoint, data->protocol);

    if (!session)
        agent_note(endpoint->agent, "wrong_protocol");
    else if (is_reflected(session, data))
        agent_note(endpoint->agent, "reflected");
    else if (session->has_twins && mars_twins_is_second(session, vc, frame))
        agent_note(endpoint->agent, "second_copy");
    else if (endpoint->role->data)
        endpoint->role->data(endpoint->context, frame, data);
    else
        vc_deliver(vc, data->packet);
}

typedef struct {
    MarsVerdict verdict;
    MarsMessage message;
} Parsed;

static void parse(Octets frame, void *result)
{
    Parsed *parsed = result;

    parsed->verdict = mars_message_read(frame, &parsed->message);
}

/* Every member of the cluster gets each message on its control VC, so they share the parsing. */
static void receive_other(MarsEndpoint *endpoint, Vc *vc, Octets frame)
{
    static const FrameFormat format = {parse, sizeof(Parsed)};
    const MarsRole *role = endpoint->role;
    Parsed own;
    const Parsed *parsed = vc_read(vc, &format, frame, &own);

    if (parsed->verdict == MARS_VALID)
        receive_control(endpoint, vc, &parsed->message);
    else if (parsed->verdict != MARS_FOREIGN || !role->other ||
             !role->other(endpoint->context, vc, frame))
        agent_note(endpoint->agent, mars_verdict_name(parsed->verdict));
}

void mars_endpoint_receive(MarsEndpoint *endpoint, Vc *vc, Octets frame)
{
    Octets body;
    MarsData data;
    const MarsVerdict verdict = llc_match(frame, OUI_IANA, MARS_PID_CONTROL, &body)
                                    ? MARS_FOREIGN
                                    : mars_data_read(frame, &data);

    if (verdict == MARS_VALID)
        receive_data(endpoint, vc, frame, &data);
    else if (verdict == MARS_FOREIGN)
        receive_other(endpoint, vc, frame);
    else
        agent_note(endpoint->agent, mars_verdict_name(verdict));
}

static inline bool match_type_1_ipv4(Octets frame, uint16_t *cmi, Octets *packet)
{
    static const uint8_t ipv4[] = {ETHERTYPE_IPV4 >> 8, ETHERTYPE_IPV4 & 0xff};
    Octets body;

    if (frame.length <= MARS_TYPE_1_HEADER || !llc_match(frame, OUI_IANA, MARS_PID_TYPE_1, &body))
        return false;
    *cmi = (uint16_t)(body.data[0] << 8 | body.data[1]);
    *packet = (Octets){frame.data + MARS_TYPE_1_HEADER, frame.length - MARS_TYPE_1_HEADER};
    return memcmp(body.data + sizeof *cmi, ipv4, sizeof ipv4) == 0;
}

/* Nearly every frame is a packet that differs from a member's own just in its CMI (§5.5.1). */
static void on_frame(void *context, Vc *vc, Octets frame)
{
    MarsEndpoint *endpoint = context;
    const MarsSession *session = &endpoint->ipv4;
    uint16_t cmi;
    Octets packet;

    if (match_type_1_ipv4(frame, &cmi, &packet) && session->endpoint && cmi != session->cmi &&
        cmi != session->former_cmi && !session->has_twins && !endpoint->role->data)
        vc_deliver(vc, packet);
    else
        mars_endpoint_receive(endpoint, vc, frame);
}

static bool is_control_vc(const MarsSession *session, const Vc *vc)
{
    return session->state == SESSION_REGISTERED && atm_address_equal(vc_peer(vc), &session->mars) &&
           (is_tagged_control_vc(session, vc) || (vc_is_multipoint(vc) && vc_tag(vc) == 0));
}

/* §5.4, and RFC 2149 §4.5.2. */
static void on_release(void *context, Vc *vc, G_GNUC_UNUSED Cause cause)
{
    MarsEndpoint *endpoint = context;

    endpoint->control_vcs = g_slist_remove(endpoint->control_vcs, vc);
    for (size_t i = 0; i < MARS_SESSIONS; i++) {
        MarsSession *session = mars_session_at(endpoint, i);

        if (session && is_control_vc(session, vc))
            mars_session_fail(session, "control_vc_lost");
    }
    if (endpoint->role->released)
        endpoint->role->released(endpoint->context, vc);
}

void mars_endpoint_accept(MarsEndpoint *endpoint, Vc *vc)
{
    static const VcHandler handler = {.release = on_release, .frame = on_frame};

    vc_set_handler(vc, &handler, endpoint);
    if (vc_is_multipoint(vc) && vc_tag(vc) != 0)
        endpoint->control_vcs = g_slist_prepend(endpoint->control_vcs, vc);
    else if (!endpoint->role->is_mcs)
        for_each_session(endpoint, mars_twins_on_call);
}

/* What its role calls. */

static void choose_address(MarsEndpoint *endpoint, const MarsEndpointConfig *config)
{
    const AtmAddress *nsap = agent_address(endpoint->agent);
    GError *error = NULL;

    endpoint->address = config->e164
                            ? mars_address_e164(config->e164, config->subaddress ? nsap : NULL)
                            : mars_address_nsap(nsap);
    endpoint->party = mars_address_party(&endpoint->address);
    if (atm_address_equal(&endpoint->party, nsap) ||
        agent_add_address(endpoint->agent, &endpoint->party))
        return;
    fail_input(&error, "%s: another agent has the E.164 number %s, and no subaddress either",
               agent_name(endpoint->agent), config->e164);
    world_fail(agent_host(endpoint->agent)->world, error);
}

/* In whole lines of the cache, so that what each frame reads takes only two. */
enum { ENDPOINT_SIZE = WHOLE_LINES(sizeof(MarsEndpoint)) };

static Slabs *slabs_of(const Agent *agent)
{
    return world_slabs(agent_host(agent)->world);
}

MarsEndpoint *mars_endpoint_new(Agent *agent, const MarsRole *role, void *context)
{
    const MarsEndpointConfig *config = agent_config(agent);
    MarsEndpoint *endpoint = slabs_take(slabs_of(agent), ENDPOINT_SIZE);

    *endpoint = (MarsEndpoint){role, context, .agent = agent};
    choose_address(endpoint, config);
    if (!config->protocols)
        obtain_session(endpoint, MARS_IPV4);
    for (guint i = 0; config->protocols && i < config->protocols->len; i++)
        obtain_session(endpoint, g_array_index(config->protocols, MarsProtocol, i));
    return endpoint;
}

void mars_endpoint_free(MarsEndpoint *endpoint)
{
    for_each_session(endpoint, mars_session_clear);
    g_slist_free(endpoint->control_vcs);
    g_free(endpoint->ipv6);
    slabs_give_back(slabs_of(endpoint->agent), endpoint, ENDPOINT_SIZE);
}

void mars_endpoint_deregister(MarsEndpoint *endpoint)
{
    endpoint->is_withdrawn = true;
    for_each_session(endpoint, mars_session_deregister);
}

void mars_endpoint_register(MarsEndpoint *endpoint)
{
    endpoint->is_withdrawn = false;
    for_each_session(endpoint, mars_session_register);
}

static void change(MarsEndpoint *endpoint, const GroupRange *range, bool layer3, bool holds)
{
    MarsSession *session = obtain_session(endpoint, mars_protocol_of(&range->min));

    if (endpoint->role->is_mcs) {
        mars_paths_serve(session, range, holds);
        mars_subscriptions_change(session, range, layer3, holds);
    } else {
        mars_blocks_change(session, range, layer3, holds);
    }
}

void mars_endpoint_subscribe(MarsEndpoint *endpoint, const GroupRange *range, bool layer3)
{
    change(endpoint, range, layer3, true);
}

void mars_endpoint_unsubscribe(MarsEndpoint *endpoint, const GroupRange *range, bool layer3)
{
    change(endpoint, range, layer3, false);
}

bool mars_endpoint_send(MarsEndpoint *endpoint, const IpAddress *group, Octets payload)
{
    if (!endpoint->is_withdrawn)
        return mars_paths_send(obtain_session(endpoint, mars_protocol_of(group)), group, payload);
    agent_note(endpoint->agent, "not_registered");
    return true;
}

bool mars_endpoint_has_vc(const MarsEndpoint *endpoint, const IpAddress *group)
{
    const MarsSession *session = find_session(endpoint, mars_protocol_of(group));

    return session && mars_paths_have_vc(session, group);
}

bool mars_endpoint_is_in_grace(const MarsEndpoint *endpoint, const IpAddress *group)
{
    const MarsSession *session = find_session(endpoint, mars_protocol_of(group));

    return session && mars_session_is_in_grace(session);
}

/*
 * Within `redirect_timeout` it notices a silent MARS, is handed back by a backup, or sees from a
 * map that it has missed an update. If it is registered after that, only a revalidation is left,
 * and another at the end of its grace.
 */
bool mars_endpoint_has_settled(const MarsEndpoint *endpoint, SimTime quiet)
{
    const MarsEndpointConfig *config = agent_config(endpoint->agent);
    const SimTime refreshing = mars_endpoint_refreshing_time(config);

    for (size_t i = 0; i < MARS_SESSIONS && !endpoint->is_withdrawn; i++) {
        const MarsSession *session = mars_session_at(endpoint, i);

        if (session && (session->state != SESSION_REGISTERED || mars_is_redirecting(session) ||
                        agent_now(endpoint->agent) < session->grace_end + refreshing))
            return false;
    }
    return quiet >= config->redirect_timeout + refreshing;
}

void mars_endpoint_request_groups(MarsEndpoint *endpoint, const GroupRange *range,
                                  MarsGroupsFunction *reply, void *context)
{
    mars_grouplist_request(obtain_session(endpoint, mars_protocol_of(&range->min)), range, reply,
                           context);
}

const Option mars_status_options[] = {
    {"protocol", OPTION_MARS_PROTOCOL, 0, .help = "'ipv4' or 'ipv6'; by default the first in use"},
    {0},
};

const char *mars_session_state_name(const MarsSession *session)
{
    static const char *const states[] = {"unregistered", "waiting", "registering", "registered",
                                         "deregistering"};

    return mars_is_redirecting(session) ? "redirecting" : states[session->state];
}

Value *mars_endpoint_status(const MarsEndpoint *endpoint, MarsProtocol protocol, GError **error)
{
    const bool is_ipv6 = protocol ? protocol == MARS_IPV6 : !endpoint->ipv4.endpoint;
    const MarsSession *session = mars_session_at(endpoint, is_ipv6);

    if (!session || (protocol && session->protocol != protocol)) {
        g_autofree char *name = mars_protocol_format(protocol);

        fail_input(error, "%s has not registered for %s", agent_name(endpoint->agent), name);
        return NULL;
    }
    Value *status = value_table();

    value_set(status, "state", value_text(mars_session_state_name(session)));
    value_set(status, "mars", mars_party_value(&session->mars));
    value_set(status, "mars_list", mars_parties_value(session->table));
    value_set(status, "cmi", value_integer(session->cmi));
    value_set(status, "sequence", value_integer(session->sequence));
    value_set(status, "unconfirmed",
              value_integer((int64_t)mars_subscriptions_unconfirmed(session)));
    value_set(status, "leaves", mars_paths_status(session));
    return status;
}
