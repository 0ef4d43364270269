#include "sim/topology/configs.h"

static bool parse_switch_config(G_GNUC_UNUSED const Option *option, const Value *value, void *field,
                                GError **error)
{
    return options_parse(switch_options, value, field, error);
}

static bool parse_link_config(G_GNUC_UNUSED const Option *option, const Value *value, void *field,
                              GError **error)
{
    return options_parse(link_options, value, field, error);
}

const OptionType option_type_switch_config = {"a switch's options", parse_switch_config, NULL};
const OptionType option_type_link_config = {"a link's options", parse_link_config, NULL};

void topology_complete_configs(NodeConfig *node, LinkConfig *link)
{
    if (node->queue == 0)
        options_parse(switch_options, NULL, node, NULL);
    if (link->rate_bps == 0)
        options_parse(link_options, NULL, link, NULL);
}
