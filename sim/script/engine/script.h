/* One run's Lua state: calls into it, places in its text, and the errors that end it. */
#pragma once

#include "sim/script/run.h"

#include <lauxlib.h>
#include <lua.h>

typedef struct Subject Subject; /* see binding.h */

/* See budget.h. */
typedef struct {
    size_t memory, memory_limit; /* octets */
    size_t refused;              /* octets that the system would not give */
    uint64_t instructions, instruction_limit;
    SimTime instant; /* at which `instructions` were spent */
    uint64_t blocks; /* tables, functions, coroutines and objects made so far */
    char *nursery;   /* of the first small blocks */
    size_t nursery_used;
    bool is_for_image; /* for now, every block must lie in the nursery */
} Budget;

typedef struct Script {
    Run *run;
    World *world;
    Source *source;

    const GPtrArray *parameters; /* as given to run_execute */
    const Value *values;
    Value *pinned_values; /* see sim.pin */
    char *home;
    bool in_prelude;     /* a file of --with is running */
    bool discovering;    /* the scenario stops as soon as its parameters are known */
    GPtrArray *declared; /* of Parameter, once sim.params has been called */

    lua_State *main, *lua; /* `lua` is the coroutine whose binding is running, or `main` */
    Budget budget;
    bool in_c;            /* C may own memory, so no allocation may fail */
    unsigned callbacks;   /* that are running now */
    struct Actor *acting; /* the "lua" agent whose callback is running */
    GError *fatal;        /* what has ended the scenario; no pcall undoes it */
    GError *raised;       /* the last error of a binding, whose code a Lua string cannot carry */

    const Subject *const *subjects;
    GPtrArray *states; /* one for each subject */
} Script;

/*
 * A script with its libraries and bindings, kept as a copy of its memory. Runs that follow each
 * other start from that, as making them anew takes a twentieth of a short run.
 */
typedef struct ScriptImage ScriptImage;

ScriptImage *script_image_new(const Subject *const *subjects);
void script_image_free(ScriptImage *image);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(ScriptImage, script_image_free)

/* `subjects` ends with NULL. */
Script *script_new(Run *run, Source *source, const Subject *const *subjects);
bool script_execute(Script *script, GError **error);

/* Stop it before its world is freed, and free it afterwards. */
void script_stop(Script *script);
void script_free(Script *script);

static inline Script *script_of(lua_State *lua)
{
    return *(Script **)lua_getextraspace(lua);
}

static inline SimTime script_now(const Script *script)
{
    return clock_now(script->world->clock);
}

void *script_state(const Script *script, const Subject *subject);

/* Pushes the file's chunk, or nothing on error. */
bool script_load(Script *script, const char *path, GError **error);

/*
 * Calls the function that lies under its arguments on `script->lua`, from an event or a binding.
 * An error in it ends the run: then nothing is pushed, and the result is false.
 */
bool script_call_back(Script *script, int arguments, int results);

/* Calls the function on top of the stack as pcall does; if it fails, its error takes its place. */
bool script_try(Script *script);

/* Takes the error, which names its place. Only the first one counts. */
void script_abort(Script *script, GError *error);

/* Before reading what a lean run may not keep. It ends such a run, and no pcall undoes that. */
bool script_need_detail(Script *script, RunDetail detail, GError **error);

/* Whether some subject has more to do or to see, if only time passes. */
bool script_has_plans(const Script *script);

/* Raises `script->fatal` as a Lua error. The caller must own no memory. */
int script_raise_fatal(lua_State *lua);

typedef struct {
    const char *file; /* lives as long as the source */
    int line;         /* 0 if it is not known */
} Place;

/* The line that is running, and the line of the scenario's own file that led to it. */
Place script_place(lua_State *lua);
Place script_outer_place(lua_State *lua);

/* "file:line" */
char *place_format(Place place);
void place_prefix_error(Place place, GError **error);

/* Adds to the run's warnings, with the place. */
void script_warn(Script *script, const char *text);
