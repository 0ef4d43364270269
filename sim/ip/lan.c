/*
 * Packets cross a LAN as frames with an LLC/SNAP header, on a circuit that has no number. So
 * traces, the fingerprint and injected message faults treat them as they do the frames of a VC.
 */
#include "sim/ip/lan.h"

#include "sim/core/ring.h"
#include "sim/ip/internal.h"
#include "sim/ip/llc.h"

struct Lan {
    World *world;
    char *name;
    LanConfig config;
    GPtrArray *interfaces; /* of Agent, in the order of attaching */
    Circuit circuit;       /* has a root and leaves only while a frame is being reported */
    Ring passages;         /* in the order of arrival */
    SimTime idle_at;
    Timer arrival_timer;
};

typedef struct {
    Frame *frame;
    const Agent *sender;
    IpAddress next_hop;
    SimTime arrives;
} Passage;

typedef struct {
    Lan *lan;
} InterfaceConfig;

typedef struct {
    Agent *agent;
    Lan *lan;
    Vc *port;
} Interface;

const Option lan_options[] = {
    {"rate", OPTION_RATE, offsetof(LanConfig, rate_bps), .fallback = "100Mbps", .min = 1000,
     .help = "what the medium has for IP packets, shared by all senders"},
    {"delay", OPTION_DURATION, offsetof(LanConfig, delay), .fallback = "5us", .max = 3600,
     .help = "propagation delay between any two hosts"},
    {"queue", OPTION_COUNT, offsetof(LanConfig, queue), .fallback = "1024", .min = 1, .max = 50000,
     .help = "packets that may wait for the medium, the one being sent included"},
    {0},
};

/* The medium. */

/* Like an Ethernet adapter, an interface takes only what is for its host or for a joined group. */
static bool accepts(const Agent *interface, const Passage *passage)
{
    const IpAddress *next_hop = &passage->next_hop;

    if (interface == passage->sender)
        return false;
    if (ip_address_is_group(next_hop))
        return ip_layer_has_joined_through(interface, next_hop);
    return agent_has_address(interface, next_hop);
}

static void arrive(void *context)
{
    Lan *lan = context;
    const Passage passage = RING_FIRST(&lan->passages, Passage);

    ring_pop(&lan->passages);
    if (lan->passages.count > 0)
        timer_start_at(lan->world->clock, &lan->arrival_timer,
                       RING_FIRST(&lan->passages, Passage).arrives);
    for (guint i = 0; i < lan->interfaces->len; i++) {
        const Interface *interface = agent_state(lan->interfaces->pdata[i]);

        if (interface && accepts(interface->agent, &passage))
            vc_indications.frame(interface->port, passage.frame);
    }
    frame_unref(passage.frame);
}

static void report_sent(Lan *lan, const Passage *passage)
{
    g_autofree Leaf *leaves = g_new(Leaf, lan->interfaces->len);

    lan->circuit.root = passage->frame->sender;
    for (guint i = 0; i < lan->interfaces->len; i++) {
        const Agent *interface = lan->interfaces->pdata[i];

        if (accepts(interface, passage)) {
            leaves[i] = (Leaf){.circuit = &lan->circuit, .node = interface->host->node};
            list_append(&lan->circuit.leaves, &leaves[i].in_circuit);
        }
    }
    NETWORK_NOTIFY(lan->world->network, frame_sent, &lan->circuit, passage->frame);
    list_init(&lan->circuit.leaves);
}

static Frame *make_frame(const Agent *sender, const IpAddress *next_hop, Octets packet)
{
    const World *world = sender->host->world;
    const uint8_t header[] = {LLC_SNAP_HEADER(OUI_ETHERTYPE, ip_ethertype(next_hop))};
    Frame *frame = frame_new((Octets){header, sizeof header}, packet);
    const Decoder *decoder = protocols_classify(world->protocols, frame_sdu(frame), &frame->type);

    frame->protocol = decoder ? decoder->protocol : NULL;
    frame->serial = ++world->network->frames_sent;
    frame->sent = agent_now(sender);
    frame->sender = sender->host->node;
    return frame;
}

/* Packets that have left the medium and are only propagating take no room. */
static bool is_full(const Lan *lan, SimTime now)
{
    const uint32_t count = lan->passages.count, queue = lan->config.queue;

    return count >= queue &&
           RING_AT(&lan->passages, Passage, count - queue).arrives - lan->config.delay > now;
}

static SimTime sending_time(const Lan *lan, size_t octets)
{
    return (SimTime)(8 * (double)octets * (double)TIME_S / lan->config.rate_bps + 0.5);
}

static void transmit(void *state, const IpAddress *next_hop, Octets packet)
{
    const Interface *interface = state;
    Lan *lan = interface->lan;
    const SimTime now = agent_now(interface->agent);

    if (packet.length > IP_MTU || is_full(lan, now)) {
        if (packet.length <= IP_MTU)
            WORLD_NOTIFY(lan->world, frame_queued, interface->agent->host, packet,
                         QUEUE_OVERFLOWED);
        agent_note(interface->agent, packet.length > IP_MTU ? "too_long" : "queue_full");
        return;
    }
    lan->idle_at = MAX(lan->idle_at, now) + sending_time(lan, packet.length);

    const Passage passage = {make_frame(interface->agent, next_hop, packet), interface->agent,
                             *next_hop, lan->idle_at + lan->config.delay};

    RING_PUSH(&lan->passages, Passage) = passage;
    if (!timer_is_running(&lan->arrival_timer))
        timer_start_at(lan->world->clock, &lan->arrival_timer, passage.arrives);
    report_sent(lan, &passage);
}

static Octets packet_of(const Passage *passage)
{
    const Octets frame = frame_sdu(passage->frame);

    return (Octets){frame.data + LLC_SNAP_LENGTH, frame.length - LLC_SNAP_LENGTH};
}

/* Observers are not told of a LAN's queue until it loses something. */
static void lose_in_queue(const Lan *lan, const Passage *passage)
{
    const Host *host = passage->sender->host;

    WORLD_NOTIFY(lan->world, frame_queued, host, packet_of(passage), QUEUE_ENTERED);
    WORLD_NOTIFY(lan->world, frame_queued, host, packet_of(passage), QUEUE_EMPTIED);
    frame_unref(passage->frame);
}

/* What the sender has yet to put wholly on the medium is lost, and the rest moves up. */
static void withdraw(Lan *lan, const Agent *sender)
{
    const SimTime now = agent_now(sender);
    SimTime saved = 0;

    for (uint32_t left = lan->passages.count; left > 0; left--) {
        Passage passage = RING_FIRST(&lan->passages, Passage);
        const SimTime still_to_go = passage.arrives - lan->config.delay - now;

        ring_pop(&lan->passages);
        if (passage.sender == sender && still_to_go > 0) {
            saved += MIN(still_to_go, sending_time(lan, packet_of(&passage).length));
            lose_in_queue(lan, &passage);
        } else {
            passage.arrives -= saved;
            RING_PUSH(&lan->passages, Passage) = passage;
        }
    }
    lan->idle_at -= saved;
    if (lan->passages.count == 0)
        timer_stop(lan->world->clock, &lan->arrival_timer);
    else if (saved > 0)
        timer_start_at(lan->world->clock, &lan->arrival_timer,
                       RING_FIRST(&lan->passages, Passage).arrives);
}

/* The interface. */

static void on_frame(void *state, G_GNUC_UNUSED Vc *port, Octets frame)
{
    Octets packet;

    if (llc_match(frame, OUI_ETHERTYPE, ETHERTYPE_IPV4, &packet) ||
        llc_match(frame, OUI_ETHERTYPE, ETHERTYPE_IPV6, &packet))
        agent_deliver(((Interface *)state)->agent, packet);
}

static void start(void *state, Agent *agent)
{
    static const VcHandler handler = {.frame = on_frame};
    Lan *lan = ((const InterfaceConfig *)agent->config)->lan;

    *(Interface *)state =
        (Interface){agent, lan, vc_without_call(agent, &lan->circuit, &handler, state)};
}

static void stop(void *state)
{
    const Interface *interface = state;

    if (host_is_crashed(interface->agent->host))
        withdraw(interface->lan, interface->agent);
}

/* The filter reads the IP layer's own list. */
static void ignore_membership(G_GNUC_UNUSED void *state, G_GNUC_UNUSED const Membership *membership)
{
}

const Model lan_interface_model = {
    .name = "lan",
    .help = "a host's IP interface on a LAN",
    .needs_no_atm = true,
    .options = (const Option[]){{"lan", OPTION_LAN, offsetof(InterfaceConfig, lan),
                                 .required = true, .help = "its LAN"},
                                {0}},
    .config_size = sizeof(InterfaceConfig),
    .notes = (const Note[]){{"queue_full", NOTE_DROP, "too many packets waited for the medium"},
                            {"too_long", NOTE_DROP, "a packet was longer than 9,180 octets"},
                            {0}},
    .state_size = sizeof(Interface),
    .start = start,
    .stop = stop,
    .join = ignore_membership,
    .leave = ignore_membership,
    .send = transmit,
    .send_unicast = transmit,
};

/* Making LANs, and attaching hosts. */

Lan *lan_new(World *world, const char *name, const LanConfig *config, GError **error)
{
    for (guint i = 0; i < world->lans->len; i++) {
        if (strcmp(lan_name(world->lans->pdata[i]), name) == 0) {
            fail_input(error, "there is a LAN named '%s' already", name);
            return NULL;
        }
    }
    if (*name == '\0') {
        fail_input(error, "a name cannot be empty");
        return NULL;
    }

    Lan *lan = g_new(Lan, 1);

    *lan = (Lan){world, g_strdup(name), *config, g_ptr_array_new(), .circuit.multipoint = true};
    list_init(&lan->circuit.leaves);
    timer_init(&lan->arrival_timer, arrive, lan);
    g_ptr_array_add(world->lans, lan);
    return lan;
}

void lan_free(void *data)
{
    Lan *lan = data;

    timer_stop(lan->world->clock, &lan->arrival_timer);
    for (uint32_t i = 0; i < lan->passages.count; i++)
        frame_unref(RING_AT(&lan->passages, Passage, i).frame);
    ring_free(&lan->passages);
    g_ptr_array_unref(lan->interfaces);
    g_free(lan->name);
    g_free(lan);
}

const char *lan_name(const Lan *lan)
{
    return lan->name;
}

const LanConfig *lan_config(const Lan *lan)
{
    return &lan->config;
}

const Lan *lan_of(const Agent *interface)
{
    return interface->model == &lan_interface_model
               ? ((const InterfaceConfig *)interface->config)->lan
               : NULL;
}

static bool check_companions(Protocols protocols, const Value *options, GError **error)
{
    g_autoptr(GArray) names = g_array_new(TRUE, TRUE, sizeof(Option));

    for (; *protocols; protocols++) {
        if ((*protocols)->lan_model)
            g_array_append_vals(names, &(Option){.name = (*protocols)->lan_model->name}, 1);
    }
    return options_check_names((const Option *[]){(void *)names->data, NULL}, options, error);
}

static bool add_companion(const Model *model, Agent *interface, const Value *given, GError **error)
{
    if (given && given->kind == VALUE_BOOL && !given->truth)
        return true;

    g_autoptr(Value) options =
        given && given->kind == VALUE_TABLE ? value_copy(given) : value_table();

    if (options_find(model->options, "interface"))
        value_set(options, "interface", value_object("agent", interface));
    else if (!given && host_find_agent(interface->host, model))
        return true;
    if (given && given->kind != VALUE_TABLE && given->kind != VALUE_BOOL)
        option_fail_expected(error, "a table of options, or false", given);
    else if (host_add_agent(interface->host, model, options, error))
        return true;
    g_prefix_error(error, "option '%s': ", model->name);
    return false;
}

static bool is_attached(const Lan *lan, const Host *host)
{
    for (guint i = 0; i < host->agents->len; i++) {
        if (lan_of(host->agents->pdata[i]) == lan)
            return true;
    }
    return false;
}

Agent *lan_attach(Lan *lan, Host *host, const Value *options, GError **error)
{
    g_autoptr(Value) settings = value_table();
    Agent *interface = NULL;

    value_set(settings, "lan", value_object("lan", lan));
    if (is_attached(lan, host))
        fail_input(error, "'%s' is on '%s' already", host->node->name, lan->name);
    else if (check_companions(lan->world->protocols, options, error))
        interface = host_add_agent(host, &lan_interface_model, settings, error);
    if (!interface)
        return NULL;
    g_ptr_array_add(lan->interfaces, interface);
    for (Protocols each = lan->world->protocols; *each; each++) {
        const Model *model = (*each)->lan_model;

        if (model && !add_companion(model, interface, value_get(options, model->name), error))
            return NULL;
    }
    return interface;
}

Host *lan_host_new(Lan *lan, const char *name, const Value *options, GError **error)
{
    Host *host = host_new_without_atm(lan->world, name, error);

    return host && lan_attach(lan, host, options, error) ? host : NULL;
}

static bool parse_lan(G_GNUC_UNUSED const Option *option, const Value *value, void *field,
                      GError **error)
{
    *(Lan **)field = value_as_object(value, "lan");
    return *(Lan **)field || option_fail_expected(error, option_type_lan.name, value);
}

static bool parse_lans(const Option *option, const Value *value, void *field, GError **error)
{
    return option_parse_array(OPTION_LAN, sizeof(Lan *), option, value, field, error);
}

const OptionType option_type_lan = {"a LAN", parse_lan, NULL};
const OptionType option_type_lans = {"a LAN or a list of them", parse_lans, option_clear_array};
