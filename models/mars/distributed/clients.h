/* A server's own claims: what replica.c and clients.c share. */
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
