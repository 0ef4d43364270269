/*
 * AAL5 reassembly (I.363.5 §10), done as soon as the cells' times of arrival are fixed. A receiver
 * that has every cell of one frame and nothing else needs no check. Anything else is put together
 * octet by octet and must pass the checks of length and CRC.
 */
#include "sim/atm/cell/path.h"

enum { MOST_CELLS = (AAL5_MAX_SDU + AAL5_TRAILER + CELL_PAYLOAD - 1) / CELL_PAYLOAD };

static void piece_clear(void *piece)
{
    Frame *frame = g_steal_pointer(&((Piece *)piece)->frame);

    if (!frame)
        return;
    frame->parked--;
    frame_unref(frame);
}

void reassembly_reset(Reassembly *reassembly)
{
    piece_clear(&reassembly->latest);
    g_clear_pointer(&reassembly->earlier, g_array_unref);
}

/* Past the longest PDU the check must fail, so that more pieces would only fill memory. */
void reassembly_set_aside(Reassembly *reassembly)
{
    if (!reassembly->earlier) {
        reassembly->earlier = g_array_sized_new(FALSE, FALSE, sizeof(Piece), 8);
        g_array_set_clear_func(reassembly->earlier, piece_clear);
    }
    if (reassembly->earlier->len <= MOST_CELLS)
        g_array_append_val(reassembly->earlier, reassembly->latest);
    else
        piece_clear(&reassembly->latest);
    reassembly->latest.frame = NULL;
}

/* The trailer's length field, read without sealing a frame that has not been. */
static uint32_t claimed_length(const Piece *final)
{
    if (!final->frame->sealed)
        return final->frame->length;

    const uint8_t *end =
        final->frame->octets + (size_t)(final->index + final->count) * CELL_PAYLOAD;

    return (uint32_t)(end[-6] << 8 | end[-5]);
}

/* Returns the frame that the pieces make, or NULL. */
static Frame *check_pieces(const GArray *pieces)
{
    const Piece *final = &g_array_index(pieces, Piece, pieces->len - 1);
    const size_t length = claimed_length(final);
    size_t size = 0;

    for (guint i = 0; i < pieces->len; i++)
        size += (size_t)g_array_index(pieces, Piece, i).count * CELL_PAYLOAD;
    if (length == 0 || size < length + AAL5_TRAILER || size >= length + AAL5_TRAILER + CELL_PAYLOAD)
        return NULL;

    g_autoptr(GByteArray) pdu = g_byte_array_sized_new((guint)size);

    for (guint i = 0; i < pieces->len; i++) {
        const Piece *piece = &g_array_index(pieces, Piece, i);

        write_octets(pdu, frame_pdu(piece->frame).data + (size_t)piece->index * CELL_PAYLOAD,
                     (size_t)piece->count * CELL_PAYLOAD);
    }

    Reader trailer = reader_of((Octets){pdu->data + size - 4, 4});

    if (read_u32(&trailer) != aal5_crc((Octets){pdu->data, size - 4}))
        return NULL;

    /* Two equal frames can each lose what the other kept. It passes for the second. */
    if (final->frame->length == length && memcmp(final->frame->octets, pdu->data, length) == 0)
        return frame_ref(final->frame);
    return frame_new((Octets){0}, (Octets){pdu->data, length});
}

Frame *reassembly_check(Channel *channel)
{
    Reassembly *reassembly = &channel->reassembly;
    Frame *frame = reassembly->latest.frame;

    if (reassembly->latest.count == frame->cells && frame->length > 0)
        loss_report_aftermath(channel, frame);
    reassembly_set_aside(reassembly);
    frame = reassembly->earlier->len > MOST_CELLS ? NULL : check_pieces(reassembly->earlier);
    reassembly_reset(reassembly);
    return frame;
}
