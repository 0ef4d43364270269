#include "sim/atm/signalling/sscop_wire.h"

enum { WORD = 4, TYPE_MASK = 0x0f, SOURCE_IS_SSCOP = 0x10 };

static void write_word(GByteArray *out, uint32_t head, uint32_t number)
{
    write_u32(out, head << 24 | (number & SSCOP_SEQUENCE_MASK));
}

void sscop_encode(const SscopPdu *pdu, GByteArray *out)
{
    switch (pdu->type) {
    case SSCOP_POLL:
        write_word(out, 0, pdu->poll);
        write_word(out, pdu->type, pdu->sequence);
        break;
    case SSCOP_STAT:
    case SSCOP_USTAT:
        for (uint32_t i = 0; i < pdu->count; i++)
            write_word(out, 0, pdu->list[i]);
        if (pdu->type == SSCOP_STAT)
            write_word(out, 0, pdu->poll);
        write_word(out, 0, pdu->credit);
        write_word(out, pdu->type, pdu->sequence);
        break;
    default:
        write_word(out, 0, pdu->connection);
        write_word(out, pdu->type | (pdu->type == SSCOP_END ? SOURCE_IS_SSCOP : 0), pdu->credit);
    }
}

/* The last word is 1. */
static uint32_t number_from_end(Octets octets, size_t word)
{
    Reader reader = reader_of((Octets){octets.data + octets.length - word * WORD, WORD});

    return read_u32(&reader) & SSCOP_SEQUENCE_MASK;
}

static bool decode_status(Octets octets, size_t fixed_words, SscopPdu *pdu)
{
    const size_t words = octets.length / WORD;

    if (words < fixed_words || words > fixed_words + SSCOP_MAX_STAT)
        return false;
    pdu->credit = number_from_end(octets, 2);
    pdu->poll = pdu->type == SSCOP_STAT ? number_from_end(octets, 3) : 0;
    for (size_t word = words; word > fixed_words; word--)
        pdu->list[pdu->count++] = number_from_end(octets, word);
    return true;
}

/* Q.SAAL, the draft that goes with UNI 3.0, has no N(SQ), and some of its PDUs are one word. */
bool sscop_decode(Octets octets, SscopPdu *pdu)
{
    const size_t words = octets.length / WORD;

    if (words == 0 || octets.length % WORD != 0)
        return false;
    *pdu = (SscopPdu){octets.data[octets.length - WORD] & TYPE_MASK,
                      .sequence = number_from_end(octets, 1)};
    switch (pdu->type) {
    case SSCOP_SD:
        return true;
    case SSCOP_POLL:
        pdu->poll = number_from_end(octets, words);
        return words == 2;
    case SSCOP_STAT:
        return decode_status(octets, 3, pdu);
    case SSCOP_USTAT:
        return words == 4 && decode_status(octets, 2, pdu);
    default:
        pdu->credit = pdu->sequence;
        pdu->connection = words > 1 ? number_from_end(octets, 2) & UINT8_MAX : 0;
        return pdu->type != SSCOP_INVALID && (pdu->type <= SSCOP_ER || pdu->type == SSCOP_ERAK);
    }
}

void sscop_append_trailer(GByteArray *pdu, uint32_t sequence)
{
    const uint32_t padding = (WORD - pdu->len % WORD) % WORD;

    write_zeros(pdu, padding);
    write_word(pdu, padding << 6 | SSCOP_SD, sequence);
}

Octets sscop_payload(Octets pdu)
{
    if (pdu.length < WORD)
        return (Octets){0};

    const size_t padded = pdu.length - WORD, padding = pdu.data[padded] >> 6;

    if ((pdu.data[padded] & TYPE_MASK) != SSCOP_SD || padding > padded)
        return (Octets){0};
    return (Octets){pdu.data, padded - padding};
}
