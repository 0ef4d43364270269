/* Background traffic: frames on a point-to-point VC, which only load the network. */
#pragma once

#include "sim/host/protocol.h"

/* Its one model, "background", is a source if it has the option `to`, and else a sink. */
extern const Protocol background_protocol;
extern const Model background_model;
