/* Endpoints, and the addresses by which every switch knows them (ILMI and PNNI take no time). */
#pragma once

#include "sim/atm/signalling/state.h"
#include "sim/atm/uni.h"

struct Endpoint {
    Node *host;
    const UniIndications *indications;
    void *context;
    List in_host;
    List registrations;
    List calls;
};

/* For Signalling's `directory`. */
GHashTable *directory_new(void);

/* NULL unless an endpoint on this host has the address. */
Endpoint *directory_find(const Node *host, const AtmAddress *address);

/* Its first address, or all zero. */
AtmAddress endpoint_address(const Endpoint *endpoint);
