/*
 * The model "igmp": a host's side of IGMP and MLD, on one interface.
 * `mrouter_protocol` lists it, since only routers make it of any use.
 */
#pragma once

#include "sim/host/protocol.h"

extern const Model igmp_model;
