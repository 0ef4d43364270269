/* An endpoint's standing with its MARS for one protocol: what the files of this folder share. */
#pragma once

#include "models/mars/endpoint/endpoint.h"
#include "sim/kit/packet_queue.h"
#include "sim/kit/retry.h"

/* A list that comes in parts (§5.1.1). */
typedef struct {
    GArray *items; /* of AtmAddress or IpAddress; NULL unless the parts so far were sound */
    uint32_t msn;
    uint16_t part;
    SimTime latest;
} MarsParts;

typedef enum {
    SESSION_UNREGISTERED,
    SESSION_WAITING,
    SESSION_REGISTERING,
    SESSION_REGISTERED,
    SESSION_DEREGISTERING,
} SessionState;

typedef struct MarsPath MarsPath;
typedef struct MarsBlocks MarsBlocks;
typedef struct MarsTwins MarsTwins;

typedef struct {
    /* Each packet and each message on the control VC reads these. */
    MarsEndpoint *endpoint; /* NULL until the protocol is in use */
    SessionState state;
    uint32_t sequence; /* the HSN, or an MCS's MSN */
    AtmAddress mars;   /* that it is with, or trying */
    uint16_t cmi, former_cmi;
    uint32_t path_count;
    MarsPath *recent_path;
    uint8_t data_header[MARS_TYPE_1_HEADER];
    bool has_twins; /* spares each packet the reading of `twins` */

    Agent *agent;
    const MarsEndpointConfig *config;
    MarsProtocol protocol;

    GArray *table;          /* of AtmAddress: the MARSs, in order of preference */
    AtmAddress former_mars; /* that it last registered with */
    AtmAddress target;      /* of a soft redirect */
    bool is_recovering;
    bool met_silence;  /* in this recovery, which others may then be slow to begin */
    uint32_t failures; /* to register, since it began to recover */
    SimTime grace_end;
    Retry registration;
    AgentTimer reconnect_timer, redirect_timer;
    MarsParts redirect_parts;

    Vc *vc, *target_vc; /* to the MARS, and to the target of a soft redirect */
    PacketQueue outbox; /* until `vc` is up */
    AgentTimer idle_timer;

    GroupRange listed;  /* the group list last asked for on `vc`; else empty */
    uint32_t listed_at; /* `sequence` at that time */
    bool may_list_late; /* that was asked for twice, so a second reply may come */

    MarsBlocks *blocks;          /* NULL until a member needs any */
    MarsTwins *twins;            /* NULL unless it watches for them */
    SimTime twins_until;         /* others may be recovering */
    GHashTable *foreign_sources; /* of the packets that a router has forwarded; else NULL */
    GTree *subscriptions, *paths;
    List held;                        /* subscriptions that wait for overlapping ones */
    List turn_queue;                  /* subscriptions that wait for their turn */
    struct Subscription *outstanding; /* whose turn it is */
    uint32_t updates_sent;
    List queries;      /* that have no answer yet */
    GQueue grouplists; /* the first is the one being asked */
} MarsSession;

struct MarsEndpoint {
    /* Each frame reads these, and the beginning of its session. */
    const MarsRole *role;
    void *context;
    MarsAddress address;
    MarsSession ipv4;

    MarsSession *ipv6; /* NULL until it is in use: few clusters have both */
    Agent *agent;
    AtmAddress party;
    bool is_withdrawn;   /* by mars_endpoint_deregister */
    GSList *control_vcs; /* of Vc: the tagged ones of which it is a leaf */
};

enum { MARS_SESSIONS = 2 }; /* IPv4's and IPv6's */

/* NULL unless that protocol is in use. */
static inline MarsSession *mars_session_at(const MarsEndpoint *endpoint, size_t index)
{
    if (index > 0)
        return endpoint->ipv6;
    return endpoint->ipv4.endpoint ? (MarsSession *)&endpoint->ipv4 : NULL;
}

/* For every VC but the outgoing data VCs. */
void mars_endpoint_receive(MarsEndpoint *endpoint, Vc *vc, Octets frame);

/* Releases its leaf of the control VC of `session->mars`, which then forgets it (§6.1.2). */
void mars_endpoint_drop_off(const MarsSession *session);

static inline SimTime mars_draw(const MarsSession *session, Span span)
{
    return random_between(agent_random(session->agent), span.min, span.max);
}

static inline bool mars_is_mcs(const MarsSession *session)
{
    return session->endpoint->role->is_mcs;
}

/* Softly: it goes on using its MARS while it registers with `target`. */
static inline bool mars_is_redirecting(const MarsSession *session)
{
    return session->state == SESSION_REGISTERED && retry_is_pending(&session->registration);
}

static inline MarsOp mars_update_op(const MarsSession *session, bool subscribes)
{
    if (mars_is_mcs(session))
        return subscribes ? MARS_MSERV : MARS_UNSERV;
    return subscribes ? MARS_JOIN : MARS_LEAVE;
}

/* session.c */

void mars_session_init(MarsSession *session, MarsEndpoint *endpoint, MarsProtocol protocol);
void mars_session_clear(MarsSession *session);
void mars_session_register(MarsSession *session);
void mars_session_deregister(MarsSession *session);
void mars_session_fail(MarsSession *session, const char *reason);
void mars_session_abandon_redirect(MarsSession *session, const char *reason);
bool mars_session_is_in_grace(const MarsSession *session); /* or is still recovering */
void mars_session_on_copy(MarsSession *session, const MarsMessage *copy);
void mars_session_on_redirect_map(MarsSession *session, const MarsMessage *message);

/* mars_vc.c */

void mars_vc_init(MarsSession *session);
void mars_vc_close(MarsSession *session);
void mars_vc_close_target(MarsSession *session);
void mars_vc_switch_to_target(MarsSession *session);
void mars_vc_register_with_target(MarsSession *session); /* calls it first, if need be */

/* Fills in the protocol and the source, and calls the MARS if need be. */
void mars_vc_send(MarsSession *session, MarsMessage *message);

/* subscription.c */

void mars_subscriptions_init(MarsSession *session);
void mars_subscriptions_clear(MarsSession *session);
void mars_subscriptions_change(MarsSession *session, const GroupRange *range, bool layer3,
                               bool holds);
void mars_subscriptions_on_copy(MarsSession *session, const MarsMessage *copy);
void mars_subscriptions_suspend(MarsSession *session);
void mars_subscriptions_resume(MarsSession *session, bool rejoins);
void mars_subscriptions_repeat(const MarsSession *session);
size_t mars_subscriptions_unconfirmed(const MarsSession *session);
void mars_subscriptions_describe(const MarsSession *session, Value *table);
GArray *mars_subscriptions_wanted(const MarsSession *session); /* as a set of groups */

/* Whether the MARS has confirmed what is wanted of a range that has a subscription. */
bool mars_subscriptions_are_agreed(const MarsSession *session, const GroupRange *range);

/* An agreed block counts as these parts from now on. Nothing is sent. */
void mars_subscriptions_split(MarsSession *session, const GroupRange *block, const GArray *parts);

/* Groups that are still wanted, but whose layer3grp has yet to be taken back: one, or the set. */
bool mars_subscriptions_lose_layer3(const MarsSession *session, const GroupRange *group);
GArray *mars_subscriptions_losing_layer3(const MarsSession *session);

/* blocks.c */

void mars_blocks_change(MarsSession *session, const GroupRange *range, bool layer3, bool holds);
void mars_blocks_advance(MarsSession *session); /* after a confirmation */
void mars_blocks_clear(MarsSession *session);

/* twins.c */

void mars_twins_on_call(MarsSession *session); /* in a recovery, it begins to watch */
void mars_twins_on_leave(MarsSession *session, const MarsMessage *leave);    /* perhaps an MCS's */
bool mars_twins_is_second(MarsSession *session, const Vc *vc, Octets frame); /* if it watches */
void mars_twins_clear(MarsSession *session);

/* query.c */

/* A MARS_REQUEST or MARS_GROUPLIST_REQUEST, repeated until it is answered. */
typedef struct {
    List in_session; /* while it is pending */
    MarsSession *session;
    MarsOp op;
    GroupRange range;
    uint32_t repeats;
    AgentTimer timer;
    MarsParts parts;
} MarsQuery;

static inline bool mars_query_is_pending(const MarsQuery *query)
{
    return !list_is_empty(&query->in_session);
}

void mars_query_init(MarsQuery *query, MarsSession *session, MarsOp op, const GroupRange *range);
void mars_query_start(MarsQuery *query);
void mars_query_stop(MarsQuery *query);

/* Each returns the whole list once it is there, for the caller to free; else NULL. */
GArray *mars_query_take(MarsQuery *query, const MarsMessage *reply);
GArray *mars_parts_take(MarsParts *parts, const MarsSession *session, const MarsMessage *message);

GArray *mars_parties_of(const MarsMessage *message); /* of AtmAddress */
void mars_queries_suspend(MarsSession *session);
void mars_queries_resume(MarsSession *session);

void mars_grouplist_request(MarsSession *session, const GroupRange *range,
                            MarsGroupsFunction *reply, void *context);
void mars_grouplist_on_reply(MarsSession *session, const MarsMessage *reply);
void mars_grouplists_clear(MarsSession *session);

/* paths.c */

void mars_paths_init(MarsSession *session);
void mars_paths_clear(MarsSession *session);
void mars_paths_close(MarsSession *session);
bool mars_paths_send(MarsSession *session, const IpAddress *group, Octets payload);
void mars_paths_on_reply(MarsSession *session, const MarsMessage *reply);
void mars_paths_on_update(MarsSession *session, const MarsMessage *update, bool joins);
void mars_paths_on_migrate(MarsSession *session, const MarsMessage *message);
void mars_paths_revalidate(MarsSession *session);
bool mars_paths_have_vc(const MarsSession *session, const IpAddress *group);
bool mars_paths_may_have_sent(const MarsSession *session, Octets packet);
size_t mars_paths_with_leaves(const MarsSession *session);
Value *mars_paths_status(const MarsSession *session);

/* An MCS has a path for each group that it serves, whether or not that has a VC. */
void mars_paths_serve(MarsSession *session, const GroupRange *range, bool serves);
void mars_paths_resolve(MarsSession *session, const GroupRange *range);

/* §5.1.4.2. A jump revalidates every path but `validated`, which may be NULL. */
void mars_track_sequence(MarsSession *session, uint32_t msn, bool on_control_vc,
                         const MarsPath *validated);

/* endpoint.c */
const char *mars_session_state_name(const MarsSession *session);
