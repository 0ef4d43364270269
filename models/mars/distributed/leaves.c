/*
 * Leave and Deregister records as any server reads them (RFC 2443 §5.4 and §5.5): they take back
 * what was stated of the client, by whomever, and an alignment may bring them at any time. So one
 * stands only while the maps agree with it. Otherwise it is veiled, and just frees its key.
 */
#include "models/mars/distributed/clients.h"
#include "models/mars/distributed/replica.h"

typedef struct {
    uint32_t key;
    MarsRecord record;
    bool is_overdue; /* it was still being sent when the maps came to contradict it */
} Leave;

static Scsp *scsp_of(const ClaimedClient *client)
{
    return mars_replica_scsp(client->cluster->server->replica);
}

static MarsRecord leave_for(MarsRecord record)
{
    record.state = mars_record_is_for_mcs(&record) ? MARS_RECORD_UNSERVE : MARS_RECORD_LEAVE;
    record.flags &= (uint16_t) ~(MARS_RECORD_OUTDATES | MARS_RECORD_REMNANT);
    record.flags |= MARS_RECORD_KEYED;
    return record;
}

/* The claims in the maps that another implementation would take it to end. */
static GPtrArray *claims_hit(const ClaimedClient *client, const MarsRecord *leave)
{
    const bool purges = leave->flags & MARS_FLAG_REGISTER;
    g_autoptr(GPtrArray) claims = claims_within(client, purges ? NULL : &leave->range);
    GPtrArray *hit = g_ptr_array_new();

    for (guint i = 0; i < claims->len; i++) {
        Claim *claim = claims->pdata[i];
        bool overlaps = false;

        for (guint j = 0; j < claim->applied->len; j++)
            overlaps |= purges || range_overlaps(ranges_at(claim->applied, j), &leave->range);

        /* A remnant looks like a single group, and is held as a block by those that saw the block.
         */
        if (overlaps &&
            (claim_is_met_by(claim, leave) || range_equal(&claim->record.range, &leave->range)))
            g_ptr_array_add(hit, claim);
    }
    return hit;
}

static bool is_contradicted(const ClaimedClient *client, const MarsRecord *leave)
{
    if (leave->flags & MARS_FLAG_REGISTER)
        return mars_registry_find(client->cluster->registry, &client->party);

    g_autoptr(GPtrArray) hit = claims_hit(client, leave);

    return hit->len > 0;
}

void leaves_add(ClaimedClient *client, uint32_t key, const MarsRecord *leave)
{
    if (!client->leaves)
        client->leaves = g_array_new(FALSE, FALSE, sizeof(Leave));
    g_array_append_vals(client->leaves, &(Leave){key, *leave, false}, 1);
}

static void withdraw_as(ClaimedClient *client, GBytes *fact, const MarsRecord *leave)
{
    g_autoptr(GBytes) body = mars_record_write(leave);
    const uint32_t key = scsp_withdraw_as(scsp_of(client), scsp_octets(fact), scsp_octets(body));

    if (!leave->is_veiled)
        leaves_add(client, key, leave);
}

void leaves_withdraw(ClaimedClient *client, Claim *claim)
{
    g_autoptr(GBytes) fact = g_bytes_ref(claim->fact);
    MarsRecord leave = leave_for(claim->record);

    claim_remove(client, claim);
    leave.is_veiled = leave.is_veiled || is_contradicted(client, &leave);
    withdraw_as(client, fact, &leave);
}

static bool stands(const ClaimedClient *client, const Leave *leave)
{
    g_autoptr(GBytes) body = mars_record_write(&leave->record);

    return scsp_holds_withdrawal(scsp_of(client), leave->key, scsp_octets(body));
}

void leaves_tell(ClaimedClient *client, const MarsRecord *record)
{
    const MarsRecord leave = leave_for(*record);

    for (guint i = 0; client->leaves && i < client->leaves->len; i++) {
        const Leave *told = &g_array_index(client->leaves, Leave, i);

        if (range_equal(&told->record.range, &leave.range) && !told->is_overdue &&
            stands(client, told))
            return;
    }
    if (is_contradicted(client, &leave))
        return;

    g_autoptr(GBytes) fact = mars_record_write(&leave);

    scsp_publish(scsp_of(client), scsp_octets(fact));
    withdraw_as(client, fact, &leave);
}

void leaves_counter(ClaimedClient *client, const MarsRecord *leave)
{
    const Claim *own = claim_of_registration(client, claims_own_id(client));

    if (!own)
        return;

    g_autoptr(GPtrArray) hit = claims_hit(client, leave);

    if (leave->flags & MARS_FLAG_REGISTER)
        scsp_repeat(scsp_of(client), scsp_octets(own->fact));
    for (guint i = 0; i < hit->len; i++) {
        const Claim *claim = hit->pdata[i];

        if (claim->origin == own->origin)
            scsp_repeat(scsp_of(client), scsp_octets(claim->fact));
    }
}

/* False while it has yet to be acknowledged. It may then have come after the later join. */
static bool veil(ClaimedClient *client, Leave *leave)
{
    MarsRecord veiled = leave->record;

    veiled.is_veiled = true;

    g_autoptr(GBytes) body = mars_record_write(&veiled);

    if (scsp_reword_withdrawal(scsp_of(client), leave->key, scsp_octets(body)))
        return true;
    leave->is_overdue = true;
    mars_replica_review_later(client->cluster->server->replica);
    return false;
}

void leaves_review(ClaimedClient *client)
{
    for (guint i = client->leaves ? client->leaves->len : 0; i-- > 0;) {
        Leave *leave = &g_array_index(client->leaves, Leave, i);

        if (stands(client, leave) &&
            (!is_contradicted(client, &leave->record) || !veil(client, leave)))
            continue;
        if (leave->is_overdue)
            leaves_counter(client, &leave->record);
        g_array_remove_index(client->leaves, i);
    }
}
