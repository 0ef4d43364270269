#include "models/earth/earth.h"

#include "models/earth/client/client.h"
#include "models/earth/mis/sync.h"

const Protocol earth_protocol = {
    .name = "earth",
    .models = (const Model *const[]){&mis_model, &earth_client_model, NULL},
    .decoders = (const Decoder *const[]){&earth_decoder, NULL},
    .architectures = (const Architecture *const[]){&earth_architecture, NULL},
    .invariants = earth_invariants,
    .outage_limits = earth_outage_limits,
    .promise = "An MLIS recovers its members and its reservations from any faults that end, and "
               "from the loss of every MIS but one. A server group must stay connected.",
    .excuse = earth_excuse,
    .stops_quietly = true,
};
