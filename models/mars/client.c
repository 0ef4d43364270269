#include "models/mars/client.h"

#include "models/mars/decoder.h"
#include "sim/ip/interface.h"

struct MarsClient {
    Agent *agent;
    MarsEndpoint *endpoint;
    Value *grouplist; /* the answer to the command, or NULL */
};

/* Joins (§5.2). */

static void join(void *state, const Membership *membership)
{
    mars_endpoint_subscribe(((MarsClient *)state)->endpoint,
                            &(GroupRange){membership->first, membership->last},
                            !membership->forwarding);
}

static void leave(void *state, const Membership *membership)
{
    mars_endpoint_unsubscribe(((MarsClient *)state)->endpoint,
                              &(GroupRange){membership->first, membership->last},
                              !membership->forwarding);
}

/* Packets. */

static bool carries(const void *config, const IpAddress *group)
{
    return mars_endpoint_carries(config, group);
}

static void send_packet(void *state, const IpAddress *group, Octets packet)
{
    mars_endpoint_send(((MarsClient *)state)->endpoint, group, packet);
}

static void on_call(void *state, Vc *vc)
{
    mars_endpoint_accept(((MarsClient *)state)->endpoint, vc);
}

/* Routers (§8). */

/* §5.4.1: while members are joining again, the list may lack some of their groups. */
static void report_groups(void *context, const GroupRange *range, const GArray *groups)
{
    const MarsClient *client = context;
    const bool is_partial = mars_endpoint_is_in_grace(client->endpoint, &range->min);
    g_autoptr(GArray) set = ranges_new(NULL);

    for (guint i = 0; i < groups->len; i++) {
        const GroupRange group = range_of(&g_array_index(groups, IpAddress, i));

        ranges_add(set, &group);
    }
    agent_report_groups(client->agent, &(IpGroupList){range->min.length, set, is_partial});
}

/* §5.3, §8.5. It is repeated until a MARS answers, and asking again meanwhile changes nothing. */
static void request_groups(void *state, const IpAddress *first, const IpAddress *last)
{
    MarsClient *client = state;

    mars_endpoint_request_groups(client->endpoint, &(GroupRange){*first, *last}, report_groups,
                                 client);
}

/* Appendix B. */
static bool needs_call(const void *state, const IpAddress *group)
{
    return !mars_endpoint_has_vc(((const MarsClient *)state)->endpoint, group);
}

/* The model. */

const MarsEndpoint *mars_client_endpoint(const MarsClient *client)
{
    return client->endpoint;
}

static void start(void *state, Agent *agent)
{
    static const MarsRole role = {.is_mcs = false};
    MarsClient *client = state;

    client->agent = agent;
    client->endpoint = mars_endpoint_new(agent, &role, client);
}

static void stop(void *state)
{
    MarsClient *client = state;

    mars_endpoint_free(client->endpoint);
    g_clear_pointer(&client->grouplist, value_free);
}

/* Commands. */

static bool run_register(void *state, G_GNUC_UNUSED const void *arguments,
                         G_GNUC_UNUSED Value **result, G_GNUC_UNUSED GError **error)
{
    mars_endpoint_register(((MarsClient *)state)->endpoint);
    return true;
}

static bool run_deregister(void *state, G_GNUC_UNUSED const void *arguments,
                           G_GNUC_UNUSED Value **result, G_GNUC_UNUSED GError **error)
{
    mars_endpoint_deregister(((MarsClient *)state)->endpoint);
    return true;
}

static void keep_grouplist(void *context, G_GNUC_UNUSED const GroupRange *range,
                           const GArray *groups)
{
    MarsClient *client = context;

    agent_note(client->agent, "listed");
    g_clear_pointer(&client->grouplist, value_free);
    client->grouplist = mars_groups_value(groups);
}

static bool run_grouplist(void *state, const void *arguments, G_GNUC_UNUSED Value **result,
                          GError **error)
{
    static const GroupRange class_d = {{IPV4_LENGTH, {224, 0, 0, 0}},
                                       {IPV4_LENGTH, {239, 255, 255, 255}}};
    const GroupRange *given = arguments;
    MarsClient *client = state;
    GroupRange range = class_d;

    if (!given->min.length && given->max.length)
        return fail_input(error, "'through' needs 'group'");
    if ((given->min.length && !range_make(&given->min, &given->max, &range, error)) ||
        !mars_endpoint_check_group(agent_config(client->agent), &range.min, error))
        return false;
    g_clear_pointer(&client->grouplist, value_free);
    mars_endpoint_request_groups(client->endpoint, &range, keep_grouplist, client);
    return true;
}

static bool run_status(void *state, const void *arguments, Value **result, GError **error)
{
    const MarsClient *client = state;

    *result = mars_endpoint_status(client->endpoint, *(const MarsProtocol *)arguments, error);
    if (*result && client->grouplist)
        value_set(*result, "grouplist", value_copy(client->grouplist));
    return *result;
}

static const Option grouplist_options[] = {
    {"group", OPTION_GROUP, offsetof(GroupRange, min),
     .help = "the first group to ask about; by default all of class D"},
    {"through", OPTION_GROUP, offsetof(GroupRange, max), .help = "the last one"},
    {0},
};

static const Command commands[] = {
    {"deregister", NULL, 0, run_deregister, "leaves the cluster, and closes its outgoing VCs"},
    {"register", NULL, 0, run_register, "enters the cluster again, and joins its groups"},
    {"grouplist", grouplist_options, sizeof(GroupRange), run_grouplist,
     "asks which groups have layer 3 members; the answer becomes `grouplist` in its status"},
    {"status", mars_status_options, sizeof(MarsProtocol), run_status,
     "returns `state`, `mars`, `mars_list`, `cmi`, `sequence`, `unconfirmed` and `leaves`"},
    {0},
};

static bool check(const void *config, GError **error)
{
    return mars_endpoint_check(config, error);
}

static SimTime settling_time(const void *config)
{
    return mars_endpoint_settling_time(config, 0);
}

static bool has_settled(const void *state, SimTime quiet)
{
    return mars_endpoint_has_settled(((const MarsClient *)state)->endpoint, quiet);
}

/* In a mesh every sender adds leaves at once, so each keeps to a small window. */
static const Option options[] = {
    MARS_ENDPOINT_OPTIONS("20min", "4", "256"),
    {0},
};

static const Note notes[] = {
    {"reflected", NOTE_DROP, "a packet with its own CMI came back"},
    {"second_copy", NOTE_DROP, "in a recovery, a packet came both directly and through an MCS"},
    {"migrated", NOTE_TRANSITION, "a MARS_MIGRATE moved an outgoing VC"},
    {"listed", NOTE_TRANSITION, "the command `grouplist` got its answer"},
    MARS_ENDPOINT_NOTES,
    {0},
};

static void describe(const void *state, Value *table)
{
    mars_endpoint_describe(((const MarsClient *)state)->endpoint, table);
}

const Model mars_client_model = {
    .name = "mars_client",
    .help = "a host's IP interface in a MARS cluster (RFC 2022 §5)",
    .options = options,
    .config_size = sizeof(MarsEndpointConfig),
    .check = check,
    .notes = notes,
    .commands = commands,
    .state_size = sizeof(MarsClient),
    .start = start,
    .stop = stop,
    .on_call = on_call,
    .carries = carries,
    .join = join,
    .leave = leave,
    .send = send_packet,
    .settling_time = settling_time,
    .has_settled = has_settled,
    .request_groups = request_groups,
    .needs_call = needs_call,
    .describe = describe,
};
