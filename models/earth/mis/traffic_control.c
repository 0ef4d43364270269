#include "models/earth/mis/traffic_control.h"

#include "models/rsvp/rsvp.h"
#include "sim/ip/ip_tap.h"

IpAddress traffic_control_ingress(const RsvpServer *server, const RsvpSender *sender)
{
    return agent_sees_one_host(server->agent, &sender->previous.address, &sender->id.address)
               ? (IpAddress){0}
               : ipv4_of(sender->vif);
}

static QosKey key_of(const RsvpRequest *request)
{
    return (QosKey){request->sender->session->id.group, request->sender->id.address,
                    ipv4_of(request->next.vif)};
}

/* An earlier level stays if it is a change that has failed. */
static void refuse(const RsvpServer *server, RsvpRequest *request, RsvpErrorCode code,
                   uint16_t value)
{
    const QosKey key = key_of(request);
    const bool is_change = request->pending || code == RSVP_ADMISSION_FAILURE;
    const bool in_place = is_change && earth_qssi_is_established(server->earth, &key);

    rsvp_refuse(request, (RsvpError){code, value, .in_place = in_place});
}

/* RFC 2380 §2.4: a new Tspec may shift the levels under a request that its old VC still meets. */
static bool is_met_already(const RsvpServer *server, const RsvpRequest *request)
{
    const QosKey key = key_of(request);

    return earth_qssi_is_established(server->earth, &key) &&
           !rate_exceeds(flowspec_rate(&request->wanted), flowspec_rate(&request->installed));
}

static void refuse_for(const RsvpServer *server, RsvpRequest *request, QosOutcome outcome)
{
    const Flowspec held = flowspec_with_rate(&request->wanted, flowspec_rate(&request->installed));

    if (outcome != QOS_UNSUPPORTED && is_met_already(server, request))
        rsvp_grant(request, &held);
    else if (outcome == QOS_UNREACHABLE)
        refuse(server, request, RSVP_TRAFFIC_SYSTEM_ERROR, 0);
    else if (outcome == QOS_NO_CAPACITY)
        refuse(server, request, RSVP_ADMISSION_FAILURE, RSVP_BANDWIDTH_UNAVAILABLE);
    else if (outcome == QOS_UNSUPPORTED)
        refuse(server, request, RSVP_TRAFFIC_CONTROL_ERROR, RSVP_SERVICE_UNSUPPORTED);
    else
        refuse(server, request, RSVP_POLICY_FAILURE, 0);
}

/* RFC 2205 §2.7: RSVP hands it to policy control unread. */
static void set_policy_data(Value *argument, const GByteArray *foreign)
{
    enum { OBJECT_HEADER = 4 };
    Value *list = NULL;

    for (Reader objects = reader_of(octets_of(foreign)); objects.rest.length > 0;) {
        const Octets object = rsvp_foreign_next(&objects);

        if (!rsvp_is_policy_data(object))
            continue;
        list = list ? list : value_table();
        value_append(list,
                     value_octets(object.data + OBJECT_HEADER, object.length - OBJECT_HEADER));
    }
    if (list)
        value_set(argument, "policy_data", list);
}

static bool policy_allows(const RsvpServer *server, const RsvpRequest *request)
{
    if (!server->config->policy)
        return true;

    const QosKey key = key_of(request);
    g_autoptr(Value) argument = value_table();
    bool allowed = false;

    value_set(argument, "group", ip_address_value(&key.group));
    value_set(argument, "sender", ip_address_value(&key.source));
    value_set(argument, "receiver", ip_address_value(&key.receiver));
    if (request->foreign)
        set_policy_data(argument, request->foreign);
    rsvp_set_flowspec(argument, &request->wanted);
    agent_ask(server->agent, "policy", server->config->policy, argument,
              &(Option){.type = OPTION_BOOL}, &allowed);
    return allowed;
}

static float ceiling_of(const RsvpRequest *request)
{
    return levels_ceiling(&request->sender->levels, &request->sender->tspec,
                          request->wanted.service);
}

/* What it has, if more has been refused. */
static float share_of(const RsvpRequest *request)
{
    return request->refused ? flowspec_rate(&request->installed)
                            : MIN(flowspec_rate(&request->wanted), ceiling_of(request));
}

/* The MARP table has no ports (§4.2), so a host's flows to a group share VCs (RFC 2382 §4.2.1). */
typedef struct {
    bool is_sum; /* of several flows */
    Tspec sent;
    Levels levels;
    float others_rate; /* that the receiver needs for its other requests */
} Bundle;

static Bundle bundle_of(const RsvpServer *server, const RsvpRequest *request)
{
    const RsvpSender *own = request->sender;
    const IpAddress *group = &own->session->id.group;
    g_autoptr(GPtrArray) flows = rsvp_senders_at(server->process, group, &own->id.address);
    Bundle bundle = {flows->len > 1, own->tspec, .levels = own->levels};

    for (guint i = 0; i < flows->len; i++) {
        const RsvpSender *flow = flows->pdata[i];

        if (flow == own)
            continue;

        const RsvpRequest *other = rsvp_find_request(flow, request->next.vif);

        bundle.sent = tspec_sum(&bundle.sent, &flow->tspec);
        bundle.others_rate += other ? share_of(other) : 0;
    }
    if (bundle.is_sum)
        bundle.levels =
            levels_generate(server->agent, &server->config->levels, group, &bundle.sent);
    return bundle;
}

/* `rate` goes in as what is needed, and comes out as that of its level. */
static QosOutcome set_level(const RsvpServer *server, const RsvpRequest *request,
                            const Bundle *bundle, float *rate)
{
    if (rate_exceeds(*rate, levels_ceiling(&bundle->levels, &bundle->sent, INTSERV_GUARANTEED)))
        return QOS_NO_CAPACITY;

    const QosKey key = key_of(request);
    const IpAddress ingress = traffic_control_ingress(server, request->sender);
    const LevelAssignment assignment = levels_assign(server->agent, &server->config->levels,
                                                     &bundle->levels, &bundle->sent, *rate);

    *rate = assignment.rate;
    return assignment.count > 0 ? earth_qssi_reserve(server->earth, &key, &ingress,
                                                     assignment.levels, assignment.count)
                                : QOS_UNSUPPORTED;
}

/* Phase 4. No RESV goes upstream until the sender has said that the VC is there. */
static void reserve(const RsvpServer *server, RsvpRequest *request)
{
    const Bundle bundle = bundle_of(server, request);
    float rate = bundle.others_rate + share_of(request);
    const QosOutcome outcome = set_level(server, request, &bundle, &rate);
    const Flowspec installed =
        flowspec_with_rate(&request->wanted, bundle.is_sum ? share_of(request) : rate);

    if (outcome == QOS_ESTABLISHED)
        rsvp_grant(request, &installed);
    else if (outcome == QOS_PENDING)
        rsvp_reopen(request);
    else
        refuse_for(server, request, outcome);
}

/* Controlled load has no use for more than the sender sends, whereas any R buys a delay bound. */
static bool may_reduce(const RsvpServer *server, const RsvpRequest *request)
{
    if (server->config->nonconformant != NONCONFORMANT_TRIM)
        return server->config->nonconformant == NONCONFORMANT_REDUCE;
    return request->wanted.service != INTSERV_GUARANTEED &&
           !rate_exceeds(request->sender->tspec.rate, ceiling_of(request));
}

/* Phase 3. */
void traffic_control_admit(void *context, RsvpRequest *request)
{
    const RsvpServer *server = context;
    const bool too_high = rate_exceeds(flowspec_rate(&request->wanted), ceiling_of(request));

    if (!policy_allows(server, request)) {
        refuse(server, request, RSVP_POLICY_FAILURE, 0);
    } else if (request->wanted.tspec.max_size > IP_MTU) { /* RFC 2210 §2.3.2 */
        refuse(server, request, RSVP_ADMISSION_FAILURE, RSVP_MTU_EXCEEDED);
    } else if (too_high && !may_reduce(server, request)) {
        refuse(server, request, RSVP_TRAFFIC_CONTROL_ERROR, RSVP_BAD_FLOWSPEC);
    } else {
        if (too_high && request->pending)
            agent_note(server->agent, "resv_reduced");
        reserve(server, request);
    }
}

void traffic_control_release(void *context, const RsvpRequest *request)
{
    const RsvpServer *server = context;
    const QosKey key = key_of(request);
    Bundle bundle = bundle_of(server, request);

    if (bundle.others_rate > 0)
        set_level(server, request, &bundle, &bundle.others_rate);
    else
        earth_qssi_release(server->earth, &key);
}

/* What EARTH-S says. */

/* Those that had a level come first: what is left of it changes when another request goes. */
static GPtrArray *requests_for(const RsvpServer *server, const QosKey *key)
{
    g_autoptr(GPtrArray) flows = rsvp_senders_at(server->process, &key->group, &key->source);
    GPtrArray *requests = g_ptr_array_new();

    for (guint i = 0; i < flows->len; i++) {
        RsvpRequest *request = rsvp_find_request(flows->pdata[i], ipv4_number(&key->receiver));

        if (request)
            g_ptr_array_insert(requests, request->installed.service ? 0 : -1, request);
    }
    return requests;
}

/* Phase 6B. */
void traffic_control_on_acknowledgement(void *context, const QosKey *key, QosOutcome outcome)
{
    const RsvpServer *server = context;
    g_autoptr(GPtrArray) requests = requests_for(server, key);

    for (guint i = 0; i < requests->len; i++) {
        RsvpRequest *request = requests->pdata[i];

        if (outcome != QOS_ESTABLISHED)
            refuse_for(server, request, outcome);
        else if (!request->refused)
            reserve(server, request);
    }
}
