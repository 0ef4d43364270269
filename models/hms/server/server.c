/* The model "hms_server": its options, commands and life. */
#include "models/hms/server/server.h"

#include "models/hms/checks.h"
#include "models/hms/hms.h"
#include "sim/core/tree.h"
#include "sim/host/registry.h"

static HmsRecord served_record(const HmsServerConfig *config, const HmsServed *served)
{
    const HmsScope scope = hms_unit_scope(hms_config_unit(config), (uint8_t)served->lowest);

    return hms_group_record(&(HmsGroup){served->group, scope});
}

static void start(void *state, Agent *agent)
{
    HmsCandidate *candidate = state;
    const HmsServerConfig *config = agent_config(agent);

    *candidate = (HmsCandidate){
        .agent = agent,
        .config = config,
        .switch_id = registry_switch_id(agent),
        .groups = hms_directory_new(),
        .parent = {(uint8_t)MIN(config->level + 1, HMS_MAX_LEVEL),
                   config->parent_unit ? config->parent_unit : config->prefer},
        .is_assigned = config->parent_unit || (config->parent && config->parent->len > 0),
        .parent_addresses = config->parent ? g_array_ref(config->parent) : NULL,
    };
    for (guint i = 0; config->groups && i < config->groups->len; i++) {
        const HmsRecord record =
            served_record(config, &g_array_index(config->groups, HmsServed, i));

        hms_directory_put(candidate->groups, &record);
    }
    for (guint i = 0; config->declines && i < config->declines->len; i++) {
        const HmsRecord record =
            hms_declined_record(&(HmsGroup){.id = g_array_index(config->declines, IpAddress, i)});

        hms_directory_put(candidate->groups, &record);
    }
    hms_election_start(candidate);
}

static void stop(void *state)
{
    HmsCandidate *candidate = state;

    hms_election_stop(candidate);
    g_tree_unref(candidate->groups);
    g_clear_pointer(&candidate->parent_addresses, g_array_unref);
}

static void on_call(void *state, Vc *vc)
{
    HmsCandidate *candidate = state;

    if (vc_tag(vc) == HMS_TAG_ELECTION)
        hms_election_accept(candidate, vc);
    else if (!candidate->server)
        vc_release(vc);
    else if (vc_tag(vc) == HMS_TAG_PATH)
        hms_children_accept(candidate->server, vc);
    else
        hms_uplink_accept(&candidate->server->uplink, vc);
}

static void moved(void *state, G_GNUC_UNUSED const AtmAddress *old_address)
{
    HmsCandidate *candidate = state;
    const uint32_t former_switch = candidate->switch_id;

    agent_note(candidate->agent, "moved");
    candidate->switch_id = registry_switch_id(candidate->agent);
    if (candidate->server) {
        hms_server_moved(candidate->server, candidate->switch_id != former_switch);
    } else if (candidate->config->discover) {
        candidate->has_moved = true;
        candidate->is_assigned = false;
    }
}

/* Checks. */

static SimTime settling_time(const void *given)
{
    const HmsServerConfig *config = given;

    return hms_dead_time(config) + 2 * config->election_time + hms_settling_time(&config->timers);
}

/* ELECTED carries them all, served or declined, in one message. */
static bool check_room(const HmsServerConfig *config, guint others, GError **error)
{
    return config->priority == 0 || others < HMS_MAX_RECORDS ||
           fail_limit(error, "an elected server can list at most %d groups", HMS_MAX_RECORDS);
}

static bool check_served(const HmsServerConfig *config, const HmsServed *served, guint others,
                         GError **error)
{
    g_autofree char *name = ip_address_format(&served->group);

    if (served->lowest > config->level)
        return fail_input(error, "the lowest level of %s, %u, is above the server's own, %u", name,
                          served->lowest, config->level);
    return check_room(config, others, error);
}

static bool check(const void *given, GError **error)
{
    const HmsServerConfig *config = given;

    if (config->top && (config->parent || config->parent_unit))
        return fail_input(error, "a server at the top has no 'parent' or 'parent_unit'");
    if (config->top && config->prefer)
        return fail_input(error, "a server at the top has no parent to 'prefer'");
    if (config->peers && config->priority == 0)
        return fail_input(error, "'peers' needs a 'priority', without which there is no election");
    for (guint i = 0; config->groups && i < config->groups->len; i++)
        if (!check_served(config, &g_array_index(config->groups, HmsServed, i), i, error))
            return false;
    return !config->declines || config->declines->len == 0 ||
           check_room(config,
                      (config->groups ? config->groups->len : 0) + config->declines->len - 1,
                      error);
}

/* Commands. */

static bool require_office(const HmsCandidate *candidate, GError **error)
{
    return candidate->server ||
           fail_input(error, "%s is not its unit's server now", agent_name(candidate->agent));
}

static bool run_register_group(void *state, const void *arguments, G_GNUC_UNUSED Value **result,
                               GError **error)
{
    HmsCandidate *candidate = state;
    const HmsRecord record = served_record(candidate->config, arguments);

    if (!require_office(candidate, error) ||
        !check_served(candidate->config, arguments, (guint)g_tree_nnodes(candidate->groups), error))
        return false;
    hms_directory_put(candidate->groups, &record);
    hms_server_group_changed(candidate->server, &record.group);
    return true;
}

static bool run_deregister_group(void *state, const void *arguments, G_GNUC_UNUSED Value **result,
                                 GError **error)
{
    HmsCandidate *candidate = state;
    const HmsRecord record = served_record(candidate->config, arguments);
    g_autofree char *name = ip_address_format(&record.group.id);

    if (!require_office(candidate, error))
        return false;
    if (!g_tree_remove(candidate->groups, &record))
        return fail_input(error, "%s does not list %s with the lowest level %u",
                          agent_name(candidate->agent), name, record.group.scope.lowest);
    hms_server_group_changed(candidate->server, &record.group);
    return true;
}

static void declined_changed(HmsCandidate *candidate)
{
    hms_report_soon(&candidate->server->uplink);
    hms_election_announce(candidate);
}

static bool run_decline_group(void *state, const void *arguments, G_GNUC_UNUSED Value **result,
                              GError **error)
{
    HmsCandidate *candidate = state;
    const HmsRecord record = hms_declined_record(arguments);
    const HmsScope scope = record.group.scope;

    if (!require_office(candidate, error) || !hms_check_scope(candidate->agent, scope, error) ||
        !check_room(candidate->config, (guint)g_tree_nnodes(candidate->groups), error))
        return false;
    if (hms_scope_is_given(scope) && scope.highest <= candidate->config->level)
        return fail_input(error, "%s is at level %u, and can decline only a group from above it",
                          agent_name(candidate->agent), candidate->config->level);
    hms_directory_put(candidate->groups, &record);
    declined_changed(candidate);
    return true;
}

static bool run_accept_group(void *state, const void *arguments, G_GNUC_UNUSED Value **result,
                             GError **error)
{
    HmsCandidate *candidate = state;
    const HmsRecord record = hms_declined_record(arguments);
    g_autofree char *name = ip_address_format(&record.group.id);

    if (!require_office(candidate, error))
        return false;
    if (!g_tree_remove(candidate->groups, &record))
        return fail_input(error, "%s has not declined %s %s", agent_name(candidate->agent), name,
                          hms_scope_is_given(record.group.scope) ? "in that scope"
                                                                 : "in all scopes");
    declined_changed(candidate);
    return true;
}

static bool run_set_parent(void *state, const void *arguments, G_GNUC_UNUSED Value **result,
                           GError **error)
{
    HmsCandidate *candidate = state;
    const AtmAddress *parent = arguments;

    if (!require_office(candidate, error) || !hms_check_parent(candidate->agent, parent, error))
        return false;

    g_clear_pointer(&candidate->parent_addresses, g_array_unref);
    candidate->parent_addresses =
        g_array_append_vals(g_array_new(FALSE, FALSE, sizeof *parent), parent, 1);
    hms_uplink_set_parent(&candidate->server->uplink, candidate->parent_addresses);
    return true;
}

static Value *describe_session(const HmsSession *session)
{
    Value *table = hms_group_value(&session->group);
    const size_t leaves = leaf_set_connected_count(session->leaves);

    value_set(table, "active", value_bool(hms_session_is_active(session)));
    value_set(table, "sources", value_integer(g_tree_nnodes(session->sources)));
    value_set(table, "leaves", value_integer((int64_t)leaves));
    value_set(table, "guests", value_integer(session->guests));
    return table;
}

static void describe_office(const HmsServer *server, Value *table)
{
    g_autoptr(GTree) directory = hms_report_collect(&server->uplink);
    const gint users = g_tree_nnodes(server->children) - (gint)server->child_servers->len;
    Value *sessions = value_table();

    hms_uplink_describe(&server->uplink, table);
    value_set(table, "users", value_integer(users));
    value_set(table, "children", value_integer(server->child_servers->len));
    value_set(table, "groups", value_table());
    FOR_EACH_VALUE (const HmsRecord, record, server->members)
        hms_directory_put(directory, record);
    FOR_EACH_VALUE (const HmsRecord, record, directory)
        hms_record_describe(record, table);
    FOR_EACH_VALUE (HmsSession, session, server->sessions)
        value_append(sessions, describe_session(session));
    value_set(table, "sessions", sessions);
}

static bool run_status(void *state, G_GNUC_UNUSED const void *arguments, Value **result,
                       G_GNUC_UNUSED GError **error)
{
    const HmsCandidate *candidate = state;

    *result = value_table();
    value_set(*result, "role", value_text(hms_role_name(candidate->role)));
    value_set(*result, "level", value_integer(candidate->config->level));
    value_set(*result, "unit", value_integer(candidate->config->unit));
    if (candidate->server)
        describe_office(candidate->server, *result);
    return true;
}

static const Option parent_arguments[] = {
    {"parent", OPTION_ADDRESS, 0, .required = true, .help = "a server at a higher level"},
    {0},
};

static const Option decline_arguments[] = {
    {"group", OPTION_GROUP, offsetof(HmsGroup, id), .required = true,
     .help = "the group's identifier"},
    {"scope", OPTION_HMS_SCOPE, offsetof(HmsGroup, scope),
     .help = "its scope; by default every one from above the server"},
    {0},
};

static const Command commands[] = {
    {"status", NULL, 0, run_status, "its role, parent, descendants, groups and sessions"},
    {"register_group", hms_served_options, sizeof(HmsServed), run_register_group,
     "makes it the server of a group (GROUP-REGISTER)"},
    {"deregister_group", hms_served_options, sizeof(HmsServed), run_deregister_group,
     "gives a group up (GROUP-DEREGISTER), and ends its session"},
    {"decline_group", decline_arguments, sizeof(HmsGroup), run_decline_group,
     "has its parent leave it, and so its subtree, out of a group's calls"},
    {"accept_group", decline_arguments, sizeof(HmsGroup), run_accept_group,
     "takes part again in a group that it has declined"},
    {"set_parent", parent_arguments, sizeof(AtmAddress), run_set_parent,
     "leaves its parent (SERVER-DEREGISTER) for another, with its subtree"},
    {0},
};

#define AT(field) offsetof(HmsServerConfig, field)

static const Option options[] = {
    {"level", OPTION_COUNT, AT(level), .fallback = "1", .min = 1, .max = HMS_MAX_LEVEL,
     .help = "its level in the hierarchy; the lowest is 1"},
    {"unit", OPTION_COUNT, AT(unit), .min = 1,
     .help = "its unit's number, which scopes give as extent; by default the next at its level"},
    {"parent", OPTION_ADDRESSES, AT(parent),
     .help = "its parent, or several to try in turn; by default it asks the registry"},
    {"parent_unit", OPTION_COUNT, AT(parent_unit), .min = 1,
     .help = "unit at the next level whose server is its parent; by default the nearest"},
    {"prefer", OPTION_COUNT, AT(prefer), .min = 1,
     .help = "unit at the next level that it takes unless another's server is nearer"},
    {"hierarchy", OPTION_COUNT, AT(hierarchy), .min = 1,
     .help = "a number that keeps hierarchies on one network apart, until a node moves"},
    {"top", OPTION_BOOL, AT(top), .fallback = "false", .help = "never look for a parent"},
    {"discover", OPTION_BOOL, AT(discover), .fallback = "true",
     .help = "take the nearest parent when it has none, has moved or is orphaned"},
    {"users", OPTION_ADDRESSES, AT(users), .help = "users whose control paths it sets up itself"},
    {"groups", OPTION_HMS_SERVED, AT(groups),
     .help = "groups that it serves: each an identifier, or {group, lowest}"},
    {"declines", OPTION_GROUPS, AT(declines),
     .help = "identifiers whose sessions its parent is not to send it"},
    {"serves", OPTION_CHOICE, AT(serves), .fallback = "listed",
     .choices = (const char *const[]){"listed", "scoped", "all", NULL},
     .help = "only listed groups; also any whose scope names it; also any with no scope"},
    {"outsiders", OPTION_CHOICE, AT(outsiders), .fallback = "movers",
     .choices = (const char *const[]){"movers", "accept", "redirect", "refuse", NULL},
     .help = "its answer to receivers out of scope; 'movers' takes those that left, and proxies'"},
    {"prune", OPTION_BOOL, AT(prune), .fallback = "false",
     .help = "send only towards users that have joined (ours, not the paper's)"},
    {"priority", OPTION_COUNT, AT(priority), .fallback = "0", .max = UINT16_MAX,
     .help = "rank in its unit's election, where the highest wins; with 0 it serves unelected"},
    {"peers", OPTION_ADDRESSES, AT(peers),
     .help = "its unit's candidates; by default it asks the registry"},
    {"election_time", OPTION_DURATION, AT(election_time), .fallback = "500ms", .min = 0.01,
     .max = 3600, .help = "time for which a candidate must go unopposed"},
    {"hello_interval", OPTION_DURATION, AT(hello_interval), .fallback = "2s", .min = 0.01,
     .max = 3600, .help = "time between its signs of life to children, sources and standbys"},
    {"dead_factor", OPTION_COUNT, AT(dead_factor), .fallback = "3", .min = 2, .max = 100,
     .help = "intervals of silence after which they take it for dead"},
    {"gather_time", OPTION_DURATION, AT(gather_time), .fallback = "50ms", .max = 3600,
     .help = "time for which changes in its subtree are gathered into one report"},
    {"setup_wait", OPTION_DURATION, AT(setup_wait), .fallback = "2s", .max = 3600,
     .help = "longest time that a new session's packets wait for its multipoint call"},
    {"window", OPTION_COUNT, AT(window), .fallback = "32",
     .help = "ADD PARTYs that may be unanswered on one call; 0 is no limit"},
    HMS_TIMER_OPTIONS(AT(timers)),
    FORWARDER_OPTIONS(AT(forwarder)),
    {0},
};

static const Note notes[] = {
    HMS_COMMON_NOTES,
    {"stood", NOTE_TRANSITION, "stood for election"},
    {"yielded", NOTE_TRANSITION, "withdrew in favour of a better candidate or a server"},
    {"elected", NOTE_TAKEOVER, "won its unit's election"},
    {"resigned", NOTE_TRANSITION, "left office"},
    {"server_lost", NOTE_DETECTION, "as a standby, lost the call from its unit's server"},
    {"server_silent", NOTE_DETECTION, "as a standby, stopped hearing ELECTED"},
    {"left_domain", NOTE_TRANSITION, "moved away from its descendants"},
    {"child_added", NOTE_TRANSITION, "a user or server registered"},
    {"child_returned", NOTE_TRANSITION, "a child that it knew registered again"},
    {"child_moved", NOTE_TRANSITION, "a child's address changed"},
    {"child_refused", NOTE_TRANSITION, "refused a registration"},
    {"child_lost", NOTE_DETECTION, "a child's control path was released, or it did not answer"},
    {"child_removed", NOTE_TRANSITION, "forgot a child"},
    {"session_started", NOTE_TRANSITION, "began to carry a group"},
    {"session_ended", NOTE_TRANSITION, "closed a session that has no source left"},
    {"session_abandoned", NOTE_TRANSITION, "cleared a session that no parent feeds any more"},
    {"source_added", NOTE_TRANSITION, "its call to a source came up"},
    {"source_lost", NOTE_TRANSITION, "its call to a source failed or was released"},
    {"leaf_lost", NOTE_TRANSITION, "a leaf of a session failed or dropped off"},
    {"leaf_repaired", NOTE_TRANSITION, "added such a leaf again"},
    {"pruned", NOTE_TRANSITION, "dropped a child that has no members, or declines the group"},
    {"guest_added", NOTE_TRANSITION, "added a receiver that is not its own user"},
    {"guest_redirected", NOTE_TRANSITION, "sent a receiver to a descendant"},
    {"guest_refused", NOTE_TRANSITION, "refused a receiver out of scope"},
    {"duplicate", NOTE_DROP, "a report that it had applied already"},
    {"unknown_group", NOTE_DROP,
     "a request for a group that no server has in `groups` or `serves`"},
    {"no_way", NOTE_DROP, "a request or response whose next control path is down"},
    {"no_receivers", NOTE_DROP, "a packet for a session that has no call to send it on"},
    {0},
};

const Model hms_server_model = {
    .name = "hms_server",
    .help = "a hierarchical multicast server, or a candidate to be one",
    .is_server = true,
    .options = options,
    .config_size = sizeof(HmsServerConfig),
    .check = check,
    .admit = hms_admit_server,
    .notes = notes,
    .commands = commands,
    .state_size = sizeof(HmsCandidate),
    .start = start,
    .stop = stop,
    .on_call = on_call,
    .moved = moved,
    .settling_time = settling_time,
    .describe = hms_server_describe,
};
