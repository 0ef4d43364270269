/* A protocol's descriptor: all that the simulator knows of it. Tables end with {0} or NULL. */
#pragma once

#include "sim/host/agent.h"
#include "sim/host/fault_effect.h"

struct Host;

typedef enum {
    NOTE_TRANSITION, /* a step of the protocol */
    NOTE_DETECTION,  /* the agent has noticed that a peer failed */
    NOTE_TAKEOVER,   /* an election or a new registration has succeeded */
    NOTE_DROP,       /* a reason for discarding a message or a packet */
    NOTE_COUNT,      /* anything else that is worth counting */
} NoteKind;

extern const char *const note_kind_names[]; /* ends with NULL */

/* Scenarios read the counts with agent:count(name). They survive a crash. */
typedef struct {
    const char *name;
    NoteKind kind;
    const char *help;
} Note;

/* A method of the agent in scenarios: agent:NAME{…}. A lone argument is the first option. */
typedef struct {
    const char *name;
    const Option *options; /* may be NULL */
    size_t arguments_size;
    bool (*run)(void *state, const void *arguments, Value **result, GError **error);
    const char *help;
} Command;

/* One kind of agent. Only `name`, `help` and `start` are required. */
typedef struct Model {
    const char *name, *help;
    bool is_server;    /* its host counts towards server_vcs, and not member_vcs */
    bool needs_no_atm; /* it makes no calls, so a host that is only on a LAN may have it */

    const Option *options;
    size_t config_size;
    bool (*check)(const void *config, GError **error); /* what no one option can tell */

    /* Checks a new agent against those that exist, and may fill in defaults that depend on them. */
    bool (*admit)(const struct Host *host, void *config, GError **error);

    const Note *notes;
    const Command *commands;

    /* `state` is zeroed at each start. After `stop`, its VCs and timers are cleared for it. */
    size_t state_size;
    void (*start)(void *state, Agent *agent);
    void (*stop)(void *state); /* frees memory; what it sends or releases is ignored */

    void (*on_call)(void *state, Vc *vc); /* L_REMOTE_CALL */
    const VcHandler *incoming;

    /*
     * The host is attached elsewhere, under a new address; its VCs were released when it left.
     * Without this callback, the agent is stopped and started afresh.
     */
    void (*moved)(void *state, const AtmAddress *old_address);

    /* An IP interface has these. After each start, the host repeats its joins. */
    bool (*carries)(const void *config, const IpAddress *group); /* NULL: every group */
    bool (*check_join)(const Agent *agent, const Membership *membership, GError **error);
    void (*join)(void *state, const Membership *membership);
    void (*leave)(void *state, const Membership *membership);
    void (*send)(void *state, const IpAddress *group, Octets packet);
    void (*send_unicast)(void *state, const IpAddress *neighbour, Octets packet); /* optional */

    /* A reservation protocol has this: the host's flows or reservations for the group changed. */
    void (*plans_changed)(void *state, const IpAddress *group); /* see reservation.h */

    /* How long after the last fault its timers may take, at worst, to have repaired everything. */
    SimTime (*settling_time)(const void *config);

    /* Whether it is meant to get packets of groups that its host has not joined. NULL: no. */
    bool (*gets_unwanted)(const Agent *agent);

    /* For a model whose options decide them: these stand in for `is_server` and `notes`. */
    bool (*serves)(const void *config);
    const Note *(*own_notes)(const void *config);

    bool joins_sources; /* as an IP interface, it heeds a membership's `source` */

    /* What an IP interface may offer the routers and reporters on its host. Each is optional. */

    /* Asks which groups from `first` to `last` have members; see agent_report_groups. */
    void (*request_groups)(void *state, const IpAddress *first, const IpAddress *last);

    /* Whether a packet to the group would make it set up a VC. */
    bool (*needs_call)(const void *state, const IpAddress *group);

    /* A multicast router has both of these; see agent_upstream and agent_outputs in ip_tap.h. */
    Agent *(*upstream)(const void *state, const IpAddress *source, const IpAddress *group);
    GPtrArray *(*outputs)(const void *state, const Agent *arrival, const IpAddress *source,
                          const IpAddress *group);

    /* Adds what `atmcast view` shows of it to the table, and changes nothing; see kit/state.h. */
    void (*describe)(const void *state, Value *table);

    /*
     * Whether it is done sooner than `settling_time`, as the faults did not do their worst to it.
     * `quiet` is the time since the last disturbance, or since its own start or last takeover.
     */
    bool (*has_settled)(const void *state, SimTime quiet);
} Model;

enum { MESSAGE_NAME_SIZE = 64 }; /* with its NUL */

/* Control messages of one protocol, for traces, charts and injected faults. */
typedef struct {
    const char *protocol;     /* "BUS" */
    const char *const *types; /* "BUS_HELLO"… */

    /* One of `types`, or NULL if the frame is not such a message. Data frames come by too. */
    const char *(*classify)(Octets frame);

    /* Its fields by name, as a table; NULL if it is malformed. */
    Value *(*decode)(Octets frame);
} Decoder;

typedef struct Invariant Invariant; /* see invariant.h */
struct World;
typedef struct Deployment Deployment; /* see deploy.h */

/* A recipe for sim.deploy. Its options come on top of those that all recipes share. */
typedef struct {
    const char *name, *help;
    const Option *options;
    size_t config_size;
    bool (*deploy)(Deployment *deployment, const void *config, GError **error);
    bool takes_lan_hosts;  /* its `hosts` need not be on a switch */
    bool takes_any_option; /* it does not list its options */
} Architecture;

typedef struct Protocol {
    const char *name;
    const Model *const *models;
    const Decoder *const *decoders;
    const Architecture *const *architectures;

    /* Comes with each interface on a LAN, as its option `interface`; or else once. Optional. */
    const Model *lan_model;

    const Invariant *invariants;
    const char *promise; /* which faults it survives, in a sentence or two */

    /* Why the faults that are still in force are beyond that promise; else NULL. Optional. */
    const char *(*excuse)(const struct World *world);

    /* Whether a scenario may speak of a type of message that no decoder lists yet. Optional. */
    bool (*admits_type)(const struct Protocol *protocol, const char *type);

    /* The IP protocol numbers of its messages, which no application is to get; ends with 0. */
    const uint8_t *ip_protocols;

    /* What its timers imply, on top of the protocols that it uses. Without it, none is watched. */
    OutageLimits (*outage_limits)(const struct World *world, const Disruption *disruption);

    /* Its models' `stop` only frees memory, so a process that is about to end need not call it. */
    bool stops_quietly;
} Protocol;

/* All the protocols of a program; ends with NULL. */
typedef const Protocol *const *Protocols;

/* These fail with the nearest name. */
const Model *protocols_find_model(Protocols protocols, const char *name, GError **error);
const Architecture *protocols_find_architecture(Protocols protocols, const char *name,
                                                GError **error);

/* The decoder that knows the frame, with `type` set; else NULL. */
const Decoder *protocols_classify(Protocols protocols, Octets frame, const char **type);

/* Each decoder's protocol and its types. Free only the array. */
GPtrArray *protocols_message_names(Protocols protocols);
