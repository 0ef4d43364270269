/* Hosts and switches that move. */
#include "sim/host/mobility.h"

#include "sim/script/subjects.h"

static bool move(Invocation *call, Node *node, GError **error)
{
    const Value *options;
    Node *to;

    return argument_object(call, 1, "switch", &to, error) &&
           argument_value(call, 2, &options, error) &&
           node_move(call->script->world, node, to, options, error);
}

static bool move_host(Invocation *call, GError **error)
{
    return move(call, ((const Host *)call->self)->node, error);
}

static bool move_switch(Invocation *call, GError **error)
{
    return move(call, call->self, error);
}

static const Binding bindings[] = {
    {"host:move", "switch, options", move_host, NULL},
    {"switch:move", "switch, options", move_switch, NULL},
    {0},
};

const Subject mobility_subject = {.bindings = bindings};
