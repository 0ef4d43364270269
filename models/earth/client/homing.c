/*
 * Servers that do not share their tables serve one MLIS only while all clients use the same one. So
 * a client of a standby asks the servers before it in turn, and goes back to one that answers.
 */
#include "models/earth/client/client.h"

static void on_ack(void *context, Vc *vc, G_GNUC_UNUSED const AtmAddress *party)
{
    EarthClient *client = context;
    EarthMessage request = earth_control_message(client, EARTH_REQUEST, ++client->sequence);

    request.group = (IpAddress){IPV4_LENGTH, {224, 0, 0, 0}}; /* which is never assigned */
    request.source = request.host;
    earth_send_message(vc, &request);
}

static void on_release(void *client, G_GNUC_UNUSED Vc *vc, G_GNUC_UNUSED Cause cause)
{
    ((EarthClient *)client)->probe = NULL;
}

static void on_fail(void *client, Vc *vc, G_GNUC_UNUSED const AtmAddress *party, Cause cause)
{
    on_release(client, vc, cause);
}

static void on_frame(void *context, G_GNUC_UNUSED Vc *vc, G_GNUC_UNUSED Octets frame)
{
    EarthClient *client = context;

    agent_note(client->agent, "returned");
    earth_control_switch(client, client->probed);
}

static void probe(void *context)
{
    static const VcHandler handler = {on_ack, on_fail, NULL, on_release, on_frame};
    EarthClient *client = context;

    g_assert(earth_is_registered(client) && client->server > 0);
    earth_homing_end(client);
    client->probed = (client->probed + 1) % client->server;
    client->probe =
        vc_call(client->agent, &g_array_index(client->config->servers, AtmAddress, client->probed),
                &(VcOptions){.role = VC_CONTROL, .handler = &handler, .context = client});
    earth_homing_begin(client);
}

void earth_homing_begin(EarthClient *client)
{
    const SimTime interval = client->config->return_interval;

    if (interval > 0 && client->server > 0)
        agent_timer_start(&client->probe_timer,
                          random_between(agent_random(client->agent), interval / 4 * 3, interval));
}

void earth_homing_end(EarthClient *client)
{
    agent_timer_stop(&client->probe_timer);
    g_clear_pointer(&client->probe, vc_release);
}

void earth_homing_init(EarthClient *client)
{
    agent_timer_init(&client->probe_timer, client->agent, probe, client);
}
