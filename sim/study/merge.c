#include "sim/study/merge.h"

#include "sim/study/capture/files.h"
#include "sim/study/results.h"
#include "sim/study/stored_sweep.h"
#include "sim/trace/store.h"

#include <inttypes.h>

enum { MOST_NAMED = 20 };

typedef struct {
    const GPtrArray *traces;
    const Folder *folder;
    Sweep *whole;        /* the first part's sweep, with the files of all that were checked */
    GPtrArray *by_shard; /* paths; NULL for a shard that has not come */
} Merge;

static void take_files(Source *to, const Source *from)
{
    for (guint i = 1; i < from->files->len; i++) {
        const SourceFile *file = from->files->pdata[i];

        source_add_file(to, file->path, file->octets);
    }
}

static bool check_fit(const Merge *merge, const char *path, const Results *part, GError **error)
{
    const Sweep *sweep = part->sweep, *whole = merge->whole;
    g_autofree char *difference = stored_sweep_difference(whole, part->sweep, false);

    if (!difference && sweep->shards != whole->shards)
        difference = g_strdup_printf("it is one of %" PRIu64 " shards, not of %" PRIu64,
                                     sweep->shards, whole->shards);
    if (difference)
        return fail_input(error, "%s is from another sweep than %s: %s", path,
                          (const char *)merge->traces->pdata[0], difference);

    const char *twin = merge->by_shard->pdata[sweep->shard - 1];

    if (twin)
        return fail_input(error, "shard %" PRIu64 "/%" PRIu64 " is repeated: in %s and in %s",
                          sweep->shard, sweep->shards, twin, path);
    if (part->counts[RUN_MISSING] > 0)
        return fail_input(error,
                          "%s is unfinished: %" PRIu64 " of its runs are missing; finish it with "
                          "'atmcast run … --shard %" PRIu64 "/%" PRIu64 " --resume'",
                          path, part->counts[RUN_MISSING], sweep->shard, sweep->shards);
    return true;
}

static bool check_part(Merge *merge, const char *path, GError **error)
{
    g_autoptr(Results) part = results_open(path, error);

    if (part && !merge->whole) {
        merge->whole = stored_sweep_read(part->database, error);
        g_ptr_array_set_size(merge->by_shard, (gint)part->sweep->shards);
    }
    if (!part || !merge->whole || !check_fit(merge, path, part, error))
        return false;
    merge->by_shard->pdata[part->sweep->shard - 1] = (void *)path;
    take_files(merge->whole->source, part->sweep->source);
    return true;
}

static bool check_parts(Merge *merge, GError **error)
{
    g_autoptr(GString) names = g_string_new(NULL);
    guint missing = 0;

    for (guint i = 0; i < merge->traces->len; i++) {
        if (!check_part(merge, merge->traces->pdata[i], error))
            return false;
    }
    for (guint i = 0; i < merge->by_shard->len; i++) {
        if (!merge->by_shard->pdata[i] && missing++ < MOST_NAMED)
            g_string_append_printf(names, "%s%u/%u", names->len ? ", " : "", i + 1,
                                   merge->by_shard->len);
    }
    return missing == 0 ||
           fail_input(error, "%u of %u shards %s missing: %s%s", missing, merge->by_shard->len,
                      missing == 1 ? "is" : "are", names->str, missing > MOST_NAMED ? ", …" : "");
}

static bool copy_part(const char *path, TraceLevel level, Database *to, Store *store,
                      GError **error)
{
    g_autoptr(Database) from = database_open(path, false, error);

    if (!from)
        return false;

    g_autoptr(Query) plot =
        query_new(from, "SELECT run, name, position, place, options FROM plots", NO_FIELDS);

    while (query_next(plot))
        stored_sweep_add_plot(to, FIELDS(query_field(plot, 0), query_field(plot, 1),
                                         query_field(plot, 2), query_field(plot, 3),
                                         query_field(plot, 4)));
    store_copy(store, from, level);
    return database_check(from, error);
}

static bool fill(void *context, Database *database, GError **error)
{
    const Merge *merge = context;
    g_autoptr(Store) store = store_new(database);

    merge->whole->shard = merge->whole->shards = 1;
    stored_sweep_write(database, merge->whole);
    for (guint i = 0; i < merge->by_shard->len; i++) {
        const char *path = merge->by_shard->pdata[i];
        g_autofree char *beside = g_path_get_dirname(path);

        if (!copy_part(path, merge->whole->level, database, store, error) ||
            (merge->whole->pcap && !captures_copy(beside, merge->folder->work, error)))
            return false;
    }
    store_flush(store);
    return true;
}

bool merge_traces(const GPtrArray *traces, Folder *folder, GError **error)
{
    g_autoptr(GPtrArray) by_shard = g_ptr_array_new();
    Merge merge = {traces, folder, .by_shard = by_shard};
    const bool merged = check_parts(&merge, error) &&
                        folder_create_trace(folder, fill, &merge, error) &&
                        folder_publish(folder, error);

    g_clear_pointer(&merge.whole, sweep_free);
    return merged;
}
