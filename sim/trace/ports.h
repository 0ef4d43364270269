/* What a planner counts at each port: VCs of any role, cells, and the calls that found no room. */
#pragma once

#include "sim/atm/cells.h"
#include "sim/trace/blame.h"
#include "sim/trace/gauge.h"

/* A row of the table `refusals`. */
typedef struct {
    Refusal refusal;
    VcRole role;
    const Fault *fault; /* or NULL */
    uint64_t calls;
    SimTime first, last;
} Refused;

typedef struct {
    const Network *network;
    GArray *links;
    Highest vcs;
    GArray *refused; /* of Refused */
    uint64_t calls_refused;
    SimTime counted_from, sampled_at;
} Ports;

void ports_init(Ports *ports, Network *network);
void ports_clear(Ports *ports);
void ports_reset(Ports *ports);

void ports_note_refusal(void *context, const Leaf *leaf, const LeafFailure *failure);

/* A row of the table `ports`: what `link->ends[side]` sent since the warm-up. */
typedef struct {
    int64_t most_vcs;
    uint64_t cells, cells_lost;
    double load; /* NAN if no time has passed */
} PortUse;

/* As of the last cells_count. */
PortUse ports_read(const Ports *ports, const Link *link, int side);

double ports_busiest_load(const Ports *ports);

/* The same, and that since this was last called. One walk over all ports finds both. */
typedef struct {
    double overall, recent;
} Loads;

Loads ports_sample_loads(Ports *ports);
