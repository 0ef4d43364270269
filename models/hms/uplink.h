/*
 * A user's or server's tie to its parent: discovery and registration (§4.1), keeping the parent's
 * directory up to date (§4.2), and finding a parent again after a failure or a move (§5).
 */
#pragma once

#include "models/hms/calls.h"
#include "models/hms/directory.h"
#include "models/hms/path.h"

typedef enum {
    HMS_SAME_UNIT,
    HMS_NEW_UNIT,
    HMS_BACK_TO_HOME_UNIT, /* without a move: the last parent only stood in for this one */
} HmsArrival;

/* Only `collect` and `attached` are required. */
typedef struct {
    void (*collect)(void *context, HmsDirectory *directory); /* what the parent should know */
    void (*attached)(void *context, HmsArrival arrival);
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
    bool is_assigned;        /* its parent is configured, and need not be the nearest */
    uint32_t hierarchy;      /* whose servers alone it compares, or 0 */
    bool discover;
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
    bool is_invited;
} HmsAttempt;

struct HmsUplink {
    HmsNode *node;
    HmsCalls *calls;
    HmsUplinkOptions options; /* those that choose its parent change as it moves */

    HmsPath *path;    /* NULL unless it is registered */
    GPtrArray *trees; /* of Vc: multipoint control paths */
    HmsUnit parent;   /* the present or the last one */
    HmsId parent_id;
    bool parent_prunes;
    AgentTimer watch;

    HmsAttempt attempt;
    uint32_t failures;
    bool address_changed, insists, is_orphan;
    bool is_released; /* see hms_domain_release */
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

/* The agent has a new address. */
void hms_uplink_moved(HmsUplink *uplink);

/* Deregisters, and registers with one of these, which must outlive the uplink. */
void hms_uplink_set_parent(HmsUplink *uplink, const GArray *addresses);

/* Gives up a parent that does not answer, and looks for one again. */
void hms_uplink_reset(HmsUplink *uplink);

/* Sets `registered`, `parent`, `parent_level` and `parent_unit`. */
void hms_uplink_describe(const HmsUplink *uplink, Value *table);

/* domain.c */

/* Makes a unit its home whose server is nearer than its home's. */
void hms_domain_review(HmsUplink *uplink);

/* It or its parent has moved, so that a configured parent or hierarchy no longer binds it. */
void hms_domain_release(HmsUplink *uplink);

/* Whom to call while it has no parent, and while it has one. False if there is no one. */
bool hms_domain_choose_parent(const HmsUplink *uplink, AtmAddress *address);
bool hms_domain_find_better_parent(const HmsUplink *uplink, AtmAddress *address);

/* report.c */

/* What `collect` gives may have changed. */
void hms_report_soon(HmsUplink *uplink);
void hms_report_now(void *context); /* a TimerFunction for the uplink */
HmsDirectory *hms_report_collect(const HmsUplink *uplink);
