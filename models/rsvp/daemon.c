/* The model "rsvp": its interfaces, its routes, and the traffic control of MIS draft §4.1.3. */
#include "models/rsvp/daemon.h"

#include "models/rsvp/rsvp.h"
#include "sim/host/host.h"
#include "sim/ip/ip_tap.h"
#include "sim/ip/lan.h"
#include "sim/ip/reservation.h"

#include <math.h>

/* Interfaces, which count from 1 in the order of adding. */

/* NULL past the last. Each message asks several times, so it makes no list as agent_interfaces
 * does. */
static Agent *interface_at(const RsvpDaemon *daemon, Vif vif)
{
    const GPtrArray *agents = agent_host(daemon->agent)->agents;

    for (guint i = 0; i < agents->len; i++) {
        if (agent_model(agents->pdata[i])->send && --vif == 0)
            return agents->pdata[i];
    }
    return NULL;
}

Vif rsvp_daemon_vif(const RsvpDaemon *daemon, const Agent *interface)
{
    Vif vif = 1;

    for (const Agent *each; (each = interface_at(daemon, vif)); vif++) {
        if (each == interface)
            return vif;
    }
    return 1;
}

static void send_packet(void *context, Vif vif, const RsvpMessage *message, Octets packet)
{
    const RsvpDaemon *daemon = context;

    agent_send_packet(daemon->agent, interface_at(daemon, vif), &message->destination, packet);
}

/* Routes. */

static void repair_all(const RsvpDaemon *daemon, const IpAddress *group, Vif vif)
{
    g_autoptr(GPtrArray) senders = rsvp_senders(daemon->rsvp, group);

    for (guint i = 0; i < senders->len; i++)
        rsvp_repair(senders->pdata[i], vif);
}

/*
 * A router has no route for a source whose packets it has not seen. If it then took any PATH,
 * routers in a loop would refresh each other's state long after the sender has gone.
 */
static bool arrives_by(void *context, const IpAddress *group, const IpAddress *source, Vif vif,
                       bool is_detour)
{
    const RsvpDaemon *daemon = context;
    const Agent *upstream = agent_upstream(daemon->agent, source, group);

    return upstream ? upstream == interface_at(daemon, vif)
                    : !is_detour || !interface_at(daemon, 2);
}

/* With no unicast on an interface, no RESV could come back by it. */
static void add_exit(const RsvpDaemon *daemon, const Agent *interface, GArray *vifs)
{
    const Vif vif = rsvp_daemon_vif(daemon, interface);

    if (interface_sends_unicast(interface))
        g_array_append_val(vifs, vif);
}

/* A router treats its host's own flow as if it had come by the interface that it goes to. */
static void list_exits(void *context, const RsvpSender *sender, GArray *vifs)
{
    const RsvpDaemon *daemon = context;
    const Agent *first =
        interface_at(daemon, sender->vif == VIF_LOCAL ? sender->origin : sender->vif);

    if (sender->vif == VIF_LOCAL)
        add_exit(daemon, first, vifs);

    g_autoptr(GPtrArray) outputs =
        agent_outputs(daemon->agent, first, &sender->id.address, &sender->session->id.group);

    for (guint i = 0; i < outputs->len; i++)
        add_exit(daemon, outputs->pdata[i], vifs);
}

static bool is_dead_end(void *context)
{
    return !agent_is_at_router(((const RsvpDaemon *)context)->agent);
}

/* Traffic control. On an MLIS the VC is there before the RESV comes. */

static void admit(G_GNUC_UNUSED void *context, RsvpRequest *request)
{
    rsvp_grant(request, &request->wanted);
}

/*
 * RFC 2210 §3.3: neither a LAN nor a router's queue sets anything aside, so each breaks both
 * services. An MLIS polices, and its MIS adds its terms, or begins the ADSPEC (MIS draft §2.1).
 */
static RsvpExit describe_exit(void *context, const RsvpSender *sender, Vif vif)
{
    const Lan *lan = lan_of(interface_at(context, vif));
    const bool is_own = sender->vif == VIF_LOCAL;

    if (!lan)
        return (RsvpExit){{.bandwidth = INFINITY, .mtu = IP_MTU},
                          .begins_adspec = is_own && vif != sender->origin,
                          .polices = true};
    return (RsvpExit){{1, (float)(lan_config(lan)->rate_bps / 8),
                       (uint32_t)(lan_config(lan)->delay / TIME_US), .mtu = IP_MTU},
                      .begins_adspec = is_own};
}

/* The IP layer. */

static bool on_received(void *context, const TappedPacket *packet)
{
    const RsvpDaemon *daemon = context;

    rsvp_receive(daemon->rsvp, rsvp_daemon_vif(daemon, packet->interface), packet->octets);
    return true;
}

/* A host reserves only while it listens. */
static void on_membership(void *context, G_GNUC_UNUSED Agent *interface,
                          const Membership *membership, G_GNUC_UNUSED bool joined)
{
    const RsvpDaemon *daemon = context;
    g_autoptr(GPtrArray) reservations = agent_reservations(daemon->agent, NULL);

    for (guint i = 0; i < reservations->len; i++) {
        const IpAddress *group = &((const Reservation *)reservations->pdata[i])->group;

        if (membership_covers(membership, group))
            rsvp_daemon_follow_plans(context, group);
    }
}

static void on_route_opened(void *context, Agent *interface, const IpAddress *group)
{
    repair_all(context, group, rsvp_daemon_vif(context, interface));
}

/* The model. */

static void start(void *state, Agent *agent)
{
    static const RsvpHandler handler = {.send = send_packet,
                                        .list_exits = list_exits,
                                        .describe_exit = describe_exit,
                                        .admit = admit,
                                        .is_dead_end = is_dead_end,
                                        .arrives_by = arrives_by,
                                        .path_changed = rsvp_daemon_on_path,
                                        .outcome = rsvp_daemon_report};
    static const IpTap tap = {.protocol = IP_PROTOCOL_RSVP,
                              .received = on_received,
                              .membership_changed = on_membership,
                              .route_opened = on_route_opened};
    RsvpDaemon *daemon = state;

    daemon->agent = agent;
    daemon->config = agent_config(agent);
    daemon->rsvp = rsvp_new(agent, &daemon->config->rsvp, &handler, daemon);
    agent_tap_ip(agent, &tap, daemon);
}

/* What the host had been told is lost with the state. */
static void stop(void *state)
{
    const RsvpDaemon *daemon = state;
    g_autoptr(GPtrArray) reservations = agent_reservations(daemon->agent, NULL);

    for (guint i = 0; i < reservations->len; i++)
        reservation_report(reservations->pdata[i], RESERVATION_PENDING, NULL);
    rsvp_free(daemon->rsvp);
}

static bool admit_agent(const Host *host, G_GNUC_UNUSED void *config, GError **error)
{
    return !host_find_agent(host, &rsvp_model) ||
           fail_input(error, "'%s' runs RSVP already", host->node->name);
}

/* State may expire at one hop and, if the teardown is lost, again at the next; then come refreshes.
 */
static SimTime settling_time(const void *settings)
{
    const RsvpConfig *config = &((const RsvpDaemonConfig *)settings)->rsvp;

    return 2 * rsvp_lifetime(config, config->refresh) + 3 * config->refresh;
}

static bool run_paths(void *state, G_GNUC_UNUSED const void *arguments, Value **result,
                      G_GNUC_UNUSED GError **error)
{
    *result = rsvp_status(((const RsvpDaemon *)state)->rsvp);
    return true;
}

static const Command commands[] = {
    {"paths", NULL, 0, run_paths,
     "returns its path state, each with its `tspec`, `levels` and `reservations`"},
    {0},
};

static const Option options[] = {
    RSVP_OPTIONS(offsetof(RsvpDaemonConfig, rsvp)),
    {0},
};

static void describe(const void *state, Value *table)
{
    value_set(table, "paths", rsvp_status(((const RsvpDaemon *)state)->rsvp));
}

const Model rsvp_model = {
    .name = "rsvp",
    .help = "a host's or a router's RSVP (RFC 2205), which announces its flows and reserves for it",
    .needs_no_atm = true,
    .options = options,
    .config_size = sizeof(RsvpDaemonConfig),
    .admit = admit_agent,
    .notes = (const Note[]){RSVP_NOTES, {0}},
    .commands = commands,
    .state_size = sizeof(RsvpDaemon),
    .start = start,
    .stop = stop,
    .plans_changed = rsvp_daemon_follow_plans,
    .settling_time = settling_time,
    .describe = describe,
};
