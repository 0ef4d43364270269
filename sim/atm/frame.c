#include "sim/atm/frame.h"

#include "sim/atm/network.h"

static inline uint32_t cells_for(size_t length)
{
    g_assert(length <= AAL5_MAX_SDU);
    return (uint32_t)(length + AAL5_TRAILER + CELL_PAYLOAD - 1) / CELL_PAYLOAD;
}

static inline void join(uint8_t *to, Octets header, Octets body)
{
    if (header.length > 0)
        memcpy(to, header.data, header.length);
    if (body.length > 0)
        memcpy(to + header.length, body.data, body.length);
}

Frame *frame_new(Octets header, Octets body)
{
    const size_t length = header.length + body.length;
    const uint32_t cells = cells_for(length);
    Frame *frame = g_malloc(sizeof *frame + (size_t)cells * CELL_PAYLOAD);

    *frame = (Frame){1, (uint32_t)length, cells, .octets = frame->store};
    join(frame->octets, header, body);
    return frame;
}

static bool is_all_zeros(const uint8_t *octets, size_t length)
{
    return octets[0] == 0 && memcmp(octets, octets + 1, length - 1) == 0;
}

Frame *frame_new_foldable(Octets header, Octets body)
{
    enum { LONGEST_HEAD = SHORTEST_FOLDED / 2 };
    const size_t length = header.length + body.length;
    size_t kept = LONGEST_HEAD;

    if (body.length < SHORTEST_FOLDED || !is_all_zeros(body.data + kept, body.length - kept))
        return frame_new(header, body);
    while (kept > 1 && body.data[kept - 1] == 0)
        kept--;

    Frame *frame = g_malloc(sizeof *frame + header.length + kept);

    *frame =
        (Frame){1, (uint32_t)length, cells_for(length), .head = (uint16_t)(header.length + kept)};
    join(frame->store, header, (Octets){body.data, kept});
    frame_unfold(frame);
    return frame;
}

void frame_fold(Frame *frame)
{
    if (frame->head > 0 && !frame->sealed)
        g_clear_pointer(&frame->octets, g_free);
}

void frame_unfold(Frame *frame)
{
    frame->octets = g_malloc0((size_t)frame->cells * CELL_PAYLOAD);
    memcpy(frame->octets, frame->store, frame->head);
}

void frame_destroy(Frame *frame)
{
    if (frame->watcher)
        NETWORK_NOTIFY(frame->watcher, frame_gone, frame);
    if (frame->head > 0)
        g_free(frame->octets);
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
        frame_open(frame);
        memset(frame->octets + frame->length, 0, size - frame->length);
        store_u16(frame->octets + size - 6, (uint16_t)frame->length);
        store_u32(frame->octets + size - 4, aal5_crc((Octets){frame->octets, size - 4}));
        frame->sealed = true;
    }
    return (Octets){frame->octets, size};
}
