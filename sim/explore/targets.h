/* The kinds, nodes, links and messages that sim.chaos chooses among. */
#pragma once

#include "sim/fault/fault.h"

typedef struct {
    SimTime from, to;
    GArray *kinds;
    Value *targets;
    uint32_t most;
    bool silent, permanent;
    GPtrArray *churn;
    GArray *changes, *groups;
} ChaosConfig;

/* What a fault may be drawn from. The arrays hold numbers plus one. */
typedef struct {
    const World *world;
    SimTime from, to;
    Random random;
    GArray *hosts, *servers, *switches, *trunks;
    GArray *attached; /* hosts whose links may be struck */
    GPtrArray *kinds, *messages;
    uint32_t most;
    bool silent; /* cuts may be */
    bool permanent;

    /* For changes of the workload. Each of `changes` suits one of `churn` at least. */
    GArray *churn, *destinations;
    GPtrArray *changes;
    const GArray *groups; /* NULL for those in use */
} Targets;

/* Clear it even on error. */
bool targets_init(Targets *targets, const World *world, const ChaosConfig *config, GError **error);
void targets_clear(Targets *targets);

bool targets_has_number(const GArray *numbers, uint32_t number_plus_one);
