#include "sim/ip/stack.h"

#include "sim/ip/internal.h"
#include "sim/ip/lan.h"

static void equip_host(Host *host)
{
    host->flows = g_ptr_array_new();
    host->ip = ip_layer_new();
}

static void forget_last_life(Agent *agent)
{
    agent->tap = NULL;
    ip_layer_undo_joins(agent);
}

static void catch_up(Agent *agent)
{
    ip_layer_repeat_joins(agent);
    if (agent->model->send)
        ip_layer_extend_source_joins(agent->host);
    agent_repeat_plans(agent);
    agent_send_early_packets(agent);
}

static void free_flows(World *world)
{
    for (guint i = 0; i < world->flows->len; i++)
        flow_free(world->flows->pdata[i]);
}

static void clear_host(Host *host)
{
    for (guint i = 0; i < host->agents->len; i++) {
        Agent *agent = host->agents->pdata[i];

        g_queue_clear_full(&agent->early_packets, (GDestroyNotify)g_bytes_unref);
    }
    ip_layer_free(host->ip);
    g_ptr_array_unref(host->flows);
    g_clear_pointer(&host->reservations, g_ptr_array_unref);
}

static void clear_world(World *world)
{
    for (guint i = 0; i < world->hosts->len; i++)
        clear_host(world->hosts->pdata[i]);
    g_ptr_array_unref(world->lans);
    g_ptr_array_unref(world->flows);
}

World *world_new(Protocols protocols, uint64_t seed)
{
    static const struct UpperLayer ip = {
        .host_added = equip_host,
        .agent_starting = forget_last_life,
        .agent_started = catch_up,
        .world_ending = free_flows,
        .world_ended = clear_world,
    };
    World *world = world_new_under(&ip, protocols, seed);

    world->flows = g_ptr_array_new();
    world->lans = g_ptr_array_new_with_free_func(lan_free);
    return world;
}
