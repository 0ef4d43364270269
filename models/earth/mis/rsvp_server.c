/* MIS draft §2.2, phases 2 to 7. A virtual interface is a client's IPv4 address (§4.1.4). */
#include "models/earth/mis/rsvp_server.h"

#include "models/rsvp/rsvp.h"

/* Routing, by eRSRR. */

static void send_packet(void *context, Vif vif, const RsvpMessage *message, Octets packet)
{
    const RsvpServer *server = context;
    const IpAddress host = ipv4_of(vif);

    earth_server_send_packet(server->earth, &message->session.group, &host, packet);
}

static bool allows_path(void *context, Vif vif)
{
    const IpAddress host = ipv4_of(vif);

    return earth_ersrr_allows(((RsvpServer *)context)->earth, &host);
}

static void list_exits(void *context, const RsvpSender *sender, GArray *vifs)
{
    const RsvpServer *server = context;
    const IpAddress host = ipv4_of(sender->vif);
    g_autoptr(GArray) receivers =
        earth_ersrr_query(server->earth, &sender->session->id.group, &host);

    for (guint i = 0; i < receivers->len; i++) {
        const Vif vif = ipv4_number(&g_array_index(receivers, IpAddress, i));

        g_array_append_val(vifs, vif);
    }
}

/* Phase 2. */
static void offer_levels(void *context, RsvpSender *sender)
{
    const RsvpServer *server = context;

    sender->levels = levels_generate(server->agent, &server->config->levels,
                                     &sender->session->id.group, &sender->tspec);
    sender->terms = levels_path_terms(&server->config->levels);
}

/* Traffic control, by QSSI: the LLDAL of §4.1.3. */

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
    const bool in_place = request->pending && earth_qssi_is_established(server->earth, &key);

    rsvp_refuse(request, (RsvpError){code, value, .in_place = in_place});
}

static void refuse_for(const RsvpServer *server, RsvpRequest *request, QosOutcome outcome)
{
    if (outcome == QOS_NO_CAPACITY)
        refuse(server, request, RSVP_ADMISSION_FAILURE, RSVP_BANDWIDTH_UNAVAILABLE);
    else if (outcome == QOS_UNSUPPORTED)
        refuse(server, request, RSVP_TRAFFIC_CONTROL_ERROR, RSVP_SERVICE_UNSUPPORTED);
    else
        refuse(server, request, RSVP_POLICY_FAILURE, 0);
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
    rsvp_set_flowspec(argument, &request->wanted);
    agent_ask(server->agent, "policy", server->config->policy, argument,
              &(Option){.type = OPTION_BOOL}, &allowed);
    return allowed;
}

/* Phase 4. No RESV goes upstream until the sender has said that the VC is there. */
static void reserve(const RsvpServer *server, RsvpRequest *request)
{
    const RsvpSender *sender = request->sender;
    const QosKey key = key_of(request);
    const Allotment allotment =
        levels_allot(server->agent, &server->config->levels, &sender->levels, &sender->tspec,
                     flowspec_rate(&request->wanted));
    const QosOutcome outcome =
        allotment.count > 0
            ? earth_qssi_reserve(server->earth, &key, allotment.levels, allotment.count)
            : QOS_UNSUPPORTED;
    const Flowspec installed = flowspec_with_rate(&request->wanted, allotment.rate);

    if (outcome == QOS_ESTABLISHED)
        rsvp_grant(request, &installed);
    else if (outcome == QOS_PENDING)
        request->pending = true;
    else
        refuse_for(server, request, outcome);
}

/* Phase 3. */
static void admit(void *context, RsvpRequest *request)
{
    const RsvpServer *server = context;
    const float ceiling = levels_ceiling(&request->sender->levels, &request->sender->tspec);

    if (!policy_allows(server, request))
        refuse(server, request, RSVP_POLICY_FAILURE, 0);
    else if (server->config->nonconformant == NONCONFORMANT_REFUSE &&
             rate_exceeds(flowspec_rate(&request->wanted), ceiling))
        refuse(server, request, RSVP_TRAFFIC_CONTROL_ERROR, RSVP_BAD_FLOWSPEC);
    else
        reserve(server, request);
}

static void release(void *context, const RsvpRequest *request)
{
    const QosKey key = key_of(request);

    earth_qssi_release(((RsvpServer *)context)->earth, &key);
}

/* What EARTH-S says. */

/* Phase 6B. */
static void on_acknowledgement(void *context, const QosKey *key, QosOutcome outcome)
{
    const RsvpServer *server = context;
    const RsvpSender *sender = rsvp_find_sender(server->process, &key->group, &key->source);
    RsvpRequest *request = sender ? rsvp_find_request(sender, ipv4_number(&key->receiver)) : NULL;

    if (request && outcome == QOS_ESTABLISHED)
        reserve(server, request);
    else if (request)
        refuse_for(server, request, outcome);
}

/* RFC 2205 §3.6: a new receiver need not wait for the next refresh. */
static void on_joined(void *context, const GroupRange *groups, const IpAddress *host)
{
    const RsvpServer *server = context;
    g_autoptr(GPtrArray) senders =
        rsvp_senders(server->process, range_is_single(groups) ? &groups->min : NULL);

    for (guint i = 0; i < senders->len; i++) {
        RsvpSender *sender = senders->pdata[i];

        if (range_contains(groups, &sender->session->id.group))
            rsvp_repair(sender, ipv4_number(host));
    }
}

static void on_packet(void *context, const IpAddress *host, Octets packet)
{
    rsvp_receive(((RsvpServer *)context)->process, ipv4_number(host), packet);
}

void rsvp_server_start(RsvpServer *server, Agent *agent, const RsvpServerConfig *config,
                       EarthServer *earth)
{
    static const EarthConsumer consumer = {on_acknowledgement, on_joined, on_packet};
    static const RsvpHandler handler = {.send = send_packet,
                                        .list_exits = list_exits,
                                        .admit = admit,
                                        .release = release,
                                        .allows_path = allows_path,
                                        .path_changed = offer_levels,
                                        .is_server = true};

    *server =
        (RsvpServer){agent, config, earth, rsvp_new(agent, &config->process, &handler, server)};
    earth_server_attach(earth, &consumer, server);
}
