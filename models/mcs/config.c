#include "models/mcs/config.h"

#include "models/mcs/mcs.h"
#include "sim/host/host.h"

guint mcs_list_count(const McsConfig *config)
{
    return 1 + (config->further ? config->further->len : 0);
}

const McsList *mcs_list_at(const McsConfig *config, guint index)
{
    return index == 0 ? &config->first : &g_array_index(config->further, McsList, index - 1);
}

/* The prefix does not count, so that an MCS which has moved still knows its place. */
guint mcs_list_place(const McsList *list, const AtmAddress *mcs)
{
    guint place = 0;

    while (place < list->mcslist->len &&
           memcmp(g_array_index(list->mcslist, AtmAddress, place).octets + ATM_PREFIX_LENGTH,
                  mcs->octets + ATM_PREFIX_LENGTH, ATM_ADDRESS_LENGTH - ATM_PREFIX_LENGTH) != 0)
        place++;
    return place;
}

/* Each MCS is given the list before the later ones exist, so a host may stand for its MCS. */
static bool parse_member(const Option *option, const Value *value, void *field, GError **error)
{
    const Host *host = value_as_object(value, "host");

    if (!host)
        return OPTION_ADDRESS->parse(option, value, field, error);
    for (guint i = 0; i < host->agents->len; i++) {
        if (agent_model(host->agents->pdata[i]) == &mcs_model) {
            *(AtmAddress *)field = *agent_address(host->agents->pdata[i]);
            return true;
        }
    }
    *(AtmAddress *)field = host_next_address(host);
    return true;
}

static bool parse_mcslist(const Option *option, const Value *value, void *field, GError **error)
{
    static const OptionType member = {"an MCS", parse_member, NULL};

    return option_parse_array(&member, sizeof(AtmAddress), option, value, field, error);
}

static const OptionType option_type_mcslist = {"hosts, agents or addresses", parse_mcslist,
                                               option_clear_array};

static const Option list_options[] = {
    {"groups", OPTION_GROUPS, offsetof(McsList, groups), .required = true, .help = "its groups"},
    {"mcslist", &option_type_mcslist, offsetof(McsList, mcslist), .help = "their MCSs"},
    {0},
};

static bool parse_list(G_GNUC_UNUSED const Option *option, const Value *value, void *field,
                       GError **error)
{
    return options_parse(list_options, value, field, error);
}

static bool parse_lists(const Option *option, const Value *value, void *field, GError **error)
{
    static const OptionType list = {"a table", parse_list, NULL};

    return option_parse_array(&list, sizeof(McsList), option, value, field, error);
}

static void clear_lists(void *field)
{
    const GArray *lists = *(GArray **)field;

    for (guint i = 0; lists && i < lists->len; i++)
        options_clear(list_options, &g_array_index(lists, McsList, i));
    option_clear_array(field);
}

static const OptionType option_type_lists = {"tables of 'groups' and 'mcslist'", parse_lists,
                                             clear_lists};

#define AT(field) offsetof(McsConfig, field)

/* RFC 2149 §4.3: its VCs have no idle timer, and a packet that finds none is dropped. */
const Option mcs_options[] = {
    {"groups", OPTION_GROUPS, AT(first.groups), .help = "the groups that it serves"},
    {"mcslist", &option_type_mcslist, AT(first.mcslist),
     .help = "the MCSs of those groups, this one among them, in their order of succession"},
    {"mcslists", &option_type_lists, AT(further), .help = "further groups with other mcslists"},
    {"hello_interval", OPTION_DURATION, AT(election.timers.interval), .fallback = "1s",
     .positive = true, .help = "time between HELLOs from the active MCS"},
    {"dead_factor", OPTION_COUNT, AT(election.timers.dead_factor), .fallback = "3", .min = 1,
     .max = UINT16_MAX, .help = "missed HELLOs after which it is taken for dead"},
    {"majority", OPTION_BOOL, AT(election.majority), .fallback = "true",
     .help = "a candidate needs the votes of half of those after it; false is a repair"},
    {"reconcile", OPTION_BOOL, AT(election.reconcile), .fallback = "false",
     .help = "repair: no MCS is given up, and of two active ones the later steps down"},
    {"doubt_timers", OPTION_BOOL, AT(election.doubt_timers), .fallback = "false",
     .help = "repair: one HELLO alone makes a standby's wait at most ten times longer"},
    FORWARDER_OPTIONS(AT(forwarder)),
    MARS_ENDPOINT_OPTIONS("0", "32", "0"),
    {0},
};

static bool check_mcslist(const McsList *list, GError **error)
{
    const GArray *mcslist = list->mcslist;

    if (!list->groups || list->groups->len == 0)
        return fail_input(error, "'mcslist' needs 'groups'");
    for (guint i = 0; i < mcslist->len; i++) {
        for (guint j = 0; j < i; j++) {
            if (atm_address_equal(&g_array_index(mcslist, AtmAddress, i),
                                  &g_array_index(mcslist, AtmAddress, j)))
                return fail_input(error, "items %u and %u of 'mcslist' are the same", j + 1, i + 1);
        }
    }
    return true;
}

static bool check_groups(const McsConfig *config, const GArray *groups, GHashTable *seen,
                         GError **error)
{
    for (guint i = 0; groups && i < groups->len; i++) {
        IpAddress *group = &g_array_index(groups, IpAddress, i);

        if (!mars_endpoint_check_group(&config->endpoint, group, error))
            return false;
        if (!g_hash_table_add(seen, group)) {
            g_autofree char *name = ip_address_format(group);

            return fail_input(error, "group %s is named twice", name);
        }
    }
    return true;
}

bool mcs_check(const void *data, GError **error)
{
    const McsConfig *config = data;
    g_autoptr(GHashTable) seen = g_hash_table_new(ip_address_hash, ip_address_key_equal);

    for (guint i = 0; i < mcs_list_count(config); i++) {
        const McsList *list = mcs_list_at(config, i);

        if (!check_groups(config, list->groups, seen, error) ||
            (list->mcslist && !check_mcslist(list, error)))
            return false;
    }
    return mars_endpoint_check(&config->endpoint, error) &&
           hello_timers_check(&config->election.timers, error);
}

bool mcs_admit(const Host *host, void *config, GError **error)
{
    const AtmAddress own = host_next_address(host);

    for (guint i = 0; i < mcs_list_count(config); i++) {
        const McsList *list = mcs_list_at(config, i);

        if (list->mcslist && mcs_list_place(list, &own) == list->mcslist->len)
            return fail_input(error, "the new MCS on '%s' is not in its own 'mcslist'",
                              host->node->name);
    }
    return true;
}

/* A dead interval to notice, one for each candidate, and one to add a standby again. */
SimTime mcs_settling_time(const void *data)
{
    const McsConfig *config = data;
    const HelloTimers *timers = &config->election.timers;
    guint longest = 0;

    for (guint i = 0; i < mcs_list_count(config); i++) {
        if (mcs_list_at(config, i)->mcslist)
            longest = MAX(longest, mcs_list_at(config, i)->mcslist->len + 2);
    }
    return mars_endpoint_settling_time(
        &config->endpoint, time_seconds(timers->interval * timers->dead_factor) * longest);
}

SimTime mcs_election_time(const McsConfig *config)
{
    return mcs_settling_time(config) - mars_endpoint_settling_time(&config->endpoint, 0);
}
