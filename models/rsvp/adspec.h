/* The ADSPEC, which each hop of a PATH builds on (RFC 2210 §3.3). These take sound contents. */
#pragma once

#include "models/rsvp/intserv.h"

/* What one hop adds. */
typedef struct {
    uint32_t hops;   /* 1, or 0 where a server further on counts it */
    float bandwidth; /* IP octets a second; 0 if unknown */
    uint32_t latency_us, mtu;
    uint32_t delay_us; /* D; 0 if it has no guaranteed service */
    bool controls_load;
    bool follows_gap; /* some hop before it has added nothing */
} AdspecHop;

bool adspec_hop_equal(const AdspecHop *a, const AdspecHop *b);

/* With no `contents`, it begins one that offers both services. `levels` replace any that came. */
void adspec_compose(GByteArray *out, Octets contents, const AdspecHop *hop, const Levels *levels);

/* The general parameters, as they hold for one service, or for INTSERV_GENERAL. */
typedef struct {
    bool is_offered, is_broken;
    uint32_t hops, latency_us, mtu;
} AdspecView;

AdspecView adspec_view(Octets contents, uint8_t service);
