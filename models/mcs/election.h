/* One MCS's part in one mcslist: HELLOs, and the election of a successor (RFC 2149 §5). */
#pragma once

#include "models/mcs/wire.h"

typedef struct Election Election;

typedef struct {
    HelloTimers timers;
    bool majority, reconcile, doubt_timers;
} ElectionConfig;

typedef struct {
    const ElectionConfig *config;
    const GArray *mcslist; /* of AtmAddress */
    guint place;           /* this MCS's own */
    uint32_t group;        /* that names the list in HELLOs */

    /* It has become the active MCS, or has ceased to be. */
    void (*activate)(void *context, bool active);
    void *context;
} ElectionOptions;

/* The first in the list is activated before this returns. */
Election *election_new(Agent *agent, const ElectionOptions *options);
void election_free(Election *election);

void election_on_hello(Election *election, const Hello *hello);
void election_on_release(Election *election, const Vc *incoming);

/* §5.4. Only for the active MCS. */
void election_set_timers(Election *election, const HelloTimers *timers);
HelloTimers election_timers(const Election *election);

bool election_has_use_for_vc(const Election *election);

/* "active", "standby", "voting", "candidate" or "retired". */
const char *election_role(const Election *election);

/* clang-format off */
#define ELECTION_NOTES \
    {"hello_missed", NOTE_DETECTION, "no HELLO came from the active MCS in time"}, \
    {"hello_vc_lost", NOTE_DETECTION, "the active MCS's HelloVC was closed"}, \
    {"candidate", NOTE_TRANSITION, "it stood for election"}, \
    {"voted", NOTE_TRANSITION, "it answered a candidate"}, \
    {"elected", NOTE_TAKEOVER, "it won an election"}, \
    {"defeated", NOTE_TRANSITION, "too few answered it as the candidate"}, \
    {"next_candidate", NOTE_TRANSITION, "a candidate was not elected in time"}, \
    {"followed", NOTE_TRANSITION, "it became the standby of an elected MCS"}, \
    {"withdrew", NOTE_TRANSITION, "as the candidate, it heard from an active MCS"}, \
    {"stepped_down", NOTE_TRANSITION, "as the active MCS, it heard from an earlier one"}, \
    {"timers_adopted", NOTE_TRANSITION, "a HELLO changed its timers"}, \
    {"standby_lost", NOTE_DETECTION, "a standby dropped off its HelloVC"}, \
    {"standby_readded", NOTE_TRANSITION, "it tried to add a standby to its HelloVC again"}, \
    {"standby_dead", NOTE_TRANSITION, "it gave a standby up"}, \
    {"hello_ignored", NOTE_DROP, "a HELLO came from an MCS that it does not wait for"}
/* clang-format on */
void election_describe(const Election *election, Value *table); /* its leader and timers */
