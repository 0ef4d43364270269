/* These messages are IP packets, so they are found inside the data frames of a LAN or a cluster. */
#pragma once

#include "sim/host/protocol.h"

extern const Decoder igmp_decoder, mroute_decoder;
