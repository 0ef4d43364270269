#include "models/hms/hms.h"

const Protocol hms_protocol = {
    .name = "HMS",
    .models = (const Model *const[]){&hms_server_model, &hms_user_model, NULL},
    .decoders = (const Decoder *const[]){&hms_decoder, NULL},
    .architectures = (const Architecture *const[]){&hms_architecture, NULL},
    .invariants = hms_invariants,
    .outage_limits = hms_outage_limits,
    .promise = "HMS recovers from any faults and moves once they have ended, and from the lasting "
               "loss of any servers as long as each unit has a working candidate.",
    .excuse = hms_excuse,
    .stops_quietly = true,
};
