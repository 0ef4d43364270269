/* The Local Server of RFC 2334: what the files of this folder share. */
#pragma once

#include "models/scsp/scsp.h"
#include "models/scsp/wire.h"
#include "sim/kit/retry.h"

/* The highest, so that an alignment brings a server's facts before the sign that it is live. */
#define HEARTBEAT_KEY UINT32_MAX

/* A server whose records are in the cache. */
typedef struct {
    Scsp *scsp;
    uint32_t id;
    GTree *entries; /* by key */

    GBytes *heartbeat;  /* only while another server is live */
    GHashTable *learnt; /* how many of its entries state each fact */
    AgentTimer flush_timer;
    SimTime last_beat, last_gap; /* when a heartbeat came, and how long after the one before */
} Origin;

typedef struct {
    Origin *origin;
    uint32_t key;
    int32_t sequence;
    GBytes *body;
    uint32_t queued; /* on so many retransmit queues */
    bool is_sent;    /* in its own entries: since the last change */
    List in_purges;
    SimTime held_until; /* as another server's purge */

    /* Only in its own entries. */
    GBytes *successor; /* the body that follows the purge */
    List in_spares;
} Entry;

typedef enum { HELLO_DOWN, HELLO_WAITING, HELLO_UNIDIRECTIONAL, HELLO_BIDIRECTIONAL } HelloState;
typedef enum { CA_DOWN, CA_NEGOTIATING, CA_SUMMARIZING, CA_UPDATING, CA_ALIGNED } AlignmentState;

/* §2.2. */
typedef struct {
    AlignmentState state;
    bool is_master;
    uint32_t sequence;
    GArray *summaries; /* of ScspRecord: the cache as it was when the exchange began */
    guint summarized;
    GByteArray *latest; /* the last CA message that it sent */
    bool has_more;      /* that message's O bit */
    Retry retry;
    bool follows_opening;  /* a slave has had only the master's first message */
    AgentTimer over_timer; /* while a slave's master may have sent its last */
} Alignment;

/* The CSA Request List (§2.2.2.1). */
typedef struct {
    GHashTable *by_name;
    List waiting, solicited;
    AgentTimer timer;
} RequestList;

/* The DCS retransmit queue (§2.3). */
typedef struct {
    GHashTable *by_entry;
    List unsent, sent;
    uint32_t sent_count;
    AgentTimer timer;
} RetransmitQueue;

/* A Directly Connected Server. */
typedef struct {
    Scsp *scsp;
    AtmAddress address;
    bool is_configured; /* it is for this server to call */
    Vc *vc;
    GSList *other_vcs; /* of Vc: further ones from it, on which this server only listens */

    HelloState hello;
    uint32_t id; /* once it has been heard */
    AgentTimer hello_timer, dead_timer;

    Alignment alignment;
    RequestList requests;
    RetransmitQueue queue;
} Neighbour;

struct Scsp {
    Agent *agent;
    const ScspConfig *config;
    const ScspProtocol *protocol;
    void *context;

    GPtrArray *neighbours;
    GTree *origins; /* by ID; its own too */
    List purges;
    AgentTimer output_timer, hold_timer;

    Origin *own;
    GHashTable *published; /* the entry of each fact */
    List spares;           /* entries whose fact was withdrawn, the oldest first */
    uint32_t last_key;
    int32_t first_sequence;
    AgentTimer heartbeat_timer;
};

static inline bool entry_is_purge(const Entry *entry)
{
    return entry->sequence == SCSP_PURGE_SEQUENCE;
}

static inline void neighbour_note(const Neighbour *neighbour, const char *name)
{
    agent_note(neighbour->scsp->agent, name);
}

/* scsp.c */

/* Sends what is queued and ends finished purges, in an event of its own. */
void scsp_schedule_output(Scsp *scsp);

/* neighbour.c */

void scsp_neighbours_start(Scsp *scsp);
void scsp_neighbours_stop(Scsp *scsp);

/* Fills in the common part. */
GByteArray *scsp_frame_for(const Neighbour *neighbour, ScspMessage message);
void scsp_send(const Neighbour *neighbour, ScspMessage message);

/* Records on their way into messages of one type. */
typedef struct {
    const Neighbour *neighbour;
    ScspType type;
    GByteArray *records;
    uint16_t count;
} Batch;

Batch scsp_batch_open(const Neighbour *neighbour, ScspType type);
void scsp_batch_add(Batch *batch, const ScspRecord *record); /* sends a message that is full */
void scsp_batch_close(Batch *batch);
size_t scsp_summaries_per_message(const Scsp *scsp, ScspType type);

/* hello.c */

void scsp_hello_send(Neighbour *neighbour);
void scsp_hello_enter(Neighbour *neighbour, HelloState state);
void scsp_hello_receive(Neighbour *neighbour, const ScspMessage *hello);

/* alignment.c */

void scsp_alignment_init(Neighbour *neighbour);
void scsp_alignment_set_state(Neighbour *neighbour, AlignmentState state);
void scsp_alignment_start(Neighbour *neighbour);
void scsp_alignment_stop(Neighbour *neighbour);     /* and empties its request list and its queue */
void scsp_alignment_conclude(Neighbour *neighbour); /* while `over_timer` runs */
void scsp_alignment_receive(Neighbour *neighbour, const ScspMessage *message);

/* solicit.c */

void scsp_requests_init(Neighbour *neighbour);
void scsp_requests_reset(Neighbour *neighbour);
void scsp_requests_add(Neighbour *neighbour, const ScspRecord *summary);   /* if it is newer */
bool scsp_requests_settle(Neighbour *neighbour, const ScspRecord *record); /* if it was asked for */
void scsp_requests_advance(Neighbour *neighbour); /* to the next CSUS, or to the Aligned state */
void scsp_solicit_receive(Neighbour *neighbour, const ScspMessage *message);

/* queue.c */

void scsp_queue_init(Neighbour *neighbour);
void scsp_queue_reset(Neighbour *neighbour);
void scsp_queue_add(Neighbour *neighbour, Entry *entry, uint16_t hops);
bool scsp_queue_remove(Neighbour *neighbour, Entry *entry); /* whether it was there */
void scsp_queue_send(Neighbour *neighbour);

/* Replaces the entry's older record on each queue, and spares `source`, which may be NULL. */
void scsp_flood(Scsp *scsp, Entry *entry, const Neighbour *source, uint16_t hops);

/* update.c */

void scsp_update_receive(Neighbour *neighbour, const ScspMessage *request);
void scsp_reply_receive(Neighbour *neighbour, const ScspMessage *reply);

/* cache.c */

void scsp_cache_init(Scsp *scsp);
void scsp_cache_clear(Scsp *scsp);
Entry *scsp_cache_find(const Scsp *scsp, uint32_t origin, uint32_t key); /* or NULL */
Entry *scsp_cache_add(Scsp *scsp, uint32_t origin, uint32_t key);        /* with an empty body */
Entry *scsp_cache_install(Scsp *scsp, const ScspRecord *record);         /* another server's */
GArray *scsp_cache_summaries(const Scsp *scsp);                          /* of ScspRecord */
void scsp_cache_end_purges(Scsp *scsp);
ScspRecord scsp_summary_of(const Entry *entry);

/* originate.c */

void scsp_originate_start(Scsp *scsp, Octets heartbeat);
void scsp_originate_stop(Scsp *scsp);

/* A record with its own ID has come that is not the one in its cache. */
void scsp_supersede(Scsp *scsp, const ScspRecord *stale);
void scsp_originate_after_purge(Scsp *scsp, Entry *entry);
