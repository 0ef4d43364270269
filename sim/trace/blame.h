/*
 * Which fault is behind a lost frame, a failed call or a missing path.
 *
 * A fault is never blamed for being the latest. It must have struck the packet itself, a call that
 * the packet needed, or the control traffic of a host on which the path depends.
 */
#pragma once

#include "sim/core/number_map.h"
#include "sim/trace/reason.h"

/* A leaf that the network refused or dropped. */
typedef struct {
    SimTime time;
    const Fault *fault; /* or NULL */
    Refusal refusal;
} LeafFailure;

/* A fault's effect on one host, from `first` to `last`. */
typedef struct {
    const Fault *fault; /* NULL if none has had any */
    SimTime first, last;
} Harm;

typedef void RefusalSink(void *context, const Leaf *leaf, const LeafFailure *failure);

typedef struct {
    const World *world;
    const Faults *faults;
    GPtrArray *hosts;          /* by number: what befell it, or NULL */
    NumberMap strikes;         /* by circuit: the Harm that cleared it on a link */
    Harm to_servers;           /* the latest to any of them */
    SimTime last_move;         /* of any host that had a VC */
    GArray *effective;         /* by fault number: bool, whether it has had an effect */
    RefusalSink *call_refused; /* hears of each SETUP or ADD PARTY that failed */
    void *context;
} Blame;

void blame_init(Blame *blame, World *world, const Faults *faults, RefusalSink *sink, void *context);
void blame_clear(Blame *blame);

Reason blame_frame(const Blame *blame, const FrameLoss *loss);

/* The crash or hang that struck the host between the two times; or NULL. */
const Fault *blame_host(const Blame *blame, const Host *host, SimTime from, SimTime until);

/* A packet that got as far as `place`, and no further. */
typedef struct {
    const Host *sender, *place, *receiver;
    SimTime sent;
    SimTime since;          /* when the pair last worked, or became due */
    bool is_break;          /* it worked, and its sender has not paused since */
    const Fault *inherited; /* that took the packets just before this one; or NULL */
} DeadEnd;

Reason blame_dead_end(const Blame *blame, const DeadEnd *end);

/* What last harmed the host's control traffic, at `since` or later, or its server at `since`. */
Harm blame_control(const Blame *blame, const Host *host, SimTime since);

/* Whether a failure that the host notices now can be this fault. */
bool blame_is_detected(const Blame *blame, const Host *host, const Fault *fault);

Refusal blame_last_refusal(const Blame *blame, const Host *host); /* of its own data VCs */
SimTime blame_last_leaf(const Blame *blame, const Host *host); /* when a data VC last reached it */
