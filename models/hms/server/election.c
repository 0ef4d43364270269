/*
 * §4.1: a unit's candidates elect its server. Each that knows of no better one stands, and wins if
 * it hears of none within `election_time`. A server in office is not displaced by a candidate; of
 * two in office, the one elected later stays.
 */
#include "models/hms/discovery.h"
#include "models/hms/server/server.h"
#include "sim/core/states.h"

enum {
    ROUNDS = 4,       /* of ELECTION after the last peer was reached */
    MOST_ROUNDS = 16, /* if a call to some peer is neither up nor refused */
};

static const StateSet transitions[] = {
    [HMS_STANDBY] = FROM_ANY,
    [HMS_STANDING] = FROM(HMS_STANDBY),
    /* A server of priority 0 has no rivals, and skips the election. */
    [HMS_IN_OFFICE] = FROM(HMS_STANDING) | FROM(HMS_STANDBY),
};

static void set_role(HmsCandidate *candidate, HmsRole role)
{
    ASSERT_TRANSITION(transitions, candidate->role, role);
    g_assert(!candidate->server); /* it is made after taking office, and freed before leaving it */
    candidate->role = role;
}

static bool outranks(HmsRank a, HmsRank b)
{
    return a.priority != b.priority ? a.priority > b.priority : a.id < b.id;
}

static void add_peer(HmsCandidate *candidate, guint *count, const AtmAddress *address)
{
    if (hms_id_of(address) == candidate->rank.id)
        return;
    if (*count == candidate->rivals->len)
        g_array_set_size(candidate->rivals, *count + 1);
    g_array_index(candidate->rivals, AtmAddress, (*count)++) = *address;
}

/* Puts them first in `rivals`, and returns how many they are. */
static guint find_peers(HmsCandidate *candidate)
{
    const GArray *configured = candidate->config->peers;
    guint count = 0;

    if (configured) {
        for (guint i = 0; i < configured->len; i++)
            add_peer(candidate, &count, &g_array_index(configured, AtmAddress, i));
        return count;
    }

    ServiceSearch search =
        hms_search_candidates(candidate->agent, hms_config_unit(candidate->config));

    for (ServiceEntry entry; registry_next(&search, &entry);)
        add_peer(candidate, &count, &entry.address);
    return count;
}

/* ELECTED also carries what a successor must know. */
static void send_claim(const HmsCandidate *candidate)
{
    const HmsServer *server = candidate->server;
    g_auto(HmsMessage) claim = {
        .type = server ? HMS_ELECTED : HMS_ELECTION,
        .flags = server && server->uplink.options.is_assigned ? HMS_FLAG_INSIST : 0,
        .unit = hms_config_unit(candidate->config),
        .priority = candidate->rank.priority,
        .parent = server ? server->uplink.options.home : candidate->parent,
        .hold_ms = hms_hold_ms(candidate->config),
        .term = server ? server->term : 0,
        .records = server && g_tree_nnodes(candidate->groups) > 0
                       ? hms_directory_list(candidate->groups)
                       : NULL,
    };

    hms_send(leaf_set_vc(candidate->peers), &claim);
}

void hms_election_announce(HmsCandidate *candidate)
{
    if (!candidate->peers)
        return;

    const guint count = find_peers(candidate);

    leaf_set_assign(candidate->peers, (const AtmAddress *)(void *)candidate->rivals->data, count);
    send_claim(candidate);
}

static void peer_connected(void *context, G_GNUC_UNUSED const AtmAddress *peer)
{
    HmsCandidate *candidate = context;

    candidate->rounds = 0;
    send_claim(candidate);
}

static void take_office(HmsCandidate *candidate)
{
    g_assert(candidate->role == HMS_STANDING || candidate->config->priority == 0);
    set_role(candidate, HMS_IN_OFFICE);
    candidate->server = hms_server_new(candidate);
    hms_election_announce(candidate);
}

/* One that is cut off from its own switch does not count, or it would return as the later server.
 */
static void run_round(HmsCandidate *candidate)
{
    const uint32_t needed = leaf_set_is_settled(candidate->peers) ? ROUNDS : MOST_ROUNDS;

    if (registry_switch_id(candidate->agent) == 0) {
        candidate->rounds = 0;
        agent_timer_start(&candidate->timer, candidate->config->election_time);
    } else if (candidate->rounds++ >= needed) {
        agent_note(candidate->agent, "elected");
        take_office(candidate);
    } else {
        registry_renew(candidate->agent, hms_dead_time(candidate->config));
        hms_election_announce(candidate);
        agent_timer_start(&candidate->timer, candidate->config->election_time / ROUNDS);
    }
}

static void stand(HmsCandidate *candidate)
{
    static const LeafSetHandler handler = {.connected = peer_connected};
    const LeafSetOptions options = {
        .role = VC_CONTROL, .tag = HMS_TAG_ELECTION, .handler = &handler, .context = candidate};

    g_assert(!candidate->peers);
    agent_note(candidate->agent, "stood");
    set_role(candidate, HMS_STANDING);
    candidate->leader.vc = NULL;
    candidate->rounds = 0;
    candidate->peers = leaf_set_new(candidate->agent, &options);
    agent_timer_start(&candidate->timer, 0);
}

static void timer_expired(void *context)
{
    HmsCandidate *candidate = context;

    if (candidate->role == HMS_STANDING) {
        run_round(candidate);
        return;
    }
    agent_note(candidate->agent, "server_silent");
    stand(candidate);
}

static void step_down(HmsCandidate *candidate)
{
    if (candidate->server) {
        agent_note(candidate->agent, "resigned");
        candidate->parent = candidate->server->uplink.options.home;
        candidate->is_assigned = candidate->server->uplink.options.is_assigned;
    }
    g_clear_pointer(&candidate->server, hms_server_free);
    g_clear_pointer(&candidate->peers, leaf_set_free);
    set_role(candidate, HMS_STANDBY);
}

void hms_election_resign(HmsCandidate *candidate)
{
    step_down(candidate);
    agent_timer_start(&candidate->timer, hms_dead_time(candidate->config));
}

bool hms_election_hand_over(HmsCandidate *candidate)
{
    if (!candidate->peers || find_peers(candidate) == 0)
        return false;
    candidate->rank.priority = 0;
    hms_election_resign(candidate);
    return true;
}

static void follow(HmsCandidate *candidate, Vc *vc, HmsRank rank, const HmsMessage *claim)
{
    if (candidate->role == HMS_STANDING)
        agent_note(candidate->agent, "yielded");
    step_down(candidate);
    candidate->leader.vc = vc;
    candidate->leader.rank = rank;
    candidate->leader.in_office = claim->type == HMS_ELECTED;
    agent_timer_start(&candidate->timer, hms_hold_time(claim));
    registry_renew(candidate->agent, hms_hold_time(claim));
}

static void inherit(HmsCandidate *candidate, const HmsMessage *elected)
{
    if (elected->parent.number) {
        candidate->parent = elected->parent;
        candidate->is_assigned = elected->flags & HMS_FLAG_INSIST && !candidate->has_moved;
    }
    if (g_tree_nnodes(candidate->groups) > 0)
        g_tree_remove_all(candidate->groups);
    for (guint i = 0; i < elected->records->len; i++) {
        const HmsRecord *record = &g_array_index(elected->records, HmsRecord, i);

        if (record->kind == HMS_RECORD_DECLINED ||
            (record->kind == HMS_RECORD_GROUP &&
             hms_unit_equal(hms_scope_unit(record->group.scope), elected->unit)))
            hms_directory_put(candidate->groups, record);
    }
}

static void receive_elected(HmsCandidate *candidate, Vc *vc, HmsRank rank, const HmsMessage *claim)
{
    const HmsServer *server = candidate->server;

    if (server && (server->term != claim->term ? server->term > claim->term
                                               : outranks(candidate->rank, rank))) {
        hms_election_announce(candidate);
        return;
    }
    follow(candidate, vc, rank, claim);
    inherit(candidate, claim);
}

static void receive_election(HmsCandidate *candidate, Vc *vc, HmsRank rank, const HmsMessage *claim)
{
    const bool has_leader = candidate->leader.vc && candidate->leader.vc != vc;

    if (candidate->role == HMS_IN_OFFICE)
        hms_election_announce(candidate);
    else if (has_leader ? !candidate->leader.in_office && outranks(rank, candidate->leader.rank)
                        : candidate->role == HMS_STANDBY || outranks(rank, candidate->rank))
        follow(candidate, vc, rank, claim);
}

static void on_frame(void *context, Vc *vc, Octets frame)
{
    HmsCandidate *candidate = context;
    g_auto(HmsMessage) claim;

    if (!hms_receive(candidate->agent, frame, &claim))
        return;

    const HmsRank rank = {claim.priority, hms_id_of(vc_peer(vc))};
    const bool is_ours = hms_unit_equal(claim.unit, hms_config_unit(candidate->config));

    if (is_ours && claim.type == HMS_ELECTED)
        receive_elected(candidate, vc, rank, &claim);
    else if (is_ours && claim.type == HMS_ELECTION)
        receive_election(candidate, vc, rank, &claim);
    else
        agent_note(candidate->agent, "unexpected");
}

static void on_release(void *context, Vc *vc, G_GNUC_UNUSED Cause cause)
{
    HmsCandidate *candidate = context;

    if (vc != candidate->leader.vc)
        return;
    if (candidate->leader.in_office)
        agent_note(candidate->agent, "server_lost");
    stand(candidate);
}

void hms_election_accept(HmsCandidate *candidate, Vc *vc)
{
    static const VcHandler handler = {.release = on_release, .frame = on_frame};

    if (candidate->config->priority > 0)
        vc_set_handler(vc, &handler, candidate);
    else
        vc_release(vc);
}

void hms_election_start(HmsCandidate *candidate)
{
    const HmsServerConfig *config = candidate->config;

    candidate->rank =
        (HmsRank){(uint16_t)config->priority, hms_id_of(agent_address(candidate->agent))};
    candidate->rivals = g_array_new(FALSE, FALSE, sizeof(AtmAddress));
    agent_timer_init(&candidate->timer, candidate->agent, timer_expired, candidate);
    if (config->priority == 0) {
        take_office(candidate);
        return;
    }
    hms_list_candidate(candidate->agent, hms_config_unit(config));
    stand(candidate);
}

void hms_election_stop(HmsCandidate *candidate)
{
    g_clear_pointer(&candidate->server, hms_server_free);
    leaf_set_free(candidate->peers);
    g_array_unref(candidate->rivals);
}
