#include "sim/trace/fingerprint.h"

/* A data frame's headers and stamp lie within this; the rest is padding. */
enum { DATA_OCTETS_HASHED = 96 };

static void add(Fingerprint *fingerprint, Seen seen, const Node *node, uint64_t detail)
{
    fingerprint_add(fingerprint, seen, node ? node->number : UINT32_MAX, detail);
}

static uint64_t change_of(const Circuit *circuit, const Lifetime *life, LifeEvent event)
{
    return circuit->number << 16 | (uint64_t)life->cause << 8 | event;
}

static void on_circuit(void *context, const Circuit *circuit, LifeEvent event)
{
    add(context, SEEN_CIRCUIT, circuit->root, change_of(circuit, &circuit->life, event));
}

static void on_leaf(void *context, const Leaf *leaf, LifeEvent event)
{
    add(context, SEEN_LEAF, leaf->node, change_of(leaf->circuit, &leaf->life, event));
}

static void on_signalling(void *context, const Link *link, const Frame *message,
                          G_GNUC_UNUSED uint64_t circuit_number)
{
    add(context, SEEN_SIGNALLING, message->sender, hash_text(link->number, message->type));
}

static void on_frame_sent(void *context, const Circuit *circuit, Frame *frame)
{
    const size_t hashed = frame->type ? frame->length : MIN(frame->length, DATA_OCTETS_HASHED);

    add(context, SEEN_FRAME_SENT, frame->sender,
        hash_octets(hash_word(circuit->number, frame->length), frame->octets, hashed));
}

Fingerprint *fingerprint_new(World *world)
{
    Fingerprint *fingerprint = g_new(Fingerprint, 1);

    *fingerprint = (Fingerprint){world->clock, HASH_START};
    network_observe(world->network,
                    &(AtmObserver){fingerprint, .circuit_changed = on_circuit,
                                   .leaf_changed = on_leaf, .signalling_arrived = on_signalling,
                                   .frame_sent = on_frame_sent});
    return fingerprint;
}

void fingerprint_free(Fingerprint *fingerprint)
{
    g_free(fingerprint);
}

char *fingerprint_text(const Fingerprint *fingerprint)
{
    return g_strdup_printf("%016" G_GINT64_MODIFIER "x", fingerprint->hash);
}
