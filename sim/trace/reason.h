/* Why a packet that was due did not come. */
#pragma once

#include "sim/fault/fault.h"

typedef enum {
    LOST_NO_PATH, /* no VC or leaf led on from the place */
    LOST_QUEUE,   /* a full queue, or policing */
    LOST_LINK,    /* a link was down, or lost or damaged a cell */
    LOST_NODE,    /* a switch or a host had crashed, or hung */
    LOST_AGENT,   /* it reached the receiver, whose agent discarded it */
    LOST_LEFT,    /* the receiver left the group while it was on its way */
    LOSS_CAUSES,
} LossCause;

extern const char *const loss_cause_names[LOSS_CAUSES];

/* A call or a leaf that the network refused or cleared. */
typedef struct {
    Cause cause;      /* CAUSE_NONE if there was none */
    const Link *link; /* that had no room, or NULL */
} Refusal;

typedef struct {
    LossCause cause;
    const Node *node; /* the place is one of these two */
    const Link *link;
    const Fault *fault; /* or NULL */
    const char *note;   /* such as what an agent counted when it dropped the packet; or NULL */
    Refusal refusal;
} Reason;

static inline bool reason_equal(const Reason *a, const Reason *b)
{
    return a->link == b->link && a->cause == b->cause && a->node == b->node &&
           a->fault == b->fault && a->note == b->note && a->refusal.cause == b->refusal.cause &&
           a->refusal.link == b->refusal.link;
}

char *reason_place(const Reason *reason);  /* "h1", or "s1 - s2" */
char *reason_detail(const Reason *reason); /* NULL if there is none */

/* "no VC or leaf led on from h1 (cause 45, no VPCI/VCI available, on s - h2)" */
char *reason_describe(const Reason *reason);

char *refusal_describe(Refusal refusal);
char *link_describe(const Link *link);
