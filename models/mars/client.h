/* The model "mars_client": a cluster member's IP interface (RFC 2022 §5). */
#pragma once

#include "models/mars/endpoint/endpoint.h"

extern const Model mars_client_model;

typedef struct MarsClient MarsClient; /* its agent's state */

/* For invariants. */
const MarsEndpoint *mars_client_endpoint(const MarsClient *client);
