#include "sim/trace/message_packer.h"

#include "sim/core/hash.h"

#include <glib.h>
#include <string.h>

enum {
    HEAD_OCTETS = 64,     /* where protocols keep what changes: checksums, numbers, the source */
    SHORTEST_PART = 256,  /* of the rest, which is mostly a list that changes in one place */
    MOST_KNOWN = 8 << 20, /* octets; a long run forgets, and stores some things again */
};

enum { SENT, TIME, PROTOCOL, TYPE, SENDER, RECEIVER, VC, OCTETS, FRAME }; /* of `messages` */

struct MessagePacker {
    PackedSink *sink;
    void *context;
    uint64_t run;
    GHashTable *known; /* from a row, as a GString, to its place */
    size_t known_octets;
    GString *key;
};

/* GLib's own would go octet by octet. */
static guint hash_key(gconstpointer key)
{
    return (guint)hash_octets(HASH_START, ((const GString *)key)->str, ((const GString *)key)->len);
}

static gboolean keys_equal(gconstpointer left, gconstpointer right)
{
    const GString *a = left, *b = right;

    return a->len == b->len && memcmp(a->str, b->str, a->len) == 0;
}

/* In one block, for g_free. It must not be changed. */
static GString *copy_key(const GString *key)
{
    GString *copy = g_malloc(sizeof *copy + key->len);

    *copy = (GString){memcpy(copy + 1, key->str, key->len), key->len, 0};
    return copy;
}

MessagePacker *message_packer_new(PackedSink *sink, void *context)
{
    MessagePacker *packer = g_new(MessagePacker, 1);

    *packer = (MessagePacker){sink, context, .key = g_string_new(NULL),
                              .known = g_hash_table_new_full(hash_key, keys_equal, g_free, NULL)};
    return packer;
}

void message_packer_free(MessagePacker *packer)
{
    g_hash_table_unref(packer->known);
    g_string_free(packer->key, TRUE);
    g_free(packer);
}

static void write_key(GString *key, PackedId table, Fields row)
{
    g_string_append_c(g_string_truncate(key, 0), (char)table);
    for (const Field *field = row.items; field < row.items + row.count; field++) {
        g_string_append_c(key, (char)field->kind);
        if (field->kind != FIELD_NULL)
            g_string_append_len(key, (const char *)&field->integer, sizeof field->integer);
        if (field_has_octets(field))
            g_string_append_len(key, field->octets, (gssize)field->length);
    }
}

/* The place of such a row, which is added unless it is there. */
static Field place_of(MessagePacker *packer, PackedId table, Fields row)
{
    void *place;

    write_key(packer->key, table, row);
    if (!g_hash_table_lookup_extended(packer->known, packer->key, NULL, &place)) {
        place = GSIZE_TO_POINTER(packer->sink(packer->context, packer->run, table, row));
        g_hash_table_insert(packer->known, copy_key(packer->key), place);
        packer->known_octets += packer->key->len;
    }
    return field_count(GPOINTER_TO_SIZE(place));
}

static Field place_of_octets(MessagePacker *packer, const uint8_t *octets, size_t length)
{
    const size_t head = MIN(length, HEAD_OCTETS);
    const size_t part = MAX((length - head + PACKED_PARTS - 1) / PACKED_PARTS, SHORTEST_PART);
    Field row[1 + PACKED_PARTS] = {field_blob(octets, head)};

    for (size_t i = 1, start = head; start < length; i++, start += part) {
        const Field alone[1 + PACKED_PARTS] = {
            field_blob(octets + start, MIN(part, length - start))};

        row[i] = place_of(packer, PACKED_OCTETS, (Fields){alone, G_N_ELEMENTS(alone)});
    }
    return place_of(packer, PACKED_OCTETS, (Fields){row, G_N_ELEMENTS(row)});
}

void message_packer_add(MessagePacker *packer, uint64_t run, Fields row)
{
    const Field *field = row.items;

    if (run != packer->run || packer->known_octets > MOST_KNOWN) {
        g_hash_table_remove_all(packer->known);
        packer->known_octets = 0;
        packer->run = run;
    }

    const Field kind =
        place_of(packer, PACKED_KINDS, (Fields){field + PROTOCOL, OCTETS - PROTOCOL});
    const Field content = field_has_octets(&field[OCTETS])
                              ? place_of_octets(packer, field[OCTETS].octets, field[OCTETS].length)
                              : field_null();

    packer->sink(packer->context, run, PACKED_ROWS,
                 FIELDS(field[SENT], field[TIME], field[FRAME], kind, content));
}
