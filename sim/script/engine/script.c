#include "sim/script/engine/script.h"

#include "sim/core/memory.h"
#include "sim/core/units.h"
#include "sim/script/engine/binding.h"
#include "sim/script/engine/budget.h"
#include "sim/script/engine/object.h"

#include <locale.h>
#include <string.h>

enum { FRAMES_SEARCHED = 100, WARNINGS_KEPT = 100 };

static Place find_place(lua_State *lua, const char *only_file)
{
    const Source *source = script_of(lua)->source;
    lua_Debug frame;

    for (int level = 0; level < FRAMES_SEARCHED && lua_getstack(lua, level, &frame); level++) {
        lua_getinfo(lua, "Sl", &frame);

        const SourceFile *file =
            *frame.source == '@' ? source_find(source, frame.source + 1) : NULL;

        if (file && (!only_file || strcmp(file->path, only_file) == 0))
            return (Place){file->path, frame.currentline};
    }
    return (Place){source->path, 0};
}

Place script_place(lua_State *lua)
{
    return find_place(lua, NULL);
}

Place script_outer_place(lua_State *lua)
{
    const Place outer = find_place(lua, script_of(lua)->source->path);

    return outer.line > 0 ? outer : script_place(lua);
}

char *place_format(Place place)
{
    return place.line > 0 ? g_strdup_printf("%s:%d", place.file, place.line) : g_strdup(place.file);
}

void place_prefix_error(Place place, GError **error)
{
    g_autofree char *text = place_format(place);

    g_prefix_error(error, "%s: ", text);
}

void script_warn(Script *script, const char *text)
{
    GPtrArray *warnings = script->run->warnings;
    g_autofree char *place = place_format(script_place(script->lua));
    g_autofree char *valid = g_utf8_make_valid(text, -1);
    g_autofree char *warning = g_strdup_printf("%s: %s", place, valid);

    if (warnings->len < WARNINGS_KEPT &&
        !g_ptr_array_find_with_equal_func(warnings, warning, g_str_equal, NULL))
        g_ptr_array_add(warnings, g_steal_pointer(&warning));
}

void script_abort(Script *script, GError *error)
{
    if (script->fatal)
        g_error_free(error);
    else
        script->fatal = error;
}

bool script_need_detail(Script *script, RunDetail detail, GError **error)
{
    static const char LACK[] = "this run is too lean for that";

    if (detail <= script->run->detail)
        return true;
    script->run->detail_needed = MAX(script->run->detail_needed, detail);
    script_abort(script, g_error_new_literal(ATMCAST_ERROR, ERROR_LIMIT, LACK));
    return fail_limit(error, "%s", LACK);
}

int script_raise_fatal(lua_State *lua)
{
    budget_interrupt(lua);
    lua_pushstring(lua, script_of(lua)->fatal->message);
    return lua_error(lua);
}

/* Lua cuts a long path to "...tail". Returns NULL if the message starts with no file at all. */
static char *with_whole_path(const Source *source, const char *message)
{
    for (guint i = 0; i < source->files->len; i++) {
        const char *path = ((const SourceFile *)source->files->pdata[i])->path;
        const size_t length = strlen(path);
        const bool cut = length >= LUA_IDSIZE && g_str_has_prefix(message, "...");
        const char *shown = cut ? path + length - (LUA_IDSIZE - sizeof "...") : path;
        const char *start = cut ? message + strlen("...") : message;

        if (g_str_has_prefix(start, shown) && start[strlen(shown)] == ':')
            return g_strconcat(path, start + strlen(shown), NULL);
    }
    return NULL;
}

static char *word_error(lua_State *lua, const char *message)
{
    const Place inner = script_place(lua), outer = script_outer_place(lua);
    g_autofree char *valid = g_utf8_make_valid(message, -1);
    g_autofree char *placed = with_whole_path(script_of(lua)->source, message);
    g_autofree char *inner_text = place_format(inner), *outer_text = place_format(outer);

    if (!placed)
        placed = g_strdup_printf("%s: %s", inner_text, valid);
    if (outer.file == inner.file || g_str_has_prefix(placed, outer.file))
        return g_steal_pointer(&placed);
    return g_strdup_printf("%s (called from %s)", placed, outer_text);
}

/* The message handler of every call into Lua: it runs while the failed frames are still there. */
static int on_error(lua_State *lua)
{
    Script *script = script_of(lua);

    if (script->fatal)
        return 1;
    if (!lua_isstring(lua, 1) && !(luaL_callmeta(lua, 1, "__tostring") && lua_isstring(lua, -1)))
        lua_pushfstring(lua, "error raised with a %s in place of a message", luaL_typename(lua, 1));

    const char *message = lua_tostring(lua, -1);
    const bool ours = script->raised && strstr(message, script->raised->message);
    g_autofree char *worded = word_error(lua, message);

    script_abort(script, g_error_new_literal(ATMCAST_ERROR,
                                             ours ? script->raised->code : ERROR_INPUT, worded));
    return 1;
}

static bool call_protected(Script *script, int arguments, int results)
{
    lua_State *lua = script->lua;
    const int base = lua_gettop(lua) - arguments;
    const bool was_in_c = script->in_c;

    lua_pushcfunction(lua, on_error);
    lua_insert(lua, base);
    script->in_c = false;

    const int status = script->fatal ? LUA_ERRRUN : lua_pcall(lua, arguments, results, base);

    script->in_c = was_in_c;
    script->lua = lua;
    lua_remove(lua, base);
    if (status != LUA_OK && !script->fatal) {
        fail_limit(&script->fatal, "the scenario is out of memory or stack");
        place_prefix_error(script_place(lua), &script->fatal);
    }
    if (script->fatal)
        lua_settop(lua, base - 1);
    return !script->fatal;
}

bool script_try(Script *script)
{
    script->in_c = false;

    const int status = lua_pcall(script->lua, 0, 0, 0);

    script->in_c = true;
    return status == LUA_OK;
}

static void add_time(GError *error, SimTime now)
{
    g_autofree char *time = units_format_duration(now);
    g_autofree char *message = error->message;

    error->message = g_strdup_printf("%s (in a callback at %s)", message, time);
}

bool script_call_back(Script *script, int arguments, int results)
{
    script->callbacks++;

    const bool returned = call_protected(script, arguments, results);

    script->callbacks--;
    if (!returned && !script->world->failure) {
        add_time(script->fatal, script_now(script));
        world_fail(script->world, g_error_copy(script->fatal));
    }
    return returned;
}

static int append_code(G_GNUC_UNUSED lua_State *lua, const void *octets, size_t size, void *code)
{
    g_byte_array_append(code, octets, (guint)size);
    return 0;
}

/*
 * A worker makes many runs of one file, so it keeps the bytecode that it has compiled itself. Later
 * tables get the same serials either way, so that a scenario cannot tell.
 */
static int compile(Script *script, SourceFile *file, const char *text)
{
    g_autofree char *name = g_strconcat("@", file->path, NULL);
    const uint64_t before = script->budget.blocks;
    const int status = file->code ? luaL_loadbufferx(script->lua, (const char *)file->code->data,
                                                     file->code->len, name, "b")
                                  : luaL_loadbufferx(script->lua, text, strlen(text), name, "t");

    if (status != LUA_OK)
        return status;
    if (!file->code) {
        file->code = g_byte_array_new();
        file->serials = script->budget.blocks - before;
        lua_dump(script->lua, append_code, file->code, false);
    }
    script->budget.blocks = before + file->serials;
    return LUA_OK;
}

bool script_load(Script *script, const char *path, GError **error)
{
    const char *text = source_read_script(script->source, path, error);

    if (!text)
        return false;

    /* A first line such as "#!/usr/bin/env …" is skipped, but still counted. */
    text += *text == '#' ? strcspn(text, "\n") : 0;
    if (compile(script, g_hash_table_lookup(script->source->files_by_path, path), text) == LUA_OK)
        return true;

    const char *message = lua_tostring(script->lua, -1);
    g_autofree char *placed = with_whole_path(script->source, message);

    if (placed)
        fail_input(error, "%s", placed);
    else if (strstr(message, "stack overflow"))
        fail_limit(error, "%s: its blocks or expressions nest too deeply", path);
    else
        fail_input(error, "%s: %s", path, message);
    lua_pop(script->lua, 1);
    return false;
}

void *script_state(const Script *script, const Subject *subject)
{
    guint index = 0;

    while (script->subjects[index] != subject)
        index++;
    return script->states->pdata[index];
}

bool script_has_plans(const Script *script)
{
    for (guint i = 0; i < script->states->len; i++) {
        const Subject *subject = script->subjects[i];

        if (subject->has_plans && subject->has_plans(script->states->pdata[i]))
            return true;
    }
    return false;
}

/* All that does not depend on the run. */
static Script *furnish(const Subject *const *subjects, bool is_for_image)
{
    Script *script = g_new(Script, 1);

    *script = (Script){
        .in_c = true, .subjects = subjects, .states = g_ptr_array_new_with_free_func(g_free)};
    script->main = script->lua = budget_new_state(script, is_for_image);
    lua_gc(script->lua, LUA_GCSTOP); /* setting up leaves next to no garbage */
    objects_open(script->lua);
    bindings_open(script->lua);
    for (; *subjects; subjects++) {
        void *state = g_malloc((*subjects)->state_size);

        g_ptr_array_add(script->states, state);
        if ((*subjects)->furnish)
            (*subjects)->furnish(script->lua, state);
        for (const Binding *binding = (*subjects)->bindings; binding && binding->name; binding++)
            binding_install(script->lua, binding, state);
    }
    lua_gc(script->lua, LUA_GCRESTART);
    script->budget.is_for_image = false;
    return script;
}

static void dispose(Script *script)
{
    g_free(script->budget.nursery);
    g_ptr_array_unref(script->states);
    g_free(script);
}

/* Lua's blocks point only to each other, to `script` and to its states, and none of those moves. */
struct ScriptImage {
    Script *script;
    Script as_furnished;
    void *nursery;
};

ScriptImage *script_image_new(const Subject *const *subjects)
{
    ScriptImage *image = g_new(ScriptImage, 1);
    Script *script = furnish(subjects, true);

    *image = (ScriptImage){script, *script,
                           g_memdup2(script->budget.nursery, script->budget.nursery_used)};
    return image;
}

void script_image_free(ScriptImage *image)
{
    dispose(image->script);
    g_free(image->nursery);
    g_free(image);
}

static Script *restore(const ScriptImage *image)
{
    Script *script = image->script;

    *script = image->as_furnished;
    memcpy(script->budget.nursery, image->nursery, script->budget.nursery_used);
    return script;
}

Script *script_new(Run *run, Source *source, const Subject *const *subjects)
{
    Script *script = run->image ? restore(run->image) : furnish(subjects, false);

    g_assert(script->subjects == subjects);
    script->run = run;
    script->world = run->world;
    script->source = source;
    run->world->script = script;
    for (guint i = 0; i < script->states->len; i++) {
        void *state = script->states->pdata[i];

        if (state)
            memset(state, 0, subjects[i]->state_size);
        if (subjects[i]->open)
            subjects[i]->open(script, state);
    }
    return script;
}

static void finish_subjects(Script *script)
{
    for (guint i = 0; i < script->states->len && !script->fatal; i++) {
        if (script->subjects[i]->finish)
            script->subjects[i]->finish(script, script->states->pdata[i]);
    }
}

static bool execute_file(Script *script, const char *path)
{
    return script_load(script, path, &script->fatal) && call_protected(script, 0, 0);
}

static bool execute_preludes(Script *script)
{
    const GPtrArray *preludes = script->source->preludes;

    script->in_prelude = true;
    for (guint i = 0; i < preludes->len && !script->fatal; i++)
        execute_file(script, ((const SourceFile *)preludes->pdata[i])->path);
    script->in_prelude = false;
    return !script->fatal;
}

bool script_execute(Script *script, GError **error)
{
    /* Lua compares strings and writes numbers by the locale. */
    const locale_t plain = newlocale(LC_ALL_MASK, "C", NULL), before = uselocale(plain);

    if (execute_preludes(script) && execute_file(script, script->source->path))
        finish_subjects(script);
    uselocale(before);
    freelocale(plain);
    if (memory_shortage && g_error_matches(script->fatal, ATMCAST_ERROR, ERROR_LIMIT))
        budget_explain_shortage(script, script->fatal);
    if (script->fatal)
        g_propagate_error(error, g_error_copy(script->fatal));
    return !script->fatal;
}

void script_stop(Script *script)
{
    for (guint i = 0; i < script->states->len; i++) {
        if (script->subjects[i]->close)
            script->subjects[i]->close(script, script->states->pdata[i]);
    }
}

void script_free(Script *script)
{
    lua_close(script->main);
    g_clear_pointer(&script->declared, g_ptr_array_unref);
    g_clear_error(&script->fatal);
    g_clear_error(&script->raised);
    if (!script->run->image)
        dispose(script);
}
