/* The transmit side: one group's outgoing VC (RFC 2022 §5.1, RFC 2149 §4.2 to §4.5). */
#pragma once

#include "models/mars/endpoint/session.h"
#include "sim/kit/leaf_set.h"

/* A member's path lasts while it has leaves, a query or a hold-down; an MCS's while it serves. */
struct MarsPath {
    IpAddress group;
    bool revalidate; /* VC_revalidate */
    MarsSession *session;
    LeafSet *leaves;     /* NULL if there are none */
    GHashTable *awaited; /* until the VC opens: those of its first leaves that are still untried */
    SimTime last_used;

    PacketQueue waiting;
    MarsQuery query;
    AgentTimer idle_timer, revalidate_timer, grace_timer, hold_timer;
};

/* It enters the session's `paths`, which frees it on removal. */
MarsPath *mars_path_new(MarsSession *session, const IpAddress *group);
void mars_path_free(void *data);

Vc *mars_path_vc(const MarsPath *path); /* NULL unless it carries packets */
void mars_path_send(MarsPath *path, Octets payload);

/* Gives up its VC and its query, and drops the waiting packets for this reason. */
void mars_path_halt(MarsPath *path, const char *reason);

void mars_path_resolve(MarsPath *path);
void mars_path_revalidate_soon(MarsPath *path);

/* `parties` is of AtmAddress, from a reply or a MARS_MIGRATE. */
void mars_path_follow(MarsPath *path, GArray *parties);
void mars_path_migrate(MarsPath *path, GArray *parties);

void mars_path_add_leaf(MarsPath *path, const AtmAddress *leaf);
void mars_path_remove_leaf(MarsPath *path, const AtmAddress *leaf); /* may free it */
