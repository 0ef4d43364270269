/* A server group as a whole: its deployment, its checks and its invariants. They see everything. */
#pragma once

#include "models/scsp/scsp.h"
#include "sim/host/deploy.h"

/* A kind of server. A group is its agents that have `sync` and one Server Group ID. */
typedef struct {
    const Model *model;
    size_t base;                               /* of the ScspConfig in its config */
    const Scsp *(*scsp_of)(const void *state); /* of a running agent */
    const char *none_works;                    /* the excuse for that */
} ScspServers;

/* Those of `agents` that are in this one's group. Takes the array. */
GPtrArray *scsp_keep_group(const ScspServers *servers, GPtrArray *agents, const ScspConfig *config);

/* For the model's `admit`: refuses what clashes with its group, and fills in the Sender ID. */
bool scsp_admit(const ScspServers *servers, const World *world, ScspConfig *config, GError **error);

/* For the model's `start`: ends the run if the links of its group do not join all the servers. */
void scsp_require_connected(const ScspServers *servers, Agent *agent);

/* For the protocol's `excuse`: no server works, or those that do have no links to each other. */
const char *scsp_excuse(const ScspServers *servers, const World *world);

/* For an invariant: each working server has the facts of the other working ones, and no more. */
bool scsp_check_replicas(const ScspServers *servers, const World *world, GError **error);

/* For recipes. */

typedef enum { SCSP_FULL_MESH, SCSP_RING, SCSP_CHAIN } ScspGraph;

typedef struct {
    SyncKind sync;
    ScspGraph graph;
} ScspRecipe;

extern const char *const scsp_graph_names[];

/* Rows for a recipe's options, where `base` is the offset of its ScspRecipe. */
/* clang-format off */
#define SCSP_RECIPE_OPTIONS(base) \
    {"sync", OPTION_CHOICE, (base) + offsetof(ScspRecipe, sync), .fallback = "none", \
     .choices = sync_names, .help = "'scsp' shares the hosts among servers with common tables"}, \
    {"sync_graph", OPTION_CHOICE, (base) + offsetof(ScspRecipe, graph), .fallback = "mesh", \
     .choices = scsp_graph_names, .help = "which servers have a link to each other"}
/* clang-format on */

/* The lowest Server Group ID that is not in use. */
uint32_t scsp_free_group(const ScspServers *servers, const World *world);

/* Puts the server at `place` into a group of `count`. `addresses` begins with the earlier ones. */
void scsp_set_peers(Value *settings, const ScspRecipe *recipe, uint32_t group,
                    const Value *addresses, guint place, guint count);

/* The deployment's hosts are shared out in their order. A server stands among its share. */
guint scsp_server_of_host(const Deployment *deployment, guint host, guint server_count);
Node *scsp_place_server(const Deployment *deployment, guint server, guint server_count);

/* A copy of the settings. With `sync`, their list of servers begins at `first`, and goes round. */
Value *scsp_client_settings(const ScspRecipe *recipe, const Value *settings, const char *list,
                            guint first);
