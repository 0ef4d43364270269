/* Multicast servers (RFC 2022 §7, RFC 2149): the model "mcs" and the recipe "mcs". */
#pragma once

#include "sim/host/protocol.h"

extern const Protocol mcs_protocol;
extern const Model mcs_model;

const char *mcs_excuse(const struct World *world);
OutageLimits mcs_outage_limits(const struct World *world, const Disruption *disruption);
