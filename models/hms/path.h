/* A point-to-point control path (§2), and the timed requests that travel on it (§4). */
#pragma once

#include "models/hms/node.h"

typedef struct HmsPath HmsPath;
typedef struct HmsRequest HmsRequest;

typedef struct {
    /* Any message but an answer to one of the path's own requests. NULL counts it as unexpected. */
    void (*message)(void *context, HmsPath *path, const HmsMessage *message);

    /* The call failed or was released. The path is closed already. */
    void (*lost)(void *context);
} HmsPathHandler;

struct HmsPath {
    HmsNode *node;
    List in_node;
    uint32_t number;
    Vc *vc;
    AtmAddress peer;
    List requests;
    const HmsPathHandler *handler; /* these two may be changed at any time */
    void *context;

    const HmsPathHandler *first_handler; /* while its caller is in doubt */
    AgentTimer silence;
};

HmsPath *hms_path_call(HmsNode *node, const AtmAddress *peer, uint32_t tag,
                       const HmsPathHandler *handler, void *context);
HmsPath *hms_path_accept(HmsNode *node, Vc *vc, const HmsPathHandler *handler, void *context);

/* Until it is given another handler, it is lost if the caller stays silent, as when that hangs. */
void hms_path_doubt_caller(HmsPath *path);

/* Releases the call, and cancels its requests. */
void hms_path_close(HmsPath *path);

/* Gives the path away: it closes itself when this last request has been answered or given up. */
void hms_path_close_after(HmsPath *path, HmsMessage *deregistration);

/* The path that a request came by, if it is still there. */
HmsHop hms_path_hop(const HmsPath *path);
HmsPath *hms_path_of_hop(const HmsNode *node, const HmsHop *hop);

void hms_path_respond(HmsPath *path, const HmsMessage *request, HmsStatus status);

/* `response` is NULL if every retransmission went unanswered. */
typedef void HmsAnswered(void *context, const HmsMessage *response);

/* Each field is optional. */
typedef struct {
    HmsAnswered *answered;
    void *context;
    HmsRequest **slot; /* holds the request for as long as it is pending */
    bool already_sent; /* on a multipoint path, with the transaction that it has */
} HmsRequestOptions;

/* Numbers the message, and sends it once the path is up. A request in the slot is cancelled. */
void hms_request(HmsPath *path, HmsMessage *message, const HmsRequestOptions *options);
void hms_request_cancel(HmsRequest *request); /* NULL is allowed */
