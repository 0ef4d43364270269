/* A host: an ATM interface, the agents on it, and applications that join groups and send. */
#pragma once

#include "sim/host/world.h"

struct Host {
    World *world;
    Node *node;
    uint32_t number;              /* its index in the world's `hosts` */
    uint32_t node_number;         /* its node's, at hand for each packet */
    bool is_server;               /* it has a server's agent */
    bool is_tapped;               /* an agent has tapped its IP layer */
    uint64_t tapped_protocols;    /* a bit for each IP protocol, modulo 64, that a tap may want */
    struct IpGroup *latest_group; /* the IP layer's: that it last got a packet for, or NULL */

    GPtrArray *agents; /* in the order of adding, which gives their selectors */
    GPtrArray *flows;  /* in the order of making; this and the next three are the IP layer's */
    GPtrArray *reservations; /* likewise, or NULL */
    struct IpLayer *ip;      /* what it has joined and received */
    const uint8_t *sending;  /* the packet that an application is handing down, or NULL */
    uint32_t hangs;          /* that overlap now */
    struct Hang *hang;       /* what waits for the hang to end */
};

Host *host_new(World *world, const char *name, Node *at, const HostConfig *config, GError **error);

/* A host that is only on LANs has neither a link nor a switch: these two then give NULL. */
Link *host_link(const Host *host);
Node *host_switch(const Host *host);
bool host_check_atm(const Host *host, GError **error); /* fails for such a host */

/* 10.0.0.1 or fd00::1 for the first host, and so on. */
IpAddress host_ip_address(const Host *host, uint8_t length);

/* That is rank 0. Its further interfaces have 10.16.0.1 or fd00::10:1, 10.32.0.1, and so on. */
IpAddress host_ranked_address(const Host *host, uint32_t rank, uint8_t length);
Host *world_host_at(const World *world, const IpAddress *address); /* of any rank; or NULL */

/* `options` are the model's and `start`. Even if that is now, it starts as an event of its own. */
Agent *host_add_agent(Host *host, const Model *model, const Value *options, GError **error);
extern const Option agent_options[];
Agent *host_find_agent(const Host *host, const Model *model); /* the first, or NULL */
AtmAddress host_next_address(const Host *host);               /* that its next agent will have */

/* Crashes and hangs nest: the host works again when each has been undone. */
void host_crash(Host *host);
void host_restart(Host *host);
void host_hang(Host *host);
void host_resume(Host *host);

static inline bool host_is_crashed(const Host *host)
{
    return host->node->crashes > 0;
}

/* Agents, as scenarios and checks see them. */

Host *agent_host(const Agent *agent);
const Model *agent_model(const Agent *agent);
const Note *agent_notes(const Agent *agent); /* those that it may count; may be NULL */
void *agent_state(const Agent *agent);       /* NULL unless it is running */
Value *agent_describe(const Agent *agent);   /* a table; NULL unless it is running */
bool agent_note_count(const Agent *agent, const char *name, uint64_t *count, GError **error);

/* Runs one of the model's commands, starting the agent first if it is due. */
bool agent_command(Agent *agent, const char *name, const Value *argument, Value **result,
                   GError **error);

/* Starts it at once if its start is due now, so that a scenario can use it straight away. */
void agent_start_if_due(Agent *agent);

/* For a FrameInterceptor. A held VC stays readable, though it may be gone. */
Agent *vc_agent(const Vc *vc);
void vc_hold(Vc *vc);
void vc_let_go(Vc *vc);
void vc_hand_over(Vc *vc, Frame *frame);

extern const OptionType option_type_switch, option_type_host, option_type_hosts, option_type_agent,
    option_type_agents;
#define OPTION_SWITCH (&option_type_switch) /* Node * */
#define OPTION_HOST (&option_type_host)     /* Host *; an agent stands for its host */
#define OPTION_HOSTS (&option_type_hosts)   /* GPtrArray * of Host, each once */
#define OPTION_AGENT (&option_type_agent)   /* Agent * */
#define OPTION_AGENTS (&option_type_agents) /* GPtrArray * of Agent */
