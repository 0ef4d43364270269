/* A VC from end to end. No node has this view: it is kept for observers and checks. */
#pragma once

#include "sim/atm/address.h"
#include "sim/atm/cause.h"
#include "sim/atm/traffic.h"
#include "sim/core/list.h"
#include "sim/core/time.h"

typedef enum { VC_DATA, VC_CONTROL } VcRole;

/* Times are as the root learns them, and TIME_NEVER until then. */
typedef struct {
    SimTime requested, connected, released;
    Cause cause;
} Lifetime;

typedef struct Circuit {
    uint64_t number; /* counts from 1 */
    bool multipoint;
    VcRole role;
    Traffic traffic;
    const struct Node *root;
    Lifetime life;
    List leaves; /* those not yet released */

    uint32_t connected_leaves, links;
    const struct Link *refused_by; /* the last link that had no room for it, or NULL */
    Cause refusal;
    struct VcGauges *gauges; /* the metrics' */
} Circuit;

/* A point-to-point VC has one. */
typedef struct {
    List in_circuit;
    const Circuit *circuit;
    AtmAddress address;
    const struct Node *node; /* NULL if no host had the address */
    Lifetime life;
} Leaf;
