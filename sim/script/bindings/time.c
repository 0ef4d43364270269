/* Simulated time: reading it, letting it pass, and timers. */
#include "sim/script/bindings/time.h"

#include "sim/core/units.h"
#include "sim/script/bindings/params.h"
#include "sim/script/engine/convert.h"
#include "sim/script/engine/object.h"
#include "sim/script/subjects.h"

/* Timers that set one another with no time between them. */
enum { LONGEST_CHAIN = 100000 };

enum { MOST_SAMPLES = 100000000 };

typedef struct {
    List alarms;    /* the scenario's own */
    uint32_t chain; /* of the alarm that is firing */
} Timing;

/* The content of a "timer", whose user value is the function. */
typedef struct {
    Script *script;
    Timing *timing;
    Actor *actor;
    union {
        Timer timer;
        AgentTimer agent_timer; /* if there is an actor */
    };
    List in_owner;
    SimTime period; /* 0: once */
    uint32_t chain;
} Alarm;

static void alarm_start(Alarm *alarm, SimTime delay)
{
    if (alarm->actor)
        agent_timer_start(&alarm->agent_timer, delay);
    else
        timer_start(alarm->script->world->clock, &alarm->timer, delay);
}

static void alarm_cancel(Alarm *alarm)
{
    if (list_is_empty(&alarm->in_owner))
        return;
    if (alarm->actor)
        agent_timer_stop(&alarm->agent_timer);
    else
        timer_stop(alarm->script->world->clock, &alarm->timer);
    list_remove(&alarm->in_owner);
    object_release(alarm->script->lua, alarm);
}

static void cancel_all(List *alarms)
{
    LIST_FOR_EACH (item, alarms)
        alarm_cancel(CONTAINER_OF(item, Alarm, in_owner));
}

Actor *actor_new(Script *script, Agent *agent)
{
    Actor *actor = object_new(script->lua, "actor", sizeof *actor);

    lua_pop(script->lua, 1);
    *actor = (Actor){script, agent, {0}};
    list_init(&actor->alarms);
    return actor;
}

void actor_stop(Actor *actor)
{
    cancel_all(&actor->alarms);
    actor->agent = NULL;
}

void actor_call_back(Script *script, Actor *actor, int arguments)
{
    Actor *const before = script->acting;

    if (!actor)
        WORLD_NOTIFY(script->world, agents_stirring, NULL);
    script->acting = actor;
    script_call_back(script, arguments, 0);
    script->acting = before;
}

static void alarm_fire(void *context)
{
    Alarm *alarm = context;
    lua_State *lua = alarm->script->lua;

    /* The object stays on the stack, which keeps it until the end. */
    object_push(lua, "timer", alarm);
    lua_getiuservalue(lua, -1, 1);
    if (alarm->period > 0)
        alarm_start(alarm, alarm->period);
    else
        alarm_cancel(alarm);
    alarm->timing->chain = alarm->chain;
    actor_call_back(alarm->script, alarm->actor, 0);
    alarm->timing->chain = 0;
    lua_pop(lua, 1);
}

static bool push_alarm(Invocation *call, SimTime delay, SimTime period, GError **error)
{
    Timing *timing = call->state;
    Actor *actor =
        call->script->acting && call->script->acting->agent ? call->script->acting : NULL;

    if (!argument_check_type(call, 2, LUA_TFUNCTION, error))
        return false;
    if (delay == 0 && timing->chain == LONGEST_CHAIN)
        return fail_limit(error,
                          "time stands still: %d timers in a row have each set the next for "
                          "the same instant",
                          LONGEST_CHAIN);

    Alarm *alarm = object_new(call->lua, "timer", sizeof *alarm);

    *alarm = (Alarm){call->script, timing, actor, .period = period,
                     .chain = delay == 0 ? timing->chain + 1 : 0};
    lua_pushvalue(call->lua, 2);
    lua_setiuservalue(call->lua, -2, 1);
    if (actor)
        agent_timer_init(&alarm->agent_timer, actor->agent, alarm_fire, alarm);
    else
        timer_init(&alarm->timer, alarm_fire, alarm);
    list_append(actor ? &actor->alarms : &timing->alarms, &alarm->in_owner);
    alarm_start(alarm, delay);
    return true;
}

/* From now until the time that the first argument gives. */
static bool take_delay_until(Invocation *call, SimTime *delay, GError **error)
{
    const SimTime now = script_now(call->script);
    SimTime time = 0;

    if (!argument_as(call, 1, OPTION_DURATION, &time, error))
        return false;
    *delay = MAX(time - now, 0);

    /* After hours, a number of seconds such as sim.now() gives is coarser than a picosecond. */
    if (time >= now - (now >> 51))
        return true;

    g_autofree char *wanted = units_format_duration(time), *reached = units_format_duration(now);

    return fail_input(error, "%s is in the past: it is %s now", wanted, reached);
}

static bool sim_at(Invocation *call, GError **error)
{
    SimTime delay = 0;

    return take_delay_until(call, &delay, error) && push_alarm(call, delay, 0, error);
}

static bool sim_after(Invocation *call, GError **error)
{
    SimTime delay = 0;

    return argument_as(call, 1, OPTION_DURATION, &delay, error) &&
           push_alarm(call, delay, 0, error);
}

static bool sim_every(Invocation *call, GError **error)
{
    SimTime period = 0;

    if (!argument_as(call, 1, OPTION_DURATION, &period, error))
        return false;
    if (period == 0)
        return argument_fail_expected(call, 1, "a time above 0", error);
    return push_alarm(call, period, period, error);
}

static bool timer_cancel(Invocation *call, G_GNUC_UNUSED GError **error)
{
    alarm_cancel(call->self);
    return true;
}

static bool check_samples(const Script *script, SimTime duration, GError **error)
{
    const Run *run = script->run;
    const SimTime sampled = script_now(script) + duration - run->sampled_since;

    if (run->sample_interval == 0 || sampled / run->sample_interval <= MOST_SAMPLES)
        return true;

    g_autofree char *interval = units_format_duration(run->sample_interval);

    return fail_limit(error,
                      "one sample every %s makes %.2g samples, and the limit is %d; give "
                      "sim.sample_every a longer interval",
                      interval, (double)sampled / (double)run->sample_interval, MOST_SAMPLES);
}

static bool let_time_pass(Invocation *call, SimTime duration, GError **error)
{
    Script *script = call->script;
    GError *failure = NULL;

    if (script->callbacks > 0)
        return fail_input(error, "time cannot pass inside a callback; go on later with sim.after");
    if (script->in_prelude)
        return fail_input(error, "only the scenario lets time pass, and not a file of --with");
    if (duration > TIME_LIMIT - script_now(script))
        return fail_limit(error, "the run would pass the limit of %d days of simulated time",
                          (int)(TIME_LIMIT / TIME_DAY));
    if (!check_samples(script, duration, error))
        return false;
    if (params_end_discovery(script) ||
        world_run_until(script->world, script_now(script) + duration, &failure)) {
        WORLD_NOTIFY(script->world, agents_stirring, NULL);
        return true;
    }
    g_prefix_error(&failure, "%s: ", call->binding->name);
    place_prefix_error(script_place(call->lua), &failure);
    script_abort(script, failure);
    return true;
}

static bool sim_run_until(Invocation *call, GError **error)
{
    SimTime duration = 0;

    return take_delay_until(call, &duration, error) && let_time_pass(call, duration, error);
}

static bool sim_run_for(Invocation *call, GError **error)
{
    SimTime duration = 0;

    return argument_as(call, 1, OPTION_DURATION, &duration, error) &&
           let_time_pass(call, duration, error);
}

static bool sim_now(Invocation *call, G_GNUC_UNUSED GError **error)
{
    convert_push_time(call->lua, script_now(call->script));
    return true;
}

static bool sim_seconds(Invocation *call, GError **error)
{
    SimTime time = 0;

    if (!argument_as(call, 1, OPTION_DURATION, &time, error))
        return false;
    convert_push_time(call->lua, time);
    return true;
}

static void open_timing(G_GNUC_UNUSED Script *script, void *state)
{
    list_init(&((Timing *)state)->alarms);
}

static void close_timing(G_GNUC_UNUSED Script *script, void *state)
{
    cancel_all(&((Timing *)state)->alarms);
}

static bool has_alarms(const void *state)
{
    return !list_is_empty(&((const Timing *)state)->alarms);
}

static const Binding bindings[] = {
    {"sim.now", "", sim_now, NULL},
    {"sim.seconds", "time", sim_seconds, NULL},
    {"sim.run_until", "time", sim_run_until, NULL},
    {"sim.run_for", "duration", sim_run_for, NULL},
    {"sim.at", "time, callback", sim_at, NULL},
    {"sim.after", "delay, callback", sim_after, NULL},
    {"sim.every", "interval, callback", sim_every, NULL},
    {"timer:cancel", "", timer_cancel, NULL},
    {0},
};

const Subject time_subject = {bindings, sizeof(Timing), open_timing, .close = close_timing,
                              .has_plans = has_alarms};
