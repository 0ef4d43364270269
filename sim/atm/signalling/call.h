/*
 * A call at a host, as the root (caller.c) and as a called party (callee.c).
 *
 * The user's view runs ahead of the procedures and behind them: a request changes it at once and
 * becomes a job for the host's processor, and what the procedures find becomes a job that changes
 * it and gives the indication. Each job holds a reference, and does nothing if it comes too late.
 */
#pragma once

#include "sim/atm/signalling/directory.h"

typedef struct {
    /* The call is gone for its user: tells observers, and has the network clear what is left. */
    void (*close)(Call *call, Cause cause);
    void (*send)(Call *call, Frame *frame);
} CallKind;

/* The first member of a root's or a leaf's call. */
struct Call {
    uint32_t references;
    const CallKind *kind;
    CallInfo info;
    Node *host;
    Endpoint *endpoint; /* NULL once the call is gone */
    List in_endpoint;
    void *user;
    bool abandoned;
    GPtrArray *held; /* frames that came before it was up */
};

/* call.c */

/* `size` is that of the struct that begins with the Call. */
Call *call_new(size_t size, const CallKind *kind, Endpoint *endpoint, const CallInfo *info);
void call_unref(Call *call);

/* Makes it gone, unless it is already. Without a reference, it must not be used afterwards. */
void call_close(Call *call, Cause cause);

/* Releases it without a word to observers, for whom it stays open to the end of the run. */
void call_abandon(Call *call);

/* Closes it and gives ERR_L_RELEASE. */
void call_indicate_release(Call *call, Cause cause);

void call_receive(Call *call, Frame *frame);
void call_deliver_held(Call *call);

static inline bool call_is_gone(const Call *call)
{
    return !call->endpoint;
}

/* The cause with which a user of this host clears. */
Cause call_normal_cause(const Call *call);

/* What a request or an indication does. `subject` is the task's own. */
typedef struct Task {
    Job job;
    void (*run)(const struct Task *task);
    Call *call;
    void *subject;
    void (*release_subject)(void *subject);
    Cause cause;
} Task;

/* Both copy the task. */
void task_request(const Task *task);
void task_indicate(const Task *task);

/* caller.c: for Signalling's `members`. */
GHashTable *member_table_new(void);

/* callee.c */
extern const struct LegHandler host_answerer;
