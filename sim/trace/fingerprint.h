/* A hash of what the network did: messages, VC changes, frames and packets, with their times. */
#pragma once

#include "sim/core/hash.h"
#include "sim/host/host.h"

typedef enum {
    SEEN_CIRCUIT = 1,
    SEEN_LEAF,
    SEEN_SIGNALLING,
    SEEN_FRAME_SENT,
    SEEN_FRAME_DELIVERED,
    SEEN_PACKET,
} Seen;

typedef struct Fingerprint {
    const Clock *clock;
    uint64_t hash;
} Fingerprint;

static inline void fingerprint_add(Fingerprint *fingerprint, Seen seen, uint32_t node_number,
                                   uint64_t detail)
{
    uint64_t hash = hash_word(fingerprint->hash, (uint64_t)clock_now(fingerprint->clock));

    hash = hash_word(hash, (uint64_t)seen << 32 | node_number);
    fingerprint->hash = hash_word(hash, detail);
}

/* It does not observe these two itself: see delivery_feed. */

static inline void fingerprint_add_frame(Fingerprint *fingerprint, const Host *host,
                                         const Frame *frame)
{
    fingerprint_add(fingerprint, SEEN_FRAME_DELIVERED, host->node_number, frame->serial);
}

static inline void fingerprint_add_packet(Fingerprint *fingerprint, const Host *host,
                                          const Packet *packet, bool wanted)
{
    fingerprint_add(fingerprint, SEEN_PACKET, host->node_number,
                    (uint64_t)packet->sequence << 1 | wanted);
}

Fingerprint *fingerprint_new(World *world);
void fingerprint_free(Fingerprint *fingerprint);

/* So far, as 16 hexadecimal digits. */
char *fingerprint_text(const Fingerprint *fingerprint);
