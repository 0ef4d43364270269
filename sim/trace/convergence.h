/* Whether the protocols have repaired what the faults broke. */
#pragma once

#include "sim/trace/delivery.h"

/* The longest that any of the world's agents may need, after the last call has cleared. */
SimTime convergence_settling_time(const World *world);

/* Its two parts: the agents' own, and until the last call over a link that is down has cleared. */
SimTime convergence_agents_time(const World *world);
SimTime convergence_clearing_time(const Network *network);

/* Whether they are done already, by their own account, with all that happened up to `since`. */
bool convergence_has_settled(const World *world, SimTime since);

/* Why the nodes and links that are still down are more than the protocols promise to survive; or
 * NULL. */
char *convergence_excuse(const World *world);

/* Its protocol is meant to send it groups that it has not joined. */
bool convergence_is_flooded(const Host *host);

typedef enum {
    EVIDENCE_PACKETS,
    EVIDENCE_LACKING,    /* some member has a sender, but no packet could be judged */
    EVIDENCE_STATE_ONLY, /* no member has one */
} Evidence;

typedef struct {
    SimTime settled_since;  /* memberships and senders that are newer are not judged */
    SimTime last_fault;     /* or move; 0 if there was none */
    bool looks_back;        /* at the last packets of senders that have finished */
    bool has_brief_senders; /* as churn does: they may finish while their VCs still grow */
    Evidence evidence;      /* is set by the check */
} ConvergenceCheck;

/*
 * Lets the world run for a few packets or a burst of each sender, and returns the failed invariants
 * by name. NULL on error.
 */
Value *convergence_observe(World *world, const Delivery *delivery, ConvergenceCheck *check,
                           GError **error);
