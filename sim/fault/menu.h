/* The kinds, nodes, links and messages that sim.chaos chooses among. */
#pragma once

#include "sim/fault/fault.h"

typedef struct {
    SimTime from, to;
    GArray *kinds;
    Value *targets;
    uint32_t most;
    bool silent;
} ChaosConfig;

/* What a fault may be drawn from. The arrays hold numbers plus one. */
typedef struct {
    const World *world;
    SimTime from, to;
    Random random;
    GArray *hosts, *servers, *switches, *trunks;
    GArray *attached; /* hosts whose links may be struck */
    GPtrArray *kinds, *messages;
    bool silent; /* cuts may be */
} Menu;

/* Clear it even on error. */
bool menu_init(Menu *menu, const World *world, const ChaosConfig *config, GError **error);
void menu_clear(Menu *menu);

bool menu_has_number(const GArray *numbers, uint32_t number_plus_one);
bool fault_strikes_links(const FaultKind *kind);
