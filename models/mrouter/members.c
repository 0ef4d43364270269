/* Which groups have members on a port's network: by IGMP, or from its server (RFC 2022 §8.5). */
#include "models/mrouter/router.h"
#include "sim/core/tree.h"

static const SimTime STARTUP_QUERY_INTERVAL = 4 * TIME_S; /* RFC 1075 §5.4 */

typedef struct {
    IpAddress group;
    RouterPort *port;
    SimTime good_until;
    uint32_t queries_left; /* that must yet go unanswered */
    AgentTimer expiry_timer;
} Reported;

bool members_exist(const RouterPort *port, const IpAddress *group)
{
    return port->learning == LEARN_NOTHING || ranges_contain(port->listed, group) ||
           g_tree_lookup(port->reported, group);
}

/* Reports. */

static void free_reported(void *reported)
{
    agent_timer_stop(&((Reported *)reported)->expiry_timer);
    g_free(reported);
}

static void expire(void *context)
{
    const RouterPort *port = ((Reported *)context)->port;
    const IpAddress group = ((Reported *)context)->group;

    if (((Reported *)context)->queries_left > 0)
        return;
    agent_note(port->router->agent, "report_expired");
    g_tree_remove(port->reported, &group);
    routes_reconsider(port->router, &group);
}

/* Where a server is asked, a report only bridges the time until its list has the group. */
void members_on_report(RouterPort *port, const IpAddress *group)
{
    const MrouterConfig *config = port->router->config;
    Reported *reported = g_tree_lookup(port->reported, group);

    if (port->learning == LEARN_NOTHING || !router_port_forwards(port, group))
        return;
    if (!reported) {
        reported = g_memdup2(&(Reported){*group, .port = port}, sizeof *reported);
        agent_timer_init(&reported->expiry_timer, port->router->agent, expire, reported);
        g_tree_insert(port->reported, &reported->group, reported);
        agent_note(port->router->agent, "group_reported");
        routes_reconsider(port->router, group);
    }

    const bool by_igmp = port->learning == LEARN_BY_IGMP;
    const SimTime lifetime =
        by_igmp ? mrouter_member_lifetime(config) : 2 * config->grouplist_interval;

    reported->good_until = agent_now(port->router->agent) + lifetime;
    reported->queries_left = by_igmp ? config->missed_queries : 0;
    agent_timer_start(&reported->expiry_timer, lifetime);
}

/* Queries. */

/*
 * RFC 1112 Appendix I: a group is given up "after some number of Queries". Time alone does not
 * tell, since another router may be the querier, and a slower one.
 */
void members_on_query(const RouterPort *port)
{
    const SimTime now = agent_now(port->router->agent);

    FOR_EACH_VALUE (Reported, reported, port->reported) {
        if (reported->queries_left > 0 && --reported->queries_left == 0 &&
            reported->good_until < now + LONGEST_REPORT_DELAY)
            agent_timer_start(&reported->expiry_timer, LONGEST_REPORT_DELAY);
    }
}

static bool another_queries(const RouterPort *port)
{
    for (guint i = 0; i < port->neighbours->len; i++) {
        if (neighbour_is_querier(port->neighbours->pdata[i]))
            return true;
    }
    return false;
}

static bool send_query(const RouterPort *port)
{
    const IpAddress all_hosts = group_of_all_hosts(port->address.length);
    g_autoptr(GByteArray) packet = igmp_packet(&port->address, &(IgmpMessage){.type = IGMP_QUERY});

    return agent_send_packet(port->router->agent, port->interface, &all_hosts, octets_of(packet));
}

static void query_hosts(void *context)
{
    RouterPort *port = context;
    const SimTime interval = port->router->config->query_interval;

    g_assert(port->learning == LEARN_BY_IGMP);
    if ((port->startup_queries > 0 || !another_queries(port)) && send_query(port)) {
        agent_note(port->router->agent, "queried");
        members_on_query(port);
        port->startup_queries -= port->startup_queries > 0;
    }
    agent_timer_start(&port->query_timer,
                      port->startup_queries > 0 ? MIN(interval, STARTUP_QUERY_INTERVAL) : interval);
}

void members_on_querier_lost(RouterPort *port)
{
    if (port->learning == LEARN_BY_IGMP)
        agent_timer_start(&port->query_timer, 0);
}

/* The interface's list. */

void members_on_list(RouterPort *port, const IpGroupList *list)
{
    if (port->learning != LEARN_BY_GROUPLIST)
        return;
    if (!list->is_partial)
        g_array_set_size(port->listed, 0);
    for (guint i = 0; i < list->ranges->len; i++)
        ranges_add(port->listed, ranges_at(list->ranges, i));
    agent_note(port->router->agent, "listed");
    routes_reconsider(port->router, NULL);
}

static void query_server(void *context)
{
    RouterPort *port = context;
    const GroupRange span = {ranges_at(port->blocks, 0)->min,
                             ranges_at(port->blocks, port->blocks->len - 1)->max};

    g_assert(port->learning == LEARN_BY_GROUPLIST);
    interface_request_groups(port->interface, &span.min, &span.max);
    agent_timer_start(&port->query_timer, port->router->config->grouplist_interval);
}

/* Starting and stopping. */

/* On an ATM interface with no server to ask, only the interface can tell who the members are. */
static Learning choose_learning(const RouterPort *port)
{
    const Learning wanted = port->router->config->membership;

    if (wanted != LEARN_BY_GROUPLIST || interface_lists_groups(port->interface))
        return wanted;
    return interface_is_lan(port->interface) ? LEARN_BY_IGMP : LEARN_NOTHING;
}

void members_start(RouterPort *port)
{
    port->learning = choose_learning(port);
    port->reported = g_tree_new_full(ip_address_compare, NULL, NULL, free_reported);
    port->listed = ranges_new(NULL);
    port->startup_queries = port->router->config->startup_queries;
    agent_timer_init(&port->query_timer, port->router->agent,
                     port->learning == LEARN_BY_IGMP ? query_hosts : query_server, port);
    if (port->learning != LEARN_NOTHING)
        agent_timer_start(&port->query_timer, 0);
}

void members_stop(RouterPort *port)
{
    agent_timer_stop(&port->query_timer);
    g_tree_destroy(port->reported);
    g_array_unref(port->listed);
}
