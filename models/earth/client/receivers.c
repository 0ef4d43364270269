/*
 * Puts each receiver on the VCs of its level (RFC 2380 §2.4). It leaves its old VCs only once it is
 * on the new ones, and falls back to best effort whenever nothing else reaches it.
 */
#include "models/earth/client/client.h"
#include "sim/core/prefetch.h"
#include "sim/core/tree.h"
#include "sim/host/host.h"

/* "Implementations SHOULD retry replacing a too large VC after some appropriate elapsed time." */
static const SimTime SHRINK_RETRY = 30 * TIME_S;

static SimTime now(const Path *path)
{
    return agent_now(path->client->agent);
}

static bool serves(const Lane *lane, const Lane *wanted)
{
    return lane == wanted || (wanted && !lane->retired && lane->level.is_layer &&
                              wanted->level.is_layer && lane->level.number < wanted->level.number);
}

/* What has gone wrong is put right with the next table, which must therefore be a whole one. */
static void ask_for_whole_table(Path *path)
{
    path->version = path->incoming_version = 0;
}

/* What a receiver has. */

static bool holds(const Receiver *receiver, const Lane *lane)
{
    return g_ptr_array_find(receiver->held, lane, NULL);
}

static uint64_t held_rate(const Receiver *receiver)
{
    uint64_t rate = 0;

    for (guint i = 0; i < receiver->held->len; i++)
        rate += traffic_reserved_rate(&((const Lane *)receiver->held->pdata[i])->level.traffic);
    return rate;
}

static uint64_t wanted_rate(const Path *path, const Receiver *receiver)
{
    const Lane *wanted = earth_lanes_find(path, receiver->wanted);
    uint64_t rate = 0;

    FOR_EACH_VALUE (Lane, lane, path->lanes)
        rate += serves(lane, wanted) ? traffic_reserved_rate(&lane->level.traffic) : 0;
    return rate;
}

static void take_off(const Lane *lane, const Receiver *receiver)
{
    leaf_set_remove(lane->leaves, &receiver->address);
    if (lane->overflow)
        leaf_set_remove(lane->overflow, &receiver->address);
}

/* It stays on the QoS VCs that it holds, and on those of `wanted`, which may be NULL. */
static void take_off_other_qos(const Path *path, const Receiver *receiver, const Lane *wanted)
{
    FOR_EACH_VALUE (Lane, lane, path->lanes) {
        if (lane->level.number != LEVEL_BEST_EFFORT && !holds(receiver, lane) &&
            !serves(lane, wanted))
            take_off(lane, receiver);
    }
}

static void let_go(const Path *path, Receiver *receiver)
{
    g_ptr_array_set_size(receiver->held, 0);
    take_off_other_qos(path, receiver, NULL);
}

/* Moving it. */

static bool put_on(LeafSet *leaves, const Receiver *receiver)
{
    leaf_set_add(leaves, &receiver->address);
    return leaf_set_is_connected(leaves, &receiver->address);
}

/* Returns whether every VC of its level carries packets to it. */
static bool put_on_wanted(const Path *path, const Receiver *receiver, const Lane *wanted)
{
    const bool waits_for_all = receiver->held->len > 0 || !path->client->config->early_data;
    bool complete = true;

    FOR_EACH_VALUE (Lane, lane, path->lanes) {
        if (!serves(lane, wanted))
            continue;
        if (leaf_set_size(lane->leaves) == 0)
            lane->is_staged = waits_for_all && lane->level.number != LEVEL_BEST_EFFORT;
        complete &= put_on(lane->leaves, receiver) && !lane->is_staged;
    }
    if (wanted->overflow && receiver->is_router)
        complete &= put_on(wanted->overflow, receiver);
    else if (wanted->overflows_to_hosts)
        put_on(wanted->overflow, receiver);
    return complete;
}

static void fall_back(const Path *path, const Receiver *receiver)
{
    if (receiver->held->len == 0)
        put_on(earth_lanes_find(path, LEVEL_BEST_EFFORT)->leaves, receiver);
}

static void report_success(Path *path, Receiver *receiver)
{
    if (receiver->pending && receiver->wanted != LEVEL_BEST_EFFORT)
        earth_path_report(path, receiver, (EarthMember){0});
    receiver->pending = false;
}

static void arrive(Path *path, Receiver *receiver, const Lane *wanted)
{
    g_ptr_array_set_size(receiver->held, 0);
    FOR_EACH_VALUE (Lane, lane, path->lanes) {
        if (!serves(lane, wanted))
            take_off(lane, receiver);
        else if (lane->level.number != LEVEL_BEST_EFFORT)
            g_ptr_array_add(receiver->held, lane);
        if (lane != wanted && lane->overflow)
            leaf_set_remove(lane->overflow, &receiver->address);
    }
    receiver->next_try = 0;
    report_success(path, receiver);
}

/* One change at a time: a replacement that is still being set up gives way to a newer one. */
static void move(Path *path, Receiver *receiver)
{
    if (!earth_lanes_find(path, receiver->wanted))
        receiver->wanted = LEVEL_BEST_EFFORT;

    const Lane *wanted = earth_lanes_find(path, receiver->wanted);

    if (receiver->next_try > now(path))
        return;
    take_off_other_qos(path, receiver, wanted);
    if (put_on_wanted(path, receiver, wanted))
        arrive(path, receiver, wanted);
    else
        fall_back(path, receiver);
}

void earth_receivers_move_all(Path *path)
{
    FOR_EACH_VALUE (Receiver, receiver, path->receivers) {
        if (receiver->wanted != LEVEL_BEST_EFFORT)
            move(path, receiver);
    }
}

/* What signalling says. */

static void on_connected(void *context, const AtmAddress *leaf)
{
    Path *path = ((Lane *)context)->path;

    move(path, g_tree_lookup(path->receivers, leaf));
}

/* Cause 47 is also what an overloaded switch says. */
static bool is_for_capacity(const Lane *lane, Cause cause)
{
    const Node *own = agent_host(lane->path->client->agent)->node;

    if (cause == CAUSE_RESOURCE_UNAVAILABLE)
        return leaf_set_size(lane->leaves) >= own->config.max_leaves;
    return cause == CAUSE_CELL_RATE_UNAVAILABLE_30 || cause == CAUSE_CELL_RATE_UNAVAILABLE_31 ||
           cause == CAUSE_QOS_UNAVAILABLE || cause == CAUSE_NO_VPCI_VCI;
}

/* The old VC stays. If it is large enough, the change counts as made. */
static void give_up_move(Path *path, Receiver *receiver, bool for_capacity)
{
    Agent *agent = path->client->agent;
    const uint64_t held = held_rate(receiver), wanted = wanted_rate(path, receiver);

    receiver->next_try = TIME_NEVER;
    if (held > wanted && for_capacity && path->client->config->break_before_make) {
        agent_note(agent, "made_room");
        let_go(path, receiver);
    } else if (held >= wanted) {
        agent_note(agent, "kept_larger");
        receiver->next_try = now(path) + SHRINK_RETRY;
        path->next_try = MIN(path->next_try, receiver->next_try);
        report_success(path, receiver);
    } else {
        earth_path_report(
            path, receiver,
            (EarthMember){.failed = true, .kept = held > 0, .temporary = !for_capacity});
        receiver->pending = false;
    }
    take_off_other_qos(path, receiver, NULL);
    fall_back(path, receiver);
}

/* Phase 6A: this is the admission control for capacity. */
static void on_failed(void *context, const AtmAddress *leaf, Cause cause)
{
    const Lane *lane = context;
    Path *path = lane->path;
    Receiver *receiver = g_tree_lookup(path->receivers, leaf);

    ask_for_whole_table(path);
    if (lane->level.number == LEVEL_BEST_EFFORT) {
        agent_note(path->client->agent, "leaf_failed");
        if (receiver->wanted == LEVEL_BEST_EFFORT)
            let_go(path, receiver);
        return;
    }
    if (holds(receiver, lane))
        let_go(path, receiver);
    if (receiver->wanted != LEVEL_BEST_EFFORT)
        give_up_move(path, receiver, is_for_capacity(lane, cause));
}

/* Its other layers stay, for the next table to build on. */
static void on_dropped(void *context, const AtmAddress *leaf, G_GNUC_UNUSED Cause cause)
{
    const Lane *lane = context;
    Path *path = lane->path;
    const Receiver *receiver = g_tree_lookup(path->receivers, leaf);

    if (holds(receiver, lane))
        g_ptr_array_set_size(receiver->held, 0);
    agent_note(path->client->agent, "leaf_dropped");
    ask_for_whole_table(path);
}

/* RFC 2380 §2.4, §3.4: the packets shift to a replacement when all its parties have been added. */
static void on_settled(void *context)
{
    Lane *lane = context;

    if (lane->is_staged && leaf_set_is_settled(lane->leaves)) {
        lane->is_staged = false;
        earth_receivers_move_all(lane->path);
    }
    earth_data_release_waiting(lane->path);
}

const LeafSetHandler earth_receivers_handler = {
    .connected = on_connected, .failed = on_failed, .dropped = on_dropped, .settled = on_settled};

/* RFC 2381 §3.2: a host's excess must not cost it its reservation. The next table tries again. */
static bool is_bearable(const Lane *lane, const AtmAddress *leaf, const char *note)
{
    const Receiver *receiver = g_tree_lookup(lane->path->receivers, leaf);

    if (receiver->is_router)
        return false;
    agent_note(lane->path->client->agent, note);
    ask_for_whole_table(lane->path);
    return true;
}

static void on_overflow_failed(void *lane, const AtmAddress *leaf, Cause cause)
{
    if (!is_bearable(lane, leaf, "leaf_failed"))
        on_failed(lane, leaf, cause);
}

static void on_overflow_dropped(void *lane, const AtmAddress *leaf, Cause cause)
{
    if (!is_bearable(lane, leaf, "leaf_dropped"))
        on_dropped(lane, leaf, cause);
}

const LeafSetHandler earth_overflow_handler = {.connected = on_connected,
                                               .failed = on_overflow_failed,
                                               .dropped = on_overflow_dropped,
                                               .settled = on_settled};

/* What the table says. */

static void receiver_free(void *data)
{
    g_ptr_array_unref(((Receiver *)data)->held);
    g_free(data);
}

void earth_receivers_start(Path *path)
{
    path->receivers = g_tree_new_full(atm_address_compare, NULL, NULL, receiver_free);
    path->roll = g_ptr_array_new();
    path->listed = 0;
}

void earth_receivers_stop(Path *path)
{
    g_ptr_array_unref(path->roll);
    g_tree_unref(path->receivers);
}

static Receiver *add_receiver(Path *path, const AtmAddress *address)
{
    Receiver *receiver = g_new(Receiver, 1);

    *receiver = (Receiver){*address, .held = g_ptr_array_new()};
    g_tree_insert(path->receivers, &receiver->address, receiver);
    g_ptr_array_insert(path->roll, (gint)path->listed++, receiver);
    return receiver;
}

/* It changes places with the first that is not yet listed. */
static Receiver *move_up(Path *path, guint place)
{
    void **roll = path->roll->pdata;
    Receiver *receiver = roll[place];

    roll[place] = roll[path->listed];
    roll[path->listed++] = receiver;
    return receiver;
}

/* Tables keep their order, so as a rule it is the next on the roll, or the next but one. */
static Receiver *get_receiver(Path *path, const AtmAddress *address)
{
    enum { PREFETCH_DISTANCE = 8 };
    void *const *roll = path->roll->pdata;
    guint place = path->listed;

    if (place + PREFETCH_DISTANCE < path->roll->len)
        prefetch_lines(roll[place + PREFETCH_DISTANCE], 2);
    for (; place < MIN(path->listed + 2, path->roll->len); place++) {
        if (atm_address_equal(&((const Receiver *)roll[place])->address, address))
            return move_up(path, place);
    }

    Receiver *receiver = g_tree_lookup(path->receivers, address);

    if (!receiver)
        return add_receiver(path, address);
    if (receiver->round == path->round) /* it is listed twice */
        return receiver;
    while (roll[place] != receiver)
        place++;
    return move_up(path, place);
}

static void list(Path *path, const EarthMember *member, bool only_add, bool were_all_served)
{
    if (atm_address_equal(&member->address, &path->ingress) ||
        atm_address_equal(&member->address, agent_address(path->client->agent)))
        return;

    Receiver *receiver = get_receiver(path, &member->address);
    const bool stays = were_all_served && receiver->round > 0 && !member->pending &&
                       member->level == LEVEL_BEST_EFFORT && receiver->wanted == LEVEL_BEST_EFFORT;

    receiver->host = member->host;
    receiver->round = path->round;
    receiver->pending = member->pending;
    receiver->is_router = member->is_router;
    if (stays) {
        receiver->next_try = 0;
        return;
    }
    if (!only_add || member->level != LEVEL_BEST_EFFORT)
        receiver->wanted = member->level;
    if (receiver->pending || receiver->held->len == 0 || wanted_rate(path, receiver) == 0)
        receiver->next_try = 0;
    move(path, receiver);
}

/* There is only the best-effort VC, and every receiver is on it. */
static bool are_all_served(const Path *path)
{
    return g_tree_nnodes(path->lanes) == 1 &&
           leaf_set_connected_count(earth_lanes_find(path, LEVEL_BEST_EFFORT)->leaves) ==
               (size_t)g_tree_nnodes(path->receivers);
}

/* Each join or leave brings every sender the whole table, in which the others have not changed. */
void earth_receivers_list(Path *path, const GArray *members, bool only_add)
{
    const bool were_all_served = are_all_served(path);

    for (guint i = 0; i < count_of(members); i++)
        list(path, &g_array_index(members, EarthMember, i), only_add, were_all_served);
}

/* It is no longer on the roll. */
static void drop(const Path *path, const Receiver *receiver)
{
    FOR_EACH_VALUE (Lane, lane, path->lanes)
        take_off(lane, receiver);
    g_tree_remove(path->receivers, &receiver->address);
}

void earth_receivers_drop(Path *path, const AtmAddress *address)
{
    Receiver *receiver = g_tree_lookup(path->receivers, address);

    if (!receiver)
        return;
    path->listed -= receiver->round == path->round;
    g_ptr_array_remove(path->roll, receiver);
    drop(path, receiver);
}

static int compare_receivers(const void *a, const void *b)
{
    return atm_address_compare(&(*(Receiver *const *)a)->address, &(*(Receiver *const *)b)->address,
                               NULL);
}

void earth_receivers_drop_unlisted(Path *path)
{
    GPtrArray *roll = path->roll;

    if (path->listed < roll->len)
        qsort(roll->pdata + path->listed, roll->len - path->listed, sizeof(void *),
              compare_receivers);
    for (guint i = path->listed; i < roll->len; i++)
        drop(path, roll->pdata[i]);
    g_ptr_array_set_size(roll, (gint)path->listed);
    earth_lanes_drop_unused(path);
}

/* Time. */

bool earth_receivers_any_reserves(const Path *path)
{
    FOR_EACH_VALUE (Receiver, receiver, path->receivers) {
        if (receiver->wanted != LEVEL_BEST_EFFORT && !(receiver->wanted & LEVEL_MANUAL))
            return true;
    }
    return false;
}

void earth_receivers_retry(Path *path)
{
    if (path->next_try > now(path))
        return;
    path->next_try = TIME_NEVER;
    FOR_EACH_VALUE (Receiver, receiver, path->receivers) {
        if (receiver->next_try > now(path))
            path->next_try = MIN(path->next_try, receiver->next_try);
        else if (receiver->next_try > 0)
            move(path, receiver);
    }
}

void earth_receivers_end_reservations(Path *path)
{
    FOR_EACH_VALUE (Receiver, receiver, path->receivers) {
        if (receiver->wanted == LEVEL_BEST_EFFORT)
            continue;
        agent_note(path->client->agent, "qos_expired");
        receiver->wanted = LEVEL_BEST_EFFORT;
        receiver->next_try = 0;
        ask_for_whole_table(path);
        move(path, receiver);
    }
}
