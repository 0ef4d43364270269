/*
 * The Server Cache Synchronization Protocol (RFC 2334), for any protocol's servers.
 *
 * Each server publishes a set of facts, which are octets that only its protocol understands, and
 * learns those of every other live server of its group. A server is live while its heartbeat, an
 * entry that it renews, keeps arriving (RFC 2443 §5.1).
 */
#pragma once

#include "models/scsp/config.h"
#include "sim/host/protocol.h"

typedef struct Scsp Scsp;

enum {
    SCSP_FACT_MAX = 256,      /* octets; a fact has at least one */
    SCSP_CALL_TAG = 0x5E0005, /* marks a call as SCSP's: its OUI and PID */
};

extern const Protocol scsp_protocol; /* it has no model: a server's model includes it */

/*
 * Callbacks may publish and withdraw, but none is made from inside a call to this interface. For
 * one `origin` and one fact, `learn` and `forget` alternate. Facts come in any order, and several
 * origins may state the same one. A server is never told of its own.
 */
typedef struct {
    uint16_t protocol_id; /* B.2.0.1 */

    bool (*is_valid)(Octets body); /* of a record that arrives; if not, it is dropped. Optional */
    void (*learn)(void *context, uint32_t origin, Octets fact);
    void (*forget)(void *context, uint32_t origin, Octets fact);

    /* A record that takes a fact back is empty, unless the protocol has a form of its own. */
    bool (*is_withdrawal)(Octets body);
    void (*make_withdrawal)(GByteArray *fact);

    /*
     * A protocol with this, and with no `is_withdrawal`, reads its records itself, whatever their
     * keys (RFC 2443 §3). It learns each one that arrives, even a repeat, a withdrawal, or one
     * whose origin is not live, and a flush makes it forget only the heartbeat.
     */
    bool (*is_heartbeat)(Octets body);

    /* Optional. Whether a record of its own has come back as it was, but for unused fields. */
    bool (*are_alike)(Octets own, Octets returned);

    /* Optional. It has withdrawn a fact from before its restart, under this key. */
    void (*superseded)(void *context, uint32_t key, Octets withdrawal);
} ScspProtocol;

/* `heartbeat` is the body of the heartbeat. Unless it is empty, the others learn it as a fact,
 * and in a flush they forget it first. */
Scsp *scsp_new(Agent *agent, const ScspConfig *config, const ScspProtocol *protocol, void *context,
               Octets heartbeat);
void scsp_free(Scsp *scsp); /* for the model's `stop`; it makes no callback */

/* For the model's `on_call`: true if the call is SCSP's, which then looks after it. */
bool scsp_accept(Scsp *scsp, Vc *vc);

/* Likewise for a frame on any other incoming VC, as another implementation's calls have no tag. */
bool scsp_adopt(Scsp *scsp, Vc *vc, Octets frame);

/* Each does nothing if that is so already. Changes of one instant share messages. */
void scsp_publish(Scsp *scsp, Octets fact);
void scsp_withdraw(Scsp *scsp, Octets fact);

/* A fact that it has not published takes the place of one that it has, under the same key. */
void scsp_restate(Scsp *scsp, Octets former, Octets fact);

/* Sends a fact that it has published again, under the next sequence number. */
void scsp_repeat(Scsp *scsp, Octets fact);

/* As scsp_withdraw, in these words, of a fact that it has published. Returns the key. */
uint32_t scsp_withdraw_as(Scsp *scsp, Octets fact, Octets withdrawal);

/* Whether that withdrawal still stands under the key, which another fact may have taken. */
bool scsp_holds_withdrawal(const Scsp *scsp, uint32_t key, Octets withdrawal);

/* Rewords one that stands. False, with no change, while it is sent but not acknowledged. */
bool scsp_reword_withdrawal(Scsp *scsp, uint32_t key, Octets withdrawal);

static inline Octets scsp_octets(GBytes *bytes)
{
    gsize length;
    const uint8_t *data = g_bytes_get_data(bytes, &length);

    return (Octets){data, length};
}

uint32_t scsp_id(const Scsp *scsp);
bool scsp_is_live(const Scsp *scsp, uint32_t id); /* of another server; false within its flush */

/* For a command: fails if `scsp` is NULL, for want of `sync`. */
bool scsp_run_status(const Scsp *scsp, Value **result, GError **error);
#define SCSP_STATUS_HELP \
    "returns SCSP's `id`, `entries`, `published`, live `servers` and `neighbours`"

/* For invariants. */

/* Fails unless `replica` has learnt exactly the facts that `origin` publishes. */
bool scsp_check_replica(const Scsp *origin, const Scsp *replica, GError **error);

/* Fails if `replica` takes `origin`, which has this ID, for live. */
bool scsp_check_flushed(const Scsp *replica, const Agent *origin, uint32_t id, GError **error);

/* Rows for the model's notes. SCSP also counts "malformed", which the model declares itself. */
/* clang-format off */
#define SCSP_NOTES \
    {"scsp_connected", NOTE_TRANSITION, "a VC to a neighbour has come up"}, \
    {"scsp_disconnected", NOTE_DETECTION, "a VC to a neighbour was released"}, \
    {"scsp_call_failed", NOTE_TRANSITION, "a call to a neighbour failed"}, \
    {"scsp_unidirectional", NOTE_TRANSITION, "it hears a neighbour that does not hear it"}, \
    {"scsp_bidirectional", NOTE_TRANSITION, "it and a neighbour hear each other"}, \
    {"scsp_stalled", NOTE_DETECTION, "a neighbour's Hellos have stopped"}, \
    {"scsp_master", NOTE_TRANSITION, "it leads a cache alignment"}, \
    {"scsp_slave", NOTE_TRANSITION, "it follows in a cache alignment"}, \
    {"scsp_renegotiated", NOTE_TRANSITION, "an alignment was out of step, and began again"}, \
    {"scsp_updating", NOTE_TRANSITION, "all summaries have been exchanged"}, \
    {"scsp_aligned", NOTE_TRANSITION, "its cache is aligned with a neighbour's"}, \
    {"scsp_ca_resent", NOTE_TRANSITION, "a CA message was sent again"}, \
    {"scsp_csus_resent", NOTE_TRANSITION, "records were solicited again"}, \
    {"scsp_csu_resent", NOTE_TRANSITION, "records were sent again"}, \
    {"scsp_gave_up", NOTE_DETECTION, "a neighbour never acknowledged a record"}, \
    {"scsp_null_record", NOTE_TRANSITION, "a record was solicited that it no longer has"}, \
    {"scsp_superseded", NOTE_TRANSITION, "it replaced a record of its own from before a restart"}, \
    {"scsp_wrapped", NOTE_TRANSITION, "it purged an entry whose sequence numbers had run out"}, \
    {"scsp_server_up", NOTE_TRANSITION, "a server's heartbeat has begun to arrive"}, \
    {"scsp_flushed", NOTE_DETECTION, "a server's heartbeats were missed, and its facts flushed"}, \
    {"scsp_wrong_group", NOTE_DROP, "a neighbour's message of another protocol or server group"}, \
    {"scsp_not_authentic", NOTE_DROP, "an SCSP message without the MAC of its key"}, \
    {"scsp_wrong_id", NOTE_DROP, "an SCSP message with a wrong Sender ID or Receiver ID"}, \
    {"scsp_out_of_state", NOTE_DROP, "an SCSP message that the neighbour's state does not allow"}, \
    {"scsp_duplicate", NOTE_DROP, "a CA message that it has had already"}, \
    {"scsp_bad_record", NOTE_DROP, "a record whose contents the protocol does not accept"}, \
    {"scsp_purging", NOTE_DROP, "a record for an entry that is still being purged"}, \
    {"scsp_hop_limit", NOTE_DROP, "a record was not passed on, as its hop count had run out"}
/* clang-format on */
void scsp_describe(const Scsp *scsp, Value *table); /* the same, as its field SCSP */
