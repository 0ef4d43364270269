#include "sim/atm/signalling/wire.h"

#include "sim/core/quick_octets.h"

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
    IE_CALL_STATE = 0x14,
    IE_ENDPOINT_REFERENCE = 0x54,
    IE_ENDPOINT_STATE = 0x55,
    IE_AAL_PARAMETERS = 0x58,
    IE_TRAFFIC_DESCRIPTOR = 0x59,
    IE_CONNECTION_IDENTIFIER = 0x5a,
    IE_QOS_PARAMETER = 0x5c,
    IE_HIGH_LAYER = 0x5d,
    IE_BEARER_CAPABILITY = 0x5e,
    IE_LOW_LAYER = 0x5f,
    IE_CALLING_PARTY = 0x6c,
    IE_CALLED_PARTY = 0x70,
    IE_RESTART_INDICATOR = 0x79,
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

/* Subfields of the AAL parameters. */
enum { AAL_5 = 5, FORWARD_SDU = 0x8c, BACKWARD_SDU = 0x81, SSCS_TYPE = 0x84 };

enum { STATE_MASK = 0x3f, RESTART_CLASS_MASK = 0x07, MOST_MANDATORY = 4 };

/* That we write: with every element at once, one would have about 190 octets. */
enum { LONGEST_MESSAGE = 256 };

static const struct {
    const char *name;
    uint8_t mandatory[MOST_MANDATORY]; /* elements */
} types[UINT8_MAX + 1] = {
    [Q2931_CALL_PROCEEDING] = {"CALL PROCEEDING", {0}},
    [Q2931_SETUP] = {"SETUP",
                     {IE_TRAFFIC_DESCRIPTOR, IE_BEARER_CAPABILITY, IE_CALLED_PARTY,
                      IE_QOS_PARAMETER}},
    [Q2931_CONNECT] = {"CONNECT", {0}},
    [Q2931_CONNECT_ACK] = {"CONNECT ACK", {0}},
    [Q2931_RESTART] = {"RESTART", {IE_RESTART_INDICATOR}},
    [Q2931_RELEASE] = {"RELEASE", {IE_CAUSE}},
    [Q2931_RESTART_ACK] = {"RESTART ACK", {IE_RESTART_INDICATOR}},
    [Q2931_RELEASE_COMPLETE] = {"RELEASE COMPLETE", {0}},
    [Q2931_STATUS_ENQUIRY] = {"STATUS ENQUIRY", {0}},
    [Q2931_STATUS] = {"STATUS", {IE_CALL_STATE, IE_CAUSE}},
    [Q2931_ADD_PARTY] = {"ADD PARTY", {IE_ENDPOINT_REFERENCE, IE_CALLED_PARTY}},
    [Q2931_ADD_PARTY_ACK] = {"ADD PARTY ACK", {IE_ENDPOINT_REFERENCE}},
    [Q2931_ADD_PARTY_REJECT] = {"ADD PARTY REJECT", {IE_ENDPOINT_REFERENCE, IE_CAUSE}},
    [Q2931_DROP_PARTY] = {"DROP PARTY", {IE_ENDPOINT_REFERENCE, IE_CAUSE}},
    [Q2931_DROP_PARTY_ACK] = {"DROP PARTY ACK", {IE_ENDPOINT_REFERENCE}},
};

static bool is_restart(Q2931Type type)
{
    return type == Q2931_RESTART || type == Q2931_RESTART_ACK;
}

static bool has_diagnostic(Cause cause)
{
    return cause == CAUSE_ELEMENT_MISSING || cause == CAUSE_UNKNOWN_MESSAGE ||
           cause == CAUSE_ELEMENT_INVALID || cause == CAUSE_WRONG_STATE;
}

const char *q2931_type_name(Q2931Type type)
{
    return types[(uint8_t)type].name;
}

/* Encoding. */

/* A message and an element both give their length ahead of their contents. */
static uint8_t *begin_contents(uint8_t **out, uint8_t identifier, uint8_t coding)
{
    put_octets(out, (uint8_t[]){identifier, LAST | coding, 0, 0}, 4);
    return *out;
}

static void end_contents(uint8_t *const *out, uint8_t *start)
{
    store_u16(start - 2, (uint16_t)(*out - start));
}

static inline void write_element(uint8_t **out, Element element, Octets head, Octets rest)
{
    uint8_t *start = begin_contents(out, (uint8_t)element, CODING_ITU);

    put_octets(out, head.data, head.length);
    if (rest.length > 0)
        put_octets(out, rest.data, rest.length);
    end_contents(out, start);
}

#define OCTETS(...) ((Octets){(const uint8_t[]){__VA_ARGS__}, sizeof(uint8_t[]){__VA_ARGS__}})
#define NO_OCTETS ((Octets){0})

static void write_numbered(uint8_t **out, Element element, uint8_t head, uint32_t number)
{
    uint8_t field[4];

    store_u32(field, number);
    write_element(out, element, OCTETS(head), (Octets){field, sizeof field});
}

/*
 * RFC 1755 §6.1: AAL5 and no SSCS. A multipoint VC carries nothing back, but UNI 3.0 has no size of
 * 0 (Appendix B).
 */
static void write_aal_parameters(uint8_t **out, const Q2931Message *message, UniVersion version)
{
    const CallTerms *terms = &message->terms;
    uint8_t *start = begin_contents(out, IE_AAL_PARAMETERS, CODING_ITU);

    put_octets(out, (uint8_t[]){AAL_5, FORWARD_SDU}, 2);
    put_u16(out, terms->forward_sdu > 0 ? terms->forward_sdu : AAL5_MAX_SDU);
    put_u8(out, BACKWARD_SDU);
    if (message->has_endpoint_reference)
        put_u16(out, version == UNI_3_0 ? 1 : 0);
    else
        put_u16(out, terms->backward_sdu > 0 ? terms->backward_sdu : AAL5_MAX_SDU);
    put_octets(out, (uint8_t[]){SSCS_TYPE, 0}, 2);
    end_contents(out, start);
}

/* RFC 1755 §6.2: LLC. */
static void write_low_layer(uint8_t **out)
{
    write_element(out, IE_LOW_LAYER, OCTETS(LAST | 2 << 5 | 12), NO_OCTETS);
}

static void write_both_ways(uint8_t **out, uint32_t subfield, uint32_t value, bool multipoint)
{
    put_u32(out, subfield << 24 | value);
    if (!multipoint || subfield == PCR_CLP01)
        put_u32(out, (subfield + 1) << 24 | (multipoint ? 0 : value));
}

/* RFC 1755 §7.1 and Appendix C. Tagging needs a contract for the cells with CLP = 0. */
static void write_traffic_descriptor(uint8_t **out, const Traffic *traffic, bool multipoint)
{
    uint8_t *start = begin_contents(out, IE_TRAFFIC_DESCRIPTOR, CODING_ITU);
    const bool tags = traffic->policing == POLICING_TAG;

    if (traffic->service == SERVICE_CBR && tags)
        write_both_ways(out, PCR_CLP0, traffic->pcr, multipoint);
    write_both_ways(out, PCR_CLP01, traffic->pcr, multipoint);
    if (traffic->service == SERVICE_VBR) {
        write_both_ways(out, tags ? SCR_CLP0 : SCR_CLP01, traffic->scr, multipoint);
        write_both_ways(out, tags ? MBS_CLP0 : MBS_CLP01, traffic->mbs, multipoint);
    }
    if (traffic->service == SERVICE_UBR) {
        put_u8(out, BEST_EFFORT);
    } else if (tags) {
        put_u8(out, TRAFFIC_OPTIONS);
        put_u8(out, multipoint ? TAG_FORWARD : TAG_FORWARD | TAG_BACKWARD);
    }
    end_contents(out, start);
}

/* RFC 1755 §7.1 and §7.2. */
static void write_bearer_capability(uint8_t **out, Service service, bool multipoint)
{
    const uint8_t timing = LAST | (service == SERVICE_CBR ? BEARER_CBR_WITH_TIMING : 0);

    write_element(out, IE_BEARER_CAPABILITY,
                  service == SERVICE_VBR ? OCTETS(LAST | BEARER_CLASS_C)
                                         : OCTETS(BEARER_CLASS_X, timing),
                  OCTETS(LAST | (multipoint ? BEARER_MULTIPOINT : 0)));
}

/*
 * RFC 1755 §7.3 and Appendix B: the ITU-T defines only class 0, and only since UNI 3.1. One coding
 * covers both directions, so even one that carries nothing has the other's class.
 */
static void write_qos_parameter(uint8_t **out, const CallTerms *terms, UniVersion version)
{
    static const uint8_t classes[] = {[SERVICE_UBR] = 0, [SERVICE_CBR] = 1, [SERVICE_VBR] = 3};
    const uint8_t qos = classes[terms->traffic.service];
    uint8_t *start = begin_contents(out, IE_QOS_PARAMETER,
                                    qos == 0 && version == UNI_3_1 ? CODING_ITU : CODING_NETWORK);

    put_u8(out, qos);
    put_u8(out, qos);
    end_contents(out, start);
}

static void write_offer(uint8_t **out, const Q2931Message *message, UniVersion version)
{
    const CallTerms *terms = &message->terms;
    const bool is_setup = message->type == Q2931_SETUP;

    write_aal_parameters(out, message, version);
    if (is_setup) {
        write_traffic_descriptor(out, &terms->traffic, terms->multipoint);
        write_bearer_capability(out, terms->traffic.service, terms->multipoint);
    }
    if (terms->tag != 0)
        write_numbered(out, IE_HIGH_LAYER, LAST | HIGH_LAYER_USER_SPECIFIC, terms->tag);
    write_low_layer(out);
    write_element(out, IE_CALLED_PARTY, OCTETS(LAST | PLAN_ATM_ENDSYSTEM),
                  (Octets){message->called.octets, ATM_ADDRESS_LENGTH});
    write_element(out, IE_CALLING_PARTY, OCTETS(PLAN_ATM_ENDSYSTEM, LAST | SCREENING_PASSED),
                  (Octets){terms->calling.octets, ATM_ADDRESS_LENGTH});
    if (is_setup)
        write_qos_parameter(out, terms, version);
}

/* The flag came with UNI 3.1. */
static void write_endpoint_reference(uint8_t **out, const Q2931Message *message, UniVersion version)
{
    const bool is_flagged = message->from_called_side && version == UNI_3_1;
    uint8_t field[2];

    store_u16(field, message->endpoint_reference | (is_flagged ? ENDPOINT_REFERENCE_FLAG : 0));
    write_element(out, IE_ENDPOINT_REFERENCE, OCTETS(0), (Octets){field, sizeof field});
    if (message->type == Q2931_STATUS)
        write_element(out, IE_ENDPOINT_STATE, OCTETS((uint8_t)message->party_state), NO_OCTETS);
}

static void write_cause(uint8_t **out, const Q2931Message *message)
{
    const uint8_t location = message->from_network ? LOCATION_PRIVATE_NETWORK : LOCATION_USER;
    const bool explains = has_diagnostic(message->cause) && message->diagnostic != 0;

    write_element(out, IE_CAUSE, OCTETS(LAST | location, (uint8_t)(LAST | message->cause)),
                  explains ? OCTETS(message->diagnostic) : NO_OCTETS);
}

static void write_message(uint8_t **out, const Q2931Message *message, UniVersion version)
{
    put_u8(out, DISCRIMINATOR);
    put_u32(out, CALL_REFERENCE_LENGTH << 24 | message->call_reference |
                     (message->from_called_side ? CALL_REFERENCE_FLAG : 0));

    uint8_t *start = begin_contents(out, (uint8_t)message->type, 0);

    if (message->type == Q2931_SETUP || message->type == Q2931_ADD_PARTY)
        write_offer(out, message, version);
    if (message->type == Q2931_CONNECT) { /* RFC 1755 Appendix A */
        write_aal_parameters(out, message, version);
        write_low_layer(out);
    }
    if (message->type == Q2931_STATUS)
        write_element(out, IE_CALL_STATE, OCTETS((uint8_t)message->call_state), NO_OCTETS);
    if (message->cause != CAUSE_NONE)
        write_cause(out, message);
    if (message->label != 0)
        write_numbered(out, IE_CONNECTION_IDENTIFIER, LAST | VPCI_EXPLICIT_AND_EXCLUSIVE,
                       message->label);
    if (message->has_endpoint_reference)
        write_endpoint_reference(out, message, version);
    if (is_restart(message->type))
        write_element(out, IE_RESTART_INDICATOR, OCTETS((uint8_t)(LAST | message->restart_class)),
                      NO_OCTETS);
    end_contents(out, start);
}

void q2931_encode(const Q2931Message *message, UniVersion version, GByteArray *out)
{
    uint8_t octets[LONGEST_MESSAGE], *end = octets;

    write_message(&end, message, version);
    write_octets(out, octets, (size_t)(end - octets));
}

/* Decoding. */

static inline uint32_t read_u24(Reader *reader)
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

static bool traffic_is_possible(const Traffic *traffic)
{
    if (traffic->service == SERVICE_VBR)
        return traffic->scr <= traffic->pcr && traffic->mbs > 0;
    return traffic->service == SERVICE_UBR || traffic->pcr > 0;
}

static void read_aal_parameters(Reader *reader, CallTerms *terms)
{
    if (read_u8(reader) != AAL_5)
        return;
    while (reader->rest.length > 0) {
        const uint8_t subfield = read_u8(reader);

        if (subfield == FORWARD_SDU)
            terms->forward_sdu = read_u16(reader);
        else if (subfield == BACKWARD_SDU)
            terms->backward_sdu = read_u16(reader);
        else
            read_u8(reader);
    }
}

static bool read_cause(Reader *reader, Q2931Message *message)
{
    message->from_network = read_group(reader) != LOCATION_USER;
    message->cause = read_group(reader);
    if (has_diagnostic(message->cause) && reader->rest.length > 0)
        message->diagnostic = read_u8(reader);
    return message->cause != CAUSE_NONE;
}

/* False if its value is not one that it may have. Those that change nothing here are skipped. */
static bool read_element(Reader *reader, Element element, Q2931Message *message)
{
    switch (element) {
    case IE_CAUSE:
        return read_cause(reader, message);
    case IE_CALL_STATE:
        message->call_state = read_u8(reader) & STATE_MASK;
        return true;
    case IE_ENDPOINT_REFERENCE:
        message->has_endpoint_reference = true;
        message->endpoint_reference = read_u24(reader) & (ENDPOINT_REFERENCE_FLAG - 1);
        return true;
    case IE_ENDPOINT_STATE:
        message->has_party_state = true;
        message->party_state = read_u8(reader) & STATE_MASK;
        return true;
    case IE_AAL_PARAMETERS:
        read_aal_parameters(reader, &message->terms);
        return true;
    case IE_TRAFFIC_DESCRIPTOR:
        read_traffic_descriptor(reader, &message->terms.traffic);
        return traffic_is_possible(&message->terms.traffic);
    case IE_BEARER_CAPABILITY:
        read_group(reader);
        message->terms.multipoint = read_group(reader) & BEARER_MULTIPOINT;
        return true;
    case IE_QOS_PARAMETER:
        read_u16(reader);
        return true;
    case IE_CALLED_PARTY:
        read_group(reader);
        read_into(reader, &message->called, ATM_ADDRESS_LENGTH);
        return true;
    case IE_CALLING_PARTY:
        read_group(reader);
        read_into(reader, &message->terms.calling, ATM_ADDRESS_LENGTH);
        return true;
    case IE_CONNECTION_IDENTIFIER:
        read_group(reader);
        message->label = read_u32(reader);
        return message->label != 0;
    case IE_HIGH_LAYER:
        if (read_group(reader) == HIGH_LAYER_USER_SPECIFIC && reader->rest.length == 4)
            message->terms.tag = read_u32(reader);
        return true;
    case IE_RESTART_INDICATOR:
        message->restart_class = read_u8(reader) & RESTART_CLASS_MASK;
        return message->restart_class == RESTART_INDICATED || message->restart_class == RESTART_ALL;
    default:
        return true;
    }
}

typedef enum { MISSING, WRONG, READ } Presence;

/* §5.5.6.6.2: of an element that is repeated, only the first counts. */
static void read_elements(Reader *reader, Q2931Message *message, uint8_t presence[])
{
    while (reader->rest.length > 0 && !reader->overrun) {
        const Element element = read_u8(reader);
        const uint16_t length = (uint16_t)read_u24(reader); /* after the instruction octet */
        Reader contents = reader_of(read_octets(reader, length));

        if (presence[element] != MISSING)
            continue;

        const Q2931Message before = *message;

        if (!reader->overrun && read_element(&contents, element, message) && !contents.overrun) {
            presence[element] = READ;
        } else {
            presence[element] = WRONG;
            *message = before;
        }
    }
}

static Cause demand(Q2931Message *message, uint8_t element, const uint8_t presence[])
{
    if (element == 0 || presence[element] == READ)
        return CAUSE_NONE;
    message->flawed_element = element;
    return presence[element] == MISSING ? CAUSE_ELEMENT_MISSING : CAUSE_ELEMENT_INVALID;
}

static Cause check_mandatory(Q2931Message *message, const uint8_t presence[])
{
    for (size_t i = 0; i < MOST_MANDATORY; i++) {
        const Cause flaw = demand(message, types[message->type].mandatory[i], presence);

        if (flaw != CAUSE_NONE)
            return flaw;
    }
    if (message->type == Q2931_SETUP && message->terms.multipoint)
        return demand(message, IE_ENDPOINT_REFERENCE, presence);
    if (is_restart(message->type) && message->restart_class == RESTART_INDICATED)
        return demand(message, IE_CONNECTION_IDENTIFIER, presence);
    return CAUSE_NONE;
}

/* §5.5.6.5: a message whose length is wrong is read as far as it goes. */
Cause q2931_read(Octets octets, Q2931Message *message)
{
    Reader reader = reader_of(octets);
    const uint16_t preamble = read_u16(&reader);
    const uint32_t reference = read_u24(&reader);
    const uint8_t type = read_u8(&reader);
    const uint16_t length = (uint16_t)read_u24(&reader); /* after the instruction octet */
    uint8_t presence[UINT8_MAX + 1] = {MISSING};

    *message = (Q2931Message){
        .type = type,
        .call_reference = reference & Q2931_MAX_CALL_REFERENCE,
        .from_called_side = reference & CALL_REFERENCE_FLAG,
    };
    if (reader.overrun || preamble != (DISCRIMINATOR << 8 | CALL_REFERENCE_LENGTH))
        return CAUSE_PROTOCOL_ERROR;
    if (!types[type].name)
        return CAUSE_UNKNOWN_MESSAGE;
    reader.rest.length = MIN(reader.rest.length, length);
    read_elements(&reader, message, presence);
    return check_mandatory(message, presence);
}
