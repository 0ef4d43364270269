/* What the files of the host layer share, also with the IP layer. No protocol includes this. */
#pragma once

#include "sim/atm/uni.h"
#include "sim/host/host.h"

typedef enum { AGENT_WAITING, AGENT_RUNNING, AGENT_STOPPING, AGENT_STOPPED } AgentPhase;

struct Agent {
    Host *host;
    const Model *model;
    char *name;
    void *config, *state;
    AgentPhase phase;
    SimTime renewed; /* when it last started or registered afresh */
    AtmAddress address;
    Endpoint *endpoint;
    Random random;
    Timer start_timer; /* runs until its time to start has come */
    List timers, vcs;
    uint64_t *note_counts;
    GPtrArray *services;  /* the registry's lists that it has put itself on, or NULL */
    SimTime listed_until; /* 0: for as long as it runs */

    /* The IP layer's. */
    const struct IpTap *tap;
    void *tap_context;
    GQueue early_packets; /* of GBytes: sent before it first started */
};

static inline Clock *agent_clock(const Agent *agent)
{
    return agent->host->world->clock;
}

/* As far as the agent has been told. */
typedef enum { VC_OPENING, VC_UP, VC_GONE } VcState;

struct Vc {
    /* Each frame reads these, which fill one line of the cache. */
    World *world;
    const Host *host;
    const VcHandler *handler;
    void *context;
    const Circuit *circuit;
    AtmAddress peer;
    uint8_t state; /* a VcState */
    bool multipoint : 1, is_root : 1, has_tag : 1;
    bool is_in_use; /* its handler has a frame, which keeps it as a reference would */

    uint32_t references;
    uint32_t tag;
    Traffic traffic;
    List in_agent; /* until it is gone */
    Agent *agent;
    Call *call; /* NULL once signalling has done with it, which the agent may not know yet */
};

/* The layer above is told when to make, renew and free what it keeps in these structs. */
struct UpperLayer {
    void (*host_added)(Host *host);
    void (*agent_starting)(Agent *agent); /* before its model's `start` */
    void (*agent_started)(Agent *agent);
    void (*world_ending)(World *world); /* before its agents stop */
    void (*world_ended)(World *world);  /* they have stopped, and are about to be freed */
};

static inline void agent_report_stirring(const Agent *agent)
{
    WORLD_NOTIFY(agent->host->world, agents_stirring, agent->host);
}

/* Something that an agent is to be told, now or when its host's hang ends. */
typedef struct Indication {
    void (*give)(const struct Indication *indication);
    Agent *agent;
    Vc *vc;
    AtmAddress party;
    Cause cause;
    bool ends_vc;
    Membership membership;
    Agent *interface;
    bool joined;
} Indication;

/* world.c */
World *world_new_under(const struct UpperLayer *upper, Protocols protocols, uint64_t seed);

/* agent.c */
void agent_start(Agent *agent);
void agent_stop(Agent *agent);
void agent_free(Agent *agent);

/* agent_timer.c */
void agent_stop_timers(Agent *agent);
void agent_resume_timers(Agent *agent);

/* vc.c */
extern const UniIndications vc_indications;
void agent_forget_calls(Agent *agent); /* after a crash, which has freed them */
void agent_release_vcs(Agent *agent);

/* Receives what no call brings, through `vc_indications`. It borrows the circuit, of number 0. */
Vc *vc_without_call(Agent *agent, Circuit *circuit, const VcHandler *handler, void *context);

/* hang.c */
void host_indicate(const Indication *indication);
bool host_is_silent(const Host *host);
void host_drop_indications(Host *host, const Agent *agent); /* NULL: those of all agents */
void host_free_hang(Host *host);

/* registry.c */
struct Registry *registry_new(void);
void registry_free(struct Registry *registry);
void registry_withdraw_all(Agent *agent);

/* mobility.c */
void move_free(void *data);

/* host.c */
Host *host_new_without_atm(World *world, const char *name, GError **error);
void host_free(Host *host);
