/* Types of option that name groups, addresses, switches, hosts and agents. */
#include "sim/host/host.h"

static bool parse_group(G_GNUC_UNUSED const Option *option, const Value *value, void *field,
                        GError **error)
{
    if (!value || value->kind != VALUE_TEXT)
        return option_fail_expected(error, "a group such as '224.1.1.1'", value);
    return ip_group_parse(value->text->str, field, error);
}

static bool parse_groups(const Option *option, const Value *value, void *field, GError **error)
{
    return option_parse_array(OPTION_GROUP, sizeof(IpAddress), option, value, field, error);
}

/* A host with one agent stands for that agent. */
static Agent *agent_in(const Value *value)
{
    const Host *host = value_as_object(value, "host");

    return host && host->agents->len == 1 ? host->agents->pdata[0]
                                          : value_as_object(value, "agent");
}

static bool parse_address(G_GNUC_UNUSED const Option *option, const Value *value, void *field,
                          GError **error)
{
    const Agent *agent = agent_in(value);

    if (agent)
        *(AtmAddress *)field = *agent_address(agent);
    else if (value && value->kind == VALUE_TEXT && value->text->len == ATM_ADDRESS_LENGTH)
        memcpy(field, value->text->str, ATM_ADDRESS_LENGTH);
    else
        return option_fail_expected(error, option_type_address.name, value);
    return true;
}

static bool parse_addresses(const Option *option, const Value *value, void *field, GError **error)
{
    return option_parse_array(OPTION_ADDRESS, sizeof(AtmAddress), option, value, field, error);
}

static bool store_object(void *object, const OptionType *type, const Value *value, void *field,
                         GError **error)
{
    *(void **)field = object;
    return object || option_fail_expected(error, type->name, value);
}

static bool parse_switch(G_GNUC_UNUSED const Option *option, const Value *value, void *field,
                         GError **error)
{
    return store_object(value_as_object(value, "switch"), OPTION_SWITCH, value, field, error);
}

static bool parse_host(G_GNUC_UNUSED const Option *option, const Value *value, void *field,
                       GError **error)
{
    const Agent *agent = value_as_object(value, "agent");

    return store_object(agent ? agent_host(agent) : value_as_object(value, "host"), OPTION_HOST,
                        value, field, error);
}

static bool parse_agent(G_GNUC_UNUSED const Option *option, const Value *value, void *field,
                        GError **error)
{
    return store_object(agent_in(value), OPTION_AGENT, value, field, error);
}

static bool parse_objects(const OptionType *type, const Option *option, const Value *value,
                          GPtrArray **objects, GError **error)
{
    g_autoptr(GArray) parsed = NULL;

    if (!option_parse_array(type, sizeof(void *), option, value, &parsed, error))
        return false;

    g_autoptr(GHashTable) seen = g_hash_table_new(g_str_hash, g_str_equal);

    *objects = g_ptr_array_sized_new(parsed->len);
    for (guint i = 0; i < parsed->len; i++) {
        void *object = g_array_index(parsed, void *, i);
        const char *name = type == OPTION_HOST ? ((Host *)object)->node->name : agent_name(object);

        if (!g_hash_table_add(seen, (void *)name))
            return fail_input(error, "'%s' is listed twice", name);
        g_ptr_array_add(*objects, object);
    }
    return true;
}

static bool parse_hosts(const Option *option, const Value *value, void *field, GError **error)
{
    return parse_objects(OPTION_HOST, option, value, field, error);
}

static bool parse_agents(const Option *option, const Value *value, void *field, GError **error)
{
    return parse_objects(OPTION_AGENT, option, value, field, error);
}

static void clear_objects(void *field)
{
    g_clear_pointer((GPtrArray **)field, g_ptr_array_unref);
}

const OptionType option_type_group = {"a group", parse_group, NULL};
const OptionType option_type_groups = {"a group or a list of them", parse_groups,
                                       option_clear_array};
const OptionType option_type_address = {"an agent or an address of 20 octets", parse_address, NULL};
const OptionType option_type_addresses = {"an agent, an address or a list of them", parse_addresses,
                                          option_clear_array};
const OptionType option_type_switch = {"a switch", parse_switch, NULL};
const OptionType option_type_host = {"a host", parse_host, NULL};
const OptionType option_type_hosts = {"a list of hosts", parse_hosts, clear_objects};
const OptionType option_type_agent = {"an agent", parse_agent, NULL};
const OptionType option_type_agents = {"a list of agents", parse_agents, clear_objects};
