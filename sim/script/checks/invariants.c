/* Invariants in a run: the simulator's, the protocols' and the scenario's own. */
#include "sim/atm/signalling.h"
#include "sim/script/bindings/params.h"
#include "sim/script/checks/expect.h"
#include "sim/script/subjects.h"
#include "sim/trace/convergence.h"
#include "sim/trace/safety.h"

enum {
    /* Between two checks of safety, which keeps their cost small. The greater counts. */
    EVENTS_FOR_EACH_NODE = 300,
    EVENTS_FOR_EACH_LABEL = 50,
    MOST_SETTLINGS = 20,
};

static const SimTime SAFETY_INTERVAL = 10 * TIME_S, HASTY_STEP = 5 * TIME_S;

static const char ONLY_STATE[] = "only the agents' state was judged, as no member has a sender";

typedef struct {
    InvariantKind kind;
    SimTime every;
} OwnConfig;

typedef struct {
    Script *script;
    char *name;
    OwnConfig config;
    Place place;
    int function; /* in the registry */
    Timer timer;
} Own;

typedef struct {
    Script *script;
    GPtrArray *own;
    GHashTable *broken; /* each is reported once */
    Timer safety_timer;
    uint64_t events_at_check;
    SimTime converged_at; /* TIME_NEVER until sim.expect_converged */
} Invariants;

static const char *const kind_names[] = {"safety", "convergence", NULL};

static const Option own_options[] = {
    {"kind", OPTION_CHOICE, offsetof(OwnConfig, kind), .fallback = "safety", .choices = kind_names,
     .help = "whether it holds at all times, or once the faults are over"},
    {"every", OPTION_DURATION, offsetof(OwnConfig, every), .fallback = "1s", .positive = true,
     .help = "how often safety is checked"},
    {0},
};

static void report(Invariants *invariants, Place place, const char *name, const char *finding)
{
    Run *run = invariants->script->run;
    const guint earlier = run->violations->len;

    if (!g_hash_table_add(invariants->broken, g_strdup(name)))
        return;
    claim_fail(invariants->script, &(Claim){place, (char *)name}, finding, NULL);
    if (run->violations->len > earlier)
        ((Violation *)run->violations->pdata[earlier])->invariant = g_strdup(name);
}

static void on_violation(void *context, const char *invariant, const char *message)
{
    Invariants *invariants = context;

    report(invariants, script_outer_place(invariants->script->lua), invariant, message);
}

/* The scenario's own. */

/* It is broken if it returns false, with or without a message, or a message alone. */
static void check_own(Own *own)
{
    lua_State *lua = own->script->lua;

    lua_rawgeti(lua, LUA_REGISTRYINDEX, own->function);
    if (!script_call_back(own->script, 0, 2))
        return;

    const int message = lua_type(lua, -2) == LUA_TSTRING ? -2 : -1;
    g_autofree char *finding = lua_type(lua, message) == LUA_TSTRING
                                   ? g_utf8_make_valid(lua_tostring(lua, message), -1)
                                   : g_strdup("it does not hold");

    if (message == -2 || (!lua_toboolean(lua, -2) && !(lua_isnil(lua, -2) && lua_isnil(lua, -1))))
        report(script_state(own->script, &invariants_subject), own->place, own->name, finding);
    lua_pop(lua, 2);
}

static void check_own_again(void *context)
{
    Own *own = context;

    timer_start(own->script->world->clock, &own->timer, own->config.every);
    check_own(own);
}

static void check_all_own(const Invariants *invariants, InvariantKind kind)
{
    for (guint i = 0; i < invariants->own->len; i++) {
        Own *own = invariants->own->pdata[i];

        if (own->config.kind == kind)
            check_own(own);
    }
}

static void own_free(void *data)
{
    Own *own = data;

    timer_stop(own->script->world->clock, &own->timer);
    g_free(own->name);
    g_free(own);
}

static bool sim_invariant(Invocation *call, GError **error)
{
    OwnConfig config = {0};
    const char *name;

    if (!argument_name(call, 1, &name, error) ||
        !argument_check_type(call, 2, LUA_TFUNCTION, error) ||
        !argument_options(call, 3, own_options, &config, error))
        return false;

    Own *own = g_new(Own, 1);

    lua_pushvalue(call->lua, 2);
    *own = (Own){call->script, g_strdup(name), config, script_outer_place(call->lua),
                 .function = luaL_ref(call->lua, LUA_REGISTRYINDEX)};
    g_ptr_array_add(((Invariants *)call->state)->own, own);
    timer_init(&own->timer, check_own_again, own);
    if (config.kind == INVARIANT_SAFETY) {
        timer_start(call->script->world->clock, &own->timer, config.every);
        call->script->run->checks++;
    }
    return true;
}

/* Safety. */

static void check_safety_now_and_then(void *context)
{
    Invariants *invariants = context;
    World *world = invariants->script->world;
    const uint64_t events = clock_events(world->clock);

    timer_start(world->clock, &invariants->safety_timer, SAFETY_INTERVAL);
    if (events - invariants->events_at_check <
        MAX((uint64_t)EVENTS_FOR_EACH_NODE * world->network->nodes->len,
            EVENTS_FOR_EACH_LABEL * signalling_label_count(world->network)))
        return;
    invariants->events_at_check = events;
    safety_check(world);
}

/* Convergence. */

static SimTime last_fault(const Run *run)
{
    return MAX(faults_last_change(run->faults), run->faults_until);
}

/*
 * The settling time allows for the worst that faults can do, and most do far less. A hasty run
 * waits only for what its own have started, and for whatever the scenario still has in store.
 */
static bool may_stop_waiting(const Run *run, SimTime since)
{
    return last_fault(run) <= since &&
           convergence_has_settled(run->world, MAX(since, run->world->commanded)) &&
           !script_has_plans(run->script);
}

static bool wait_to_settle(const Run *run, SimTime since, GError **error)
{
    World *world = run->world;
    const SimTime end = since + convergence_settling_time(world);

    while (run->is_hasty && clock_now(world->clock) + HASTY_STEP < end) {
        if (may_stop_waiting(run, since))
            return true;
        if (!world_run_until(world, MAX(clock_now(world->clock), since) + HASTY_STEP, error))
            return false;
    }
    return world_run_until(world, end, error);
}

/* Sets `since` to the last disturbance. Members may go on coming and going; faults may not. */
static bool settle(const Run *run, SimTime *since, char **excuse, GError **error)
{
    *since = MAX(last_fault(run), run->world->disturbed);
    for (int round = 0; round < MOST_SETTLINGS; round++) {
        if (!wait_to_settle(run, *since, error))
            return false;
        if (last_fault(run) <= *since)
            return true;
        *since = last_fault(run);
    }
    *excuse = g_strdup("the faults do not stop");
    return true;
}

static char *find_excuse(const Run *run)
{
    const Fault *fault = faults_find_unsettling(run->faults);

    if (fault)
        return g_strdup_printf("the fault '%s' (%s) has no end", fault->kind->name, fault->target);
    return convergence_excuse(run->world);
}

static bool has_own(const Invariants *invariants, InvariantKind kind)
{
    for (guint i = 0; i < invariants->own->len; i++) {
        if (((const Own *)invariants->own->pdata[i])->config.kind == kind)
            return true;
    }
    return false;
}

/* A check that the scenario did not ask for takes what traffic there is. */
static void check_convergence(Invariants *invariants, bool was_asked_for, char **excuse)
{
    Script *script = invariants->script;
    Run *run = script->run;
    ConvergenceCheck check = {.looks_back = was_asked_for,
                              .has_brief_senders = run->faults_until > 0};
    g_autoptr(Value) failures = NULL;
    GError *error = NULL;

    if (settle(run, &check.settled_since, excuse, &error) && !*excuse &&
        !(*excuse = find_excuse(run))) {
        check.last_fault = MAX(faults_last_change(run->faults), run->world->moved);
        failures = convergence_observe(run->world, &metrics_meters(run->metrics)->delivery, &check,
                                       &error);
    }
    invariants->converged_at = script_now(script);
    if (error) {
        place_prefix_error(script_place(script->lua), &error);
        script_abort(script, error);
    }
    if (!failures)
        return;
    run->checks++;
    for (guint i = 0; i < failures->fields->len; i++) {
        const Value *failure = failures->fields->pdata[i];

        on_violation(invariants, failure->name, failure->text->str);
    }
    check_all_own(invariants, INVARIANT_CONVERGENCE);
    if (!was_asked_for || has_own(invariants, INVARIANT_CONVERGENCE))
        return;
    if (check.evidence == EVIDENCE_LACKING)
        on_violation(invariants, "traffic",
                     "expected packets that show convergence, but none was sent to a standing "
                     "member once all had settled; keep a sender going");
    else if (check.evidence == EVIDENCE_STATE_ONLY)
        *excuse = g_strdup(ONLY_STATE);
}

/* Returns whether nothing was found, and then why nothing was looked for, if that is so. */
static bool sim_expect_converged(Invocation *call, GError **error)
{
    const uint64_t failed = call->script->run->failed_checks;
    g_autofree char *excuse = NULL;

    if (call->script->callbacks > 0)
        return fail_input(error, "it lets time pass, which cannot be done inside a callback");
    if (params_end_discovery(call->script))
        return true;
    check_convergence(call->state, true, &excuse);
    lua_pushboolean(call->lua, call->script->run->failed_checks == failed);
    if (excuse) {
        g_autofree char *warning =
            g_str_equal(excuse, ONLY_STATE)
                ? g_strdup(excuse)
                : g_strconcat("convergence is not promised, as ", excuse, NULL);

        script_warn(call->script, warning);
        lua_pushstring(call->lua, excuse);
    }
    return true;
}

static void open_invariants(Script *script, void *state)
{
    Invariants *invariants = state;

    *invariants = (Invariants){script, g_ptr_array_new_with_free_func(own_free),
                               g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL),
                               .converged_at = TIME_NEVER};
    world_observe(script->world, &(HostObserver){invariants, .violated = on_violation});
    timer_init(&invariants->safety_timer, check_safety_now_and_then, invariants);
    timer_start(script->world->clock, &invariants->safety_timer, SAFETY_INTERVAL);
}

static void finish_invariants(Script *script, void *state)
{
    Invariants *invariants = state;
    Run *run = script->run;
    g_autofree char *excuse = NULL;

    if (script->discovering)
        return;
    run->converged_at_end =
        run->must_converge && run->chaos_calls > 0 &&
        (invariants->converged_at == TIME_NEVER || invariants->converged_at < last_fault(run));
    if (run->converged_at_end)
        check_convergence(invariants, false, &excuse);
    safety_check(script->world);
    check_all_own(invariants, INVARIANT_SAFETY);
}

static void close_invariants(Script *script, void *state)
{
    Invariants *invariants = state;

    timer_stop(script->world->clock, &invariants->safety_timer);
    g_ptr_array_unref(invariants->own);
    g_hash_table_unref(invariants->broken);
}

static const Binding bindings[] = {
    {"sim.invariant", "name, check, options", sim_invariant, NULL},
    {"sim.expect_converged", "", sim_expect_converged, NULL},
    {0},
};

const Subject invariants_subject = {bindings, sizeof(Invariants), open_invariants,
                                    finish_invariants, .close = close_invariants};
