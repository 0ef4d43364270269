/* A server's own claims: what replica.c, clients.c and leaves.c share. */
#pragma once

#include "models/mars/distributed/claims.h"

ClaimedClient *mars_replica_client(MarsCluster *cluster, const MarsAddress *address);

/* Other servers' claims have changed, and its own follow. */
void own_claims_review(ClaimedClient *client);

/* Another server has taken back a join. If that is on offer, its own copy goes too. */
void own_claims_disown(ClaimedClient *client, const Claim *withdrawn);

/* Another server is taking back its denial. What that still denies must not come back. */
void own_claims_reassert(ClaimedClient *client, const Claim *denial);

/* See mars_replica_on_map. */
void own_claims_on_map(ClaimedClient *client, bool offers);

/* Reviews every client's leaves after a retransmit interval. */
void mars_replica_review_later(MarsReplica *replica);

/* leaves.c. A `leave` is a client's record with the range that it has left, or its registration. */

/* Withdraws a fact, and removes its claim. What it says follows from the maps as they are now. */
void leaves_withdraw(ClaimedClient *client, Claim *claim);

/* Has the leave stand under some key, unless the maps contradict it. */
void leaves_tell(ClaimedClient *client, const MarsRecord *record);

/* Notes one that stands under this key. */
void leaves_add(ClaimedClient *client, uint32_t key, const MarsRecord *leave);

/* The maps may have gained something of the client: veils the leaves that say otherwise. */
void leaves_review(ClaimedClient *client);

/* Others may have acted on this leave: sends again what it would take of its own records. */
void leaves_counter(ClaimedClient *client, const MarsRecord *leave);
