/*
 * The user's side of UNI 3.0/3.1: the primitives of RFC 2022 §3.4.
 *
 * No indication is ever given from inside a request. An indication may make any request.
 */
#pragma once

#include "sim/atm/network.h"

typedef struct Endpoint Endpoint; /* one user of a host's interface */
typedef struct Call Call;         /* a VC as one endpoint sees it */

typedef struct {
    VcRole role;     /* for observers only */
    uint32_t tag;    /* reaches the called party in B-HLI, unless it is 0 */
    Traffic traffic; /* for all its leaves, and for both directions of a point-to-point VC */
} CallOptions;

/* `user` is what was given to uni_call, or what `incoming` returned. */
typedef struct {
    void *(*incoming)(void *context, Call *call);     /* L_REMOTE_CALL; calls are always accepted */
    void (*ack)(void *user, const AtmAddress *party); /* L_ACK */

    /* ERR_L_RQFAILED. If `ended`, the call had no other party and is gone. */
    void (*fail)(void *user, const AtmAddress *party, Cause cause, bool ended);

    /* ERR_L_DROP. When the last party drops, `release` comes in its place. */
    void (*drop)(void *user, const AtmAddress *party, Cause cause);

    /* ERR_L_RELEASE; the call is gone. Parties that were still being added have had `fail`. */
    void (*release)(void *user, Cause cause);

    /* Frames that outrun the call's last signalling message wait for `ack` or `incoming`. */
    void (*frame)(void *user, Frame *frame);
    void (*warm)(const void *user); /* optional: prefetches what `frame` will read */
} UniIndications;

Endpoint *uni_endpoint_new(Node *host, const UniIndications *indications, void *context);

/* The endpoint must have no calls, unless its host has crashed or the network is about to go. */
void uni_endpoint_free(Endpoint *endpoint);

/* Makes the address reachable; false if it is taken. The first one is the calling party number. */
bool uni_register(Endpoint *endpoint, const AtmAddress *address);
void uni_unregister_all(Endpoint *endpoint);

/* The host that has registered the address, or that had and is crashed; otherwise NULL. */
Node *uni_host_of(const Network *network, const AtmAddress *address);

/* L_CALL_RQ and L_MULTI_RQ. */
Call *uni_call(Endpoint *endpoint, const AtmAddress *party, bool multipoint,
               const CallOptions *options, void *user);

/*
 * L_MULTI_ADD, by the root only; false if the address is a party already. Before the call is up the
 * request waits, and fails with the first party's cause if that party fails (`ended` on the last).
 */
bool uni_add_party(Call *call, const AtmAddress *party);

/*
 * L_MULTI_DROP, also of a party that is still being added; nothing more is heard of it, and it may
 * be added again at once. Dropping the last party is uni_release, and returns true.
 */
bool uni_drop_party(Call *call, const AtmAddress *party);

/* L_RELEASE, in any state and from either end. The call is gone, and nothing more is heard of it.
 */
void uni_release(Call *call);

/*
 * False unless the call is up and carries data from this end. Stamps the frame's serial, time and
 * sender, and reports `frame_sent`. Whoever hands a frame to an agent reports `frame_delivered`.
 */
bool uni_send(Call *call, Frame *frame);

typedef struct {
    const Circuit *circuit;
    AtmAddress peer; /* the caller, or at the root the first party */
    uint32_t tag;
    Traffic traffic;
    bool multipoint, is_root, is_up;
} CallInfo;

const CallInfo *uni_call_info(const Call *call);
bool uni_has_party(const Call *call, const AtmAddress *party);

/* Keeps a circuit readable after its call is gone. */
void circuit_ref(const Circuit *circuit);
void circuit_unref(const Circuit *circuit);
