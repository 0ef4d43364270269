/* The model "mars_server": its options, the checks on each message (RFC 2022 §6), its commands. */
#include "models/mars/server/server.h"

#include "models/mars/decoder.h"
#include "models/mars/distributed/group.h"
#include "models/mars/distributed/replica.h"

/* Messages. */

MarsCluster *mars_find_cluster(const MarsServer *server, MarsProtocol protocol)
{
    for (guint i = 0; i < server->clusters->len; i++) {
        MarsCluster *cluster = server->clusters->pdata[i];

        if (cluster->protocol == protocol)
            return cluster;
    }
    return NULL;
}

static bool is_update(MarsOp op)
{
    return op == MARS_JOIN || op == MARS_LEAVE || op == MARS_MSERV || op == MARS_UNSERV;
}

/* §5.3 and §6.1.2. */
static bool has_right_pair_count(const MarsMessage *message)
{
    if (message->op == MARS_JOIN || message->op == MARS_LEAVE)
        return message->count == 1;
    return message->op == MARS_REQUEST || (message->count > 0 && message->group_length > 0);
}

/* Whether no later update has come on this VC, by eight-bit serial numbers. */
static bool take_in_order(MarsCaller *caller, const MarsMessage *update)
{
    const uint8_t number = (uint8_t)(update->flags & MARS_FLAG_SEQUENCE);

    if (caller->has_updated && (uint8_t)(number - caller->latest_update) > INT8_MAX)
        return false;
    caller->has_updated = true;
    caller->latest_update = number;
    return true;
}

/* Each of these returns the reason for a drop, or NULL. */

static const char *handle_member(MarsCluster *cluster, Vc *vc, const MarsMessage *message)
{
    const AtmAddress party = mars_address_party(&message->source);
    MarsMember *member = mars_find_client(cluster, &party);
    const bool serves = message->op == MARS_MSERV || message->op == MARS_UNSERV;

    if (!has_right_pair_count(message))
        return "malformed";
    if (!member || (is_update(message->op) && serves != member->is_mcs))
        return "not_registered";
    if (message->op == MARS_REQUEST)
        mars_on_request(cluster, member, vc, message);
    else if (message->op == MARS_GROUPLIST_REQUEST)
        mars_on_grouplist_request(cluster, member, vc, message);
    else if (serves)
        mars_on_serve_or_unserve(cluster, member, vc, message);
    else
        mars_on_join_or_leave(cluster, member, vc, message);
    return NULL;
}

static const char *handle(MarsCaller *caller, const MarsMessage *message)
{
    MarsCluster *cluster = mars_find_cluster(caller->server, message->protocol);
    const bool is_query = message->op == MARS_REQUEST || message->op == MARS_GROUPLIST_REQUEST;

    if (!cluster)
        return "wrong_protocol";
    if (!(is_query || is_update(message->op)) || message->flags & MARS_FLAG_COPY)
        return "unexpected";
    if (!is_query && message->flags & MARS_FLAG_REGISTER) {
        mars_on_registration(cluster, caller, message);
        return NULL;
    }
    if (!is_query && caller->server->config->drop_stale && !take_in_order(caller, message))
        return "stale";
    return handle_member(cluster, caller->vc, message);
}

static void free_caller(MarsCaller *caller)
{
    mars_forget_pending_members(caller);
    list_remove(&caller->in_server);
    g_free(caller);
}

static void on_frame(void *context, Vc *vc, Octets frame)
{
    MarsCaller *caller = context;
    MarsMessage message;
    const MarsVerdict verdict = mars_message_read(frame, &message);
    const MarsReplica *replica = caller->server->replica;

    if (verdict == MARS_FOREIGN && replica && scsp_adopt(mars_replica_scsp(replica), vc, frame)) {
        free_caller(caller);
        return;
    }
    const char *drop =
        verdict == MARS_VALID ? handle(caller, &message) : mars_verdict_name(verdict);

    if (drop)
        agent_note(caller->server->agent, drop);
}

static void on_release(void *context, G_GNUC_UNUSED Vc *vc, G_GNUC_UNUSED Cause cause)
{
    free_caller(context);
}

static void on_call(void *state, Vc *vc)
{
    static const VcHandler handler = {.release = on_release, .frame = on_frame};
    MarsServer *server = state;

    if (server->replica && scsp_accept(mars_replica_scsp(server->replica), vc))
        return;

    MarsCaller *caller = g_new(MarsCaller, 1);

    *caller = (MarsCaller){.server = server, .vc = vc};
    list_init(&caller->pending_members);
    list_append(&server->callers, &caller->in_server);
    vc_set_handler(vc, &handler, caller);
}

/* Starting and stopping. */

/*
 * §5.2.3, §6.4: members may be at several MARSs at once, and a CMI must still be unique. So MARSs
 * that share a list of backups, and have no ranges of their own, count from places far apart.
 */
static uint16_t cmis_to_skip(const MarsServer *server)
{
    const MarsServerConfig *config = server->config;

    if (!config->backups || config->cmi_min > 1 || config->cmi_max < UINT16_MAX)
        return 0;
    for (guint i = 0; i < config->backups->len; i++) {
        if (atm_address_equal(&g_array_index(config->backups, AtmAddress, i),
                              agent_address(server->agent)))
            return (uint16_t)(i * (UINT16_MAX / config->backups->len));
    }
    return 0;
}

static void add_cluster(MarsServer *server, MarsProtocol protocol)
{
    const GArray *mappings = server->config->mappings;
    MarsCluster *cluster = g_new0(MarsCluster, 1);

    cluster->server = server;
    cluster->protocol = protocol;
    cluster->registry = mars_registry_new();
    mars_registry_skip_cmis(cluster->registry, cmis_to_skip(server));
    mars_control_vc_init(&cluster->members, cluster, false);
    mars_control_vc_init(&cluster->servers, cluster, true);
    g_ptr_array_add(server->clusters, cluster);
    for (guint i = 0; mappings && i < mappings->len; i++) {
        const MarsMapping *mapping = &g_array_index(mappings, MarsMapping, i);

        if (mars_protocol_of(&mapping->group) == protocol)
            mars_registry_configure(cluster->registry, &mapping->group, &mapping->party);
    }
}

static void free_cluster(void *data)
{
    MarsCluster *cluster = data;

    mars_control_vc_clear(&cluster->members);
    mars_control_vc_clear(&cluster->servers);
    mars_registry_free(cluster->registry);
    g_free(cluster);
}

static void start(void *state, Agent *agent)
{
    MarsServer *server = state;
    const MarsServerConfig *config = agent_config(agent);

    server->agent = agent;
    server->config = config;
    server->clusters = g_ptr_array_new_with_free_func(free_cluster);
    list_init(&server->callers);
    if (!config->protocols) {
        add_cluster(server, MARS_IPV4);
        add_cluster(server, MARS_IPV6);
    }
    for (guint i = 0; config->protocols && i < config->protocols->len; i++)
        add_cluster(server, g_array_index(config->protocols, MarsProtocol, i));
    mars_redirect_start(server);
    if (config->scsp.sync == SYNC_SCSP) {
        scsp_require_connected(&mars_servers, agent);
        server->replica = mars_replica_new(server);
    }
}

static void stop(void *state)
{
    MarsServer *server = state;

    mars_redirect_stop(server);
    g_clear_pointer(&server->replica, mars_replica_free);
    LIST_FOR_EACH (item, &server->callers)
        free_caller(CONTAINER_OF(item, MarsCaller, in_server));
    g_ptr_array_unref(server->clusters);
}

/* Commands. */

typedef struct {
    AtmAddress to;
    bool hard;
    IpAddress group;
    MarsProtocol protocol;
} Arguments;

static bool run_redirect(void *state, const void *arguments, G_GNUC_UNUSED Value **result,
                         G_GNUC_UNUSED GError **error)
{
    const Arguments *given = arguments;

    mars_redirect_to(state, &given->to, given->hard);
    return true;
}

static bool fail_protocol(MarsProtocol protocol, GError **error)
{
    g_autofree char *name = mars_protocol_format(protocol);

    return fail_input(error, "%s is not among this MARS's 'protocols'", name);
}

static bool run_status(void *state, const void *arguments, Value **result, GError **error)
{
    const MarsProtocol protocol = ((const Arguments *)arguments)->protocol;
    const MarsCluster *cluster = mars_find_cluster(state, protocol);

    if (!cluster)
        return fail_protocol(protocol, error);
    *result = value_table();
    value_set(*result, "members",
              value_integer((int64_t)mars_registry_count(cluster->registry, false)));
    value_set(*result, "servers",
              value_integer((int64_t)mars_registry_count(cluster->registry, true)));
    value_set(*result, "csn", value_integer(cluster->members.sequence));
    value_set(*result, "ssn", value_integer(cluster->servers.sequence));
    return true;
}

static bool run_map(void *state, const void *arguments, Value **result, GError **error)
{
    const IpAddress *group = &((const Arguments *)arguments)->group;
    const MarsCluster *cluster = mars_find_cluster(state, mars_protocol_of(group));

    if (!cluster)
        return fail_protocol(mars_protocol_of(group), error);
    *result = value_table();
    value_set(*result, "hosts", mars_map_value(mars_registry_host_map(cluster->registry, group)));
    value_set(*result, "servers",
              mars_map_value(mars_registry_server_map(cluster->registry, group)));
    return true;
}

static const Option redirect_options[] = {
    {"to", OPTION_ADDRESS, offsetof(Arguments, to), .required = true,
     .help = "the MARS that members are to use; this one ends the redirection"},
    {"hard", OPTION_BOOL, offsetof(Arguments, hard), .fallback = "true",
     .help = "members join their groups again and revalidate"},
    {0},
};

static const Option status_options[] = {
    {"protocol", OPTION_MARS_PROTOCOL, offsetof(Arguments, protocol), .fallback = "ipv4",
     .help = "whose cluster"},
    {0},
};

static const Option map_options[] = {
    {"group", OPTION_GROUP, offsetof(Arguments, group), .required = true, .help = "the group"},
    {0},
};

static const Command commands[] = {
    {"redirect", redirect_options, sizeof(Arguments), run_redirect,
     "puts another MARS first in MARS_REDIRECT_MAP, now and from now on"},
    {"status", status_options, sizeof(Arguments), run_status,
     "returns the counts `members` and `servers`, and the numbers `csn` and `ssn`"},
    {"map", map_options, sizeof(Arguments), run_map,
     "returns a group's `hosts` and `servers`, as addresses"},
    {"sync", NULL, 0, mars_group_run_status, SCSP_STATUS_HELP},
    {0},
};

/* Options. */

static bool parse_mapping(const Option *option, const Value *field, GArray *mappings,
                          GError **error)
{
    g_autoptr(GArray) parties = NULL;
    MarsMapping mapping = {0};

    if (!ip_group_parse(field->name, &mapping.group, error) ||
        !OPTION_ADDRESSES->parse(option, field, &parties, error))
        return false;
    for (guint i = 0; i < parties->len; i++) {
        mapping.party = g_array_index(parties, AtmAddress, i);
        g_array_append_val(mappings, mapping);
    }
    return true;
}

static bool parse_mappings(const Option *option, const Value *value, void *field, GError **error)
{
    if (value->kind != VALUE_TABLE || value->items->len > 0)
        return option_fail_expected(error, "a table such as { ['224.1.1.1'] = { agent } }", value);
    *(GArray **)field = g_array_new(FALSE, FALSE, sizeof(MarsMapping));
    for (guint i = 0; i < value->fields->len; i++) {
        if (!parse_mapping(option, value->fields->pdata[i], *(GArray **)field, error))
            return false;
    }
    return true;
}

static const OptionType option_type_mappings = {"agents by group", parse_mappings,
                                                option_clear_array};

static bool check(const void *data, GError **error)
{
    const MarsServerConfig *config = data;

    if (config->cmi_min > config->cmi_max)
        return fail_input(error, "'cmi_min' must not be above 'cmi_max'");
    for (guint i = 0; config->protocols && config->mappings && i < config->mappings->len; i++) {
        const MarsProtocol protocol =
            mars_protocol_of(&g_array_index(config->mappings, MarsMapping, i).group);

        if (!mars_protocols_contain(config->protocols, protocol))
            return fail_protocol(protocol, error);
    }
    return true;
}

#define AT(field) offsetof(MarsServerConfig, field)

static const Option options[] = {
    {"protocols", OPTION_MARS_PROTOCOLS, AT(protocols),
     .help = "layer 3 protocols that it keeps a cluster for; by default IPv4 and IPv6"},
    {"backups", OPTION_ADDRESSES, AT(backups),
     .help = "other MARSs, which MARS_REDIRECT_MAP lists after this one"},
    {"mappings", &option_type_mappings, AT(mappings),
     .help = "permanent members of groups, which need not register or join"},
    {"redirect_interval", OPTION_DURATION, AT(redirect_interval), .fallback = "1min", .min = 0.001,
     .help = "time between MARS_REDIRECT_MAPs"},
    {"mtu", OPTION_COUNT, AT(mtu), .fallback = "9180", .min = 140, .max = IP_MTU,
     .help = "octets in a message, beyond which its list is split"},
    {"window", OPTION_COUNT, AT(window), .fallback = "32",
     .help = "leaves being added to a control VC at once; 0 is no limit"},
    {"first_sequence", OPTION_COUNT, AT(first_sequence), .fallback = "0",
     .help = "the CSN and SSN at its start"},
    {"cmi_min", OPTION_COUNT, AT(cmi_min), .fallback = "1", .min = 1, .max = UINT16_MAX,
     .help = "lowest Cluster Member ID that it gives out"},
    {"cmi_max", OPTION_COUNT, AT(cmi_max), .fallback = "65535", .min = 1, .max = UINT16_MAX,
     .help = "highest Cluster Member ID that it gives out"},
    {"checksum", OPTION_BOOL, AT(checksum), .fallback = "true", .help = "fills in mar$chksum"},
    {"announce_departures", OPTION_BOOL, AT(announce_departures), .fallback = "false",
     .help = "repair: sends MARS_LEAVEs for a member that deregisters or vanishes"},
    {"drop_stale", OPTION_BOOL, AT(drop_stale), .fallback = "false",
     .help = "repair: drops an update that a later one, by mar$flags.sequence, has overtaken"},
    {"hand_back_to", OPTION_ADDRESSES, AT(hand_back_to),
     .help = "repair: preferred MARSs, to which it redirects its members once one answers"},
    SCSP_OPTIONS(AT(scsp)),
    {"lowest_id_first", OPTION_BOOL, AT(lowest_id_first), .fallback = "false",
     .help = "its MARS_REDIRECT_MAP begins with the lowest Sender ID, and not with itself"},
    {0},
};

static const Note notes[] = {
    {"joined", NOTE_TRANSITION, "a MARS_JOIN changed a host map"},
    {"left", NOTE_TRANSITION, "a MARS_LEAVE changed a host map"},
    {"redundant", NOTE_TRANSITION, "an update changed no map"},
    {"punched", NOTE_TRANSITION, "a block went to the cluster with holes in it"},
    {"resolved", NOTE_TRANSITION, "it answered a MARS_REQUEST with MARS_MULTI"},
    {"nak", NOTE_TRANSITION, "it answered a MARS_REQUEST with MARS_NAK"},
    {"listed", NOTE_TRANSITION, "it answered a MARS_GROUPLIST_REQUEST"},
    {"member_registered", NOTE_TRANSITION, "a member is on ClusterControlVC and has a CMI"},
    {"member_deregistered", NOTE_TRANSITION, "a member deregistered"},
    {"member_lost", NOTE_DETECTION, "a member dropped off ClusterControlVC"},
    {"mcs_registered", NOTE_TRANSITION, "an MCS is on ServerControlVC"},
    {"mcs_deregistered", NOTE_TRANSITION, "an MCS deregistered"},
    {"mcs_lost", NOTE_DETECTION, "an MCS dropped off ServerControlVC"},
    {"served", NOTE_TRANSITION, "an MCS entered a server map"},
    {"unserved", NOTE_TRANSITION, "an MCS left a server map"},
    {"migrated", NOTE_TRANSITION, "it moved a group from a mesh to an MCS"},
    {"redirected", NOTE_TRANSITION, "an operator sent its members to another MARS"},
    {"handed_back", NOTE_TRANSITION, "it sent its members to a preferred MARS that answered"},
    {"leaf_failed", NOTE_DROP, "a registration failed, as its leaf could not be added"},
    {"no_cmi", NOTE_DROP, "a registration failed, as every CMI was taken"},
    {"address_shared", NOTE_DROP, "a registration had the address of an agent in another role"},
    {"not_registered", NOTE_DROP, "a message's source had not registered in that role"},
    {"stale", NOTE_DROP, "an update came after a later one from the same member"},
    {"not_serving", NOTE_DROP, "an MCS asked about a group that it does not serve"},
    {"block_too_large", NOTE_DROP, "a MARS_MSERV or MARS_UNSERV had a block of over 1024 groups"},
    MARS_WIRE_NOTES,
    MARS_REPLICA_NOTES,
    {0},
};

const Model mars_server_model = {
    .name = "mars_server",
    .help = "a Multicast Address Resolution Server (RFC 2022 §6)",
    .is_server = true,
    .options = options,
    .config_size = sizeof(MarsServerConfig),
    .check = check,
    .admit = mars_group_admit,
    .notes = notes,
    .commands = commands,
    .state_size = sizeof(MarsServer),
    .start = start,
    .stop = stop,
    .on_call = on_call,
    .settling_time = mars_group_settling_time,
    .describe = mars_server_describe,
};
