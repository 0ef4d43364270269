/* The user interface to the MARP table (MIS draft §4.1.2), and the option type for networks. */
#include "models/earth/server/commands.h"

#include "models/earth/client/client.h"
#include "sim/core/tree.h"
#include "sim/host/host.h"
#include "sim/ip/ip_tap.h"

/* Networks. */

static bool parse_prefix(const char *text, GroupRange *range)
{
    g_auto(GStrv) parts = g_strsplit(text, "/", 2);
    guint64 bits = 8 * IPV4_LENGTH;

    if (!parts[0] || !ip_address_parse(parts[0], &range->min, NULL) ||
        range->min.length != IPV4_LENGTH ||
        (parts[1] && !g_ascii_string_to_unsigned(parts[1], 10, 0, bits, &bits, NULL)))
        return false;

    const uint32_t rest = (uint32_t)(UINT64_C(0xFFFFFFFF) >> bits),
                   given = ipv4_number(&range->min);

    *range = (GroupRange){ipv4_of(given & ~rest), ipv4_of(given | rest)};
    return true;
}

static bool parse_networks(const Option *option, const Value *value, void *field, GError **error)
{
    GArray *set = *(GArray **)field = ranges_new(NULL);

    for (size_t i = 0; i < option_item_count(value); i++) {
        const Value *item = option_item(value, i);
        Host *host = NULL;
        GroupRange range;

        if (OPTION_HOST->parse(option, item, &host, NULL))
            range.min = range.max = host_ip_address(host, IPV4_LENGTH);
        else if (item->kind != VALUE_TEXT || !parse_prefix(item->text->str, &range))
            return option_fail_expected(error, "a host or a network such as '10.0.0.0/28'", item);
        ranges_add(set, &range);
    }
    return true;
}

const OptionType option_type_networks = {"hosts, or networks such as '10.0.0.0/28'", parse_networks,
                                         option_clear_array};

/* p_join and p_leave. */

const Option earth_member_options[] = {
    {"group", OPTION_GROUP, offsetof(MemberArguments, group), .required = true,
     .help = "the group"},
    {"member", OPTION_AGENT, offsetof(MemberArguments, member), .required = true,
     .help = "the agent that is to receive"},
    {"source", OPTION_HOST, offsetof(MemberArguments, source),
     .help = "only from this sender; by default from all"},
    {0},
};

/* The address from which the host sends into the MLIS. */
static IpAddress source_of(const Host *host, const IpAddress *group)
{
    const Agent *client = host_find_agent(host, &earth_client_model);

    return client ? interface_source_address(client, group) : host_ip_address(host, group->length);
}

static EarthFact configured_fact(const EarthServer *server, const MemberArguments *arguments)
{
    return (EarthFact){EARTH_FACT_MEMBER,
                       range_of(&arguments->group),
                       {agent_ip_address(arguments->member, IPV4_LENGTH),
                        *agent_address(arguments->member), .server = *agent_address(server->agent)},
                       arguments->source ? source_of(arguments->source, &arguments->group)
                                         : (IpAddress){0}};
}

bool earth_run_join(void *state, const void *arguments, G_GNUC_UNUSED Value **result,
                    G_GNUC_UNUSED GError **error)
{
    const EarthServer *server = state;
    const EarthFact fact = configured_fact(server, arguments);

    earth_table_add(server->table, &fact);
    return true;
}

bool earth_run_leave(void *state, const void *arguments, G_GNUC_UNUSED Value **result,
                     G_GNUC_UNUSED GError **error)
{
    const EarthServer *server = state;
    const EarthFact fact = configured_fact(server, arguments);

    earth_table_remove(server->table, &fact);
    return true;
}

/* p_set_qos. */

const Option earth_qos_options[] = {
    {"group", OPTION_GROUP, offsetof(QosArguments, group), .required = true, .help = "the group"},
    {"sender", OPTION_HOST, offsetof(QosArguments, sender), .required = true, .help = "the source"},
    {"receiver", OPTION_HOST, offsetof(QosArguments, receiver), .required = true,
     .help = "a member, now or later"},
    {"level", OPTION_COUNT, offsetof(QosArguments, level), .fallback = "1", .max = 65535,
     .help = "receivers of one level share a VC; 0 is best effort"},
    {"traffic", OPTION_TRAFFIC, offsetof(QosArguments, traffic),
     .help = "what the level means, for all its receivers; needed for its first"},
    {0},
};

bool earth_run_set_qos(void *state, const void *given, G_GNUC_UNUSED Value **result, GError **error)
{
    EarthServer *server = state;
    const QosArguments *arguments = given;
    const QosKey key = {arguments->group, source_of(arguments->sender, &arguments->group),
                        host_ip_address(arguments->receiver, IPV4_LENGTH)};
    const SourceEntry *entry = earth_find_source(server, &key.group, &key.source);
    QosLevel level = {arguments->level ? arguments->level | LEVEL_MANUAL : LEVEL_BEST_EFFORT,
                      .traffic = arguments->traffic};
    const QosLevel *known = entry ? g_tree_lookup(entry->levels, &level.number) : NULL;

    if (known && level.traffic.service == SERVICE_UBR)
        level = *known;
    if (!server->config->qos)
        return fail_input(error, "%s is for best effort only", agent_name(server->agent));
    if (arguments->sender == arguments->receiver)
        return fail_input(error, "option 'receiver': it is the sender");
    if ((arguments->level == 0) != (level.traffic.service == SERVICE_UBR))
        return fail_input(error, "option 'traffic': level %u %s", arguments->level,
                          arguments->level ? "needs one that is 'cbr' or 'vbr'" : "is best effort");
    earth_qos_set_by_hand(server, &key, &level);
    return true;
}

/* Looking. */

const Option earth_table_options[] = {
    {"group", OPTION_GROUP, 0, .required = true, .help = "the group"},
    {0},
};

static Value *setting_value(const SourceEntry *entry, const QosSetting *setting)
{
    Value *fields = qos_level_value(g_tree_lookup(entry->levels, &setting->level));

    value_set(fields, "source", ip_address_value(&entry->source));
    value_set(fields, "receiver", ip_address_value(&setting->receiver));
    value_set(
        fields, "pending",
        value_bool(setting->level != setting->established || setting->state == SETTING_PENDING));
    return fields;
}

static Value *sources_value(const EarthTable *table, const IpAddress *group)
{
    g_autoptr(GPtrArray) facts = earth_table_facts(table);
    Value *list = value_table();

    for (guint i = 0; i < facts->len; i++) {
        const EarthFact *fact = facts->pdata[i];

        if (fact->source.length == 0 || !range_contains(&fact->range, group))
            continue;

        Value *fields = value_table();

        value_set(fields, "source", ip_address_value(&fact->source));
        value_set(fields, "receiver", ip_address_value(&fact->endpoint.host));
        value_append(list, fields);
    }
    return list;
}

bool earth_run_table(void *state, const void *group, Value **result, G_GNUC_UNUSED GError **error)
{
    const EarthServer *server = state;
    g_autoptr(GPtrArray) members = earth_table_members(server->table, group);
    const EarthFact *gateway = earth_table_gateway(server->table, group, members);
    g_autoptr(Value) sources = sources_value(server->table, group);
    Value *hosts = value_table(), *settings = value_table();

    for (guint i = 0; i < members->len; i++)
        value_append(hosts, ip_address_value(&((const EarthEndpoint *)members->pdata[i])->host));
    FOR_EACH_VALUE (SourceEntry, entry, server->sources) {
        FOR_EACH_VALUE (QosSetting, setting,
                        ip_address_equal(&entry->group, group) ? entry->settings : NULL)
            value_append(settings, setting_value(entry, setting));
    }
    *result = value_table();
    value_set(*result, "members", hosts);
    value_set(*result, "qos", settings);
    if (option_item_count(sources) > 0)
        value_set(*result, "sources", g_steal_pointer(&sources));
    if (gateway)
        value_set(*result, "gateway", ip_address_value(&gateway->endpoint.host));
    return true;
}
