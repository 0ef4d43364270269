#include "sim/study/capture/capture.h"

#include "sim/atm/signalling/wire.h"
#include "sim/host/host.h"
#include "sim/ip/llc.h"
#include "sim/script/parameters.h"
#include "sim/study/capture/files.h"
#include "sim/trace/names.h"

#include <errno.h>
#include <pcap/pcap.h>

/* The pseudo-header of LINKTYPE_SUNATM is an octet of flags, the VPI, and two octets of VCI. */
enum { SUNATM_HEADER = 4, SUNATM_SENT = 0x80, SUNATM_LLC = 2, SUNATM_SIGNALLING = 6 };

enum {
    VCI_SIGNALLING = 5,
    LLC_SAP_SNAP = 0xAA,
    MOST_OPEN_FILES = 200, /* the others are opened for each packet, as descriptors may run out */
};

/* One host's file. */
typedef struct {
    char *path;
    pcap_dumper_t *dumper; /* NULL between packets, unless it stays open */
    bool stays_open;
    GHashTable *labels; /* on the host's link, by label_key */
} Tap;

struct Capture {
    World *world;
    const char *folder;
    uint64_t run;
    GPtrArray *wanted; /* names; NULL for all */
    GPtrArray *taps;   /* by the host's number; NULL for one that is not wanted */
    GHashTable *taken; /* names of files */
    guint open_files;
    pcap_t *format;
    GByteArray *packet;
    GError *failure;
};

/* Files. */

static void note_failure(Capture *capture, const Tap *tap)
{
    if (capture->failure)
        return;
    fail_environment(&capture->failure, "%s: cannot write it: %s", tap->path, g_strerror(errno));
    world_fail(capture->world, g_error_copy(capture->failure));
}

static void close_file(Capture *capture, Tap *tap)
{
    if (tap->dumper && pcap_dump_flush(tap->dumper) != 0)
        note_failure(capture, tap);
    g_clear_pointer(&tap->dumper, pcap_dump_close);
}

static Tap *tap_new(Capture *capture, const Host *host)
{
    Tap *tap = g_new(Tap, 1);

    *tap = (Tap){capture_path(capture->folder, capture->run, host, capture->taken),
                 .stays_open = capture->open_files++ < MOST_OPEN_FILES,
                 .labels = g_hash_table_new(NULL, NULL)};
    if (captures_make_folder(capture->folder))
        tap->dumper = pcap_dump_open(capture->format, tap->path);
    if (!tap->dumper)
        note_failure(capture, tap);
    if (!tap->stays_open)
        close_file(capture, tap);
    return tap;
}

/* Hosts come into being at any time, and get their files in that order. */
static void tap_new_hosts(Capture *capture)
{
    while (capture->taps->len < capture->world->hosts->len) {
        const Host *host = capture->world->hosts->pdata[capture->taps->len];
        const bool is_wanted =
            !capture->wanted ||
            g_ptr_array_find_with_equal_func(capture->wanted, host->node->name, g_str_equal, NULL);

        g_ptr_array_add(capture->taps, is_wanted ? tap_new(capture, host) : NULL);
    }
}

static Tap *tap_at(Capture *capture, const Node *node)
{
    tap_new_hosts(capture);
    return node->host && !capture->failure ? capture->taps->pdata[node->host->number] : NULL;
}

static void write_packet(Capture *capture, Tap *tap, uint8_t flags, Label label, const Frame *frame)
{
    const SimTime now = clock_now(capture->world->clock);
    const uint32_t length = SUNATM_HEADER + frame->length;
    const struct pcap_pkthdr header = {{now / TIME_S, now % TIME_S / TIME_NS}, length, length};
    GByteArray *packet = g_byte_array_set_size(capture->packet, 0);

    write_u32(packet, (uint32_t)flags << 24 | label);
    write_octets(packet, frame->octets, frame->length);
    if (!tap->dumper)
        tap->dumper = pcap_dump_open_append(capture->format, tap->path);
    if (tap->dumper)
        pcap_dump((u_char *)tap->dumper, &header, packet->data);
    if (!tap->dumper || ferror(pcap_dump_file(tap->dumper)))
        note_failure(capture, tap);
    if (!tap->stays_open)
        close_file(capture, tap);
}

/* Packets. Like any analyser on the link, it learns each VC's VPI and VCI from the signalling. */

/* A host that calls itself has the VC on its link twice. */
static void *label_key(uint64_t circuit, bool at_caller)
{
    return GSIZE_TO_POINTER(2 * circuit + at_caller);
}

static void write_pdu(void *capture, const Node *node, const Frame *pdu, bool is_sent)
{
    Tap *tap = tap_at(capture, node);

    if (tap)
        write_packet(capture, tap, SUNATM_SIGNALLING | (is_sent ? SUNATM_SENT : 0), VCI_SIGNALLING,
                     pdu);
}

/* Over SSCOP, a message is written as the PDUs that carry it. */
static void write_signalling(Capture *capture, const Link *link, const Node *node,
                             const Frame *frame, uint64_t circuit)
{
    Tap *tap = tap_at(capture, node);
    const bool is_sent = node == frame->sender;
    Q2931Message message = {0};

    if (!tap)
        return;
    if (q2931_decode(sscop_payload(frame_sdu(frame)), &message) && message.label)
        g_hash_table_insert(tap->labels, label_key(circuit, is_sent != message.from_called_side),
                            GUINT_TO_POINTER(message.label));
    if (!link_has_sscop(link))
        write_pdu(capture, node, frame, is_sent);
}

static void signalling_sent(void *context, const Link *link, const Frame *message, uint64_t circuit)
{
    write_signalling(context, link, message->sender, message, circuit);
}

static void signalling_arrived(void *context, const Link *link, const Frame *message,
                               uint64_t circuit)
{
    write_signalling(context, link, link_far_end(link, message->sender), message, circuit);
}

/*
 * A LAN has no signalling, which leaves its frames with VPI and VCI 0. Background traffic and Lua
 * agents send frames that have no LLC header.
 */
static void write_frame(Capture *capture, const Circuit *circuit, const Node *node,
                        const Frame *frame, bool is_sent)
{
    Tap *tap = tap_at(capture, node);
    const void *key = label_key(circuit->number, is_sent == (frame->sender == circuit->root));
    const bool is_llc = frame->length >= LLC_SNAP_LENGTH && frame->octets[0] == LLC_SAP_SNAP;

    if (tap)
        write_packet(capture, tap, (is_llc ? SUNATM_LLC : 0) | (is_sent ? SUNATM_SENT : 0),
                     GPOINTER_TO_UINT(g_hash_table_lookup(tap->labels, key)), frame);
}

static void frame_sent(void *context, const Circuit *circuit, Frame *frame)
{
    write_frame(context, circuit, frame->sender, frame, true);
}

static void frame_delivered(void *context, const Circuit *circuit, const Node *host,
                            const Frame *frame)
{
    write_frame(context, circuit, host, frame, false);
}

/* Start and end. */

Capture *capture_new(World *world, const char *hosts, const char *folder, uint64_t run)
{
    Capture *capture = g_new(Capture, 1);

    *capture = (Capture){world,
                         folder,
                         run,
                         g_str_equal(hosts, CAPTURE_ALL) ? NULL : parameters_split(hosts),
                         g_ptr_array_new(),
                         names_new(),
                         .format = pcap_open_dead_with_tstamp_precision(
                             DLT_SUNATM, SUNATM_HEADER + AAL5_MAX_SDU, PCAP_TSTAMP_PRECISION_NANO),
                         .packet = g_byte_array_new()};
    network_observe(world->network,
                    &(AtmObserver){capture, .signalling_sent = signalling_sent,
                                   .signalling_arrived = signalling_arrived, .sscop_pdu = write_pdu,
                                   .frame_sent = frame_sent, .frame_delivered = frame_delivered});
    return capture;
}

static void warn_of_strangers(const Capture *capture, GPtrArray *warnings)
{
    const GPtrArray *hosts = capture->world->hosts;
    g_autoptr(GPtrArray) known = g_ptr_array_new();

    for (guint i = 0; i < hosts->len; i++)
        g_ptr_array_add(known, ((const Host *)hosts->pdata[i])->node->name);
    for (guint i = 0; capture->wanted && i < capture->wanted->len; i++) {
        const char *name = capture->wanted->pdata[i];
        g_autoptr(GError) unknown = NULL;

        if (g_ptr_array_find_with_equal_func(known, name, g_str_equal, NULL))
            continue;
        fail_unknown(&unknown, "host", name, (const char **)known->pdata, known->len);
        g_ptr_array_add(warnings, g_strconcat("--pcap: ", unknown->message, NULL));
    }
}

static void tap_finish(Capture *capture, Tap *tap)
{
    close_file(capture, tap);
    g_hash_table_unref(tap->labels);
    g_free(tap->path);
    g_free(tap);
}

bool capture_finish(Capture *capture, GPtrArray *warnings, GError **error)
{
    tap_new_hosts(capture);
    warn_of_strangers(capture, warnings);
    for (guint i = 0; i < capture->taps->len; i++) {
        if (capture->taps->pdata[i])
            tap_finish(capture, capture->taps->pdata[i]);
    }

    GError *failure = capture->failure;

    g_clear_pointer(&capture->wanted, g_ptr_array_unref);
    g_ptr_array_unref(capture->taps);
    g_hash_table_unref(capture->taken);
    g_byte_array_unref(capture->packet);
    pcap_close(capture->format);
    g_free(capture);
    if (failure)
        g_propagate_error(error, failure);
    return !failure;
}
