#include "sim/host/internal.h"
#include "sim/host/storage.h"

/* An address ends in its rank, and then in the host's number plus one. */
enum { IPV4_BASE = 10 << 24, IPV6_FIRST_OCTET = 0xfd, ADDRESSES_OF_A_RANK = 1 << 20 };

static Host *host_of_node(World *world, Node *node)
{
    Host *host = slabs_take(world_slabs(world), WHOLE_LINES(sizeof *host));

    *host = (Host){world, node, world->hosts->len, node->number, .agents = g_ptr_array_new()};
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
    slabs_give_back(world_slabs(host->world), host, WHOLE_LINES(sizeof *host));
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

IpAddress host_ranked_address(const Host *host, uint32_t rank, uint8_t length)
{
    IpAddress address = {.length = length, .octets = {IPV6_FIRST_OCTET}};
    const uint32_t base = length == IPV6_LENGTH ? 0 : IPV4_BASE;

    store_u32(address.octets + length - 4, base + rank * ADDRESSES_OF_A_RANK + host->number + 1);
    return address;
}

IpAddress host_ip_address(const Host *host, uint8_t length)
{
    return host_ranked_address(host, 0, length);
}

Host *world_host_at(const World *world, const IpAddress *address)
{
    static const uint8_t ipv6_prefix[IPV6_LENGTH - 4] = {IPV6_FIRST_OCTET};
    const bool is_ipv4 = address->length == IPV4_LENGTH;

    if (!is_ipv4 && (address->length != IPV6_LENGTH ||
                     memcmp(address->octets, ipv6_prefix, sizeof ipv6_prefix) != 0))
        return NULL;

    Reader tail = reader_of((Octets){address->octets + address->length - 4, 4});
    const uint32_t index = read_u32(&tail) - (is_ipv4 ? IPV4_BASE : 0) - 1;
    const uint32_t rank = index / ADDRESSES_OF_A_RANK, number = index % ADDRESSES_OF_A_RANK;
    Host *host = number < world->hosts->len ? world->hosts->pdata[number] : NULL;

    return host && (rank == 0 || rank < host->agents->len) ? host : NULL;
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
