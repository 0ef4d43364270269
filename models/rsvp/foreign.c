#include "models/rsvp/foreign.h"

enum { CLASS_AT = 2, CLASS_POLICY_DATA = 14 };

Octets rsvp_foreign_next(Reader *objects)
{
    Reader header = *objects;

    return read_octets(objects, read_u16(&header));
}

/* §3.10: only one copy of each. */
void rsvp_foreign_add_object(GByteArray **set, Octets object)
{
    if (!*set)
        *set = g_byte_array_new();
    for (Reader held = reader_of(octets_of(*set)); held.rest.length > 0;) {
        const Octets other = rsvp_foreign_next(&held);

        if (other.length == object.length && memcmp(other.data, object.data, other.length) == 0)
            return;
    }
    write_octets(*set, object.data, object.length);
}

void rsvp_foreign_add(GByteArray **set, const GByteArray *more)
{
    if (!more)
        return;
    for (Reader objects = reader_of(octets_of(more)); objects.rest.length > 0;)
        rsvp_foreign_add_object(set, rsvp_foreign_next(&objects));
}

bool rsvp_foreign_replace(GByteArray **set, const GByteArray *with)
{
    g_autoptr(GByteArray) former = g_steal_pointer(set);

    rsvp_foreign_add(set, with);
    if (!former || !*set)
        return former != *set;
    return former->len != (*set)->len || memcmp(former->data, (*set)->data, former->len) != 0;
}

bool rsvp_is_policy_data(Octets object)
{
    return object.data[CLASS_AT] == CLASS_POLICY_DATA;
}

GByteArray *rsvp_foreign_shortened(const GByteArray *set, size_t excess)
{
    GByteArray *kept = g_byte_array_new();

    for (Reader objects = reader_of(octets_of(set)); objects.rest.length > 0;) {
        const Octets object = rsvp_foreign_next(&objects);

        if (objects.rest.length >= excess)
            write_octets(kept, object.data, object.length);
    }
    return kept;
}
