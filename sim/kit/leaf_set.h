/*
 * A multipoint VC that follows a wanted set of leaves (RFC 2022 §5.1.3). It calls the first leaf
 * that answers, adds the others, and calls afresh whenever it has leaves but no VC.
 */
#pragma once

#include "sim/host/agent.h"

typedef struct LeafSet LeafSet;

/* Each callback is optional, and may change or free the set. */
typedef struct {
    void (*connected)(void *context, const AtmAddress *leaf);

    /* It could not be added and will not be tried again. It has left the set. */
    void (*failed)(void *context, const AtmAddress *leaf, Cause cause);

    /* It could not be added, and will be tried again. */
    void (*retrying)(void *context, const AtmAddress *leaf, Cause cause);

    /* It dropped off, and has left the set. A release drops each connected leaf in this way. */
    void (*dropped)(void *context, const AtmAddress *leaf, Cause cause);

    /* The network released the VC; comes after its leaves' `dropped`. */
    void (*released)(void *context, Cause cause);

    /* Every leaf has now been tried at least once. Comes from an event of its own. */
    void (*settled)(void *context);
} LeafSetHandler;

typedef struct {
    VcRole role;
    uint32_t tag;

    /* The most requests that may be unanswered at once, to spare the switches; 0 is no limit. */
    uint32_t window;

    /* Causes 37, 41, 49 and 51 are retried after a delay from this range, doubled each time. */
    SimTime retry_min, retry_max; /* 0: never */

    const LeafSetHandler *handler;
    void *context;
    Traffic traffic;     /* all zero is best effort */
    SimTime retry_limit; /* at which the doubling stops; 0 is none */
} LeafSetOptions;

LeafSet *leaf_set_new(Agent *agent, const LeafSetOptions *options);
void leaf_set_free(LeafSet *set); /* releases the VC; NULL is allowed */

/* Each returns whether the set changed. Removing the last leaf releases the VC. */
bool leaf_set_add(LeafSet *set, const AtmAddress *leaf);
bool leaf_set_remove(LeafSet *set, const AtmAddress *leaf);

/* Adds and removes until the set is exactly `leaves`. */
void leaf_set_assign(LeafSet *set, const AtmAddress *leaves, size_t count);

size_t leaf_set_size(const LeafSet *set);
size_t leaf_set_connected_count(const LeafSet *set);
bool leaf_set_contains(const LeafSet *set, const AtmAddress *leaf);
bool leaf_set_is_connected(const LeafSet *set, const AtmAddress *leaf);
bool leaf_set_is_settled(const LeafSet *set);
GArray *leaf_set_list(const LeafSet *set); /* of AtmAddress, in the order of adding */

/* NULL unless it is up. Only send on it. */
Vc *leaf_set_vc(const LeafSet *set);
