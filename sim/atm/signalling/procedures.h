/* What leg.c, party.c and message.c ask of each other. */
#pragma once

#include "sim/atm/signalling/leg.h"

/* UNI 3.1 §5.7. T309 is a link's `clear_after`. */
#define T303 (4 * TIME_S)  /* SETUP sent; it is repeated once */
#define T308 (30 * TIME_S) /* RELEASE sent; it is repeated once */
#define T310 (10 * TIME_S) /* CALL PROCEEDING received */
#define T313 (4 * TIME_S)  /* CONNECT sent by a host */
#define T398 (4 * TIME_S)  /* DROP PARTY sent */
#define T399 (14 * TIME_S) /* ADD PARTY sent */

#define NO_CLEARING ((Clearing){CAUSE_NONE, NULL})
#define TIMER_EXPIRY ((Clearing){CAUSE_TIMER_EXPIRY, NULL})

/* message.c. `party` is NULL for a message about the whole call. */
void message_send(LegEnd *from, Q2931Type type, Party *party, Clearing clearing);

/* leg.c */
void leg_unref(Leg *leg);
void leg_accept(LegEnd *end, Party *first);
void leg_receive(LegEnd *end, Party *party, const Q2931Message *message, Clearing clearing);

/* party.c */
Party *party_new(Leg *leg, const Destination *destination);
void party_unref(Party *party);
void party_set_state(PartyEnd *party, PartyState state);
void party_receive(PartyEnd *party, const Q2931Message *message, Clearing clearing);
