#include "models/mrouter/invariants.h"

#include "models/mrouter/routes.h"
#include "sim/core/error.h"
#include "sim/core/tree.h"
#include "sim/ip/lan.h"

/* `far` is the neighbour's router. */
typedef bool NeighbourCheck(const RouterPort *near, const Mrouter *far, GError **error);

static bool check_port(const World *world, const RouterPort *port, NeighbourCheck *check,
                       GError **error)
{
    for (guint i = 0; i < port->neighbours->len; i++) {
        const RouterNeighbour *neighbour = port->neighbours->pdata[i];
        const Host *host = world_host_at(world, &neighbour->address);
        const Mrouter *far = host && host->agents->len > 0
                                 ? agent_sibling_state(host->agents->pdata[0], &mrouter_model)
                                 : NULL;

        if (far && !check(port, far, error))
            return false;
    }
    return true;
}

static bool check_all_neighbours(const World *world, NeighbourCheck *check, GError **error)
{
    g_autoptr(GPtrArray) agents = world_working_agents(world, &mrouter_model);

    for (guint i = 0; i < agents->len; i++) {
        const Mrouter *router = agent_state(agents->pdata[i]);

        for (guint j = 0; j < router->ports->len; j++) {
            if (!check_port(world, router->ports->pdata[j], check, error))
                return false;
        }
    }
    return true;
}

/* Those that may be on the same network as `near`. Clusters cannot be told apart from outside. */
static GPtrArray *ports_hearing(const Mrouter *far, const RouterPort *near)
{
    GPtrArray *ports = g_ptr_array_new();

    for (guint i = 0; i < far->ports->len; i++) {
        RouterPort *port = far->ports->pdata[i];

        if (lan_of(port->interface) == lan_of(near->interface) &&
            neighbours_find(port, &near->address))
            g_ptr_array_add(ports, port);
    }
    return ports;
}

static bool check_agreement(const RouterPort *near, const Mrouter *far, GError **error)
{
    g_autoptr(GPtrArray) ports = ports_hearing(far, near);
    const Mrouter *router = near->router;

    if (ports->len == 0)
        return fail_input(error, "expected %s to hear its neighbour %s, but it does not",
                          agent_name(far->agent), agent_name(router->agent));
    return far->epoch == router->epoch ||
           fail_input(error, "expected %s and %s to be in one epoch, but they are in %u and %u",
                      agent_name(router->agent), agent_name(far->agent), router->epoch, far->epoch);
}

/* Nothing settles a contest about a source that is silent. */
static bool is_forwarding(const GroupRoute *route, const RouterPort *port)
{
    const Mrouter *router = port->router;

    return route && port->number < route->branch_count && route->branches[port->number].is_output &&
           agent_now(router->agent) - route->last_packet < router->config->hello_interval;
}

static bool check_no_rival(const RouterPort *near, const Mrouter *far, GError **error)
{
    g_autoptr(GPtrArray) ports = ports_hearing(far, near);

    FOR_EACH_VALUE (const GroupRoute, route, ports->len == 1 ? near->router->routes : NULL) {
        if (!is_forwarding(route, near) ||
            !is_forwarding(routes_find(far, &route->key.source, &route->key.group),
                           ports->pdata[0]))
            continue;

        g_autofree char *source = ip_address_format(&route->key.source);
        g_autofree char *group = ip_address_format(&route->key.group);

        return fail_input(error,
                          "expected one router to forward from %s to %s by %s, but %s does too",
                          source, group, agent_name(near->interface), agent_name(far->agent));
    }
    return true;
}

static bool check_neighbours_agree(const World *world, GError **error)
{
    return check_all_neighbours(world, check_agreement, error);
}

static bool check_one_forwarder(const World *world, GError **error)
{
    return check_all_neighbours(world, check_no_rival, error);
}

/* RFC 1075 §6: when a neighbour fails, the networks that were left to it are taken back. */
static bool check_winners(const Mrouter *router, const GroupRoute *route, GError **error)
{
    for (guint i = 0; i < route->branch_count; i++) {
        const RouterPort *port = router->ports->pdata[i];
        const RouteBranch *branch = &route->branches[i];

        if (branch->lost_until <= agent_now(router->agent) ||
            neighbours_find(port, &branch->winner))
            continue;

        g_autofree char *winner = ip_address_format(&branch->winner);

        return fail_input(
            error, "expected %s to yield only to a router that it hears, but it leaves %s to %s",
            agent_name(router->agent), agent_name(port->interface), winner);
    }
    return true;
}

static bool check_yields_to_neighbours(const World *world, GError **error)
{
    g_autoptr(GPtrArray) agents = world_working_agents(world, &mrouter_model);

    for (guint i = 0; i < agents->len; i++) {
        const Mrouter *router = agent_state(agents->pdata[i]);

        FOR_EACH_VALUE (const GroupRoute, route, router->routes) {
            if (!check_winners(router, route, error))
                return false;
        }
    }
    return true;
}

const Invariant mrouter_invariants[] = {
    {"mrouter.neighbours_agree", INVARIANT_CONVERGENCE, check_neighbours_agree,
     "each router is heard by those that it hears, and all are in one epoch"},
    {"mrouter.one_forwarder", INVARIANT_CONVERGENCE, check_one_forwarder,
     "only one router forwards an active source's packets onto a network"},
    {"mrouter.yields_to_neighbours", INVARIANT_SAFETY, check_yields_to_neighbours,
     "a router leaves a network only to a router that it still hears"},
    {0},
};
