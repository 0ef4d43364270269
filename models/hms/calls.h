/*
 * Incoming calls of the user plane (§4.3). A call arrives with a tag, and a message ties that tag
 * to a group, in either order. Whichever half stays alone is forgotten, or released, in time.
 */
#pragma once

#include "models/hms/node.h"

typedef struct HmsCalls HmsCalls;

typedef void HmsDataSink(void *owner, const Vc *vc, const HmsData *data, Octets frame);

typedef struct {
    /* Each packet reads only these two. */
    void *owner;       /* what `link` returned */
    HmsDataSink *data; /* its handler's, once it has an owner */

    HmsCalls *calls;
    List in_calls;
    HmsId server;
    uint32_t tag;
    Vc *vc;
    HmsGroup group; /* has a scope once the call is named */
    SimTime hold;
    AgentTimer timer;
} HmsCall;

typedef struct {
    /* Both halves are there. Returns the call's owner, or NULL to have it released. */
    void *(*link)(void *context, HmsCall *call);

    /* The call is gone. If `ended`, the server has closed the session for this receiver. */
    void (*lost)(void *owner, bool ended);

    /* Only multipoint calls bring data. */
    HmsDataSink *data;
} HmsCallHandler;

struct HmsCalls {
    HmsNode *node;
    const HmsCallHandler *multipoint, *point_to_point; /* NULL refuses that kind */
    void *context;
    HmsId parent; /* its multipoint calls need no MC-HELLO, as its control path is watched */
    List all;
    GTree *by_name; /* server and tag; NULL before the first call */
};

void hms_calls_init(HmsCalls *calls, HmsNode *node, const HmsCallHandler *multipoint,
                    const HmsCallHandler *point_to_point, void *context);
void hms_calls_clear(HmsCalls *calls);

void hms_calls_accept(HmsCalls *calls, Vc *vc);

/* From any message that has a group and a call. */
void hms_calls_name(HmsCalls *calls, HmsId server, const HmsMessage *message);
void hms_calls_end(HmsCalls *calls, HmsId server, const HmsMessage *message);

/* These release calls and tell their owners: those of a former parent (§5.3), or all. */
void hms_calls_set_parent(HmsCalls *calls, HmsId parent);
void hms_calls_drop_all(HmsCalls *calls);

/* Releases it, and does not tell its owner. */
void hms_call_close(HmsCall *call);

static inline bool hms_call_is_from_parent(const HmsCall *call)
{
    return call->server == call->calls->parent;
}
