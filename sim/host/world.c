#include "sim/host/world.h"

#include "sim/core/memory.h"
#include "sim/core/units.h"
#include "sim/host/internal.h"
#include "sim/host/reading.h"
#include "sim/host/storage.h"

typedef struct {
    World world;
    Slabs slabs;
} StoredWorld;

Slabs *world_slabs(World *world)
{
    return &CONTAINER_OF(world, StoredWorld, world)->slabs;
}

World *world_new_under(const struct UpperLayer *upper, Protocols protocols, uint64_t seed)
{
    StoredWorld *stored = g_new0(StoredWorld, 1);
    World *world = &stored->world;
    Clock *clock = clock_new();

    *world = (World){
        .protocols = protocols,
        .seed = seed,
        .clock = clock,
        .network = network_new(clock, seed),
        .hosts = g_ptr_array_new(),
        .observers = observers_new(sizeof(HostObserver)),
        .registry = registry_new(),
        .moves = g_ptr_array_new_with_free_func(move_free),
        .readings = g_new0(Reading, READING_SLOTS),
        .upper = upper,
    };
    return world;
}

void world_free(World *world)
{
    observers_remove_all(world->observers);
    observers_remove_all(world->network->observers);
    world->upper->world_ending(world);

    /* Agents of one host may refer to each other, so all stop before any is freed. */
    for (guint i = 0; i < world->hosts->len; i++) {
        const Host *host = world->hosts->pdata[i];

        for (guint agent = host->agents->len; agent-- > 0;) {
            agent_forget_calls(host->agents->pdata[agent]);
            agent_stop(host->agents->pdata[agent]);
        }
    }
    world->upper->world_ended(world);
    for (guint i = 0; i < world->hosts->len; i++)
        host_free(world->hosts->pdata[i]);
    registry_free(world->registry);
    g_ptr_array_unref(world->moves);
    network_free(world->network);
    clock_free(world->clock);
    g_ptr_array_unref(world->hosts);
    g_free(world->observers);
    g_free(world->readings);
    g_clear_error(&world->failure);
    slabs_clear(world_slabs(world));
    g_free(world);
}

void world_observe(World *world, const HostObserver *observer)
{
    observers_add(world->observers, observer);
}

void world_fail(World *world, GError *error)
{
    if (world->failure)
        g_error_free(error);
    else
        world->failure = error;
    clock_halt(world->clock);
}

bool world_run_until(World *world, SimTime end, GError **error)
{
    if (end > TIME_LIMIT)
        return fail_limit(error, "a run cannot go past %d days", (int)(TIME_LIMIT / TIME_DAY));
    if (clock_run_until(world->clock, end) == CLOCK_STUCK) {
        g_autofree char *now = units_format_duration(clock_now(world->clock));

        fail_limit(&world->failure, "time stands still at %s: %d events have not moved it on", now,
                   CLOCK_INSTANT_LIMIT);
        clock_halt(world->clock);
    }
    if (world->failure || !memory_check(&world->failure))
        g_propagate_error(error, g_error_copy(world->failure));
    return !world->failure;
}
