/* EARTH_JOIN and EARTH_LEAVE (phase 0), and the ageing of what is not joined again. */
#include "models/earth/server/server.h"
#include "sim/core/tree.h"

typedef struct {
    Interest interest; /* the key */
    SimTime expires;
} Lease;

static EarthFact fact_of(const EarthEndpoint *endpoint, const Interest *interest)
{
    return (EarthFact){EARTH_FACT_MEMBER, interest->range, *endpoint, interest->source};
}

static void join(Registration *client, const Interest *interest)
{
    Lease *lease = g_tree_lookup(client->leases, interest);
    const EarthFact fact = fact_of(&client->endpoint, interest);

    if (!lease) {
        agent_note(client->server->agent, "joined");
        lease = g_new(Lease, 1);
        lease->interest = *interest;
        g_tree_insert(client->leases, &lease->interest, lease);
    }
    lease->expires = client->expires;
    earth_table_add(client->server->table, &fact);
}

static void leave(Registration *client, const Interest *interest, const char *note)
{
    const EarthFact fact = fact_of(&client->endpoint, interest);

    if (!g_tree_remove(client->leases, interest))
        return;
    agent_note(client->server->agent, note);
    earth_table_remove(client->server->table, &fact);
}

/* Ageing. */

static void age(void *context)
{
    Registration *client = context;
    const EarthServer *server = client->server;
    const SimTime now = agent_now(server->agent);
    g_autoptr(GPtrArray) leases = tree_values(client->leases);
    SimTime next = client->expires;

    for (guint i = 0; i < leases->len; i++) {
        const Lease *lease = leases->pdata[i];

        if (lease->expires <= now)
            leave(client, &lease->interest, "aged_out");
        else
            next = MIN(next, lease->expires);
    }
    if (next > now) {
        agent_timer_start(&client->age_timer, next - now);
        return;
    }
    agent_note(server->agent, "client_forgotten");
    g_clear_pointer(&client->vc, vc_release);
    g_tree_remove(server->clients, &client->endpoint.host);
}

/* Registrations. */

static void registration_free(void *data)
{
    Registration *client = data;

    agent_timer_stop(&client->age_timer);
    g_tree_unref(client->leases);
    g_free(client);
}

GTree *earth_registrations_new(void)
{
    return g_tree_new_full(ip_address_compare, NULL, NULL, registration_free);
}

static Registration *add_client(EarthServer *server, const EarthEndpoint *endpoint)
{
    Registration *client = g_new(Registration, 1);

    *client = (Registration){*endpoint, server,
                             .leases = g_tree_new_full(interest_compare, NULL, NULL, g_free)};
    agent_timer_init(&client->age_timer, server->agent, age, client);
    agent_timer_start(&client->age_timer, server->config->member_lifetime);
    g_tree_insert(server->clients, &client->endpoint.host, client);
    agent_note(server->agent, "registered");
    return client;
}

/* It has called again, moved, or become a router. Its groups go with it. */
static void renew(Registration *client, const EarthEndpoint *endpoint)
{
    const EarthEndpoint before = client->endpoint;

    agent_note(client->server->agent, "renewed");
    client->endpoint = *endpoint;
    earth_admission_doubt_root(client->server, &endpoint->host);
    FOR_EACH_VALUE (Lease, lease, client->leases) {
        const EarthFact older = fact_of(&before, &lease->interest);
        const EarthFact newer = fact_of(endpoint, &lease->interest);

        earth_table_add(client->server->table, &newer);
        earth_table_remove(client->server->table, &older);
    }
}

/* A join that comes late must not undo the leave that followed it. */
static bool is_stale(const Registration *client, const EarthMessage *update)
{
    if (update->stamp != client->endpoint.stamp)
        return update->stamp < client->endpoint.stamp;
    return update->sequence - client->sequence > UINT32_MAX / 2;
}

static void acknowledge(Vc *vc, const EarthMessage *update)
{
    EarthMessage copy = *update;

    copy.flags |= EARTH_FLAG_COPY;
    earth_send_message(vc, &copy);
}

/* The copy goes first, so that the client is registered when the PATHs for its groups come. */
void earth_registration_on_update(EarthServer *server, Vc *vc, const EarthMessage *update)
{
    const EarthEndpoint endpoint = {update->host,
                                    update->address,
                                    update->mask_length,
                                    update->flags & EARTH_FLAG_ROUTER,
                                    *agent_address(server->agent),
                                    update->stamp};
    Registration *client = g_tree_lookup(server->clients, &update->host);

    if (client && is_stale(client, update)) {
        agent_note(server->agent, "stale");
        return;
    }
    if (!client)
        client = add_client(server, &endpoint);
    client->sequence = update->sequence;
    client->expires = agent_now(server->agent) + server->config->member_lifetime;
    earth_server_bind(client, vc);
    acknowledge(vc, update);
    if (earth_endpoint_compare(&client->endpoint, &endpoint) != 0)
        renew(client, &endpoint);
    for (guint i = 0; i < count_of(update->ranges); i++) {
        const Interest interest = {*ranges_at(update->ranges, i), update->source};

        if (update->op == EARTH_JOIN)
            join(client, &interest);
        else
            leave(client, &interest, "left");
    }
}
