#include "sim/study/stored_sweep.h"

#include "sim/study/value_codec.h"
#include "sim/trace/store.h"

#include <inttypes.h>

static void put(Database *database, const char *name, Field value)
{
    database_execute(database, "INSERT OR REPLACE INTO sweep (name, value) VALUES (?, ?)",
                     FIELDS(field_text(name), value));
}

static const SourceFile *prelude_at(const Source *source, guint index)
{
    return source->preludes->pdata[index];
}

/* The rows "with1", "with2"… hold their paths. */
static char *prelude_row(guint index)
{
    return g_strdup_printf("with%u", index + 1);
}

static void put_preludes(Database *database, const Source *source)
{
    for (guint i = 0; i < source->preludes->len; i++) {
        g_autofree char *row = prelude_row(i);

        put(database, row, field_text(prelude_at(source, i)->path));
    }
}

void stored_sweep_update_seeds(Database *database, const Sweep *sweep)
{
    g_autofree char *command = sweep_command(sweep, "run", 0);

    put(database, "command", field_text(command));
    put(database, "seeds", field_count(sweep->seeds));
    if (sweep->precision)
        put(database, "precision", field_text(sweep->precision));
    else
        database_execute_script(database, "DELETE FROM sweep WHERE name = 'precision'");
}

static const char *goal_of(const Varied *varied)
{
    return varied->seeks_smallest ? "smallest" : "largest";
}

void stored_sweep_write(Database *database, const Sweep *sweep)
{
    g_autoptr(Value) described = sweep_describe_parameters(sweep->parameters);
    g_autofree char *parameters = value_to_json(described);
    g_autofree char *seed = g_strdup_printf("%" PRIu64, sweep->first_seed);

    store_create_tables(database, sweep->level);
    put(database, "argument", field_text(sweep->argument));
    put(database, "path", field_text(sweep->source->path));
    put(database, "version", field_text(sweep->version));
    put(database, "parameters", field_text(parameters));
    put(database, "seed", field_text(seed));
    put(database, "trace", field_text(trace_level_names[sweep->level]));
    if (sweep->pcap)
        put(database, "pcap", field_text(sweep->pcap));
    put(database, "shard", field_count(sweep->shard));
    put(database, "shards", field_count(sweep->shards));
    if (sweep->varied) {
        put(database, "vary", field_text(sweep->varied->text));
        put(database, "goal", field_text(goal_of(sweep->varied)));
    }
    stored_sweep_update_seeds(database, sweep);
    put_preludes(database, sweep->source);
    stored_sweep_add_files(database, sweep->source, 0);
}

void stored_sweep_add_files(Database *database, const Source *source, guint first)
{
    for (guint i = first; i < source->files->len; i++) {
        const SourceFile *file = source->files->pdata[i];

        database_execute(
            database, "INSERT OR IGNORE INTO files (path, content) VALUES (?, ?)",
            FIELDS(field_text(file->path), field_blob(g_bytes_get_data(file->octets, NULL),
                                                      g_bytes_get_size(file->octets))));
    }
}

void stored_sweep_add_plot(Database *database, Fields run_name_position_place_options)
{
    database_execute(database,
                     "INSERT OR REPLACE INTO plots SELECT ?1, ?2, ?3, ?4, ?5 "
                     "WHERE NOT EXISTS (SELECT 1 FROM plots WHERE name = ?2 AND run < ?1)",
                     run_name_position_place_options);
}

/* Reading. */

static char *find_text(Database *database, const char *name)
{
    g_autoptr(Query) query =
        query_new(database, "SELECT value FROM sweep WHERE name = ?", FIELDS(field_text(name)));

    return query_next(query) ? g_strdup(query_text(query, 0)) : NULL;
}

static char *get_text(Database *database, const char *name)
{
    char *text = find_text(database, name);

    if (text)
        return text;
    database_set_damaged(database, "the table 'sweep' lacks a row");
    return g_strdup("");
}

static uint64_t get_count(Database *database, const char *name)
{
    g_autofree char *text = get_text(database, name);

    return g_ascii_strtoull(text, NULL, 10);
}

static TraceLevel get_level(Database *database)
{
    g_autofree char *name = get_text(database, "trace");

    for (TraceLevel level = 0; level < TRACE_LEVELS; level++) {
        if (g_str_equal(name, trace_level_names[level]))
            return level;
    }
    database_set_damaged(database, "its level is unknown");
    return TRACE_SUMMARY;
}

static void read_preludes(Database *database, Source *source)
{
    for (guint i = 0;; i++) {
        g_autofree char *row = prelude_row(i), *path = find_text(database, row);

        if (!path)
            return;
        if (!source_find(source, path) || !source_add_prelude(source, path, NULL))
            database_set_damaged(database, "it lacks a file of --with");
    }
}

static Source *read_source(Database *database)
{
    g_autofree char *path = get_text(database, "path");
    g_autoptr(Query) files = query_new(
        database, "SELECT path, CAST(content AS BLOB) FROM files ORDER BY rowid", NO_FIELDS);
    Source *source = NULL;

    while (query_next(files)) {
        const Field content = query_field(files, 1);
        g_autoptr(GBytes) octets = g_bytes_new(content.octets, content.length);

        if (source)
            source_add_file(source, query_text(files, 0), octets);
        else if (!(source = source_from_memory(path, content.octets, content.length, NULL)))
            break;
    }
    if (source)
        read_preludes(database, source);
    else
        database_set_damaged(database, "it lacks the scenario");
    return source;
}

static bool read_varied(Database *database, Sweep *sweep)
{
    g_autofree char *text = find_text(database, "vary"), *goal = find_text(database, "goal");

    return !text || sweep_vary(sweep, text, g_strcmp0(goal, "smallest") == 0, NULL);
}

static void read_made_runs(Database *database, Sweep *sweep)
{
    const Varied *varied = sweep->varied;
    const Parameter *parameter = varied ? sweep->parameters->pdata[varied->parameter] : NULL;
    const uint64_t runs = sweep_runs(sweep);
    g_autoptr(Query) made = query_new(
        database,
        "SELECT run, (SELECT value FROM params WHERE run = runs.run AND name = ?) FROM runs",
        FIELDS(field_text(parameter ? parameter->name : NULL)));

    sweep->is_made = g_new0(bool, runs + 1);
    while (query_next(made)) {
        const uint64_t run = (uint64_t)query_integer(made, 0);
        const uint64_t point = varied ? progression_find(&varied->range, query_text(made, 1)) : 0;

        if (run == 0 || run > runs || (varied && point == varied->range.count)) {
            database_set_damaged(database, "it has a run that is not of its sweep");
            return;
        }
        sweep->is_made[run] = true;
        if (varied)
            sweep_try(sweep, run, point);
    }
}

static Sweep *read_sweep(Database *database, Source *source)
{
    g_autofree char *argument = get_text(database, "argument");
    g_autofree char *json = get_text(database, "parameters");
    g_autoptr(Value) parameters = value_from_json(database, json);
    Sweep *sweep = sweep_new(source, argument);

    g_free(sweep->version);
    sweep->version = get_text(database, "version");
    sweep->first_seed = get_count(database, "seed");
    sweep->seeds = get_count(database, "seeds");
    sweep->level = get_level(database);
    sweep->pcap = find_text(database, "pcap");
    sweep->shard = get_count(database, "shard");
    sweep->shards = get_count(database, "shards");
    sweep->precision = find_text(database, "precision");
    if (!sweep_set_parameters(sweep, parameters) || !read_varied(database, sweep) ||
        !sweep_check(sweep, NULL))
        database_set_damaged(database, "its parameters and seeds make no sweep");
    else if (sweep->varied || sweep->precision)
        read_made_runs(database, sweep);
    return sweep;
}

Sweep *stored_sweep_read(Database *database, GError **error)
{
    Source *source = read_source(database);
    g_autoptr(Sweep) sweep = source ? read_sweep(database, source) : NULL;

    return database_check(database, error) ? g_steal_pointer(&sweep) : NULL;
}

/* Comparing. */

/* The length of the folder in front of the scenario's name, with its slash. */
static size_t folder_length(const char *path)
{
    const char *slash = strrchr(path, '/');

    return slash ? (size_t)(slash - path) + 1 : 0;
}

static const SourceFile *file_at(const Source *source, guint index)
{
    return source->files->pdata[index];
}

/* Where a file in the folder of one scenario is, for a scenario that may stand elsewhere. */
static char *relocate(const char *path, const Source *from, const Source *to)
{
    const char *old_path = file_at(from, 0)->path, *new_path = file_at(to, 0)->path;
    const size_t length = folder_length(old_path);

    if (strncmp(path, old_path, length) != 0 || (length == 0 && g_path_is_absolute(path)))
        return g_strdup(path);
    return g_strdup_printf("%.*s%s", (int)folder_length(new_path), new_path, path + length);
}

static GBytes *find_file(Source *source, const char *path, bool reread)
{
    if (reread)
        return source_read(source, path, SOURCE_DATA_LIMIT, NULL);
    for (guint i = 0; i < source->files->len; i++) {
        if (g_str_equal(file_at(source, i)->path, path))
            return file_at(source, i)->octets;
    }
    return NULL;
}

/* Like the scenario, they may have moved. */
static char *prelude_difference(const Source *stored, const Source *other)
{
    for (guint i = 0; i < MAX(stored->preludes->len, other->preludes->len); i++) {
        if (i == other->preludes->len)
            return g_strdup_printf("--with %s is missing", prelude_at(stored, i)->path);
        if (i == stored->preludes->len)
            return g_strdup_printf("--with %s is new", prelude_at(other, i)->path);
        if (!g_bytes_equal(prelude_at(stored, i)->octets, prelude_at(other, i)->octets))
            return g_strdup_printf("the file %s of --with differs", prelude_at(other, i)->path);
    }
    return NULL;
}

static char *file_difference(const Source *stored, Source *other, bool reread)
{
    if (!g_bytes_equal(file_at(stored, 0)->octets, file_at(other, 0)->octets))
        return g_strdup_printf("the scenario %s differs", other->path);
    for (guint i = 1; i < stored->files->len; i++) {
        const SourceFile *file = file_at(stored, i);

        if (g_ptr_array_find(stored->preludes, file, NULL))
            continue;

        g_autofree char *path = relocate(file->path, stored, other);
        GBytes *octets = find_file(other, path, reread);

        if (!octets) /* --set may have named it, from the working folder */
            octets = find_file(other, file->path, reread);
        if (octets ? !g_bytes_equal(octets, file->octets) : reread)
            return g_strdup_printf("the file %s %s", path, octets ? "differs" : "cannot be read");
    }
    return prelude_difference(stored, other);
}

static char *values_as_json(const Parameter *parameter)
{
    g_autoptr(Value) list = value_list(parameter_values(parameter));

    return value_to_json(list);
}

static const char *leader_name(const Parameter *parameter)
{
    return parameter->leader ? parameter->leader->name : NULL;
}

static char *describe_search(const Varied *varied)
{
    return varied ? g_strdup_printf("the %s of %s", goal_of(varied), varied->text)
                  : g_strdup("none");
}

static char *search_difference(const Sweep *stored, const Sweep *other)
{
    g_autofree char *before = describe_search(stored->varied),
                    *now = describe_search(other->varied);

    return g_str_equal(before, now)
               ? NULL
               : g_strdup_printf("the search differs: %s, not %s", now, before);
}

static char *parameter_difference(const GPtrArray *stored, const GPtrArray *other)
{
    if (stored->len != other->len)
        return g_strdup("the parameters differ");
    for (guint i = 0; i < stored->len; i++) {
        const Parameter *parameter = stored->pdata[i];
        g_autofree char *before = values_as_json(parameter);
        g_autofree char *now = values_as_json(other->pdata[i]);

        if (g_strcmp0(leader_name(parameter), leader_name(other->pdata[i])) != 0)
            return g_strdup_printf("--pair differs in '%s'", parameter->name);
        if (!parameter->is_varied && !g_str_equal(before, now))
            return g_strdup_printf("the parameter '%s' differs: %s, not %s", parameter->name, now,
                                   before);
    }
    return NULL;
}

char *stored_sweep_difference(const Sweep *stored, Sweep *other, bool reread)
{
    if (!g_str_equal(stored->version, other->version))
        return g_strdup_printf("the version of atmcast differs: %s, not %s", other->version,
                               stored->version);

    char *difference = file_difference(stored->source, other->source, reread);

    if (!difference)
        difference = search_difference(stored, other);
    if (difference)
        return difference;
    if (stored->first_seed != other->first_seed || stored->seeds != other->seeds)
        return g_strdup_printf("the seeds differ: %" PRIu64 " from %" PRIu64 ", not %" PRIu64
                               " from %" PRIu64,
                               other->seeds, other->first_seed, stored->seeds, stored->first_seed);
    if (stored->level != other->level)
        return g_strdup_printf("the trace level differs: %s, not %s",
                               trace_level_names[other->level], trace_level_names[stored->level]);
    if (g_strcmp0(stored->pcap, other->pcap) != 0)
        return g_strdup_printf("--pcap differs: %s, not %s", other->pcap ? other->pcap : "none",
                               stored->pcap ? stored->pcap : "none");
    return parameter_difference(stored->parameters, other->parameters);
}
