/* IP packets, in plain LLC/SNAP: onto a path's VCs, and up from those that reach us. */
#include "models/earth/client/client.h"
#include "sim/atm/frame.h"
#include "sim/core/tree.h"
#include "sim/ip/interface.h"
#include "sim/ip/llc.h"

enum { CBR_BURSTS_A_SECOND = 4, LEAST_BURST = 2 /* packets */ };

/* Sending. */

typedef enum { CONFORMS, EXCEEDS, EXCEEDS_PEAK } Conformance;

/* In cells. Any deeper, and conforming packets would wait in the shaper, ahead of tagged ones. */
static double bucket_depth(const Traffic *traffic)
{
    if (traffic->service == SERVICE_CBR)
        return (double)traffic->pcr / CBR_BURSTS_A_SECOND;
    if (traffic->scr == traffic->pcr)
        return traffic->mbs;
    return (double)traffic->mbs * (traffic->pcr - traffic->scr) / traffic->pcr;
}

/* Token buckets for whole packets, so that the network need not cut cells out of them. */
static Conformance meter(Lane *lane, Octets packet)
{
    const Traffic *traffic = &lane->level.traffic;
    const SimTime now = agent_now(lane->path->client->agent);
    const size_t count =
        (LLC_SNAP_LENGTH + packet.length + AAL5_TRAILER + CELL_PAYLOAD - 1) / CELL_PAYLOAD;
    const double cells = (double)count, depth = MAX(bucket_depth(traffic), LEAST_BURST * cells);
    const double elapsed_s = time_seconds(now - lane->filled);

    lane->tokens = MIN(lane->tokens + elapsed_s * traffic_reserved_rate(traffic), depth);
    lane->peak_tokens = MIN(lane->peak_tokens + elapsed_s * traffic->pcr, depth);
    lane->filled = now;
    if (lane->tokens < cells && lane->peak_tokens < cells)
        return EXCEEDS_PEAK;
    lane->peak_tokens -= cells;
    if (lane->tokens < cells)
        return EXCEEDS;
    lane->tokens -= cells;
    return CONFORMS;
}

/* RFC 2381 §3.2: what is beyond the level goes tagged, unless it would hold up what is not. */
static bool send_reserved(Lane *lane, Vc *vc, Octets header, Octets packet)
{
    const Conformance conformance = meter(lane, packet);
    Agent *agent = lane->path->client->agent;

    if (conformance == CONFORMS) {
        vc_send_parts(vc, header, packet);
    } else if (conformance == EXCEEDS && earth_level_tags_excess(&lane->level)) {
        agent_note(agent, "excess_tagged");
        vc_send_excess(vc, header, packet);
    } else {
        agent_note(agent, "excess_dropped");
        return false;
    }
    return true;
}

/* RFC 2381 §3.2, §5.2. A layer, or a level that was set by hand, is all that its hosts want. */
static bool owes_hosts_the_rest(const QosLevel *level)
{
    return level->overflow != OVERFLOW_UNASKED ||
           (earth_level_tags_excess(level) && !(level->number & LEVEL_MANUAL));
}

/* RFC 2380 §3.1: the members behind a router that reserve nothing must get the rest in any case. */
static void send_overflow(Lane *lane, Octets header, Octets packet)
{
    const bool to_hosts = owes_hosts_the_rest(&lane->level);

    if (!lane->overflow || lane->overflows_to_hosts != to_hosts) {
        if (!lane->overflow)
            earth_lanes_open_overflow(lane);
        lane->overflows_to_hosts = to_hosts;
        earth_receivers_move_all(lane->path);
    }
    if (leaf_set_vc(lane->overflow)) {
        agent_note(lane->path->client->agent, "overflowed");
        vc_send_parts(leaf_set_vc(lane->overflow), header, packet);
    }
}

/* Each level gets every packet; of layers, only the lowest that has room. False if no VC is up. */
static bool transmit(const Path *path, Octets packet)
{
    const uint8_t llc[] = {LLC_SNAP_HEADER(OUI_ETHERTYPE, ip_ethertype(&path->key.group))};
    const Octets header = {llc, sizeof llc};
    const Lane *layer = NULL; /* that took it */
    bool any_up = false;

    FOR_EACH_VALUE (Lane, lane, path->lanes) {
        Vc *vc = leaf_set_vc(lane->leaves);
        bool carried = true;

        if (!vc || lane->is_staged)
            continue;
        any_up = true;
        if (lane->level.number == LEVEL_BEST_EFFORT) {
            vc_send_parts(vc, header, packet);
        } else if (!lane->level.is_layer) {
            carried = send_reserved(lane, vc, header, packet);
        } else if (!layer || layer->retired != lane->retired) {
            carried = meter(lane, packet) == CONFORMS && vc_send_parts(vc, header, packet);
            layer = carried ? lane : NULL;
        }
        if (!carried)
            send_overflow(lane, header, packet);
    }
    return any_up;
}

/* MIS draft §5: packets flow as soon as one leaf is there. Those before it wait for the last. */
void earth_data_send(Path *path, Octets packet)
{
    const EarthClient *client = path->client;

    if ((path->state == PATH_READY || client->config->early_data) && transmit(path, packet))
        return;
    if (path->state == PATH_READY)
        agent_note(client->agent, "no_leaves");
    else if (!packet_queue_push(&path->waiting, packet))
        agent_note(client->agent, "queue_full");
}

static void send_waiting(void *path, Octets packet)
{
    earth_data_send(path, packet);
}

void earth_data_release_waiting(Path *path)
{
    if (path->state != PATH_CONNECTING)
        return;
    FOR_EACH_VALUE (Lane, lane, path->lanes) {
        if (!leaf_set_is_settled(lane->leaves))
            return;
    }
    earth_path_set_state(path, PATH_READY);
    packet_queue_flush(&path->waiting, send_waiting, path);
}

/* Receiving. */

static bool is_ingress_active(const Path *path)
{
    return path->ingress_heard && agent_now(path->client->agent) - path->ingress_heard <
                                      path->client->config->poll_interval;
}

/* A router that has yielded to this one must get the packets again, or it would soon try anew. */
void earth_data_forget_ingress(Path *path)
{
    if (!path->ingress_heard || is_ingress_active(path))
        return;
    path->ingress = (AtmAddress){0};
    path->ingress_heard = 0;
    path->version = path->incoming_version = 0;
}

/* Of several routers that bring in one source, the gateway listens to one until it falls silent. */
static bool accept_ingress(Path *path, const AtmAddress *router)
{
    if (!atm_address_equal(router, &path->ingress)) {
        if (is_ingress_active(path))
            return false;
        path->ingress = *router;
        path->version = path->incoming_version = 0;
        earth_receivers_drop(path, router);
    }
    path->ingress_heard = agent_now(path->client->agent);
    return true;
}

/* One that is itself sent to a gateway is no longer the gateway, and must not make a loop. */
static void resend(EarthClient *client, const Vc *vc, Octets packet)
{
    IpHeader header;

    ip_header_read(packet, &header);

    Path *path = earth_path_use(client, &header.destination, &header.source);

    if (path->to_gateway || !accept_ingress(path, vc_peer(vc))) {
        agent_note(client->agent, "not_resent");
        return;
    }
    agent_note(client->agent, "resent");
    earth_data_send(path, packet);
}

void earth_data_on_frame(void *context, Vc *vc, Octets frame)
{
    EarthClient *client = context;
    Octets packet;

    if (!llc_match_ip(frame, &packet) || !vc_is_group_packet(vc, packet)) {
        agent_note(client->agent, "malformed");
        return;
    }
    if (vc_tag(vc) == EARTH_TAG_FOR_GATEWAY)
        resend(client, vc, packet);
    vc_deliver(vc, packet);
}
