/*
 * Each client calls the server, and keeps saying BUS_HELLO on that VC. The server makes it a leaf
 * of one multipoint VC, onto which it copies every packet. Hosts filter what they have not joined.
 */
#include "bus.h"

/* The wire. A BUS_HELLO is the client's ATM address, and data is a bare IP packet. */

enum { PID_HELLO = 0x00F0 };

static bool hello_read(Octets frame, AtmAddress *client)
{
    Reader reader = {0};

    if (!llc_match(frame, OUI_IANA, PID_HELLO, &reader.rest))
        return false;
    read_into(&reader, client, sizeof *client);
    return !reader.overrun;
}

static const char *const message_types[] = {"BUS_HELLO", NULL};

static const char *classify(Octets frame)
{
    Octets body;

    return llc_match(frame, OUI_IANA, PID_HELLO, &body) ? message_types[0] : NULL;
}

static Value *decode(Octets frame)
{
    AtmAddress client;

    if (!hello_read(frame, &client))
        return NULL;

    Value *fields = value_table();

    value_set(fields, "client", value_octets(&client, sizeof client));
    return fields;
}

/* The server. */

typedef struct {
    Agent *agent;
    LeafSet *clients;
} Server;

static void server_start(void *state, Agent *agent)
{
    static const LeafSetHandler silent = {0};
    const LeafSetOptions options = {VC_DATA, .handler = &silent};

    *(Server *)state = (Server){agent, leaf_set_new(agent, &options)};
}

static void server_stop(void *state)
{
    leaf_set_free(((Server *)state)->clients);
}

static void server_receive(void *state, G_GNUC_UNUSED Vc *vc, Octets frame)
{
    const Server *server = state;
    AtmAddress client;
    Octets packet;

    if (hello_read(frame, &client))
        leaf_set_add(server->clients, &client);
    else if (!llc_match_ip(frame, &packet))
        agent_note(server->agent, "malformed");
    else if (leaf_set_vc(server->clients))
        vc_send(leaf_set_vc(server->clients), frame);
}

static void server_describe(const void *state, Value *table)
{
    state_set_leaves(table, ((const Server *)state)->clients);
}

static const Model server_model = {
    .name = "bus_server",
    .help = "broadcasts its clients' packets",
    .is_server = true,
    .notes = (const Note[]){{"malformed", NOTE_DROP, "a frame was no BUS_HELLO or packet"}, {0}},
    .state_size = sizeof(Server),
    .start = server_start,
    .stop = server_stop,
    .incoming = &(const VcHandler){.frame = server_receive},
    .describe = server_describe,
};

/* The client. */

typedef struct {
    AtmAddress server;
    SimTime hello_interval;
} ClientConfig;

static const Option client_options[] = {
    {"server", OPTION_ADDRESS, offsetof(ClientConfig, server), .required = true,
     .help = "the bus_server"},
    {"hello_interval", OPTION_DURATION, offsetof(ClientConfig, hello_interval), .fallback = "5s",
     .positive = true, .help = "time between BUS_HELLOs, and between attempts to call the server"},
    {0},
};

typedef struct {
    Agent *agent;
    Vc *uplink;
    AgentTimer timer;
} Client;

static void say_hello(void *state, Vc *vc, G_GNUC_UNUSED const AtmAddress *server)
{
    static const uint8_t header[] = {LLC_SNAP_HEADER(OUI_IANA, PID_HELLO)};
    const AtmAddress *own = agent_address(((Client *)state)->agent);

    vc_send_parts(vc, (Octets){header, sizeof header}, (Octets){own->octets, sizeof *own});
}

static void lose_uplink(void *state, G_GNUC_UNUSED Vc *vc, G_GNUC_UNUSED Cause cause)
{
    ((Client *)state)->uplink = NULL;
}

static void call_failed(void *state, Vc *vc, G_GNUC_UNUSED const AtmAddress *server, Cause cause)
{
    lose_uplink(state, vc, cause);
}

static void keep_in_touch(void *state)
{
    static const VcHandler handler = {say_hello, call_failed, .release = lose_uplink};
    Client *client = state;
    const ClientConfig *config = agent_config(client->agent);

    if (client->uplink)
        say_hello(client, client->uplink, &config->server);
    else
        client->uplink = vc_call(client->agent, &config->server,
                                 &(VcOptions){VC_DATA, .handler = &handler, .context = client});
    agent_timer_start(&client->timer, config->hello_interval);
}

static void client_start(void *state, Agent *agent)
{
    Client *client = state;

    client->agent = agent;
    agent_timer_init(&client->timer, agent, keep_in_touch, client);
    keep_in_touch(client);
}

static void client_send(void *state, const IpAddress *group, Octets packet)
{
    const Client *client = state;
    const uint8_t header[] = {LLC_SNAP_HEADER(OUI_ETHERTYPE, ip_ethertype(group))};

    if (!client->uplink || !vc_send_parts(client->uplink, (Octets){header, sizeof header}, packet))
        agent_note(client->agent, "no_server");
}

/* The server sends a client's own packets back to it too. */
static void client_receive(void *state, G_GNUC_UNUSED Vc *vc, Octets frame)
{
    Agent *agent = ((Client *)state)->agent;
    Octets packet;
    IpHeader header;

    if (!llc_match_ip(frame, &packet) || !ip_header_read(packet, &header))
        return;

    const IpAddress own = agent_ip_address(agent, header.source.length);

    if (!ip_address_equal(&header.source, &own))
        agent_deliver(agent, packet);
}

static void ignore_membership(G_GNUC_UNUSED void *state, G_GNUC_UNUSED const Membership *membership)
{
}

static bool always(G_GNUC_UNUSED const Agent *agent)
{
    return true;
}

static const Model client_model = {
    .name = "bus_client",
    .help = "an IP interface that sends through a bus_server",
    .options = client_options,
    .config_size = sizeof(ClientConfig),
    .notes = (const Note[]){{"no_server", NOTE_DROP, "a packet found no VC to the server"}, {0}},
    .state_size = sizeof(Client),
    .start = client_start,
    .incoming = &(const VcHandler){.frame = client_receive},
    .join = ignore_membership,
    .leave = ignore_membership,
    .send = client_send,
    .gets_unwanted = always,
};

/* sim.deploy("bus", …) */

static bool deploy_bus(Deployment *deployment, G_GNUC_UNUSED const void *config, GError **error)
{
    const GPtrArray *hosts = deployment->hosts;
    Node *at = deploy_place(deployment, (Host **)hosts->pdata, hosts->len);
    Host *host = deploy_server_host(deployment, "bus", at, error);
    Agent *server = host ? deploy_server(deployment, host, &server_model, NULL, error) : NULL;

    for (guint i = 0; server && i < hosts->len; i++) {
        Value *settings = value_table();

        value_set(settings, "server", value_object("agent", server));
        if (!deploy_client(deployment, hosts->pdata[i], &client_model, settings, error))
            return false;
    }
    return server != NULL;
}

static const Architecture architecture = {
    .name = "bus",
    .help = "one server that broadcasts every packet",
    .options = (const Option[]){{0}},
    .deploy = deploy_bus,
};

static const Decoder decoder = {"BUS", message_types, classify, decode};

const Protocol bus_protocol = {
    .name = "bus",
    .models = (const Model *const[]){&server_model, &client_model, NULL},
    .decoders = (const Decoder *const[]){&decoder, NULL},
    .architectures = (const Architecture *const[]){&architecture, NULL},
};
