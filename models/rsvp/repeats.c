/*
 * Nearly every PATH is a refresh, which repeats the last one octet for octet (RFC 2205 §2.3). So
 * each sender keeps the packet that made its state, and a repeat of that need not be read.
 */
#include "models/rsvp/state.h"
#include "sim/core/hash.h"

static guint hash_path(gconstpointer key)
{
    enum { HEADERS = 56 }; /* with the sender's address and the checksum, in IPv6 too */
    const Octets packet = ((const KnownPath *)key)->packet;

    return (guint)hash_octets(HASH_START, packet.data, MIN(packet.length, HEADERS));
}

static gboolean paths_equal(gconstpointer left, gconstpointer right)
{
    const KnownPath *a = left, *b = right;

    return a->vif == b->vif && a->packet.length == b->packet.length &&
           memcmp(a->packet.data, b->packet.data, a->packet.length) == 0;
}

GHashTable *rsvp_known_paths_new(void)
{
    return g_hash_table_new_full(hash_path, paths_equal, g_free, NULL);
}

const KnownPath *rsvp_recognise_path(const Rsvp *rsvp, Vif vif, Octets packet)
{
    return g_hash_table_lookup(rsvp->known_paths, &(KnownPath){packet, .vif = vif});
}

void rsvp_forget_path(RsvpSender *sender)
{
    if (sender->known_path)
        g_hash_table_remove(sender->session->rsvp->known_paths,
                            g_steal_pointer(&sender->known_path));
}

void rsvp_remember_path(RsvpSender *sender, Vif vif, Octets packet, SimTime lifetime)
{
    KnownPath *known = g_malloc(sizeof *known + packet.length);

    *known = (KnownPath){
        {memcpy(known + 1, packet.data, packet.length), packet.length}, sender, lifetime, vif};
    rsvp_forget_path(sender);
    sender->known_path = known;
    g_hash_table_add(sender->session->rsvp->known_paths, known);
}
