#include "sim/ip/workload.h"

#include "sim/core/portable_math.h"
#include "sim/ip/application.h"

/* One host in one group. Each has its own stream, so that nothing else can shift its draws. */
typedef struct {
    Workload *workload;
    Host *host;
    const IpAddress *group;
    SimTime away; /* the mean time between two stays; TIME_NEVER if it never comes */
    Random random;
    Timer timer;
    bool is_member;
    Flow *flow; /* of this stay, or NULL */
} Seat;

typedef struct {
    GPtrArray *hosts;
    Value *groups;
    double popularity, zipf, senders;
    bool churn;
    SimTime stay, start, spread;
    Value *flow;
} WorkloadConfig;

struct Workload {
    World *world;
    uint32_t number;
    char *name;
    WorkloadConfig config;
    FlowConfig flow;
    GArray *groups;
    Seat *seats; /* group by group */
    size_t seat_count;
    bool is_frozen;
};

const Option workload_options[] = {
    {"hosts", OPTION_HOSTS, offsetof(WorkloadConfig, hosts), .required = true,
     .help = "the hosts that take part"},
    {"groups", OPTION_VALUE, offsetof(WorkloadConfig, groups), .required = true,
     .help = "a number of groups, or their addresses with the most popular first"},
    {"popularity", OPTION_FRACTION, offsetof(WorkloadConfig, popularity), .fallback = "0.5",
     .positive = true, .help = "the mean share of the hosts that are in the first group"},
    {"zipf", OPTION_NUMBER, offsetof(WorkloadConfig, zipf), .fallback = "1", .max = 10,
     .help = "group k has 1 / k^zipf of the first group's members"},
    {"churn", OPTION_BOOL, offsetof(WorkloadConfig, churn), .fallback = "true",
     .help = "members come and go; if false, the first ones stay"},
    {"stay", OPTION_DURATION, offsetof(WorkloadConfig, stay), .fallback = "60s", .min = 0.001,
     .help = "mean time from a join to its leave"},
    {"senders", OPTION_FRACTION, offsetof(WorkloadConfig, senders), .fallback = "0.2",
     .help = "the share of the members that send while they stay"},
    {"flow", OPTION_VALUE, offsetof(WorkloadConfig, flow),
     .help = "what each sends, as for host:send; by default every 100ms, on for 2s and off for 4s"},
    {"start", OPTION_DURATION, offsetof(WorkloadConfig, start),
     .help = "the time at which it begins; by default now"},
    {"spread", OPTION_DURATION, offsetof(WorkloadConfig, spread), .fallback = "1s",
     .help = "the first members join at random within this time"},
    {0},
};

/* Coming and going. */

static bool come(Seat *seat, GError **error)
{
    const Workload *workload = seat->workload;
    const bool sends = random_chance(&seat->random, workload->config.senders);
    const Random for_flow = random_stream(random_bits(&seat->random), "flow", "");

    seat->is_member = host_join(seat->host, seat->group, NULL, error);
    if (!seat->is_member || !sends)
        return seat->is_member;
    seat->flow = flow_start(seat->host, seat->group, &workload->flow, for_flow, error);
    return seat->flow;
}

static bool go(Seat *seat, GError **error)
{
    seat->is_member = false;
    if (seat->flow)
        flow_stop(g_steal_pointer(&seat->flow));
    return host_leave(seat->host, seat->group, NULL, error);
}

static void change(Seat *seat)
{
    GError *error = NULL;

    if ((seat->is_member ? go : come)(seat, &error))
        return;
    g_prefix_error(&error, "%s: ", seat->workload->name);
    world_fail(seat->workload->world, error);
}

static void plan_change(Seat *seat, SimTime delay)
{
    const Workload *workload = seat->workload;
    const SimTime mean = seat->is_member ? workload->config.stay : seat->away;

    if (workload->is_frozen || !workload->config.churn || seat->away == 0 || mean == TIME_NEVER)
        return;
    delay += random_exponential(&seat->random, mean);
    if (delay < TIME_LIMIT)
        timer_start(workload->world->clock, &seat->timer, delay);
}

static void on_timer(void *context)
{
    change(context);
    plan_change(context, 0);
}

/* Stays have no memory, so a seat that is taken with its mean share is in the steady state. */
static void open_seat(Seat *seat, double share)
{
    const Workload *workload = seat->workload;
    Clock *clock = workload->world->clock;
    const double away = (double)workload->config.stay * (1 - share) / share;
    g_autofree char *group = ip_address_format(seat->group);
    g_autofree char *name =
        g_strdup_printf("%u/%s/%s", workload->number, group, seat->host->node->name);

    seat->away = away < (double)TIME_NEVER ? (SimTime)away : TIME_NEVER;
    seat->random = random_stream(workload->world->seed, "workload", name);
    timer_init(&seat->timer, on_timer, seat);

    const SimTime begin = workload->config.start - clock_now(clock) +
                          random_between(&seat->random, 0, workload->config.spread);
    const SimTime delay = MIN(begin, TIME_LIMIT);

    if (random_chance(&seat->random, share))
        timer_start(clock, &seat->timer, delay);
    else
        plan_change(seat, delay);
}

static void open_seats(Workload *workload)
{
    const WorkloadConfig *config = &workload->config;

    workload->seats = g_new(Seat, (size_t)workload->groups->len * config->hosts->len);
    for (guint rank = 0; rank < workload->groups->len; rank++) {
        const double share = config->popularity / portable_pow(rank + 1, config->zipf);

        for (guint i = 0; i < config->hosts->len; i++) {
            Seat *seat = &workload->seats[workload->seat_count++];

            *seat = (Seat){workload, config->hosts->pdata[i],
                           .group = &g_array_index(workload->groups, IpAddress, rank)};
            open_seat(seat, share);
        }
    }
}

/* Options. */

/* From 224.2.0.1 for the first workload, from 224.3.0.1 for the second, and so on. */
static bool number_groups(Workload *workload, GError **error)
{
    const Option option = {"groups", OPTION_COUNT, .min = 1, .max = WORKLOAD_GROUP_LIMIT};
    uint8_t address[IPV4_LENGTH];
    uint32_t count = 0;

    if (!OPTION_COUNT->parse(&option, workload->config.groups, &count, error))
        return false;
    if (workload->number > UINT8_MAX - 2)
        return fail_limit(error, "only the first 254 workloads get addresses; list them");
    workload->groups = g_array_new(FALSE, FALSE, sizeof(IpAddress));
    for (uint32_t i = 1; i <= count; i++) {
        store_u32(address, 0xE0020000 + (workload->number << 16) + i);

        const IpAddress group = ip_address_of((Octets){address, sizeof address});

        g_array_append_val(workload->groups, group);
    }
    return true;
}

static bool list_groups(Workload *workload, GError **error)
{
    const Option option = {"groups", OPTION_GROUPS, .required = true};
    g_autoptr(GHashTable) seen = g_hash_table_new(ip_address_hash, ip_address_key_equal);

    if (!OPTION_GROUPS->parse(&option, workload->config.groups, &workload->groups, error))
        return false;
    for (guint i = 0; i < workload->groups->len; i++) {
        IpAddress *group = &g_array_index(workload->groups, IpAddress, i);
        g_autofree char *text = ip_address_format(group);

        if (!g_hash_table_add(seen, group))
            return fail_input(error, "%s is listed twice", text);
    }
    return true;
}

static bool parse_groups(Workload *workload, GError **error)
{
    const Value *given = workload->config.groups;
    const bool is_address = given->kind == VALUE_TEXT && strpbrk(given->text->str, ".:");

    if ((given->kind == VALUE_TABLE || is_address ? list_groups : number_groups)(workload, error))
        return true;
    g_prefix_error(error, "option 'groups': ");
    return false;
}

static Value *default_flow(void)
{
    Value *flow = value_table();

    value_set(flow, "arrivals", value_text("on_off"));
    value_set(flow, "interval", value_text("100ms"));
    value_set(flow, "on", value_text("2s"));
    value_set(flow, "off", value_text("4s"));
    return flow;
}

static bool parse_flow(Workload *workload, GError **error)
{
    if (!workload->config.flow)
        workload->config.flow = default_flow();
    if (value_get(workload->config.flow, "via"))
        fail_input(error, "'via' names one host's agent, so a workload cannot take it");
    else if (flow_config_parse(workload->config.flow, &workload->flow, error))
        return true;
    g_prefix_error(error, "option 'flow': ");
    return false;
}

static bool check_config(const Workload *workload, GError **error)
{
    if (workload->config.start < clock_now(workload->world->clock))
        return fail_input(error, "option 'start': that time has passed");
    if ((uint64_t)workload->config.hosts->len * workload->groups->len > WORKLOAD_SEAT_LIMIT)
        return fail_limit(error, "%u hosts times %u groups is past the limit of %d",
                          workload->config.hosts->len, workload->groups->len, WORKLOAD_SEAT_LIMIT);
    return true;
}

Workload *workload_new(World *world, uint32_t number, const char *name, const Value *options,
                       GError **error)
{
    Workload *workload = g_new(Workload, 1);

    *workload = (Workload){world, number, .name = g_strdup(name)};
    if (!value_get(options, "start"))
        workload->config.start = clock_now(world->clock);
    if (!options_parse(workload_options, options, &workload->config, error) ||
        !parse_groups(workload, error) || !parse_flow(workload, error) ||
        !check_config(workload, error)) {
        workload_free(workload);
        return NULL;
    }
    open_seats(workload);
    return workload;
}

void workload_free(Workload *workload)
{
    workload_freeze(workload);
    options_clear(workload_options, &workload->config);
    g_clear_pointer(&workload->groups, g_array_unref);
    g_free(workload->seats);
    g_free(workload->name);
    g_free(workload);
}

/* For scenarios. */

const GArray *workload_groups(const Workload *workload)
{
    return workload->groups;
}

GPtrArray *workload_members(const Workload *workload, const IpAddress *group, bool only_senders,
                            GError **error)
{
    const guint hosts = workload->config.hosts->len;
    const Seat *seats = workload->seats, *end = seats + workload->seat_count;

    while (seats < end && !ip_address_equal(seats->group, group))
        seats += hosts;
    if (seats == end) {
        g_autofree char *text = ip_address_format(group);

        fail_input(error, "%s is not one of this workload's groups", text);
        return NULL;
    }

    GPtrArray *members = g_ptr_array_new();

    for (guint i = 0; i < hosts; i++) {
        if (seats[i].is_member && (seats[i].flow || !only_senders))
            g_ptr_array_add(members, seats[i].host);
    }
    return members;
}

void workload_freeze(Workload *workload)
{
    workload->is_frozen = true;
    for (size_t i = 0; i < workload->seat_count; i++)
        timer_stop(workload->world->clock, &workload->seats[i].timer);
}

void workload_stop(Workload *workload)
{
    workload_freeze(workload);
    for (size_t i = 0; i < workload->seat_count; i++) {
        if (workload->seats[i].is_member)
            change(&workload->seats[i]);
    }
}
