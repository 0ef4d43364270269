/* The one VC to the MIS, which carries EARTH and RSVP (MIS draft §2.1), and the search for one. */
#include "models/earth/client/client.h"
#include "sim/ip/interface.h"
#include "sim/ip/ip_tap.h"

enum { MOST_DOUBLINGS = 3 };

EarthMessage earth_control_message(const EarthClient *client, EarthOp op, uint32_t sequence)
{
    return (EarthMessage){op, .sequence = sequence, .address = *agent_address(client->agent),
                          .host = agent_ip_address(client->agent, IPV4_LENGTH),
                          .mask_length = (uint8_t)client->config->mask_length};
}

static void set_control(EarthClient *client, ControlState control)
{
    g_assert(control == CONTROL_WAITING ? client->control != CONTROL_WAITING
                                        : control == client->control + 1);
    g_assert((control == CONTROL_WAITING) == !client->vc);
    g_assert(control < CONTROL_JOINING || vc_is_up(client->vc));
    client->control = control;
}

/* Losing the server. */

SimTime earth_longest_reconnect_wait(const EarthClientConfig *config)
{
    return config->reconnect_wait << MOST_DOUBLINGS;
}

static void start_over(EarthClient *client, guint server, SimTime wait)
{
    client->vc = NULL;
    set_control(client, CONTROL_WAITING);
    client->server = server;
    retry_stop(&client->update_retry);
    agent_timer_stop(&client->refresh_timer);
    earth_homing_end(client);
    earth_paths_suspend(client);
    agent_timer_start(&client->call_timer, wait);
}

/* The wait doubles with each round of the servers, to spare a switch that many are calling. */
static void try_next_server(EarthClient *client)
{
    const guint servers = client->config->servers->len;
    const SimTime wait = client->config->reconnect_wait
                         << MIN(client->failures / servers, MOST_DOUBLINGS);

    agent_note(client->agent, earth_is_registered(client) ? "server_lost" : "call_failed");
    client->failures++;
    start_over(client, (client->server + 1) % servers,
               random_between(agent_random(client->agent), wait / 4, wait));
}

void earth_control_switch(EarthClient *client, guint server)
{
    vc_release(client->vc);
    start_over(client, server, 0);
}

void earth_control_lost(void *context)
{
    EarthClient *client = context;

    vc_release(client->vc);
    try_next_server(client);
}

/* Finding it. */

/* After a failure the table may lack members that have yet to come back, hence the grace. */
void earth_control_registered(EarthClient *client)
{
    agent_note(client->agent, client->was_registered ? "reregistered" : "registered");
    if (client->was_registered)
        client->grace_end = agent_now(client->agent) + client->config->grace;
    set_control(client, CONTROL_REGISTERED);
    client->was_registered = true;
    client->failures = 0;
    earth_homing_begin(client);
    earth_paths_resume(client);
    agent_announce_route(client->agent, client->agent, NULL);
}

static void on_ack(void *client, G_GNUC_UNUSED Vc *vc, G_GNUC_UNUSED const AtmAddress *party)
{
    set_control(client, CONTROL_JOINING);
    earth_membership_refresh(client);
}

static void on_fail(void *client, G_GNUC_UNUSED Vc *vc, G_GNUC_UNUSED const AtmAddress *party,
                    G_GNUC_UNUSED Cause cause)
{
    try_next_server(client);
}

static void on_release(void *client, G_GNUC_UNUSED Vc *vc, G_GNUC_UNUSED Cause cause)
{
    try_next_server(client);
}

static void on_frame(void *context, G_GNUC_UNUSED Vc *vc, Octets frame)
{
    EarthClient *client = context;
    g_auto(EarthMessage) message = {0};
    IpHeader header;
    Octets packet;

    if (earth_match_rsvp(frame, &packet, &header))
        agent_deliver(client->agent, packet);
    else if (!earth_message_read(frame, &message))
        agent_note(client->agent, "malformed");
    else if (message.op == EARTH_JOIN || message.op == EARTH_LEAVE)
        earth_membership_on_copy(client, &message);
    else if (message.op == EARTH_MULTI || message.op == EARTH_NAK)
        earth_path_on_answer(client, &message);
    else if (message.op == EARTH_GROUPLIST_REPLY)
        earth_grouplist_on_reply(client, &message);
    else
        agent_note(client->agent, "unexpected");
}

static void call(void *context)
{
    static const VcHandler handler = {on_ack, on_fail, NULL, on_release, on_frame};
    EarthClient *client = context;

    client->called = agent_now(client->agent);
    client->vc =
        vc_call(client->agent, &g_array_index(client->config->servers, AtmAddress, client->server),
                &(VcOptions){.role = VC_CONTROL,
                             .handler = &handler,
                             .context = client,
                             .traffic = client->config->control_traffic});
    set_control(client, CONTROL_CALLING);
}

void earth_control_start(EarthClient *client)
{
    agent_timer_init(&client->call_timer, client->agent, call, client);
    earth_homing_init(client);
    call(client);
}
