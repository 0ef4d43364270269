/*
 * Packets that come by two ways. A MARS that hears of a member before it hears of the group's MCS
 * makes each sender add that member (RFC 2022 §5.1.4.1) to a VC that still leads to the MCS
 * (§5.4.1). So a member that is called during a recovery takes only the first of two copies.
 */
#include "models/mars/endpoint/session.h"
#include "sim/core/hash.h"
#include "sim/host/invariant.h"

/* A frame is remembered for one or two of these. */
#define GENERATION (2 * TIME_S)

struct MarsTwins {
    GHashTable *recent, *older; /* by a frame's digest: the hash of the party that it came from */
    SimTime turns_at;
};

static bool may_come(const MarsSession *session)
{
    return mars_session_is_in_grace(session) || agent_now(session->agent) < session->twins_until;
}

static bool is_called_by(const MarsSession *session, const AtmAddress *party)
{
    g_autoptr(GPtrArray) vcs = agent_vcs(session->agent);

    for (guint i = 0; i < vcs->len; i++) {
        if (!vc_is_root(vcs->pdata[i]) && atm_address_equal(vc_peer(vcs->pdata[i]), party))
            return true;
    }
    return false;
}

/* RFC 2443 §5.1: an MCS that is flushed with its MARS goes on forwarding, while others recover. */
void mars_twins_on_leave(MarsSession *session, const MarsMessage *leave)
{
    const AtmAddress party = mars_address_party(&leave->source);

    if (session->table->len > 1 && is_called_by(session, &party))
        session->twins_until = agent_now(session->agent) +
                               mars_rejoin_grace(session->config, session->table->len, true);
}

void mars_twins_on_call(MarsSession *session)
{
    if (session->twins || !may_come(session))
        return;
    session->has_twins = true;
    session->twins = g_new(MarsTwins, 1);
    *session->twins = (MarsTwins){g_hash_table_new(NULL, NULL), g_hash_table_new(NULL, NULL), 0};
}

void mars_twins_clear(MarsSession *session)
{
    if (!session->twins)
        return;
    session->has_twins = false;
    g_hash_table_destroy(session->twins->recent);
    g_hash_table_destroy(session->twins->older);
    g_clear_pointer(&session->twins, g_free);
}

static void turn(MarsTwins *twins, SimTime now)
{
    GHashTable *oldest = twins->older;

    if (now >= twins->turns_at + GENERATION)
        g_hash_table_remove_all(twins->recent);
    g_hash_table_remove_all(oldest);
    *twins = (MarsTwins){oldest, twins->recent, now + GENERATION};
}

static bool take_twin(GHashTable *seen, const void *digest, const void *party)
{
    const void *first = g_hash_table_lookup(seen, digest);

    return first && first != party && g_hash_table_remove(seen, digest);
}

bool mars_twins_is_second(MarsSession *session, const Vc *vc, Octets frame)
{
    const SimTime now = agent_now(session->agent);
    MarsTwins *twins = session->twins;

    if (now >= twins->turns_at && !may_come(session)) {
        mars_twins_clear(session);
        return false;
    }
    if (now >= twins->turns_at)
        turn(twins, now);

    void *digest = GSIZE_TO_POINTER(hash_octets(HASH_START, frame.data, frame.length)),
         *party = GUINT_TO_POINTER(atm_address_hash(vc_peer(vc)) | 1U);

    if (take_twin(twins->recent, digest, party) || take_twin(twins->older, digest, party))
        return true;
    g_hash_table_insert(twins->recent, digest, party);
    return false;
}
