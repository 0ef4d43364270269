/*
 * The signalling AAL of a link. Over SSCOP, cells may be lost, and each end finds out for itself
 * that the link has failed. Otherwise it is an assured channel: messages arrive once and in order,
 * or the link fails for both ends.
 */
#pragma once

#include "sim/atm/signalling/state.h"
#include "sim/atm/signalling/wire.h"

/* A message on its way. On arrival, `job` goes to the processor at the far end. */
typedef struct {
    Job job;
    Frame *frame;
    uint64_t circuit_number;
} SaalSdu;

/* What an end of a link hears of its SAAL. */
typedef struct SaalUser {
    /* Over SSCOP. Messages may have been lost before either. */
    void (*established)(Saal *saal);
    void (*released)(Saal *saal);

    /* An assured channel has been silent for as long as SSCOP would bear. */
    void (*unresponsive)(void *link);

    /* Makes the SDU for a message from a foreign host. */
    SaalSdu *(*wrap)(const Saal *saal, Frame *frame);
} SaalUser;

void saal_init(Link *link, const SaalUser *user);
void saal_free(Link *link);

/* Makes the SDU's frame and takes the SDU, which waits if the link is down. */
void saal_send(Saal *saal, const Q2931Message *message, SaalSdu *sdu);

/* For an assured link that is up again: sends all that has not arrived. */
void saal_resume(Link *link);

/* For a link that has begun to lose cells, or all of them in silence. */
void saal_watch(Link *link);

/* For a link that has failed: disposes of all that has not arrived, and stops SSCOP. */
void saal_flush(Link *link);

bool saal_is_idle(const Link *link);
