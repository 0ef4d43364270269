#include "sim/script/engine/budget.h"

#include "sim/core/memory.h"
#include "sim/core/slabs.h"
#include "sim/core/units.h"
#include "sim/ip/census.h"

#include <string.h>

enum {
    HOOK_INTERVAL = 1000,     /* instructions */
    LARGEST_STACK = 32 << 20, /* octets: a million slots */
};

/*
 * Most of a short run's blocks are the libraries' and the bindings', which are small and live to
 * its end. So the first ones are cut from one piece, the nursery, and never freed one by one.
 */
enum { NURSERY_SIZE = 256 << 10, LARGEST_IN_NURSERY = 512 };

/* Precedes each block. Unlike the block's address, it is the same in every process. */
typedef struct {
    uint64_t serial;
} Header;

static void abort_for_memory(Script *script, Place place)
{
    GError *error = NULL;

    fail_limit(&error, "the scenario needs more than its %zu MiB of memory; sim.limits raises that",
               script->budget.memory_limit >> 20);
    place_prefix_error(place, &error);
    script_abort(script, error);
}

/* Garbage counts until it is collected, and collecting at the very limit would never stop. */
static bool is_worth_collecting(const Budget *budget)
{
    return budget->memory > budget->memory_limit + budget->memory_limit / 4;
}

/* The stack cannot be read while it is the block that moves. */
static Place place_of_growth(const Script *script, size_t growth)
{
    return growth > LARGEST_STACK ? script_place(script->lua) : (Place){script->source->path, 0};
}

static void abort_for_shortage(Script *script, Place place)
{
    GError *error = NULL;

    memory_check(&error);
    place_prefix_error(place, &error);
    script_abort(script, error);
}

/*
 * A refused allocation loses its line, so a scenario may overdraw until the next instruction, where
 * the hook finds it. Only what passes twice the limit in one step is refused.
 */
static bool may_grow(Script *script, size_t growth)
{
    const Budget *budget = &script->budget;
    const size_t ceiling = 2 * (budget->memory_limit + LARGEST_STACK);

    if (script->in_c || (budget->memory <= ceiling && growth <= ceiling - budget->memory))
        return true;
    abort_for_memory(script, place_of_growth(script, growth));
    return false;
}

/* The system has no block of that size. Lua copes with that, and then the run ends. */
static void *refuse_block(Script *script, size_t growth)
{
    memory_shortage = MAX(memory_shortage, 1);
    script->budget.refused = growth;
    abort_for_shortage(script, place_of_growth(script, growth));
    return NULL;
}

static bool is_in_nursery(const Budget *budget, const Header *header)
{
    return (uintptr_t)header - (uintptr_t)budget->nursery < budget->nursery_used;
}

/* As realloc. The sizes do not count the header. */
static Header *resize(Script *script, Header *old, size_t held, size_t size)
{
    Budget *budget = &script->budget;
    const size_t room = (size + 2 * sizeof *old - 1) / sizeof *old * sizeof *old;
    Header *header;

    if (old && !is_in_nursery(budget, old))
        return (script->in_c ? g_realloc : g_try_realloc)(old, sizeof *old + size);
    if ((budget->is_for_image || (size <= LARGEST_IN_NURSERY && !USES_MALLOC)) &&
        budget->nursery_used + room <= NURSERY_SIZE) {
        header = (Header *)(budget->nursery + budget->nursery_used);
        budget->nursery_used += room;
    } else {
        g_assert(!budget->is_for_image);
        header = (script->in_c ? g_malloc : g_try_malloc)(sizeof *old + size);
    }
    return header && old ? memcpy(header, old, sizeof *old + MIN(held, size)) : header;
}

static void *allocate(void *context, void *block, size_t old_size, size_t size)
{
    Script *script = context;
    Header *header = block ? (Header *)block - 1 : NULL;
    const size_t held = block ? old_size : 0;

    if (size > held && !may_grow(script, size - held))
        return NULL;
    if (size == 0) {
        script->budget.memory -= held;
        if (!is_in_nursery(&script->budget, header))
            g_free(header);
        return NULL;
    }
    header = resize(script, header, held, size);
    if (!header)
        return refuse_block(script, size - held);
    script->budget.memory += size - held;
    if (size > held && script->lua && (is_worth_collecting(&script->budget) || memory_shortage))
        budget_interrupt(script->lua);

    /* For a new block, `old_size` tells its type. */
    if (!block && (old_size == LUA_TTABLE || old_size == LUA_TFUNCTION || old_size == LUA_TTHREAD))
        header->serial = ++script->budget.blocks;
    return header + 1;
}

static bool is_built_in(lua_State *lua, int index)
{
    if (!lua_iscfunction(lua, index))
        return false;
    if (!lua_getupvalue(lua, index, 1))
        return true;
    lua_pop(lua, 1);
    return false;
}

uint64_t budget_serial(lua_State *lua, int index)
{
    if (is_built_in(lua, index))
        return 0;

    const Header *block = lua_isthread(lua, index) ? lua_getextraspace(lua_tothread(lua, index))
                                                   : lua_topointer(lua, index);

    return block[-1].serial;
}

static void abort_for_instructions(lua_State *lua)
{
    Script *script = script_of(lua);
    g_autofree char *now = units_format_duration(script_now(script));
    GError *error = NULL;

    fail_limit(&error,
               "endless loop? %" G_GUINT64_FORMAT " instructions ran while simulated time stood at "
               "%s; sim.limits allows more",
               script->budget.instruction_limit, now);
    place_prefix_error(script_place(lua), &error);
    script_abort(script, error);
}

void budget_charge(lua_State *lua, uint64_t instructions)
{
    Script *script = script_of(lua);
    Budget *budget = &script->budget;

    if (script->fatal)
        return;
    if (budget->instant != script_now(script)) {
        budget->instant = script_now(script);
        budget->instructions = 0;
    }
    budget->instructions += instructions;
    if (budget->instructions > budget->instruction_limit)
        abort_for_instructions(lua);
    if (memory_shortage)
        abort_for_shortage(script, script_place(lua));
    if (is_worth_collecting(budget)) {
        lua_gc(lua, LUA_GCCOLLECT);
        if (budget->memory > budget->memory_limit)
            abort_for_memory(script, script_place(lua));
    }
}

static int compare_holdings(const void *a, const void *b)
{
    const uint64_t first = ((const Holding *)a)->octets, second = ((const Holding *)b)->octets;

    return (first < second) - (first > second);
}

void budget_explain_shortage(const Script *script, GError *error)
{
    enum { SMALLEST_SHARE = 20 };
    const uint64_t in_lua = script->budget.memory + script->budget.refused;
    const uint64_t limit = memory_for_runs(memory_limit()) / (uint64_t)memory_shortage;
    g_autoptr(GArray) holdings = world_census(script->world);
    g_autofree char *now = units_format_duration(script_now(script));
    GString *text = g_string_new(error->message);
    const char *joint = "it has ";
    uint64_t explained = 0;

    g_array_append_val(holdings, ((Holding){"MiB of Lua's values", in_lua >> 20, in_lua}));
    g_array_sort(holdings, compare_holdings);
    g_string_append_printf(text, "; at %s ", now);
    for (guint i = 0; i < holdings->len; i++) {
        const Holding *holding = &g_array_index(holdings, Holding, i);

        if (holding->octets < limit / SMALLEST_SHARE)
            break;
        g_string_append_printf(text, "%s%" G_GUINT64_FORMAT " %s", joint, holding->count,
                               holding->what);
        explained += holding->octets;
        joint = "; ";
    }
    if (explained < limit / 3)
        g_string_append_printf(text,
                               "%smost is in the agents' own tables and queues, in the "
                               "measurements of each sender, receiver and recorded name, or in "
                               "the trace's notes on frames under way",
                               explained > 0 ? "; but " : "");
    g_free(error->message);
    error->message = g_string_free(text, FALSE);
}

static void on_count(lua_State *lua, G_GNUC_UNUSED lua_Debug *frame)
{
    budget_charge(lua, (uint64_t)lua_gethookcount(lua));
    if (script_of(lua)->fatal)
        script_raise_fatal(lua);
    if (lua_gethookcount(lua) != HOOK_INTERVAL)
        lua_sethook(lua, on_count, LUA_MASKCOUNT, HOOK_INTERVAL);
}

void budget_interrupt(lua_State *lua)
{
    lua_sethook(lua, on_count, LUA_MASKCOUNT, 1);
}

lua_State *budget_new_state(Script *script, bool is_for_image)
{
    script->budget = (Budget){.memory_limit = (size_t)BUDGET_MEMORY_MIB << 20,
                              .instruction_limit = BUDGET_INSTRUCTIONS,
                              .nursery = g_malloc(NURSERY_SIZE),
                              .is_for_image = is_for_image};

    lua_State *lua = lua_newstate(allocate, script);

    *(Script **)lua_getextraspace(lua) = script;
    lua_sethook(lua, on_count, LUA_MASKCOUNT, HOOK_INTERVAL);
    return lua;
}
