/* EARTH's invariants: a bound on VCs, and what servers and clients must come to agree on. */
#include "models/earth/client/client.h"
#include "models/earth/earth.h"
#include "models/earth/mis/sync.h"
#include "sim/core/tree.h"
#include "sim/ip/application.h"
#include "sim/ip/reservation.h"

typedef bool ClientCheck(const World *world, const EarthClient *client, GError **error);

static bool check_clients(const World *world, ClientCheck *check, GError **error)
{
    g_autoptr(GPtrArray) agents = world_working_agents(world, &earth_client_model);

    for (guint i = 0; i < agents->len; i++) {
        if (!check(world, agent_state(agents->pdata[i]), error))
            return false;
    }
    return true;
}

static const Agent *server_of(const World *world, const EarthClient *client)
{
    return world_agent_at(world,
                          &g_array_index(client->config->servers, AtmAddress, client->server));
}

/* The number of VCs (§3). */

static size_t count_vcs(const Path *path)
{
    size_t count = 0;

    FOR_EACH_VALUE (Lane, lane, path->lanes) {
        count += leaf_set_size(lane->leaves) > 0;
        count += lane->overflow && leaf_set_size(lane->overflow) > 0;
    }
    return count;
}

static size_t count_levels(const Path *path)
{
    size_t count = 0;

    FOR_EACH_VALUE (Lane, lane, path->lanes)
        count += leaf_set_size(lane->leaves) > 0 && !lane->retired &&
                 !(lane->level.number & LEVEL_MANUAL);
    return count;
}

static size_t most_levels(const Agent *server)
{
    if (!server || agent_model(server) != &mis_model)
        return SIZE_MAX;

    const LevelConfig *levels = &((const MisConfig *)agent_config(server))->rsvp.levels;

    if (levels->heterogeneity != HETEROGENEITY_QUANTIZED)
        return levels->heterogeneity == HETEROGENEITY_LIMITED ? 1 : SIZE_MAX;
    return levels->generator ? INTSERV_MAX_LEVELS : levels->count;
}

static bool check_client_bound(const World *world, const EarthClient *client, GError **error)
{
    size_t levels = 0;

    for (guint i = 0; i < client->config->servers->len && g_tree_nnodes(client->paths) > 0; i++) {
        const AtmAddress *address = &g_array_index(client->config->servers, AtmAddress, i);

        levels = MAX(levels, most_levels(world_agent_at(world, address)));
    }
    FOR_EACH_VALUE (Path, path, client->paths) {
        const size_t vcs = count_levels(path);

        if (vcs > 0 && vcs - 1 > levels)
            return fail_input(error, "expected %s to hold at most %zu VCs for a session, not %zu",
                              agent_name(client->agent), levels + 1, vcs);
    }
    return true;
}

static bool check_client_vcs(G_GNUC_UNUSED const World *world, const EarthClient *client,
                             GError **error)
{
    g_autoptr(GPtrArray) vcs = agent_vcs(client->agent);
    size_t found = 0, known = (client->vc ? 1U : 0U) + (client->probe ? 1U : 0U);

    for (guint i = 0; i < vcs->len; i++)
        found += vc_is_root(vcs->pdata[i]);
    FOR_EACH_VALUE (Path, path, client->paths)
        known += count_vcs(path);
    return found <= known ||
           fail_input(error, "expected %s to have a use for each of its VCs, but %zu have none",
                      agent_name(client->agent), found - known);
}

/* Membership. */

static bool check_client_agrees(const World *world, const EarthClient *client, GError **error)
{
    const Agent *server = server_of(world, client);
    const char *name = agent_name(client->agent);

    if (!earth_is_registered(client) || !server || !agent_state(server) ||
        !host_is_working(agent_host(server)))
        return fail_input(error, "expected %s to be registered with a working MIS, but it is not",
                          name);
    if (agent_model(server) != &mis_model)
        return true;

    const IpAddress host = agent_ip_address(client->agent, IPV4_LENGTH);
    const Registration *known = g_tree_lookup(((Mis *)agent_state(server))->earth.clients, &host);
    gint shared = 0;

    if (!known || !atm_address_equal(&known->endpoint.address, agent_address(client->agent)))
        return fail_input(error, "expected %s to know %s, but it does not", agent_name(server),
                          name);
    FOR_EACH_VALUE (Subscription, subscription, client->subscriptions)
        shared += g_tree_lookup(known->leases, &subscription->interest) != NULL;
    return (shared == g_tree_nnodes(client->subscriptions) &&
            shared == g_tree_nnodes(known->leases)) ||
           fail_input(error, "expected %s to list %s for just its %d groups, but it has %d, of %d",
                      agent_name(server), name, g_tree_nnodes(client->subscriptions), shared,
                      g_tree_nnodes(known->leases));
}

static bool check_no_ghosts(const World *world, GError **error)
{
    g_autoptr(GPtrArray) agents = world_working_agents(world, &mis_model);

    for (guint i = 0; i < agents->len; i++) {
        FOR_EACH_VALUE (Registration, known,
                        ((Mis *)agent_state(agents->pdata[i]))->earth.clients) {
            const Agent *client = world_agent_at(world, &known->endpoint.address);

            if (g_tree_nnodes(known->leases) > 0 &&
                !(client && host_is_working(agent_host(client))))
                return fail_input(error, "expected %s to have forgotten %s, but it has not",
                                  agent_name(agents->pdata[i]),
                                  client ? agent_name(client) : "an address that is gone");
        }
    }
    return true;
}

/* Reservations, from the receiver's application to the sender's VCs. */

static const Reservation *find_reservation(const Agent *receiver, const PathKey *key)
{
    g_autoptr(GPtrArray) reservations = agent_reservations(receiver, &key->group);

    for (guint i = 0; i < reservations->len; i++) {
        if (reservation_covers(reservations->pdata[i], &key->source))
            return reservations->pdata[i];
    }
    return NULL;
}

static bool has_reserved_leaf(const Path *path, const Receiver *receiver)
{
    FOR_EACH_VALUE (Lane, lane, path->lanes) {
        if (lane->level.number != LEVEL_BEST_EFFORT && !(lane->level.number & LEVEL_MANUAL) &&
            leaf_set_is_connected(lane->leaves, &receiver->address))
            return true;
    }
    return false;
}

/* A router reserves for those behind it, and a refused change leaves an earlier level in place. */
static bool check_receiver(const World *world, const Path *path, const Receiver *receiver,
                           GError **error)
{
    const Agent *agent = world_agent_at(world, &receiver->address);

    if (!agent || agent_model(agent) != &earth_client_model || !agent_state(agent) ||
        !host_is_working(agent_host(agent)) || earth_client_model.gets_unwanted(agent))
        return true;

    const Reservation *reservation = find_reservation(agent, &path->key);
    const bool has_leaf = has_reserved_leaf(path, receiver);

    if (reservation && reservation->state == RESERVATION_RESERVED && !has_leaf)
        return fail_input(error, "expected %s, which has a reservation, to be on a QoS VC of %s",
                          agent_name(agent), agent_name(path->client->agent));
    return reservation || !has_leaf ||
           fail_input(error, "expected %s, which has no reservation, to be on no QoS VC of %s",
                      agent_name(agent), agent_name(path->client->agent));
}

static bool is_flowing(const World *world, const PathKey *key)
{
    const Host *source = world_host_at(world, &key->source);
    FlowProfile profile;

    return source && host_is_working(source) &&
           host_flow_profile(source, &key->source, &key->group, &profile);
}

static bool check_client_qos(const World *world, const EarthClient *client, GError **error)
{
    FOR_EACH_VALUE (Path, path, client->paths) {
        FOR_EACH_VALUE (Receiver, receiver,
                        is_flowing(world, &path->key) ? path->receivers : NULL) {
            if (!check_receiver(world, path, receiver, error))
                return false;
        }
    }
    return true;
}

static bool check_bound(const World *world, GError **error)
{
    return check_clients(world, check_client_bound, error);
}

static bool check_members_agree(const World *world, GError **error)
{
    return check_clients(world, check_client_agrees, error);
}

static bool check_qos_agrees(const World *world, GError **error)
{
    return check_clients(world, check_client_qos, error);
}

static bool check_no_orphaned_vcs(const World *world, GError **error)
{
    return check_clients(world, check_client_vcs, error);
}

const Invariant earth_invariants[] = {
    {"earth.vc_bound", INVARIANT_SAFETY, check_bound,
     "for Q levels a sender holds at most Q + 1 VCs, besides retired, overflow and manual ones"},
    {"earth.members_agree", INVARIANT_CONVERGENCE, check_members_agree,
     "each client is registered with a working MIS, which has its address and just its groups"},
    {"earth.no_ghosts", INVARIANT_CONVERGENCE, check_no_ghosts,
     "a MIS lists no member that has long been dead, or has another address by now"},
    {"earth.qos_agrees", INVARIANT_CONVERGENCE, check_qos_agrees,
     "a host that is told it has a reservation is on a QoS VC, and one that wants none is not"},
    {"earth.no_orphaned_vcs", INVARIANT_CONVERGENCE, check_no_orphaned_vcs,
     "each VC that a client has opened leads to a MIS, or carries a group"},
    {"earth.replicas_agree", INVARIANT_CONVERGENCE, earth_sync_check_replicas,
     "the working MISs of a server group have each other's members, and no dead one's"},
    {0},
};

const char *earth_excuse(const World *world)
{
    g_autoptr(GPtrArray) clients = world_working_agents(world, &earth_client_model);
    const char *excuse = earth_sync_excuse(world);

    for (guint i = 0; i < clients->len && !excuse; i++) {
        const EarthClientConfig *config = agent_config(clients->pdata[i]);

        if (!world_has_any_working(world, config->servers))
            excuse = "an MLIS has no working MIS";
    }
    return excuse;
}
