/* The control VCs, and the dispatcher between EARTH and RSVP (MIS draft §5). */
#include "models/earth/server/server.h"

#include "sim/ip/llc.h"

EarthMessage earth_server_answer(const EarthMessage *question, EarthOp op)
{
    return (EarthMessage){op,
                          .sequence = question->sequence,
                          .address = question->address,
                          .host = question->host,
                          .mask_length = question->mask_length,
                          .group = question->group,
                          .source = question->source};
}

/* RSVP. */

void earth_server_pass_up(const EarthServer *server, const IpAddress *host, Octets packet)
{
    if (server->consumer)
        server->consumer->packet(server->consumer_context, host, packet);
    else
        agent_note(server->agent, "no_rsvp");
}

bool earth_server_pass_down(const EarthServer *server, const IpAddress *host, Octets packet)
{
    const Registration *client = g_tree_lookup(server->clients, host);

    return client && client->vc && earth_send_packet(client->vc, packet);
}

void earth_server_send_packet(EarthServer *server, const IpAddress *group, const IpAddress *host,
                              Octets packet)
{
    if (earth_server_pass_down(server, host, packet))
        return;

    g_autoptr(GPtrArray) members = earth_table_members(server->table, group);
    const EarthEndpoint *member = earth_find_member(members, host);

    if (member && !atm_address_equal(&member->server, agent_address(server->agent)))
        earth_relay_down(server, member, group, packet);
    else
        agent_note(server->agent, "no_vc");
}

/* A packet for another address than ours answers a PATH that another server relayed. */
static void on_packet(const Registration *client, Octets packet, const IpHeader *header)
{
    const EarthServer *server = client->server;
    const IpAddress own = agent_ip_address(server->agent, header->destination.length);

    if (ip_address_is_group(&header->destination) || ip_address_equal(&header->destination, &own) ||
        !earth_relay_up(server, &client->endpoint.host, &header->destination, packet))
        earth_server_pass_up(server, &client->endpoint.host, packet);
}

/* EARTH. */

/* `client` is NULL until a join has come on the VC. */
static void dispatch(EarthServer *server, const Registration *client, Vc *vc, Octets frame)
{
    g_auto(EarthMessage) message = {0};
    IpHeader header;
    Octets packet;

    if (earth_match_rsvp(frame, &packet, &header)) {
        if (client)
            on_packet(client, packet, &header);
        else
            agent_note(server->agent, "unexpected");
    } else if (!earth_message_read(frame, &message)) {
        agent_note(server->agent, "malformed");
    } else if (message.op == EARTH_MULTI || message.op == EARTH_NAK || message.op == EARTH_RELAY ||
               message.op == EARTH_GROUPLIST_REPLY ||
               (client && !ip_address_equal(&client->endpoint.host, &message.host))) {
        agent_note(server->agent, "unexpected");
    } else if (message.op == EARTH_REQUEST) {
        earth_resolution_on_request(server, vc, &message);
    } else if (message.op == EARTH_GROUPLIST_REQUEST) {
        earth_grouplist_on_request(server, vc, &message);
    } else if (message.op == EARTH_QOS_NOTIFY) {
        if (!earth_relay_to_owner(server, &message))
            earth_admission_on_notify(server, &message);
    } else {
        earth_registration_on_update(server, vc, &message);
    }
}

void earth_server_on_frame(void *server, Vc *vc, Octets frame)
{
    dispatch(server, NULL, vc, frame);
}

static void on_client_frame(void *context, Vc *vc, Octets frame)
{
    const Registration *client = context;

    dispatch(client->server, client, vc, frame);
}

/* Its memberships stay until they age out, since it may only be calling again. */
static void on_client_release(void *context, G_GNUC_UNUSED Vc *vc, G_GNUC_UNUSED Cause cause)
{
    Registration *client = context;

    agent_note(client->server->agent, "vc_lost");
    client->vc = NULL;
    earth_admission_doubt_root(client->server, &client->endpoint.host);
}

void earth_server_bind(Registration *client, Vc *vc)
{
    static const VcHandler handler = {.release = on_client_release, .frame = on_client_frame};

    if (client->vc && client->vc != vc)
        vc_release(client->vc);
    client->vc = vc;
    vc_set_handler(vc, &handler, client);
}

void earth_server_on_call(EarthServer *server, Vc *vc)
{
    static const VcHandler handler = {.frame = earth_server_on_frame};

    if (vc_tag(vc) == EARTH_TAG_RELAY)
        earth_relay_accept(server, vc);
    else
        vc_set_handler(vc, &handler, server);
}

/* The server. */

static void on_table_change(void *context, const EarthFact *fact, bool added)
{
    const EarthServer *server = context;

    g_tree_remove_all(server->answers);
    if (added)
        earth_admission_on_fact(server, fact);
    if (added && fact->kind == EARTH_FACT_MEMBER && server->consumer && server->config->ersrr)
        server->consumer->joined(server->consumer_context, &fact->range, &fact->endpoint.host);
}

void earth_server_attach(EarthServer *server, const EarthConsumer *consumer, void *context)
{
    server->consumer = consumer;
    server->consumer_context = context;
}

void earth_server_start(EarthServer *server, Agent *agent, const EarthServerConfig *config)
{
    *server = (EarthServer){agent,
                            config,
                            earth_table_new(),
                            earth_registrations_new(),
                            earth_claims_new(),
                            earth_sources_new(),
                            earth_answers_new(),
                            .peers = earth_peers_new()};
    earth_table_watch(server->table, on_table_change, server);
}

void earth_server_stop(EarthServer *server)
{
    g_ptr_array_unref(server->peers);
    g_tree_unref(server->answers);
    g_tree_unref(server->sources);
    g_tree_unref(server->claims);
    g_tree_unref(server->clients);
    earth_table_free(server->table);
}
