#include "sim/explore/sometimes.h"

#include "sim/script/subjects.h"

typedef struct {
    guint index;
    int function; /* in the registry */
} Question;

typedef struct {
    Script *script;
    GArray *all;       /* of Sometimes */
    GArray *questions; /* the conditions that are functions */
    Timer timer;
} Conditions;

static Sometimes *find_or_add(GArray *all, const char *name)
{
    guint index = 0;

    while (index < all->len && !g_str_equal(g_array_index(all, Sometimes, index).name, name))
        index++;
    if (index == all->len)
        g_strlcpy(g_array_index(g_array_set_size(all, index + 1), Sometimes, index).name, name,
                  SOMETIMES_NAME_SIZE);
    return &g_array_index(all, Sometimes, index);
}

static void ask_all(Script *script, void *state)
{
    const Conditions *conditions = state;

    for (guint i = 0; i < conditions->questions->len && !script->discovering; i++) {
        const Question question = g_array_index(conditions->questions, Question, i);

        if (g_array_index(conditions->all, Sometimes, question.index).runs > 0)
            continue;
        lua_rawgeti(script->lua, LUA_REGISTRYINDEX, question.function);
        if (!script_call_back(script, 0, 1))
            return;
        g_array_index(conditions->all, Sometimes, question.index).runs |=
            lua_toboolean(script->lua, -1) != 0;
        lua_pop(script->lua, 1);
    }
}

static void ask_again(void *context)
{
    Conditions *conditions = context;

    timer_start(conditions->script->world->clock, &conditions->timer, TIME_S);
    ask_all(conditions->script, conditions);
}

static bool sim_sometimes(Invocation *call, GError **error)
{
    Conditions *conditions = call->state;
    const char *name;

    if (!argument_name(call, 1, &name, error))
        return false;
    if (strlen(name) >= SOMETIMES_NAME_SIZE)
        return fail_input(error, "argument 'name': it is longer than %d octets",
                          SOMETIMES_NAME_SIZE - 1);
    if (call->count < 2)
        return argument_fail_expected(call, 2, "a condition or a function", error);

    Sometimes *sometimes = find_or_add(conditions->all, name);
    const guint index = (guint)(sometimes - &g_array_index(conditions->all, Sometimes, 0));

    if (!lua_isfunction(call->lua, 2)) {
        sometimes->runs |= lua_toboolean(call->lua, 2) != 0;
        return true;
    }
    lua_pushvalue(call->lua, 2);
    g_array_append_vals(conditions->questions,
                        &(Question){index, luaL_ref(call->lua, LUA_REGISTRYINDEX)}, 1);
    if (!timer_is_running(&conditions->timer))
        timer_start(call->script->world->clock, &conditions->timer, TIME_S);
    return true;
}

static void open_conditions(Script *script, void *state)
{
    Conditions *conditions = state;

    *conditions = (Conditions){script, g_array_new(FALSE, TRUE, sizeof(Sometimes)),
                               .questions = g_array_new(FALSE, FALSE, sizeof(Question))};
    timer_init(&conditions->timer, ask_again, conditions);
}

static void close_conditions(Script *script, void *state)
{
    Conditions *conditions = state;

    timer_stop(script->world->clock, &conditions->timer);
    g_array_unref(conditions->all);
    g_array_unref(conditions->questions);
}

static bool has_open_questions(const void *state)
{
    const Conditions *conditions = state;

    for (guint i = 0; i < conditions->questions->len; i++) {
        const guint index = g_array_index(conditions->questions, Question, i).index;

        if (g_array_index(conditions->all, Sometimes, index).runs == 0)
            return true;
    }
    return false;
}

static const Binding bindings[] = {{"sim.sometimes", "name, condition", sim_sometimes, NULL}, {0}};

const Subject sometimes_subject = {
    bindings, sizeof(Conditions),        open_conditions,
    ask_all,  .close = close_conditions, .has_plans = has_open_questions};

GArray *sometimes_of(const Run *run)
{
    return g_array_ref(((Conditions *)script_state(run->script, &sometimes_subject))->all);
}

bool sometimes_merge(GArray *total, const GArray *run)
{
    bool is_new = false;

    for (guint i = 0; run && i < run->len; i++) {
        const Sometimes *each = &g_array_index(run, Sometimes, i);
        Sometimes *sum = find_or_add(total, each->name);

        is_new |= sum->runs == 0 && each->runs > 0;
        sum->runs += each->runs;
    }
    return is_new;
}
