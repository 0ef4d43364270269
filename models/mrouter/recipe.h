/* The recipe "mrouter": routers with all their interfaces, in one call. */
#pragma once

#include "sim/host/deploy.h"

extern const Architecture mrouter_architecture;
