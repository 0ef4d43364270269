/* What the kinds of fault share. */
#pragma once

#include "sim/fault/fault.h"
#include "sim/host/host.h"

/* Each is a `const FaultKind fault_NAME` in this folder. A new one goes last: draws follow the
 * order. */
/* clang-format off */
#define FAULT_KINDS(KIND) \
    KIND(crash) KIND(hang) KIND(cut) KIND(partition) \
    KIND(loss) KIND(noise) \
    KIND(drop) KIND(delay) KIND(duplicate) KIND(corrupt) \
    KIND(reject)
/* clang-format on */

#define DECLARE_KIND(name) extern const FaultKind fault_##name;
FAULT_KINDS(DECLARE_KIND)

struct Faults {
    World *world;
    GPtrArray *all;
    GHashTable *streams; /* how many have been drawn under each name */
    struct MessageFaults *messages;
    GPtrArray *rejections; /* of Fault: those in force */
};

/* Every kind's state begins with this. */
typedef struct {
    SimTime duration;
} FaultState;

static inline bool fault_waits_in_vain(const Fault *fault)
{
    return fault->end == TIME_NEVER && !fault->kind->target && fault->strikes == 0;
}

/* clang-format off */
#define FAULT_DURATION_OPTION \
    {"duration", OPTION_DURATION, offsetof(FaultState, duration), .positive = true, \
     .help = "how long it lasts; by default until it is cleared"}
/* clang-format on */

/* Keyed by kind and target, so that a fault elsewhere changes none of this one's draws. */
Random fault_random(const Fault *fault);

/* A link, or a host for its link. It becomes the fault's. */
Link *fault_link_target(Fault *fault, const Value *target, GError **error);

void message_faults_free(struct MessageFaults *messages);

/* "from h1 to h2", for whichever of the two are given. */
void fault_describe_ends(GString *text, const Host *from, const Host *to);
