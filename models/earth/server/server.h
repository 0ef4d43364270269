/* EARTH-S. It is passive, saying nothing unasked, and its state is soft. */
#pragma once

#include "models/earth/server/interfaces.h"
#include "models/earth/server/table.h"

typedef struct {
    SimTime member_lifetime;
    bool qos, qssi, ersrr, shortcuts;
    GArray *senders, *hidden, *trusted; /* sets of ranges of IPv4 addresses, or NULL */
} EarthServerConfig;

struct EarthServer {
    Agent *agent;
    const EarthServerConfig *config;
    EarthTable *table;
    GTree *clients, *claims, *sources;
    GTree *answers; /* the versions that it has worked out since the table last changed */
    GPtrArray *peers;
    const EarthConsumer *consumer; /* or NULL */
    void *consumer_context;
};

typedef struct {
    EarthEndpoint endpoint; /* its host is the key */
    EarthServer *server;
    Vc *vc;            /* or NULL */
    uint32_t sequence; /* of its last join or leave */
    SimTime expires;
    GTree *leases;
    AgentTimer age_timer;
} Registration;

/* SourceSpecEntry: a source's QoS subgroups. Every other member has best effort. */
typedef struct {
    IpAddress group, source; /* the key */
    GTree *levels;           /* the QoS map */
    GTree *settings;
    IpAddress ingress;   /* the router that brings the source in, if RSVP knows of one */
    uint64_t leg_rate;   /* cells a second, that it has reserved as far as the gateway */
    bool is_unannounced; /* a level has a new meaning, which no sender has yet fetched */
    SimTime expires;     /* only in a mirror */
} SourceEntry;

/* Copies of another server's SourceSpecEntries. */
typedef struct {
    GTree *sources;
    SourceEntry *incoming; /* the parts so far of one that is on its way, or NULL */
    uint32_t next_part;
} Mirror;

typedef enum {
    SETTING_PENDING,
    SETTING_SET_UP, /* the member's own leaf is; a leg to the gateway may still be wanting */
    SETTING_KEPT,   /* a change has failed, and the member stays on the VC that it had */
} SettingState;

typedef struct {
    IpAddress receiver;          /* the key */
    uint32_t level, established; /* the second is the last that had every leg */
    SettingState state;
    IpAddress root;    /* the client that set its leaf up */
    uint32_t failures; /* temporary ones, in a row */
    SimTime resumes;   /* a level that was set by hand and has failed is tried again then */
} QosSetting;

static inline bool setting_is_manual(const QosSetting *setting)
{
    return setting->level & LEVEL_MANUAL;
}

/* server.c */
void earth_server_start(EarthServer *server, Agent *agent, const EarthServerConfig *config);
void earth_server_stop(EarthServer *server);
void earth_server_on_call(EarthServer *server, Vc *vc);
void earth_server_on_frame(void *server, Vc *vc, Octets frame); /* of no registered client */
void earth_server_bind(Registration *client, Vc *vc);
EarthMessage earth_server_answer(const EarthMessage *question, EarthOp op);
void earth_server_pass_up(const EarthServer *server, const IpAddress *host, Octets packet);
bool earth_server_pass_down(const EarthServer *server, const IpAddress *host, Octets packet);

/* registration.c */
GTree *earth_registrations_new(void);
void earth_registration_on_update(EarthServer *server, Vc *vc, const EarthMessage *update);

/* resolution.c */
GTree *earth_claims_new(void);
GTree *earth_answers_new(void);
void earth_resolution_on_request(EarthServer *server, Vc *vc, const EarthMessage *request);
bool earth_resolution_uses_gateway(const EarthServer *server, const IpAddress *group,
                                   const IpAddress *ingress);

/* grouplist.c */
void earth_grouplist_on_request(const EarthServer *server, Vc *vc, const EarthMessage *request);

/* qos.c */
GTree *earth_sources_new(void);
SourceEntry *earth_source_new(const IpAddress *group, const IpAddress *source);
void earth_source_free(void *data);
gint earth_source_compare(gconstpointer a, gconstpointer b, gpointer unused);
SourceEntry *earth_find_source(const EarthServer *server, const IpAddress *group,
                               const IpAddress *source);
uint64_t earth_level_rate(const SourceEntry *entry, uint32_t level); /* with its lower layers */
void earth_qos_tidy(EarthServer *server, SourceEntry *entry);        /* which may free it */
void earth_qos_unset(EarthServer *server, const QosKey *key);
void earth_qos_set_by_hand(EarthServer *server, const QosKey *key, const QosLevel *level);

/* admission.c */
void earth_setting_set_state(QosSetting *setting, SettingState state);
bool earth_admission_is_complete(const EarthServer *server, const SourceEntry *entry,
                                 const QosSetting *setting);
EarthMember earth_admission_describe(const EarthServer *server, const SourceEntry *entry,
                                     const EarthEndpoint *endpoint);
EarthMember earth_admission_describe_leg(const EarthServer *server, const SourceEntry *entry,
                                         const EarthEndpoint *gateway, const GPtrArray *members);
void earth_admission_on_notify(EarthServer *server, const EarthMessage *notify);
void earth_admission_refuse_all(EarthServer *server, const IpAddress *group,
                                const IpAddress *source);
void earth_admission_on_fact(const EarthServer *server, const EarthFact *fact);
void earth_admission_doubt_root(const EarthServer *server, const IpAddress *host);

/* mirror.c */
void earth_mirror_init(Mirror *mirror);
void earth_mirror_clear(Mirror *mirror);
void earth_mirror_take(Mirror *mirror, const EarthMessage *part, SimTime expires);
const SourceEntry *earth_mirror_find(const Mirror *mirror, const SourceEntry *key, SimTime now);

/* relay.c */
GPtrArray *earth_peers_new(void);
void earth_relay_accept(EarthServer *server, Vc *vc);
void earth_relay_down(EarthServer *server, const EarthEndpoint *member, const IpAddress *group,
                      Octets packet);
bool earth_relay_up(const EarthServer *server, const IpAddress *host, const IpAddress *destination,
                    Octets packet);

/* For a gateway that polls another server than the source's: tables go to it, outcomes from it. */
void earth_relay_table(EarthServer *server, const AtmAddress *to, const EarthMessage *part);
const SourceEntry *earth_relay_find_source(const EarthServer *server, const IpAddress *group,
                                           const IpAddress *source);
bool earth_relay_to_owner(const EarthServer *server, const EarthMessage *message);

/* state.c */
void earth_server_describe(const EarthServer *server, Value *table);
