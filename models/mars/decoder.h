/* MARS messages, and what they name, as values for traces and scenarios. */
#pragma once

#include "models/mars/wire.h"
#include "sim/host/protocol.h"

extern const Decoder mars_decoder;

Value *mars_group_value(const IpAddress *group);
Value *mars_groups_value(const GArray *groups); /* of IpAddress */

/* 20 octets, which equal the `address` of the agent that they name. */
Value *mars_party_value(const AtmAddress *party);
Value *mars_parties_value(const GArray *parties); /* of AtmAddress */
Value *mars_address_value(const MarsAddress *address);
