/* Records come from other servers and go to them (RFC 2443 §5), and each becomes a claim. */
#include "models/mars/distributed/replica.h"

#include "models/mars/distributed/claims.h"

enum { MARS_PROTOCOL_ID = 3 }; /* §4.1 */

struct MarsReplica {
    MarsServer *server;
    Scsp *scsp;
    GTree *servers; /* the address of each live one, by Sender ID */
    GTree *clients; /* of ClaimedClient, by protocol and party */
};

/* Clients. */

static gint compare_clients(gconstpointer a, gconstpointer b, G_GNUC_UNUSED gpointer unused)
{
    const ClaimedClient *first = a, *second = b;

    if (first->cluster != second->cluster)
        return first->cluster->protocol < second->cluster->protocol ? -1 : 1;
    return atm_address_compare(&first->party, &second->party, NULL);
}

static ClaimedClient *obtain_client(MarsCluster *cluster, const MarsAddress *address)
{
    GTree *clients = cluster->server->replica->clients;
    const ClaimedClient probe = {.cluster = cluster, .party = mars_address_party(address)};
    ClaimedClient *client = g_tree_lookup(clients, &probe);

    if (!client) {
        client = claimed_client_new(cluster, &probe.party);
        g_tree_insert(clients, client, client);
    }
    return client;
}

static void drop_if_unclaimed(ClaimedClient *client)
{
    if (g_tree_nnodes(client->claims) == 0)
        g_tree_remove(client->cluster->server->replica->clients, client);
}

/* The MARS Server Redirect Entry (§5.1). */

typedef struct {
    uint32_t id;
    AtmAddress address;
} LiveServer;

static gint compare_servers(gconstpointer a, gconstpointer b, G_GNUC_UNUSED gpointer unused)
{
    const LiveServer *first = a, *second = b;

    return (first->id > second->id) - (first->id < second->id);
}

static void add_server(MarsReplica *replica, uint32_t id, const AtmAddress *address)
{
    LiveServer *server = g_new(LiveServer, 1);

    *server = (LiveServer){id, *address};
    g_tree_replace(replica->servers, server, server);
}

bool mars_replica_is_live(const MarsReplica *replica, uint32_t id)
{
    return g_tree_lookup(replica->servers, &(LiveServer){.id = id});
}

GArray *mars_replica_servers(const MarsReplica *replica)
{
    GArray *addresses = g_array_new(FALSE, FALSE, sizeof(AtmAddress));

    for (GTreeNode *node = g_tree_node_first(replica->servers); node; node = g_tree_node_next(node))
        g_array_append_vals(addresses, &((LiveServer *)g_tree_node_value(node))->address, 1);
    return addresses;
}

/* A server that has moved states its new address before it takes back the old one. */
static void take_redirect_entry(MarsReplica *replica, uint32_t origin, const MarsRecord *record,
                                bool holds)
{
    const LiveServer stated = {origin, mars_address_party(&record->source)};
    const LiveServer *known = g_tree_lookup(replica->servers, &stated);

    if (holds)
        add_server(replica, origin, &stated.address);
    else if (known && atm_address_equal(&known->address, &stated.address))
        g_tree_remove(replica->servers, &stated);
    for (GTreeNode *node = g_tree_node_first(replica->clients); node; node = g_tree_node_next(node))
        claims_settle(g_tree_node_value(node));
}

/* Other servers' clients. */

static void remove_remote_claim(ClaimedClient *client, Claim *claim)
{
    const bool is_registration = claim->kind == CLAIM_REGISTRATION;

    if (claim->is_applied) {
        g_array_unref(claims_overrule(client, claim->origin, &claim->record.range));

        g_autoptr(GArray) changed = claim_retract(client, claim);

        claim_announce(client, claim, false, changed);
    }
    claim_remove(client, claim);
    if (is_registration)
        claims_settle(client);
    drop_if_unclaimed(client);
}

static void add_remote_claim(ClaimedClient *client, Claim *claim)
{
    if (claim->kind == CLAIM_REGISTRATION)
        claims_settle(client);
    else
        claim_settle(client, claim);
}

static void take_record(MarsReplica *replica, uint32_t origin, Octets body, bool holds)
{
    MarsRecord record;

    mars_record_read(body, &record);
    if (record.state == MARS_RECORD_REDIRECT) {
        take_redirect_entry(replica, origin, &record, holds);
        return;
    }
    MarsCluster *cluster = mars_find_cluster(replica->server, record.protocol);

    if (!cluster)
        return;

    ClaimedClient *client = obtain_client(cluster, &record.source);
    g_autoptr(GBytes) fact = g_bytes_new(body.data, body.length);

    if (holds)
        add_remote_claim(client, claim_add(client, origin, &record, fact));
    else
        remove_remote_claim(client, claim_find(client, origin, &record, fact));
}

static void learn(void *replica, uint32_t origin, Octets fact)
{
    take_record(replica, origin, fact, true);
}

static void forget(void *replica, uint32_t origin, Octets fact)
{
    take_record(replica, origin, fact, false);
}

static bool is_valid(Octets body)
{
    MarsRecord record;

    return mars_record_read(body, &record);
}

/* Its own clients. */

static Scsp *scsp_of(const ClaimedClient *client)
{
    return client->cluster->server->replica->scsp;
}

static Claim *publish(ClaimedClient *client, const MarsRecord *record)
{
    const uint32_t id = scsp_id(scsp_of(client));
    g_autoptr(GBytes) fact = mars_record_write(record);
    Claim *claim = claim_find(client, id, record, fact);

    scsp_publish(scsp_of(client), scsp_octets(fact));
    return claim ? claim : claim_add(client, id, record, fact);
}

static void withdraw(ClaimedClient *client, Claim *claim)
{
    scsp_withdraw(scsp_of(client), scsp_octets(claim->fact));
    claim_remove(client, claim);
}

static GPtrArray *own_claims(const ClaimedClient *client, const GroupRange *range)
{
    g_autoptr(GPtrArray) all = claims_within(client, range);
    GPtrArray *own = g_ptr_array_new();

    for (guint i = 0; i < all->len; i++) {
        if (((Claim *)all->pdata[i])->origin == scsp_id(scsp_of(client)))
            g_ptr_array_add(own, all->pdata[i]);
    }
    return own;
}

static MarsRecord record_for(const MarsMessage *message, uint16_t cmi)
{
    return (MarsRecord){
        .state = message->op == MARS_MSERV ? MARS_RECORD_SERVE : MARS_RECORD_JOIN,
        .protocol = message->protocol,
        .cmi = cmi,
        .source_ip = message->source_ip,
        .source = message->source,
    };
}

void mars_replica_register(MarsCluster *cluster, const MarsMessage *request, uint16_t cmi)
{
    ClaimedClient *client = obtain_client(cluster, &request->source);
    MarsRecord record = record_for(request, cmi);

    if (mars_registry_find(cluster->registry, &client->party))
        agent_note(cluster->server->agent, "client_moved");
    record.flags = MARS_FLAG_REGISTER;
    publish(client, &record);
    claims_settle(client);
}

/* §5.4: the deregistration goes first, and purges. The other records only free their keys. */
void mars_replica_deregister(MarsCluster *cluster, const MarsMember *member)
{
    ClaimedClient *client = obtain_client(cluster, &member->address);
    g_autoptr(GPtrArray) claims = own_claims(client, NULL);

    withdraw(client, claim_of_registration(client, scsp_id(scsp_of(client))));
    claims_settle(client);
    for (guint i = 0; i < claims->len; i++)
        withdraw(client, claims->pdata[i]);
    drop_if_unclaimed(client);
}

/* As in the registry, a single group and a block that holds it are joined and left apart. */
static ClaimKind kind_for(const GroupRange *range)
{
    return range_is_single(range) ? CLAIM_GROUP : CLAIM_BLOCK;
}

/* §5.3: a duplicate is not sent to the group. */
static GArray *enter(ClaimedClient *client, const MarsRecord *record)
{
    g_autoptr(GPtrArray) claims = own_claims(client, &record->range);
    g_autoptr(GArray) unclaimed = ranges_new(&record->range);

    for (guint i = 0; i < claims->len; i++) {
        const Claim *claim = claims->pdata[i];

        if (claim->kind == kind_for(&record->range) && !(record->flags & ~claim->record.flags))
            ranges_punch(unclaimed, &claim->record.range);
    }
    return unclaimed->len > 0 ? claim_apply(client, publish(client, record)) : ranges_new(NULL);
}

/* Published before the block is withdrawn, so that no server takes them for left. */
static void keep_remnants(ClaimedClient *client, const Claim *block, const GroupRange *hole)
{
    g_autoptr(GArray) rest = ranges_new(&block->record.range);
    MarsRecord record = block->record;

    ranges_punch(rest, hole);
    for (guint i = 0; i < rest->len; i++) {
        record.range = *ranges_at(rest, i);
        record.flags = range_is_single(&record.range) ? MARS_RECORD_REMNANT : 0;
        g_array_unref(claim_apply(client, publish(client, &record)));
    }
}

static GArray *leave(ClaimedClient *client, const GroupRange *range)
{
    g_autoptr(GPtrArray) claims = own_claims(client, range);
    GArray *changed = claims_overrule(client, scsp_id(scsp_of(client)), range);

    for (guint i = 0; i < claims->len; i++) {
        Claim *claim = claims->pdata[i];

        if (claim->kind != kind_for(range))
            continue;
        keep_remnants(client, claim, range);

        g_autoptr(GArray) left = claim_retract(client, claim);

        for (guint j = 0; j < left->len; j++)
            ranges_add(changed, ranges_at(left, j));
        withdraw(client, claim);
    }
    return changed;
}

GArray *mars_replica_update(MarsCluster *cluster, const MarsMember *member,
                            const MarsMessage *message, const GroupRange *range)
{
    ClaimedClient *client = obtain_client(cluster, &member->address);
    MarsRecord record = record_for(message, member->cmi);

    if (message->op == MARS_LEAVE || message->op == MARS_UNSERV)
        return leave(client, range);
    record.range = *range;
    if (message->op == MARS_JOIN && range_is_single(range))
        record.flags = message->flags & MARS_FLAG_LAYER3GRP;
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

/* Starting and stopping. */

MarsReplica *mars_replica_new(MarsServer *server)
{
    static const ScspProtocol protocol = {
        MARS_PROTOCOL_ID,
        is_valid,
        learn,
        forget,
        mars_record_is_withdrawal,
        mars_record_make_withdrawal,
    };
    const MarsRecord redirect_entry = {
        .state = MARS_RECORD_REDIRECT,
        .protocol = ((const MarsCluster *)server->clusters->pdata[0])->protocol,
        .source = mars_address_nsap(agent_address(server->agent)),
    };
    g_autoptr(GBytes) heartbeat = mars_record_write(&redirect_entry);
    MarsReplica *replica = g_new(MarsReplica, 1);

    replica->server = server;
    replica->servers = g_tree_new_full(compare_servers, NULL, g_free, NULL);
    replica->clients = g_tree_new_full(compare_clients, NULL, claimed_client_free, NULL);
    replica->scsp =
        scsp_new(server->agent, &server->config->scsp, &protocol, replica, scsp_octets(heartbeat));
    add_server(replica, server->config->scsp.id, agent_address(server->agent));
    return replica;
}

void mars_replica_free(MarsReplica *replica)
{
    scsp_free(replica->scsp);
    g_tree_destroy(replica->clients);
    g_tree_destroy(replica->servers);
    g_free(replica);
}

Scsp *mars_replica_scsp(const MarsReplica *replica)
{
    return replica->scsp;
}
