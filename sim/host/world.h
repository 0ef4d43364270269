/* One run's clock, network and hosts. There is no global state. sim/ip/stack.h makes one. */
#pragma once

#include "sim/atm/network.h"
#include "sim/host/protocol.h"

typedef struct Host Host;
typedef struct Flow Flow;

/* An application's packet, as another reads it. */
typedef struct {
    const Host *sender;
    IpAddress group;
    uint32_t sequence; /* counts the sender's packets to the group, from 0 */
    SimTime sent;
    const Flow *flow;   /* known only as it is sent */
    const void *origin; /* the same for all of one sender and group, and quick to compare */
} Packet;

/* What befalls a frame in a server's queue, or in that of a LAN. */
typedef enum { QUEUE_ENTERED, QUEUE_LEFT, QUEUE_OVERFLOWED, QUEUE_EMPTIED } QueueEvent;

/* What the host layer reports. Each callback is optional. */
typedef struct {
    void *context;
    void (*membership_changed)(void *context, const Host *host, const Membership *membership,
                               bool joined);
    void (*host_crashed)(void *context, const Host *host, bool crashed);
    void (*packet_sent)(void *context, const Packet *packet);

    /* Another host's packet reached the IP layer, which hands it on only if it is `wanted`. */
    void (*packet_arrived)(void *context, const Host *host, const Packet *packet, bool wanted);

    void (*noted)(void *context, const Agent *agent, const Note *note);
    void (*fault_started)(void *context, uint32_t number);
    void (*violated)(void *context, const char *invariant, const char *message);

    void (*frame_queued)(void *context, const Host *host, Octets frame, QueueEvent event);

    /* An injected fault altered a control message, or refused a call. `to` may be NULL. */
    void (*fault_struck)(void *context, uint32_t number, const Node *from, const Node *to);

    /* An agent there is about to act, but not for a frame or packet. With NULL, the scenario is. */
    void (*agents_stirring)(void *context, const Host *host);

    /* As the network's `frame_delivered`. Among many receivers, each one's node is a wait for
     * memory. */
    void (*frame_handed)(void *context, const Host *host, const Circuit *circuit,
                         const Frame *frame);
} HostObserver;

/* Stands between the network and the agents. It passes a frame on with vc_hand_over, or not. */
typedef bool FrameInterceptor(void *context, Vc *vc, Frame *frame); /* true: it took the frame */

typedef struct World {
    Protocols protocols;
    uint64_t seed;
    Clock *clock;
    Network *network;
    GPtrArray *hosts, *flows, *lans; /* in the order of making */
    ObserverTable *observers;        /* of HostObserver */
    struct Registry *registry;       /* see registry.h */
    GPtrArray *moves;                /* that are under way; see mobility.h */
    FrameInterceptor *interceptor;
    void *interceptor_context;
    GError *failure;
    bool is_asking; /* an agent is in the middle of an event, and waits for a scenario's function */
    SimTime disturbed; /* the last join, leave, new flow, move or start of an agent */

    struct Reading *readings; /* see reading.h */
    struct Reading *reading;  /* that of the frame which an agent is being handed, or NULL */
    bool has_hung;            /* some host has, at some time */

    struct Script *script;          /* the scenario layer's */
    const struct UpperLayer *upper; /* the IP layer, which owns `flows` and `lans` */

    SimTime agents_due;       /* when the last agent that was added starts */
    SimTime moved, commanded; /* the last arrival of a node, and command to an agent; or 0 */
} World;

/* Observers hear nothing of this. Stop your own timers first. */
void world_free(World *world);

void world_observe(World *world, const HostObserver *observer);
#define WORLD_NOTIFY(world, event, ...) \
    OBSERVERS_NOTIFY((world)->observers, HostObserver, event, __VA_ARGS__)

/* Fails if a callback has called world_fail, if time stands still, or if memory runs short. */
bool world_run_until(World *world, SimTime end, GError **error);

static inline bool world_check_not_asking(const World *world, GError **error)
{
    return !world->is_asking ||
           fail_input(error, "not while an agent waits for this function's result; use sim.after");
}

static inline void world_note_disturbance(World *world)
{
    world->disturbed = clock_now(world->clock);
}

/* Ends the run from inside a callback. Takes the error. */
void world_fail(World *world, GError *error);
