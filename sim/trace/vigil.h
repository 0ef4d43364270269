/* Invariants that hold during a run, so that a later recovery cannot hide what went wrong. */
#pragma once

#include "sim/trace/delivery.h"

typedef struct {
    bool outages;
    SimTime reservations;
    double message_rate;
} VigilConfig;

extern const Option vigil_options[];

typedef struct Vigil Vigil;

/* Violations go to the world's observers. Free it only when the run is over. */
Vigil *vigil_new(World *world, const Faults *faults, const Delivery *delivery);
void vigil_configure(Vigil *vigil, const VigilConfig *config);
void vigil_free(Vigil *vigil);
