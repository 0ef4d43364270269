/* How the ends of a link learn that it has failed or is back, and what becomes of its calls. */
#pragma once

#include "sim/atm/signalling/state.h"

/* For a new link. It starts the SAAL. */
void failure_init(Link *link);

/* From here on nothing is sent on the link, and no call is set up across it. */
void failure_close_link(Link *link);
