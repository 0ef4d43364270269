/*
 * Nearly every PATH is a refresh, which repeats the last one octet for octet (RFC 2205 §2.3). So
 * each sender keeps the packet that made its state, and a repeat of that need not be read.
 */
#include "models/rsvp/state.h"
#include "sim/core/hash.h"

/* Of two packets with one key, the later is known, and the other is read in the usual way. */
static uint32_t key_of(Octets packet)
{
    enum { HEADERS = 56 }; /* with the sender's address and the checksum, in IPv6 too */

    return (uint32_t)hash_octets(HASH_START, packet.data, MIN(packet.length, HEADERS)) >> 1;
}

const KnownPath *rsvp_recognise_path(const Rsvp *rsvp, Vif vif, Octets packet)
{
    const KnownPath *known = number_map_get(&rsvp->known_paths, key_of(packet)).pointer;

    if (!known)
        return NULL;

    /* Half a minute has passed since any of this was used, so ask for it all at once. */
    prefetch_lines(known, (uint32_t)((sizeof *known + packet.length) / CACHE_LINE + 2));
    prefetch_lines(known->sender, sizeof *known->sender / CACHE_LINE);
    return known->vif == vif && known->length == packet.length &&
                   memcmp(known->packet, packet.data, packet.length) == 0
               ? known
               : NULL;
}

void rsvp_forget_path(RsvpSender *sender)
{
    NumberMap *known_paths = &sender->session->rsvp->known_paths;
    g_autofree KnownPath *known = g_steal_pointer(&sender->known_path);

    if (known && number_map_get(known_paths, known->key).pointer == known)
        number_map_remove(known_paths, known->key);
}

void rsvp_remember_path(RsvpSender *sender, Vif vif, Octets packet, SimTime lifetime)
{
    KnownPath *known = g_malloc(sizeof *known + packet.length);

    *known = (KnownPath){sender, lifetime, packet.length, vif, key_of(packet)};
    memcpy(known->packet, packet.data, packet.length);
    rsvp_forget_path(sender);
    sender->known_path = known;
    number_map_at(&sender->session->rsvp->known_paths, known->key)->pointer = known;
}
