/* The options `switch` and `link`, which the builders and the loader share. */
#pragma once

#include "sim/atm/network.h"

extern const OptionType option_type_switch_config, option_type_link_config;
#define OPTION_SWITCH_CONFIG (&option_type_switch_config) /* NodeConfig */
#define OPTION_LINK_CONFIG (&option_type_link_config)     /* LinkConfig */

/* Gives the defaults to each whose option was not given. */
void topology_complete_configs(NodeConfig *node, LinkConfig *link);
