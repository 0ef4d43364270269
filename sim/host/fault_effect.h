/* What can befall a protocol, in terms that it can make promises about. */
#pragma once

#include "sim/core/time.h"

#include <glib.h>

typedef enum {
    EFFECT_NONE,      /* members and senders come and go, and that is all */
    EFFECT_START,     /* the agents start for the first time */
    EFFECT_MOVE,      /* a host or a switch has moved */
    EFFECT_CRASH,     /* a node loses its state and its calls */
    EFFECT_HANG,      /* a host falls silent, and keeps both */
    EFFECT_CUT,       /* links carry nothing */
    EFFECT_CELLS,     /* links lose or damage some cells */
    EFFECT_DROP,      /* control messages are lost */
    EFFECT_DELAY,     /* they come late */
    EFFECT_DUPLICATE, /* they come twice */
    EFFECT_CORRUPT,   /* they say something else */
    EFFECT_REJECT,    /* calls are refused */
} FaultEffect;

typedef struct {
    FaultEffect effect;
    const struct Host *host; /* that was struck, itself or in its link; or NULL */
    uint32_t strikes;        /* how many messages or calls were struck */
    SimTime lateness;        /* of those messages, or of their copies */
} Disruption;

/*
 * How long packets may go astray after a disruption has begun, and again after it has ended. 0
 * promises that none does, and TIME_NEVER promises no more than the models' settling time.
 */
typedef struct {
    SimTime change;   /* for a join, a leave or a sender that is new */
    SimTime standing; /* for a member that had been getting the sender's packets */
    SimTime
        bystander; /* likewise, if the host that was struck is neither of the two, nor a server */
} OutageLimits;

static inline OutageLimits outage_for_changes(SimTime limit)
{
    return (OutageLimits){limit, 0, 0};
}

static inline OutageLimits outage_for_those_struck(SimTime limit)
{
    return (OutageLimits){limit, limit, 0};
}

static inline OutageLimits outage_for_all(SimTime limit)
{
    return (OutageLimits){limit, limit, limit};
}

static inline SimTime outage_add(SimTime a, SimTime b)
{
    return MIN(MIN(a, TIME_LIMIT / 2) + MIN(b, TIME_LIMIT / 2), TIME_LIMIT / 2);
}

/* Of parts that recover one after the other. */
static inline OutageLimits outage_sum(OutageLimits a, OutageLimits b)
{
    return (OutageLimits){outage_add(a.change, b.change), outage_add(a.standing, b.standing),
                          outage_add(a.bystander, b.bystander)};
}
