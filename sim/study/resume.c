#include "sim/study/resume.h"

#include "sim/study/capture/files.h"
#include "sim/study/stored_sweep.h"
#include "sim/trace/store.h"

#include <inttypes.h>

static char *find_difference(Sweep *stored, Sweep *sweep)
{
    const uint64_t stored_seeds = stored->seeds;
    const bool grows = sweep->seeds > stored->seeds && sweep->first_seed == stored->first_seed;

    if (stored->shard != sweep->shard || stored->shards != sweep->shards)
        return g_strdup_printf("the shard differs: %" PRIu64 "/%" PRIu64 ", not %" PRIu64
                               "/%" PRIu64,
                               sweep->shard, sweep->shards, stored->shard, stored->shards);
    if (grows)
        stored->seeds = sweep->seeds;

    char *difference = stored_sweep_difference(stored, sweep, true);

    stored->seeds = stored_seeds;
    if (!difference && grows && sweep->shards > 1)
        return g_strdup(
            "the seeds differ, and a shard cannot grow; merge the parts, then add seeds");
    if (!difference && grows && sweep->varied)
        return g_strdup("the seeds differ, and with more a search may take another course");
    return difference;
}

typedef struct {
    uint64_t before, after; /* seeds */
} Growth;

static uint64_t new_number(void *context, uint64_t run)
{
    const Growth *growth = context;

    return (run - 1) / growth->before * growth->after + (run - 1) % growth->before + 1;
}

/* From the last run down, so that each new number is free. */
static void renumber(Database *database, const Sweep *stored, Growth *growth)
{
    for (uint64_t run = sweep_runs(stored); run > stored->seeds; run--) {
        const uint64_t number = new_number(growth, run);

        store_move_run(database, stored->level, run, number);
        database_execute(database, "UPDATE plots SET run = ? WHERE run = ?",
                         FIELDS(field_count(number), field_count(run)));
    }
}

static bool adapt(const Sweep *stored, const Sweep *sweep, const Folder *folder, GError **error)
{
    g_autoptr(Database) database = database_open(folder->trace, true, error);
    Growth growth = {stored->seeds, sweep->seeds};

    if (!database)
        return false;
    database_execute_script(database, "BEGIN IMMEDIATE");
    if (growth.after > growth.before)
        renumber(database, stored, &growth);
    stored_sweep_update_seeds(database, sweep);
    database_execute_script(database, "COMMIT");
    if (!database_check(database, error))
        return false;
    folder_remove_charts(folder->work); /* their names hold the old numbers */
    return captures_renumber(folder->work, new_number, &growth, error);
}

static Sweep *read_stored(const Folder *folder, GError **error)
{
    g_autoptr(Database) database = database_open(folder->trace, false, error);

    return database ? stored_sweep_read(database, error) : NULL;
}

bool resume_prepare(Sweep *sweep, const Folder *folder, GError **error)
{
    g_autoptr(Sweep) stored = read_stored(folder, error);
    g_autofree char *difference = stored ? find_difference(stored, sweep) : NULL;

    if (!stored)
        return false;
    if (difference)
        return fail_input(error, "cannot resume %s: %s", folder->work, difference);
    return (stored->seeds == sweep->seeds && g_strcmp0(stored->precision, sweep->precision) == 0) ||
           adapt(stored, sweep, folder, error);
}
