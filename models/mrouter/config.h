/* The options of the model "mrouter". */
#pragma once

#include "models/mrouter/wire.h"
#include "sim/host/protocol.h"
#include "sim/kit/forwarder.h"

/* RFC 1075 §7 allows this for the answers to a query; Appendix B's passive members need it all. */
#define LONGEST_REPORT_DELAY (20 * TIME_S)

typedef enum { LEARN_BY_GROUPLIST, LEARN_BY_IGMP, LEARN_NOTHING } Learning;

typedef struct {
    GPtrArray *interfaces;    /* NULL: all of its host's */
    GArray *blocks, *exclude; /* of GroupRange, or NULL */
    bool ipv6;
    Learning membership;
    SimTime query_interval, grouplist_interval;
    uint32_t startup_queries, missed_queries;
    SimTime hello_interval;
    uint32_t dead_factor;
    SimTime prune_lifetime, repeat_interval;
    uint32_t graft_count;
    ForwarderConfig forwarder;
} MrouterConfig;

extern const Option mrouter_options[];

bool mrouter_config_check(const void *settings, GError **error);
bool mrouter_admit(const struct Host *host, void *settings, GError **error);
SimTime mrouter_settling_time(const void *settings);

/* The set of groups of that address length which it forwards. It may be empty. */
GArray *mrouter_config_blocks(const MrouterConfig *config, uint8_t length);

/* How long a report keeps a group alive. */
SimTime mrouter_member_lifetime(const MrouterConfig *config);
