/* Lets observers follow an application's packet through protocols whose headers they do not know.
 */
#include "sim/ip/application.h"
#include "sim/ip/internal.h"

enum { LONGEST_PREFIX = 128, SHORTEST_PACKET = 40, IPV4_PROTOCOL_AT = 9, IPV6_PROTOCOL_AT = 6 };

static bool looks_like_udp(const uint8_t *at)
{
    if (at[0] == 0x45)
        return at[IPV4_PROTOCOL_AT] == IP_PROTOCOL_UDP;
    return at[0] == 0x60 && at[IPV6_PROTOCOL_AT] == IP_PROTOCOL_UDP;
}

bool packet_find_in_frame(const World *world, Octets frame, Packet *packet)
{
    for (size_t i = 0; i <= LONGEST_PREFIX && i + SHORTEST_PACKET <= frame.length; i++) {
        IpHeader header;

        if (!looks_like_udp(frame.data + i) ||
            !ip_header_read((Octets){frame.data + i, frame.length - i}, &header))
            continue;
        *packet = (Packet){world_host_at(world, &header.source), .group = header.destination};
        if (packet->sender && flow_read_payload(&header, packet))
            return true;
    }
    return false;
}
