#include "models/mrouter/config.h"

#include "models/mars/client.h"
#include "models/mrouter/mrouter.h"
#include "sim/host/host.h"
#include "sim/ip/ip_tap.h"

/* Blocks. */

static bool parse_prefix(const char *address, const char *length, GroupRange *block, GError **error)
{
    if (!ip_group_parse(address, &block->min, error))
        return false;

    const guint bits = 8U * block->min.length, fewest = block->min.length == IPV4_LENGTH ? 4 : 8;
    guint64 fixed;

    if (!g_ascii_string_to_unsigned(length, 10, fewest, bits, &fixed, NULL))
        return fail_input(error, "expected a prefix length from %u to %u, got '%s'", fewest, bits,
                          length);
    block->max = block->min;
    for (guint64 bit = fixed; bit < bits; bit++) {
        const uint8_t mask = (uint8_t)(0x80 >> bit % 8);

        if (block->min.octets[bit / 8] & mask)
            return fail_input(error, "'%s/%s' has bits set beyond its prefix", address, length);
        block->max.octets[bit / 8] |= mask;
    }
    return true;
}

static bool parse_block(G_GNUC_UNUSED const Option *option, const Value *value, void *field,
                        GError **error)
{
    if (!value || value->kind != VALUE_TEXT || value->text->str[0] == '\0')
        return option_fail_expected(
            error, "a block such as '239.0.0.0/8' or '224.1.0.0-224.1.0.9', or a group", value);

    const char *text = value->text->str;
    g_auto(GStrv) parts = g_strsplit_set(text, "/-", 2);
    GroupRange *block = field;

    if (parts[1] && text[strlen(parts[0])] == '/')
        return parse_prefix(parts[0], parts[1], block, error);
    if (!ip_group_parse(parts[0], &block->min, error) ||
        !ip_group_parse(parts[1] ? parts[1] : parts[0], &block->max, error))
        return false;
    if (block->min.length != block->max.length)
        return fail_input(error, "the block '%s' mixes IPv4 and IPv6", text);
    return ip_address_compare(&block->min, &block->max, NULL) <= 0 ||
           fail_input(error, "the block '%s' ends before it begins", text);
}

static bool parse_blocks(const Option *option, const Value *value, void *field, GError **error)
{
    static const OptionType block = {"a block", parse_block, NULL};

    return option_parse_array(&block, sizeof(GroupRange), option, value, field, error);
}

static const OptionType blocks_type = {"a block of groups or a list of them", parse_blocks,
                                       option_clear_array};

GArray *mrouter_config_blocks(const MrouterConfig *config, uint8_t length)
{
    const GroupRange all = range_of_all_groups(length);
    const bool takes_all = length == IPV6_LENGTH ? config->ipv6 : !config->blocks;
    GArray *set = ranges_new(takes_all ? &all : NULL);

    for (guint i = 0; config->blocks && !takes_all && i < config->blocks->len; i++) {
        if (ranges_at(config->blocks, i)->min.length == length)
            ranges_add(set, ranges_at(config->blocks, i));
    }
    for (guint i = 0; config->exclude && i < config->exclude->len; i++)
        ranges_punch(set, ranges_at(config->exclude, i));
    return set;
}

/* The options. */

#define AT(field) offsetof(MrouterConfig, field)

const Option mrouter_options[] = {
    {"interfaces", OPTION_AGENTS, AT(interfaces),
     .help = "those that it routes between; by default all that its host has or gets"},
    {"blocks", &blocks_type, AT(blocks),
     .help = "the groups that it joins and forwards, such as '239.0.0.0/8'; by default class D"},
    {"ipv6", OPTION_BOOL, AT(ipv6), .fallback = "false", .help = "adds all of ff00::/8 to them"},
    {"exclude", &blocks_type, AT(exclude), .help = "blocks that are taken out of them"},
    {"membership", OPTION_CHOICE, AT(membership), .fallback = "grouplist",
     .choices = (const char *const[]){"grouplist", "igmp", "all", NULL},
     .help =
         "how it finds members: by asking the MARS or MIS (IGMP on LANs), by IGMP everywhere, or "
         "not at all, and then it forwards all groups"},
    {"grouplist_interval", OPTION_DURATION, AT(grouplist_interval), .fallback = "5s", .min = 0.001,
     .max = 86400, .help = "time between GROUPLIST_REQUESTs"},
    {"query_interval", OPTION_DURATION, AT(query_interval), .fallback = "60s", .min = 0.001,
     .max = 86400, .help = "time between IGMP queries"},
    {"startup_queries", OPTION_COUNT, AT(startup_queries), .fallback = "3", .min = 1, .max = 100,
     .help = "queries, 4 s apart, with which it starts"},
    {"missed_queries", OPTION_COUNT, AT(missed_queries), .fallback = "2", .min = 1, .max = 20,
     .help = "a report is good for so many queries and query intervals, and 20 s more"},
    {"hello_interval", OPTION_DURATION, AT(hello_interval), .fallback = "5s", .min = 0.001,
     .max = 3600, .help = "time between HELLOs"},
    {"dead_factor", OPTION_COUNT, AT(dead_factor), .fallback = "3", .min = 2, .max = 100,
     .help = "HELLO intervals of silence after which its neighbours take it for dead"},
    {"prune_lifetime", OPTION_DURATION, AT(prune_lifetime), .fallback = "3min", .min = 0.001,
     .max = 86400, .help = "how long its PRUNEs and ASSERTs hold"},
    {"repeat_interval", OPTION_DURATION, AT(repeat_interval), .fallback = "1s", .min = 0.001,
     .max = 3600, .help = "least time before it repeats a PRUNE, a GRAFT or an ASSERT"},
    {"graft_count", OPTION_COUNT, AT(graft_count), .fallback = "3", .min = 1, .max = 100,
     .help = "times that it sends each GRAFT, which nobody acknowledges"},
    FORWARDER_OPTIONS(AT(forwarder)),
    {0},
};

bool mrouter_config_check(const void *settings, GError **error)
{
    g_autoptr(GArray) ipv4 = mrouter_config_blocks(settings, IPV4_LENGTH);
    g_autoptr(GArray) ipv6 = mrouter_config_blocks(settings, IPV6_LENGTH);

    if (MAX(ipv4->len, ipv6->len) > MROUTE_MOST_BLOCKS)
        return fail_input(error, "'blocks' and 'exclude' leave more than %d blocks",
                          MROUTE_MOST_BLOCKS);
    return ipv4->len + ipv6->len > 0 ||
           fail_input(error, "'blocks' and 'exclude' leave no group to forward");
}

SimTime mrouter_member_lifetime(const MrouterConfig *config)
{
    return config->missed_queries * config->query_interval + LONGEST_REPORT_DELAY;
}

/* A dead neighbour is missed, members are learnt again, and a PRUNE whose GRAFTs were lost ends. */
SimTime mrouter_settling_time(const void *settings)
{
    const MrouterConfig *config = settings;

    return (config->dead_factor + 2) * config->hello_interval + config->prune_lifetime +
           MAX(config->query_interval + LONGEST_REPORT_DELAY, config->grouplist_interval);
}

/* The host. */

static bool share_a_cluster(const Agent *one, const Agent *other)
{
    if (!interface_is(one, &mars_client_model) || !interface_is(other, &mars_client_model))
        return false;

    const MarsEndpointConfig *a = agent_config(one), *b = agent_config(other);
    const IpAddress ipv4 = group_of_all_hosts(IPV4_LENGTH), ipv6 = group_of_all_hosts(IPV6_LENGTH);

    return atm_address_equal(&g_array_index(a->mars, AtmAddress, 0),
                             &g_array_index(b->mars, AtmAddress, 0)) &&
           ((interface_carries(one, &ipv4) && interface_carries(other, &ipv4)) ||
            (interface_carries(one, &ipv6) && interface_carries(other, &ipv6)));
}

/* RFC 2022 §8.6 has one interface for each cluster. With two it would double the members' packets.
 */
static bool check_clusters(const GPtrArray *interfaces, GError **error)
{
    for (guint i = 0; i < interfaces->len; i++) {
        for (guint j = 0; j < i; j++) {
            if (share_a_cluster(interfaces->pdata[j], interfaces->pdata[i]))
                return fail_input(
                    error, "%s and %s are in the same cluster; a router needs only one",
                    agent_name(interfaces->pdata[j]), agent_name(interfaces->pdata[i]));
        }
    }
    return true;
}

bool mrouter_admit(const Host *host, void *settings, GError **error)
{
    const GPtrArray *interfaces = ((const MrouterConfig *)settings)->interfaces;

    for (guint i = 0; i < host->agents->len; i++) {
        if (agent_model(host->agents->pdata[i]) == &mrouter_model)
            return fail_input(error, "'%s' is a router already", host->node->name);
    }
    for (guint i = 0; interfaces && i < interfaces->len; i++) {
        if (!interface_check(host, interfaces->pdata[i], "interfaces", error))
            return false;
    }
    if (interfaces && interfaces->len < 2)
        return fail_input(error, "option 'interfaces': a router needs at least two");
    return check_clusters(interfaces ? interfaces : host->agents, error);
}
