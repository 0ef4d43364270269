/* The model "earth_client": its options, notes and commands, and its face to the IP layer. */
#include "models/earth/client/client.h"

#include "models/rsvp/wire.h"
#include "sim/core/tree.h"
#include "sim/host/host.h"
#include "sim/ip/ip_tap.h"

static void start(void *state, Agent *agent)
{
    EarthClient *client = state;

    client->agent = agent;
    client->config = agent_config(agent);
    earth_membership_start(client);
    earth_paths_start(client);
    earth_control_start(client);
}

static void stop(void *state)
{
    earth_paths_stop(state);
    earth_membership_stop(state);
}

/* The IP layer. */

static void join(void *state, const Membership *membership)
{
    earth_membership_change(state, membership, true);
}

static void leave(void *state, const Membership *membership)
{
    earth_membership_change(state, membership, false);
}

/* §2.1: all of RSVP goes to the MIS, and nothing else is unicast. */
static void send_to_server(void *state, G_GNUC_UNUSED const IpAddress *next_hop, Octets packet)
{
    const EarthClient *client = state;

    if (earth_is_registered(client))
        earth_send_packet(client->vc, packet);
    else
        agent_note(client->agent, "no_server");
}

/* A PATH counts as use of its path: the QoS that it leads to is fetched by polling. */
static void send_packet(void *state, const IpAddress *group, Octets packet)
{
    IpHeader header;

    if (!ip_header_read(packet, &header))
        return;

    Path *path = earth_path_use(state, group, &header.source);

    earth_data_forget_ingress(path);
    if (header.protocol == IP_PROTOCOL_RSVP)
        send_to_server(state, group, packet);
    else
        earth_data_send(path, packet);
}

/* Commands. */

static Value *vc_value(const Lane *lane, const LeafSet *set)
{
    const bool is_overflow = set == lane->overflow;
    Value *fields = qos_level_value(is_overflow ? &(QosLevel){0} : &lane->level),
          *leaves = value_table();

    FOR_EACH_VALUE (Receiver, receiver, lane->path->receivers) {
        if (leaf_set_is_connected(set, &receiver->address))
            value_append(leaves, ip_address_value(&receiver->host));
    }
    value_set(fields, "group", ip_address_value(&lane->path->key.group));
    value_set(fields, "source", ip_address_value(&lane->path->key.source));
    value_set(fields, "to_gateway", value_bool(lane->path->to_gateway));
    value_set(fields, "leaves", leaves);
    if (is_overflow)
        value_set(fields, "overflow", value_bool(true));
    if (lane->retired)
        value_set(fields, "retired", value_bool(true));
    return fields;
}

static bool run_status(void *state, G_GNUC_UNUSED const void *arguments, Value **result,
                       G_GNUC_UNUSED GError **error)
{
    const EarthClient *client = state;
    Value *vcs = value_table();

    FOR_EACH_VALUE (Path, path, client->paths) {
        FOR_EACH_VALUE (Lane, lane, path->lanes) {
            if (lane->overflow && leaf_set_vc(lane->overflow))
                value_append(vcs, vc_value(lane, lane->overflow));
            if (leaf_set_vc(lane->leaves))
                value_append(vcs, vc_value(lane, lane->leaves));
        }
    }
    *result = value_table();
    value_set(*result, "registered", value_bool(earth_is_registered(client)));
    value_set(*result, "mis",
              value_octets(&g_array_index(client->config->servers, AtmAddress, client->server),
                           ATM_ADDRESS_LENGTH));
    value_set(*result, "vcs", vcs);
    return true;
}

static const Command commands[] = {
    {"status", NULL, 0, run_status,
     "returns `registered`, `mis`, and its outgoing `vcs` with their levels and leaves"},
    {0},
};

/* The model. */

/* It notices a silent server, finds another, sits out the grace, and polls. */
static SimTime settling_time(const void *options)
{
    const EarthClientConfig *config = options;
    const SimTime silence = (config->retransmit_limit + 1) * config->retransmit_interval;

    return config->refresh_interval +
           config->servers->len *
               (silence + earth_longest_reconnect_wait(config) + config->return_interval) +
           config->grace + 3 * config->poll_interval;
}

static bool check(const void *options, GError **error)
{
    const EarthClientConfig *config = options;

    return config->return_interval == 0 || config->return_interval >= config->retransmit_interval ||
           fail_input(error,
                      "option 'return_interval': expected 0, or at least 'retransmit_interval'");
}

/* A server knows a client by its host's address. */
static bool admit(const Host *host, void *options, GError **error)
{
    const GArray *servers = ((const EarthClientConfig *)options)->servers;

    for (guint i = 0; i < host->agents->len; i++) {
        const Agent *other = host->agents->pdata[i];

        if (agent_model(other) == &earth_client_model &&
            atm_address_equal(
                (void *)servers->data,
                (void *)((const EarthClientConfig *)agent_config(other))->servers->data))
            return fail_input(error, "'%s' is a client of that MIS already", host->node->name);
    }
    return true;
}

/* A router may be a gateway. */
static bool gets_unwanted(const Agent *agent)
{
    const EarthClient *client = interface_state(agent, &earth_client_model);

    return client && client->forwarding_joins > 0;
}

#define AT(field) offsetof(EarthClientConfig, field)
#define INTERVAL(field, default) #field, OPTION_DURATION, AT(field), (default), 0.001, 3600

static const Option options[] = {
    {"mis", OPTION_ADDRESSES, AT(servers), .required = true,
     .help = "its MIS, and then those to try if that fails"},
    {"mask_length", OPTION_COUNT, AT(mask_length), .fallback = "24", .max = 32,
     .help = "bits of its IPv4 address that name its classical LIS"},
    {"qos", OPTION_BOOL, AT(qos), .fallback = "true",
     .help = "asks for the QoS subgroups, and not only for best effort"},
    {"early_data", OPTION_BOOL, AT(early_data), .fallback = "true",
     .help = "sends on a new VC before its last leaf is added"},
    {"break_before_make", OPTION_BOOL, AT(break_before_make), .fallback = "false",
     .help = "if a receiver's lower level has no room, it drops the higher one, against RFC 2380"},
    {"control_traffic", OPTION_TRAFFIC, AT(control_traffic),
     .help = "a reservation for its control VC, which otherwise is best effort"},
    {INTERVAL(poll_interval, "2s"), .help = "mean time between a sender's requests"},
    {INTERVAL(refresh_interval, "30s"), .help = "longest time between repeats of its joins"},
    {INTERVAL(retransmit_interval, "2s"), .help = "time allowed for the server's answer"},
    {"retransmit_limit", OPTION_COUNT, AT(retransmit_limit), .fallback = "3", .max = 100,
     .help = "unanswered repeats after which it gives the server up"},
    {INTERVAL(reconnect_wait, "1s"),
     .help = "longest wait before the next server; doubles each round, up to eight times this"},
    {"return_interval", OPTION_DURATION, AT(return_interval), .fallback = "0", .max = 3600,
     .help = "time between tries to go back from a standby to an earlier server; 0: never"},
    {"grace", OPTION_DURATION, AT(grace), .fallback = "0", .max = 3600,
     .help = "time after a new registration in which a sender drops no leaf and no reservation"},
    {INTERVAL(table_lifetime, "160s"),
     .help = "time without an answer after which a sender gives up its QoS VCs"},
    {"data_vc_idle", OPTION_DURATION, AT(data_vc_idle), .fallback = "2min",
     .help = "time with no packet, PATH or reservation after which it releases its VCs; 0: never"},
    {"window", OPTION_COUNT, AT(window), .fallback = "4",
     .help = "ADD PARTYs that may be unanswered on one VC; 0 is no limit"},
    {"packet_queue", OPTION_COUNT, AT(packet_queue), .fallback = "256",
     .help = "packets that may wait for a group's first VC"},
    {0},
};

static const Note notes[] = {
    {"registered", NOTE_TRANSITION, "a server has taken its first join"},
    {"reregistered", NOTE_TAKEOVER, "a server has taken it after one was lost"},
    {"server_lost", NOTE_DETECTION, "its control VC was released, or its server fell silent"},
    {"call_failed", NOTE_TRANSITION, "a server could not be reached, or did not take it"},
    {"returned", NOTE_TRANSITION, "it left a standby for an earlier server"},
    {"update_resent", NOTE_TRANSITION, "a join or leave was sent again"},
    {"request_resent", NOTE_TRANSITION, "a request was sent again"},
    {"denied", NOTE_TRANSITION, "the server does not allow it to send"},
    {"redirected", NOTE_TRANSITION, "it began or ceased to send by way of the gateway"},
    {"leaf_failed", NOTE_TRANSITION, "a best-effort leaf could not be added"},
    {"leaf_dropped", NOTE_TRANSITION, "a leaf dropped off"},
    {"qos_established", NOTE_TRANSITION, "it reported that a receiver has its level"},
    {"qos_failed", NOTE_TRANSITION, "it reported that a receiver cannot have its level"},
    {"kept_larger", NOTE_TRANSITION, "a lower level could not be set up, so the higher one stays"},
    {"made_room", NOTE_TRANSITION, "it dropped a receiver's level, to set up a lower one"},
    {"qos_expired", NOTE_TRANSITION, "a receiver went back to best effort for want of a server"},
    {"level_redefined", NOTE_TRANSITION, "a level has another QoS, so its VC is to be replaced"},
    {"path_idle", NOTE_TRANSITION, "it released a group's idle VCs"},
    {"resent", NOTE_COUNT, "as the gateway, it passed on another router's packet"},
    {"excess_tagged", NOTE_COUNT, "a packet beyond a level's rate went tagged"},
    {"overflowed", NOTE_COUNT, "a packet beyond a level's rate went on its overflow VC"},
    {"excess_dropped", NOTE_DROP, "a packet was beyond a level's rate, and could not go tagged"},
    {"not_resent", NOTE_DROP, "a packet came for the gateway from a second router, or too late"},
    {"no_leaves", NOTE_DROP, "a packet had no VC to go on"},
    {"queue_full", NOTE_DROP, "too many packets waited for the first VC"},
    {"no_server", NOTE_DROP, "an RSVP message had no control VC to go on"},
    {"stale", NOTE_DROP, "an answer matched no open question"},
    {"unexpected", NOTE_DROP, "a message that is not for clients"},
    {"malformed", NOTE_DROP, "a frame could not be read"},
    {0},
};

const Model earth_client_model = {
    .name = "earth_client",
    .help = "a host's or a router's IP interface to an EARTH multicast LIS",
    .options = options,
    .config_size = sizeof(EarthClientConfig),
    .check = check,
    .admit = admit,
    .notes = notes,
    .commands = commands,
    .state_size = sizeof(EarthClient),
    .start = start,
    .stop = stop,
    .incoming = &(const VcHandler){.frame = earth_data_on_frame},
    .join = join,
    .leave = leave,
    .send = send_packet,
    .send_unicast = send_to_server,
    .settling_time = settling_time,
    .gets_unwanted = gets_unwanted,
    .joins_sources = true,
    .request_groups = earth_grouplist_request,
    .describe = earth_client_describe,
};
