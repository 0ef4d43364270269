/*
 * What signalling keeps for the network, for each node and for each link. Its layers, bottom up:
 *
 *   wire, sscop, saal         octets, and their delivery across a link
 *   processor                 the time that messages cost
 *   admission                 a link's labels and bandwidth
 *   leg, party                call states and party states on one link
 *   message, dispatch         from a leg to octets, and back by their references
 *   status, restart, failure  what puts the two ends in step again
 *   junction                  the branches by which one call leaves one node
 *   switch, route             call control at a switch, source routes and crankback
 *   caller, callee, call      call control at a host, and the primitives of uni.h
 */
#pragma once

#include "sim/atm/signalling.h"
#include "sim/atm/signalling/pool.h"
#include "sim/atm/signalling/processor.h"
#include "sim/core/number_map.h"
#include "sim/core/slabs.h"

struct Signalling {
    Network *network;
    GHashTable *directory; /* of Registration, by address */
    GHashTable *members;   /* of Member, by call and address */
    Processor indications; /* takes no time; users run here, never in the midst of a procedure */
    GByteArray *scratch;
    Slabs slabs; /* for messages, legs, parties and what else a call has at each link */
    uint64_t circuits_made, leg_count;
    uint32_t delayed_parties; /* that are waiting out a switch's `setup_delay` */
    CallScreen *screen;
    void *screen_context;
};

typedef struct NodeSignalling {
    Processor processor;
    const struct LegHandler *answerer; /* takes the calls that arrive */
    List endpoints;
    bool is_foreign;
} NodeSignalling;

/* One end of a link. */
typedef struct {
    Link *link;
    struct Sscop *sscop; /* NULL on an assured channel */
    List unconfirmed;    /* of SaalSdu: what it has sent and has not arrived, in order */
    Timer t309;
    uint32_t sequence; /* on an assured channel */
    int side;
    bool released; /* SSCOP has given up, and has not begun again */
    bool failed;   /* its calls have been cleared, and the link has not come back */
} Saal;

typedef struct LinkSignalling {
    Saal saal[2]; /* by side, as is `reserved` */
    const struct SaalUser *user;
    List legs;
    NumberMap by_reference[2]; /* the legs again, by calling side and call reference */
    Pool labels;
    uint64_t reserved[2]; /* cells a second */
    bool has_signal;      /* as SSCOP last heard */

    /* On an assured channel. */
    SimTime last_sent;
    Timer no_response;
} LinkSignalling;

Circuit *circuit_new(const Node *root, bool multipoint, VcRole role, const Traffic *traffic);

static inline Lifetime life_begin(const Network *network)
{
    return (Lifetime){clock_now(network->clock), TIME_NEVER, TIME_NEVER, CAUSE_NONE};
}

static inline bool node_is_foreign(const Node *node)
{
    return node->control->is_foreign;
}

static inline Saal *saal_at(const Link *link, const Node *node)
{
    return &link->control->saal[link_side(link, node)];
}

static inline Node *saal_node(const Saal *saal)
{
    return saal->link->ends[saal->side];
}

/* Both ends have cleared its calls. */
static inline bool link_has_failed(const Link *link)
{
    return link->control->saal[0].failed && link->control->saal[1].failed;
}

static inline Network *link_network(const Link *link)
{
    return link->ends[0]->network;
}

static inline Slabs *link_slabs(const Link *link)
{
    return &link_network(link)->signalling->slabs;
}

static inline bool link_is_usable(const Link *link)
{
    return link_seems_up(link) && !link_has_failed(link);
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
