/* What users and servers have in common: timers, counters, and reading and sending frames. */
#pragma once

#include "models/hms/wire.h"
#include "sim/host/protocol.h"

typedef struct {
    SimTime request_interval;
    uint32_t retransmissions;
    SimTime reconnect_interval;
    SimTime recovery_period;
} HmsTimers;

/* Rows for both models' tables; `base` is the offset of the HmsTimers. */
/* clang-format off */
#define HMS_TIMER_OPTIONS(base) \
    {"request_interval", OPTION_DURATION, (base) + offsetof(HmsTimers, request_interval), \
     .fallback = "1s", .min = 0.001, .max = 3600, \
     .help = "time after which an unanswered request is sent again"}, \
    {"retransmissions", OPTION_COUNT, (base) + offsetof(HmsTimers, retransmissions), \
     .fallback = "3", .max = 100, .help = "times that a request is sent again before it fails"}, \
    {"reconnect_interval", OPTION_DURATION, (base) + offsetof(HmsTimers, reconnect_interval), \
     .fallback = "500ms", .min = 0.001, .max = 3600, \
     .help = "longest pause after a failed attempt; it doubles with each, up to 8 times this"}, \
    {"recovery_period", OPTION_DURATION, (base) + offsetof(HmsTimers, recovery_period), \
     .fallback = "10s", .max = 86400, \
     .help = "time for which a lost parent, descendant or source may come back"}

#define HMS_COMMON_NOTES \
    {"registered", NOTE_TRANSITION, "registered with a parent for the first time"}, \
    {"reregistered", NOTE_TAKEOVER, "has a parent again"}, \
    {"registration_failed", NOTE_TRANSITION, "a parent could not be reached, or refused"}, \
    {"parent_lost", NOTE_DETECTION, "the control path to the parent was released"}, \
    {"parent_silent", NOTE_DETECTION, "the parent stopped sending SERVER-HELLO or answering"}, \
    {"orphaned", NOTE_TRANSITION, "the recovery period passed with no parent"}, \
    {"returned_home", NOTE_TRANSITION, "left a parent for the server of the domain that it is in"}, \
    {"parent_moved", NOTE_TRANSITION, "its parent had left the domain"}, \
    {"moved", NOTE_TRANSITION, "came up under a new address"}, \
    {"domain_changed", NOTE_TRANSITION, "the registry named another unit as its parent"}, \
    {"retransmitted", NOTE_TRANSITION, "sent a request again"}, \
    {"request_failed", NOTE_TRANSITION, "gave up a request"}, \
    {"call_linked", NOTE_TRANSITION, "tied an incoming call to its group"}, \
    {"call_lost", NOTE_DETECTION, "an incoming call was released or fell silent"}, \
    {"call_unclaimed", NOTE_TRANSITION, "released a call that no message named"}, \
    {"malformed", NOTE_DROP, "a frame that could not be read"}, \
    {"unexpected", NOTE_DROP, "a message that has no place in this state or on this path"}, \
    {"unnamed_call", NOTE_DROP, "a packet on a call that is not yet tied to a group"}, \
    {"queue_full", NOTE_DROP, "a packet for which there was no room to wait"}, \
    {"queue_expired", NOTE_DROP, "a packet that waited too long for a call"}
/* clang-format on */

typedef struct {
    Agent *agent;
    const HmsTimers *timers;
    uint32_t last_transaction, last_path;
    List paths;
    GHashTable *paths_by_number;
} HmsNode;

void hms_node_init(HmsNode *node, Agent *agent, const HmsTimers *timers);
void hms_node_clear(HmsNode *node); /* closes the paths that are left */

/* The time after which a request has certainly been answered or given up. */
SimTime hms_request_timeout(const HmsNode *node);

/* Waiting out a lost peer, then its sessions, with a failed call and the longest pauses between. */
SimTime hms_settling_time(const HmsTimers *timers);

/* The pause after so many failures in a row, with jitter. */
SimTime hms_backoff(const HmsNode *node, uint32_t failures);

static inline SimTime hms_hold_time(const HmsMessage *message)
{
    return message->hold_ms * TIME_MS;
}

/* Counts a frame that cannot be read. Clear the message either way. */
bool hms_receive(Agent *agent, Octets frame, HmsMessage *message);

/* Both do nothing, and return false, if the VC is NULL or not up. */
bool hms_send(Vc *vc, const HmsMessage *message);
bool hms_send_data(Vc *vc, const HmsData *data);
