/* What the files of the host layer share. No protocol includes this. */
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
    GQueue early_packets; /* of GBytes: sent before it first started */
    GPtrArray *services;  /* the registry's lists that it has put itself on, or NULL */
    SimTime listed_until; /* 0: for as long as it runs */
};

static inline Clock *agent_clock(const Agent *agent)
{
    return agent->host->world->clock;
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
} Indication;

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

/* hang.c */
void host_indicate(const Indication *indication);
bool host_is_silent(const Host *host);
void host_drop_indications(Host *host, const Agent *agent); /* NULL: those of all agents */
void host_free_hang(Host *host);

/* registry.c */
GHashTable *registry_new(void);
void registry_withdraw_all(Agent *agent);

/* mobility.c */
void move_free(void *move);

/* host.c */
void host_free(Host *host);

/* ip_layer.c */
struct IpLayer *ip_layer_new(void);
void ip_layer_free(struct IpLayer *layer);
void ip_layer_repeat_joins(Agent *agent);
uint32_t ip_layer_next_sequence(Host *host, const IpAddress *group);
Agent *ip_layer_choose_interface(const Host *host, const IpAddress *group, Agent *via,
                                 GError **error);

/* flow.c */
void flow_free(Flow *flow);
void agent_send_early_packets(Agent *agent);

/* False if the payload is not that of a flow. */
bool flow_read_payload(const IpHeader *header, Packet *packet);
