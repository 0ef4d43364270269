/* The model "igmp": a host's side of IGMP and MLD, on one interface. */
#pragma once

#include "sim/host/protocol.h"

extern const Model igmp_model;
