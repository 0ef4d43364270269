/* The recipe "mesh", and its steps, on which "mcs" builds. */
#pragma once

#include "models/scsp/group.h"

extern const Architecture mesh_architecture;

typedef struct {
    uint32_t mars;
    ScspRecipe scsp;
} MarsRecipe;

/* Rows for a recipe whose config begins with a MarsRecipe. */
/* clang-format off */
#define MARS_RECIPE_OPTIONS \
    {"mars", OPTION_COUNT, offsetof(MarsRecipe, mars), .fallback = "1", .min = 1, .max = 256, \
     .help = "MARSs: the first and its backups, or with `sync` a server group"}, \
    SCSP_RECIPE_OPTIONS(offsetof(MarsRecipe, scsp))
/* clang-format on */

/* Turns on the repairs in the settings of a client or an MCS. */
void mars_repair_endpoint(Value *settings);

/* New hosts at the servers' switch. */
GPtrArray *mars_deploy_hosts(Deployment *deployment, const char *role, uint32_t count,
                             GError **error);

/* Adds the MARSs, and returns the settings with which a client or an MCS uses them. */
Value *mars_deploy_servers(Deployment *deployment, const MarsRecipe *recipe, GError **error);
bool mars_deploy_clients(Deployment *deployment, const MarsRecipe *recipe, const Value *settings,
                         GError **error);
