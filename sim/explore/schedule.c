#include "sim/explore/schedule.h"

#include "sim/core/units.h"
#include "sim/explore/churn.h"
#include "sim/explore/lua_text.h"
#include "sim/host/host.h"

Schedule *schedule_copy(const Schedule *schedule)
{
    Schedule *copy = g_array_new(FALSE, FALSE, sizeof(Step));

    return schedule ? g_array_append_vals(copy, schedule->data, schedule->len) : copy;
}

void schedule_add(Schedule *schedule, const Step *step)
{
    guint place = schedule->len;

    while (place > 0 && schedule_at(schedule, place - 1)->start > step->start)
        place--;
    g_array_insert_vals(schedule, place, step, 1);
}

static Value *node_value(const World *world, uint32_t number)
{
    if (number == 0 || number > world->network->nodes->len)
        return NULL;

    Node *node = world->network->nodes->pdata[number - 1];

    return node->host ? value_object("host", node->host) : value_object("switch", node);
}

static Value *target_value(const Step *step, const World *world)
{
    if (step->link > 0 && step->link <= world->network->links->len)
        return value_object("link", world->network->links->pdata[step->link - 1]);
    if (step->switches[0] == 0)
        return node_value(world, step->node);

    Value *switches = value_table();

    for (size_t i = 0; i < PARTITION_MOST_SWITCHES && step->switches[i] > 0; i++)
        value_append(switches, node_value(world, step->switches[i]));
    return switches;
}

Value *schedule_time_value(SimTime time)
{
    g_autofree char *text = units_format_duration(time);

    return time > 0 ? value_text(text) : NULL;
}

static Value *knob_value(const Step *step, size_t index)
{
    const Knob *knob = &step->kind->knobs[index];
    const OptionType *type = options_find(step->kind->options, knob->option)->type;
    const int64_t value = step->knobs[index];

    if (knob->kind == KNOB_MESSAGE)
        return *step->message ? value_text(step->message) : NULL;
    if (value == 0 || (knob->kind == KNOB_COUNT && value == 1))
        return NULL;
    if (type == OPTION_DURATION)
        return schedule_time_value(value);
    if (type == OPTION_BOOL)
        return value_bool(true);
    return knob->per > 0 ? value_number((double)value / knob->per) : value_integer(value);
}

static Value *options_value(const Step *step, const World *world)
{
    Value *options = value_table();

    value_set(options, "from", node_value(world, step->from));
    value_set(options, "to", node_value(world, step->to));
    value_set(options, "nth", step->nth > 1 ? value_integer(step->nth) : NULL);
    for (size_t i = 0; i < fault_count_knobs(step->kind); i++)
        value_set(options, step->kind->knobs[i].option, knob_value(step, i));
    value_set(options, "duration", schedule_time_value(step->duration));
    return options;
}

Fault *step_inject(const Step *step, Faults *faults, GError **error)
{
    g_autoptr(Value) target = target_value(step, faults_world(faults));
    g_autoptr(Value) options = options_value(step, faults_world(faults));

    return fault_inject(faults, step->kind, target, options, error);
}

static void write_fault(GString *out, const Step *step, const World *world)
{
    g_autoptr(Value) target = target_value(step, world);
    g_autoptr(Value) options = options_value(step, world);

    g_string_append_printf(out, "sim.fault.%s%s", step->kind->name, target ? "(" : " ");
    if (target) {
        lua_text_value(out, target);
        g_string_append(out, step->node && step->kind->strikes == STRIKES_LINK ? ".link, " : ", ");
    }
    lua_text_value(out, options);
    g_string_append(out, target ? ")" : "");
}

void step_write(GString *out, const Step *step, const World *world)
{
    (step->kind ? write_fault : change_write)(out, step, world);
}
