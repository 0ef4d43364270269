/*
 * What applications mean to send and want reserved, for the agent that runs a reservation protocol.
 * Its model's `plans_changed` says when to look again.
 */
#pragma once

#include "sim/host/agent.h"

struct Host;

/* A token bucket that holds all of a host's flows to one group, in IP octets and seconds. */
typedef struct {
    double rate, bucket, peak;
    uint32_t smallest, largest;
    Agent *via;
    uint32_t ttl; /* the highest */
} FlowProfile;

/* False if no flow with an interval or a trace goes there now. */
bool agent_flow_profile(const Agent *agent, const IpAddress *group, FlowProfile *profile);

/* Likewise for the flows from one of the host's addresses or, with NULL, from all. */
bool host_flow_profile(const struct Host *host, const IpAddress *source, const IpAddress *group,
                       FlowProfile *profile);

typedef enum { RESERVE_ONE_SENDER, RESERVE_LISTED_SENDERS, RESERVE_ALL_SENDERS } ReservationScope;
typedef enum { RESERVE_CONTROLLED_LOAD, RESERVE_GUARANTEED } ReservationService;

typedef enum {
    RESERVATION_PENDING,
    RESERVATION_RESERVED,
    RESERVATION_REFUSED,
    RESERVATION_CANCELLED,
} ReservationState;

typedef struct {
    struct Host *host;
    IpAddress group;
    ReservationScope scope;
    GArray *senders; /* of IpAddress; each stands for all of its host's */
    double rate_bps; /* 0: whatever the sender sends */
    ReservationService service;

    ReservationState state;
    const char *reason;         /* of a refusal; else NULL */
    SimTime requested, granted; /* the second is TIME_NEVER until it first is reserved */
} Reservation;

/* Those of its host that are not cancelled, for the group or, with NULL, for all. */
GPtrArray *agent_reservations(const Agent *agent, const IpAddress *group);
bool reservation_covers(const Reservation *reservation, const IpAddress *sender);
void reservation_report(Reservation *reservation, ReservationState state, const char *reason);

/* For scenarios. */

/* It takes the place of the host's earlier ones for the group, unless both name other senders. */
Reservation *host_reserve(struct Host *host, const IpAddress *group, const Value *options,
                          GError **error);
void reservation_cancel(Reservation *reservation);
extern const Option reservation_options[];
