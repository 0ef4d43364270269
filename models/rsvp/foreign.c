#include "models/rsvp/foreign.h"

enum { MOST_FOREIGN = 512 }; /* octets, so that a merged RESV still fits a LAN's MTU */

static Octets next_object(Reader *objects)
{
    Reader header = *objects;

    return read_octets(objects, read_u16(&header));
}

/* §3.10: only one copy of each. */
void rsvp_foreign_add_object(GByteArray **set, Octets object)
{
    if (object.length + (*set ? (*set)->len : 0) > MOST_FOREIGN)
        return;
    if (!*set)
        *set = g_byte_array_new();
    for (Reader held = reader_of(octets_of(*set)); held.rest.length > 0;) {
        const Octets other = next_object(&held);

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
        rsvp_foreign_add_object(set, next_object(&objects));
}

bool rsvp_foreign_replace(GByteArray **set, const GByteArray *with)
{
    g_autoptr(GByteArray) former = g_steal_pointer(set);

    rsvp_foreign_add(set, with);
    if (!former || !*set)
        return former != *set;
    return former->len != (*set)->len || memcmp(former->data, (*set)->data, former->len) != 0;
}
