/*
 * Each run turns on a random subset of the kinds, at an intensity of its own: a bug that one kind
 * exposes is often hidden by another.
 */
#include "sim/fault/chaos.h"

#include "sim/core/portable_math.h"
#include "sim/core/units.h"
#include "sim/fault/kinds.h"
#include "sim/host/invariant.h"

typedef struct {
    SimTime from, to;
    GArray *kinds;
    Value *targets;
    uint32_t most;
} ChaosConfig;

/* What a fault may be drawn from. The arrays hold numbers plus one. */
typedef struct {
    const World *world;
    SimTime from, to;
    Random random;
    GArray *hosts, *servers, *switches, *trunks;
    GArray *attached; /* hosts whose links may be struck */
    GPtrArray *kinds, *messages;
} Menu;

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
    {0},
};

/* The menu. */

static GArray *new_numbers(void)
{
    return g_array_new(FALSE, FALSE, sizeof(uint32_t));
}

static void add_number(GArray *numbers, uint32_t number)
{
    g_array_append_vals(numbers, &(uint32_t){number + 1}, 1);
}

static bool has_number(const GArray *numbers, uint32_t number_plus_one)
{
    for (guint i = 0; i < numbers->len; i++) {
        if (g_array_index(numbers, uint32_t, i) == number_plus_one)
            return true;
    }
    return false;
}

static void offer_node(Menu *menu, const Node *node)
{
    add_number(node->host ? menu->hosts : menu->switches, node->number);
    if (node->host && node->host->is_server)
        add_number(menu->servers, node->number);
}

static void offer_link(Menu *menu, const Link *link)
{
    const Node *host = link->ends[0]->host ? link->ends[0] : link->ends[1];

    if (host->host)
        add_number(menu->attached, host->number);
    else
        add_number(menu->trunks, link->number);
}

static bool offer_target(Menu *menu, const Value *target, GError **error)
{
    Host *host;

    if (target && target->kind == VALUE_TABLE) {
        for (guint i = 0; i < target->items->len + target->fields->len; i++) {
            const GPtrArray *items = target->items;
            const Value *item =
                i < items->len ? items->pdata[i] : target->fields->pdata[i - items->len];

            if (!offer_target(menu, item, error))
                return false;
        }
    } else if (value_as_object(target, "link")) {
        offer_link(menu, target->object);
    } else if (value_as_object(target, "switch")) {
        offer_node(menu, target->object);
    } else if (OPTION_HOST->parse(NULL, target, &host, NULL)) {
        offer_node(menu, host->node);
        if (host->node->links->len > 0)
            offer_link(menu, host_link(host));
    } else {
        return option_fail_expected(error, "switches, hosts and links as 'targets'", target);
    }
    return true;
}

static void offer_everything(Menu *menu)
{
    const Network *network = menu->world->network;

    for (guint i = 0; i < network->nodes->len; i++)
        offer_node(menu, network->nodes->pdata[i]);
    for (guint i = 0; i < network->links->len; i++)
        offer_link(menu, network->links->pdata[i]);
}

static void offer_messages(Menu *menu)
{
    for (Protocols each = menu->world->protocols; *each; each++) {
        if (!(*each)->decoders || !world_runs_protocol(menu->world, *each))
            continue;
        for (const Decoder *const *decoder = (*each)->decoders; *decoder; decoder++) {
            for (const char *const *type = (*decoder)->types; *type; type++)
                g_ptr_array_add(menu->messages, (void *)*type);
        }
    }
}

static bool strikes_links(const FaultKind *kind)
{
    return kind == &fault_cut || kind == &fault_loss || kind == &fault_noise;
}

static bool has_target(const Menu *menu, const FaultKind *kind)
{
    if (kind == &fault_crash)
        return menu->hosts->len + menu->switches->len > 0;
    if (kind == &fault_partition)
        return menu->switches->len > 1 ||
               (menu->switches->len == 1 &&
                menu->world->network->nodes->len > menu->world->hosts->len + 1);
    if (strikes_links(kind))
        return menu->attached->len + menu->trunks->len > 0;
    return menu->hosts->len > 0 &&
           (kind == &fault_hang || kind == &fault_reject || menu->messages->len > 0);
}

static void menu_clear(Menu *menu)
{
    GArray *const arrays[] = {menu->hosts, menu->servers, menu->switches, menu->trunks,
                              menu->attached};

    for (size_t i = 0; i < G_N_ELEMENTS(arrays); i++)
        g_array_unref(arrays[i]);
    g_ptr_array_unref(menu->kinds);
    g_ptr_array_unref(menu->messages);
}

static bool menu_init(Menu *menu, const World *world, const ChaosConfig *config, GError **error)
{
    *menu = (Menu){world,
                   config->from,
                   config->to,
                   .hosts = new_numbers(),
                   .servers = new_numbers(),
                   .switches = new_numbers(),
                   .trunks = new_numbers(),
                   .attached = new_numbers(),
                   .kinds = g_ptr_array_new(),
                   .messages = g_ptr_array_new()};
    if (!config->targets)
        offer_everything(menu);
    else if (!offer_target(menu, config->targets, error))
        return false;
    offer_messages(menu);
    for (guint i = 0; config->kinds ? i < config->kinds->len : fault_kinds[i] != NULL; i++) {
        const FaultKind *kind =
            config->kinds ? g_array_index(config->kinds, FaultKind *, i) : fault_kinds[i];

        if (has_target(menu, kind))
            g_ptr_array_add(menu->kinds, (void *)kind);
    }
    return menu->kinds->len > 0 ||
           fail_input(error, "none of these kinds has anything to strike; build the network and "
                             "deploy the protocol first");
}

/* Draws. */

static bool one_in(Menu *menu, uint64_t many)
{
    return random_below(&menu->random, many) == 0;
}

static uint32_t pick_number(Menu *menu, const GArray *numbers)
{
    return g_array_index(numbers, uint32_t, random_below(&menu->random, numbers->len));
}

static const void *pick_pointer(Menu *menu, const GPtrArray *pointers)
{
    return pointers->pdata[random_below(&menu->random, pointers->len)];
}

/* Each order of magnitude is as likely as any other. It has two digits, to be read easily. */
static int64_t pick_scale(Menu *menu, int64_t low, int64_t high)
{
    const double ratio = (double)MAX(high, low) / (double)low;
    const int64_t drawn = (int64_t)((double)low * portable_pow(ratio, random_unit(&menu->random)));
    int64_t unit = 1;

    while (drawn / unit >= 100)
        unit *= 10;
    return MIN(drawn / unit * unit, high);
}

/* Most of what can go wrong is at the few servers. */
static uint32_t pick_host(Menu *menu, uint32_t preferred)
{
    if (has_number(menu->hosts, preferred) && !one_in(menu, 3))
        return preferred;
    return pick_number(menu,
                       menu->servers->len > 0 && one_in(menu, 2) ? menu->servers : menu->hosts);
}

static void pick_link(Menu *menu, PlannedFault *fault, uint32_t preferred)
{
    const uint32_t host = menu->hosts->len > 0 ? pick_host(menu, preferred) : 0;

    if (menu->attached->len == 0 || (menu->trunks->len > 0 && one_in(menu, 3)))
        fault->link = pick_number(menu, menu->trunks);
    else
        fault->node = has_number(menu->attached, host) ? host : pick_number(menu, menu->attached);
}

/* Neighbours in the list are often neighbours in the network. */
static void pick_partition(Menu *menu, PlannedFault *fault)
{
    const guint all = menu->switches->len;
    const uint64_t first = random_below(&menu->random, all);
    const uint64_t count = 1 + random_below(&menu->random, MIN(all / 2, PARTITION_MOST_SWITCHES));

    for (uint64_t i = 0; i < count; i++)
        fault->switches[i] = g_array_index(menu->switches, uint32_t, (first + i) % all);
}

static void pick_messages(Menu *menu, PlannedFault *fault, const Moment *aim)
{
    static const uint32_t causes[] = {3, 17, 18, 21, 27, 37, 38, 41, 41, 45, 47, 49, 51, 102};
    const uint32_t host = pick_host(menu, aim->node);

    *(one_in(menu, 2) ? &fault->from : &fault->to) = host;
    fault->count = one_in(menu, 2) ? 1 : (uint32_t)pick_scale(menu, 2, 30);
    if (fault->kind == &fault_reject) {
        fault->cause = causes[random_below(&menu->random, G_N_ELEMENTS(causes))];
        return;
    }
    if (aim->message && !one_in(menu, 4))
        fault->message = aim->message;
    else if (one_in(menu, 2))
        fault->message = pick_pointer(menu, menu->messages);
    if (fault->kind == &fault_delay || (fault->kind == &fault_duplicate && one_in(menu, 2)))
        fault->by = pick_scale(menu, TIME_MS, 30 * TIME_S);
}

static void pick_particulars(Menu *menu, PlannedFault *fault, const Moment *aim)
{
    const FaultKind *kind = fault->kind;

    if (kind == &fault_crash && menu->switches->len > 0 &&
        (menu->hosts->len == 0 || one_in(menu, 4)))
        fault->node = pick_number(menu, menu->switches);
    else if (kind == &fault_crash || kind == &fault_hang)
        fault->node = pick_host(menu, aim->node);
    else if (kind == &fault_partition)
        pick_partition(menu, fault);
    else if (strikes_links(kind))
        pick_link(menu, fault, aim->node);
    else
        pick_messages(menu, fault, aim);

    if (kind == &fault_loss) {
        fault->rate = (double)pick_scale(menu, 10, 600) / 1000;
        fault->burst = one_in(menu, 2) ? (double)pick_scale(menu, 2, 100) : 0;
    } else if (kind == &fault_noise) {
        fault->rate = (double)pick_scale(menu, 10, 2000) / 1e6;
    }
}

/* Half of the faults are long enough for the protocols' slower timers. */
static void add_fault(Menu *menu, Schedule *schedule, const FaultKind *kind, SimTime start,
                      const Moment *aim)
{
    PlannedFault fault = {.kind = kind, .start = CLAMP(start, menu->from, menu->to - 1)};
    const SimTime room = menu->to - fault.start;
    const bool counts = !kind->target;

    pick_particulars(menu, &fault, aim);
    fault.duration =
        pick_scale(menu, MIN(counts || one_in(menu, 2) ? 5 * TIME_S : 5 * TIME_MS, room), room);
    schedule_add(schedule, &fault);
}

static SimTime pick_time(Menu *menu)
{
    return random_between(&menu->random, menu->from, menu->to - 1) / TIME_US * TIME_US;
}

static void draw(Menu *menu, Schedule *schedule, uint32_t most)
{
    g_autoptr(GPtrArray) kinds = g_ptr_array_new();
    SimTime start = pick_time(menu);

    for (guint i = 0; i < menu->kinds->len; i++) {
        if (one_in(menu, 3))
            g_ptr_array_add(kinds, menu->kinds->pdata[i]);
    }
    if (kinds->len == 0)
        g_ptr_array_add(kinds, (void *)pick_pointer(menu, menu->kinds));
    for (uint64_t left = 1 + random_below(&menu->random, most); left > 0; left--) {
        add_fault(menu, schedule, pick_pointer(menu, kinds), start, &(Moment){0});

        /* The next often falls into the recovery from this one. */
        start += pick_scale(menu, TIME_MS, 30 * TIME_S);
        if (one_in(menu, 2) || start >= menu->to)
            start = pick_time(menu);
    }
}

/* What began before the moment stays as it is, so that the moment comes again. */
static void vary(Menu *menu, Schedule *schedule, const Moment *aim, uint32_t most)
{
    const SimTime at = aim->node > 0 ? aim->time : pick_time(menu);

    for (uint32_t i = schedule->count; i-- > 0;) {
        const bool later = schedule->faults[i].start > at;

        if (schedule->count >= most || (later && one_in(menu, 2)))
            schedule_remove(schedule, i);
    }
    for (bool first = true; first || (schedule->count < most && one_in(menu, 3)); first = false) {
        const FaultKind *kind = pick_pointer(menu, menu->kinds);
        const bool just_before = first && (!kind->target || one_in(menu, 2));
        const SimTime lag =
            just_before ? -TIME_US
                        : pick_scale(menu, 100 * TIME_US, first ? 200 * TIME_MS : 20 * TIME_S);

        add_fault(menu, schedule, kind, (at + lag) / TIME_US * TIME_US, aim);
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
static void plan(Chaos *chaos, Faults *faults, Menu *menu, uint32_t most)
{
    const ChaosGuide *guide =
        chaos->guide && chaos->guide->mode != CHAOS_DRAW ? chaos->guide : NULL;
    g_autofree char *name = g_strdup_printf("%u", chaos->calls);
    Schedule fresh = {0};

    menu->random = random_stream(guide ? guide->variation : faults->world->seed, "chaos", name);
    if (!guide)
        draw(menu, &fresh, most);
    else if (chaos->calls == 0)
        fresh = guide->base;
    if (guide && guide->mode == CHAOS_VARY && chaos->calls == 0)
        vary(menu, &fresh, &guide->aim, most);
    for (uint32_t i = 0; i < fresh.count && chaos->schedule.count < SCHEDULE_MOST_FAULTS; i++) {
        schedule_add(&chaos->schedule, &fresh.faults[i]);
        faults_plan(faults, &fresh.faults[i]);
    }
    chaos->from = chaos->calls++ == 0 ? menu->from : MIN(chaos->from, menu->from);
    chaos->to = MAX(chaos->to, menu->to);
}

bool chaos_unleash(Chaos *chaos, Faults *faults, const Value *options, GError **error)
{
    const SimTime now = clock_now(faults->world->clock);
    ChaosConfig config = {.from = now};
    bool done =
        options_parse(chaos_options, options, &config, error) && check_window(&config, now, error);
    Menu menu;

    if (done) {
        done = menu_init(&menu, faults->world, &config, error);
        if (done)
            plan(chaos, faults, &menu, config.most);
        menu_clear(&menu);
    }
    options_clear(chaos_options, &config);
    return done;
}
