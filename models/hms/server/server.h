/* A multicast server: a candidate for its unit and, while it is in office, the unit's server. */
#pragma once

#include "models/hms/uplink.h"
#include "sim/kit/forwarder.h"
#include "sim/kit/leaf_set.h"
#include "sim/kit/packet_queue.h"

typedef enum { HMS_SERVES_LISTED, HMS_SERVES_SCOPED, HMS_SERVES_ALL } HmsServes;

typedef enum {
    HMS_OUTSIDERS_MOVERS,
    HMS_OUTSIDERS_ACCEPT,
    HMS_OUTSIDERS_REDIRECT,
    HMS_OUTSIDERS_REFUSE,
} HmsOutsiders;

typedef struct {
    uint32_t level, unit;
    GArray *parent;
    uint32_t parent_unit, prefer, hierarchy;
    bool top, discover;
    GArray *users;
    GArray *groups;   /* of HmsServed */
    GArray *declines; /* of IpAddress */
    HmsServes serves;
    HmsOutsiders outsiders;
    bool prune;
    uint32_t priority;
    GArray *peers;
    SimTime election_time, hello_interval;
    uint32_t dead_factor;
    SimTime gather_time, setup_wait;
    uint32_t window;
    HmsTimers timers;
    ForwarderConfig forwarder;
} HmsServerConfig;

static inline HmsUnit hms_config_unit(const HmsServerConfig *config)
{
    return (HmsUnit){(uint8_t)config->level, config->unit};
}

static inline SimTime hms_dead_time(const HmsServerConfig *config)
{
    return config->hello_interval * config->dead_factor;
}

static inline uint32_t hms_hold_ms(const HmsServerConfig *config)
{
    return (uint32_t)(hms_dead_time(config) / TIME_MS);
}

typedef struct HmsServer HmsServer;

/* election.c */

typedef enum { HMS_STANDBY, HMS_STANDING, HMS_IN_OFFICE } HmsRole;

typedef struct {
    uint16_t priority;
    HmsId id;
} HmsRank;

/* The agent's state. */
typedef struct {
    Agent *agent;
    const HmsServerConfig *config;
    HmsRole role;
    HmsRank rank;
    HmsServer *server; /* NULL unless it is in office */
    uint32_t switch_id;
    bool has_moved; /* as a standby, so that its unit's configured parent does not bind it */

    /* What belongs to the unit, and is handed on to whoever is elected. */
    HmsDirectory *groups; /* those that it serves, and those that it declines */
    HmsUnit parent;
    GArray *parent_addresses;
    bool is_assigned; /* to that parent, wherever it is */

    LeafSet *peers; /* NULL for a standby, which only listens */
    GArray *rivals; /* of AtmAddress: room for finding them, which it does with every HELLO */
    uint32_t rounds;
    AgentTimer timer;
    struct {
        Vc *vc;
        HmsRank rank;
        bool in_office;
    } leader;
} HmsCandidate;

void hms_election_start(HmsCandidate *candidate);
void hms_election_stop(HmsCandidate *candidate);
void hms_election_accept(HmsCandidate *candidate, Vc *vc);
void hms_election_announce(HmsCandidate *candidate); /* to its standbys, if it has any */
void hms_election_resign(HmsCandidate *candidate);

/* Resigns for good, unless there is no one else. */
bool hms_election_hand_over(HmsCandidate *candidate);

/* office.c */

struct HmsServer {
    HmsCandidate *candidate;
    Agent *agent;
    const HmsServerConfig *config;
    HmsUnit unit;
    uint64_t term;
    HmsNode node;
    HmsCalls calls;
    HmsUplink uplink;
    AgentTimer hello;
    HmsUnit moved_from; /* its parent's unit when it last moved, if it moved alone */
    bool has_left_domain;

    GTree *children;          /* of HmsChild, by id */
    GPtrArray *child_servers; /* those of them that are servers */
    LeafSet *tree;            /* the multipoint control path */
    HmsDirectory *members;    /* of all children; `mark` counts them */
    uint64_t records_learned;
    HmsHop *invitations; /* the last path offered to each of the configured users */

    GTree *sessions; /* by group */
    GHashTable *sessions_by_tag;
    const struct HmsSession *recent_session; /* that of the last packet, or NULL */
    uint32_t last_tag;
    Forwarder *forwarder;
};

HmsServer *hms_server_new(HmsCandidate *candidate);
void hms_server_free(HmsServer *server);
void hms_server_moved(HmsServer *server, bool alone); /* it may resign */

/* The unit's list of groups has changed for this one. */
void hms_server_group_changed(HmsServer *server, const HmsGroup *group);

/* Whether it is the group server. If so, a scope that was left open is filled in. */
bool hms_server_serves(const HmsServer *server, HmsGroup *group);

/* children.c */

/* A direct descendant: a user, or a server with its subtree. */
typedef struct {
    HmsServer *server;
    HmsId id;
    AtmAddress address;
    HmsUnit unit; /* a user's number is 0 */
    uint64_t term;
    HmsPath *path; /* NULL during the recovery period */
    uint32_t last_transaction;
    HmsDirectory *directory; /* a record's `mark` orders it by when it was learned */
    AgentTimer recovery;
} HmsChild;

void hms_children_init(HmsServer *server);
void hms_children_clear(HmsServer *server);
void hms_children_accept(HmsServer *server, Vc *vc);
void hms_children_remove_all(HmsServer *server);
void hms_children_send_hello(HmsServer *server);
void hms_children_invite(HmsServer *server);

/* Adds the servers and groups of all subtrees. */
void hms_children_collect(const HmsServer *server, HmsDirectory *directory);

/* Closes the control path of a child that does not answer, so that it starts afresh. */
void hms_child_reset(HmsChild *child);

/* relay.c */

/* A request or response that is routed by its group. `relays` is false for a stranger's. */
void hms_relay(HmsServer *server, HmsPath *from, const HmsMessage *message, bool relays);

/* Sends a response to the last hop of its route. */
void hms_relay_response(HmsServer *server, const HmsMessage *response);

/* session.c */

typedef struct HmsSession {
    HmsServer *server;
    HmsGroup group;
    uint32_t tag;   /* of the multipoint call */
    HmsCall *feed;  /* from the parent; the group server has sources in its place */
    GTree *sources; /* by id */
    AgentTimer linger;
    bool is_carried; /* the server has moved with it */
    bool is_foreign; /* it came from a parent that only stood in for the server's own */

    GTree *branches; /* by id */
    LeafSet *leaves;
    bool is_grown;
    uint32_t guests, repairs;
    AgentTimer repair;

    PacketQueue held; /* for as long as `setup` runs */
    AgentTimer setup;
} HmsSession;

extern const HmsCallHandler hms_feed_handler;

void hms_sessions_init(HmsServer *server);
void hms_sessions_clear(HmsServer *server);
void hms_sessions_send_hello(HmsServer *server);

/* Those that wait for a call from a parent give up sooner. */
void hms_sessions_shorten_linger(HmsServer *server, HmsArrival arrival);
void hms_sessions_moved(HmsServer *server);

HmsSession *hms_session_obtain(HmsServer *server, const HmsGroup *group);
uint32_t hms_next_tag(HmsServer *server);
bool hms_session_is_active(const HmsSession *session);
void hms_session_forward(HmsSession *session, Octets frame);
void hms_session_open(void *context); /* lets a session's held packets go */

/* It has lost its last source or its feed, and waits for the recovery period. */
void hms_session_linger(HmsSession *session);

/* Tells the descendants, and frees it. */
void hms_session_end(HmsSession *session);

/* A message about one of the session's calls. */
HmsMessage hms_session_message(const HmsSession *session, HmsType type, uint32_t call);

/* The response that gives a user one of the session's calls. */
HmsMessage hms_session_grant(const HmsSession *session, const HmsMessage *request, uint32_t call);

/* sources.c */

void hms_session_source_free(gpointer data);
void hms_receive_join(HmsServer *server, HmsPath *from, const HmsMessage *join);
void hms_receive_leave(HmsServer *server, HmsPath *from, const HmsMessage *leave);
void hms_sources_send_hello(const HmsSession *session);

/* branches.c */

void hms_branches_init(HmsSession *session);
void hms_branches_grow(HmsSession *session); /* the first time, calls the children in scope */
void hms_branches_clear(HmsSession *session);
void hms_branches_say_goodbye(const HmsSession *session);
void hms_branches_send_hello(const HmsSession *session);

/* In every session: the child has registered, what it wants has changed, or it is gone. */
void hms_branches_child_arrived(HmsChild *child);
void hms_branches_child_changed(HmsChild *child);
void hms_branches_child_removed(HmsChild *child);

/* A receiver that is no child. It stays for as long as its leaf does. */
void hms_branches_add_guest(HmsSession *session, const AtmAddress *address);

/* guests.c */

void hms_receive_rx_join(HmsServer *server, HmsPath *from, const HmsMessage *join);

/* state.c */
const char *hms_role_name(HmsRole role);
void hms_server_describe(const void *state, Value *table);
