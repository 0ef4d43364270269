/* MARS (RFC 2022): the models "mars_server" and "mars_client", and the recipe "mesh". */
#pragma once

#include "sim/host/protocol.h"

extern const Protocol mars_protocol;
