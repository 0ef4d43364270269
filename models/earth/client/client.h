/* The EARTH client: a host's or a router's IP interface to a multicast LIS. */
#pragma once

#include "models/earth/wire.h"
#include "sim/kit/leaf_set.h"
#include "sim/kit/packet_queue.h"
#include "sim/kit/retry.h"

extern const Model earth_client_model;

typedef struct {
    GArray *servers; /* of AtmAddress */
    uint32_t mask_length;
    bool qos, early_data, break_before_make;
    Traffic control_traffic;
    SimTime poll_interval, refresh_interval, retransmit_interval, reconnect_wait;
    SimTime return_interval, grace, table_lifetime, data_vc_idle;
    uint32_t retransmit_limit, window, packet_queue;
} EarthClientConfig;

typedef struct {
    Interest interest; /* the key */
    uint32_t joins;    /* 0: the server is still to be told that it was left */
    List in_unsent;
} Subscription;

/* Each leads to the next, and all but the first lead back to it when the server is given up. */
typedef enum {
    CONTROL_WAITING, /* to call a server */
    CONTROL_CALLING,
    CONTROL_JOINING, /* the VC is up, and no EARTH_JOIN has come back yet */
    CONTROL_REGISTERED,
} ControlState;

typedef struct {
    Agent *agent;
    const EarthClientConfig *config;
    uint32_t sequence;

    /* The control VC. */
    ControlState control;
    Vc *vc;
    guint server; /* in the configured list */
    SimTime called;
    uint32_t failures; /* since it last was registered */
    bool was_registered;
    SimTime grace_end;
    AgentTimer call_timer;

    /* The search for a server that comes earlier in the list. */
    Vc *probe;
    guint probed;
    AgentTimer probe_timer;

    /* Membership. */
    GTree *subscriptions;
    List unsent;
    uint32_t forwarding_joins; /* with any, it is a router */
    bool must_register;
    EarthMessage update; /* that awaits its copy */
    Retry update_retry;
    AgentTimer refresh_timer;
    bool has_asked_for_groups;

    GTree *paths;
} EarthClient;

typedef struct {
    IpAddress group, source;
} PathKey;

/* Until the first table has been tried on the network, packets may wait. */
typedef enum { PATH_ASKING, PATH_CONNECTING, PATH_READY } PathState;

/* The VCs by which one source's packets reach one group. */
typedef struct {
    PathKey key;
    EarthClient *client;
    GTree *lanes, *receivers;
    GPtrArray *roll;      /* the receivers again, in the order of the tables */
    guint listed;         /* how many at its head are in the present table */
    uint32_t retirements; /* of lanes, so far */
    SimTime next_try;     /* the earliest of its receivers' */
    bool to_gateway;
    SimTime used;

    PathState state;
    PacketQueue waiting;

    /* Polling. */
    AgentTimer poll_timer;
    Retry request_retry;
    uint32_t sequence, round;
    uint64_t version, incoming_version; /* 0: ask for the whole table */
    IpAddress cursor;
    SimTime answered;

    GArray *outcomes; /* of EarthMember, for the next EARTH_QOS_NOTIFY */
    AgentTimer notify_timer;

    /* At a gateway: the router whose packets it re-sends, and when the last came. */
    AtmAddress ingress;
    SimTime ingress_heard;
} Path;

/* One QoS level's VC. */
typedef struct {
    QosLevel level;
    uint32_t retired; /* 0 while the level means this; else which retirement ended that */
    Path *path;
    LeafSet *leaves;
    bool is_staged; /* it carries nothing until it has all its leaves (RFC 2380 §3.4) */

    /* Best effort, for what the level does not carry. */
    LeafSet *overflow;       /* NULL until there may be such packets */
    bool overflows_to_hosts; /* and not only to routers, behind which not all may reserve */

    double tokens, peak_tokens; /* cells, at the reserved and at the peak rate */
    SimTime filled;
} Lane;

typedef struct {
    AtmAddress address; /* the key */
    IpAddress host;
    uint32_t wanted; /* the table's level */
    GPtrArray *held; /* the QoS lanes of the last level that was set up */
    bool pending, is_router;
    SimTime next_try; /* after a failure; TIME_NEVER leaves it to the server */
    uint32_t round;   /* of the last table that listed it */
} Receiver;

static inline bool earth_is_registered(const EarthClient *client)
{
    return client->control == CONTROL_REGISTERED;
}

static inline bool earth_level_tags_excess(const QosLevel *level)
{
    return !level->is_layer && level->traffic.service == SERVICE_VBR &&
           level->traffic.policing == POLICING_TAG;
}

/* control.c */
void earth_control_start(EarthClient *client);
void earth_control_lost(void *context); /* the server does not answer */
void earth_control_switch(EarthClient *client, guint server);
void earth_control_registered(EarthClient *client);
EarthMessage earth_control_message(const EarthClient *client, EarthOp op, uint32_t sequence);
SimTime earth_longest_reconnect_wait(const EarthClientConfig *config);

/* grouplist.c */
void earth_grouplist_request(void *state, const IpAddress *first, const IpAddress *last);
void earth_grouplist_on_reply(const EarthClient *client, const EarthMessage *reply);

/* homing.c */
void earth_homing_init(EarthClient *client);
void earth_homing_begin(EarthClient *client);
void earth_homing_end(EarthClient *client);

/* membership.c */
void earth_membership_start(EarthClient *client);
void earth_membership_stop(EarthClient *client);
void earth_membership_change(EarthClient *client, const Membership *membership, bool joined);
void earth_membership_refresh(void *context);
void earth_membership_on_copy(EarthClient *client, const EarthMessage *copy);

/* path.c */
void earth_paths_start(EarthClient *client);
void earth_paths_stop(EarthClient *client);
void earth_paths_suspend(EarthClient *client);
void earth_paths_resume(EarthClient *client);
Path *earth_path_use(EarthClient *client, const IpAddress *group, const IpAddress *source);
void earth_path_set_state(Path *path, PathState state);
void earth_path_on_answer(EarthClient *client, const EarthMessage *answer);
void earth_path_report(Path *path, const Receiver *receiver, EarthMember outcome); /* its flags */

/* lanes.c */
void earth_lanes_start(Path *path);
void earth_lanes_stop(Path *path);
void earth_lanes_define(Path *path, const GArray *levels);
Lane *earth_lanes_find(const Path *path, uint32_t level); /* not a retired one */
void earth_lanes_open_overflow(Lane *lane);
void earth_lanes_drop_unused(Path *path);

/* receivers.c */
extern const LeafSetHandler earth_receivers_handler, earth_overflow_handler; /* for a lane */
void earth_receivers_start(Path *path);
void earth_receivers_stop(Path *path);
void earth_receivers_list(Path *path, const GArray *members, bool only_add); /* or NULL */
void earth_receivers_move_all(Path *path);
void earth_receivers_drop(Path *path, const AtmAddress *address);
void earth_receivers_drop_unlisted(Path *path);
bool earth_receivers_any_reserves(const Path *path); /* by RSVP */
void earth_receivers_retry(Path *path);
void earth_receivers_end_reservations(Path *path);

/* data.c */
void earth_data_send(Path *path, Octets packet);
void earth_data_release_waiting(Path *path);
void earth_data_forget_ingress(Path *path); /* when this host forwards the source itself */
void earth_data_on_frame(void *context, Vc *vc, Octets frame);

/* state.c */
void earth_client_describe(const void *state, Value *table);
