/* A row is a RowHead; then each field's kind, and its number or length; then texts and blobs. */
#include "sim/trace/spool.h"

#include <glib.h>

enum { MOST_FIELDS = 16, PACKED_FIELD = 1 + sizeof(int64_t) };

typedef struct {
    uint64_t size; /* of what follows */
    uint32_t table, count;
} RowHead;

void spool_write(FILE *spool, TableId table, Fields row)
{
    RowHead head = {row.count * PACKED_FIELD, table, (uint32_t)row.count};
    uint8_t packed[sizeof head + (size_t)MOST_FIELDS * PACKED_FIELD];
    uint8_t *next = packed + sizeof head;

    g_assert(row.count <= MOST_FIELDS);
    for (size_t i = 0; i < row.count; i++, next += PACKED_FIELD) {
        next[0] = (uint8_t)row.items[i].kind;
        memcpy(next + 1, &row.items[i].integer, sizeof(int64_t));
        head.size += field_has_octets(&row.items[i]) ? row.items[i].length : 0;
    }
    memcpy(packed, &head, sizeof head);
    fwrite_unlocked(packed, 1, (size_t)(next - packed), spool);
    for (size_t i = 0; i < row.count; i++) {
        if (field_has_octets(&row.items[i]))
            fwrite_unlocked(row.items[i].octets, 1, row.items[i].length, spool);
    }
}

static void unpack(const char *packed, Field *fields, size_t count)
{
    const char *octets = packed + count * PACKED_FIELD;

    for (size_t i = 0; i < count; i++, packed += PACKED_FIELD) {
        fields[i] = (Field){(FieldKind)packed[0], .octets = octets};
        memcpy(&fields[i].integer, packed + 1, sizeof(int64_t));
        octets += field_has_octets(&fields[i]) ? fields[i].length : 0;
    }
}

bool spool_read(FILE *spool, RowSink *sink, void *context)
{
    g_autoptr(GString) body = g_string_new(NULL);
    Field fields[MOST_FIELDS];
    RowHead head;
    size_t got;

    while ((got = fread(&head, 1, sizeof head, spool)) == sizeof head) {
        g_string_set_size(body, head.size);
        if (fread(body->str, 1, head.size, spool) != head.size)
            return false;
        unpack(body->str, fields, head.count);
        sink(context, (TableId)head.table, (Fields){fields, head.count});
    }
    return got == 0 && !ferror(spool);
}
