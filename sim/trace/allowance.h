/* When packets may go astray, by what has befallen the network and what the protocols promise. */
#pragma once

#include "sim/fault/fault.h"

typedef struct Allowance Allowance;

/* It observes the world from now on. */
Allowance *allowance_new(World *world, const Faults *faults);
void allowance_free(Allowance *allowance);

/* Takes note of what has happened since the last call. False if a protocol promises nothing. */
bool allowance_update(Allowance *allowance);

typedef struct {
    const Host *sender, *receiver;
    SimTime since; /* the later of the sender's start, and the receiver's join or leave */
    SimTime sent;  /* the packets in question were sent then or later */
    bool is_about_membership; /* and not about packets that go on arriving as they did */
    SimTime further;          /* time that it may take besides */
} Lapse;

/* NULL if the lapse is allowed. Otherwise the promise that it breaks: "2s after the join". */
char *allowance_judge(Allowance *allowance, const Lapse *lapse);
