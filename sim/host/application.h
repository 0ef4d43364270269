/* What applications on a host do: join, leave, send and receive, under any architecture. */
#pragma once

#include "sim/host/host.h"

/* Joining twice, or leaving what was not joined, changes nothing. */
bool host_join(Host *host, const IpAddress *group, const Value *options, GError **error);
bool host_leave(Host *host, const IpAddress *group, const Value *options, GError **error);
extern const Option membership_options[];

bool host_has_joined(const Host *host, const IpAddress *group);

/* Packets handed to the application, from `sender` or, if that is NULL, from all. */
uint64_t host_received(const Host *host, const IpAddress *group, const Host *sender);

typedef enum { ARRIVALS_CONSTANT, ARRIVALS_POISSON } Arrivals;

typedef struct {
    uint32_t bytes;
    SimTime interval; /* 0: one packet, or `count` at once */
    Arrivals arrivals;
    uint32_t count; /* 0: without end */
    uint32_t ttl;
    Agent *via;
} FlowConfig;

enum { FLOW_DESTINATION_PORT = 5004 };

struct Flow {
    Host *host;
    IpAddress group;
    FlowConfig config;
    uint32_t number; /* its index in the world's `flows` */
    uint16_t port;   /* UDP source port */
    SimTime started;
    uint32_t sent;
    Random random;
    Timer timer;
    GByteArray *packet; /* NULL once it has stopped */
};

/* The first packet goes now if arrivals are constant, and after one gap if they are Poisson. */
Flow *host_send(Host *host, const IpAddress *group, const Value *options, GError **error);
void flow_stop(Flow *flow);
extern const Option flow_options[];
