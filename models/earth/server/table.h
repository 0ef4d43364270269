/*
 * The membership half of the MARP table (MIS draft §4.2), as a set of facts. It is all that servers
 * share: a sender's QoS subgroups stay with the server that it polls.
 */
#pragma once

#include "sim/atm/address.h"
#include "sim/ip/ranges.h"

/* RecId, and what else a registration carries. */
typedef struct {
    IpAddress host; /* IPv4 */
    AtmAddress address;
    uint8_t mask_length;
    bool is_router;
    AtmAddress server; /* that states the fact */
    uint64_t stamp;    /* a member's: when it called that server. A gateway's: when it was chosen */
} EarthEndpoint;

typedef enum { EARTH_FACT_MEMBER, EARTH_FACT_GATEWAY } EarthFactKind;

typedef struct {
    EarthFactKind kind;
    GroupRange range; /* one group for a gateway */
    EarthEndpoint endpoint;
    IpAddress source; /* the only one that the member wants; none for all */
} EarthFact;

typedef struct EarthTable EarthTable;

EarthTable *earth_table_new(void);
void earth_table_free(EarthTable *table); /* it tells no watcher */

/* p_join and p_leave. Each does nothing if that is so already. */
void earth_table_add(EarthTable *table, const EarthFact *fact);
void earth_table_remove(EarthTable *table, const EarthFact *fact);

/* A watcher hears of every change after it is made, and must make none itself. */
typedef void EarthTableWatcher(void *context, const EarthFact *fact, bool added);
void earth_table_watch(EarthTable *table, EarthTableWatcher *watcher, void *context);

/*
 * Of const EarthEndpoint, by rising host. Of one host's registrations, the latest counts. The list
 * may be shared: unref it, and do not change it.
 */
GPtrArray *earth_table_members(const EarthTable *table, const IpAddress *group);
GPtrArray *earth_table_receivers(const EarthTable *table, const IpAddress *group,
                                 const IpAddress *source); /* the members that want that source */
const EarthEndpoint *earth_find_member(const GPtrArray *members, const IpAddress *host);

/* Of the claims that name one of these members, the earliest; or NULL. */
const EarthFact *earth_table_gateway(const EarthTable *table, const IpAddress *group,
                                     const GPtrArray *members);

GPtrArray *earth_table_facts(const EarthTable *table); /* of const EarthFact */
gint earth_endpoint_compare(const EarthEndpoint *a, const EarthEndpoint *b);
