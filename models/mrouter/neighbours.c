/*
 * The other routers on each network. When one comes, goes or restarts, any reverse path may have
 * changed. So its neighbours begin a new epoch, which their messages spread to every router, and
 * all forget their routes and learn them again from the next packets.
 */
#include "models/mrouter/router.h"

/* Changes come in bursts, which then share one HELLO. */
static const SimTime TRIGGERED_HELLO_DELAY = 50 * TIME_MS;

void neighbours_greet(void *context)
{
    Mrouter *router = context;
    const MrouterConfig *config = router->config;

    for (guint i = 0; i < router->ports->len; i++) {
        const RouterPort *port = router->ports->pdata[i];

        router_send(port, (MrouteMessage){
                              MROUTE_HELLO, .hold = config->dead_factor * config->hello_interval,
                              .generation = router->generation,
                              .can_query = port->learning == LEARN_BY_IGMP,
                              .floods = port->learning == LEARN_NOTHING, .blocks = port->blocks});
    }
}

void neighbours_begin_epoch(Mrouter *router, uint32_t epoch)
{
    agent_note(router->agent, "new_epoch");
    router->epoch = epoch;
    g_tree_remove_all(router->routes);
    if (!agent_timer_is_running(&router->hello_timer))
        agent_timer_start(&router->hello_timer, TRIGGERED_HELLO_DELAY);
}

/* RFC 1075 §5.4: of the routers on a network, the one with the lowest address queries. */
bool neighbour_is_querier(const RouterNeighbour *neighbour)
{
    return neighbour->can_query &&
           ip_address_compare(&neighbour->address, &neighbour->port->address, NULL) < 0;
}

void neighbour_free(void *data)
{
    RouterNeighbour *neighbour = data;

    agent_timer_stop(&neighbour->dead_timer);
    g_array_unref(neighbour->blocks);
    g_free(neighbour);
}

static void on_silence(void *context)
{
    RouterPort *port = ((RouterNeighbour *)context)->port;

    agent_note(port->router->agent, "neighbour_lost");
    if (neighbour_is_querier(context))
        members_on_querier_lost(port);
    g_ptr_array_remove(port->neighbours, context);
    neighbours_begin_epoch(port->router, port->router->epoch + 1);
}

RouterNeighbour *neighbours_find(const RouterPort *port, const IpAddress *address)
{
    for (guint i = 0; i < port->neighbours->len; i++) {
        RouterNeighbour *neighbour = port->neighbours->pdata[i];

        if (ip_address_equal(&neighbour->address, address))
            return neighbour;
    }
    return NULL;
}

static RouterNeighbour *add_neighbour(RouterPort *port, const IpAddress *address,
                                      const MrouteMessage *hello)
{
    RouterNeighbour *neighbour = g_new(RouterNeighbour, 1);

    *neighbour = (RouterNeighbour){port,
                                   *address,
                                   hello->generation,
                                   hello->can_query,
                                   hello->floods,
                                   .blocks = g_array_ref(hello->blocks)};
    agent_timer_init(&neighbour->dead_timer, port->router->agent, on_silence, neighbour);
    g_ptr_array_add(port->neighbours, neighbour);
    return neighbour;
}

static void on_hello(RouterPort *port, const IpAddress *sender, const MrouteMessage *hello)
{
    Mrouter *router = port->router;
    RouterNeighbour *neighbour = neighbours_find(port, sender);

    if (!neighbour || neighbour->generation != hello->generation) {
        agent_note(router->agent, neighbour ? "neighbour_restarted" : "neighbour_found");
        g_ptr_array_remove(port->neighbours, neighbour);
        neighbour = add_neighbour(port, sender, hello);
        neighbours_begin_epoch(router, router->epoch + 1);
    }
    agent_timer_start(&neighbour->dead_timer, hello->hold);
}

/* The sender of a PRUNE from an earlier epoch is about to forget it, and would never graft. */
void neighbours_on_message(RouterPort *port, const IpAddress *sender, const MrouteMessage *message)
{
    Mrouter *router = port->router;
    const int32_t lead = (int32_t)(message->epoch - router->epoch);

    if (lead > 0)
        neighbours_begin_epoch(router, message->epoch);
    if (message->type == MROUTE_HELLO)
        on_hello(port, sender, message);
    else if (lead < 0)
        agent_note(router->agent, "old_epoch");
    else if (!neighbours_find(port, sender))
        agent_note(router->agent, "stranger");
    else
        routes_on_message(port, sender, message);
}
