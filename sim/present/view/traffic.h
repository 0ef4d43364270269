/* Films control messages, signalling and packets: each sending, with its fate at each receiver. */
#pragma once

#include "sim/host/world.h"
#include "sim/present/view/reel.h"

typedef struct {
    uint32_t node;
    int64_t time_ns;  /* REEL_NONE if it did not arrive */
    const char *fate; /* in words; NULL if it simply arrived */
    int64_t link;     /* where it was lost, or REEL_NONE */
} Landing;

typedef struct {
    SimTime sent;
    uint64_t turn;               /* orders those of one instant */
    const char *protocol, *type; /* NULL for data */
    uint32_t sender;
    uint64_t vc;
    Value *fields;    /* or NULL */
    GArray *landings; /* of Landing */
} Sending;

/* A control message's fields; its octets if no decoder knows it. */
Value *traffic_decode(Protocols protocols, const char *protocol, GBytes *octets);

void traffic_add(Film *film, const Sending *sending);

typedef struct TrafficWatch TrafficWatch;

TrafficWatch *traffic_watch(World *world, Film *film);
void traffic_finish(TrafficWatch *watch); /* frees it */
