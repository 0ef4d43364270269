/* sim.topology: networks from a builder or from a file. */
#include "sim/script/engine/convert.h"
#include "sim/script/sandbox/files.h"
#include "sim/script/subjects.h"
#include "sim/topology/builders.h"
#include "sim/topology/load.h"
#include "sim/topology/remarks.h"

static void warn(Script *script, const char *subject, const GPtrArray *remarks)
{
    g_autofree char *joined = remarks_join(remarks, "; ");
    g_autofree char *warning = g_strconcat(subject, ": ", joined, NULL);

    if (remarks->len > 0)
        script_warn(script, warning);
}

static bool build(Invocation *call, GError **error)
{
    const Value *given;

    if (!argument_value(call, 1, &given, error))
        return false;

    g_autoptr(GPtrArray) switches = g_ptr_array_new();
    g_autoptr(GPtrArray) remarks = remarks_new();

    if (!topology_build(call->script->world->network, call->binding->data, given, switches, remarks,
                        error))
        return false;
    warn(call->script, call->binding->name, remarks);
    convert_push_objects(call->lua, "switch", switches);
    return true;
}

static bool load(Invocation *call, GError **error)
{
    const char *written;
    const Value *given;

    if (!argument_text(call, 1, &written, error))
        return false;
    if (*written == '\0')
        return argument_fail_expected(call, 1, "the path of a topology file", error);
    if (!argument_value(call, 2, &given, error))
        return false;

    g_autofree char *path = files_resolve(call->script, written);
    const Graph *graph = source_read_graph(call->script->source, path, error);
    g_autoptr(Loaded) loaded =
        graph ? topology_load(call->script->world->network, graph, given, error) : NULL;

    if (!loaded)
        return false;
    warn(call->script, path, loaded->remarks);
    convert_push_objects(call->lua, "switch", loaded->switches);
    return true;
}

static const Binding bindings[] = {
    {"sim.topology.tree", "options", build, &shape_tree},
    {"sim.topology.line", "options", build, &shape_line},
    {"sim.topology.ring", "options", build, &shape_ring},
    {"sim.topology.grid", "options", build, &shape_grid},
    {"sim.topology.random", "options", build, &shape_random},
    {"sim.topology.load", "path, options", load, NULL},
    {0},
};

const Subject topology_subject = {.bindings = bindings};
