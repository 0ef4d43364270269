/* What applications on a host do: join, leave, send and receive, under any architecture. */
#pragma once

#include "sim/host/host.h"
#include "sim/ip/bursts.h"
#include "sim/ip/ip.h"
#include "sim/ip/recording.h"

/* Joining twice, or leaving what was not joined, changes nothing. */
bool host_join(Host *host, const IpAddress *group, const Value *options, GError **error);
bool host_leave(Host *host, const IpAddress *group, const Value *options, GError **error);
extern const Option membership_options[];

bool host_has_joined(const Host *host, const IpAddress *group); /* for any source */
bool host_listens_to(const Host *host, const IpAddress *group, const IpAddress *source);

/* Packets handed to the application, from `sender` or, if that is NULL, from all. */
uint64_t host_received(const Host *host, const IpAddress *group, const Host *sender);

/* Behind whatever header the protocol has put first. False if the frame has none. */
bool packet_find_in_frame(const World *world, Octets frame, Packet *packet);

typedef enum { ARRIVALS_CONSTANT, ARRIVALS_POISSON, ARRIVALS_ON_OFF } Arrivals;

typedef struct {
    uint32_t bytes;
    SimTime interval; /* 0: one packet, `count` at once, or a recording */
    Arrivals arrivals;
    uint32_t count; /* 0: without end */
    uint32_t ttl;
    Agent *via;
    BurstConfig bursts;
    const Recording *recording; /* or NULL; it gives sizes and times in place of the above */
    uint32_t mtu;
    bool loops;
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
    SimTime on_left;    /* of an on/off flow's burst */
    size_t next_frame;  /* of its recording */
};

/* The first packet goes now, or after one gap if arrivals are Poisson. */
Flow *host_send(Host *host, const IpAddress *group, const Value *options, GError **error);
void flow_stop(Flow *flow);
extern const Option flow_options[];

/* The two halves of host_send, for a caller that starts many flows and has their streams. */
bool flow_config_parse(const Value *options, FlowConfig *config, GError **error);
Flow *flow_start(Host *host, const IpAddress *group, const FlowConfig *config, Random random,
                 GError **error);

/* The IP packet that has just room for a sequence number and a time. */
uint32_t flow_smallest_packet(const IpAddress *group);
