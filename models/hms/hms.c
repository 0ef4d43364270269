#include "models/hms/hms.h"

const Protocol hms_protocol = {
    .name = "HMS",
    .models = (const Model *const[]){&hms_server_model, &hms_user_model, NULL},
    .decoders = (const Decoder *const[]){&hms_decoder, NULL},
    .architectures = (const Architecture *const[]){&hms_architecture, NULL},
};
