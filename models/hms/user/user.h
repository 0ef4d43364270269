/* An ATM user: registered with a default server, a source of some groups, a receiver of others. */
#pragma once

#include "models/hms/uplink.h"

typedef enum { HMS_LOCATE_QUERY, HMS_LOCATE_REGISTRY } HmsLocate;
typedef enum { HMS_JOIN_HIERARCHY, HMS_JOIN_DIRECT } HmsJoinPath;
typedef enum { HMS_HANDOVER_REJOIN, HMS_HANDOVER_EXTEND, HMS_HANDOVER_RACE } HmsHandover;

typedef struct {
    GArray *server;
    uint32_t level, unit, prefer, hierarchy;
    bool discover;
    HmsScope scope;
    HmsLocate locate;
    HmsJoinPath join_path;
    HmsHandover handover;
    bool follow;
    uint32_t queue;
    bool queue_always;
    SimTime queue_time, idle_time;
    HmsTimers timers;
} HmsUserConfig;

/* Groups that the host has joined. */
typedef struct {
    IpAddress first, last;
    HmsScope scope;
} HmsMembership;

typedef struct {
    const HmsUserConfig *config;
    HmsId id;
    HmsNode node;
    HmsCalls calls;
    HmsUplink uplink;
    GArray *memberships; /* of HmsMembership */
    GTree *scopes;       /* of HmsGroup by identifier: what set_scope has chosen */
    GTree *sources;      /* by identifier */
    GTree *receptions;   /* by group */
    bool just_moved;
} HmsUser;

/* A request about a group, in the user's own name. */
HmsMessage hms_user_request(const HmsUser *user, HmsType type, const HmsGroup *group);

/* source.c */

extern const HmsCallHandler hms_source_call_handler;

void hms_source_free(gpointer data);
void hms_source_send(HmsUser *user, const IpAddress *id, Octets packet);

/* Leaves the session; false if it was not a source. The next packet joins again. */
bool hms_source_leave(HmsUser *user, const IpAddress *id);

/* Leaves those sessions whose scope is no longer the one to send in. */
void hms_sources_rescope(HmsUser *user, const IpAddress *first, const IpAddress *last);

/* The control path to the default server has come or gone. */
void hms_sources_path_changed(HmsUser *user);
Value *hms_sources_describe(const HmsUser *user);

/* receiver.c */

extern const HmsCallHandler hms_reception_call_handler;

void hms_reception_free(gpointer data);
void hms_receiver_join(HmsUser *user, const HmsMembership *membership);
void hms_receiver_leave(HmsUser *user, const IpAddress *first, const IpAddress *last);
void hms_receiver_moved(HmsUser *user);
void hms_receiver_attached(HmsUser *user, HmsArrival arrival);
void hms_receiver_session_ended(HmsUser *user, const HmsGroup *group);
void hms_receiver_add_by_proxy(HmsUser *user, const HmsGroup *group, const AtmAddress *receiver);
Value *hms_receptions_describe(const HmsUser *user);
