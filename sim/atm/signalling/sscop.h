/*
 * One end of an SSCOP connection (ITU-T Q.2110), with the timers of Q.2130. It knows no network:
 * PDUs come and go as frames. Like Q.2931's use of it, it begins again whenever it is released.
 */
#pragma once

#include "sim/atm/frame.h"
#include "sim/core/clock.h"

#define SSCOP_TIMER_CC TIME_S               /* between BGNs */
#define SSCOP_TIMER_POLL (750 * TIME_MS)    /* between POLLs, while an SD is unacknowledged */
#define SSCOP_TIMER_KEEP_ALIVE (2 * TIME_S) /* between POLLs, while only a POLL is */
#define SSCOP_TIMER_IDLE (15 * TIME_S)      /* from the last STAT to the next POLL */
#define SSCOP_TIMER_NO_RESPONSE (7 * TIME_S)

typedef struct Sscop Sscop;

/* Frames are borrowed. */
typedef struct {
    void (*transmit)(void *context, Frame *pdu);
    void (*deliver)(void *context, Frame *sd); /* once each, and in order */

    /* What was given to sscop_send and has not arrived never will. */
    void (*discarded)(void *context);

    void (*established)(void *context);
    void (*released)(void *context);

    /* Whether a POLL is sure of its STAT. While it is, an idle connection costs no events. */
    bool (*is_flawless)(void *context);
} SscopUser;

/* It is stopped at first. */
Sscop *sscop_new(Clock *clock, const SscopUser *user, void *context);
void sscop_free(Sscop *sscop);

/* For a line that gains and loses its signal. Neither gives `established` or `released`. */
void sscop_start(Sscop *sscop);
void sscop_stop(Sscop *sscop);

bool sscop_is_stopped(const Sscop *sscop);
bool sscop_is_established(const Sscop *sscop);

/* `sd` must bear sscop_next_sequence. It waits for the connection, and for credit. */
uint32_t sscop_next_sequence(const Sscop *sscop);
void sscop_send(Sscop *sscop, Frame *sd);

void sscop_receive(Sscop *sscop, Frame *frame);

/* The line is no longer flawless: an idle connection takes up its POLLs where they would be. */
void sscop_wake(Sscop *sscop);

/* The first POLL after `now` of a connection that has been idle `since`. */
static inline SimTime sscop_next_idle_poll(SimTime since, SimTime now)
{
    return now + SSCOP_TIMER_IDLE - (now - since) % SSCOP_TIMER_IDLE;
}
