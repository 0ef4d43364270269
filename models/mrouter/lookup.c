/* The routes, as other agents and scenarios see them. */
#include "models/mrouter/routes.h"
#include "sim/core/tree.h"

Agent *mrouter_upstream(const Mrouter *router, const IpAddress *source, const IpAddress *group)
{
    const GroupRoute *route = routes_find(router, source, group);

    return route ? route->upstream->interface : NULL;
}

GPtrArray *mrouter_outputs(const Mrouter *router, const Agent *arrival, const IpAddress *source,
                           const IpAddress *group)
{
    const GroupRoute *route = routes_find(router, source, group);
    const RouterPort *from = router_find_port(router, arrival, group->length);
    GPtrArray *outputs = g_ptr_array_new();

    for (guint i = 0; from && i < router->ports->len; i++) {
        const RouterPort *port = router->ports->pdata[i];

        if (route ? from == route->upstream && route->branches[i].is_output
                  : port != from && routes_are_wanted_at(port, NULL, group))
            g_ptr_array_add(outputs, port->interface);
    }
    return outputs;
}

static Value *describe_route(const GroupRoute *route)
{
    Value *fields = value_table(), *outputs = value_table();

    for (guint i = 0; i < route->branch_count; i++) {
        const RouterPort *port = route->router->ports->pdata[i];

        if (route->branches[i].is_output)
            value_append(outputs, value_object("agent", port->interface));
    }
    value_set(fields, "source", ip_address_value(&route->key.source));
    value_set(fields, "group", ip_address_value(&route->key.group));
    value_set(fields, "upstream", value_object("agent", route->upstream->interface));
    value_set(fields, "ttl", value_integer(route->ttl));
    value_set(fields, "outputs", outputs);
    return fields;
}

Value *routes_describe(const Mrouter *router)
{
    Value *routes = value_table();

    FOR_EACH_VALUE (const GroupRoute, route, router->routes)
        value_append(routes, describe_route(route));
    return routes;
}
