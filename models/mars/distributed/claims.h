/*
 * What the servers of a group claim about one member or MCS, and how that enters the maps.
 *
 * Each claim belongs to the server that made it, and the maps hold the sum of them. So a client
 * that has moved is claimed by two servers for a while, and keeps its groups when the old one goes.
 */
#pragma once

#include "models/mars/distributed/record.h"
#include "models/mars/server/server.h"

typedef enum { CLAIM_REGISTRATION, CLAIM_BLOCK, CLAIM_GROUP } ClaimKind;

typedef struct {
    ClaimKind kind;
    uint32_t origin;
    MarsRecord record;
    GBytes *fact; /* the record's octets */

    bool is_applied;       /* it is in the maps */
    uint32_t overruled_by; /* a server at which the client has since left these groups; or 0 */
} Claim;

typedef struct {
    MarsCluster *cluster;
    AtmAddress party;
    GTree *claims; /* by kind, and then by group */
} ClaimedClient;

ClaimedClient *claimed_client_new(MarsCluster *cluster, const AtmAddress *party);
void claimed_client_free(void *client);

Claim *claim_find(const ClaimedClient *client, uint32_t origin, const MarsRecord *record,
                  GBytes *fact);
Claim *claim_add(ClaimedClient *client, uint32_t origin, const MarsRecord *record, GBytes *fact);
void claim_remove(ClaimedClient *client, Claim *claim); /* one that is not in the maps */

/* The claims to groups that overlap the range; to all, if that is NULL. */
GPtrArray *claims_within(const ClaimedClient *client, const GroupRange *range);

/* NULL unless that server is live and has registered the client. */
Claim *claim_of_registration(const ClaimedClient *client, uint32_t origin);

/* Each returns the set of groups that the control VCs must hear of, and tells them nothing. */
GArray *claim_apply(ClaimedClient *client, Claim *claim);
GArray *claim_retract(ClaimedClient *client, Claim *claim);

/* The client has left the range at `origin`, so what others say of that range is out of date. */
GArray *claims_overrule(ClaimedClient *client, uint32_t origin, const GroupRange *range);

/* Another server's join or leave has changed these groups: tells the control VCs. */
void claim_announce(const ClaimedClient *client, const Claim *claim, bool enters,
                    const GArray *changed);

/* Each brings the maps into line, and tells the control VCs: after one claim, or any. */
void claim_settle(ClaimedClient *client, Claim *claim);
void claims_settle(ClaimedClient *client);
