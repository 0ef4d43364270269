/* A frame goes to the decoder of every protocol in models/main.c, and to the readers of the rest.
 */
#include "models/earth/mis/sync.h"
#include "models/hms/wire.h"
#include "models/mars/distributed/record.h"
#include "models/scsp/wire.h"
#include "sim/cli/cli.h"
#include "tests/fuzz/fuzz.h"

int list_protocols(int argc, char **argv); /* the program's main, renamed by the build */

static Protocols all_protocols;

int cli_main(G_GNUC_UNUSED int argc, G_GNUC_UNUSED char **argv, Protocols protocols)
{
    all_protocols = protocols;
    return 0;
}

/* The build puts it in the place of internet_checksum, which few mutations would get past. */
uint16_t always_right(Octets octets) __asm__("__wrap_internet_checksum");

uint16_t always_right(Octets octets)
{
    /* ASan still sees a sum that would run past the frame. */
    g_free(g_memdup2(octets.data, octets.length));
    return 0;
}

static void feed_decoder(const Decoder *decoder, Octets frame)
{
    const char *type = decoder->classify(frame);

    if (!type)
        return;
    g_assert_true(g_strv_contains(decoder->types, type));

    g_autoptr(Value) fields = decoder->decode(frame);

    g_assert_true(!fields || fields->kind == VALUE_TABLE);
}

static void feed_ip(Octets packet, Octets frame)
{
    IpHeader header;

    if (ip_header_read(packet, &header))
        g_assert_true(header.payload.data + header.payload.length <= frame.data + frame.length);
}

static void feed_records(const ScspMessage *message)
{
    Reader records = reader_of(message->records);
    ScspRecord record;
    MarsRecord mars;
    EarthFact earth;

    while (message->type != SCSP_HELLO && scsp_record_next(&records, &record)) {
        mars_record_read(record.body, &mars);
        earth_fact_read(record.body, &earth);
    }
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    const Octets frame = {data, size};
    MarsData mars;
    HmsData hms;
    ScspMessage scsp;

    if (!all_protocols)
        list_protocols(0, NULL);
    for (Protocols each = all_protocols; *each; each++) {
        for (const Decoder *const *decoder = (*each)->decoders; decoder && *decoder; decoder++)
            feed_decoder(*decoder, frame);
    }
    if (mars_data_read(frame, &mars) == MARS_VALID)
        feed_ip(mars.packet, frame);
    if (hms_data_read(frame, &hms))
        feed_ip(hms.packet, frame);
    if (scsp_message_read(frame, &scsp))
        feed_records(&scsp);
    return 0;
}
