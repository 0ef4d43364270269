/* The signalling AAL, as an assured channel: messages arrive once and in order, or the link fails.
 */
#pragma once

#include "sim/atm/signalling/state.h"
#include "sim/atm/signalling/wire.h"

/* A message on its way. On arrival, `job` goes to the processor at the far end. */
typedef struct {
    Job job;
    Frame *frame;
    uint64_t circuit_number;
} Parcel;

void saal_init(Link *link);

/* Makes the parcel's frame and takes the parcel, which waits if the link is down. */
void saal_send(Link *link, const Node *from, const Q2931Message *message, Parcel *parcel);

/* For a link that is up again: sends all that has not arrived. */
void saal_resume(Link *link);

/* For a link that has failed: disposes of all that has not arrived. */
void saal_flush(Link *link);

bool saal_is_idle(const Link *link);
