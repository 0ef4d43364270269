/* What an operator can do to an MCS, or read of it. */
#include "models/mcs/server.h"

#include "sim/kit/state.h"

/* The first service with a range that overlaps this one, or NULL. */
static McsService *find_overlap(const Mcs *mcs, const GroupRange *range, guint *index)
{
    for (McsService *service = mcs->services; service < mcs->services + mcs->service_count;
         service++) {
        for (*index = 0; *index < service->ranges->len; ++*index) {
            if (range_overlaps(ranges_at(service->ranges, *index), range))
                return service;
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
    ranges_add(mcs->services[0].ranges, &range);
    if (mcs->services[0].is_active)
        service_subscribe(&mcs->services[0], &range, true);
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

    const McsService *service = find_overlap(state, &range, &index);

    if (!service || !range_equal(ranges_at(service->ranges, index), &range))
        return fail_input(error, "it has no such group or block; a block is unserved as a whole");
    g_array_remove_index(service->ranges, index);
    if (service->is_active)
        service_subscribe(service, &range, false);
    return true;
}

static bool run_deregister(void *state, G_GNUC_UNUSED const void *arguments,
                           G_GNUC_UNUSED Value **result, G_GNUC_UNUSED GError **error)
{
    Mcs *mcs = state;

    mcs->is_withdrawn = true;
    mars_endpoint_deregister(mcs->endpoint);
    for (guint i = 0; i < mcs->service_count; i++)
        service_stop(&mcs->services[i]);
    return true;
}

static bool run_register(void *state, G_GNUC_UNUSED const void *arguments,
                         G_GNUC_UNUSED Value **result, G_GNUC_UNUSED GError **error)
{
    Mcs *mcs = state;

    mars_endpoint_register(mcs->endpoint);
    for (guint i = 0; mcs->is_withdrawn && i < mcs->service_count; i++)
        service_start(&mcs->services[i]);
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

    for (const McsService *service = mcs->services; service < mcs->services + mcs->service_count;
         service++) {
        if (!service->election || !service->is_active)
            continue;
        if (!change_timers(service->election, arguments, error))
            return false;
        leads = true;
    }
    return leads || fail_input(error, "only the active MCS of an mcslist can change its timers");
}

static Value *role_value(const McsService *service)
{
    if (service->election)
        return value_text(election_role(service->election));
    return value_text(service->is_active ? "active" : "retired");
}

static const McsService *first_service(const Mcs *mcs)
{
    return &mcs->services[!mcs->config->first.groups && mcs->service_count > 1];
}

static void describe_service(const McsService *service, Value *table)
{
    value_set(table, "role", role_value(service));
    if (service->election)
        election_describe(service->election, table);
}

void mcs_describe(const void *state, Value *table)
{
    const Mcs *mcs = state;
    const McsService *first = first_service(mcs);
    Value *others = value_table();

    describe_service(first, table);
    for (const McsService *other = first + 1; other < mcs->services + mcs->service_count; other++)
        describe_service(other, state_add_row(others));
    mars_endpoint_describe(mcs->endpoint, table);
    state_set_if_any(table, "further_lists", others);
}

static bool run_status(void *state, const void *arguments, Value **result, GError **error)
{
    const Mcs *mcs = state;
    const McsService *first = first_service(mcs);
    const HelloTimers timers =
        first->election ? election_timers(first->election) : mcs->config->election.timers;

    *result = mars_endpoint_status(mcs->endpoint, *(const MarsProtocol *)arguments, error);
    if (!*result)
        return false;

    Value *roles = value_table();

    for (guint i = 1; i < mcs->service_count; i++)
        value_append(roles, role_value(&mcs->services[i]));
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

const Command mcs_commands[] = {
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
