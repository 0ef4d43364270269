/* What the topology builders and sim.topology.load share. */
#pragma once

#include "sim/atm/network.h"

/* The builders take the common options besides their own. */
extern const Option topology_common_options[], topology_tree_options[], topology_row_options[],
    topology_grid_options[], topology_random_options[], topology_load_options[];

/* For the options `switch` and `link`. */
extern const OptionType option_type_switch_config, option_type_link_config;
#define OPTION_SWITCH_CONFIG (&option_type_switch_config) /* NodeConfig */
#define OPTION_LINK_CONFIG (&option_type_link_config)     /* LinkConfig */

/* Gives the defaults to each whose option was not given. */
void topology_complete_configs(NodeConfig *node, LinkConfig *link);
