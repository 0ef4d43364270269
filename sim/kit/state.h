/*
 * For a model's `describe`, which fills a table for `atmcast view`. The page shows fields in the
 * order of setting, a list of tables as rows, and an ATM address as its host's name. A field `role`
 * also stands on the map. A number whose name ends in _at is a moment, and one in _s a span.
 */
#pragma once

#include "sim/ip/ranges.h"
#include "sim/kit/leaf_set.h"

Value *state_address(const AtmAddress *address);
Value *state_range(const GroupRange *range); /* one group, or "FIRST to LAST" */

/* These make an empty table, put it into another, and return it. */
Value *state_add_list(Value *table, const char *name);
Value *state_add_row(Value *list);

/* When it will fire; nothing unless it runs. End the name in _at. */
void state_set_timer(Value *table, const char *name, const AgentTimer *timer);

/* `leaves`, and `adding` if some are not connected yet. The set may be NULL. */
void state_set_leaves(Value *table, const LeafSet *set);

/* Takes the value, and leaves out a table that is empty. */
void state_set_if_any(Value *table, const char *name, Value *value);
