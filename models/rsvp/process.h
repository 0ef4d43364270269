/*
 * An RSVP process (RFC 2205, RFC 2209), as it runs in a host, a router or a MIS. Its owner gives it
 * interfaces, routing and traffic control.
 *
 * A shared reservation is kept as one request for each sender, and goes upstream in its own style.
 */
#pragma once

#include "models/rsvp/adspec.h"
#include "models/rsvp/wire.h"
#include "sim/host/protocol.h"

typedef struct Rsvp Rsvp;

/* A virtual interface, numbered by the owner. */
typedef uint32_t Vif;
enum { VIF_LOCAL = 0 }; /* the host's own applications */

typedef struct {
    RsvpSessionId id; /* the key */
    Rsvp *rsvp;
    GTree *senders;
    List changed; /* senders whose previous hop may have to be told */
    AgentTimer change_timer, refresh_timer;
    uint32_t services; /* a bit for each that was ever asked for */
    bool had_wildcard; /* from a next hop. Both only spare a search */
} RsvpSession;

/* §3.5: what has failed upstream. */
typedef struct {
    Flowspec flowspec; /* Qb */
    RsvpError error;
    SimTime end;
} RsvpBlockade;

/* Path state. */
typedef struct {
    RsvpFilter id; /* the key */
    RsvpSession *session;
    Vif vif, origin; /* the second is where a local sender gives its packets */
    RsvpHop previous;
    uint8_t ttl; /* with which its PATH came, or its own packets go */
    Tspec tspec;
    Levels levels;                    /* as they came; a server puts in its own */
    GByteArray *adspec;               /* as it came, or NULL */
    bool needs_policing, follows_gap; /* the flags E_Police and Non_RSVP */
    GByteArray *foreign;
    struct KnownPath *known_path; /* the last that came, or NULL */
    GTree *requests;
    AgentTimer refresh_timer, expiry_timer;

    /* What the previous hop has been asked for; no service if nothing. */
    Flowspec forwarded;
    RsvpStyle forwarded_style;
    Flowspec asked;      /* in the last RESV, where a shared style has the most of any sender */
    IpAddress asked_for; /* the receiver whose confirmation is on its way, or none */
    GByteArray *forwarded_foreign, *parting_foreign; /* the second is for a ResvTear */
    bool confirmed, must_send;
    bool may_be_gone; /* this host has left since its last PATH, and may have missed a PathTear */
    RsvpBlockade blockade;
    List in_changed;
} RsvpSender;

typedef struct {
    Vif vif;
    IpAddress address;
} NextHop;

/* Reservation state: what one next hop wants of one sender. */
typedef struct {
    NextHop next; /* the key */
    uint32_t handle;
    RsvpSender *sender;
    RsvpStyle style;
    Flowspec wanted, installed; /* nothing is installed until traffic control has agreed */
    GByteArray *foreign;
    bool pending, refused; /* the second: `wanted` was, when traffic control last judged it */
    IpAddress confirm;     /* the receiver that waits for a confirmation, or none */
    RsvpError error;       /* the last that came for a local request; no code if none */
    bool has_failed;       /* it has been told that `wanted` is blockaded */
    bool is_off_route;     /* the sender's packets no longer go its way */
    bool is_for_all;       /* a wildcard without a SCOPE */
    SimTime expires;
    AgentTimer expiry_timer;
} RsvpRequest;

/* What traffic control says of an interface, for a PATH that leaves by it. */
typedef struct {
    AdspecHop hop;
    bool begins_adspec; /* if none has come */
    bool polices;
} RsvpExit;

typedef struct {
    /* The message's `destination` is the next hop. */
    void (*send)(void *context, Vif vif, const RsvpMessage *message, Octets packet);

    /* Routing: where a sender's packets go. */
    void (*list_exits)(void *context, const RsvpSender *sender, GArray *vifs);

    /* TC_Advertise (§3.11.2). */
    RsvpExit (*describe_exit)(void *context, const RsvpSender *sender, Vif vif);

    /* Traffic control answers, at once or later, with rsvp_grant or rsvp_refuse. */
    void (*admit)(void *context, RsvpRequest *request);

    /* It is to give back what it holds for the request. Optional, as are the rest. */
    void (*release)(void *context, const RsvpRequest *request);

    /* Whether list_exits would find none for any sender but a local one. It only saves time. */
    bool (*is_dead_end)(void *context);

    /* For PATH messages: whether that is the way of the sender's packets, and the policy. */
    bool (*arrives_by)(void *context, const IpAddress *group, const IpAddress *source, Vif vif,
                       bool is_detour);
    bool (*allows_path)(void *context, Vif vif);

    /* MIS draft §5: whether styles may meet here, and whether they all go upstream as FF. */
    bool (*mixes_styles)(void *context);
    bool (*takes_fixed_filters)(void *context, const RsvpSender *sender);

    /* MIS draft §2.3: whether that next hop sends a wildcard for each level, each with a SCOPE. */
    bool (*splits_wildcards)(void *context, const RsvpSender *sender, Vif vif);

    /* The path state is new or different. */
    void (*path_changed)(void *context, RsvpSender *sender);

    /* A local request was confirmed or refused, or went with its sender. */
    void (*outcome)(void *context, const IpAddress *group);

    bool is_server; /* it offers `levels` downstream, where a router would strip them */
} RsvpHandler;

typedef struct {
    SimTime refresh;
    uint32_t misses, blockade;
} RsvpConfig;

/* clang-format off */
#define RSVP_OPTIONS(base) \
    {"rsvp_refresh", OPTION_DURATION, (base) + offsetof(RsvpConfig, refresh), .fallback = "30s", \
     .min = 0.01, .max = 3600, .help = "R: mean time between refreshes of PATH and RESV"}, \
    {"rsvp_misses", OPTION_COUNT, (base) + offsetof(RsvpConfig, misses), .fallback = "3", \
     .min = 1, .max = 100, .help = "K: state lasts (K + 0.5) * 1.5 * R without a refresh"}, \
    {"rsvp_blockade", OPTION_COUNT, (base) + offsetof(RsvpConfig, blockade), .fallback = "10", \
     .min = 1, .max = 1000, .help = "Kb: what failed upstream stays out of mergers for Kb * R"}

#define RSVP_NOTES \
    {"path_installed", NOTE_TRANSITION, "a PATH made or changed path state"}, \
    {"path_torn", NOTE_TRANSITION, "a PathTear removed path state"}, \
    {"path_expired", NOTE_TRANSITION, "path state was not refreshed in time"}, \
    {"path_error", NOTE_TRANSITION, "a PathErr came"}, \
    {"resv_received", NOTE_TRANSITION, "a RESV came"}, \
    {"resv_installed", NOTE_TRANSITION, "traffic control took a new or changed reservation"}, \
    {"resv_refused", NOTE_TRANSITION, "it refused a next hop's reservation"}, \
    {"resv_reduced", NOTE_TRANSITION, "a request was above the highest level, and got that"}, \
    {"resv_torn", NOTE_TRANSITION, "a ResvTear removed a reservation"}, \
    {"resv_expired", NOTE_TRANSITION, "a reservation was not refreshed in time"}, \
    {"resv_error", NOTE_TRANSITION, "a ResvErr came"}, \
    {"resv_confirmed", NOTE_TRANSITION, "a ResvConf came"}, \
    {"malformed", NOTE_DROP, "a message could not be read"}, \
    {"rejected", NOTE_DROP, "an RSVP message was answered with an error"}, \
    {"too_long", NOTE_DROP, "an RSVP message outgrew an IP packet, and lost objects that it passed on"}, \
    {"off_route", NOTE_DROP, "a PATH came by another interface than its sender's data"}, \
    {"no_state", NOTE_DROP, "an RSVP teardown, error or confirmation matched no state"}
/* clang-format on */

Rsvp *rsvp_new(Agent *agent, const RsvpConfig *config, const RsvpHandler *handler, void *context);
void rsvp_free(Rsvp *rsvp); /* NULL is allowed */
void rsvp_receive(Rsvp *rsvp, Vif vif, Octets packet);

/* L of §3.7, for state that is refreshed every `refresh`. */
SimTime rsvp_lifetime(const RsvpConfig *config, SimTime refresh);

/* Looking. */

GPtrArray *rsvp_senders(const Rsvp *rsvp, const IpAddress *group); /* NULL: of every group */

/* One host's senders to a group, whatever their ports. */
GPtrArray *rsvp_senders_at(const Rsvp *rsvp, const IpAddress *group, const IpAddress *address);
GPtrArray *rsvp_requests(const RsvpSender *sender);
RsvpRequest *rsvp_find_request(const RsvpSender *sender, Vif vif); /* the first there */
Value *rsvp_status(const Rsvp *rsvp);

/* The applications' side (§3.11.1). */

void rsvp_announce(Rsvp *rsvp, const RsvpSessionId *session, const IpAddress *source,
                   const Tspec *tspec, Vif origin, uint8_t ttl);
void rsvp_retract(Rsvp *rsvp, const IpAddress *group, const IpAddress *source);
void rsvp_reserve(RsvpSender *sender, RsvpStyle style, const Flowspec *flowspec);
void rsvp_cancel(RsvpSender *sender);

/* Traffic control's side (§3.11.2). A refusal frees the request, unless one is left in place. */

void rsvp_grant(RsvpRequest *request, const Flowspec *installed);
void rsvp_refuse(RsvpRequest *request, RsvpError error);
void rsvp_reopen(RsvpRequest *request); /* what was granted is pending again */

/* Routing's side: local repair (§3.6), for a sender whose route by this interface may be new. */
void rsvp_repair(RsvpSender *sender, Vif vif);
