/* require, dofile and io: read-only, and through the source, so that the trace has every file. */
#include "sim/script/sandbox/files.h"

#include "sim/core/text.h"
#include "sim/script/subjects.h"

#include <lualib.h>
#include <stdio.h>
#include <string.h>

static char *beside(const char *file, const char *path)
{
    const char *slash = strrchr(file, '/');

    if (!slash || g_path_is_absolute(path))
        return g_strdup(path);
    return g_strdup_printf("%.*s/%s", (int)(slash - file), file, path);
}

static bool exists(const Source *source, const char *path)
{
    return source_find(source, path) || g_file_test(path, G_FILE_TEST_EXISTS);
}

static bool leads_to(const Value *value, const char *path)
{
    if (!value || value->kind != VALUE_TEXT || value->text->len == 0 ||
        !g_str_has_prefix(path, value->text->str))
        return false;

    const char *rest = path + value->text->len;

    return *rest == '\0' || *rest == '/' || rest[-1] == '/';
}

static bool is_default(const Parameter *parameter, const char *path)
{
    for (guint i = 0; i < parameter->defaults->len; i++) {
        if (leads_to(parameter->defaults->pdata[i], path))
            return true;
    }
    return false;
}

char *files_resolve(const Script *script, const char *path)
{
    for (guint i = 0; script->parameters && i < script->parameters->len; i++) {
        const Parameter *parameter = script->parameters->pdata[i];

        /* A command that repeats a run spells out the defaults too. */
        if (parameter->given && leads_to(value_get(script->values, parameter->name), path) &&
            (!is_default(parameter, path) || exists(script->source, path)))
            return g_strdup(path);
    }
    if (script->home && source_find(script->source, path))
        return g_strdup(path);
    return beside(script->home ? script->home : script->source->path, path);
}

/* Beside the file that asks for it, or else beside the scenario. */
static char *find_module(const Invocation *call, const char *name, GError **error)
{
    const Source *source = call->script->source;
    const char *const neighbours[] = {script_place(call->lua).file,
                                      call->script->home ? call->script->home : source->path};
    const char *const endings[] = {".lua", "/init.lua"};
    g_autofree char *stem = g_strdup(name);

    if (!strchr(name, '/'))
        g_strdelimit(stem, ".", '/');
    for (size_t i = 0; i < G_N_ELEMENTS(neighbours) * G_N_ELEMENTS(endings); i++) {
        g_autofree char *file = g_strconcat(stem, endings[i % G_N_ELEMENTS(endings)], NULL);
        g_autofree char *path = beside(neighbours[i / G_N_ELEMENTS(endings)], file);

        if (exists(source, path))
            return g_steal_pointer(&path);
    }

    g_autofree char *expected = beside(neighbours[0], stem);

    fail_input(error, "module '%s' is not found: there is no %s.lua", name, expected);
    return NULL;
}

static bool load_module(Invocation *call, GError **error)
{
    const char *name;

    if (!argument_text(call, 1, &name, error))
        return false;

    g_autofree char *path = find_module(call, name, error);

    return path && script_load(call->script, path, error);
}

static bool load_file(Invocation *call, GError **error)
{
    const char *given;

    if (!argument_text(call, 1, &given, error))
        return false;

    g_autofree char *path = files_resolve(call->script, given);

    if (!script_load(call->script, path, error))
        return false;
    if (call->count >= 3) {
        lua_pushvalue(call->lua, 3);
        lua_setupvalue(call->lua, -2, 1);
    }
    return true;
}

/* Pushes what the binding makes of the first argument. */
static void apply_to_first(lua_State *lua, const Binding *binding)
{
    binding_push(lua, binding, NULL);
    lua_pushvalue(lua, 1);
    lua_call(lua, 1, 1);
}

static int require_module(lua_State *lua)
{
    static const Binding loader = {"require", "name", load_module, NULL};
    enum { NAME = 1, LOADED };
    const char *name = luaL_checkstring(lua, NAME);

    lua_settop(lua, NAME);
    lua_getfield(lua, LUA_REGISTRYINDEX, LUA_LOADED_TABLE);
    if (lua_getfield(lua, LOADED, name) != LUA_TNIL)
        return 1;
    apply_to_first(lua, &loader);
    lua_pushvalue(lua, NAME);
    lua_call(lua, 1, 1);
    if (lua_isnil(lua, -1) && lua_getfield(lua, LOADED, name) == LUA_TNIL)
        lua_pushboolean(lua, true);
    lua_pushvalue(lua, -1);
    lua_setfield(lua, LOADED, name);
    return 1;
}

static int do_file(lua_State *lua)
{
    static const Binding loader = {"dofile", "path", load_file, NULL};

    lua_settop(lua, 1);
    apply_to_first(lua, &loader);
    lua_call(lua, 0, LUA_MULTRET);
    return lua_gettop(lua) - 1;
}

/* As in plain Lua, a file that cannot be read gives nil and the reason. */
static bool push_failure(lua_State *lua, GError **error)
{
    if ((*error)->code == ERROR_LIMIT)
        return false;
    lua_pushnil(lua);
    lua_pushstring(lua, (*error)->message);
    g_clear_error(error);
    return true;
}

static bool try_load_file(Invocation *call, GError **error)
{
    return argument_check_type(call, 1, LUA_TSTRING, error) &&
           (load_file(call, error) || push_failure(call->lua, error));
}

static int close_stream(lua_State *lua)
{
    const luaL_Stream *stream = lua_touserdata(lua, 1);

    return luaL_fileresult(lua, fclose(stream->f) == 0, NULL);
}

/* One of Lua's own files, over the string on top of the stack, which it replaces. */
static bool push_stream(lua_State *lua, GError **error)
{
    if (luaL_getmetatable(lua, LUA_FILEHANDLE) == LUA_TNIL) {
        luaopen_io(lua);
        luaL_getmetatable(lua, LUA_FILEHANDLE);
        lua_pushliteral(lua, "file");
        lua_setfield(lua, -2, "__metatable");
        lua_pop(lua, 2);
    }
    lua_pop(lua, 1);

    FILE *file = fmemopen((void *)lua_tostring(lua, -1), lua_rawlen(lua, -1), "r");

    if (!file)
        return fail_environment(error, "no memory is left to open a file");
    *(luaL_Stream *)lua_newuserdatauv(lua, sizeof(luaL_Stream), 1) =
        (luaL_Stream){file, close_stream};
    luaL_setmetatable(lua, LUA_FILEHANDLE);
    lua_insert(lua, -2);
    lua_setiuservalue(lua, -2, 1);
    return true;
}

static bool open_stream(const Invocation *call, const char *given, bool as_text, GError **error)
{
    g_autofree char *path = files_resolve(call->script, given);
    GBytes *file = source_read(call->script->source, path, SOURCE_DATA_LIMIT, error);

    if (!file)
        return false;

    size_t size;
    const char *octets = g_bytes_get_size(file) > 0 ? g_bytes_get_data(file, NULL) : "";
    g_autofree char *text =
        as_text ? text_decode(path, octets, g_bytes_get_size(file), error) : NULL;

    if (as_text && !text)
        return false;
    size = as_text ? strlen(text) : g_bytes_get_size(file);
    lua_pushlstring(call->lua, as_text ? text : octets, size);
    return push_stream(call->lua, error);
}

static bool open_file(Invocation *call, GError **error)
{
    const char *path, *mode = "r";

    if (!argument_text(call, 1, &path, error) ||
        (argument_is_given(call, 2) && !argument_text(call, 2, &mode, error)))
        return false;
    if (strcmp(mode, "r") != 0 && strcmp(mode, "rb") != 0)
        return fail_input(error, "a scenario may not write files; the mode must be 'r' or 'rb'");
    return open_stream(call, path, mode[1] != 'b', error) || push_failure(call->lua, error);
}

static bool open_for_lines(Invocation *call, GError **error)
{
    const char *path;

    return argument_text(call, 1, &path, error) && open_stream(call, path, true, error);
}

static int read_lines(lua_State *lua)
{
    static const Binding opener = {"io.lines", "path", open_for_lines, NULL};

    lua_settop(lua, MAX(lua_gettop(lua), 1));
    apply_to_first(lua, &opener);
    lua_replace(lua, 1);
    lua_getfield(lua, 1, "lines");
    lua_insert(lua, 1);
    lua_call(lua, lua_gettop(lua) - 1, 1);
    return 1;
}

static void furnish_files(lua_State *lua, G_GNUC_UNUSED void *state)
{
    const int top = lua_gettop(lua);

    lua_register(lua, "require", require_module);
    lua_register(lua, "dofile", do_file);
    lua_getglobal(lua, "io");
    lua_pushcfunction(lua, read_lines);
    lua_setfield(lua, -2, "lines");
    lua_getglobal(lua, "package");
    lua_getfield(lua, LUA_REGISTRYINDEX, LUA_LOADED_TABLE);
    bindings_push_module(lua);
    lua_setfield(lua, -2, "atmcast");
    lua_setfield(lua, -2, "loaded");
    lua_settop(lua, top);
}

static const Binding bindings[] = {
    {"loadfile", "path, mode, environment", try_load_file, NULL},
    {"io.open", "path, mode", open_file, NULL},
    {0},
};

const Subject files_subject = {bindings, .furnish = furnish_files};
