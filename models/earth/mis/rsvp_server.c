/* MIS draft §2.2, phases 2 to 7. A virtual interface is a client's IPv4 address (§4.1.4). */
#include "models/earth/mis/rsvp_server.h"

#include "models/earth/mis/traffic_control.h"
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
        earth_ersrr_query(server->earth, &sender->session->id.group, &sender->id.address, &host);
    const guint first = vifs->len;

    g_array_set_size(vifs, first + receivers->len);
    for (guint i = 0; i < receivers->len; i++)
        g_array_index(vifs, Vif, first + i) = ipv4_number(&g_array_index(receivers, IpAddress, i));
}

/* §5: a host is asked for fixed filters. A router has other next hops, whose style must match. */
static bool takes_fixed_filters(void *context, const RsvpSender *sender)
{
    const IpAddress host = ipv4_of(sender->vif);

    return !earth_ersrr_is_router(((RsvpServer *)context)->earth, &host);
}

static bool splits_wildcards(void *context, const RsvpSender *sender, Vif vif)
{
    const IpAddress host = ipv4_of(vif);

    return sender->levels.count > 0 && earth_ersrr_has_router(((RsvpServer *)context)->earth,
                                                              &sender->session->id.group, &host);
}

static bool mixes_styles(void *context)
{
    return ((RsvpServer *)context)->config->mixed_styles;
}

/* Phase 2. */
static void offer_levels(void *context, RsvpSender *sender)
{
    const RsvpServer *server = context;

    sender->levels = levels_generate(server->agent, &server->config->levels,
                                     &sender->session->id.group, &sender->tspec);
}

/* An ADSPEC that begins here knows nothing of the way to a router that brings the source in. */
static RsvpExit describe_exit(void *context, const RsvpSender *sender, G_GNUC_UNUSED Vif vif)
{
    const RsvpServer *server = context;
    RsvpExit way = {levels_describe_hop(&server->config->levels, &sender->tspec,
                                        earth_qssi_is_on(server->earth)),
                    .begins_adspec = true, .polices = true};

    way.hop.follows_gap = !sender->adspec && traffic_control_ingress(server, sender).length > 0;
    return way;
}

/* What EARTH-S says. */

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
    static const EarthConsumer consumer = {traffic_control_on_acknowledgement, on_joined,
                                           on_packet};
    static const RsvpHandler handler = {.send = send_packet,
                                        .list_exits = list_exits,
                                        .describe_exit = describe_exit,
                                        .admit = traffic_control_admit,
                                        .release = traffic_control_release,
                                        .allows_path = allows_path,
                                        .path_changed = offer_levels,
                                        .mixes_styles = mixes_styles,
                                        .takes_fixed_filters = takes_fixed_filters,
                                        .splits_wildcards = splits_wildcards,
                                        .is_server = true};

    *server =
        (RsvpServer){agent, config, earth, rsvp_new(agent, &config->process, &handler, server)};
    earth_server_attach(earth, &consumer, server);
}
