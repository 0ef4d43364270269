/* What the files of the host layer share. No protocol includes this. */
#pragma once

#include "sim/atm/uni.h"
#include "sim/host/host.h"
#include "sim/ip/ip_tap.h"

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
    const IpTap *tap;
    void *tap_context;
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
    Agent *interface;
    bool joined;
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

/* Receives what no call brings, through `vc_indications`. It borrows the circuit, of number 0. */
Vc *vc_without_call(Agent *agent, Circuit *circuit, const VcHandler *handler, void *context);

/* hang.c */
void host_indicate(const Indication *indication);
bool host_is_silent(const Host *host);
void host_drop_indications(Host *host, const Agent *agent); /* NULL: those of all agents */
void host_free_hang(Host *host);

/* registry.c */
GHashTable *registry_new(void);
void registry_withdraw_all(Agent *agent);

/* mobility.c */
void move_free(void *data);

/* host.c */
Host *host_new_without_atm(World *world, const char *name, GError **error);
void host_free(Host *host);

/* ip_layer.c */
struct IpLayer *ip_layer_new(void);
guint ip_layer_group_count(const Host *host); /* that it has joined, sent to or heard */
void ip_layer_free(struct IpLayer *layer);
void ip_layer_undo_joins(const Agent *owner); /* those that it made with agent_join */
void ip_layer_repeat_joins(Agent *agent);
bool ip_layer_has_joined_through(const Agent *interface, const IpAddress *group);
uint32_t ip_layer_next_sequence(Host *host, const IpAddress *group);
Agent *ip_layer_choose_interface(const Host *host, const IpAddress *group, Agent *via,
                                 GError **error);

/* ip_tap.c */
bool ip_taps_take(Agent *interface, const IpHeader *header, Octets octets);
void ip_taps_tell_sent(const Agent *sender, Agent *interface, Octets octets);
void ip_tap_tell_membership(Agent *agent, Agent *interface, const Membership *membership,
                            bool joined);

/* reservation.c */
void host_tell_plans(const Host *host, const IpAddress *group);
void agent_repeat_plans(Agent *agent);

/* flow.c */
void flow_free(Flow *flow);
void agent_send_early_packets(Agent *agent);

/* The invariants packet_intact and no_echo, for a packet that the agent hands up. */
void flow_check_packet(const Agent *agent, const IpHeader *header, const Packet *packet);

/* False if the payload is not that of a flow. */
bool flow_read_payload(const IpHeader *header, Packet *packet);
