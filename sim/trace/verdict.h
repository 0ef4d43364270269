/* Whether a packet can still come, and if not, what became of it. */
#pragma once

#include "sim/trace/blame.h"
#include "sim/trace/flight.h"

/* An agent that says nothing may be keeping a packet until it has a VC, but not for longer. */
#define LONGEST_HOLD (10 * TIME_S)

/* Cells of it travel, a queue has it, or an agent has kept it for less than `patience`. */
bool verdict_is_on_its_way(const Stream *stream, const Flight *flight, SimTime now,
                           SimTime patience);

/* Whether it may yet come, although `hop` has brought the pair a later one. */
bool verdict_comes_by_another_vc(const Pair *pair, const Flight *flight, const Hop *hop);

/* For a packet that stopped short of the receiver's own link. */
Reason verdict_find(const Blame *blame, const Pair *pair, const Flight *flight, uint32_t sequence);

/* Only its cause, which is much quicker to find where there was no path. */
LossCause verdict_find_cause(const Blame *blame, const Pair *pair, const Flight *flight);
