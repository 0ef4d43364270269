/* Turns the host's flows into PATHs and its reservations into RESVs, and reports what came of them.
 */
#include "sim/ip/application.h"
#include "models/rsvp/daemon.h"
#include "sim/ip/ip_tap.h"
#include "sim/ip/reservation.h"

/* Sending. */

/* Each interface has its own address, and so is a sender of its own (RFC 2205 §3.11.1). */
static void announce_flows(const RsvpDaemon *daemon, const Agent *interface, const IpAddress *group)
{
    const IpAddress source = interface_source_address(interface, group);
    FlowProfile profile;

    if (!host_flow_profile(agent_host(interface), &source, group, &profile)) {
        rsvp_retract(daemon->rsvp, group, &source);
        return;
    }
    rsvp_announce(daemon->rsvp, &(RsvpSessionId){*group, IP_PROTOCOL_UDP, FLOW_DESTINATION_PORT},
                  &source,
                  &(Tspec){(float)profile.rate, (float)profile.bucket, (float)profile.peak,
                           profile.smallest, profile.largest},
                  rsvp_daemon_vif(daemon, interface), (uint8_t)profile.ttl);
}

/* Receiving. */

/* RFC 2210 §2.3.2, §3.2.1. A shared reservation must suit the packets of any sender. */
static uint32_t largest_packet(const Reservation *reservation, const RsvpSender *sender,
                               IntServ service)
{
    const uint32_t advertised =
        sender->adspec ? adspec_view(octets_of(sender->adspec), (uint8_t)service).mtu : 0;
    const uint32_t mtu = advertised > 0 ? advertised : IP_MTU;

    return reservation->scope == RESERVE_ONE_SENDER ? MIN(mtu, sender->tspec.max_size) : mtu;
}

static Flowspec flowspec_of(const Reservation *reservation, const RsvpSender *sender)
{
    Flowspec as_sent = {reservation->service == RESERVE_GUARANTEED ? INTSERV_GUARANTEED
                                                                   : INTSERV_CONTROLLED_LOAD,
                        .tspec = sender->tspec};

    as_sent.tspec.max_size = largest_packet(reservation, sender, as_sent.service);
    as_sent.tspec.min_unit = MIN(as_sent.tspec.min_unit, as_sent.tspec.max_size);
    return flowspec_with_rate(&as_sent, reservation->rate_bps > 0
                                            ? (float)(reservation->rate_bps / 8)
                                            : sender->tspec.rate);
}

static void request_from(const RsvpDaemon *daemon, RsvpSender *sender,
                         const GPtrArray *reservations)
{
    static const RsvpStyle styles[] = {[RESERVE_ONE_SENDER] = RSVP_FIXED_FILTER,
                                       [RESERVE_LISTED_SENDERS] = RSVP_SHARED_EXPLICIT,
                                       [RESERVE_ALL_SENDERS] = RSVP_WILDCARD};
    const bool listens =
        sender->vif != VIF_LOCAL &&
        agent_listens_to(daemon->agent, &sender->session->id.group, &sender->id.address);

    for (guint i = 0; listens && i < reservations->len; i++) {
        const Reservation *reservation = reservations->pdata[i];

        if (reservation_covers(reservation, &sender->id.address)) {
            const Flowspec flowspec = flowspec_of(reservation, sender);

            rsvp_reserve(sender, styles[reservation->scope], &flowspec);
            return;
        }
    }
    if (!listens && rsvp_find_request(sender, VIF_LOCAL))
        sender->may_be_gone = true;
    rsvp_cancel(sender);
}

/* NULL for an error that only says that the path is not ready. */
static const char *reason_of(const RsvpError *error)
{
    if (error->code == RSVP_CONFIRMATION || error->code == RSVP_NO_PATH ||
        error->code == RSVP_NO_SENDER || error->code == RSVP_TRAFFIC_SYSTEM_ERROR)
        return NULL;
    if (error->code == RSVP_CONFLICTING_STYLE)
        return "style";
    if (error->code == RSVP_ADMISSION_FAILURE)
        return "capacity";
    if (error->code == RSVP_POLICY_FAILURE)
        return "policy";
    if (error->code == RSVP_TRAFFIC_CONTROL_ERROR && error->value == RSVP_SERVICE_CONFLICT)
        return "service";
    return error->code == RSVP_TRAFFIC_CONTROL_ERROR && error->value == RSVP_BAD_FLOWSPEC
               ? "nonconformant"
               : "unsupported";
}

/* It is reserved when every sender that it covers, and that is known, has confirmed. */
static void report(Reservation *reservation, const GPtrArray *senders)
{
    guint asked = 0, confirmed = 0;
    const char *reason = NULL;

    for (guint i = 0; i < senders->len && !reason; i++) {
        const RsvpSender *sender = senders->pdata[i];
        const RsvpRequest *request = rsvp_find_request(sender, VIF_LOCAL);

        if (!request || !reservation_covers(reservation, &sender->id.address))
            continue;
        asked += request->confirm.length == 0 || !sender->may_be_gone;
        confirmed += request->confirm.length == 0;
        reason = reason_of(&request->error);
    }
    if (reason)
        reservation_report(reservation, RESERVATION_REFUSED, reason);
    else if (asked > 0 && confirmed == asked)
        reservation_report(reservation, RESERVATION_RESERVED, NULL);
    else
        reservation_report(reservation, RESERVATION_PENDING, NULL);
}

void rsvp_daemon_report(void *context, const IpAddress *group)
{
    const RsvpDaemon *daemon = context;
    g_autoptr(GPtrArray) reservations = agent_reservations(daemon->agent, group);
    g_autoptr(GPtrArray) senders = reservations->len ? rsvp_senders(daemon->rsvp, group) : NULL;

    for (guint i = 0; i < reservations->len; i++)
        report(reservations->pdata[i], senders);
}

void rsvp_daemon_on_path(void *context, RsvpSender *sender)
{
    const RsvpDaemon *daemon = context;
    const IpAddress *group = &sender->session->id.group;
    g_autoptr(GPtrArray) reservations = agent_reservations(daemon->agent, group);

    request_from(daemon, sender, reservations);
    rsvp_daemon_report(context, group);
}

void rsvp_daemon_follow_plans(void *context, const IpAddress *group)
{
    const RsvpDaemon *daemon = context;
    g_autoptr(GPtrArray) interfaces = agent_interfaces(daemon->agent);

    for (guint i = 0; i < interfaces->len; i++) {
        if (interface_carries(interfaces->pdata[i], group))
            announce_flows(daemon, interfaces->pdata[i], group);
    }

    g_autoptr(GPtrArray) reservations = agent_reservations(daemon->agent, group);
    g_autoptr(GPtrArray) senders = rsvp_senders(daemon->rsvp, group);

    for (guint i = 0; i < senders->len; i++)
        request_from(daemon, senders->pdata[i], reservations);
    rsvp_daemon_report(context, group);
}
