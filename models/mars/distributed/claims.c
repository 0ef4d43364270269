#include "models/mars/distributed/claims.h"

#include "models/mars/distributed/replica.h"

/* A probe without a fact comes before every claim of its kind and group. */
static gint compare_claims(gconstpointer a, gconstpointer b, G_GNUC_UNUSED gpointer unused)
{
    const Claim *first = a, *second = b;
    const gint by_group =
        ip_address_compare(&first->record.range.min, &second->record.range.min, NULL);

    if (first->kind != second->kind)
        return first->kind < second->kind ? -1 : 1;
    if (by_group != 0)
        return by_group;
    if (!first->fact || !second->fact)
        return first->fact ? 1 : -1;
    if (first->origin != second->origin)
        return first->origin < second->origin ? -1 : 1;
    return g_bytes_compare(first->fact, second->fact);
}

static void free_claim(void *data)
{
    Claim *claim = data;

    g_bytes_unref(claim->fact);
    g_array_unref(claim->left);
    g_array_unref(claim->applied);
    g_free(claim);
}

ClaimedClient *claimed_client_new(MarsCluster *cluster, const AtmAddress *party)
{
    ClaimedClient *client = g_new(ClaimedClient, 1);

    *client = (ClaimedClient){cluster, *party,
                              .claims = g_tree_new_full(compare_claims, NULL, free_claim, NULL)};
    return client;
}

void claimed_client_free(void *client)
{
    g_tree_destroy(((ClaimedClient *)client)->claims);
    g_clear_pointer(&((ClaimedClient *)client)->leaves, g_array_unref);
    g_free(client);
}

/* The set of claims. */

static Claim make_claim(uint32_t origin, const MarsRecord *record, GBytes *fact)
{
    Claim claim = {CLAIM_GROUP, origin, *record, .fact = fact};

    if (record->state >= MARS_RECORD_LEAVE)
        claim.kind = CLAIM_DENIAL;
    else if (record->flags & MARS_FLAG_REGISTER)
        claim.kind = CLAIM_REGISTRATION;
    else if (!range_is_single(&record->range) || mars_record_has(record, MARS_RECORD_REMNANT))
        claim.kind = CLAIM_BLOCK;
    return claim;
}

Claim *claim_find(const ClaimedClient *client, uint32_t origin, const MarsRecord *record,
                  GBytes *fact)
{
    const Claim probe = make_claim(origin, record, fact);

    return g_tree_lookup(client->claims, &probe);
}

Claim *claim_add(ClaimedClient *client, uint32_t origin, const MarsRecord *record, GBytes *fact)
{
    Claim *claim = g_new(Claim, 1);

    *claim = make_claim(origin, record, g_bytes_ref(fact));
    claim->stated_at = agent_now(client->cluster->server->agent);
    claim->left = ranges_new(NULL);
    claim->applied = ranges_new(NULL);
    g_tree_insert(client->claims, claim, claim);
    return claim;
}

void claim_remove(ClaimedClient *client, Claim *claim)
{
    g_tree_remove(client->claims, claim);
}

/* NULL unless the node holds a claim of this kind. */
static Claim *claim_at(GTreeNode *node, ClaimKind kind)
{
    Claim *claim = node ? g_tree_node_value(node) : NULL;

    return claim && claim->kind == kind ? claim : NULL;
}

static void select_claims(const ClaimedClient *client, const Claim *from, const GroupRange *range,
                          GPtrArray *found)
{
    GTreeNode *node = g_tree_lower_bound(client->claims, from);

    for (Claim *claim; (claim = claim_at(node, from->kind)); node = g_tree_node_next(node)) {
        if (range && ip_address_compare(&claim->record.range.min, &range->max, NULL) > 0)
            return;
        if (!range || range_overlaps(&claim->record.range, range))
            g_ptr_array_add(found, claim);
    }
}

GPtrArray *claims_within(const ClaimedClient *client, const GroupRange *range)
{
    GPtrArray *found = g_ptr_array_new();
    Claim first_group = {.kind = CLAIM_GROUP};

    if (range)
        first_group.record.range = *range;
    select_claims(client, &(Claim){.kind = CLAIM_BLOCK}, range, found);
    select_claims(client, &first_group, range, found);
    return found;
}

GPtrArray *claims_of_kind(const ClaimedClient *client, ClaimKind kind)
{
    GPtrArray *found = g_ptr_array_new();

    select_claims(client, &(Claim){.kind = kind}, NULL, found);
    return found;
}

/* What holds of a claim. */

/* As in the registry, a member's single group and a block that holds it are left apart. */
bool claim_is_met_by(const Claim *claim, const MarsRecord *withdrawal)
{
    const bool is_single =
        range_is_single(&withdrawal->range) && !mars_record_has(withdrawal, MARS_RECORD_REMNANT);

    if (mars_record_is_for_mcs(withdrawal) != mars_record_is_for_mcs(&claim->record))
        return false;
    if (withdrawal->flags & MARS_FLAG_REGISTER)
        return true;
    return claim->kind != CLAIM_REGISTRATION &&
           range_overlaps(&claim->record.range, &withdrawal->range) &&
           (mars_record_is_for_mcs(withdrawal) || is_single == (claim->kind == CLAIM_GROUP));
}

bool claim_is_denied_by(const Claim *claim, const Claim *denial)
{
    return claim->origin != denial->origin &&
           mars_record_visit(&claim->record) == mars_record_visit(&denial->record) &&
           claim_is_met_by(claim, &denial->record);
}

static bool is_purged(const ClaimedClient *client, const Claim *claim)
{
    g_autoptr(GPtrArray) denials = claims_of_kind(client, CLAIM_DENIAL);

    for (guint i = 0; i < denials->len; i++) {
        const Claim *denial = denials->pdata[i];

        if (denial->record.flags & MARS_FLAG_REGISTER && claim_is_denied_by(claim, denial))
            return true;
    }
    return claim->is_purged;
}

uint32_t claims_own_id(const ClaimedClient *client)
{
    return client->cluster->server->config->scsp.id;
}

static MarsMember *member_of(const ClaimedClient *client)
{
    return mars_registry_find(client->cluster->registry, &client->party);
}

Claim *claim_of_own_registration(const ClaimedClient *client)
{
    GTreeNode *node = g_tree_node_first(client->claims);

    for (Claim *claim; (claim = claim_at(node, CLAIM_REGISTRATION));
         node = g_tree_node_next(node)) {
        if (claim->origin == claims_own_id(client))
            return claim;
    }
    return NULL;
}

/* The first that stands, by a live server that is `origin`, or if `others` by one that is not. */
static Claim *find_registration(const ClaimedClient *client, uint32_t origin, bool others)
{
    GTreeNode *node = g_tree_node_first(client->claims);

    for (Claim *claim; (claim = claim_at(node, CLAIM_REGISTRATION));
         node = g_tree_node_next(node)) {
        if ((claim->origin != origin) == others &&
            mars_replica_is_live(client->cluster->server->replica, claim->origin) &&
            !is_purged(client, claim))
            return claim;
    }
    return NULL;
}

Claim *claim_of_registration(const ClaimedClient *client, uint32_t origin)
{
    return find_registration(client, origin, false);
}

static GArray *groups_held(const ClaimedClient *client, const Claim *claim)
{
    const MarsMember *member = member_of(client);

    if (!member || member->is_mcs != mars_record_is_for_mcs(&claim->record) ||
        !claim_of_registration(client, claim->origin) || is_purged(client, claim))
        return ranges_new(NULL);

    g_autoptr(GPtrArray) denials = claims_of_kind(client, CLAIM_DENIAL);
    GArray *held = ranges_new(&claim->record.range);

    ranges_punch_all(held, claim->left);
    for (guint i = 0; i < denials->len; i++) {
        const Claim *denial = denials->pdata[i];

        if (claim_is_denied_by(claim, denial))
            ranges_punch(held, &denial->record.range);
    }
    return held;
}

/* The maps. */

static GArray *change_range(const ClaimedClient *client, const Claim *claim,
                            const GroupRange *range, bool enters)
{
    MarsRegistry *registry = client->cluster->registry;
    MarsMember *member = member_of(client);

    if (!member->is_mcs)
        return enters ? mars_registry_join(registry, member, range,
                                           claim->record.flags & MARS_FLAG_LAYER3GRP)
                      : mars_registry_leave(registry, member, range);

    GArray *changed = ranges_new(NULL);
    IpAddress group = range->min;

    do {
        if ((enters ? mars_registry_serve : mars_registry_unserve)(registry, member, &group))
            g_array_append_vals(changed, &(GroupRange){group, group}, 1);
    } while (range_step(range, &group));
    return changed;
}

/* For all that the claim has applied. */
static GArray *change_maps(const ClaimedClient *client, const Claim *claim, bool enters)
{
    GArray *changed = ranges_new(NULL);

    for (guint i = 0; i < claim->applied->len; i++) {
        g_autoptr(GArray) part = change_range(client, claim, ranges_at(claim->applied, i), enters);

        g_array_append_vals(changed, part->data, part->len);
    }
    return changed;
}

/* Takes `kept`, which is all that stays of it in the maps. */
static GArray *reduce_to(ClaimedClient *client, Claim *claim, GArray *kept)
{
    g_autoptr(GPtrArray) claims = claims_within(client, &claim->record.range);
    GArray *changed = change_maps(client, claim, false);

    g_array_unref(claim->applied);
    claim->applied = kept;
    for (guint i = 0; i < claims->len; i++) {
        const Claim *other = claims->pdata[i];

        g_array_unref(change_maps(client, other, true));
        ranges_punch_all(changed, other->applied);
    }
    return changed;
}

static GArray *difference(GArray *set, const GArray *holes)
{
    GArray *rest = g_array_copy(set);

    ranges_punch_all(rest, holes);
    return rest;
}

/* Senders may have lost a client that is between servers, so its joins are news in any case. */
GArray *claim_apply(ClaimedClient *client, Claim *claim)
{
    g_autoptr(GArray) held = groups_held(client, claim);
    g_autoptr(GArray) added = difference(held, claim->applied);

    if (added->len == 0)
        return g_steal_pointer(&added);
    if (claim->applied->len > 0)
        g_array_unref(claim_retract(client, claim));
    g_array_append_vals(claim->applied, held->data, held->len);

    g_autoptr(GArray) changed = change_maps(client, claim, true);

    if (find_registration(client, claim->origin, true))
        return g_steal_pointer(&added);
    return g_steal_pointer(&changed);
}

GArray *claim_trim(ClaimedClient *client, Claim *claim)
{
    g_autoptr(GArray) held = groups_held(client, claim);
    g_autoptr(GArray) lost = difference(claim->applied, held);

    if (lost->len == 0)
        return g_steal_pointer(&lost);
    return reduce_to(client, claim, difference(claim->applied, lost));
}

GArray *claim_retract(ClaimedClient *client, Claim *claim)
{
    return reduce_to(client, claim, ranges_new(NULL));
}

/* What the control VCs hear (RFC 2443 §5.2 to §5.5). */

static void announce_mcs(MarsCluster *cluster, const MarsMember *mcs, const MarsMessage *message,
                         const GArray *changed)
{
    if (mcs->is_remote)
        mars_transmit(&cluster->servers, NULL, message);
    for (guint i = 0; i < changed->len; i++) {
        IpAddress group = ranges_at(changed, i)->min;

        do
            mars_announce_mcs(cluster, message, &group);
        while (range_step(ranges_at(changed, i), &group));
    }
}

/* A client of its own must not take another server's news for the copy of its own update. */
void claim_announce(const ClaimedClient *client, const Claim *claim, bool enters, GArray *changed)
{
    if (changed->len == 0)
        return;

    const MarsMember *member = member_of(client);
    MarsPair pair;
    MarsMessage message = {
        .protocol = client->cluster->protocol,
        .source = member->address,
        .source_ip = claim->record.source_ip,
        .flags = claim->record.flags & MARS_FLAG_LAYER3GRP,
    };

    mars_set_pair(&message, &claim->record.range, &pair);
    if (member->is_mcs) {
        message.op = enters ? MARS_MSERV : MARS_UNSERV;
        announce_mcs(client->cluster, member, &message, changed);
        return;
    }
    message.op = enters ? MARS_JOIN : MARS_LEAVE;
    message.cmi = claim->record.cmi;
    if (!member->is_remote)
        message.flags |= MARS_FLAG_PUNCHED;
    mars_announce_member(client->cluster, NULL, &message, changed);
}

/* Settling. */

void claim_settle(ClaimedClient *client, Claim *claim)
{
    g_autoptr(GArray) left = claim_trim(client, claim);

    claim_announce(client, claim, false, left);

    g_autoptr(GArray) entered = claim_apply(client, claim);

    claim_announce(client, claim, true, entered);
}

/* §5.4 and §5.5: when no server has it any more, all its entries go as at a single MARS. */
void claims_settle(ClaimedClient *client)
{
    MarsRegistry *registry = client->cluster->registry;
    g_autoptr(GPtrArray) claims = claims_within(client, NULL);
    const Claim *own = claim_of_registration(client, claims_own_id(client));
    const Claim *registration = own ? own : find_registration(client, claims_own_id(client), true);
    MarsMember *member = member_of(client);

    if (member &&
        (!registration || member->is_mcs != mars_record_is_for_mcs(&registration->record))) {
        for (guint i = 0; i < claims->len; i++)
            g_array_set_size(((Claim *)claims->pdata[i])->applied, 0);
        mars_remove_member(client->cluster, g_steal_pointer(&member));
    }
    if (registration && !member)
        member = mars_registry_add(registry, &registration->record.source,
                                   mars_record_is_for_mcs(&registration->record), 0);
    if (member) {
        member->address = registration->record.source;
        member->is_remote = !own;
        mars_registry_set_cmi(registry, member, own ? own->record.cmi : 0);
    }
    for (guint i = 0; i < claims->len; i++)
        claim_settle(client, claims->pdata[i]);
}
