/* The model "hms_user": its options, commands and life. */
#include "models/hms/user/user.h"

#include "models/hms/checks.h"
#include "models/hms/hms.h"

HmsMessage hms_user_request(const HmsUser *user, HmsType type, const HmsGroup *group)
{
    return (HmsMessage){
        .type = type,
        .group = *group,
        .user = *agent_address(user->node.agent),
        .user_level = user->uplink.parent.level,
    };
}

/* The default server. */

static void collect(void *context, HmsDirectory *directory)
{
    const HmsUser *user = context;

    for (guint i = 0; user->uplink.parent_prunes && i < user->memberships->len; i++) {
        const HmsMembership *membership = &g_array_index(user->memberships, HmsMembership, i);
        const HmsRecord record = hms_members_record(&membership->first, &membership->last);

        hms_directory_put(directory, &record);
    }
}

static void attached(void *context, HmsArrival arrival)
{
    HmsUser *user = context;

    hms_sources_path_changed(user);
    hms_receiver_attached(user, arrival);
    user->just_moved = false;
}

static void detached(void *context)
{
    hms_sources_path_changed(context);
}

/* §5.3: "The orphaned user will clear all connections". */
static void orphaned(void *context)
{
    HmsUser *user = context;

    hms_calls_drop_all(&user->calls);
}

static void session_ended(void *context, const HmsGroup *group)
{
    hms_receiver_session_ended(context, group);
}

/* The agent. */

static void start(void *state, Agent *agent)
{
    static const HmsUplinkHandler handler = {collect, attached, detached, orphaned,
                                             .session_ended = session_ended};
    HmsUser *user = state;
    const HmsUserConfig *config = agent_config(agent);
    const HmsUplinkOptions uplink = {
        .self = {(uint8_t)config->level, 0},
        .home = {(uint8_t)config->level, config->unit ? config->unit : config->prefer},
        .addresses = config->server,
        .is_assigned = config->unit || (config->server && config->server->len > 0),
        .hierarchy = config->hierarchy,
        .discover = config->discover,
        .handler = &handler,
        .context = user,
    };

    user->config = config;
    user->id = hms_id_of(agent_address(agent));
    user->memberships = g_array_new(FALSE, FALSE, sizeof(HmsMembership));
    user->scopes = g_tree_new_full(ip_address_compare, NULL, NULL, g_free);
    user->sources = g_tree_new_full(ip_address_compare, NULL, NULL, hms_source_free);
    user->receptions = g_tree_new_full(hms_group_compare, NULL, NULL, hms_reception_free);
    hms_node_init(&user->node, agent, &config->timers);
    hms_calls_init(&user->calls, &user->node, &hms_reception_call_handler, &hms_source_call_handler,
                   user);
    hms_uplink_init(&user->uplink, &user->node, &user->calls, &uplink);
    hms_uplink_start(&user->uplink);
}

static void stop(void *state)
{
    HmsUser *user = state;

    g_tree_unref(user->sources);
    g_tree_unref(user->receptions);
    g_tree_unref(user->scopes);
    g_array_unref(user->memberships);
    hms_uplink_clear(&user->uplink);
    hms_calls_clear(&user->calls);
    hms_node_clear(&user->node);
}

static void on_call(void *state, Vc *vc)
{
    HmsUser *user = state;

    hms_uplink_accept(&user->uplink, vc);
}

static void moved(void *state, G_GNUC_UNUSED const AtmAddress *old_address)
{
    HmsUser *user = state;

    agent_note(user->node.agent, "moved");
    user->just_moved = true;
    hms_uplink_moved(&user->uplink);
    hms_receiver_moved(user);
}

/* The IP interface. */

static bool check_join(const Agent *agent, const Membership *membership, GError **error)
{
    HmsScope scope = {0};

    if (membership->scope && !hms_scope_parse(membership->scope, &scope, error)) {
        g_prefix_error(error, "scope: ");
        return false;
    }
    return hms_check_scope(agent, scope, error);
}

static void membership_changed(HmsUser *user, const Membership *membership)
{
    hms_sources_rescope(user, &membership->first, &membership->last);
    if (user->uplink.parent_prunes)
        hms_report_soon(&user->uplink);
}

static void join(void *state, const Membership *membership)
{
    HmsMembership joined = {.first = membership->first, .last = membership->last};

    if (membership->scope)
        hms_scope_parse(membership->scope, &joined.scope, NULL);
    hms_receiver_join(state, &joined);
    membership_changed(state, membership);
}

static void leave(void *state, const Membership *membership)
{
    hms_receiver_leave(state, &membership->first, &membership->last);
    membership_changed(state, membership);
}

static void send_packet(void *state, const IpAddress *group, Octets packet)
{
    hms_source_send(state, group, packet);
}

static bool gets_unwanted(const Agent *agent)
{
    const HmsUser *user = agent_state(agent);

    return !user || !user->uplink.parent_prunes;
}

static SimTime settling_time(const void *config)
{
    return hms_settling_time(&((const HmsUserConfig *)config)->timers);
}

/* Commands. */

typedef struct {
    HmsGroup group;
    AtmAddress receiver;
} Arguments;

static void describe(const void *state, Value *table)
{
    const HmsUser *user = state;

    hms_uplink_describe(&user->uplink, table);
    value_set(table, "sending", hms_sources_describe(user));
    value_set(table, "hearing", hms_receptions_describe(user));
}

static bool run_status(void *state, G_GNUC_UNUSED const void *arguments, Value **result,
                       G_GNUC_UNUSED GError **error)
{
    describe(state, *result = value_table());
    return true;
}

static bool run_set_scope(void *state, const void *arguments, G_GNUC_UNUSED Value **result,
                          GError **error)
{
    HmsUser *user = state;
    const HmsGroup *group = &((const Arguments *)arguments)->group;

    if (!hms_check_scope(user->node.agent, group->scope, error))
        return false;

    HmsGroup *chosen = g_memdup2(group, sizeof *group);

    g_tree_replace(user->scopes, &chosen->id, chosen);
    hms_sources_rescope(user, &group->id, &group->id);
    return true;
}

static bool run_leave_session(void *state, const void *arguments, Value **result,
                              G_GNUC_UNUSED GError **error)
{
    *result = value_bool(hms_source_leave(state, &((const Arguments *)arguments)->group.id));
    return true;
}

static bool run_add_receiver(void *state, const void *arguments, G_GNUC_UNUSED Value **result,
                             GError **error)
{
    HmsUser *user = state;
    const Arguments *given = arguments;

    if (!hms_check_scope(user->node.agent, given->group.scope, error))
        return false;
    if (!user->uplink.path)
        return fail_input(error, "%s is not registered, and only a registered user may be a proxy",
                          agent_name(user->node.agent));
    hms_receiver_add_by_proxy(user, &given->group, &given->receiver);
    return true;
}

/* clang-format off */
#define GROUP_ARGUMENT \
    {"group", OPTION_GROUP, offsetof(Arguments, group.id), .required = true, \
     .help = "the group's identifier"}
#define SCOPE_ARGUMENT \
    {"scope", OPTION_HMS_SCOPE, offsetof(Arguments, group.scope), \
     .help = "its scope; by default the narrowest around the user"}
/* clang-format on */

static const Option group_arguments[] = {GROUP_ARGUMENT, {0}};
static const Option scope_arguments[] = {GROUP_ARGUMENT, SCOPE_ARGUMENT, {0}};
static const Option proxy_arguments[] = {
    GROUP_ARGUMENT,
    SCOPE_ARGUMENT,
    {"receiver", OPTION_ADDRESS, offsetof(Arguments, receiver), .required = true,
     .help = "the user to add"},
    {0},
};

static const Command commands[] = {
    {"status", NULL, 0, run_status, "its default server, and the sessions that it sends and hears"},
    {"set_scope", scope_arguments, sizeof(Arguments), run_set_scope,
     "chooses the scope in which it sends to a group, until it restarts"},
    {"leave_session", group_arguments, sizeof(Arguments), run_leave_session,
     "stops being a source of the group (MC-LEAVE); returns whether it was one"},
    {"add_receiver", proxy_arguments, sizeof(Arguments), run_add_receiver,
     "adds another user to a session, as its proxy (MC-RX-JOIN)"},
    {0},
};

static const Option options[] = {
    {"server", OPTION_ADDRESSES, offsetof(HmsUserConfig, server),
     .help = "its default server, or several to try in turn; by default it asks the registry"},
    {"level", OPTION_COUNT, offsetof(HmsUserConfig, level), .fallback = "1", .min = 1,
     .max = HMS_MAX_LEVEL, .help = "level at which it looks for its default server"},
    {"unit", OPTION_COUNT, offsetof(HmsUserConfig, unit), .min = 1,
     .help = "unit whose server it registers with; by default the nearest"},
    {"prefer", OPTION_COUNT, offsetof(HmsUserConfig, prefer), .min = 1,
     .help = "unit that it takes unless another's server is nearer"},
    {"hierarchy", OPTION_COUNT, offsetof(HmsUserConfig, hierarchy), .min = 1,
     .help = "until it moves, it looks for the nearest only among servers with this number"},
    {"discover", OPTION_BOOL, offsetof(HmsUserConfig, discover), .fallback = "true",
     .help = "take the nearest server when it has none, has moved or is orphaned"},
    {"scope", OPTION_HMS_SCOPE, offsetof(HmsUserConfig, scope),
     .help = "scope in which it sends to groups that it has not joined with one"},
    {"locate", OPTION_CHOICE, offsetof(HmsUserConfig, locate), .fallback = "query",
     .choices = (const char *const[]){"query", "registry", NULL},
     .help = "how it finds a group server"},
    {"join_path", OPTION_CHOICE, offsetof(HmsUserConfig, join_path), .fallback = "hierarchy",
     .choices = (const char *const[]){"hierarchy", "direct", NULL},
     .help = "the way that it tries first for MC-JOIN"},
    {"handover", OPTION_CHOICE, offsetof(HmsUserConfig, handover), .fallback = "rejoin",
     .choices = (const char *const[]){"rejoin", "extend", "race", NULL},
     .help = "how a session follows it to a new domain: by a join, from its old server, or both"},
    {"follow", OPTION_BOOL, offsetof(HmsUserConfig, follow), .fallback = "true",
     .help = "ask to go on hearing a session after leaving its scope"},
    {"queue", OPTION_COUNT, offsetof(HmsUserConfig, queue), .fallback = "64",
     .help = "packets for one group that may wait for the call to its server"},
    {"queue_time", OPTION_DURATION, offsetof(HmsUserConfig, queue_time), .fallback = "5s",
     .help = "time for which they may wait"},
    {"queue_always", OPTION_BOOL, offsetof(HmsUserConfig, queue_always), .fallback = "false",
     .help = "packets also wait while a lost call is replaced, and not only for the first"},
    {"idle_time", OPTION_DURATION, offsetof(HmsUserConfig, idle_time), .fallback = "20min",
     .positive = true, .help = "silence after which a source leaves its session"},
    HMS_TIMER_OPTIONS(offsetof(HmsUserConfig, timers)),
    {0},
};

static const Note notes[] = {
    HMS_COMMON_NOTES,
    {"path_extended", NOTE_TRANSITION, "a session's old server called it in its new place"},
    {"associated", NOTE_TRANSITION, "called a group server directly"},
    {"source_joined", NOTE_TRANSITION, "got its first call from a group server"},
    {"source_rejoined", NOTE_TAKEOVER, "got that call again"},
    {"source_left", NOTE_TRANSITION, "stopped being a source"},
    {"join_failed", NOTE_TRANSITION, "could not find or join a group server"},
    {"rx_accepted", NOTE_TRANSITION, "an MC-RX-JOIN was accepted"},
    {"rx_redirected", NOTE_TRANSITION, "an MC-RX-JOIN was sent on to another server"},
    {"rx_refused", NOTE_TRANSITION, "an MC-RX-JOIN was refused as out of scope, or as declined"},
    {"rx_no_session", NOTE_TRANSITION, "an MC-RX-JOIN found no session"},
    {"rx_failed", NOTE_TRANSITION, "an MC-RX-JOIN did not reach the group server"},
    {"no_call", NOTE_DROP, "a packet sent while its call to the group server was down"},
    {"reflected", NOTE_DROP, "its own packet, come back"},
    {"other_scope", NOTE_DROP, "a packet for an identifier that it joined in another scope"},
    {0},
};

const Model hms_user_model = {
    .name = "hms_user",
    .help = "an HMS user: registers with a default server, sends and receives",
    .options = options,
    .config_size = sizeof(HmsUserConfig),
    .admit = hms_admit_user,
    .notes = notes,
    .commands = commands,
    .state_size = sizeof(HmsUser),
    .start = start,
    .stop = stop,
    .on_call = on_call,
    .moved = moved,
    .check_join = check_join,
    .join = join,
    .leave = leave,
    .send = send_packet,
    .settling_time = settling_time,
    .gets_unwanted = gets_unwanted,
    .describe = describe,
};
