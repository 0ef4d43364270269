/* Packets that agents hand up: which a host wants (RFC 1112 §7.2), and how many it got. */
#include "sim/host/reading.h"
#include "sim/ip/application.h"
#include "sim/ip/groups.h"

uint64_t host_received(const Host *host, const IpAddress *group, const Host *sender)
{
    const Group *known = find_group((sender ? sender : host)->ip, group);

    if (!known)
        return 0;
    return sender ? number_map_get(&known->by_receiver, host->number).count : known->received;
}

static bool is_control(Protocols protocols, uint8_t number)
{
    for (; *protocols; protocols++) {
        for (const uint8_t *own = (*protocols)->ip_protocols; own && *own; own++) {
            if (*own == number)
                return true;
        }
    }
    return number == IP_PROTOCOL_ICMPV6;
}

/* What a packet is, whoever receives it. */
typedef struct {
    bool is_ip, is_for_applications, is_of_flow, is_intact;
    IpHeader header;
    Packet packet;
    Group *at_sender; /* NULL if the source is no host's address */
    uint64_t protocol_bit;
} Arrival;

static const char arrival_kind;

static const Arrival *read_anew(const World *world, Octets octets, Arrival *own)
{
    Arrival *arrival = reading_claim(world, &arrival_kind, octets, own, sizeof *own);
    IpHeader *header = &arrival->header;
    Packet *packet = &arrival->packet;

    arrival->is_ip = ip_header_read(octets, header);
    arrival->is_intact = false;
    arrival->is_for_applications =
        arrival->is_ip && ip_address_is_group(&header->destination) &&
        !ip_address_is_group(&header->source) &&
        (header->protocol == IP_PROTOCOL_UDP || !is_control(world->protocols, header->protocol));
    if (!arrival->is_for_applications)
        return arrival;
    *packet = (Packet){world_host_at(world, &header->source), .group = header->destination};
    arrival->at_sender =
        packet->sender ? ip_layer_get_group(packet->sender->ip, &packet->group) : NULL;
    packet->origin = arrival->at_sender;
    arrival->protocol_bit = protocol_bit(header->protocol);
    arrival->is_of_flow = packet->sender && flow_read_payload(header, packet);
    arrival->is_intact = arrival->is_of_flow && flow_packet_is_intact(header, packet);
    /* Faults damage only control messages, which may then look like an application's. */
    arrival->is_for_applications = arrival->is_of_flow || ip_header_is_sound(octets, header);
    return arrival;
}

static inline const Arrival *read_arrival(const World *world, Octets octets, Arrival *own)
{
    const Arrival *known = reading_find(world, &arrival_kind, octets);

    return known ? known : read_anew(world, octets, own);
}

bool vc_is_group_packet(const Vc *vc, Octets packet)
{
    Arrival own;
    const Arrival *arrival = read_arrival(vc->world, packet, &own);

    return arrival->is_ip && ip_address_is_group(&arrival->header.destination);
}

void agent_deliver(Agent *agent, Octets packet)
{
    Host *host = agent->host;
    Arrival own;
    const Arrival *arrival = read_arrival(host->world, packet, &own);
    const IpHeader *header = &arrival->header;

    if (!arrival->is_ip ||
        (host->tapped_protocols & protocol_bit(header->protocol) &&
         ip_taps_take(agent, header, packet)) ||
        !arrival->is_for_applications)
        return;

    const bool is_own = arrival->packet.sender == host;

    if (arrival->is_of_flow && (is_own || !arrival->is_intact))
        flow_check_packet(agent, header, &arrival->packet);
    if (is_own)
        return;

    Group *known = find_group(host->ip, &header->destination);
    const bool wanted =
        (known && known->wants_all) || host_listens_to(host, &header->destination, &header->source);

    if (wanted) {
        host->latest_group = known ? known : ip_layer_get_group(host->ip, &header->destination);
        host->latest_group->received++;
    }
    if (wanted && arrival->at_sender)
        number_map_at(&arrival->at_sender->by_receiver, host->number)->count++;
    if (arrival->is_of_flow)
        WORLD_NOTIFY(host->world, packet_arrived, host, &arrival->packet, wanted);
}

/*
 * Most packets are sound, have been read by another receiver, and are like the host's last one.
 * Counts such a packet and returns it; otherwise NULL.
 */
static inline const Packet *take_usual(const World *world, const Host *host, Octets packet)
{
    const Arrival *arrival = reading_find(world, &arrival_kind, packet);

    if (!arrival || !arrival->is_intact || host->tapped_protocols & arrival->protocol_bit)
        return NULL;

    /* A host with such a count has a `latest_group`, and is not the sender. */
    NumberMapValue *from_sender = number_map_find(&arrival->at_sender->by_receiver, host->number);
    Group *group = host->latest_group;

    if (!from_sender)
        return NULL;
    if (G_UNLIKELY(!ip_address_equal(&group->address, &arrival->packet.group))) {
        group = *recent_group(host->ip, &arrival->packet.group);
        if (!group || !ip_address_equal(&group->address, &arrival->packet.group))
            return NULL;
    }
    if (!group->wants_all)
        return NULL;
    group->received++;
    from_sender->count++;
    return &arrival->packet;
}

void vc_deliver(const Vc *vc, Octets packet)
{
    const Host *host = vc->host;
    const Packet *usual = take_usual(vc->world, host, packet);

    if (G_LIKELY(usual))
        WORLD_NOTIFY(vc->world, packet_arrived, host, usual, true);
    else
        agent_deliver(vc->agent, packet);
}
