/* When the path by which a packet has just come was ready, whatever the sender did meanwhile. */
#pragma once

#include "sim/trace/flights.h"

/* Each is 0 if nothing is known. */
typedef struct {
    SimTime complete; /* its last VC or leaf was in place */

    /* The earliest arrival that the VCs and leaves allowed, and the same for the faults. */
    SimTime served, unblocked;
} PathTimes;

/* Only these faults count, if they have ended and lay on the path. The list ends with NULL. */
PathTimes path_times_trace(const Flights *flights, const Pair *pair, uint32_t sequence,
                           const Fault *const *faults);

/* How long the path had to wait for its sender to speak, if the first packets called for it. */
SimTime path_times_idle_wait(const PathTimes *path, const Stream *stream, uint32_t sequence,
                             SimTime since);
