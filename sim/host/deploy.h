/* What a recipe for sim.deploy may call. Unlike an agent, it sees the topology. */
#pragma once

#include "sim/host/host.h"

struct Deployment {
    World *world;

    /* The options that all recipes share. */
    GPtrArray *hosts; /* of Host; at least one */
    GArray *groups;   /* of IpAddress; may be empty */
    Node *at;         /* or NULL */
    SimTime spread;
    Value *options; /* by model */
    Value *server;  /* options for the servers' hosts, or NULL */
    bool repairs;   /* the recipe turns on each optional repair of its models */

    Value *result; /* the table that sim.deploy returns */

    const Architecture *recipe;
    const Value *given; /* all options, as the scenario wrote them */
    Value *places;      /* by role, a switch or a list of them; or NULL */
};

extern const Option deploy_options[];

/* Runs the recipe, and returns its result. */
Value *deploy(World *world, const char *architecture, const Value *options, GError **error);

/* `at` if it was given; else the switch with the least total delay to these hosts. */
Node *deploy_place(const Deployment *deployment, Host *const *hosts, size_t count);

/* The switch that `places` gives the server of this role and index, or else `otherwise`. */
Node *deploy_given_place(const Deployment *deployment, const char *role, size_t index,
                         Node *otherwise);

/* A new host named ROLE1, ROLE2…, appended to the result's array ROLE. `places` overrides `at`. */
Host *deploy_server_host(Deployment *deployment, const char *role, Node *at, GError **error);

/*
 * Adds an agent with `settings`, which it takes (a table, or NULL). The user's options for the
 * model override them. A server starts now, and a client at random within `spread`.
 */
Agent *deploy_server(Deployment *deployment, Host *host, const Model *model, Value *settings,
                     GError **error);
Agent *deploy_client(Deployment *deployment, Host *host, const Model *model, Value *settings,
                     GError **error);

/* For settings: the deployment's groups, and the address of the next agent added to a host. */
Value *deploy_groups(const Deployment *deployment);
Value *deploy_next_address(const Host *host);
