#include "sim/fault/schedule.h"

#include "sim/core/units.h"
#include "sim/fault/kinds.h"

typedef struct {
    Faults *faults;
    PlannedFault fault;
    Timer timer;
} Pending;

void schedule_add(Schedule *schedule, const PlannedFault *fault)
{
    uint32_t place = schedule->count;

    if (schedule->count == SCHEDULE_MOST_FAULTS)
        return;
    for (; place > 0 && schedule->faults[place - 1].start > fault->start; place--)
        schedule->faults[place] = schedule->faults[place - 1];
    schedule->faults[place] = *fault;
    schedule->count++;
}

void schedule_remove(Schedule *schedule, uint32_t index)
{
    schedule->count--;
    memmove(&schedule->faults[index], &schedule->faults[index + 1],
            (schedule->count - index) * sizeof(PlannedFault));
}

static Value *node_value(const World *world, uint32_t number)
{
    if (number == 0 || number > world->network->nodes->len)
        return NULL;

    Node *node = world->network->nodes->pdata[number - 1];

    return node->host ? value_object("host", node->host) : value_object("switch", node);
}

Value *planned_target(const PlannedFault *fault, const World *world)
{
    if (fault->link > 0 && fault->link <= world->network->links->len)
        return value_object("link", world->network->links->pdata[fault->link - 1]);
    if (fault->switches[0] == 0)
        return node_value(world, fault->node);

    Value *switches = value_table();

    for (size_t i = 0; i < PARTITION_MOST_SWITCHES && fault->switches[i] > 0; i++)
        value_append(switches, node_value(world, fault->switches[i]));
    return switches;
}

static Value *time_value(SimTime time)
{
    g_autofree char *text = units_format_duration(time);

    return time > 0 ? value_text(text) : NULL;
}

Value *planned_options(const PlannedFault *fault, const World *world)
{
    Value *options = value_table();

    value_set(options, "message", *fault->message ? value_text(fault->message) : NULL);
    value_set(options, "from", node_value(world, fault->from));
    value_set(options, "to", node_value(world, fault->to));
    value_set(options, "count", fault->count > 1 ? value_integer(fault->count) : NULL);
    value_set(options, "cause", fault->cause > 0 ? value_integer(fault->cause) : NULL);
    value_set(options, "rate", fault->rate > 0 ? value_number(fault->rate) : NULL);
    value_set(options, "burst", fault->burst > 0 ? value_number(fault->burst) : NULL);
    value_set(options, "silent", fault->silent ? value_bool(true) : NULL);
    value_set(options, "by", time_value(fault->by));
    value_set(options, "duration", time_value(fault->duration));
    return options;
}

static void inject(void *context)
{
    const Pending *pending = context;
    World *world = pending->faults->world;
    g_autoptr(Value) target = planned_target(&pending->fault, world);
    g_autoptr(Value) options = planned_options(&pending->fault, world);

    /* One that no longer fits, as after a switch has moved, is left out. */
    fault_inject(pending->faults, pending->fault.kind, target, options, NULL);
}

static void pending_free(void *data)
{
    Pending *pending = data;

    timer_stop(pending->faults->world->clock, &pending->timer);
    g_free(pending);
}

void faults_plan(Faults *faults, const PlannedFault *fault)
{
    Pending *pending = g_new(Pending, 1);

    *pending = (Pending){.faults = faults, .fault = *fault};
    if (!faults->pending)
        faults->pending = g_ptr_array_new_with_free_func(pending_free);
    g_ptr_array_add(faults->pending, pending);
    timer_init(&pending->timer, inject, pending);
    timer_start_at(faults->world->clock, &pending->timer,
                   MAX(fault->start, clock_now(faults->world->clock)));
}
