/* sim.workload. */
#include "sim/ip/workload.h"
#include "sim/script/bindings/recordings.h"
#include "sim/script/engine/convert.h"
#include "sim/script/engine/object.h"
#include "sim/script/subjects.h"

typedef struct {
    GPtrArray *workloads;
} Workloads;

static void open_workloads(G_GNUC_UNUSED Script *script, void *state)
{
    ((Workloads *)state)->workloads = g_ptr_array_new_with_free_func((GDestroyNotify)workload_free);
}

static void close_workloads(G_GNUC_UNUSED Script *script, void *state)
{
    g_clear_pointer(&((Workloads *)state)->workloads, g_ptr_array_unref);
}

static bool has_workloads(const void *state)
{
    return ((const Workloads *)state)->workloads->len > 0;
}

static bool sim_workload(Invocation *call, GError **error)
{
    GPtrArray *all = ((Workloads *)call->state)->workloads;
    const Value *given;

    if (!argument_value(call, 1, &given, error))
        return false;

    g_autoptr(Value) options = value_copy(given);

    if (!recordings_load(call->script, (Value *)value_get(options, "flow"), error))
        return false;

    g_autofree char *place = place_format(script_place(call->lua));
    g_autofree char *name = g_strdup_printf("the workload of %s", place);
    Workload *workload = workload_new(call->script->world, all->len, name, options, error);

    if (workload)
        g_ptr_array_add(all, workload);
    object_push(call->lua, "workload", workload);
    return workload;
}

static bool get_groups(Invocation *call, G_GNUC_UNUSED GError **error)
{
    const GArray *groups = workload_groups(call->self);
    g_autoptr(Value) list = value_table();

    for (guint i = 0; i < groups->len; i++)
        value_append(list, ip_address_value(&g_array_index(groups, IpAddress, i)));
    convert_push(call->lua, list);
    return true;
}

static bool members(Invocation *call, GError **error)
{
    IpAddress group = {0};

    if (!argument_as(call, 1, OPTION_GROUP, &group, error))
        return false;

    g_autoptr(GPtrArray) hosts =
        workload_members(call->self, &group, *(const bool *)call->binding->data, error);

    if (hosts)
        convert_push_objects(call->lua, "host", hosts);
    return hosts;
}

static bool freeze(Invocation *call, G_GNUC_UNUSED GError **error)
{
    workload_freeze(call->self);
    return true;
}

static bool stop(Invocation *call, G_GNUC_UNUSED GError **error)
{
    workload_stop(call->self);
    return true;
}

static const Binding bindings[] = {
    {"sim.workload", "options", sim_workload, NULL},
    {"workload.groups", NULL, get_groups, NULL},
    {"workload:members", "group", members, &(const bool){false}},
    {"workload:senders", "group", members, &(const bool){true}},
    {"workload:freeze", "", freeze, NULL},
    {"workload:stop", "", stop, NULL},
    {0},
};

const Subject workloads_subject = {bindings, sizeof(Workloads), open_workloads,
                                   .close = close_workloads, .has_plans = has_workloads};
