/* The cell path written plainly: real queues, real octets, and an event for each step of each cell.
 */
#pragma once

#include "sim/atm/cells.h"

typedef struct Reference Reference;

/* Ports are numbered 2 * link + side. A frame that failed its checks has a length of -1. */
typedef struct {
    SimTime time;
    uint32_t port;
    Label label;
    int64_t length;
    uint64_t hash;
} Arrival;

/* It copies the network's shape and settings, and shares nothing else with it. */
Reference *reference_new(const Network *network);
void reference_free(Reference *reference);

void reference_run_until(Reference *reference, SimTime end);
const GArray *reference_arrivals(const Reference *reference);
CellCounts reference_counts(const Reference *reference);

void reference_connect(Reference *reference, uint32_t in, Label in_label, uint32_t out,
                       Label out_label);
void reference_disconnect(Reference *reference, uint32_t in, Label in_label, uint32_t out);
void reference_send(Reference *reference, uint32_t out, Label label, Octets sdu, bool excess);
void reference_set_down(Reference *reference, uint32_t number, bool down);
void reference_set_contract(Reference *reference, uint32_t out, Label label,
                            const Traffic *traffic);
GPtrArray *reference_impairments(Reference *reference, uint32_t out);

enum { REFERENCE_LABELS = 64 };
