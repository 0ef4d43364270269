/*
 * A user's or server's tie to its parent: discovery and registration (§4.1), keeping the parent's
 * directory up to date (§4.2), and finding a parent again after a failure or a move (§5).
 */
#pragma once

#include "models/hms/calls.h"
#include "models/hms/directory.h"
#include "models/hms/path.h"

typedef enum { HMS_HANDOVER_REJOIN, HMS_HANDOVER_EXTEND, HMS_HANDOVER_RACE } HmsHandover;

/* Only `collect` and `attached` are required. */
typedef struct {
    void (*collect)(void *context, HmsDirectory *directory); /* what the parent should know */
    void (*attached)(void *context, bool new_unit);
    void (*detached)(void *context); /* requests on the path have been cancelled */
    void (*orphaned)(void *context);
    void (*superseded)(void *context); /* it may clear the uplink */
    void (*routed)(void *context, HmsPath *path, const HmsMessage *message);
    void (*session_ended)(void *context, const HmsGroup *group); /* with no call left to lose */
} HmsUplinkHandler;

typedef struct {
    HmsUnit self; /* a user's number is 0 */
    uint64_t term;
    HmsUnit home;            /* the parent's unit; only a level if it is to be discovered */
    const GArray *addresses; /* of configured parents, or NULL */
    bool discover;
    HmsHandover handover;
    SimTime gather_time;
    const HmsUplinkHandler *handler;
    void *context;
} HmsUplinkOptions;

typedef struct HmsUplink HmsUplink;

/* A registration under way. */
typedef struct {
    HmsUplink *uplink;
    HmsPath *path;
    HmsDirectory *sent;
} HmsAttempt;

struct HmsUplink {
    HmsNode *node;
    HmsCalls *calls;
    HmsUplinkOptions options; /* `home` and `addresses` change as it moves */

    HmsPath *path;    /* NULL unless it is registered */
    GPtrArray *trees; /* of Vc: multipoint control paths */
    HmsUnit parent;   /* the present or the last one */
    HmsId parent_id;
    bool parent_prunes;
    AgentTimer watch;

    HmsAttempt attempt, extension;
    uint32_t failures;
    bool address_changed, insists, is_orphan;
    AgentTimer retry, recovery;

    HmsDirectory *reported;
    HmsRequest *report;
    AgentTimer gather;
};

void hms_uplink_init(HmsUplink *uplink, HmsNode *node, HmsCalls *calls,
                     const HmsUplinkOptions *options);
void hms_uplink_clear(HmsUplink *uplink);

/* Looks for a parent. An uplink that is never started is the top of its hierarchy. */
void hms_uplink_start(HmsUplink *uplink);

/* Takes an incoming call that is a multipoint control path, an invitation or of the user plane. */
void hms_uplink_accept(HmsUplink *uplink, Vc *vc);

/* The agent has a new address. Returns whether it is now in another parent's domain. */
bool hms_uplink_moved(HmsUplink *uplink);

/* Deregisters, and registers with one of these, which must outlive the uplink. */
void hms_uplink_set_parent(HmsUplink *uplink, const GArray *addresses);

/* Gives up a parent that does not answer, and looks for one again. */
void hms_uplink_reset(HmsUplink *uplink);

/* Sets `registered`, `parent`, `parent_level` and `parent_unit`. */
void hms_uplink_describe(const HmsUplink *uplink, Value *table);

/* report.c */

/* What `collect` gives may have changed. */
void hms_report_soon(HmsUplink *uplink);
void hms_report_now(void *context); /* a TimerFunction for the uplink */
HmsDirectory *hms_report_collect(const HmsUplink *uplink);
