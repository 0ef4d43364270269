/*
 * What a call takes from a link: a label, and for CBR and VBR some bandwidth. Both ends draw on one
 * account, so two SETUPs that cross never claim the same thing.
 */
#pragma once

#include "sim/atm/signalling/state.h"
#include "sim/atm/signalling/wire.h"

typedef struct {
    Link *link;
    const Circuit *circuit;
    CallTerms terms;
    int side; /* of the node that sends the SETUP */
    uint32_t call_reference;
    Label label;
} LinkClaim;

/* Why the link cannot take the call, or CAUSE_NONE. */
Cause admission_judge(const LinkClaim *claim);

/* Fills in the label and, unless it has one, the call reference. Gives the cell path the contract.
 */
void admission_take(LinkClaim *claim);

/* For each end as it begins to clear, so that no shaped cell follows its last message. */
void admission_end_contract(const LinkClaim *claim, const Node *sender);

void admission_give_back(const LinkClaim *claim);

/* The cells a second that the claim holds in the direction that leaves `side`. */
uint32_t claim_rate(const LinkClaim *claim, int side);

/* The cells a second that may be reserved, each way. */
uint64_t admission_capacity(const Link *link);
