#include "sim/kit/state.h"

Value *state_address(const AtmAddress *address)
{
    return value_octets(address, ATM_ADDRESS_LENGTH);
}

Value *state_range(const GroupRange *range)
{
    g_autofree char *min = ip_address_format(&range->min), *max = ip_address_format(&range->max);
    g_autofree char *both = g_strconcat(min, " to ", max, NULL);

    return value_text(range_is_single(range) ? min : both);
}

Value *state_add_list(Value *table, const char *name)
{
    Value *list = value_table();

    value_set(table, name, list);
    return list;
}

Value *state_add_row(Value *list)
{
    Value *row = value_table();

    value_append(list, row);
    return row;
}

void state_set_timer(Value *table, const char *name, const AgentTimer *timer)
{
    if (agent_timer_is_running(timer))
        value_set(table, name, value_number(time_seconds(timer->timer.due)));
}

void state_set_leaves(Value *table, const LeafSet *set)
{
    g_autoptr(GArray) all = set ? leaf_set_list(set) : NULL;
    Value *leaves = state_add_list(table, "leaves"), *adding = value_table();

    for (guint i = 0; all && i < all->len; i++) {
        const AtmAddress *leaf = &g_array_index(all, AtmAddress, i);

        value_append(leaf_set_is_connected(set, leaf) ? leaves : adding, state_address(leaf));
    }
    state_set_if_any(table, "adding", adding);
}

void state_set_if_any(Value *table, const char *name, Value *value)
{
    if (value->kind != VALUE_TABLE || value->items->len + value->fields->len > 0)
        value_set(table, name, value);
    else
        value_free(value);
}
