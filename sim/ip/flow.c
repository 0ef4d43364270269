/* An application that sends UDP packets to a group. Each says its number and when it was sent. */
#include "sim/host/invariant.h"
#include "sim/ip/application.h"
#include "sim/ip/internal.h"

enum {
    UDP_HEADER = 8,
    STAMP = 12, /* the sequence number and the time */
    READ_WHOLE_EVERY = 16,
    FIRST_PORT = 1024,
    MOST_EARLY_PACKETS = 256,
    LARGEST_BURST = 1000000,
};

static const char *const arrival_names[] = {"constant", "poisson", "on_off", NULL};
static const char *const length_names[] = {"exponential", "pareto", NULL};

/* Options that go only with some others. */
static const char *const burst_names[] = {"on", "off", "lengths", "shape", NULL};
static const char *const playback_names[] = {"loop", "mtu", NULL};
static const char *const pattern_names[] = {"bytes", "interval", "arrivals", NULL};

const Option flow_options[] = {
    {"bytes", OPTION_COUNT, offsetof(FlowConfig, bytes), .fallback = "1500", .min = 40,
     .max = IP_MTU, .help = "size of each IP packet, its header included"},
    {"interval", OPTION_DURATION, offsetof(FlowConfig, interval), .positive = true,
     .help = "mean time between packets; without it, one packet, or `count` at once"},
    {"arrivals", OPTION_CHOICE, offsetof(FlowConfig, arrivals), .fallback = "constant",
     .choices = arrival_names, .help = "how the packets are spaced"},
    {"on", OPTION_DURATION, offsetof(FlowConfig, bursts.on), .positive = true,
     .help = "with 'on_off': mean length of a burst, in which a packet goes every `interval`"},
    {"off", OPTION_DURATION, offsetof(FlowConfig, bursts.off), .positive = true,
     .help = "with 'on_off': mean length of a pause"},
    {"lengths", OPTION_CHOICE, offsetof(FlowConfig, bursts.lengths), .fallback = "exponential",
     .choices = length_names, .help = "how the lengths of bursts and pauses are distributed"},
    {"shape", OPTION_NUMBER, offsetof(FlowConfig, bursts.shape), .fallback = "1.5", .min = 1.01,
     .max = 100, .help = "of Pareto lengths: the lower, the heavier their tail"},
    {"trace", OPTION_RECORDING, offsetof(FlowConfig, recording),
     .help = "rows of time and size, or a video trace, in place of `bytes` and `interval`"},
    {"loop", OPTION_BOOL, offsetof(FlowConfig, loops), .fallback = "false",
     .help = "with `trace`: begins again after the last row"},
    {"mtu", OPTION_COUNT, offsetof(FlowConfig, mtu), .fallback = "9180", .min = 128, .max = IP_MTU,
     .help = "with `trace`: a larger size is sent as several packets"},
    {"count", OPTION_COUNT, offsetof(FlowConfig, count), .min = 1,
     .help = "number of packets; by default there is no end"},
    {"ttl", OPTION_COUNT, offsetof(FlowConfig, ttl), .fallback = "64", .min = 1, .max = 255,
     .help = "time to live: one more than the routers that it may pass"},
    {"via", OPTION_AGENT, offsetof(FlowConfig, via),
     .help = "the agent to use; by default the first that carries the group"},
    {0},
};

static uint32_t ip_header_length(const IpAddress *group)
{
    return group->length == IPV6_LENGTH ? 40 : 20;
}

uint32_t flow_smallest_packet(const IpAddress *group)
{
    return ip_header_length(group) + UDP_HEADER + STAMP;
}

/* Over IPv4 the UDP checksum is left out (RFC 768), so that only the stamp changes. */
static GByteArray *make_packet(const Flow *flow, uint32_t bytes)
{
    const uint32_t udp_length = bytes - ip_header_length(&flow->group);
    g_autoptr(GByteArray) udp = g_byte_array_sized_new(udp_length);
    GByteArray *packet = g_byte_array_sized_new(bytes);

    write_u16(udp, flow->port);
    write_u16(udp, FLOW_DESTINATION_PORT);
    write_u16(udp, (uint16_t)udp_length);
    write_zeros(udp, udp_length - udp->len);
    ip_packet_write(packet, &(IpHeader){interface_source_address(flow->config.via, &flow->group),
                                        flow->group, IP_PROTOCOL_UDP, (uint8_t)flow->config.ttl,
                                        octets_of(udp)});
    return packet;
}

/* IPv6 demands one (RFC 2460 §8.1). The filler is zeros, and adds nothing to it. */
static void store_udp_checksum(uint8_t *udp)
{
    enum {
        ADDRESSES = 2 * IPV6_LENGTH,
        LENGTH_AT = 4,
        CHECKSUM_AT = 6,
        SUMMED = UDP_HEADER + STAMP
    };
    uint8_t summed[ADDRESSES + SUMMED + 4] = {
        [ADDRESSES + SUMMED] = udp[LENGTH_AT], udp[LENGTH_AT + 1], 0, IP_PROTOCOL_UDP};

    store_u16(udp + CHECKSUM_AT, 0);
    memcpy(summed, udp - ADDRESSES, ADDRESSES + SUMMED);

    const uint16_t checksum = internet_checksum((Octets){summed, sizeof summed});

    store_u16(udp + CHECKSUM_AT, checksum ? checksum : UINT16_MAX);
}

bool flow_read_payload(const IpHeader *header, Packet *packet)
{
    if (header->protocol != IP_PROTOCOL_UDP || header->payload.length < UDP_HEADER + STAMP)
        return false;

    Reader reader = reader_of((Octets){header->payload.data, UDP_HEADER + STAMP});
    const uint16_t port = (uint16_t)read_u32(&reader);

    read_u32(&reader);
    packet->sequence = read_u32(&reader);
    packet->sent = (SimTime)read_u64(&reader);
    return port == FLOW_DESTINATION_PORT;
}

static void hand_down(Agent *via, const IpAddress *group, Octets packet)
{
    via->host->sending = packet.data;
    via->model->send(via->state, group, packet);
    via->host->sending = NULL;
    ip_taps_tell_sent(NULL, via, packet);
}

/* Reading all of every packet would slow each run, and damage shows in a sample as well. */
bool flow_packet_is_intact(const IpHeader *header, const Packet *packet)
{
    const Octets udp = header->payload;
    const uint8_t *filler = udp.data + UDP_HEADER + STAMP;
    const size_t length = udp.length - UDP_HEADER - STAMP;

    if ((size_t)(udp.data[4] << 8 | udp.data[5]) != udp.length)
        return false;
    return packet->sequence % READ_WHOLE_EVERY != 0 || length == 0 ||
           (filler[0] == 0 && memcmp(filler, filler + 1, length - 1) == 0);
}

/*
 * A router's copy has a lower TTL, and is not the agent's to recognise. Nor need it know a further
 * interface's address, as agent_ip_address gives only the first.
 */
static bool is_echo(const Agent *agent, const IpHeader *header, const Packet *packet)
{
    const GPtrArray *flows = agent->host->flows;
    const IpAddress own = agent_ip_address(agent, header->source.length);

    if (!ip_address_equal(&header->source, &own))
        return false;
    for (guint i = flows->len; packet->sent > agent->renewed && i-- > 0;) {
        const Flow *flow = flows->pdata[i];

        if (flow->port == (header->payload.data[0] << 8 | header->payload.data[1]))
            return flow->config.via == agent && flow->config.ttl == header->ttl;
    }
    return false;
}

void flow_check_packet(const Agent *agent, const IpHeader *header, const Packet *packet)
{
    World *world = agent->host->world;

    if (!flow_packet_is_intact(header, packet))
        world_violate(world, "packet_intact",
                      "%s handed up packet %u of %s, which is not as it was sent", agent->name,
                      packet->sequence, packet->sender->node->name);
    if (packet->sender == agent->host && is_echo(agent, header, packet))
        world_violate(world, "no_echo", "%s handed up packet %u, which it had sent itself",
                      agent->name, packet->sequence);
}

void agent_send_early_packets(Agent *agent)
{
    while (!g_queue_is_empty(&agent->early_packets)) {
        g_autoptr(GBytes) early = g_queue_pop_head(&agent->early_packets);
        const Octets packet = {g_bytes_get_data(early, NULL), g_bytes_get_size(early)};
        IpHeader header;

        if (ip_header_read(packet, &header))
            hand_down(agent, &header.destination, packet);
    }
}

static void send_packet(Flow *flow)
{
    Host *host = flow->host;
    Agent *via = flow->config.via;
    uint8_t *stamp = flow->packet->data + ip_header_length(&flow->group) + UDP_HEADER;
    const Packet packet = ip_layer_next_packet(flow);

    store_u32(stamp, packet.sequence);
    store_u32(stamp + 4, (uint32_t)(packet.sent >> 32));
    store_u32(stamp + 8, (uint32_t)packet.sent);
    if (flow->group.length == IPV6_LENGTH)
        store_udp_checksum(stamp - UDP_HEADER);
    flow->sent++;
    WORLD_NOTIFY(host->world, packet_sent, &packet);
    agent_start_if_due(via);
    if (via->phase == AGENT_RUNNING && !host_is_silent(host))
        hand_down(via, &flow->group, octets_of(flow->packet));
    else if (via->phase == AGENT_WAITING && via->early_packets.length < MOST_EARLY_PACKETS)
        g_queue_push_tail(&via->early_packets, g_bytes_new(flow->packet->data, flow->packet->len));
}

static SimTime next_gap(Flow *flow)
{
    if (flow->config.arrivals == ARRIVALS_POISSON)
        return random_exponential(&flow->random, flow->config.interval);
    if (flow->config.arrivals == ARRIVALS_ON_OFF)
        return bursts_next_gap(&flow->config.bursts, &flow->random, flow->config.interval,
                               &flow->on_left);
    return flow->config.interval;
}

static bool has_more_to_send(const Flow *flow)
{
    return flow->packet && (flow->config.count == 0 || flow->sent < flow->config.count);
}

/* The beat goes on while the host is down, so that a crash shifts no later packet. */
static void beat(void *context)
{
    Flow *flow = context;

    if (!host_is_crashed(flow->host))
        send_packet(flow);
    if (!flow->packet)
        return;
    if (has_more_to_send(flow))
        timer_start(flow->host->world->clock, &flow->timer, next_gap(flow));
    else
        flow_stop(flow);
}

/* Packets are full but for the last. If that would be too small, the one before leaves it more. */
static void send_frame(Flow *flow, uint32_t octets)
{
    const uint32_t smallest = flow_smallest_packet(&flow->group), mtu = flow->config.mtu;
    uint32_t left = MAX(octets, smallest);

    while (left > 0 && has_more_to_send(flow) && !host_is_crashed(flow->host)) {
        const uint32_t bytes = left <= mtu ? left : MIN(mtu, left - smallest);

        if (flow->packet->len != bytes) {
            g_byte_array_unref(flow->packet);
            flow->packet = make_packet(flow, bytes);
        }
        send_packet(flow);
        left -= bytes;
    }
}

static void play(void *context)
{
    Flow *flow = context;
    const Recording *recording = flow->config.recording;
    const RecordedFrame *frame = &recording->frames[flow->next_frame];

    send_frame(flow, frame->octets);
    if (!flow->packet)
        return;
    flow->next_frame = (flow->next_frame + 1) % recording->count;

    const bool is_at_end = flow->next_frame == 0;
    const SimTime step = recording->frames[flow->next_frame].time - frame->time;

    if (has_more_to_send(flow) && (!is_at_end || flow->config.loops))
        timer_start(flow->host->world->clock, &flow->timer,
                    is_at_end ? step + recording->period : step);
    else
        flow_stop(flow);
}

static void start(Flow *flow)
{
    if (flow->config.recording) {
        timer_start(flow->host->world->clock, &flow->timer, flow->config.recording->frames[0].time);
    } else if (flow->config.interval == 0) {
        for (uint32_t i = 0; i < MAX(flow->config.count, 1) && !host_is_crashed(flow->host); i++)
            send_packet(flow);
        flow_stop(flow);
    } else if (flow->config.arrivals == ARRIVALS_POISSON) {
        timer_start(flow->host->world->clock, &flow->timer, next_gap(flow));
    } else {
        if (flow->config.arrivals == ARRIVALS_ON_OFF)
            flow->on_left = bursts_begin(&flow->config.bursts, &flow->random);
        beat(flow);
    }
}

static bool refuse_options(const Value *options, const char *const *names, const char *reason,
                           GError **error)
{
    for (; *names; names++) {
        if (value_get(options, *names))
            return fail_input(error, "option '%s' %s", *names, reason);
    }
    return true;
}

static bool check_playback(const Value *options, const FlowConfig *config, GError **error)
{
    if (!config->recording)
        return refuse_options(options, playback_names, "needs a 'trace'", error);
    if (config->loops && config->recording->period == 0)
        return fail_input(error, "option 'loop': all rows of the trace have the same time");
    return refuse_options(options, pattern_names,
                          "does not go with 'trace', which gives the sizes and times", error);
}

static bool check_bursts(const Value *options, const FlowConfig *config, GError **error)
{
    if (config->arrivals != ARRIVALS_ON_OFF)
        return refuse_options(options, burst_names, "needs arrivals = 'on_off'", error);
    if (config->interval == 0 || config->bursts.on == 0 || config->bursts.off == 0)
        return fail_input(error, "option 'arrivals': 'on_off' needs 'interval', 'on' and 'off'");
    if (config->bursts.on < config->interval)
        return fail_input(error, "option 'on': a mean burst must last at least one 'interval'");
    if (config->bursts.lengths != LENGTHS_PARETO && value_get(options, "shape"))
        return fail_input(error, "option 'shape' needs lengths = 'pareto'");
    return true;
}

bool flow_config_parse(const Value *options, FlowConfig *config, GError **error)
{
    if (!options_parse(flow_options, options, config, error) ||
        !check_playback(options, config, error) || !check_bursts(options, config, error))
        return false;
    if (config->interval == 0 && config->arrivals == ARRIVALS_POISSON)
        return fail_input(error, "option 'arrivals': Poisson arrivals need an 'interval'");
    if (config->interval == 0 && !config->recording && config->count > LARGEST_BURST)
        return fail_limit(error, "more than %d packets at once; give an 'interval'", LARGEST_BURST);
    return true;
}

static bool check_size(const IpAddress *group, const FlowConfig *config, GError **error)
{
    const uint32_t smallest = flow_smallest_packet(group);

    return config->bytes >= smallest ||
           fail_input(error, "option 'bytes': an IPv6 packet needs at least %u", smallest);
}

Flow *flow_start(Host *host, const IpAddress *group, const FlowConfig *config, Random random,
                 GError **error)
{
    Agent *via = check_size(group, config, error)
                     ? ip_layer_choose_interface(host, group, config->via, error)
                     : NULL;

    if (!via)
        return NULL;

    World *world = host->world;
    Flow *flow = g_new(Flow, 1);

    *flow = (Flow){host,
                   *group,
                   *config,
                   world->flows->len,
                   .port = (uint16_t)(FIRST_PORT + host->flows->len % (UINT16_MAX - FIRST_PORT)),
                   .random = random};
    flow->config.via = via;
    flow->started = clock_now(world->clock);
    flow->packet = make_packet(flow, config->bytes);
    world_note_disturbance(world);
    timer_init(&flow->timer, config->recording ? play : beat, flow);
    g_ptr_array_add(world->flows, flow);
    g_ptr_array_add(host->flows, flow);
    start(flow);
    if (flow->packet)
        host_tell_plans(host, group);
    return flow;
}

Flow *host_send(Host *host, const IpAddress *group, const Value *options, GError **error)
{
    FlowConfig config = {0};
    g_autofree char *name = g_strdup_printf("%s/%u", host->node->name, host->flows->len);

    if (!flow_config_parse(options, &config, error))
        return NULL;
    return flow_start(host, group, &config, random_stream(host->world->seed, "flow", name), error);
}

static void halt(Flow *flow)
{
    timer_stop(flow->host->world->clock, &flow->timer);
    g_clear_pointer(&flow->packet, g_byte_array_unref);
}

void flow_stop(Flow *flow)
{
    halt(flow);
    if (flow->config.interval > 0 || flow->config.recording)
        host_tell_plans(flow->host, &flow->group);
}

void flow_free(Flow *flow)
{
    halt(flow);
    g_free(flow);
}
