/* The options of sim.chaos. */
#include "sim/explore/chaos.h"
#include "sim/explore/churn.h"

enum { MOST_IN_ONE_CALL = 1000 };

static bool parse_kind(G_GNUC_UNUSED const Option *option, const Value *value, void *field,
                       GError **error)
{
    if (!value || value->kind != VALUE_TEXT)
        return option_fail_expected(error, "the name of a fault", value);
    *(const FaultKind **)field = fault_find_kind(value->text->str, error);
    return *(const FaultKind **)field != NULL;
}

static bool parse_kinds(G_GNUC_UNUSED const Option *option, const Value *value, void *field,
                        GError **error)
{
    static const OptionType kind = {"a fault's name", parse_kind, NULL};

    return option_parse_array(&kind, sizeof(FaultKind *), &(Option){.required = true}, value, field,
                              error);
}

static const OptionType kinds_type = {"a list of faults' names", parse_kinds, option_clear_array};

static bool parse_change(G_GNUC_UNUSED const Option *option, const Value *value, void *field,
                         GError **error)
{
    if (!value || value->kind != VALUE_TEXT)
        return option_fail_expected(error, "the name of a change", value);
    *(const Change **)field = change_find(value->text->str, error);
    return *(const Change **)field != NULL;
}

static bool parse_changes(G_GNUC_UNUSED const Option *option, const Value *value, void *field,
                          GError **error)
{
    static const OptionType change = {"a change's name", parse_change, NULL};

    return option_parse_array(&change, sizeof(Change *), &(Option){.required = true}, value, field,
                              error);
}

static const OptionType changes_type = {"a list of 'join', 'send', 'reserve' and 'move'",
                                        parse_changes, option_clear_array};

const Option chaos_options[] = {
    {"from", OPTION_DURATION, offsetof(ChaosConfig, from),
     .help = "no fault starts earlier; by default now"},
    {"to", OPTION_DURATION, offsetof(ChaosConfig, to), .positive = true,
     .help = "all have ended by then; by default two minutes after `from`"},
    {"kinds", &kinds_type, offsetof(ChaosConfig, kinds),
     .help = "the kinds to draw from; by default all"},
    {"targets", OPTION_VALUE, offsetof(ChaosConfig, targets),
     .help = "the switches, hosts and links that may be struck; by default all"},
    {"most", OPTION_COUNT, offsetof(ChaosConfig, most), .fallback = "8", .min = 1,
     .max = MOST_IN_ONE_CALL, .help = "the most faults that are drawn"},
    {"silent", OPTION_BOOL, offsetof(ChaosConfig, silent), .fallback = "false",
     .help = "half of the cuts and partitions are silent"},
    {"permanent", OPTION_BOOL, offsetof(ChaosConfig, permanent), .fallback = "false",
     .help = "some faults last long past `to`, and some never end if the protocols promise to "
             "survive that"},
    {"churn", OPTION_HOSTS, offsetof(ChaosConfig, churn),
     .help = "hosts whose joins, leaves, flows and reservations are drawn too, up to twice `most`"},
    {"changes", &changes_type, offsetof(ChaosConfig, changes),
     .help = "what those hosts do; by default all but moving"},
    {"groups", OPTION_GROUPS, offsetof(ChaosConfig, groups),
     .help = "their groups; by default those in use, and one more"},
    {0},
};
