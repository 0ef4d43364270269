/*
 * What signalling keeps for the network, for each node and for each link. Its layers, bottom up:
 *
 *   wire, saal, processor     octets, their assured delivery, and the time that they cost
 *   admission                 a link's labels and bandwidth
 *   leg, party                call states and party states on one link
 *   junction                  the branches by which one call leaves one node
 *   switch, route             call control at a switch, source routes and crankback
 *   caller, callee, call      call control at a host, and the primitives of uni.h
 */
#pragma once

#include "sim/atm/signalling.h"
#include "sim/atm/signalling/pool.h"
#include "sim/atm/signalling/processor.h"

struct Signalling {
    Network *network;
    GHashTable *directory; /* of Registration, by address */
    GHashTable *branches;  /* of Branch, by junction and link */
    GHashTable *members;   /* of Member, by call and address */
    Processor indications; /* takes no time; users run here, never in the midst of a procedure */
    GByteArray *scratch;
    uint64_t circuits_made;
    CallScreen *screen;
    void *screen_context;
};

typedef struct NodeSignalling {
    Processor processor;
    const struct LegHandler *answerer; /* takes the calls that arrive */
    List endpoints;
} NodeSignalling;

/* What one end of a link has sent. */
typedef struct {
    Link *link;
    List unconfirmed; /* of Parcel, in order */
    uint32_t sequence;
} Saal;

typedef struct LinkSignalling {
    Saal saal[2]; /* by the sender's side, as is `reserved` */
    List legs;
    Pool labels;
    uint64_t reserved[2]; /* cells a second */
    Timer t309;
    bool failed; /* its calls have been cleared, and it has not come back */
} LinkSignalling;

static inline Network *link_network(const Link *link)
{
    return link->ends[0]->network;
}

static inline bool link_is_usable(const Link *link)
{
    return link_is_up(link) && !link->control->failed;
}

/* The older of its switches' versions. */
static inline UniVersion link_version(const Link *link)
{
    for (int side = 0; side < 2; side++) {
        if (link->ends[side]->kind == NODE_SWITCH && link->ends[side]->config.uni == UNI_3_0)
            return UNI_3_0;
    }
    return UNI_3_1;
}

/* NULL if the host has none. */
static inline Link *access_link(const Node *host)
{
    return host->links->len > 0 ? host->links->pdata[host->links->len - 1] : NULL;
}

/* RFC 1755 Appendix B and RFC 2022 §5.1.3: the causes that the two versions number differently. */
static inline Cause cause_on_link(const Link *link, Cause cause)
{
    const bool old = link && link_version(link) == UNI_3_0;

    if (cause == CAUSE_CELL_RATE_UNAVAILABLE_30 || cause == CAUSE_CELL_RATE_UNAVAILABLE_31)
        return old ? CAUSE_CELL_RATE_UNAVAILABLE_30 : CAUSE_CELL_RATE_UNAVAILABLE_31;
    return old && cause == CAUSE_NORMAL_CLEARING ? CAUSE_NORMAL_UNSPECIFIED : cause;
}
