/* Lets observers follow an application's packet through protocols whose headers they do not know.
 */
#include "sim/ip/application.h"
#include "sim/ip/internal.h"

enum { LONGEST_PREFIX = 128, SHORTEST_PACKET = 40, IPV4_PROTOCOL_AT = 9, IPV6_PROTOCOL_AT = 6 };
enum { IPV4_FIRST_OCTET = 0x45, IPV6_FIRST_OCTET = 0x60 };

static bool read_packet_at(const World *world, Octets frame, size_t start, uint8_t first_octet,
                           Packet *packet)
{
    IpHeader header;

    if (start > LONGEST_PREFIX || start + SHORTEST_PACKET > frame.length ||
        frame.data[start] != first_octet ||
        !ip_header_read((Octets){frame.data + start, frame.length - start}, &header))
        return false;
    *packet = (Packet){world_host_at(world, &header.source), .group = header.destination};
    return packet->sender && flow_read_payload(&header, packet);
}

/* It looks for the octet that says UDP, which memchr finds fast, and then for a header around it.
 */
bool packet_find_in_frame(const World *world, Octets frame, Packet *packet)
{
    if (frame.length < SHORTEST_PACKET)
        return false;

    const uint8_t *end = frame.data + MIN(frame.length, LONGEST_PREFIX + IPV4_PROTOCOL_AT + 1);

    for (const uint8_t *next = frame.data + IPV6_PROTOCOL_AT;
         (next = memchr(next, IP_PROTOCOL_UDP, (size_t)(end - next))); next++) {
        const size_t at = (size_t)(next - frame.data);

        if ((at >= IPV4_PROTOCOL_AT &&
             read_packet_at(world, frame, at - IPV4_PROTOCOL_AT, IPV4_FIRST_OCTET, packet)) ||
            read_packet_at(world, frame, at - IPV6_PROTOCOL_AT, IPV6_FIRST_OCTET, packet))
            return true;
    }
    return false;
}
