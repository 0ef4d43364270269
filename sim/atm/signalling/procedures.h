/* What the files that carry out UNI's procedures on a link ask of each other. */
#pragma once

#include "sim/atm/signalling/leg.h"
#include "sim/atm/signalling/saal.h"

/* UNI 3.1 §5.7. T309 is a link's `clear_after`. */
#define T303 (4 * TIME_S)   /* SETUP sent; it is repeated once */
#define T308 (30 * TIME_S)  /* RELEASE sent; it is repeated once */
#define T310 (10 * TIME_S)  /* CALL PROCEEDING received */
#define T313 (4 * TIME_S)   /* CONNECT sent by a host */
#define T316 (2 * TIME_MIN) /* RESTART sent; it is repeated once */
#define T322 (4 * TIME_S)   /* STATUS ENQUIRY sent; it is repeated once */
#define T398 (4 * TIME_S)   /* DROP PARTY sent */
#define T399 (14 * TIME_S)  /* ADD PARTY sent */

#define NO_CLEARING ((Clearing){CAUSE_NONE, NULL})
#define TIMER_EXPIRY ((Clearing){CAUSE_TIMER_EXPIRY, NULL})
#define TEMPORARY_FAILURE ((Clearing){CAUSE_TEMPORARY_FAILURE, NULL})

/* A message, and what its references name at the end that has received it. */
typedef struct {
    Saal *saal;
    Q2931Message message;
    Cause flaw; /* what q2931_read found */
    Clearing clearing;
    LegEnd *end;     /* or NULL */
    PartyEnd *party; /* or NULL */
} Received;

/* To the standard, each of these states is Null. */
static inline bool call_is_null(const LegEnd *end)
{
    return !end || end->state == CALL_NULL || end->state == CALL_UNANNOUNCED ||
           end->state == CALL_RESTART_REQUEST;
}

static inline bool party_is_null(const PartyEnd *party)
{
    return !party || party->state == PARTY_NULL;
}

static inline LegEnd *leg_end_at(Leg *leg, const Saal *saal)
{
    return &leg->ends[leg->claim.side == saal->side ? CALLING_END : CALLED_END];
}

/* message.c. `party` is NULL for a message about the whole call. */
void message_send(LegEnd *from, Q2931Type type, Party *party, Clearing clearing);
void message_answer(const Received *received, Q2931Type type, Cause cause);
SaalSdu *message_wrap(const Saal *saal, Frame *frame);

/* dispatch.c */
void dispatch(Saal *saal, Octets octets, const Link *blocked);

/* leg.c. It and party.c return false for a message that does not fit the state. */
Leg *leg_new(const LinkClaim *claim);
Leg *leg_find(const Link *link, int calling_side, uint32_t call_reference);
void leg_unref(Leg *leg);
void leg_accept(LegEnd *end, Party *first);
bool leg_receive(const Received *received);

/* These tell the owner. The first sends RELEASE; the second nothing. */
void leg_give_up(LegEnd *end, Clearing clearing);
void leg_clear(LegEnd *end, Clearing clearing);

/* For an end whose SAAL has failed: it clears its calls, with no messages. */
void legs_abort_at(const Saal *saal);
void legs_abort_unless_active(const Saal *saal);

/* party.c */
Party *party_new(Leg *leg, uint16_t endpoint_reference, const Destination *destination);
Party *party_find(const Leg *leg, uint16_t endpoint_reference);
void party_unref(Party *party);
void party_set_state(PartyEnd *party, PartyState state);
bool party_receive(const Received *received);

/* The other end has forgotten it. Tells its owner, and releases a call that has no other party. */
void party_clear(PartyEnd *party, Clearing clearing);

/* status.c */
void status_describe(const LegEnd *end, const PartyEnd *party, Q2931Message *status);
void status_receive(const Received *received);
void status_enquire_all(const Saal *saal);
void status_enquiry_expired(LegEnd *end);

/* restart.c: for a message with the global call reference. */
void restart_receive(Received *received);

/* foreign.c: makes the leg or party that a foreign host offers, or returns why not. */
Cause foreign_admit(const Received *received);
