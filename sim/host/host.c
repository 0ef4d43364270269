#include "sim/host/internal.h"

enum { IPV4_FIRST_OCTET = 10, IPV6_FIRST_OCTET = 0xfd };

static Host *host_of_node(World *world, Node *node)
{
    Host *host = g_new(Host, 1);

    *host = (Host){world, node, world->hosts->len, .agents = g_ptr_array_new()};
    world->upper->host_added(host);
    node->host = host;
    g_ptr_array_add(world->hosts, host);
    return host;
}

Host *host_new(World *world, const char *name, Node *at, const HostConfig *config, GError **error)
{
    NodeConfig settings = config->node;

    if (at->kind != NODE_SWITCH) {
        fail_input(error, "'%s' is a host, not a switch", at->name);
        return NULL;
    }
    settings.uni = at->config.uni;
    settings.epd_threshold = 1;

    Node *node = network_add_node(world->network, name, NODE_HOST, &settings, error);

    if (!node || !network_add_link(world->network, node, at, &config->link, error))
        return NULL;
    return host_of_node(world, node);
}

Host *host_new_without_atm(World *world, const char *name, GError **error)
{
    Node *node = network_add_node(world->network, name, NODE_HOST, &(NodeConfig){0}, error);

    return node ? host_of_node(world, node) : NULL;
}

void host_free(Host *host)
{
    host_free_hang(host);
    for (guint i = 0; i < host->agents->len; i++)
        agent_free(host->agents->pdata[i]);
    g_ptr_array_unref(host->agents);
    g_free(host);
}

Link *host_link(const Host *host)
{
    const GPtrArray *links = host->node->links;

    return links->len > 0 ? links->pdata[links->len - 1] : NULL;
}

Node *host_switch(const Host *host)
{
    return host_link(host) ? link_far_end(host_link(host), host->node) : NULL;
}

bool host_check_atm(const Host *host, GError **error)
{
    return host_link(host) ||
           fail_input(error, "'%s' is only on a LAN, and has no ATM interface", host->node->name);
}

IpAddress host_ip_address(const Host *host, uint8_t length)
{
    IpAddress address = {.length = length};

    store_u32(address.octets + length - 4, host->number + 1);
    address.octets[0] = length == IPV6_LENGTH ? IPV6_FIRST_OCTET : IPV4_FIRST_OCTET;
    return address;
}

Host *world_host_at(const World *world, const IpAddress *address)
{
    static const uint8_t ipv6_prefix[IPV6_LENGTH - 3] = {IPV6_FIRST_OCTET};

    if (address->length == IPV4_LENGTH
            ? address->octets[0] != IPV4_FIRST_OCTET
            : address->length != IPV6_LENGTH ||
                  memcmp(address->octets, ipv6_prefix, sizeof ipv6_prefix) != 0)
        return NULL;

    const uint8_t *tail = address->octets + address->length - 3;
    const uint32_t number = (uint32_t)(tail[0] << 16 | tail[1] << 8 | tail[2]) - 1;

    return number < world->hosts->len ? world->hosts->pdata[number] : NULL;
}

void host_crash(Host *host)
{
    const bool was_crashed = host_is_crashed(host);

    node_crash(host->node);
    if (was_crashed)
        return;
    for (guint i = 0; i < host->agents->len; i++)
        agent_forget_calls(host->agents->pdata[i]);
    for (guint i = host->agents->len; i-- > 0;)
        agent_stop(host->agents->pdata[i]);
    WORLD_NOTIFY(host->world, host_crashed, host, true);
}

void host_restart(Host *host)
{
    node_restart(host->node);
    if (host_is_crashed(host))
        return;
    WORLD_NOTIFY(host->world, host_crashed, host, false);
    for (guint i = 0; i < host->agents->len; i++) {
        Agent *agent = host->agents->pdata[i];

        if (!timer_is_running(&agent->start_timer))
            timer_start(host->world->clock, &agent->start_timer, 0);
    }
}
