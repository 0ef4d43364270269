/*
 * What the servers of a group claim about one member or MCS, and how that enters the maps.
 *
 * Each claim belongs to the server that made it, and the maps hold the sum of them. So a client
 * that has moved is claimed by two servers for a while, and keeps its groups when the old one goes.
 * A server cannot change another's records. It publishes a denial of those that are out of date.
 */
#pragma once

#include "models/mars/distributed/record.h"
#include "models/mars/server/server.h"

typedef enum { CLAIM_REGISTRATION, CLAIM_DENIAL, CLAIM_BLOCK, CLAIM_GROUP } ClaimKind;

typedef struct {
    ClaimKind kind;
    uint32_t origin;
    MarsRecord record;
    GBytes *fact; /* the record's octets */

    SimTime stated_at; /* of a registration: when it was last made, or came */
    bool is_purged;    /* by a deregistration under another key */
    GArray *left;      /* the set of groups that leaves under other keys have taken from it */
    GArray *applied;   /* the set of groups that it has in the maps */
    bool is_adopted;   /* from another server's offer, and not joined here since */
} Claim;

typedef struct {
    MarsCluster *cluster;
    AtmAddress party;
    GTree *claims;          /* by kind, and then by group */
    bool has_history;       /* so that its records here must be MARS_RECORD_KEYED */
    uint32_t former_visits; /* a bit for each that came before its registration here */
    GArray *leaves;         /* the Leave records of its own that stand (leaves.c); or NULL */
} ClaimedClient;

ClaimedClient *claimed_client_new(MarsCluster *cluster, const AtmAddress *party);
void claimed_client_free(void *client);

Claim *claim_find(const ClaimedClient *client, uint32_t origin, const MarsRecord *record,
                  GBytes *fact);
Claim *claim_add(ClaimedClient *client, uint32_t origin, const MarsRecord *record, GBytes *fact);
void claim_remove(ClaimedClient *client, Claim *claim); /* one that is not in the maps */

/* The claims to groups that overlap the range; to all, if that is NULL. */
GPtrArray *claims_within(const ClaimedClient *client, const GroupRange *range);

/* The registrations, or the denials. */
GPtrArray *claims_of_kind(const ClaimedClient *client, ClaimKind kind);

uint32_t claims_own_id(const ClaimedClient *client);
Claim *claim_of_own_registration(const ClaimedClient *client); /* or NULL */

/* NULL unless that server is live, and its registration of the client stands. */
Claim *claim_of_registration(const ClaimedClient *client, uint32_t origin);

/* Whether a leave or a deregistration is about some of what the claim states. */
bool claim_is_met_by(const Claim *claim, const MarsRecord *withdrawal);
bool claim_is_denied_by(const Claim *claim, const Claim *denial);

/* Each returns the set of groups that the control VCs must hear of, and tells them nothing. */
GArray *claim_apply(ClaimedClient *client, Claim *claim);   /* adds what holds of it */
GArray *claim_trim(ClaimedClient *client, Claim *claim);    /* takes out what does not */
GArray *claim_retract(ClaimedClient *client, Claim *claim); /* takes out all of it */

/* Another server's join or leave has changed these groups: tells the control VCs. */
void claim_announce(const ClaimedClient *client, const Claim *claim, bool enters, GArray *changed);

/* Each brings the maps into line, and tells the control VCs: after one claim, or any. */
void claim_settle(ClaimedClient *client, Claim *claim);
void claims_settle(ClaimedClient *client);
