/* SCSP's options, for a server's model to include. */
#pragma once

#include "models/scsp/wire.h"
#include "sim/host/agent.h"
#include "sim/host/fault_effect.h"

typedef enum { SYNC_NONE, SYNC_SCSP } SyncKind;

typedef struct {
    SyncKind sync;
    uint32_t id, group;
    GArray *peers; /* of AtmAddress, or NULL */
    SimTime hello_interval, retransmit_interval, heartbeat_interval;
    uint32_t dead_factor, retransmit_limit, missed_heartbeats;
    uint32_t hop_count, mtu, sequence_offset, restart_step;
    ScspKey key;

    /* The letter of the specifications, where it keeps caches apart: see docs/findings.md. */
    bool solicited_one_hop, flush_erases, without_clock;
} ScspConfig;

extern const char *const sync_names[];

/* Rows for the model's options, where `base` is the offset of its ScspConfig. */
/* clang-format off */
#define SCSP_OPTIONS(base) \
    {"sync", OPTION_CHOICE, (base) + offsetof(ScspConfig, sync), .fallback = "none", \
     .choices = sync_names, .help = "how it shares its tables with other servers"}, \
    {"scsp_id", OPTION_COUNT, (base) + offsetof(ScspConfig, id), .min = 1, .max = 4294967294.0, \
     .help = "its Sender ID; by default the lowest that its group has free"}, \
    {"scsp_group", OPTION_COUNT, (base) + offsetof(ScspConfig, group), .fallback = "1", \
     .max = 65535, .help = "its Server Group ID"}, \
    {"scsp_peers", OPTION_ADDRESSES, (base) + offsetof(ScspConfig, peers), \
     .help = "the servers that it calls; those that call it are its neighbours too"}, \
    {"scsp_hello_interval", OPTION_DURATION, (base) + offsetof(ScspConfig, hello_interval), \
     .fallback = "5s", .min = 1, .max = 3600, \
     .help = "time between Hellos, in whole seconds, and between calls to a peer"}, \
    {"scsp_dead_factor", OPTION_COUNT, (base) + offsetof(ScspConfig, dead_factor), \
     .fallback = "3", .min = 2, .max = 60, \
     .help = "Hello intervals after which a neighbour takes it for stalled"}, \
    {"scsp_retransmit_interval", OPTION_DURATION, \
     (base) + offsetof(ScspConfig, retransmit_interval), .fallback = "2s", .min = 0.001, \
     .max = 3600, .help = "time until a CA, CSUS or CSU Request is sent again"}, \
    {"scsp_retransmit_limit", OPTION_COUNT, (base) + offsetof(ScspConfig, retransmit_limit), \
     .fallback = "5", .max = 100, \
     .help = "times that a record is sent again before the neighbour is given up"}, \
    {"scsp_heartbeat_interval", OPTION_DURATION, \
     (base) + offsetof(ScspConfig, heartbeat_interval), .fallback = "1min", .min = 0.1, \
     .max = 120, .help = "time between its heartbeats; the same throughout a group"}, \
    {"scsp_missed_heartbeats", OPTION_COUNT, (base) + offsetof(ScspConfig, missed_heartbeats), \
     .fallback = "2", .min = 1, .max = 1000, \
     .help = "missed heartbeats after which it flushes what a server told it"}, \
    {"scsp_hop_count", OPTION_COUNT, (base) + offsetof(ScspConfig, hop_count), \
     .fallback = "1024", .min = 1, .max = 65535, .help = "hops that its records may take"}, \
    {"scsp_mtu", OPTION_COUNT, (base) + offsetof(ScspConfig, mtu), .fallback = "9180", \
     .min = 320, .max = 65527, .help = "octets in its longest SCSP message"}, \
    {"scsp_key", OPTION_TEXT, (base) + offsetof(ScspConfig, key.secret), \
     .help = "authenticates its messages by HMAC-MD5, and drops any that lack this key's MAC"}, \
    {"scsp_spi", OPTION_COUNT, (base) + offsetof(ScspConfig, key.spi), .fallback = "1", \
     .help = "the Security Parameter Index of that key"}, \
    {"scsp_sequence_offset", OPTION_COUNT, (base) + offsetof(ScspConfig, sequence_offset), \
     .max = 4294967293.0, .help = "added to its first CSA sequence number, -2^31+1"}, \
    {"scsp_restart_step", OPTION_COUNT, (base) + offsetof(ScspConfig, restart_step), \
     .fallback = "16", .min = 1, .max = 65535, \
     .help = "added to the sequence number of a record that it finds after a restart"}, \
    {"scsp_solicited_one_hop", OPTION_BOOL, (base) + offsetof(ScspConfig, solicited_one_hop), \
     .help = "gives solicited records a hop count of 1, as RFC 2334 B.2.0.2 advises"}, \
    {"scsp_flush_erases", OPTION_BOOL, (base) + offsetof(ScspConfig, flush_erases), \
     .help = "a flush also erases the records from SCSP's cache"}, \
    {"scsp_without_clock", OPTION_BOOL, \
     (base) + offsetof(ScspConfig, without_clock), \
     .help = "its sequence numbers start from -2^31+1, and not from the time"}
/* clang-format on */

bool scsp_config_check(const ScspConfig *config, GError **error);

/* From a server's last heartbeat until its facts are flushed. */
SimTime scsp_flush_time(const ScspConfig *config);

/* From the last fault until all servers of a connected group know the same facts. */
SimTime scsp_settling_time(const ScspConfig *config);

/* What a server group adds to the outages of the protocol that uses it. */
OutageLimits scsp_outage_limits(const ScspConfig *config, const Disruption *disruption);
