/*
 * A call on one link, and its parties: the states, timers and messages of UNI 3.0/3.1 §5.5 (leg.c)
 * and §5.6 (party.c). Links between switches follow the same procedures.
 *
 * Each end has its own state and learns of the other only by messages. Both live in one object, so
 * that the label and the endpoint references are free exactly when both ends have cleared and no
 * message names them.
 */
#pragma once

#include "sim/atm/signalling/admission.h"
#include "sim/atm/signalling/route.h"

typedef enum { CALLING_END, CALLED_END } End;

typedef enum {
    CALL_NULL,
    CALL_UNANNOUNCED, /* also the standard's Null: the SETUP is still on its way here */
    CALL_INITIATED,
    CALL_OUTGOING_PROCEEDING,
    CALL_PRESENT,
    CALL_INCOMING_PROCEEDING,
    CALL_CONNECT_REQUEST,
    CALL_ACTIVE,
    CALL_RELEASE_REQUEST,
    CALL_RESTART_REQUEST, /* Null too, but the label waits for RESTART ACK */
    CALL_STATE_COUNT,
} CallState;

typedef enum {
    PARTY_NULL,
    PARTY_ADD_INITIATED,
    PARTY_ADD_RECEIVED,
    PARTY_ACTIVE,
    PARTY_DROP_INITIATED,
} PartyState;

/* Why a call or a party ends. */
typedef struct {
    Cause cause;
    const Link *blocked; /* crankback: a route that avoids this link may do */
} Clearing;

/* How a leg came to an end, when that was not its owner's doing. */
typedef enum { LEG_REFUSED, LEG_RELEASED_WHILE_ACTIVE, LEG_LINK_FAILED } LegFate;

typedef struct Leg Leg;
typedef struct Party Party;

typedef struct {
    Leg *leg;
    Node *node;
    CallState state;
    bool repeated;       /* its timer has expired once */
    Cause cause;         /* of its RELEASE */
    uint32_t live_count; /* of `parties`, the ones that are not being dropped */
    List parties;        /* of PartyEnd: all that are not Null */
    Timer timer;
    const struct LegHandler *handler;
    void *owner;
} LegEnd;

typedef struct {
    Party *party;
    LegEnd *leg_end;
    PartyState state;
    Timer *timer; /* only while it awaits an answer, since there are so many parties */
    List in_leg;
    void *owner;
} PartyEnd;

struct Leg {
    uint32_t references; /* ends that are not Null, parties and messages */
    LinkClaim claim;
    List in_link;
    Pool endpoint_references;
    Party *party_zero; /* by endpoint reference. Most legs have no other, and need no map */
    NumberMap other_parties;
    LegEnd ends[2];
};

/* What a SETUP or ADD PARTY asks for. UNI has no element for the route, which PNNI calls a DTL. */
typedef struct {
    AtmAddress called;
    uint32_t step;      /* the index in the route of the link after this one */
    const Route *route; /* NULL on the caller's link */
} Destination;

/* A point-to-point call has one too. */
struct Party {
    uint32_t references; /* ends that are not Null, and messages */
    uint16_t endpoint_reference;
    Destination destination;
    Leg *leg;
    PartyEnd ends[2];
};

/* Call control. It hears nothing more of what it has itself released or dropped. */
typedef struct LegHandler {
    /* SETUP, if the leg has no owner yet, or ADD PARTY. */
    void (*offered)(PartyEnd *party, const Q2931Message *message);

    /* CONNECT or ADD PARTY ACK; at a called host, CONNECT ACK. */
    void (*connected)(void *party_owner);

    /* The leg remains. The calling end must release it if that was the last party. */
    void (*dropped)(void *party_owner, Clearing clearing);

    /* The leg is gone, and all its parties with it. */
    void (*cleared)(void *owner, Clearing clearing, LegFate fate);
} LegHandler;

/* leg.c */

/* Sends SETUP and returns the first party. The link must have passed admission_judge. */
PartyEnd *leg_open(const LinkClaim *claim, const Destination *destination,
                   const LegHandler *handler, void *owner);
void leg_release(LegEnd *end, Clearing clearing);

/* For a link that has failed: both ends clear every call, with no messages. */
void legs_abort(Link *link);

static inline End leg_end_index(const LegEnd *end)
{
    return end == &end->leg->ends[CALLING_END] ? CALLING_END : CALLED_END;
}

/* The ports that carry cells from the calling end, and to it. */
static inline Port *leg_forward_port(const Leg *leg)
{
    return leg->claim.link->ports[leg->claim.side];
}

static inline Port *leg_backward_port(const Leg *leg)
{
    return leg->claim.link->ports[1 - leg->claim.side];
}

/* party.c */

/* Sends ADD PARTY on an active leg; NULL if no endpoint reference is free. */
PartyEnd *party_add(LegEnd *end, const Destination *destination);

/* Sends CONNECT or ADD PARTY ACK. */
void party_accept(PartyEnd *party);

/* If so, the way to be rid of the party is leg_release and not party_drop. */
bool party_holds_leg(const PartyEnd *party);

/* Sends DROP PARTY or ADD PARTY REJECT. */
void party_drop(PartyEnd *party, Clearing clearing);
