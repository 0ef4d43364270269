#include "sim/atm/frame.h"

#include "sim/atm/network.h"

Frame *frame_new(Octets header, Octets body)
{
    const size_t length = header.length + body.length;
    const size_t cells = (length + AAL5_TRAILER + CELL_PAYLOAD - 1) / CELL_PAYLOAD;
    Frame *frame = g_malloc(sizeof *frame + cells * CELL_PAYLOAD);

    g_assert(length <= AAL5_MAX_SDU);
    *frame = (Frame){.references = 1, .length = (uint32_t)length, .cells = (uint32_t)cells};
    if (header.length > 0)
        memcpy(frame->octets, header.data, header.length);
    if (body.length > 0)
        memcpy(frame->octets + header.length, body.data, body.length);
    return frame;
}

void frame_destroy(Frame *frame)
{
    if (frame->watcher)
        NETWORK_NOTIFY(frame->watcher, frame_gone, frame);
    g_free(frame);
}

/* I.363.5 §9.2.1.2: the polynomial of IEEE 802.3, but with the most significant bit first. */
#define CRC_BIT(crc) ((uint32_t)((crc) << 1) ^ ((crc) >> 31 ? UINT32_C(0x04C11DB7) : 0))
#define CRC_NIBBLE(nibble) CRC_BIT(CRC_BIT(CRC_BIT(CRC_BIT(UINT32_C(nibble) << 28))))

uint32_t aal5_crc(Octets octets)
{
    static const uint32_t table[] = {
        CRC_NIBBLE(0),  CRC_NIBBLE(1),  CRC_NIBBLE(2),  CRC_NIBBLE(3),
        CRC_NIBBLE(4),  CRC_NIBBLE(5),  CRC_NIBBLE(6),  CRC_NIBBLE(7),
        CRC_NIBBLE(8),  CRC_NIBBLE(9),  CRC_NIBBLE(10), CRC_NIBBLE(11),
        CRC_NIBBLE(12), CRC_NIBBLE(13), CRC_NIBBLE(14), CRC_NIBBLE(15),
    };
    uint32_t crc = UINT32_MAX;

    for (size_t i = 0; i < octets.length; i++) {
        crc ^= (uint32_t)octets.data[i] << 24;
        crc = crc << 4 ^ table[crc >> 28];
        crc = crc << 4 ^ table[crc >> 28];
    }
    return ~crc;
}

/* I.363.5 §9.2.1.2: padding, then CPCS-UU, CPI, the length and the CRC. */
Octets frame_pdu(Frame *frame)
{
    const size_t size = (size_t)frame->cells * CELL_PAYLOAD;

    if (!frame->sealed) {
        memset(frame->octets + frame->length, 0, size - frame->length);
        store_u16(frame->octets + size - 6, (uint16_t)frame->length);
        store_u32(frame->octets + size - 4, aal5_crc((Octets){frame->octets, size - 4}));
        frame->sealed = true;
    }
    return (Octets){frame->octets, size};
}
