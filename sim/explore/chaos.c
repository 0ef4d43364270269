#include "sim/explore/chaos.h"

#include "sim/core/units.h"
#include "sim/script/engine/script.h"

enum { MOST_IN_ONE_CALL = 1000 };

static bool parse_kind(G_GNUC_UNUSED const Option *option, const Value *value, void *field,
                       GError **error)
{
    if (!value || value->kind != VALUE_TEXT)
        return option_fail_expected(error, "the name of a fault", value);
    *(const FaultKind **)field = fault_find_kind(value->text->str, error);
    return *(const FaultKind **)field != NULL;
}

static bool parse_kinds(G_GNUC_UNUSED const Option *option, const Value *value, void *field,
                        GError **error)
{
    static const OptionType kind = {"a fault's name", parse_kind, NULL};

    return option_parse_array(&kind, sizeof(FaultKind *), &(Option){.required = true}, value, field,
                              error);
}

static const OptionType kinds_type = {"a list of faults' names", parse_kinds, option_clear_array};

const Option chaos_options[] = {
    {"from", OPTION_DURATION, offsetof(ChaosConfig, from),
     .help = "no fault starts earlier; by default now"},
    {"to", OPTION_DURATION, offsetof(ChaosConfig, to), .positive = true,
     .help = "all have ended by then; by default two minutes after `from`"},
    {"kinds", &kinds_type, offsetof(ChaosConfig, kinds),
     .help = "the kinds to draw from; by default all"},
    {"targets", OPTION_VALUE, offsetof(ChaosConfig, targets),
     .help = "the switches, hosts and links that may be struck; by default all"},
    {"most", OPTION_COUNT, offsetof(ChaosConfig, most), .fallback = "8", .min = 1,
     .max = MOST_IN_ONE_CALL, .help = "the most faults that are drawn"},
    {"silent", OPTION_BOOL, offsetof(ChaosConfig, silent), .fallback = "false",
     .help = "half of the cuts and partitions are silent"},
    {0},
};

/* Taking the steps. */

typedef struct {
    Chaos *chaos;
    Step step;
    Timer timer;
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
static void take(void *context)
{
    Pending *pending = context;
    Chaos *chaos = pending->chaos;
    g_autoptr(GError) error = NULL;

    if (step_take(&pending->step, chaos->run->faults, &error))
        return;

    g_autoptr(GString) text = g_string_new(NULL);
    g_autofree char *start = units_format_duration(pending->step.start);

    step_write(text, &pending->step, chaos->run->world);
    warn(chaos, "at %s, %s is left out: %s", start, text->str, error->message);
    pending->is_left_out = true;
    chaos->left_out++;
}

static void plan_step(Chaos *chaos, const Step *step)
{
    Clock *clock = chaos->run->world->clock;
    Pending *pending = g_new(Pending, 1);

    *pending = (Pending){.chaos = chaos, .step = *step};
    g_ptr_array_add(chaos->pending, pending);
    timer_init(&pending->timer, take, pending);
    if (!chaos->guide.is_dry)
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
    guint unreached = 0;

    for (guint i = 0; i < chaos->pending->len; i++)
        unreached += timer_is_running(&((Pending *)chaos->pending->pdata[i])->timer);
    if (unreached > 0)
        warn(chaos, "the scenario ends before %u of its %u steps; run it until 'to'", unreached,
             chaos->pending->len);
}

Chaos *chaos_of(Run *run)
{
    if (!run->chaos)
        run->chaos = g_memdup2(
            &(Chaos){run, .pending = g_ptr_array_new_with_free_func(pending_free)}, sizeof(Chaos));
    return run->chaos;
}

void chaos_free(Chaos *chaos)
{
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

static void warn_of_idle_kinds(const Chaos *chaos, const GArray *named, const Targets *targets)
{
    for (guint i = 0; named && i < named->len; i++) {
        const FaultKind *kind = g_array_index(named, FaultKind *, i);

        if (!g_ptr_array_find(targets->kinds, kind, NULL))
            warn(chaos, "the kind '%s' has nothing to strike among the targets", kind->name);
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

    for (guint i = 0; i < steps->len; i++) {
        Step *step = schedule_at(steps, i);

        step->call = call;
        step->earliest = targets->from;
        step->latest = targets->to;
        plan_step(chaos, step);
    }
    chaos->from = call == 0 ? targets->from : MIN(chaos->from, targets->from);
    chaos->to = MAX(chaos->to, targets->to);
    run->faults_until = MAX(run->faults_until, targets->to);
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
            warn_of_idle_kinds(chaos, config.kinds, &targets);
            plan(chaos, &targets);
        }
        targets_clear(&targets);
    }
    options_clear(chaos_options, &config);
    return done;
}
