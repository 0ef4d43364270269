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

static void free_claim(void *claim)
{
    g_bytes_unref(((Claim *)claim)->fact);
    g_free(claim);
}

ClaimedClient *claimed_client_new(MarsCluster *cluster, const AtmAddress *party)
{
    ClaimedClient *client = g_new(ClaimedClient, 1);

    *client =
        (ClaimedClient){cluster, *party, g_tree_new_full(compare_claims, NULL, free_claim, NULL)};
    return client;
}

void claimed_client_free(void *client)
{
    g_tree_destroy(((ClaimedClient *)client)->claims);
    g_free(client);
}

/* The set of claims. */

static Claim make_claim(uint32_t origin, const MarsRecord *record, GBytes *fact)
{
    Claim claim = {CLAIM_GROUP, origin, *record, .fact = fact};

    if (record->flags & MARS_FLAG_REGISTER)
        claim.kind = CLAIM_REGISTRATION;
    else if (!range_is_single(&record->range) || record->flags & MARS_RECORD_REMNANT)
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

/* Registrations. */

static MarsReplica *replica_of(const ClaimedClient *client)
{
    return client->cluster->server->replica;
}

static uint32_t own_id(const ClaimedClient *client)
{
    return client->cluster->server->config->scsp.id;
}

static MarsMember *member_of(const ClaimedClient *client)
{
    return mars_registry_find(client->cluster->registry, &client->party);
}

static bool is_for_mcs(const Claim *claim)
{
    return claim->record.state == MARS_RECORD_SERVE;
}

/* The first by a live server that is `origin`, or if `others` by one that is not. */
static Claim *find_registration(const ClaimedClient *client, uint32_t origin, bool others)
{
    GTreeNode *node = g_tree_node_first(client->claims);

    for (Claim *claim; (claim = claim_at(node, CLAIM_REGISTRATION));
         node = g_tree_node_next(node)) {
        if ((claim->origin != origin) == others &&
            mars_replica_is_live(replica_of(client), claim->origin))
            return claim;
    }
    return NULL;
}

Claim *claim_of_registration(const ClaimedClient *client, uint32_t origin)
{
    return find_registration(client, origin, false);
}

/* The maps. */

static GArray *change_maps(const ClaimedClient *client, const Claim *claim, bool enters)
{
    MarsRegistry *registry = client->cluster->registry;
    MarsMember *member = member_of(client);
    const GroupRange *range = &claim->record.range;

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

/* Senders may have lost a client that is between servers, so its joins are news in any case. */
GArray *claim_apply(ClaimedClient *client, Claim *claim)
{
    g_autoptr(GArray) changed = change_maps(client, claim, true);

    claim->is_applied = true;
    if (find_registration(client, claim->origin, true))
        return ranges_new(&claim->record.range);
    return g_steal_pointer(&changed);
}

GArray *claim_retract(ClaimedClient *client, Claim *claim)
{
    g_autoptr(GPtrArray) others = claims_within(client, &claim->record.range);
    GArray *changed = change_maps(client, claim, false);

    claim->is_applied = false;
    for (guint i = 0; i < others->len; i++) {
        const Claim *other = others->pdata[i];

        if (other->is_applied) {
            g_array_unref(change_maps(client, other, true));
            ranges_punch(changed, &other->record.range);
        }
    }
    return changed;
}

/* Its own claims are never overruled: it hears from the client at first hand. */
GArray *claims_overrule(ClaimedClient *client, uint32_t origin, const GroupRange *range)
{
    g_autoptr(GPtrArray) claims = claims_within(client, range);
    GArray *changed = ranges_new(NULL);

    for (guint i = 0; i < claims->len; i++) {
        Claim *claim = claims->pdata[i];

        if (!claim->is_applied || claim->origin == origin || claim->origin == own_id(client) ||
            !range_equal(&claim->record.range, range))
            continue;
        agent_note(client->cluster->server->agent, "overruled");
        claim->overruled_by = origin;
        g_array_unref(changed);
        changed = claim_retract(client, claim);
    }
    return changed;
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
            mars_announce_mcs(cluster, mcs, message->op, &group);
        while (range_step(ranges_at(changed, i), &group));
    }
}

/* A client of its own must not take another server's news for the copy of its own update. */
void claim_announce(const ClaimedClient *client, const Claim *claim, bool enters,
                    const GArray *changed)
{
    const MarsMember *member = member_of(client);
    MarsPair pair;
    MarsMessage message = {
        .protocol = client->cluster->protocol,
        .source = member->address,
        .source_ip = claim->record.source_ip,
        .flags = claim->record.flags & MARS_FLAG_LAYER3GRP,
    };

    if (changed->len == 0)
        return;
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
    if (claim->overruled_by && !claim_of_registration(client, claim->overruled_by))
        claim->overruled_by = 0;

    const bool holds = !claim->overruled_by && claim_of_registration(client, claim->origin) &&
                       member_of(client)->is_mcs == is_for_mcs(claim);

    if (holds == claim->is_applied)
        return;

    g_autoptr(GArray) changed = holds ? claim_apply(client, claim) : claim_retract(client, claim);

    claim_announce(client, claim, holds, changed);
}

/* §5.4 and §5.5: when no server has it any more, all its entries go as at a single MARS. */
void claims_settle(ClaimedClient *client)
{
    MarsRegistry *registry = client->cluster->registry;
    g_autoptr(GPtrArray) claims = claims_within(client, NULL);
    const Claim *own = claim_of_registration(client, own_id(client));
    const Claim *registration = own ? own : find_registration(client, own_id(client), true);
    MarsMember *member = member_of(client);

    if (member && (!registration || member->is_mcs != is_for_mcs(registration))) {
        for (guint i = 0; i < claims->len; i++)
            ((Claim *)claims->pdata[i])->is_applied = false;
        mars_remove_member(client->cluster, g_steal_pointer(&member));
    }
    if (registration && !member)
        member =
            mars_registry_add(registry, &registration->record.source, is_for_mcs(registration), 0);
    if (member) {
        member->address = registration->record.source;
        member->is_remote = !own;
        mars_registry_set_cmi(registry, member, own ? own->record.cmi : 0);
    }
    for (guint i = 0; i < claims->len; i++)
        claim_settle(client, claims->pdata[i]);
}
