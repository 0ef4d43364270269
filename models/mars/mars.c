#include "models/mars/mars.h"

#include "models/mars/client.h"
#include "models/mars/decoder.h"
#include "models/mars/distributed/group.h"
#include "models/mars/invariants.h"
#include "models/mars/recipe.h"
#include "models/mars/server/server.h"

const Protocol mars_protocol = {
    .name = "mars",
    .models = (const Model *const[]){&mars_server_model, &mars_client_model, NULL},
    .decoders = (const Decoder *const[]){&mars_decoder, NULL},
    .architectures = (const Architecture *const[]){&mesh_architecture, NULL},
    .invariants = mars_invariants,
    .outage_limits = mars_outage_limits,
    .promise = "With its repairs on, a cluster recovers from any faults that end, and from the "
               "loss of every MARS but one. A server group must stay connected.",
    .excuse = mars_excuse,
    .stops_quietly = true,
};
