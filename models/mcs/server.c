/* The model "mcs": it serves its groups while it is active, and forwards their frames. */
#include "models/mars/endpoint/endpoint.h"
#include "models/mcs/config.h"
#include "models/mcs/mcs.h"
#include "sim/host/host.h"

typedef struct Mcs Mcs;

/* Groups that it serves together, or not at all. */
typedef struct {
    Mcs *mcs;
    const McsList *list;
    GArray *ranges; /* of GroupRange, as each goes into its MARS_MSERV */
    uint32_t hello_group;
    bool is_active;
    Election *election; /* NULL if it has no mcslist, or has deregistered */
} Duty;

struct Mcs {
    Agent *agent;
    const McsConfig *config;
    MarsEndpoint *endpoint;
    Forwarder *forwarder;
    Duty *duties; /* one for each list of the config */
    guint duty_count;
    bool is_withdrawn;
};

/* Forwarding (RFC 2149 §4.3). */

static bool read_group(const MarsData *data, IpAddress *group)
{
    IpHeader header;

    if (!ip_header_read(data->packet, &header))
        return false;
    *group = header.destination;
    return mars_protocol_of(group) == data->protocol;
}

static void forward(void *context, G_GNUC_UNUSED uint64_t key, Octets frame)
{
    const Mcs *mcs = context;
    MarsData data;
    IpAddress group;

    if (mars_data_read(frame, &data) != MARS_VALID || !read_group(&data, &group))
        agent_note(mcs->agent, "malformed");
    else if (!mars_endpoint_send(mcs->endpoint, &group, frame))
        agent_note(mcs->agent, "not_serving");
}

static void on_data(void *context, Octets frame, G_GNUC_UNUSED const MarsData *data)
{
    const Mcs *mcs = context;

    if (!forwarder_push(mcs->forwarder, 0, frame))
        agent_note(mcs->agent, "overloaded");
}

/* Duties. */

static void subscribe(const Duty *duty, const GroupRange *range, bool serves)
{
    if (serves)
        mars_endpoint_subscribe(duty->mcs->endpoint, range, false);
    else
        mars_endpoint_unsubscribe(duty->mcs->endpoint, range, false);
}

static void activate(void *context, bool active)
{
    Duty *duty = context;

    if (duty->is_active == active)
        return;
    duty->is_active = active;
    for (guint i = 0; i < duty->ranges->len; i++)
        subscribe(duty, ranges_at(duty->ranges, i), active);
}

/* The prefix does not count, so that an MCS which has moved still knows its place. */
static bool find_place(const Duty *duty, guint *place)
{
    const GArray *mcslist = duty->list->mcslist;
    const AtmAddress *own = agent_address(duty->mcs->agent);

    for (*place = 0; *place < mcslist->len; ++*place) {
        if (memcmp(g_array_index(mcslist, AtmAddress, *place).octets + ATM_PREFIX_LENGTH,
                   own->octets + ATM_PREFIX_LENGTH, ATM_ADDRESS_LENGTH - ATM_PREFIX_LENGTH) == 0)
            return true;
    }
    return false;
}

static void take_up(Duty *duty)
{
    Agent *agent = duty->mcs->agent;
    ElectionOptions options = {
        .config = &duty->mcs->config->election,
        .mcslist = duty->list->mcslist,
        .group = duty->hello_group,
        .activate = activate,
        .context = duty,
    };
    GError *error = NULL;

    if (!options.mcslist) {
        activate(duty, true);
    } else if (find_place(duty, &options.place)) {
        duty->election = election_new(agent, &options);
    } else {
        fail_input(&error, "%s is not in its own 'mcslist'", agent_name(agent));
        world_fail(agent_host(agent)->world, error);
    }
}

/* A list goes by its lowest group, whatever the order in which each MCS was given them. */
static void init_duty(Duty *duty, Mcs *mcs, const McsList *list)
{
    *duty = (Duty){.mcs = mcs, .list = list, .ranges = ranges_new(NULL)};
    for (guint i = 0; list->groups && i < list->groups->len; i++) {
        const GroupRange range = range_of(&g_array_index(list->groups, IpAddress, i));

        ranges_add(duty->ranges, &range);
    }
    if (duty->ranges->len > 0)
        duty->hello_group = hello_group_of(&ranges_at(duty->ranges, 0)->min);
}

static bool is_named_by(const Duty *duty, const Hello *hello)
{
    const GArray *groups = duty->list->groups;

    for (guint i = 0; duty->election && i < groups->len; i++) {
        if (hello_group_of(&g_array_index(groups, IpAddress, i)) == hello->group)
            return true;
    }
    return false;
}

static bool on_other_frame(void *context, G_GNUC_UNUSED Vc *vc, Octets frame)
{
    const Mcs *mcs = context;
    Hello hello;
    const MarsVerdict verdict = hello_read(frame, &hello);

    if (verdict == MARS_FOREIGN)
        return false;
    for (guint i = 0; verdict == MARS_VALID && i < mcs->duty_count; i++) {
        if (is_named_by(&mcs->duties[i], &hello)) {
            election_on_hello(mcs->duties[i].election, &hello);
            return true;
        }
    }
    agent_note(mcs->agent, verdict == MARS_VALID ? "hello_ignored" : "malformed");
    return true;
}

static void on_released(void *context, Vc *vc)
{
    const Mcs *mcs = context;

    for (guint i = 0; i < mcs->duty_count; i++) {
        if (mcs->duties[i].election)
            election_on_release(mcs->duties[i].election, vc);
    }
}

static void on_call(void *state, Vc *vc)
{
    mars_endpoint_accept(((Mcs *)state)->endpoint, vc);
}

static void start(void *state, Agent *agent)
{
    static const MarsRole role = {
        .is_mcs = true, .data = on_data, .other = on_other_frame, .released = on_released};
    Mcs *mcs = state;

    mcs->agent = agent;
    mcs->config = agent_config(agent);
    mcs->forwarder = forwarder_new(agent, &mcs->config->forwarder, forward, mcs);
    mcs->endpoint = mars_endpoint_new(agent, &role, mcs);
    mcs->duty_count = mcs_list_count(mcs->config);
    mcs->duties = g_new(Duty, mcs->duty_count);
    for (guint i = 0; i < mcs->duty_count; i++) {
        init_duty(&mcs->duties[i], mcs, mcs_list_at(mcs->config, i));
        take_up(&mcs->duties[i]);
    }
}

static void stop(void *state)
{
    Mcs *mcs = state;

    for (guint i = 0; i < mcs->duty_count; i++) {
        g_clear_pointer(&mcs->duties[i].election, election_free);
        g_array_unref(mcs->duties[i].ranges);
    }
    g_free(mcs->duties);
    mars_endpoint_free(mcs->endpoint);
    forwarder_free(mcs->forwarder);
}

/* Commands. */

/* The first duty with a range that overlaps this one, or NULL. */
static Duty *find_overlap(const Mcs *mcs, const GroupRange *range, guint *index)
{
    for (Duty *duty = mcs->duties; duty < mcs->duties + mcs->duty_count; duty++) {
        for (*index = 0; *index < duty->ranges->len; ++*index) {
            if (range_overlaps(ranges_at(duty->ranges, *index), range))
                return duty;
        }
    }
    return NULL;
}

static bool run_serve(void *state, const void *arguments, G_GNUC_UNUSED Value **result,
                      GError **error)
{
    const GroupRange *given = arguments;
    const Mcs *mcs = state;
    GroupRange range;
    guint index;

    if (!range_make(&given->min, &given->max, &range, error) ||
        !mars_endpoint_check_group(&mcs->config->endpoint, &range.min, error))
        return false;
    if (range_is_larger_than(&range, MARS_MAX_SERVED_BLOCK))
        return fail_input(error, "a block may have at most %d groups", MARS_MAX_SERVED_BLOCK);
    if (find_overlap(mcs, &range, &index))
        return fail_input(error, "it already has that group, or one in that block");
    ranges_add(mcs->duties[0].ranges, &range);
    if (mcs->duties[0].is_active)
        subscribe(&mcs->duties[0], &range, true);
    return true;
}

static bool run_unserve(void *state, const void *arguments, G_GNUC_UNUSED Value **result,
                        GError **error)
{
    const GroupRange *given = arguments;
    GroupRange range;
    guint index;

    if (!range_make(&given->min, &given->max, &range, error))
        return false;

    const Duty *duty = find_overlap(state, &range, &index);

    if (!duty || !range_equal(ranges_at(duty->ranges, index), &range))
        return fail_input(error, "it has no such group or block; a block is unserved as a whole");
    g_array_remove_index(duty->ranges, index);
    if (duty->is_active)
        subscribe(duty, &range, false);
    return true;
}

static bool run_deregister(void *state, G_GNUC_UNUSED const void *arguments,
                           G_GNUC_UNUSED Value **result, G_GNUC_UNUSED GError **error)
{
    Mcs *mcs = state;

    mcs->is_withdrawn = true;
    mars_endpoint_deregister(mcs->endpoint);
    for (guint i = 0; i < mcs->duty_count; i++) {
        g_clear_pointer(&mcs->duties[i].election, election_free);
        activate(&mcs->duties[i], false);
    }
    return true;
}

static bool run_register(void *state, G_GNUC_UNUSED const void *arguments,
                         G_GNUC_UNUSED Value **result, G_GNUC_UNUSED GError **error)
{
    Mcs *mcs = state;

    mars_endpoint_register(mcs->endpoint);
    for (guint i = 0; mcs->is_withdrawn && i < mcs->duty_count; i++)
        take_up(&mcs->duties[i]);
    mcs->is_withdrawn = false;
    return true;
}

static bool change_timers(Election *election, const HelloTimers *given, GError **error)
{
    HelloTimers timers = election_timers(election);

    if (given->interval)
        timers.interval = given->interval;
    if (given->dead_factor)
        timers.dead_factor = given->dead_factor;
    if (!hello_timers_check(&timers, error))
        return false;
    election_set_timers(election, &timers);
    return true;
}

static bool run_hello(void *state, const void *arguments, G_GNUC_UNUSED Value **result,
                      GError **error)
{
    const Mcs *mcs = state;
    bool leads = false;

    for (const Duty *duty = mcs->duties; duty < mcs->duties + mcs->duty_count; duty++) {
        if (!duty->election || !duty->is_active)
            continue;
        if (!change_timers(duty->election, arguments, error))
            return false;
        leads = true;
    }
    return leads || fail_input(error, "only the active MCS of an mcslist can change its timers");
}

static Value *role_value(const Duty *duty)
{
    if (duty->election)
        return value_text(election_role(duty->election));
    return value_text(duty->is_active ? "active" : "retired");
}

static bool run_status(void *state, const void *arguments, Value **result, GError **error)
{
    const Mcs *mcs = state;
    const Duty *first = &mcs->duties[!mcs->config->first.groups && mcs->duty_count > 1];
    const HelloTimers timers =
        first->election ? election_timers(first->election) : mcs->config->election.timers;

    *result = mars_endpoint_status(mcs->endpoint, *(const MarsProtocol *)arguments, error);
    if (!*result)
        return false;

    Value *roles = value_table();

    for (guint i = 1; i < mcs->duty_count; i++)
        value_append(roles, role_value(&mcs->duties[i]));
    value_set(*result, "role", role_value(first));
    value_set(*result, "roles", roles);
    value_set(*result, "hello_interval", value_number(time_seconds(timers.interval)));
    value_set(*result, "dead_factor", value_integer(timers.dead_factor));
    return true;
}

static const Option range_options[] = {
    {"group", OPTION_GROUP, offsetof(GroupRange, min), .required = true, .help = "the group"},
    {"through", OPTION_GROUP, offsetof(GroupRange, max), .help = "the last group of a block"},
    {0},
};

static const Option hello_options[] = {
    {"hello_interval", OPTION_DURATION, offsetof(HelloTimers, interval), .positive = true,
     .help = "the new interval"},
    {"dead_factor", OPTION_COUNT, offsetof(HelloTimers, dead_factor), .min = 1, .max = UINT16_MAX,
     .help = "the new factor"},
    {0},
};

static const Command commands[] = {
    {"serve", range_options, sizeof(GroupRange), run_serve, "adds a group or a block to 'groups'"},
    {"unserve", range_options, sizeof(GroupRange), run_unserve, "gives up a group or a block"},
    {"deregister", NULL, 0, run_deregister, "leaves the MARS, its groups and its mcslists"},
    {"register", NULL, 0, run_register, "takes them up again, as at its start"},
    {"hello", hello_options, sizeof(HelloTimers), run_hello,
     "as the active MCS, changes the timers of the whole mcslist"},
    {"status", mars_status_options, sizeof(MarsProtocol), run_status,
     "returns what a client's does, and `role`, `roles`, `hello_interval` and `dead_factor`"},
    {0},
};

static const Note notes[] = {
    {"overloaded", NOTE_DROP, "a frame found the forwarding queue full"},
    {"not_serving", NOTE_DROP, "a frame was for a group that it does not serve"},
    MARS_ENDPOINT_NOTES,
    ELECTION_NOTES,
    {0},
};

const Model mcs_model = {
    .name = "mcs",
    .help = "a multicast server, alone or with standbys (RFC 2149)",
    .is_server = true,
    .options = mcs_options,
    .config_size = sizeof(McsConfig),
    .check = mcs_check,
    .notes = notes,
    .commands = commands,
    .state_size = sizeof(Mcs),
    .start = start,
    .stop = stop,
    .on_call = on_call,
};
