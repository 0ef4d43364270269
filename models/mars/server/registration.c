/* Members and MCSs come and go, and the control VCs follow (RFC 2022 §6.1.2 and §6.2.3). */
#include "models/mars/distributed/replica.h"
#include "models/mars/server/server.h"

/* A registration is confirmed only once its leaf is up, so that the member misses no update. */
typedef struct {
    AtmAddress party;
    MarsMessage request;
    MarsCaller *caller; /* NULL once its VC is gone */
    List in_caller;
} PendingMember;

/* §5.2.3 wants no groups and §5.2.1 one pair, so a registration may have a pair of zeros. */
static const MarsPair null_pair;

static void note(const MarsControlVc *control, const char *name)
{
    agent_note(control->cluster->server->agent, name);
}

static void free_pending_member(void *data)
{
    PendingMember *pending = data;

    list_remove(&pending->in_caller);
    g_free(pending);
}

void mars_forget_pending_members(MarsCaller *caller)
{
    LIST_FOR_EACH (item, &caller->pending_members) {
        CONTAINER_OF(item, PendingMember, in_caller)->caller = NULL;
        list_remove(item);
    }
}

static void confirm(MarsControlVc *control, Vc *vc, const MarsMessage *request, uint16_t cmi)
{
    MarsMessage copy = *request;

    copy.cmi = cmi;
    mars_transmit(control, vc, &copy);
}

static void admit(MarsControlVc *control, const PendingMember *pending)
{
    const MarsServerConfig *config = control->cluster->server->config;
    MarsRegistry *registry = control->cluster->registry;
    uint16_t cmi = 0;

    if (!control->is_for_mcs) {
        cmi =
            mars_registry_next_cmi(registry, (uint16_t)config->cmi_min, (uint16_t)config->cmi_max);
        if (cmi == 0) {
            note(control, "no_cmi");
            leaf_set_remove(control->leaves, &pending->party);
            return;
        }
    }
    if (control->cluster->server->replica)
        mars_replica_register(control->cluster, &pending->request, cmi);
    else
        mars_registry_add(registry, &pending->request.source, control->is_for_mcs, cmi);
    note(control, control->is_for_mcs ? "mcs_registered" : "member_registered");
    if (pending->caller)
        confirm(control, pending->caller->vc, &pending->request, cmi);
}

static void on_leaf_connected(void *context, const AtmAddress *leaf)
{
    MarsControlVc *control = context;
    const PendingMember *pending = g_hash_table_lookup(control->pending_members, leaf);

    if (!pending)
        return;
    admit(control, pending);
    g_hash_table_remove(control->pending_members, &pending->party);
}

static void remove_member(MarsCluster *cluster, MarsMember *member)
{
    if (cluster->server->replica)
        mars_replica_deregister(cluster, &member->address);
    else
        mars_remove_member(cluster, member);
}

/* §6.1.2 and §7.1: whoever drops off its control VC is gone. */
static void on_leaf_dropped(void *context, const AtmAddress *leaf, G_GNUC_UNUSED Cause cause)
{
    MarsControlVc *control = context;

    note(control, control->is_for_mcs ? "mcs_lost" : "member_lost");
    remove_member(control->cluster, mars_find_client(control->cluster, leaf));
}

/* A pending member's retransmission brings the next attempt. After a hang, it may be a member. */
static void on_leaf_failed(void *context, const AtmAddress *leaf, Cause cause)
{
    MarsControlVc *control = context;

    if (g_hash_table_remove(control->pending_members, leaf))
        note(control, "leaf_failed");
    else
        on_leaf_dropped(control, leaf, cause);
}

void mars_control_vc_init(MarsControlVc *control, MarsCluster *cluster, bool is_for_mcs)
{
    static const LeafSetHandler handler = {
        .connected = on_leaf_connected, .failed = on_leaf_failed, .dropped = on_leaf_dropped};
    const MarsServer *server = cluster->server;
    const LeafSetOptions options = {
        .role = VC_CONTROL,
        .tag = mars_protocol_type(cluster->protocol),
        .window = server->config->window,
        .handler = &handler,
        .context = control,
    };

    *control = (MarsControlVc){
        .cluster = cluster,
        .is_for_mcs = is_for_mcs,
        .leaves = leaf_set_new(server->agent, &options),
        .sequence = server->config->first_sequence,
        .pending_members = g_hash_table_new_full(atm_address_hash, atm_address_key_equal, NULL,
                                                 free_pending_member),
    };
}

void mars_control_vc_clear(MarsControlVc *control)
{
    leaf_set_free(control->leaves);
    g_hash_table_destroy(control->pending_members);
}

static void apply(MarsControlVc *control, MarsCaller *caller, const MarsMessage *request,
                  const AtmAddress *party)
{
    PendingMember *pending = g_new(PendingMember, 1);

    *pending = (PendingMember){.party = *party, .request = *request, .caller = caller};
    pending->request.list.data = null_pair.octets;
    pending->request.tlvs = (Octets){0};
    list_append(&caller->pending_members, &pending->in_caller);
    g_hash_table_replace(control->pending_members, &pending->party, pending);
    leaf_set_add(control->leaves, party);
}

/* A non-member gets its copy too: the first one may have been lost. */
static void deregister(MarsControlVc *control, Vc *vc, const MarsMessage *request,
                       const AtmAddress *party)
{
    MarsMember *member = mars_find_client(control->cluster, party);

    confirm(control, vc, request, 0);
    g_hash_table_remove(control->pending_members, party);
    leaf_set_remove(control->leaves, party);
    if (member)
        note(control, control->is_for_mcs ? "mcs_deregistered" : "member_deregistered");
    if (control->cluster->server->replica)
        mars_replica_outdate(control->cluster, &request->source);
    if (member)
        remove_member(control->cluster, member);
}

static void register_again(MarsControlVc *control, Vc *vc, const MarsMessage *request, uint16_t cmi)
{
    if (control->cluster->server->replica)
        mars_replica_register(control->cluster, request, cmi);
    confirm(control, vc, request, cmi);
}

static bool names_no_group(const MarsMessage *message)
{
    return message->count == 0 || (message->count == 1 && memcmp(message->list.data, &null_pair,
                                                                 message->list.length) == 0);
}

void mars_on_registration(MarsCluster *cluster, MarsCaller *caller, const MarsMessage *message)
{
    const bool is_mcs = message->op == MARS_MSERV || message->op == MARS_UNSERV;
    const AtmAddress party = mars_address_party(&message->source);
    const MarsMember *member = mars_find_client(cluster, &party);
    MarsControlVc *control = mars_control_vc(cluster, is_mcs);

    if (!names_no_group(message))
        note(control, "malformed");
    else if (leaf_set_contains(mars_control_vc(cluster, !is_mcs)->leaves, &party) ||
             atm_address_equal(&party, agent_address(cluster->server->agent)))
        note(control, "address_shared");
    else if (message->op == MARS_LEAVE || message->op == MARS_UNSERV)
        deregister(control, caller->vc, message, &party);
    else if (member)
        register_again(control, caller->vc, message, member->cmi);
    else
        apply(control, caller, message, &party);
}
