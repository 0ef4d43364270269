#include "sim/present/view/view.h"

#include "sim/core/units.h"
#include "sim/present/rerun.h"
#include "sim/present/view/page.h"
#include "sim/present/view/scene.h"
#include "sim/present/view/states.h"
#include "sim/present/view/tables.h"
#include "sim/present/view/traffic.h"
#include "sim/study/escape.h"
#include "sim/study/folder.h"
#include "sim/study/value_codec.h"
#include "sim/trace/store.h"

#include <inttypes.h>

enum { MOST_PACKED_OCTETS = 19500000 }; /* with the page itself, under 20 MB */

/* Watching the run, in its worker. */

typedef struct {
    Film film;
    StateWatch *states;
    TrafficWatch *traffic;
    Scene *scene;
} Crew;

static void begin_watching(void *context, Run *run)
{
    Crew *crew = context;

    crew->states = states_watch(run->world, &crew->film);
    crew->traffic = traffic_watch(run->world, &crew->film);
    crew->scene = scene_watch(run, &crew->film);
}

static void end_watching(void *context, G_GNUC_UNUSED Run *run, Value *outcome)
{
    const Crew *crew = context;
    Value *extras = value_table(), *reels = value_table();

    states_finish(crew->states, extras);
    traffic_finish(crew->traffic);
    scene_finish(crew->scene, extras);
    film_pack(&crew->film, reels);
    value_set(outcome, "extras", extras);
    value_set(outcome, "reels", reels);
}

/* Gathering what the page is to hold. */

typedef struct {
    const Viewing *viewing;
    Crew crew;
    Database *again; /* NULL if the run does not repeat */
    Value *footage;  /* with `reels`, and `extras` if it was watched */
    GPtrArray *remarks;
} Replay;

static void replay_clear(Replay *replay)
{
    film_clear(&replay->crew.film);
    g_clear_pointer(&replay->again, database_close);
    value_free(replay->footage);
    g_ptr_array_unref(replay->remarks);
}

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Replay, replay_clear)

static bool fall_back(Replay *replay, const char *why, GError **error)
{
    static const char *const lacking[TRACE_LEVELS] = {"VCs, messages, packets, ",
                                                      "signalling, packets, ", "", ""};
    const Viewing *viewing = replay->viewing;
    Value *reels = value_table();

    value_set(replay->footage = value_table(), "reels", reels);
    g_ptr_array_add(
        replay->remarks,
        g_strdup_printf(
            "The run does not repeat: %s. The page shows only what its trace holds, and so "
            "has no %sload, moves or agents' state. Control VCs take the shortest way.",
            why, lacking[viewing->sweep->level]));
    if (!tables_film(&replay->crew.film, viewing->protocols, viewing->trace, viewing->sweep,
                     viewing->run, error))
        return false;
    film_pack(&replay->crew.film, reels);
    return true;
}

static bool gather(Replay *replay, GError **error)
{
    const Viewing *viewing = replay->viewing;
    const Rerun rerun = {viewing->protocols,
                         viewing->sweep,
                         viewing->run,
                         viewing->timeout,
                         TRACE_CONTROL,
                         TABLE_BIT(TABLE_MESSAGES) | TABLE_BIT(TABLE_BRANCHES),
                         &(Watcher){&replay->crew, begin_watching, end_watching}};
    g_autofree char *why_not = NULL;

    replay->again = rerun_if_same(&rerun, viewing->trace, &replay->footage, &why_not, error);
    return replay->again || (why_not && fall_back(replay, why_not, error));
}

/* Keeping to the size. */

static bool fail_too_much(const Replay *replay, const char *what, SimTime full_at, GError **error)
{
    const SimTime from = replay->viewing->from;
    const double span_s = time_seconds(MIN(full_at, replay->viewing->to) - from);

    return fail_limit(error,
                      "there is too much of the run's %s for one page; choose a stretch of time, "
                      "such as --from %.9g --to %.6g",
                      what, time_seconds(from), time_seconds(from) + span_s / 2);
}

static size_t packed_size(const Value *reels)
{
    size_t size = 0;

    for (guint i = 0; i < reels->fields->len; i++) {
        const Value *reel = reels->fields->pdata[i];

        size += reel->kind == VALUE_TEXT ? reel->text->len : 0;
    }
    return size;
}

/* A reel that is full holds the time at which it became so. */
static bool keep_to_size(Replay *replay, Value *reels, size_t room, GError **error)
{
    static const struct {
        ReelId reel;
        const char *remark;
    } spared[] = {
        {REEL_PACKETS, "Single packets are left out, as there are too many; load and losses show "
                       "them. A shorter stretch, with --from and --to, has them."},
        {REEL_SIGNALLING, "Signalling messages are left out, as there are too many; the VCs show "
                          "their effect. A shorter stretch, with --from and --to, has them."},
    };

    for (size_t i = 0; i < G_N_ELEMENTS(spared); i++) {
        const char *name = reel_names[spared[i].reel];

        if (!value_get_text(reels, name) || packed_size(reels) > room) {
            value_set(reels, name, NULL);
            g_ptr_array_add(replay->remarks, g_strdup(spared[i].remark));
        }
    }
    for (guint i = 0; i < reels->fields->len; i++) {
        const Value *reel = reels->fields->pdata[i];

        if (reel->kind != VALUE_TEXT)
            return fail_too_much(replay, reel->name, reel->integer, error);
    }
    return packed_size(reels) <= room || fail_too_much(replay, "events", TIME_NEVER, error);
}

static void remark_on_laziness(Replay *replay)
{
    const Value *since = value_get(value_get(replay->footage, "extras"), "lazy_ns");

    if (since)
        g_ptr_array_add(replay->remarks,
                        g_strdup_printf("From %.3f s on, an agent's state is not read again after "
                                        "a packet that it only sends, takes or passes on, or after "
                                        "the scenario's own code.",
                                        (double)since->integer / 1e9));
}

static void remark_on_error(Replay *replay)
{
    g_autoptr(Query) run =
        query_new(replay->viewing->trace, "SELECT error FROM runs WHERE run = ? AND error NOT NULL",
                  FIELDS(field_count(replay->viewing->run)));

    if (query_next(run))
        g_ptr_array_add(replay->remarks, g_strconcat("The run ends early, with an error: ",
                                                     query_text(run, 0), NULL));
}

/* The page. */

static char *pack_tables(const Replay *replay, GError **error)
{
    const Viewing *viewing = replay->viewing;
    Database *trace = replay->again ? replay->again : viewing->trace;
    const Value *extras = value_get(replay->footage, "extras");
    g_autofree char *extras_json = extras ? value_to_json(extras) : g_strdup("null");
    g_autoptr(GString) json = g_string_new("{");

    if (!tables_append(json, trace, viewing->run, &replay->crew.film)) {
        fail_too_much(replay, "VCs, steps and losses", TIME_NEVER, error);
        return NULL;
    }
    g_string_append_printf(json, "\"from\":%" PRId64 ",\"to\":%" PRId64 ",\"extras\":%s}",
                           reel_time(viewing->from), reel_time(viewing->to), extras_json);
    return database_check(trace, error) ? json_pack(json) : NULL;
}

static void append_part(GString *parts, const char *name, const char *packed)
{
    g_string_append_printf(parts, "<script type=\"application/gzip\" id=\"part-%s\">%s</script>\n",
                           name, packed);
}

static GString *make_page(const Replay *replay, const char *tables, const Value *reels)
{
    const Viewing *viewing = replay->viewing;
    g_autofree char *which = sweep_title(viewing->sweep, viewing->run);
    g_autofree char *plain = g_strconcat(viewing->sweep->name, ": ", which, NULL);
    g_autofree char *title = escape_markup(plain);
    g_autoptr(GString) remarks = g_string_new(NULL), parts = g_string_new(NULL);

    for (guint i = 0; i < replay->remarks->len; i++) {
        g_autofree char *remark = escape_markup(replay->remarks->pdata[i]);

        g_string_append_printf(remarks, "<li>%s</li>", remark);
    }
    append_part(parts, "tables", tables);
    for (guint i = 0; i < reels->fields->len; i++) {
        const Value *reel = reels->fields->pdata[i];

        append_part(parts, reel->name, reel->text->str);
    }
    return page_fill(title, remarks->str, parts->str);
}

static SimTime time_from_trace(double time_s)
{
    return llround(fmin(time_s, time_seconds(TIME_LIMIT)) * 1e9) * TIME_NS;
}

SimTime view_run_end(Database *trace, uint64_t run)
{
    g_autoptr(Query) end =
        query_new(trace, "SELECT sim_s FROM runs WHERE run = ?", FIELDS(field_count(run)));
    const double end_s = query_next(end) ? query_real(end, 0) : NAN;

    return end_s > 0 ? time_from_trace(end_s) + TIME_NS : 0;
}

bool view_write(const Viewing *viewing, const char *path, GPtrArray *remarks, GError **error)
{
    g_auto(Replay) replay = {viewing, .remarks = g_ptr_array_new_with_free_func(g_free)};

    film_init(&replay.crew.film, viewing->from, viewing->to);

    g_autofree char *tables = gather(&replay, error) ? pack_tables(&replay, error) : NULL;
    Value *reels = (Value *)value_get(replay.footage, "reels");

    if (!tables ||
        !keep_to_size(&replay, reels, MOST_PACKED_OCTETS - MIN(strlen(tables), MOST_PACKED_OCTETS),
                      error))
        return false;
    remark_on_laziness(&replay);
    remark_on_error(&replay);

    g_autoptr(GString) page = make_page(&replay, tables, reels);

    for (guint i = 0; remarks && i < replay.remarks->len; i++)
        g_ptr_array_add(remarks, g_strdup(replay.remarks->pdata[i]));
    return write_file_and_folder(path, page, error);
}

bool view_write_around(Viewing viewing, SimTime moment, const char *path, GError **error)
{
    enum { MOST_TRIES = 3, NARROWING = 20 };
    g_autoptr(GError) trouble = NULL;

    viewing.from = 0;
    viewing.to = view_run_end(viewing.trace, viewing.run);
    for (int tries = 1; !view_write(&viewing, path, NULL, &trouble); tries++) {
        if (tries == MOST_TRIES || !g_error_matches(trouble, ATMCAST_ERROR, ERROR_LIMIT)) {
            g_propagate_error(error, g_steal_pointer(&trouble));
            return false;
        }
        g_clear_error(&trouble);
        viewing.from = moment - (moment - viewing.from) / NARROWING;
        viewing.to = moment + (viewing.to - moment) / NARROWING;
    }
    return true;
}

/* The moment that matters. */

KeyMoment view_find_moment(Database *trace, uint64_t run)
{
    static const struct {
        const char *name, *table, *time;
    } candidates[] = {
        {"its first failure", "violations", "time_s"},
        {"its error", "runs", "iif(error IS NULL, NULL, sim_s)"},
        {"its first fault", "faults", "start_s"},
        {"its first join", "memberships", "joined_s"},
    };

    for (size_t i = 0; i < G_N_ELEMENTS(candidates); i++) {
        g_autofree char *sql = g_strdup_printf("SELECT min(%s) FROM %s WHERE " ROWS_OF_RUNS,
                                               candidates[i].time, candidates[i].table);
        g_autoptr(Query) first =
            database_has_table(trace, candidates[i].table)
                ? query_new(trace, sql, FIELDS(field_count(run), field_count(run)))
                : NULL;

        if (first && query_next(first) && query_real(first, 0) >= 0)
            return (KeyMoment){time_from_trace(query_real(first, 0)), candidates[i].name};
    }
    return (KeyMoment){0, "its start"};
}

char *view_fragment(SimTime time)
{
    g_autofree char *seconds = units_format_number((double)reel_time(time) / 1e9);

    return g_strconcat("#t=", seconds, NULL);
}

char *view_write_failure(Viewing viewing, const char *path, GError **error)
{
    Sweep sweep = *viewing.sweep;
    g_autoptr(Database) trace = rerun_make(
        &(Rerun){viewing.protocols, &sweep, viewing.run, viewing.timeout, .level = TRACE_SUMMARY},
        NULL, error);

    if (!trace)
        return NULL;
    sweep.level = TRACE_SUMMARY;
    viewing.sweep = &sweep;
    viewing.trace = trace;

    const SimTime moment = view_find_moment(trace, viewing.run).time;
    g_autofree char *fragment = view_fragment(moment);

    return view_write_around(viewing, moment, path, error) ? g_strconcat(path, fragment, NULL)
                                                           : NULL;
}
