/* What a server tells the group of its own clients (RFC 2443 §5.2 to §5.5), and of their moves. */
#include "models/mars/distributed/clients.h"

#include "models/mars/distributed/replica.h"

static Scsp *scsp_of(const ClaimedClient *client)
{
    return mars_replica_scsp(client->cluster->server->replica);
}

static void note(const ClaimedClient *client, const char *name)
{
    agent_note(client->cluster->server->agent, name);
}

/* Takes the claims, and returns either its own or the others'. */
static GPtrArray *keep(const ClaimedClient *client, GPtrArray *claims, bool own)
{
    guint kept = 0;

    for (guint i = 0; i < claims->len; i++) {
        if ((((Claim *)claims->pdata[i])->origin == claims_own_id(client)) == own)
            claims->pdata[kept++] = claims->pdata[i];
    }
    g_ptr_array_remove_range(claims, kept, claims->len - kept);
    return claims;
}

static GPtrArray *own_claims(const ClaimedClient *client, const GroupRange *range)
{
    return keep(client, claims_within(client, range), true);
}

static GPtrArray *other_registrations(const ClaimedClient *client)
{
    return keep(client, claims_of_kind(client, CLAIM_REGISTRATION), false);
}

/* Records. */

static Claim *publish(ClaimedClient *client, const MarsRecord *record)
{
    g_autoptr(GBytes) fact = mars_record_write(record);
    Claim *claim = claim_find(client, claims_own_id(client), record, fact);

    scsp_publish(scsp_of(client), scsp_octets(fact));
    return claim ? claim : claim_add(client, claims_own_id(client), record, fact);
}

static void withdraw(ClaimedClient *client, Claim *claim)
{
    client->has_history = true;
    leaves_withdraw(client, claim);
}

static void restate(ClaimedClient *client, Claim *registration, uint16_t flags)
{
    MarsRecord record = registration->record;

    record.flags = flags;

    g_autoptr(GBytes) fact = mars_record_write(&record);

    client->has_history = true;
    scsp_restate(scsp_of(client), scsp_octets(registration->fact), scsp_octets(fact));
    claim_remove(client, registration);
    claim_add(client, claims_own_id(client), &record, fact);
}

/* Visits. */

static uint16_t flags_of_visit(unsigned visit)
{
    return (uint16_t)(MARS_RECORD_KEYED | visit << 1U);
}

static uint32_t visit_bit(const Claim *claim)
{
    return 1U << mars_record_visit(&claim->record);
}

/* Takes the claims. */
static uint32_t visits_of(GPtrArray *claims)
{
    uint32_t visits = 0;

    for (guint i = 0; i < claims->len; i++)
        visits |= visit_bit(claims->pdata[i]);
    g_ptr_array_unref(claims);
    return visits;
}

/* The lowest that no record has. If all 32 are in use, a wrong denial costs a new registration. */
static unsigned free_visit(const ClaimedClient *client)
{
    const uint32_t unused = ~(visits_of(claims_of_kind(client, CLAIM_REGISTRATION)) |
                              visits_of(claims_of_kind(client, CLAIM_DENIAL)));

    return unused ? (unsigned)g_bit_nth_lsf(unused, -1) : 0;
}

/* Groups. */

/* As in the registry, a single group and a block that holds it are joined and left apart. */
static ClaimKind kind_for(const GroupRange *range)
{
    return range_is_single(range) ? CLAIM_GROUP : CLAIM_BLOCK;
}

static uint16_t group_flags(const ClaimedClient *client)
{
    const Claim *registration = claim_of_own_registration(client);

    return client->has_history ? flags_of_visit(mars_record_visit(&registration->record)) : 0;
}

/* States these groups of another claim afresh. They are in the maps already. */
static void publish_parts(ClaimedClient *client, const Claim *from, const GArray *parts)
{
    MarsRecord record = from->record;

    client->has_history = true;
    record.cmi = claim_of_own_registration(client)->record.cmi;
    for (guint i = 0; i < parts->len; i++) {
        record.range = *ranges_at(parts, i);
        record.flags = group_flags(client) | (from->record.flags & MARS_FLAG_LAYER3GRP);
        if (from->kind == CLAIM_BLOCK && range_is_single(&record.range))
            record.flags |= MARS_RECORD_REMNANT;

        Claim *claim = publish(client, &record);

        claim->is_adopted = from->is_adopted || from->origin != claim->origin;
        g_array_unref(claim_apply(client, claim));
    }
}

/* Takes from the set what its own claims of that kind have, with layer3grp if `flags` have it. */
static void punch_own(const ClaimedClient *client, GArray *set, const GroupRange *range,
                      ClaimKind kind, uint16_t flags)
{
    g_autoptr(GPtrArray) claims = own_claims(client, range);

    for (guint i = 0; i < claims->len; i++) {
        const Claim *claim = claims->pdata[i];

        if (claim->kind == kind && !(flags & ~claim->record.flags & MARS_FLAG_LAYER3GRP))
            ranges_punch_all(set, claim->applied);
    }
}

/* Denials. */

/* §5.4 and §5.5: a leave or a deregistration that stands for as long as the claim does. */
static void deny(ClaimedClient *client, const Claim *claim, const GroupRange *range)
{
    MarsRecord record = claim->record;

    record.state = mars_record_is_for_mcs(&record) ? MARS_RECORD_UNSERVE : MARS_RECORD_LEAVE;
    record.flags &= MARS_FLAG_REGISTER | MARS_FLAG_LAYER3GRP;
    record.flags |= MARS_RECORD_OUTDATES | flags_of_visit(mars_record_visit(&claim->record));
    record.range = *range;
    record.is_veiled = true;
    note(client, "overruled");
    publish(client, &record);
}

static void deny_visits(ClaimedClient *client, uint32_t visits)
{
    g_autoptr(GPtrArray) others = other_registrations(client);

    for (guint i = 0; i < others->len; i++) {
        const Claim *other = others->pdata[i];

        if (visits & visit_bit(other))
            deny(client, other, &other->record.range);
    }
}

/* Not at once, or the denial's end could overtake the withdrawal that has made it needless. */
static void withdraw_spent_denials(ClaimedClient *client)
{
    const uint32_t visits = visits_of(other_registrations(client));
    g_autoptr(GPtrArray) denials = keep(client, claims_of_kind(client, CLAIM_DENIAL), true);

    for (guint i = 0; i < denials->len; i++) {
        if (!(visits & visit_bit(denials->pdata[i])))
            withdraw(client, denials->pdata[i]);
    }
}

/* Soft redirects (RFC 2022 §5.4.3): the client does not join again, so its groups are handed over.
 */

static bool is_offered(const Claim *registration)
{
    return registration && mars_record_has(&registration->record, MARS_RECORD_OFFERED);
}

void own_claims_on_map(ClaimedClient *client, bool offers)
{
    Claim *own = claim_of_own_registration(client);

    withdraw_spent_denials(client);
    if (own && is_offered(own) != offers)
        restate(client, own, (own->record.flags | MARS_RECORD_KEYED) ^ MARS_RECORD_OFFERED);
}

static bool is_adopting_from(const ClaimedClient *client, const Claim *registration)
{
    return is_offered(registration) && client->former_visits & visit_bit(registration);
}

static void adopt_offers(ClaimedClient *client)
{
    if (!client->former_visits || !claim_of_registration(client, claims_own_id(client)))
        return;

    g_autoptr(GPtrArray) claims = keep(client, claims_within(client, NULL), false);

    for (guint i = 0; i < claims->len; i++) {
        const Claim *claim = claims->pdata[i];

        if (!is_adopting_from(client, claim_of_registration(client, claim->origin)))
            continue;

        g_autoptr(GArray) parts = g_array_copy(claim->applied);

        punch_own(client, parts, &claim->record.range, claim->kind, claim->record.flags);
        if (parts->len > 0)
            note(client, "client_adopted");
        publish_parts(client, claim, parts);
    }
}

void own_claims_disown(ClaimedClient *client, const Claim *withdrawn)
{
    if (!is_adopting_from(client, claim_of_registration(client, withdrawn->origin)))
        return;

    g_autoptr(GPtrArray) claims = own_claims(client, &withdrawn->record.range);

    for (guint i = 0; i < claims->len; i++) {
        Claim *claim = claims->pdata[i];

        if (!claim->is_adopted || claim->kind != withdrawn->kind)
            continue;

        g_autoptr(GArray) left = claim_retract(client, claim);

        claim_announce(client, claim, false, left);
        withdraw(client, claim);
    }
}

/* Registrations. */

static MarsRecord record_for(const MarsMessage *message, uint16_t cmi)
{
    return (MarsRecord){
        .state = message->op == MARS_MSERV || message->op == MARS_UNSERV ? MARS_RECORD_SERVE
                                                                         : MARS_RECORD_JOIN,
        .protocol = message->protocol,
        .cmi = cmi,
        .source_ip = message->source_ip,
        .source = message->source,
    };
}

/* The client is back from another server, whose denials must miss what it does from here on. */
static void renew_visit(ClaimedClient *client, Claim *own)
{
    g_autoptr(GPtrArray) claims = own_claims(client, NULL);

    restate(client, own, MARS_FLAG_REGISTER | flags_of_visit(free_visit(client)));
    for (guint i = 0; i < claims->len; i++) {
        Claim *claim = claims->pdata[i];

        publish_parts(client, claim, claim->applied);
        g_array_unref(claim_retract(client, claim));
        withdraw(client, claim);
    }
}

void mars_replica_register(MarsCluster *cluster, const MarsMessage *request, uint16_t cmi)
{
    ClaimedClient *client = mars_replica_client(cluster, &request->source);
    const uint32_t visits = visits_of(other_registrations(client));
    Claim *own = claim_of_own_registration(client);
    MarsRecord record = record_for(request, cmi);

    if (!own) {
        if (mars_registry_find(cluster->registry, &client->party))
            note(client, "client_moved");
        record.flags = MARS_FLAG_REGISTER;
        if (client->has_history)
            record.flags |= flags_of_visit(free_visit(client));
        publish(client, &record);
    } else if (visits & ~client->former_visits) {
        renew_visit(client, own);
    }
    claim_of_own_registration(client)->stated_at = agent_now(cluster->server->agent);
    client->former_visits = visits;
    claims_settle(client);
    adopt_offers(client);
    leaves_review(client);
}

/* §5.4: the deregistration goes first, and purges. The other records only free their keys. */
static void withdraw_all(ClaimedClient *client)
{
    g_autoptr(GPtrArray) claims = own_claims(client, NULL);
    Claim *own = claim_of_own_registration(client);

    client->former_visits = 0;
    own->is_purged = true;
    claims_settle(client);
    withdraw(client, own);
    for (guint i = 0; i < claims->len; i++)
        withdraw(client, claims->pdata[i]);
}

/* A client that drops off may have moved on, so only the visits before this one are denied. */
void mars_replica_deregister(MarsCluster *cluster, const MarsAddress *address)
{
    ClaimedClient *client = mars_replica_client(cluster, address);

    deny_visits(client, client->former_visits);
    withdraw_all(client);
}

void mars_replica_outdate(MarsCluster *cluster, const MarsAddress *address)
{
    ClaimedClient *client = mars_replica_client(cluster, address);
    g_autoptr(GPtrArray) others = other_registrations(client);

    deny_visits(client, UINT32_MAX);
    client->former_visits = 0;
    claims_settle(client);
    if (others->len > 0)
        leaves_tell(client, &((const Claim *)others->pdata[0])->record);
}

/* Its registration here was purged, or a server that has lost the client denies some of it. */
static bool is_outdated(const ClaimedClient *client, const Claim *own)
{
    g_autoptr(GPtrArray) denials = keep(client, claims_of_kind(client, CLAIM_DENIAL), false);

    for (guint i = 0; i < denials->len; i++) {
        const Claim *denial = denials->pdata[i];

        if (visit_bit(denial) == visit_bit(own) && !claim_of_registration(client, denial->origin))
            return true;
    }
    return !claim_of_registration(client, own->origin);
}

/* If the client is with this server after all, the loss of its leaf makes it register again. */
static void purge(ClaimedClient *client, const Claim *own)
{
    const bool is_mcs = mars_record_is_for_mcs(&own->record);

    note(client, "client_purged");
    leaf_set_remove(mars_control_vc(client->cluster, is_mcs)->leaves, &client->party);
    withdraw_all(client);
}

/* A server that restarts withdraws its denials with all else, so whoever knew of one repeats it. */
void own_claims_reassert(ClaimedClient *client, const Claim *denial)
{
    g_autoptr(GPtrArray) claims = claims_within(client, NULL);
    bool denies_own = false, denies_other = false;

    g_ptr_array_extend_and_steal(claims, claims_of_kind(client, CLAIM_REGISTRATION));
    for (guint i = 0; i < claims->len; i++) {
        const Claim *claim = claims->pdata[i];
        const bool is_own = claim->origin == claims_own_id(client);

        denies_own |= is_own && claim_is_denied_by(claim, denial);
        denies_other |= !is_own && claim_is_denied_by(claim, denial);
    }
    if (denies_other)
        publish(client, &denial->record);
    if (denies_own)
        purge(client, claim_of_own_registration(client));
}

void own_claims_review(ClaimedClient *client)
{
    const Claim *own = claim_of_own_registration(client);

    if (own && is_outdated(client, own))
        purge(client, own);
    client->former_visits &= visits_of(other_registrations(client));
    adopt_offers(client);
    leaves_review(client);
}

/* Joins and leaves. */

/* §5.3: a duplicate is not sent to the group. */
static GArray *enter(ClaimedClient *client, const MarsRecord *record)
{
    g_autoptr(GPtrArray) claims = own_claims(client, &record->range);
    g_autoptr(GArray) unclaimed = ranges_new(&record->range);

    for (guint i = 0; i < claims->len; i++)
        ((Claim *)claims->pdata[i])->is_adopted = false;
    punch_own(client, unclaimed, &record->range, kind_for(&record->range), record->flags);
    if (unclaimed->len == 0)
        return ranges_new(NULL);

    GArray *entered = claim_apply(client, publish(client, record));

    leaves_review(client);
    return entered;
}

/* What remains of a block is published first, so that no server takes it for left. */
static GArray *leave_own(ClaimedClient *client, Claim *claim, const GroupRange *range)
{
    g_autoptr(GArray) rest = g_array_copy(claim->applied);

    ranges_punch(rest, range);
    publish_parts(client, claim, rest);

    GArray *left = claim_retract(client, claim);

    withdraw(client, claim);
    return left;
}

/* A server that has adopted the group follows this one's withdrawal, and needs no denial. */
static GArray *leave_other(ClaimedClient *client, Claim *claim, const GroupRange *range)
{
    if (!is_offered(claim_of_own_registration(client)) || client->former_visits & visit_bit(claim))
        deny(client, claim, range);
    return claim_trim(client, claim);
}

static GArray *leave(ClaimedClient *client, const MarsRecord *record)
{
    g_autoptr(GPtrArray) claims = keep(client, claims_within(client, &record->range), false);
    GArray *changed = ranges_new(NULL);
    bool was_joined = false;

    g_ptr_array_extend_and_steal(claims, own_claims(client, &record->range));
    for (guint i = 0; i < claims->len; i++) {
        Claim *claim = claims->pdata[i];

        if (!claim_is_met_by(claim, record))
            continue;
        was_joined = true;

        g_autoptr(GArray) left = claim->origin == claims_own_id(client)
                                     ? leave_own(client, claim, &record->range)
                                     : leave_other(client, claim, &record->range);

        for (guint j = 0; j < left->len; j++)
            ranges_add(changed, ranges_at(left, j));
    }
    if (was_joined)
        leaves_tell(client, record);
    return changed;
}

GArray *mars_replica_update(MarsCluster *cluster, const MarsMember *member,
                            const MarsMessage *message, const GroupRange *range)
{
    ClaimedClient *client = mars_replica_client(cluster, &member->address);
    MarsRecord record = record_for(message, member->cmi);

    record.range = *range;
    if (!member->is_mcs && range_is_single(range))
        record.flags = message->flags & MARS_FLAG_LAYER3GRP;
    if (message->op == MARS_LEAVE || message->op == MARS_UNSERV)
        return leave(client, &record);
    record.flags |= group_flags(client);
    return enter(client, &record);
}

bool mars_replica_has_mcs_for(const MarsCluster *cluster, const GArray *set)
{
    g_autoptr(GArray) parties = leaf_set_list(cluster->servers.leaves);

    for (guint i = 0; i < parties->len; i++) {
        const MarsMember *mcs =
            mars_registry_find(cluster->registry, &g_array_index(parties, AtmAddress, i));

        for (guint j = 0; mcs && j < set->len; j++) {
            g_autoptr(GPtrArray) served = range_select(mcs->entries, ranges_at(set, j));

            if (served->len > 0)
                return true;
        }
    }
    return false;
}
