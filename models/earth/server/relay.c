/*
 * RSVP between servers that share their tables. The draft has one RSVP-S, so we leave a sender's
 * sessions to its own MIS, which reaches another's clients through that server in EARTH_RELAYs.
 */
#include "models/earth/server/server.h"
#include "sim/kit/packet_queue.h"

enum { MOST_WAITING = 4096 };

typedef struct {
    EarthServer *server;
    Vc *vc;               /* from the sender's server to the receiver's */
    PacketQueue waiting;  /* until it is up */
    IpAddress ipv4, ipv6; /* of a caller, once it has said them */
    Mirror mirror;
} Peer;

static void peer_free(void *data)
{
    Peer *peer = data;

    packet_queue_clear(&peer->waiting);
    earth_mirror_clear(&peer->mirror);
    g_free(peer);
}

GPtrArray *earth_peers_new(void)
{
    return g_ptr_array_new_with_free_func(peer_free);
}

static void send_waiting(void *vc, Octets frame)
{
    vc_send(vc, frame);
}

static void on_ack(void *peer, Vc *vc, G_GNUC_UNUSED const AtmAddress *party)
{
    packet_queue_flush(&((Peer *)peer)->waiting, send_waiting, vc);
}

static void on_release(void *peer, G_GNUC_UNUSED Vc *vc, G_GNUC_UNUSED Cause cause)
{
    g_ptr_array_remove(((Peer *)peer)->server->peers, peer);
}

static void on_fail(void *peer, Vc *vc, G_GNUC_UNUSED const AtmAddress *party, Cause cause)
{
    on_release(peer, vc, cause);
}

/* Tables come from the caller, and what the gateway makes of them goes back. */
static void on_qos_message(Peer *peer, const EarthMessage *message)
{
    EarthServer *server = peer->server;
    const bool is_owner = vc_is_root(peer->vc);

    if (!is_owner && (message->op == EARTH_MULTI || message->op == EARTH_NAK))
        earth_mirror_take(&peer->mirror, message,
                          agent_now(server->agent) + server->config->member_lifetime);
    else if (is_owner && message->op == EARTH_QOS_NOTIFY)
        earth_admission_on_notify(server, message);
    else if (is_owner && message->op == EARTH_REQUEST && message->flags & EARTH_FLAG_BEST_EFFORT)
        earth_admission_refuse_all(server, &message->group, &message->source);
    else
        agent_note(server->agent, "unexpected");
}

static void on_frame(void *context, Vc *vc, Octets frame)
{
    Peer *peer = context;
    const EarthServer *server = peer->server;
    g_auto(EarthMessage) message = {0};

    if (!earth_message_read(frame, &message)) {
        agent_note(server->agent, "malformed");
    } else if (message.op != EARTH_RELAY) {
        on_qos_message(peer, &message);
    } else if (vc_is_root(vc)) {
        earth_server_pass_up(server, &message.host, message.packet);
    } else {
        *(message.source.length == IPV4_LENGTH ? &peer->ipv4 : &peer->ipv6) = message.source;
        if (!earth_server_pass_down(server, &message.host, message.packet))
            agent_note(server->agent, "no_vc");
    }
}

static const VcHandler handler = {on_ack, on_fail, NULL, on_release, on_frame};

static Peer *add_peer(EarthServer *server)
{
    Peer *peer = g_new0(Peer, 1);

    peer->server = server;
    packet_queue_init(&peer->waiting, server->agent, MOST_WAITING, TIME_NEVER);
    earth_mirror_init(&peer->mirror);
    g_ptr_array_add(server->peers, peer);
    return peer;
}

void earth_relay_accept(EarthServer *server, Vc *vc)
{
    Peer *peer = add_peer(server);

    peer->vc = vc;
    vc_set_handler(vc, &handler, peer);
}

static Peer *call_peer(EarthServer *server, const AtmAddress *address)
{
    for (guint i = 0; i < server->peers->len; i++) {
        Peer *peer = server->peers->pdata[i];

        if (vc_is_root(peer->vc) && atm_address_equal(vc_peer(peer->vc), address))
            return peer;
    }

    Peer *peer = add_peer(server);

    peer->vc = vc_call(server->agent, address,
                       &(VcOptions){VC_CONTROL, EARTH_TAG_RELAY, &handler, .context = peer});
    return peer;
}

static void send_to_peer(Peer *peer, const EarthMessage *message)
{
    if (vc_is_up(peer->vc)) {
        earth_send_message(peer->vc, message);
        return;
    }

    g_autoptr(GByteArray) frame = earth_message_write(message);

    if (!packet_queue_push(&peer->waiting, octets_of(frame)))
        agent_note(peer->server->agent, "no_vc");
}

static void relay(Peer *peer, const IpAddress *host, const IpAddress *group, Octets packet)
{
    Agent *agent = peer->server->agent;
    const EarthMessage message = {EARTH_RELAY,
                                  .address = *agent_address(agent),
                                  .host = *host,
                                  .group = *group,
                                  .source = group->length ? agent_ip_address(agent, group->length)
                                                          : *group,
                                  .packet = packet};

    agent_note(agent, "relayed");
    send_to_peer(peer, &message);
}

void earth_relay_down(EarthServer *server, const EarthEndpoint *member, const IpAddress *group,
                      Octets packet)
{
    relay(call_peer(server, &member->server), &member->host, group, packet);
}

/* The dispatcher does not read RSVP, so it cannot name the group. The latest VC is the live one. */
bool earth_relay_up(const EarthServer *server, const IpAddress *host, const IpAddress *destination,
                    Octets packet)
{
    for (guint i = server->peers->len; i > 0; i--) {
        Peer *peer = server->peers->pdata[i - 1];

        if (ip_address_equal(&peer->ipv4, destination) ||
            ip_address_equal(&peer->ipv6, destination)) {
            relay(peer, host, &(IpAddress){0}, packet);
            return true;
        }
    }
    return false;
}

/* A gateway's QoS. */

void earth_relay_table(EarthServer *server, const AtmAddress *to, const EarthMessage *part)
{
    send_to_peer(call_peer(server, to), part);
}

/* The peer whose copy stands in for an entry that this server lacks, or NULL. */
static Peer *find_owner(const EarthServer *server, const IpAddress *group, const IpAddress *source,
                        const SourceEntry **copy)
{
    const SourceEntry key = {*group, .source = *source};

    if (earth_find_source(server, group, source))
        return NULL;
    for (guint i = server->peers->len; i > 0; i--) {
        Peer *peer = server->peers->pdata[i - 1];

        *copy = earth_mirror_find(&peer->mirror, &key, agent_now(server->agent));
        if (*copy)
            return peer;
    }
    return NULL;
}

const SourceEntry *earth_relay_find_source(const EarthServer *server, const IpAddress *group,
                                           const IpAddress *source)
{
    const SourceEntry *copy = NULL;

    return find_owner(server, group, source, &copy) ? copy
                                                    : earth_find_source(server, group, source);
}

bool earth_relay_to_owner(const EarthServer *server, const EarthMessage *message)
{
    const SourceEntry *copy = NULL;
    Peer *owner = find_owner(server, &message->group, &message->source, &copy);

    if (owner)
        send_to_peer(owner, message);
    return owner;
}
