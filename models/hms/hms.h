/*
 * The Hierarchical Multicast Server protocol, after S. Ramesh, "ATM Multicast in Mobile Environment
 * using Hierarchical Servers". Sections cited in this folder are that paper's.
 */
#pragma once

#include "sim/host/invariant.h"

extern const Protocol hms_protocol;

extern const Model hms_server_model, hms_user_model;
extern const Decoder hms_decoder;
extern const Architecture hms_architecture;
extern const Invariant hms_invariants[];

const char *hms_excuse(const World *world);

OutageLimits hms_outage_limits(const struct World *world, const Disruption *disruption);
