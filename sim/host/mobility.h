/* Hosts and switches that leave one switch and, after a handover gap, attach to another. */
#pragma once

#include "sim/host/host.h"

/*
 * A host gives up its link. A switch gives up its trunks to the part of the network that `to` is
 * in, and the rest comes along. Calls over those links clear at once. After the gap there is a new
 * link, and every agent that came along has a new address and none of its calls.
 *
 * Moving again within the gap changes where it arrives, and starts the gap afresh.
 */
bool node_move(World *world, Node *node, Node *to, const Value *options, GError **error);
extern const Option move_options[];
