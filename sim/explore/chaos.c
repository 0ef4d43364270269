#include "sim/explore/chaos.h"

#include "sim/core/units.h"
#include "sim/explore/churn.h"
#include "sim/script/engine/script.h"
#include "sim/trace/convergence.h"

/* Taking the steps. */

typedef struct {
    Chaos *chaos;
    Step step;
    Timer timer;
    void *begun; /* its Fault, or what its change returned */
    bool is_left_out;
} Pending;

G_GNUC_PRINTF(2, 3)
static void warn(const Chaos *chaos, const char *format, ...)
{
    va_list arguments;

    va_start(arguments, format);

    g_autofree char *text = g_strdup_vprintf(format, arguments);
    g_autofree char *warning = g_strconcat("sim.chaos: ", text, NULL);

    va_end(arguments);
    script_warn(chaos->run->script, warning);
}

/* A step may no longer fit, as after a switch has moved. That is not the scenario's fault. */
static void leave_out(Pending *pending, const GError *error)
{
    Chaos *chaos = pending->chaos;
    g_autoptr(GString) text = g_string_new(NULL);
    g_autofree char *start = units_format_duration(pending->step.start);

    step_write(text, &pending->step, chaos->run->world);
    warn(chaos, "at %s, %s is left out: %s", start, text->str, error->message);
    pending->is_left_out = true;
    chaos->left_out++;
}

static void stop_if_all_is_known(const Chaos *chaos)
{
    if (chaos->guide.stops_early && chaos->due == chaos->guide.base->len) {
        GError *error = g_error_new_literal(ATMCAST_ERROR, ERROR_INPUT, "the plan is known");

        world_fail(chaos->run->world, g_error_copy(error));
        script_abort(chaos->run->script, error);
    }
}

static void take(Pending *pending)
{
    Run *run = pending->chaos->run;
    Step *step = &pending->step;
    g_autoptr(GError) error = NULL;

    if (step->change)
        change_resolve(step, &metrics_meters(run->metrics)->delivery.roster);
    pending->chaos->due++;
    stop_if_all_is_known(pending->chaos);
    if (run->world->failure)
        return;
    pending->begun = step->change ? step->change->begin(step, change_host(step, run->world), &error)
                                  : step_inject(step, run->faults, &error);
    if (!pending->begun)
        leave_out(pending, error);
    else if (step->change && step->duration > 0)
        timer_start(run->world->clock, &pending->timer, step->duration);
}

static void on_time(void *context)
{
    Pending *pending = context;

    if (pending->begun)
        pending->step.change->end(&pending->step, pending->begun);
    else
        take(pending);
}

/* Faults without end are given one after all, the latest first, until the rest can be survived. */
static void review_permanent(void *context)
{
    const Chaos *chaos = context;
    const World *world = chaos->run->world;

    for (guint i = chaos->pending->len; i-- > 0;) {
        Pending *pending = chaos->pending->pdata[i];
        Step *step = &pending->step;
        g_autofree char *excuse =
            step->kind && step->duration == 0 && pending->begun ? convergence_excuse(world) : NULL;

        if (excuse) {
            step->duration = clock_now(world->clock) - step->start;
            fault_clear(pending->begun);
        }
    }
}

static void plan_step(Chaos *chaos, const Step *step)
{
    Clock *clock = chaos->run->world->clock;
    Pending *pending = g_new(Pending, 1);

    *pending = (Pending){.chaos = chaos, .step = *step};
    pending->step.is_immediate = step->place > 0 && step->start <= clock_now(clock);
    g_ptr_array_add(chaos->pending, pending);
    timer_init(&pending->timer, on_time, pending);
    if (chaos->guide.is_dry)
        return;
    if (step->kind && step->duration == 0)
        timer_start_at(clock, &chaos->review, chaos->to);
    if (pending->step.is_immediate)
        take(pending);
    else
        timer_start_at(clock, &pending->timer, MAX(step->start, clock_now(clock)));
}

static void pending_free(void *data)
{
    Pending *pending = data;

    timer_stop(pending->chaos->run->world->clock, &pending->timer);
    g_free(pending);
}

Schedule *chaos_schedule(const Chaos *chaos)
{
    Schedule *schedule = schedule_copy(NULL);

    for (guint i = 0; i < chaos->pending->len; i++) {
        const Pending *pending = chaos->pending->pdata[i];

        if (!pending->is_left_out)
            schedule_add(schedule, &pending->step);
    }
    return schedule;
}

void chaos_finish(Chaos *chaos)
{
    const guint unreached = chaos->pending->len - chaos->due;

    if (unreached > 0)
        warn(chaos, "the scenario ends before %u of its %u steps; run it until 'to'", unreached,
             chaos->pending->len);
}

Chaos *chaos_of(Run *run)
{
    if (!run->chaos) {
        run->chaos = g_new(Chaos, 1);
        *run->chaos = (Chaos){run, .pending = g_ptr_array_new_with_free_func(pending_free)};
        timer_init(&run->chaos->review, review_permanent, run->chaos);
    }
    return run->chaos;
}

void chaos_free(Chaos *chaos)
{
    timer_stop(chaos->run->world->clock, &chaos->review);
    g_clear_pointer(&chaos->choices, choices_free);
    g_ptr_array_unref(chaos->pending);
    g_free(chaos);
}

/* One call. */

static bool check_window(ChaosConfig *config, SimTime now, GError **error)
{
    if (config->to == 0)
        config->to = config->from + 2 * TIME_MIN;
    if (config->from < now) {
        g_autofree char *present = units_format_duration(now);

        return fail_input(error, "option 'from' is in the past; the time is %s", present);
    }
    return config->to > config->from || fail_input(error, "option 'to' must be later than 'from'");
}

static void warn_of_idle_names(const Chaos *chaos, const ChaosConfig *config,
                               const Targets *targets)
{
    for (guint i = 0; config->kinds && i < config->kinds->len; i++) {
        const FaultKind *kind = g_array_index(config->kinds, FaultKind *, i);

        if (!g_ptr_array_find(targets->kinds, kind, NULL))
            warn(chaos, "the kind '%s' has nothing to strike among the targets", kind->name);
    }
    for (guint i = 0; config->changes && i < config->changes->len; i++) {
        const Change *change = g_array_index(config->changes, Change *, i);

        if (!g_ptr_array_find(targets->changes, change, NULL))
            warn(chaos, "no host in 'churn' can make the change '%s'", change->name);
    }
}

/* Of several calls, the first whose window holds the moment makes the variation. */
static Schedule *choose_steps(Chaos *chaos, Targets *targets, uint32_t call)
{
    const ChaosGuide *guide = &chaos->guide;
    const uint64_t seed = guide->mode == CHAOS_DRAW ? targets->world->seed : guide->variation;
    g_autofree char *name = g_strdup_printf("%u", call);
    Schedule *steps = schedule_copy(NULL);

    targets->random = random_stream(seed, "chaos", name);
    for (guint i = 0; guide->base && i < guide->base->len; i++) {
        if (schedule_at(guide->base, i)->call == call)
            schedule_add(steps, schedule_at(guide->base, i));
    }
    if (guide->mode == CHAOS_DRAW)
        draw_schedule(targets, steps);
    if (guide->mode == CHAOS_VARY && !chaos->has_varied && guide->aim.time < targets->to) {
        draw_variation(targets, steps, &guide->aim);
        chaos->has_varied = true;
    }
    return steps;
}

static void plan(Chaos *chaos, Targets *targets)
{
    Run *run = chaos->run;
    const uint32_t call = run->chaos_calls++;
    g_autoptr(Schedule) steps = choose_steps(chaos, targets, call);

    chaos->from = call == 0 ? targets->from : MIN(chaos->from, targets->from);
    chaos->to = MAX(chaos->to, targets->to);
    run->faults_until = MAX(run->faults_until, targets->to);
    if (!chaos->choices)
        chaos->choices = choices_new(run->world, &chaos->guide.choices);
    choices_add_window(chaos->choices, targets, call);
    for (guint i = 0; i < steps->len; i++) {
        Step *step = schedule_at(steps, i);

        step->call = call;
        step->earliest = targets->from;
        step->latest = targets->to;
        plan_step(chaos, step);
    }
    stop_if_all_is_known(chaos);
}

bool chaos_unleash(Chaos *chaos, const Value *options, GError **error)
{
    const World *world = chaos->run->world;
    const SimTime now = clock_now(world->clock);
    ChaosConfig config = {.from = now};
    bool done =
        options_parse(chaos_options, options, &config, error) && check_window(&config, now, error);
    Targets targets;

    if (done) {
        done = targets_init(&targets, world, &config, error);
        if (done) {
            warn_of_idle_names(chaos, &config, &targets);
            plan(chaos, &targets);
        }
        targets_clear(&targets);
    }
    options_clear(chaos_options, &config);
    return done;
}
