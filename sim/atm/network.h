/* The physical network: switches, hosts' interfaces, and the links between them. */
#pragma once

#include "sim/atm/observer.h"
#include "sim/core/clock.h"
#include "sim/core/options.h"

typedef struct Port Port; /* one direction of a link; see cells.h */

typedef enum { NODE_SWITCH, NODE_HOST } NodeKind;
typedef enum { DISCARD_TAIL, DISCARD_PPD, DISCARD_EPD } Discard;
typedef enum { UNI_3_0, UNI_3_1 } UniVersion;
typedef enum { SAAL_ASSURED, SAAL_SSCOP } SaalKind;

typedef struct {
    uint32_t queue; /* cells at each port, the one being sent included */
    SimTime latency;
    Discard discard;
    double epd_threshold; /* a fraction of `queue` */
    uint32_t cdvt;        /* policing's tolerance, in cell times of the host's link */
    UniVersion uni;       /* a host speaks its switch's */
    SimTime setup_time;
    uint32_t max_vcs;    /* at each port; 0 leaves only UNI's own limits */
    uint32_t max_leaves; /* of one VC */
    SaalKind saal;       /* a host uses its switch's */
    bool balance;
    SimTime setup_delay;
} NodeConfig;

typedef struct {
    double rate_bps;
    SimTime delay;
    SimTime clear_after;
    double reservable; /* the fraction of the rate that CBR and VBR calls may reserve */
} LinkConfig;

typedef struct {
    NodeConfig node;
    LinkConfig link;
} HostConfig;

/* For NodeConfig, LinkConfig and HostConfig. None of them needs clearing. */
extern const Option switch_options[], link_options[], host_options[];

typedef struct Node {
    struct Network *network;
    char *name;
    NodeKind kind;
    uint32_t number;   /* its index in `nodes` */
    struct Host *host; /* the host layer's */
    uint32_t prefix;   /* of the addresses at a switch: its number, until it moves */
    NodeConfig config;
    GPtrArray *links; /* in the order of making; a host uses its last */
    uint32_t crashes; /* that overlap now */
    bool located;
    double latitude, longitude;

    struct Fabric *fabric;          /* the cell path's */
    struct NodeSignalling *control; /* signalling's */
} Node;

typedef struct Link {
    Node *ends[2];
    Port *ports[2];  /* ports[i] sends from ends[i] */
    uint32_t number; /* its index in `links` */
    LinkConfig config;
    uint32_t calls[2]; /* routed over a trunk, by the side that is nearer their caller */
    uint32_t cuts;     /* that overlap now */
    bool removed;      /* it stays in every list, cut for good */

    struct LinkSignalling *control; /* signalling's */
    uint32_t silent_cuts;           /* those of `cuts` that leave the signal */
    bool unresponsive;              /* signalling has found that nothing gets through */
} Link;

typedef struct Network {
    Clock *clock;
    uint64_t seed;
    GPtrArray *nodes, *links;
    GHashTable *nodes_by_name;
    ObserverTable *observers; /* of AtmObserver */
    uint64_t frames_sent;

    struct CellPath *cells;
    struct Signalling *signalling;
    struct Routing *routing;
} Network;

enum { NETWORK_MAX_NODES = 1000000, NETWORK_MAX_LINKS = 2000000 };

Network *network_new(Clock *clock, uint64_t seed);
void network_free(Network *network);

/* These refuse a name that is empty or taken, and a link from a node to itself. */
Node *network_add_node(Network *network, const char *name, NodeKind kind, const NodeConfig *config,
                       GError **error);
Link *network_add_link(Network *network, Node *a, Node *b, const LinkConfig *config,
                       GError **error);
Node *network_find_node(const Network *network, const char *name);

void network_observe(Network *network, const AtmObserver *observer);
#define NETWORK_NOTIFY(network, event, ...) \
    OBSERVERS_NOTIFY((network)->observers, AtmObserver, event, __VA_ARGS__)

/* Cuts and crashes nest: the link or node works again when each has been undone. */
void link_cut(Link *link);
void link_mend(Link *link);
void node_crash(Node *node);
void node_restart(Node *node);

/* A cut that neither end sees, so that only timers find it. */
void link_cut_silently(Link *link);
void link_mend_silently(Link *link);

/* Cuts whose calls clear at once: until link_mend, or for good. */
void link_cut_and_clear(Link *link);
void link_remove(Link *link);

static inline bool link_is_up(const Link *link)
{
    return link->cuts == 0 && link->ends[0]->crashes == 0 && link->ends[1]->crashes == 0;
}

/* What the interfaces at its ends see. */
static inline bool link_has_signal(const Link *link)
{
    return link->cuts == link->silent_cuts && link->ends[0]->crashes == 0 &&
           link->ends[1]->crashes == 0;
}

/* What the switches believe, and route by. */
static inline bool link_seems_up(const Link *link)
{
    return link_has_signal(link) && !link->unresponsive;
}

static inline bool link_has_sscop(const Link *link)
{
    return link->ends[0]->config.saal == SAAL_SSCOP || link->ends[1]->config.saal == SAAL_SSCOP;
}

/* The index of `node` in `ends`. */
static inline int link_side(const Link *link, const Node *node)
{
    return link->ends[0] == node ? 0 : 1;
}

static inline Node *link_far_end(const Link *link, const Node *node)
{
    return link->ends[1 - link_side(link, node)];
}
