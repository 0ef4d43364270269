#include "models/scsp/wire.h"

#include "sim/ip/llc.h"

enum {
    SCSP_PID = 0x0005,
    VERSION = 1,
    ID_LENGTH = 4,
    NULL_BIT = 1 << 15,
    AT_TYPE = 1,
    AT_SIZE = 2,
    AT_CHECKSUM = 4,
    AT_EXTENSIONS = 6,
    FIXED_LENGTH = 8,
    COMMON_LENGTH = 12 + 2 * ID_LENGTH,
};

/* B.3. */
enum { END_OF_EXTENSIONS = 0, EXTENSION_AUTHENTICATION = 1, EXTENSION_VENDOR_PRIVATE = 2 };
enum { EXTENSION_HEADER = 4, SPI_LENGTH = 4, MAC_LENGTH = 16, VENDOR_ID_LENGTH = 3 };

ScspType scsp_frame_type(Octets frame)
{
    Octets packet;

    if (!llc_match(frame, OUI_IANA, SCSP_PID, &packet) || packet.length <= AT_TYPE ||
        packet.data[AT_TYPE] > SCSP_HELLO)
        return 0;
    return packet.data[AT_TYPE];
}

static size_t extensions_length(const ScspKey *key)
{
    return key->secret ? 2 * EXTENSION_HEADER + SPI_LENGTH + MAC_LENGTH : 0;
}

static size_t common_part_at(ScspType type)
{
    return FIXED_LENGTH + (type == SCSP_HELLO ? 8U : type == SCSP_CA ? 4U : 0U);
}

size_t scsp_overhead(ScspType type, const ScspKey *key)
{
    return common_part_at(type) + COMMON_LENGTH + extensions_length(key);
}

bool scsp_frame_is_for_others(Octets frame, uint16_t protocol_id, uint16_t group)
{
    Octets packet;

    if (!llc_match(frame, OUI_IANA, SCSP_PID, &packet))
        return frame.length >= LLC_SNAP_LENGTH;

    Reader reader = reader_of(packet);

    read_octets(&reader, common_part_at(scsp_frame_type(frame)));
    return read_u32(&reader) != ((uint32_t)protocol_id << 16U | group) && !reader.overrun &&
           scsp_frame_type(frame) && internet_checksum(packet) == 0;
}

/* Records (B.2.0.2 and B.2.2.1). */

bool scsp_record_next(Reader *records, ScspRecord *record)
{
    record->hops = read_u16(records);

    const uint16_t length = read_u16(records);
    const uint8_t key_length = read_u8(records);
    const uint8_t origin_length = read_u8(records);

    record->is_null = read_u16(records) & NULL_BIT;
    record->sequence = (int32_t)read_u32(records);
    record->key = read_u32(records);
    record->origin = read_u32(records);
    if (key_length != ID_LENGTH || origin_length != ID_LENGTH || length < SCSP_SUMMARY_LENGTH ||
        record->sequence < SCSP_FIRST_SEQUENCE)
        return false;
    record->body = read_octets(records, length - (size_t)SCSP_SUMMARY_LENGTH);
    return !records->overrun;
}

void scsp_record_write(GByteArray *records, const ScspRecord *record)
{
    uint8_t summary[SCSP_SUMMARY_LENGTH] = {[4] = ID_LENGTH, [5] = ID_LENGTH};

    store_u16(summary, record->hops);
    store_u16(summary + 2, (uint16_t)(SCSP_SUMMARY_LENGTH + record->body.length));
    store_u16(summary + 6, record->is_null ? NULL_BIT : 0);
    store_u32(summary + 8, (uint32_t)record->sequence);
    store_u32(summary + 12, record->key);
    store_u32(summary + 16, record->origin);
    write_octets(records, summary, sizeof summary);
    if (record->body.length > 0)
        write_octets(records, record->body.data, record->body.length);
}

/* B.2.5. */
bool scsp_hello_lists(const ScspMessage *hello, uint32_t id)
{
    Reader records = reader_of(hello->records);
    bool is_listed = hello->has_receiver && hello->receiver == id;

    while (!is_listed && records.rest.length > 0) {
        Reader field = reader_of(read_octets(&records, read_u8(&records)));

        is_listed = field.rest.length == ID_LENGTH && read_u32(&field) == id;
    }
    return is_listed;
}

/* Authentication (B.3.1.4). */

/* The checksum covers the MAC, so it counts as zero here, as the MAC's own field does. */
static void compute_mac(Octets packet, size_t mac_at, const ScspKey *key, uint8_t *mac)
{
    g_autofree uint8_t *zeroed = g_memdup2(packet.data, packet.length);
    g_autoptr(GHmac) hmac =
        g_hmac_new(G_CHECKSUM_MD5, (const guchar *)key->secret, strlen(key->secret));
    gsize length = MAC_LENGTH;

    store_u16(zeroed + AT_CHECKSUM, 0);
    memset(zeroed + mac_at, 0, MAC_LENGTH);
    g_hmac_update(hmac, zeroed, (gssize)packet.length);
    g_hmac_get_digest(hmac, mac, &length);
}

bool scsp_is_authentic(Octets frame, const ScspMessage *message, const ScspKey *key)
{
    const Octets packet = {frame.data + LLC_SNAP_LENGTH, frame.length - LLC_SNAP_LENGTH};
    Reader value = reader_of(message->authentication);
    uint8_t mac[MAC_LENGTH];

    if (!key->secret)
        return true;
    if (read_u32(&value) != key->spi || value.rest.length != MAC_LENGTH)
        return false;
    compute_mac(packet, (size_t)(value.rest.data - packet.data), key, mac);
    return memcmp(mac, value.rest.data, MAC_LENGTH) == 0;
}

static void authenticate(GByteArray *out, const ScspKey *key)
{
    const size_t start = out->len - (size_t)LLC_SNAP_LENGTH;
    const size_t mac_at = start + EXTENSION_HEADER + SPI_LENGTH;

    write_u16(out, EXTENSION_AUTHENTICATION);
    write_u16(out, SPI_LENGTH + MAC_LENGTH);
    write_u32(out, key->spi);
    write_zeros(out, MAC_LENGTH + EXTENSION_HEADER); /* with the End Of Extensions */

    uint8_t *packet = out->data + LLC_SNAP_LENGTH;

    store_u16(packet + AT_EXTENSIONS, (uint16_t)start);
    compute_mac((Octets){packet, out->len - LLC_SNAP_LENGTH}, mac_at, key, packet + mac_at);
}

/* Reading. */

static bool records_are_sound(const ScspMessage *message)
{
    Reader records = reader_of(message->records);
    ScspRecord record;

    for (uint16_t i = 0; i < message->count; i++) {
        if (message->type == SCSP_HELLO)
            read_octets(&records, read_u8(&records));
        else if (!scsp_record_next(&records, &record) ||
                 (record.body.length > 0 && (message->type != SCSP_CSU_REQUEST || record.is_null)))
            return false;
    }
    return !records.overrun && records.rest.length == 0;
}

/* What may occur only once: each type, but the vendor-private one for each vendor (B.3.2). */
static guint extension_identity(uint16_t type, Octets value)
{
    if (type != EXTENSION_VENDOR_PRIVATE)
        return type;
    return 1U << 24 | (guint)value.data[0] << 16 | (guint)value.data[1] << 8 | value.data[2];
}

/* B.3. All but authentication are skipped. */
static bool read_extensions(Reader *reader, ScspMessage *message)
{
    g_autoptr(GHashTable) seen = g_hash_table_new(NULL, NULL);

    for (;;) {
        const uint16_t type = read_u16(reader);
        const Octets value = read_octets(reader, read_u16(reader));

        if (type == END_OF_EXTENSIONS)
            return value.length == 0 && !reader->overrun && reader->rest.length == 0;
        if ((type == EXTENSION_AUTHENTICATION && value.length < SPI_LENGTH) ||
            (type == EXTENSION_VENDOR_PRIVATE && value.length < VENDOR_ID_LENGTH) ||
            !g_hash_table_add(seen, GUINT_TO_POINTER(extension_identity(type, value))))
            return false;
        if (type == EXTENSION_AUTHENTICATION)
            message->authentication = value;
    }
}

/* B.2.0.1. */
static bool read_common_part(Reader *reader, ScspMessage *message)
{
    message->protocol_id = read_u16(reader);
    message->group = read_u16(reader);
    read_u16(reader);
    message->flags = read_u16(reader);

    const uint8_t sender_length = read_u8(reader);
    const uint8_t receiver_length = read_u8(reader);

    message->count = read_u16(reader);
    message->sender = read_u32(reader);
    message->has_receiver = receiver_length > 0;
    if (message->has_receiver)
        message->receiver = read_u32(reader);
    message->records = reader->rest;
    return !reader->overrun && sender_length == ID_LENGTH &&
           (receiver_length == ID_LENGTH || (receiver_length == 0 && message->type == SCSP_HELLO));
}

static bool read_mandatory_part(Reader reader, ScspMessage *message)
{
    if (message->type == SCSP_CA)
        message->ca_sequence = read_u32(&reader);
    if (message->type == SCSP_HELLO) {
        message->hello_interval_s = read_u16(&reader);
        message->dead_factor = read_u16(&reader);
        read_u32(&reader); /* unused, and the Family ID */
        if (message->hello_interval_s == 0 || message->dead_factor == 0)
            return false;
    }
    return read_common_part(&reader, message) && records_are_sound(message);
}

bool scsp_message_read(Octets frame, ScspMessage *message)
{
    *message = (ScspMessage){.type = scsp_frame_type(frame)};
    if (!message->type)
        return false;

    const Octets packet = {frame.data + LLC_SNAP_LENGTH, frame.length - LLC_SNAP_LENGTH};
    Reader reader = reader_of(packet);
    const uint8_t version = read_u8(&reader);

    read_u8(&reader);
    if (version != VERSION || read_u16(&reader) != packet.length || internet_checksum(packet) != 0)
        return false;
    read_u16(&reader);

    const uint16_t extensions = read_u16(&reader);

    if (extensions == 0)
        return read_mandatory_part(reader, message);
    return extensions >= FIXED_LENGTH &&
           read_mandatory_part(reader_of(read_octets(&reader, extensions - (size_t)FIXED_LENGTH)),
                               message) &&
           read_extensions(&reader, message);
}

/* Writing. */

static void write_common_part(GByteArray *out, const ScspMessage *message)
{
    write_u16(out, message->protocol_id);
    write_u16(out, message->group);
    write_u32(out, message->flags);
    write_u8(out, ID_LENGTH);
    write_u8(out, message->has_receiver ? ID_LENGTH : 0);
    write_u16(out, message->count);
    write_u32(out, message->sender);
    if (message->has_receiver)
        write_u32(out, message->receiver);
}

static void seal(GByteArray *out, const ScspKey *key)
{
    const size_t length = out->len - LLC_SNAP_LENGTH + extensions_length(key);

    store_u16(out->data + LLC_SNAP_LENGTH + AT_SIZE, (uint16_t)length);
    if (key->secret)
        authenticate(out, key);

    uint8_t *packet = out->data + LLC_SNAP_LENGTH;

    store_u16(packet + AT_CHECKSUM, internet_checksum((Octets){packet, length}));
}

GByteArray *scsp_message_write(const ScspMessage *message, const ScspKey *key)
{
    const size_t reserved = scsp_overhead(message->type, key) + message->records.length;
    GByteArray *out = g_byte_array_sized_new((guint)(LLC_SNAP_LENGTH + reserved));

    llc_write(out, OUI_IANA, SCSP_PID);
    write_u8(out, VERSION);
    write_u8(out, (uint8_t)message->type);
    write_zeros(out, FIXED_LENGTH - AT_SIZE);
    if (message->type == SCSP_CA)
        write_u32(out, message->ca_sequence);
    if (message->type == SCSP_HELLO) {
        write_u16(out, message->hello_interval_s);
        write_u16(out, message->dead_factor);
        write_u32(out, 0);
    }
    write_common_part(out, message);
    if (message->records.length > 0)
        write_octets(out, message->records.data, message->records.length);
    seal(out, key);
    return out;
}
