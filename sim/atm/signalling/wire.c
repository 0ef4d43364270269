#include "sim/atm/signalling/wire.h"

enum {
    DISCRIMINATOR = 0x09,
    CALL_REFERENCE_LENGTH = 3,
    CALL_REFERENCE_FLAG = 1 << 23,
    ENDPOINT_REFERENCE_FLAG = 1 << 15,
    LAST = 0x80, /* the extension bit: this octet ends its group */
    CODING_ITU = 0x00,
    CODING_NETWORK = 0x60,
};

typedef enum {
    IE_CAUSE = 0x08,
    IE_ENDPOINT_REFERENCE = 0x54,
    IE_AAL_PARAMETERS = 0x58,
    IE_TRAFFIC_DESCRIPTOR = 0x59,
    IE_CONNECTION_IDENTIFIER = 0x5a,
    IE_QOS_PARAMETER = 0x5c,
    IE_HIGH_LAYER = 0x5d,
    IE_BEARER_CAPABILITY = 0x5e,
    IE_LOW_LAYER = 0x5f,
    IE_CALLING_PARTY = 0x6c,
    IE_CALLED_PARTY = 0x70,
} Element;

/* Subfields of the traffic descriptor in the forward direction; the backward one is one more. */
enum {
    PCR_CLP0 = 0x82,
    PCR_CLP01 = 0x84,
    SCR_CLP0 = 0x88,
    SCR_CLP01 = 0x90,
    MBS_CLP0 = 0xa0,
    MBS_CLP01 = 0xb0,
    BEST_EFFORT = 0xbe,
    TRAFFIC_OPTIONS = 0xbf,
    TAG_FORWARD = 0x01,
    TAG_BACKWARD = 0x02,
};

enum {
    BEARER_CLASS_C = 0x03,
    BEARER_CLASS_X = 0x10,
    BEARER_CBR_WITH_TIMING = 0x05,
    BEARER_MULTIPOINT = 0x01,
    PLAN_ATM_ENDSYSTEM = 0x02,
    SCREENING_PASSED = 0x01,
    HIGH_LAYER_USER_SPECIFIC = 0x01,
    LOCATION_USER = 0x00,
    LOCATION_PRIVATE_NETWORK = 0x01,
    VPCI_EXPLICIT_AND_EXCLUSIVE = 0x08,
};

/* The elements that a message must have. */
enum { HAS_CAUSE = 1, HAS_ENDPOINT = 2, HAS_CALLED = 4, HAS_TRAFFIC = 8, HAS_BEARER = 16 };

static const struct {
    const char *name;
    unsigned mandatory;
} types[UINT8_MAX + 1] = {
    [Q2931_CALL_PROCEEDING] = {"CALL PROCEEDING", 0},
    [Q2931_SETUP] = {"SETUP", HAS_CALLED | HAS_TRAFFIC | HAS_BEARER},
    [Q2931_CONNECT] = {"CONNECT", 0},
    [Q2931_CONNECT_ACK] = {"CONNECT ACK", 0},
    [Q2931_RELEASE] = {"RELEASE", HAS_CAUSE},
    [Q2931_RELEASE_COMPLETE] = {"RELEASE COMPLETE", 0},
    [Q2931_ADD_PARTY] = {"ADD PARTY", HAS_CALLED | HAS_ENDPOINT},
    [Q2931_ADD_PARTY_ACK] = {"ADD PARTY ACK", HAS_ENDPOINT},
    [Q2931_ADD_PARTY_REJECT] = {"ADD PARTY REJECT", HAS_CAUSE | HAS_ENDPOINT},
    [Q2931_DROP_PARTY] = {"DROP PARTY", HAS_CAUSE | HAS_ENDPOINT},
    [Q2931_DROP_PARTY_ACK] = {"DROP PARTY ACK", HAS_ENDPOINT},
};

const char *q2931_type_name(Q2931Type type)
{
    return types[(uint8_t)type].name;
}

/* Encoding. */

/* A message and an element both give their length ahead of their contents. */
static guint begin_contents(GByteArray *out, uint8_t identifier, uint8_t coding)
{
    write_octets(out, (uint8_t[]){identifier, LAST | coding, 0, 0}, 4);
    return out->len;
}

static void end_contents(GByteArray *out, guint start)
{
    store_u16(out->data + start - 2, (uint16_t)(out->len - start));
}

static void write_element(GByteArray *out, Element element, Octets head, Octets rest)
{
    const guint start = begin_contents(out, (uint8_t)element, CODING_ITU);

    write_octets(out, head.data, head.length);
    if (rest.length > 0)
        write_octets(out, rest.data, rest.length);
    end_contents(out, start);
}

#define OCTETS(...) ((Octets){(const uint8_t[]){__VA_ARGS__}, sizeof(uint8_t[]){__VA_ARGS__}})
#define NO_OCTETS ((Octets){0})

static void write_numbered(GByteArray *out, Element element, uint8_t head, uint32_t number)
{
    uint8_t field[4];

    store_u32(field, number);
    write_element(out, element, OCTETS(head), (Octets){field, sizeof field});
}

/* RFC 1755 §6.1: AAL5 with the largest SDU and no SSCS. A multipoint VC carries nothing back. */
static void write_aal_parameters(GByteArray *out, bool multipoint)
{
    const uint8_t back = multipoint ? 0 : 0xff;

    write_element(out, IE_AAL_PARAMETERS, OCTETS(5, 140, 0xff, 0xff, 129, back, back, 132, 0),
                  NO_OCTETS);
}

static void write_both_ways(GByteArray *out, uint32_t subfield, uint32_t value, bool multipoint)
{
    write_u32(out, subfield << 24 | value);
    if (!multipoint || subfield == PCR_CLP01)
        write_u32(out, (subfield + 1) << 24 | (multipoint ? 0 : value));
}

/* RFC 1755 §7.1 and Appendix C. Tagging needs a contract for the cells with CLP = 0. */
static void write_traffic_descriptor(GByteArray *out, const Traffic *traffic, bool multipoint)
{
    const guint start = begin_contents(out, IE_TRAFFIC_DESCRIPTOR, CODING_ITU);
    const bool tags = traffic->policing == POLICING_TAG;

    if (traffic->service == SERVICE_CBR && tags)
        write_both_ways(out, PCR_CLP0, traffic->pcr, multipoint);
    write_both_ways(out, PCR_CLP01, traffic->pcr, multipoint);
    if (traffic->service == SERVICE_VBR) {
        write_both_ways(out, tags ? SCR_CLP0 : SCR_CLP01, traffic->scr, multipoint);
        write_both_ways(out, tags ? MBS_CLP0 : MBS_CLP01, traffic->mbs, multipoint);
    }
    if (traffic->service == SERVICE_UBR) {
        write_u8(out, BEST_EFFORT);
    } else if (tags) {
        write_u8(out, TRAFFIC_OPTIONS);
        write_u8(out, multipoint ? TAG_FORWARD : TAG_FORWARD | TAG_BACKWARD);
    }
    end_contents(out, start);
}

/* RFC 1755 §7.1 and §7.2. */
static void write_bearer_capability(GByteArray *out, Service service, bool multipoint)
{
    const uint8_t timing = LAST | (service == SERVICE_CBR ? BEARER_CBR_WITH_TIMING : 0);

    write_element(out, IE_BEARER_CAPABILITY,
                  service == SERVICE_VBR ? OCTETS(LAST | BEARER_CLASS_C)
                                         : OCTETS(BEARER_CLASS_X, timing),
                  OCTETS(LAST | (multipoint ? BEARER_MULTIPOINT : 0)));
}

/* RFC 1755 §7.3 and Appendix B: the ITU-T defines only class 0, and only since UNI 3.1. */
static void write_qos_parameter(GByteArray *out, const CallTerms *terms, UniVersion version)
{
    static const uint8_t classes[] = {[SERVICE_UBR] = 0, [SERVICE_CBR] = 1, [SERVICE_VBR] = 3};
    const uint8_t qos = classes[terms->traffic.service];
    const guint start = begin_contents(
        out, IE_QOS_PARAMETER, qos == 0 && version == UNI_3_1 ? CODING_ITU : CODING_NETWORK);

    write_u8(out, qos);
    write_u8(out, terms->multipoint ? 0 : qos);
    end_contents(out, start);
}

static void write_offer(GByteArray *out, const Q2931Message *message, UniVersion version)
{
    const CallTerms *terms = &message->terms;
    const bool is_setup = message->type == Q2931_SETUP;

    write_aal_parameters(out, terms->multipoint || !is_setup);
    if (is_setup) {
        write_traffic_descriptor(out, &terms->traffic, terms->multipoint);
        write_bearer_capability(out, terms->traffic.service, terms->multipoint);
    }
    if (terms->tag != 0)
        write_numbered(out, IE_HIGH_LAYER, LAST | HIGH_LAYER_USER_SPECIFIC, terms->tag);
    write_element(out, IE_LOW_LAYER, OCTETS(LAST | 2 << 5 | 12), NO_OCTETS); /* §6.2: LLC */
    write_element(out, IE_CALLED_PARTY, OCTETS(LAST | PLAN_ATM_ENDSYSTEM),
                  (Octets){message->called.octets, ATM_ADDRESS_LENGTH});
    write_element(out, IE_CALLING_PARTY, OCTETS(PLAN_ATM_ENDSYSTEM, LAST | SCREENING_PASSED),
                  (Octets){terms->calling.octets, ATM_ADDRESS_LENGTH});
    if (is_setup)
        write_qos_parameter(out, terms, version);
}

static void write_endpoint_reference(GByteArray *out, const Q2931Message *message)
{
    uint8_t field[2];

    store_u16(field, message->endpoint_reference |
                         (message->from_called_side ? ENDPOINT_REFERENCE_FLAG : 0));
    write_element(out, IE_ENDPOINT_REFERENCE, OCTETS(0), (Octets){field, sizeof field});
}

void q2931_encode(const Q2931Message *message, UniVersion version, GByteArray *out)
{
    const uint8_t location = message->from_network ? LOCATION_PRIVATE_NETWORK : LOCATION_USER;

    write_u8(out, DISCRIMINATOR);
    write_u32(out, CALL_REFERENCE_LENGTH << 24 | message->call_reference |
                       (message->from_called_side ? CALL_REFERENCE_FLAG : 0));

    const guint start = begin_contents(out, (uint8_t)message->type, 0);

    if (message->type == Q2931_SETUP || message->type == Q2931_ADD_PARTY)
        write_offer(out, message, version);
    if (message->cause != CAUSE_NONE)
        write_element(out, IE_CAUSE, OCTETS(LAST | location, (uint8_t)(LAST | message->cause)),
                      NO_OCTETS);
    if (message->label != 0)
        write_numbered(out, IE_CONNECTION_IDENTIFIER, LAST | VPCI_EXPLICIT_AND_EXCLUSIVE,
                       message->label);
    if (message->has_endpoint_reference)
        write_endpoint_reference(out, message);
    end_contents(out, start);
}

/* Decoding. */

static uint32_t read_u24(Reader *reader)
{
    const uint32_t high = read_u8(reader);

    return high << 16 | read_u16(reader);
}

/* Returns the first octet of a group, and skips those that extend it. */
static uint8_t read_group(Reader *reader)
{
    const uint8_t first = read_u8(reader);

    for (uint8_t octet = first; !(octet & LAST) && !reader->overrun;)
        octet = read_u8(reader);
    return first & (LAST - 1);
}

static void read_traffic_descriptor(Reader *reader, Traffic *traffic)
{
    bool best_effort = false;

    while (reader->rest.length > 0) {
        const uint8_t subfield = read_u8(reader);

        if (subfield == BEST_EFFORT)
            best_effort = true;
        else if (subfield == TRAFFIC_OPTIONS)
            traffic->policing = read_u8(reader) & TAG_FORWARD ? POLICING_TAG : POLICING_DISCARD;
        else if (subfield == PCR_CLP01)
            traffic->pcr = read_u24(reader);
        else if (subfield == SCR_CLP0 || subfield == SCR_CLP01)
            traffic->scr = read_u24(reader);
        else if (subfield == MBS_CLP0 || subfield == MBS_CLP01)
            traffic->mbs = read_u24(reader);
        else
            read_u24(reader);
    }
    if (!best_effort)
        traffic->service = traffic->scr > 0 ? SERVICE_VBR : SERVICE_CBR;
}

/* Returns the element's HAS_ flag, if it has one. Those that change nothing here are skipped. */
static unsigned read_element(Reader *reader, Element element, Q2931Message *message)
{
    switch (element) {
    case IE_CAUSE:
        message->from_network = read_group(reader) != LOCATION_USER;
        message->cause = read_group(reader);
        return message->cause != CAUSE_NONE ? HAS_CAUSE : 0;
    case IE_ENDPOINT_REFERENCE:
        message->has_endpoint_reference = true;
        message->endpoint_reference = read_u24(reader) & (ENDPOINT_REFERENCE_FLAG - 1);
        return HAS_ENDPOINT;
    case IE_TRAFFIC_DESCRIPTOR:
        read_traffic_descriptor(reader, &message->terms.traffic);
        return HAS_TRAFFIC;
    case IE_BEARER_CAPABILITY:
        read_group(reader);
        message->terms.multipoint = read_group(reader) & BEARER_MULTIPOINT;
        return HAS_BEARER;
    case IE_CALLED_PARTY:
        read_group(reader);
        read_into(reader, &message->called, ATM_ADDRESS_LENGTH);
        return HAS_CALLED;
    case IE_CALLING_PARTY:
        read_group(reader);
        read_into(reader, &message->terms.calling, ATM_ADDRESS_LENGTH);
        return 0;
    case IE_CONNECTION_IDENTIFIER:
        read_group(reader);
        message->label = read_u32(reader);
        return 0;
    case IE_HIGH_LAYER:
        if (read_group(reader) == HIGH_LAYER_USER_SPECIFIC && reader->rest.length == 4)
            message->terms.tag = read_u32(reader);
        return 0;
    default:
        return 0;
    }
}

/* What follows an identifier: the instruction octet, the length, and that many octets. */
static Reader read_contents(Reader *reader)
{
    read_u8(reader);
    return reader_of(read_octets(reader, read_u16(reader)));
}

bool q2931_decode(Octets octets, Q2931Message *message)
{
    Reader reader = reader_of(octets);
    const uint16_t preamble = read_u16(&reader);
    const uint32_t reference = read_u24(&reader);
    const uint8_t type = read_u8(&reader);
    Reader elements = read_contents(&reader);
    unsigned found = 0;

    *message = (Q2931Message){
        .type = type,
        .call_reference = reference & Q2931_MAX_CALL_REFERENCE,
        .from_called_side = reference & CALL_REFERENCE_FLAG,
    };
    if (reader.overrun || reader.rest.length > 0 || !types[type].name ||
        preamble != (DISCRIMINATOR << 8 | CALL_REFERENCE_LENGTH))
        return false;
    while (elements.rest.length > 0) {
        const Element element = read_u8(&elements);
        Reader contents = read_contents(&elements);

        found |= read_element(&contents, element, message);
        if (elements.overrun || contents.overrun)
            return false;
    }
    return (found & types[type].mandatory) == types[type].mandatory;
}

/* SSCOP: the trailer holds the padding's length, the PDU's type and N(S). */

enum { SSCOP_TRAILER = 4, SSCOP_SD = 0x8, SSCOP_SEQUENCE_MASK = 0xffffff };

void sscop_append_trailer(GByteArray *pdu, uint32_t sequence)
{
    const uint32_t padding = (4 - pdu->len % 4) % 4;

    write_zeros(pdu, padding);
    write_u32(pdu, padding << 30 | SSCOP_SD << 24 | (sequence & SSCOP_SEQUENCE_MASK));
}

Octets sscop_payload(Octets pdu)
{
    if (pdu.length < SSCOP_TRAILER)
        return NO_OCTETS;

    const size_t padded = pdu.length - SSCOP_TRAILER, padding = pdu.data[padded] >> 6;

    if ((pdu.data[padded] & 0x0f) != SSCOP_SD || padding > padded)
        return NO_OCTETS;
    return (Octets){pdu.data, padded - padding};
}
