/*
 * One call where it leaves one node: a branch for each link that its parties take from here. The
 * first party on a branch goes as a SETUP and the others wait for its CONNECT (UNI 3.1 §5.6.1.2);
 * if the leg ends under them, the next one goes as a new SETUP. The root and switches both use it.
 */
#pragma once

#include "sim/atm/cells.h"
#include "sim/atm/signalling/leg.h"

typedef struct Junction Junction;
typedef struct Branch Branch;

/* A party that passes through. It lives inside its owner, who sets the first two fields. */
typedef struct {
    Destination destination;
    bool leads; /* if its SETUP fails, those that wait behind it fail too */

    bool connected;
    Branch *branch; /* NULL unless it is in the junction */
    PartyEnd *onward;
    List in_branch;
    Clearing clearing;
} Transit;

typedef struct {
    void (*connected)(Transit *transit);

    /* It has left the junction. After the last one, the junction may be freed. */
    void (*ended)(Transit *transit, Clearing clearing);

    /*
     * Optional: a branch is lost with `count` connected parties. Returns true if it has dealt with
     * them all and freed the junction; otherwise each gets `ended`.
     */
    bool (*lost)(Junction *junction, uint32_t count, Clearing clearing);

    /* At a root: gets the frames that come back, with the junction as context. */
    FrameSink *sink;
} JunctionHandler;

struct Junction {
    /* At a root, which has one link: where frames go, so that each need not visit branch and leg.
     */
    Port *port; /* NULL unless the branch is connected */
    Label label;

    Node *node;
    const Circuit *circuit;
    CallTerms terms;
    const Leg *trunk; /* by which the call arrives; NULL at the root */
    const JunctionHandler *handler;
    List branches;
    NumberMap by_link; /* the branches again */
};

/* The party may have `ended` by the time that this returns. */
void junction_offer(Junction *junction, Link *link, Transit *transit);

/* These two end parties without `ended`. The second calls `each`, unless NULL, for every party. */
void junction_withdraw(Transit *transit, Cause cause);
void junction_clear(Junction *junction, Cause cause, void (*each)(Transit *transit));

/* At a root: sends if its branch is connected. */
void junction_send(const Junction *junction, Frame *frame);

/* For checks: the junction that owns a leg's calling end, which must have an owner. */
const Junction *junction_of(const LegEnd *end);
