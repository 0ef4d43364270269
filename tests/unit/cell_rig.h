/* A network of permanent VCs for tests of the cell path, which records what arrives where. */
#pragma once

#include "tests/unit/cell_reference.h"

typedef struct {
    Clock *clock;
    Network *network;
    GArray *arrivals; /* of Arrival */
    GPtrArray *sinks;
} Rig;

Rig *rig_new(void);
void rig_free(Rig *rig);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Rig, rig_free)

Node *rig_node(Rig *rig, NodeKind kind, NodeConfig config);

/* Returns the number of the port from `a`; the next is the one back. Every label is listened to. */
uint32_t rig_link(Rig *rig, Node *a, Node *b, double rate_bps, SimTime delay);
Port *rig_port(const Rig *rig, uint32_t number);
void rig_send(Rig *rig, uint32_t port, Label label, Octets sdu);
