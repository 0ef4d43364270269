/* An MCS's state, which its commands and the invariants share. */
#pragma once

#include "models/mars/endpoint/endpoint.h"
#include "models/mcs/config.h"
#include "sim/host/invariant.h"

typedef struct Mcs Mcs;

/* Groups that it serves together, or not at all. */
typedef struct {
    Mcs *mcs;
    const McsList *list;
    GArray *ranges; /* of GroupRange, as each goes into its MARS_MSERV */
    uint32_t hello_group;
    bool is_active;
    Election *election; /* NULL if it has no mcslist, or has deregistered */
} McsService;

struct Mcs {
    Agent *agent;
    const McsConfig *config;
    MarsEndpoint *endpoint;
    Forwarder *forwarder;
    McsService *services; /* one for each list of the config */
    guint service_count;
    bool is_withdrawn;
};

void service_start(McsService *service);
void service_stop(McsService *service);
void service_subscribe(const McsService *service, const GroupRange *range, bool serves);

extern const Command mcs_commands[];
void mcs_describe(const void *state, Value *table);
extern const Invariant mcs_invariants[];
