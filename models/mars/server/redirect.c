/* MARS_REDIRECT_MAP (RFC 2022 §6.1.3), and a backup that hands its cluster back (§6.4). */
#include "models/mars/distributed/replica.h"
#include "models/mars/server/server.h"

/* Asks a preferred MARS to deregister a non-member, which changes nothing but needs it alive. */
typedef struct {
    List in_server;
    MarsServer *server;
    Vc *vc;
} Probe;

static void append_once(GArray *addresses, const AtmAddress *party)
{
    const MarsAddress address = mars_address_nsap(party);

    for (guint i = 0; i < addresses->len; i++) {
        if (mars_address_equal(&g_array_index(addresses, MarsAddress, i), &address))
            return;
    }
    g_array_append_val(addresses, address);
}

static GArray *list_servers(const MarsServer *server, const AtmAddress *first)
{
    const GArray *backups = server->config->backups;
    g_autoptr(GArray) group = server->replica ? mars_replica_servers(server->replica) : NULL;
    GArray *addresses = g_array_new(FALSE, FALSE, sizeof(MarsAddress));

    append_once(addresses, first);
    if (!group || !server->config->lowest_id_first)
        append_once(addresses, agent_address(server->agent));
    for (guint i = 0; group && i < group->len; i++)
        append_once(addresses, &g_array_index(group, AtmAddress, i));
    for (guint i = 0; backups && i < backups->len; i++)
        append_once(addresses, &g_array_index(backups, AtmAddress, i));
    return addresses;
}

static void send_map(MarsServer *server, const AtmAddress *first, bool is_hard)
{
    g_autoptr(GArray) addresses = list_servers(server, first);

    if (server->replica)
        mars_replica_on_map(server->replica,
                            !is_hard && !atm_address_equal(first, agent_address(server->agent)));
    for (guint i = 0; i < server->clusters->len; i++) {
        MarsCluster *cluster = server->clusters->pdata[i];
        MarsMessage message = mars_own_message(cluster, MARS_REDIRECT_MAP);

        message.is_hard = is_hard;
        mars_transmit_targets(&cluster->members, NULL, &message, addresses);
        mars_transmit_targets(&cluster->servers, NULL, &message, addresses);
    }
}

/* Handing back. */

static const MarsCluster *first_busy_cluster(const MarsServer *server)
{
    for (guint i = 0; i < server->clusters->len; i++) {
        const MarsCluster *cluster = server->clusters->pdata[i];

        if (leaf_set_vc(cluster->members.leaves) || leaf_set_vc(cluster->servers.leaves))
            return cluster;
    }
    return NULL;
}

static void free_probe(Probe *probe)
{
    list_remove(&probe->in_server);
    g_free(probe);
}

static void end_probes(MarsServer *server)
{
    LIST_FOR_EACH (item, &server->probes) {
        Probe *probe = CONTAINER_OF(item, Probe, in_server);

        vc_release(probe->vc);
        free_probe(probe);
    }
}

static void on_probe_connected(void *context, Vc *vc, G_GNUC_UNUSED const AtmAddress *party)
{
    const Probe *probe = context;
    MarsMessage message = mars_own_message(probe->server->clusters->pdata[0], MARS_LEAVE);

    message.flags = MARS_FLAG_REGISTER;
    message.checksummed = probe->server->config->checksum;

    g_autoptr(GByteArray) frame = mars_message_write(&message);

    vc_send(vc, octets_of(frame));
}

static void on_probe_answered(void *context, Vc *vc, Octets frame)
{
    MarsServer *server = ((Probe *)context)->server;

    if (mars_frame_op(frame) != MARS_LEAVE)
        return;
    agent_note(server->agent, "handed_back");
    send_map(server, vc_peer(vc), true);
    end_probes(server);
}

static void on_probe_released(void *context, G_GNUC_UNUSED Vc *vc, G_GNUC_UNUSED Cause cause)
{
    free_probe(context);
}

static void on_probe_failed(void *context, G_GNUC_UNUSED Vc *vc,
                            G_GNUC_UNUSED const AtmAddress *party, G_GNUC_UNUSED Cause cause)
{
    free_probe(context);
}

static void probe_preferred(MarsServer *server)
{
    static const VcHandler handler = {.ack = on_probe_connected,
                                      .fail = on_probe_failed,
                                      .release = on_probe_released,
                                      .frame = on_probe_answered};
    const GArray *preferred = server->config->hand_back_to;

    end_probes(server);
    for (guint i = 0; preferred && i < preferred->len && first_busy_cluster(server); i++) {
        Probe *probe = g_new(Probe, 1);
        const VcOptions options = {.role = VC_CONTROL, .handler = &handler, .context = probe};

        probe->server = server;
        probe->vc = vc_call(server->agent, &g_array_index(preferred, AtmAddress, i), &options);
        list_append(&server->probes, &probe->in_server);
    }
}

/* The regular transmission. */

/* RFC 2443 §5.1 to the letter. The redirect is hard, as the groups then need no handing over. */
static void send_map_by_id(MarsServer *server)
{
    g_autoptr(GArray) group = mars_replica_servers(server->replica);
    const AtmAddress *lowest = &g_array_index(group, AtmAddress, 0);

    send_map(server, lowest, !atm_address_equal(lowest, agent_address(server->agent)));
}

static void on_redirect_timer(void *context)
{
    MarsServer *server = context;

    if (server->replica && server->config->lowest_id_first &&
        atm_address_equal(&server->successor, agent_address(server->agent)))
        send_map_by_id(server);
    else
        send_map(server, &server->successor, server->redirect_is_hard);
    probe_preferred(server);
    agent_timer_start(&server->redirect_timer, server->config->redirect_interval);
}

void mars_redirect_start(MarsServer *server)
{
    list_init(&server->probes);
    server->successor = *agent_address(server->agent);
    agent_timer_init(&server->redirect_timer, server->agent, on_redirect_timer, server);
    agent_timer_start(&server->redirect_timer, server->config->redirect_interval);
}

void mars_redirect_stop(MarsServer *server)
{
    agent_timer_stop(&server->redirect_timer);
    end_probes(server);
}

void mars_redirect_to(MarsServer *server, const AtmAddress *successor, bool is_hard)
{
    const bool redirects = !atm_address_equal(successor, agent_address(server->agent));

    server->successor = *successor;
    server->redirect_is_hard = redirects && is_hard;
    if (redirects)
        agent_note(server->agent, "redirected");
    send_map(server, successor, server->redirect_is_hard);
}
