/* The records that come from other servers (RFC 2443 §5): who is live, and what each claims. */
#include "models/mars/distributed/replica.h"

#include "models/mars/distributed/clients.h"
#include "sim/core/tree.h"

enum { MARS_PROTOCOL_ID = 3 }; /* §4.1 */

struct MarsReplica {
    MarsServer *server;
    Scsp *scsp;
    GTree *servers; /* the address of each live one, by Sender ID */
    GTree *clients; /* of ClaimedClient, by protocol and party */
    AgentTimer review_timer;
};

/* Clients. */

static gint compare_clients(gconstpointer a, gconstpointer b, G_GNUC_UNUSED gpointer unused)
{
    const ClaimedClient *first = a, *second = b;

    if (first->cluster != second->cluster)
        return first->cluster->protocol < second->cluster->protocol ? -1 : 1;
    return atm_address_compare(&first->party, &second->party, NULL);
}

ClaimedClient *mars_replica_client(MarsCluster *cluster, const MarsAddress *address)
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

    FOR_EACH_VALUE (const LiveServer, server, replica->servers)
        g_array_append_vals(addresses, &server->address, 1);
    return addresses;
}

/*
 * A server that has moved states its new address before it takes back the old one. One with an
 * entry for each protocol states the same address in turn, so only a flush takes that back.
 */
static void take_redirect_entry(MarsReplica *replica, uint32_t origin, const MarsRecord *record,
                                bool holds)
{
    const LiveServer stated = {origin, mars_address_party(&record->source)};
    const LiveServer *known = g_tree_lookup(replica->servers, &stated);
    const bool is_known = known && atm_address_equal(&known->address, &stated.address);

    if (holds == is_known || (!holds && scsp_is_live(replica->scsp, origin)))
        return;
    if (holds)
        add_server(replica, origin, &stated.address);
    else
        g_tree_remove(replica->servers, &stated);
    FOR_EACH_VALUE (ClaimedClient, client, replica->clients) {
        claims_settle(client);
        own_claims_review(client);
    }
}

/* Other servers' clients. */

/*
 * Whether the client has gone from the claim's server to `origin`. An alignment brings records in
 * any order, so that must be plain; but a mistake about its own costs only a new registration.
 */
static bool has_moved_on(const ClaimedClient *client, const Claim *claim, uint32_t origin)
{
    const ScspConfig *config = &client->cluster->server->config->scsp;
    const Claim *former = claim_of_registration(client, claim->origin);
    const Claim *later = claim_of_registration(client, origin);
    const SimTime margin = claim->origin == config->id
                               ? 0
                               : (config->retransmit_limit + 1) * config->retransmit_interval;

    return former && later && later->stated_at > former->stated_at + margin;
}

/* §5.4 and §5.5 to the letter: one without marks takes back what came before it, under any key. */
static void take_withdrawal(ClaimedClient *client, uint32_t origin, const MarsRecord *withdrawal)
{
    const bool purges = withdrawal->flags & MARS_FLAG_REGISTER;
    g_autoptr(GPtrArray) claims = claims_within(client, purges ? NULL : &withdrawal->range);

    if (purges)
        g_ptr_array_extend_and_steal(claims, claims_of_kind(client, CLAIM_REGISTRATION));
    for (guint i = claims->len; i-- > 0;) {
        const Claim *claim = claims->pdata[i];

        if (!claim_is_met_by(claim, withdrawal) ||
            (claim->record.flags & MARS_RECORD_KEYED && !has_moved_on(client, claim, origin)))
            g_ptr_array_remove_index(claims, i);
    }
    for (guint i = 0; i < claims->len; i++) {
        Claim *claim = claims->pdata[i];

        if (purges) {
            claim->is_purged = true;
        } else {
            ranges_add(claim->left, &withdrawal->range);
            claim_settle(client, claim);
            /* The leave may be an old one, and only the client can say so: by registering again. */
            if (claim->origin == claims_own_id(client))
                claim_of_own_registration(client)->is_purged = true;
        }
    }
    if (purges)
        claims_settle(client);
}

/* A flush takes a member out of the maps in silence, so senders may have it until it leaves. */
static void announce_denial(const ClaimedClient *client, const Claim *denial)
{
    const MarsRegistry *registry = client->cluster->registry;
    const MarsMember *member = mars_registry_find(registry, &client->party);

    if (!member || member->is_mcs || denial->record.flags & MARS_FLAG_REGISTER)
        return;

    g_autoptr(GArray) left = mars_registry_groups_outside(registry, member, &denial->record.range);

    claim_announce(client, denial, false, left);
}

/* A record that comes again is later than any withdrawal that it has met. */
static void add_remote_claim(ClaimedClient *client, uint32_t origin, const MarsRecord *record,
                             GBytes *fact)
{
    Claim *claim = claim_find(client, origin, record, fact);

    if (!claim)
        claim = claim_add(client, origin, record, fact);
    claim->is_purged = false;
    claim->stated_at = agent_now(client->cluster->server->agent);
    g_array_set_size(claim->left, 0);
    if (claim->kind == CLAIM_DENIAL)
        announce_denial(client, claim);
    if (claim->kind == CLAIM_REGISTRATION || claim->kind == CLAIM_DENIAL)
        claims_settle(client);
    else
        claim_settle(client, claim);
}

static void remove_remote_claim(ClaimedClient *client, Claim *claim)
{
    if (claim->kind == CLAIM_DENIAL)
        own_claims_reassert(client, claim);
    if (claim->kind == CLAIM_REGISTRATION || claim->kind == CLAIM_DENIAL) {
        claim_remove(client, claim);
        claims_settle(client);
        return;
    }
    own_claims_disown(client, claim);

    g_autoptr(GArray) changed = claim_retract(client, claim);

    claim_announce(client, claim, false, changed);
    claim_remove(client, claim);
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

    ClaimedClient *client = mars_replica_client(cluster, &record.source);
    g_autoptr(GBytes) fact = g_bytes_new(body.data, body.length);

    client->has_history = true;
    if (record.state >= MARS_RECORD_LEAVE && !mars_record_has(&record, MARS_RECORD_OUTDATES)) {
        if (holds && !(record.flags & MARS_RECORD_KEYED))
            take_withdrawal(client, origin, &record);
        if (holds && !record.is_veiled)
            leaves_counter(client, &record);
    } else if (holds) {
        add_remote_claim(client, origin, &record, fact);
    } else {
        remove_remote_claim(client, claim_find(client, origin, &record, fact));
    }
    own_claims_review(client);
}

static void learn(void *replica, uint32_t origin, Octets fact)
{
    take_record(replica, origin, fact, true);
}

static void forget(void *replica, uint32_t origin, Octets fact)
{
    take_record(replica, origin, fact, false);
}

static void superseded(void *context, uint32_t key, Octets withdrawal)
{
    const MarsReplica *replica = context;
    MarsRecord record;

    mars_record_read(withdrawal, &record);

    MarsCluster *cluster = mars_find_cluster(replica->server, record.protocol);

    if (!cluster || record.state < MARS_RECORD_LEAVE || record.is_veiled)
        return;

    ClaimedClient *client = mars_replica_client(cluster, &record.source);

    leaves_add(client, key, &record);
    leaves_review(client);
}

static void on_review_timer(void *context)
{
    const MarsReplica *replica = context;

    FOR_EACH_VALUE (ClaimedClient, client, replica->clients)
        leaves_review(client);
}

void mars_replica_review_later(MarsReplica *replica)
{
    if (!agent_timer_is_running(&replica->review_timer))
        agent_timer_start(&replica->review_timer,
                          replica->server->config->scsp.retransmit_interval);
}

static bool is_valid(Octets body)
{
    MarsRecord record;

    return mars_record_read(body, &record);
}

void mars_replica_on_map(MarsReplica *replica, bool offers)
{
    FOR_EACH_VALUE (ClaimedClient, client, replica->clients)
        own_claims_on_map(client, offers);
}

/* Starting and stopping. */

MarsReplica *mars_replica_new(MarsServer *server)
{
    static const ScspProtocol protocol = {
        MARS_PROTOCOL_ID,
        is_valid,
        learn,
        forget,
        .make_withdrawal = mars_record_make_withdrawal,
        .is_heartbeat = mars_record_is_redirect_entry,
        .are_alike = mars_record_are_alike,
        .superseded = superseded,
    };
    const MarsRecord redirect_entry = {
        .state = MARS_RECORD_REDIRECT,
        .protocol = ((const MarsCluster *)server->clusters->pdata[0])->protocol,
        .source = mars_address_nsap(agent_address(server->agent)),
    };
    g_autoptr(GBytes) heartbeat = mars_record_write(&redirect_entry);
    MarsReplica *replica = g_new(MarsReplica, 1);

    replica->server = server;
    agent_timer_init(&replica->review_timer, server->agent, on_review_timer, replica);
    replica->servers = g_tree_new_full(compare_servers, NULL, g_free, NULL);
    replica->clients = g_tree_new_full(compare_clients, NULL, claimed_client_free, NULL);
    replica->scsp =
        scsp_new(server->agent, &server->config->scsp, &protocol, replica, scsp_octets(heartbeat));
    add_server(replica, server->config->scsp.id, agent_address(server->agent));
    return replica;
}

void mars_replica_free(MarsReplica *replica)
{
    agent_timer_stop(&replica->review_timer);
    scsp_free(replica->scsp);
    g_tree_destroy(replica->clients);
    g_tree_destroy(replica->servers);
    g_free(replica);
}

Scsp *mars_replica_scsp(const MarsReplica *replica)
{
    return replica->scsp;
}
