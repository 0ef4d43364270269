/*
 * Each run turns on a random subset of the kinds, at an intensity of its own: a bug that one kind
 * exposes is often hidden by another.
 */
#include "sim/fault/chaos.h"

#include "sim/core/portable_math.h"
#include "sim/core/units.h"
#include "sim/fault/kinds.h"
#include "sim/fault/targets.h"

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
     .max = SCHEDULE_MOST_FAULTS, .help = "the most faults that are drawn"},
    {"silent", OPTION_BOOL, offsetof(ChaosConfig, silent), .fallback = "false",
     .help = "half of the cuts and partitions are silent"},
    {0},
};

/* Draws. */

static bool one_in(Targets *targets, uint64_t many)
{
    return random_below(&targets->random, many) == 0;
}

static uint32_t pick_number(Targets *targets, const GArray *numbers)
{
    return g_array_index(numbers, uint32_t, random_below(&targets->random, numbers->len));
}

static const void *pick_pointer(Targets *targets, const GPtrArray *pointers)
{
    return pointers->pdata[random_below(&targets->random, pointers->len)];
}

/* Each order of magnitude is as likely as any other. It has two digits, to be read easily. */
static int64_t pick_scale(Targets *targets, int64_t low, int64_t high)
{
    const double ratio = (double)MAX(high, low) / (double)low;
    const int64_t drawn =
        (int64_t)((double)low * portable_pow(ratio, random_unit(&targets->random)));
    int64_t unit = 1;

    while (drawn / unit >= 100)
        unit *= 10;
    return MIN(drawn / unit * unit, high);
}

/* Most of what can go wrong is at the few servers. */
static uint32_t pick_host(Targets *targets, uint32_t preferred)
{
    if (targets_has_number(targets->hosts, preferred) && !one_in(targets, 3))
        return preferred;
    return pick_number(targets, targets->servers->len > 0 && one_in(targets, 2) ? targets->servers
                                                                                : targets->hosts);
}

static void pick_link(Targets *targets, PlannedFault *fault, uint32_t preferred)
{
    const uint32_t host = targets->hosts->len > 0 ? pick_host(targets, preferred) : 0;

    if (targets->attached->len == 0 || (targets->trunks->len > 0 && one_in(targets, 3)))
        fault->link = pick_number(targets, targets->trunks);
    else
        fault->node = targets_has_number(targets->attached, host)
                          ? host
                          : pick_number(targets, targets->attached);
}

/* Neighbours in the list are often neighbours in the network. */
static void pick_partition(Targets *targets, PlannedFault *fault)
{
    const guint all = targets->switches->len;
    const uint64_t first = random_below(&targets->random, all);
    const uint64_t count =
        1 + random_below(&targets->random, MIN(all / 2, PARTITION_MOST_SWITCHES));

    for (uint64_t i = 0; i < count; i++)
        fault->switches[i] = g_array_index(targets->switches, uint32_t, (first + i) % all);
}

/* Half of the times are long enough for the protocols' slower timers. */
static SimTime pick_length(Targets *targets, SimTime brief, SimTime slow, SimTime longest)
{
    return pick_scale(targets, MIN(one_in(targets, 2) ? slow : brief, longest), longest);
}

static void pick_messages(Targets *targets, PlannedFault *fault, const Moment *aim)
{
    static const uint32_t causes[] = {3, 17, 18, 21, 27, 37, 38, 41, 41, 45, 47, 49, 51, 102};

    if (one_in(targets, 2))
        fault->to = pick_host(targets, *aim->message ? 0 : aim->node);
    else if (*aim->message && targets_has_number(targets->hosts, aim->node))
        fault->from = aim->node;
    else
        fault->from = pick_host(targets, aim->node);
    fault->count = one_in(targets, 2) ? 1 : (uint32_t)pick_scale(targets, 2, 30);
    if (fault->kind == &fault_reject) {
        fault->cause = causes[random_below(&targets->random, G_N_ELEMENTS(causes))];
        return;
    }
    if (*aim->message && !one_in(targets, 4))
        g_strlcpy(fault->message, aim->message, sizeof fault->message);
    else if (one_in(targets, 2))
        g_strlcpy(fault->message, pick_pointer(targets, targets->messages), sizeof fault->message);
    if (fault->kind == &fault_delay || (fault->kind == &fault_duplicate && one_in(targets, 2)))
        fault->by = pick_length(targets, TIME_MS, TIME_S, 30 * TIME_S);
}

static void pick_particulars(Targets *targets, PlannedFault *fault, const Moment *aim)
{
    const FaultKind *kind = fault->kind;

    if (kind == &fault_crash && targets->switches->len > 0 &&
        (targets->hosts->len == 0 || one_in(targets, 4)))
        fault->node = pick_number(targets, targets->switches);
    else if (kind == &fault_crash || kind == &fault_hang)
        fault->node = pick_host(targets, aim->node);
    else if (kind == &fault_partition)
        pick_partition(targets, fault);
    else if (fault_strikes_links(kind))
        pick_link(targets, fault, aim->node);
    else
        pick_messages(targets, fault, aim);

    if (kind == &fault_loss) {
        fault->rate = (double)pick_scale(targets, 10, 600) / 1000;
        fault->burst = one_in(targets, 2) ? (double)pick_scale(targets, 2, 100) : 0;
    } else if (kind == &fault_noise) {
        fault->rate = (double)pick_scale(targets, 10, 2000) / 1e6;
    } else if (kind == &fault_cut || kind == &fault_partition) {
        fault->silent = targets->silent && one_in(targets, 2);
    }
}

/* A fault of messages or calls must last until one comes by. */
static void add_fault(Targets *targets, Schedule *schedule, const FaultKind *kind, SimTime start,
                      const Moment *aim)
{
    PlannedFault fault = {.kind = kind, .start = CLAMP(start, targets->from, targets->to - 1)};
    const SimTime room = targets->to - fault.start;

    pick_particulars(targets, &fault, aim);
    fault.duration =
        pick_length(targets, kind->target ? 5 * TIME_MS : 5 * TIME_S, 5 * TIME_S, room);
    schedule_add(schedule, &fault);
}

/* The first tenth of the window gets more than its share, as that is when protocols start up. */
static SimTime pick_time(Targets *targets)
{
    const SimTime span = (targets->to - 1 - targets->from) / (one_in(targets, 4) ? 10 : 1);

    return random_between(&targets->random, targets->from, targets->from + span) / TIME_US *
           TIME_US;
}

static void draw(Targets *targets, Schedule *schedule, uint32_t most)
{
    g_autoptr(GPtrArray) kinds = g_ptr_array_new();
    SimTime start = pick_time(targets);

    for (guint i = 0; i < targets->kinds->len; i++) {
        if (one_in(targets, 3))
            g_ptr_array_add(kinds, targets->kinds->pdata[i]);
    }
    if (kinds->len == 0)
        g_ptr_array_add(kinds, (void *)pick_pointer(targets, targets->kinds));
    for (uint64_t left = 1 + random_below(&targets->random, most); left > 0; left--) {
        add_fault(targets, schedule, pick_pointer(targets, kinds), start, &(Moment){0});

        /* The next often falls into the recovery from this one. */
        start += pick_scale(targets, TIME_MS, 30 * TIME_S);
        if (one_in(targets, 2) || start >= targets->to)
            start = pick_time(targets);
    }
}

static bool strikes_messages(const FaultKind *kind)
{
    return !kind->target && kind != &fault_reject;
}

/* A fault that is aimed at a message is mostly one of messages, and often a delay, for races. */
static const FaultKind *pick_kind(Targets *targets, const Moment *aim)
{
    const FaultKind *kind = pick_pointer(targets, targets->kinds);

    if (*aim->message && g_ptr_array_find(targets->kinds, &fault_delay, NULL) && one_in(targets, 4))
        return &fault_delay;
    for (int redraws = *aim->message ? 2 : 0; redraws > 0 && !strikes_messages(kind); redraws--)
        kind = pick_pointer(targets, targets->kinds);
    return kind;
}

/*
 * What began before the moment stays as it is, so that the moment comes again. Later faults often
 * all go, as the recovery from one would mend the damage in passing.
 */
static void vary(Targets *targets, Schedule *schedule, const Moment *aim, uint32_t most)
{
    const SimTime at = aim->node > 0 ? aim->time : pick_time(targets);
    const bool strikes_last = !one_in(targets, 3);

    for (uint32_t i = schedule->count; i-- > 0;) {
        const bool later = schedule->faults[i].start > at;

        if (schedule->count >= most || (later && (strikes_last || one_in(targets, 2))))
            schedule_remove(schedule, i);
    }
    for (bool first = true; first || (schedule->count < most && one_in(targets, 3));
         first = false) {
        const FaultKind *kind =
            first ? pick_kind(targets, aim) : pick_pointer(targets, targets->kinds);
        const bool just_before = first && (!kind->target || one_in(targets, 2));
        const SimTime lag =
            just_before ? -TIME_US
                        : pick_scale(targets, 100 * TIME_US, first ? 200 * TIME_MS : 20 * TIME_S);

        add_fault(targets, schedule, kind, (at + lag) / TIME_US * TIME_US, aim);
    }
}

/* The whole. */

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

/* The first call plans a guide's whole schedule, as the one function of a finding does. */
static void plan(Chaos *chaos, Faults *faults, Targets *targets, uint32_t most)
{
    const ChaosGuide *guide =
        chaos->guide && chaos->guide->mode != CHAOS_DRAW ? chaos->guide : NULL;
    g_autofree char *name = g_strdup_printf("%u", chaos->calls);
    Schedule fresh = {0};

    targets->random = random_stream(guide ? guide->variation : faults->world->seed, "chaos", name);
    if (!guide)
        draw(targets, &fresh, most);
    else if (chaos->calls == 0)
        fresh = guide->base;
    if (guide && guide->mode == CHAOS_VARY && chaos->calls == 0)
        vary(targets, &fresh, &guide->aim, most);
    for (uint32_t i = 0; i < fresh.count && chaos->schedule.count < SCHEDULE_MOST_FAULTS; i++) {
        schedule_add(&chaos->schedule, &fresh.faults[i]);
        faults_plan(faults, &fresh.faults[i]);
    }
    chaos->from = chaos->calls++ == 0 ? targets->from : MIN(chaos->from, targets->from);
    chaos->to = MAX(chaos->to, targets->to);
}

bool chaos_unleash(Chaos *chaos, Faults *faults, const Value *options, GError **error)
{
    const SimTime now = clock_now(faults->world->clock);
    ChaosConfig config = {.from = now};
    bool done =
        options_parse(chaos_options, options, &config, error) && check_window(&config, now, error);
    Targets targets;

    if (done) {
        done = targets_init(&targets, faults->world, &config, error);
        if (done)
            plan(chaos, faults, &targets, config.most);
        targets_clear(&targets);
    }
    options_clear(chaos_options, &config);
    return done;
}
