/*
 * What a protocol's agent may call: the primitives of RFC 2022 §3.4, frames as octets, timers and
 * its own random stream. Its host's IP layer is in sim/ip/interface.h and sim/ip/ip_tap.h.
 *
 * Every callback runs to its end, and none is made from inside a call to this header. Only
 * agent_ask runs other code: the scenario's function, which may then change nothing.
 */
#pragma once

#include "sim/atm/address.h"
#include "sim/atm/circuit.h"
#include "sim/core/clock.h"
#include "sim/core/random.h"
#include "sim/host/ip_address.h"

typedef struct Agent Agent;
typedef struct Vc Vc;

/* The agent itself. */

const void *agent_config(const Agent *agent);
const char *agent_name(const Agent *agent); /* "HOST/MODEL" */
const AtmAddress *agent_address(const Agent *agent);
IpAddress agent_ip_address(const Agent *agent, uint8_t length); /* IPV4_LENGTH or IPV6_LENGTH */
SimTime agent_now(const Agent *agent);
Random *agent_random(Agent *agent);
bool agent_speaks_uni_3_0(const Agent *agent);

/* Answers to one more address until it stops or moves; false if that is taken. */
bool agent_add_address(Agent *agent, const AtmAddress *address);

/* Counts one of the notes that its model declares: a transition, or a reason for a drop. */
void agent_note(Agent *agent, const char *name);

/*
 * Calls the scenario's function, which it gave as the option `name`, and parses the result into
 * `field`. After an error, which ends the run, it returns false.
 */
bool agent_ask(Agent *agent, const char *name, Callback *function, const Value *argument,
               const Option *answer, void *field);

/* Timers. A crash stops them all, and while the host hangs they wait. */

/* Lives inside its owner, who stops it before freeing it. */
typedef struct {
    Timer timer;
    List in_agent;
    Agent *agent;
    TimerFunction *fire;
    void *context;
} AgentTimer;

void agent_timer_init(AgentTimer *timer, Agent *agent, TimerFunction *fire, void *context);
void agent_timer_start(AgentTimer *timer, SimTime delay); /* moves it if it is running */
void agent_timer_stop(AgentTimer *timer);
bool agent_timer_is_running(const AgentTimer *timer);

/* VCs. */

/* Each callback is optional. A VC that is gone must not be used once the callback returns. */
typedef struct {
    void (*ack)(void *context, Vc *vc, const AtmAddress *party); /* L_ACK */

    /* ERR_L_RQFAILED. If vc_is_gone(), it had no other party. */
    void (*fail)(void *context, Vc *vc, const AtmAddress *party, Cause cause);

    /* ERR_L_DROP. When the last leaf drops, `release` comes in its place. */
    void (*drop)(void *context, Vc *vc, const AtmAddress *party, Cause cause);

    /* ERR_L_RELEASE. The VC is gone. */
    void (*release)(void *context, Vc *vc, Cause cause);

    /* A whole AAL5 SDU, borrowed. */
    void (*frame)(void *context, Vc *vc, Octets frame);
} VcHandler;

typedef struct {
    VcRole role;
    uint32_t tag; /* reaches the called party in the SETUP, to name the call or its purpose */
    const VcHandler *handler;
    void *context;
    Traffic traffic; /* for all its leaves, and both ways; all zero is best effort */
} VcOptions;

Vc *vc_call(Agent *agent, const AtmAddress *party, const VcOptions *options);      /* L_CALL_RQ */
Vc *vc_multicast(Agent *agent, const AtmAddress *party, const VcOptions *options); /* L_MULTI_RQ */

/* L_MULTI_ADD; false if it is a party already. Before the VC is up, the request waits. */
bool vc_add(Vc *vc, const AtmAddress *party);

/* L_MULTI_DROP, also while it is being added. Dropping the last party releases: then true. */
bool vc_drop(Vc *vc, const AtmAddress *party);

/* L_RELEASE, in any state and from either end. The VC is gone, with no further callback. */
void vc_release(Vc *vc);

/* False if the VC is not up, carries no data from this end, or the SDU is empty or too long. */
bool vc_send(Vc *vc, Octets frame);
bool vc_send_parts(Vc *vc, Octets header, Octets body);

/* A frame that is surely no control message, which spares asking every decoder. */
bool vc_send_data(Vc *vc, Octets header, Octets body);

/* With CLP = 1: on a VBR VC it counts only against the peak rate, and is the first to be lost. */
bool vc_send_excess(Vc *vc, Octets header, Octets body);

/* As a control message that no decoder knows. The names must outlast the run. */
bool vc_send_named(Vc *vc, Octets frame, const char *protocol, const char *type);

/* An incoming VC starts with its model's `incoming` handler and the agent's state as context. */
void vc_set_handler(Vc *vc, const VcHandler *handler, void *context);

/* A way to read octets into a struct. The result must depend on nothing but the octets. */
typedef struct {
    void (*read)(Octets octets, void *result);
    size_t size; /* of the result */
} FrameFormat;

/*
 * Within `frame`: as `format->read(octets, own)`, but of a multipoint VC's thousands of leaves only
 * the first need do the work. Returns `own` or that leaf's result, good until the callback returns.
 */
const void *vc_read(const Vc *vc, const FrameFormat *format, Octets octets, void *own);

const AtmAddress *vc_peer(const Vc *vc); /* the caller, or at the root the first party */
uint32_t vc_tag(const Vc *vc);
const Traffic *vc_traffic(const Vc *vc);
bool vc_is_multipoint(const Vc *vc);
bool vc_is_root(const Vc *vc);
bool vc_is_up(const Vc *vc);
bool vc_is_gone(const Vc *vc);
bool vc_has_party(const Vc *vc, const AtmAddress *party);

/* What the host's IP layer tells an interface. */

/* What an application or a router joins or leaves. */
typedef struct {
    IpAddress first, last; /* equal for one group */
    bool forwarding;       /* by a router, for its own reasons */
    const Value *scope;    /* as the scenario gave it, or NULL */
    IpAddress source;      /* the only one that it wants; none for all */
} Membership;

static inline bool membership_covers(const Membership *membership, const IpAddress *group)
{
    return ip_address_compare(&membership->first, group, NULL) <= 0 &&
           ip_address_compare(group, &membership->last, NULL) <= 0;
}

/* Option types for peers. */

/* An agent's address as it is when the option is set, or 20 octets. */
extern const OptionType option_type_address, option_type_addresses;
#define OPTION_ADDRESS (&option_type_address)     /* AtmAddress; all zero if not given */
#define OPTION_ADDRESSES (&option_type_addresses) /* GArray * of AtmAddress; NULL if not given */
