/*
 * A path's VCs, one for each QoS level (MIS draft §3). A receiver leaves its old VC only once it is
 * on the new one, and falls back to best effort whenever nothing else reaches it.
 */
#include "models/earth/client/client.h"
#include "sim/core/tree.h"

static Lane *find_lane(const Path *path, uint32_t level)
{
    return g_tree_lookup(path->lanes, &level);
}

static bool serves(const Lane *lane, const Lane *wanted)
{
    return lane == wanted || (lane->level.is_layer && wanted->level.is_layer &&
                              lane->level.number < wanted->level.number);
}

/* What has gone wrong is put right with the next table, which must therefore be a whole one. */
static void ask_for_whole_table(Path *path)
{
    path->version = path->incoming_version = 0;
}

/* Moving a receiver. */

/* Returns whether it is on every VC of its level. */
static bool add_to_wanted(const Path *path, const Lane *wanted, const AtmAddress *address)
{
    bool complete = true;

    FOR_EACH_VALUE (Lane, lane, path->lanes) {
        if (serves(lane, wanted)) {
            leaf_set_add(lane->leaves, address);
            complete &= leaf_set_is_connected(lane->leaves, address);
        }
    }
    return complete;
}

static void remove_from_others(const Path *path, const Lane *wanted, const AtmAddress *address)
{
    FOR_EACH_VALUE (Lane, lane, path->lanes) {
        if (!wanted || !serves(lane, wanted))
            leaf_set_remove(lane->leaves, address);
    }
}

static bool is_reached(const Path *path, const AtmAddress *address)
{
    FOR_EACH_VALUE (Lane, lane, path->lanes) {
        if (leaf_set_is_connected(lane->leaves, address))
            return true;
    }
    return false;
}

static void move(Path *path, Receiver *receiver)
{
    if (!find_lane(path, receiver->wanted))
        receiver->wanted = LEVEL_BEST_EFFORT;

    const Lane *wanted = find_lane(path, receiver->wanted);

    if (!add_to_wanted(path, wanted, &receiver->address)) {
        if (!is_reached(path, &receiver->address))
            leaf_set_add(find_lane(path, LEVEL_BEST_EFFORT)->leaves, &receiver->address);
        return;
    }
    remove_from_others(path, wanted, &receiver->address);
    receiver->carried = receiver->wanted;
    if (receiver->pending && receiver->wanted != LEVEL_BEST_EFFORT)
        earth_path_report(path, receiver, false);
    receiver->pending = false;
}

/* What signalling says. */

static void on_connected(void *context, const AtmAddress *leaf)
{
    Path *path = ((Lane *)context)->path;

    move(path, g_tree_lookup(path->receivers, leaf));
}

/* The table still asks for the lower level, so the next poll tries it again. */
static bool make_room(Path *path, Receiver *receiver, const Lane *refused)
{
    const Lane *held = find_lane(path, receiver->carried);

    if (!path->client->config->break_before_make || !held ||
        traffic_reserved_rate(&held->level.traffic) <=
            traffic_reserved_rate(&refused->level.traffic))
        return false;
    agent_note(path->client->agent, "made_room");
    receiver->wanted = receiver->carried = LEVEL_BEST_EFFORT;
    move(path, receiver);
    return true;
}

/* Phase 6A: this is the admission control for capacity. */
static void on_failed(void *context, const AtmAddress *leaf, G_GNUC_UNUSED Cause cause)
{
    const Lane *lane = context;
    Path *path = lane->path;
    Receiver *receiver = g_tree_lookup(path->receivers, leaf);

    ask_for_whole_table(path);
    if (lane->level.number == LEVEL_BEST_EFFORT) {
        agent_note(path->client->agent, "leaf_failed");
        if (receiver->wanted == LEVEL_BEST_EFFORT)
            remove_from_others(path, NULL, leaf);
    } else if (serves(lane, find_lane(path, receiver->wanted)) &&
               !make_room(path, receiver, lane)) {
        earth_path_report(path, receiver, true);
        if (receiver->carried == receiver->wanted)
            receiver->carried = LEVEL_BEST_EFFORT;
        receiver->wanted = receiver->carried;
        receiver->pending = false;
        move(path, receiver);
    }
}

static void on_dropped(void *context, G_GNUC_UNUSED const AtmAddress *leaf,
                       G_GNUC_UNUSED Cause cause)
{
    Path *path = ((Lane *)context)->path;

    agent_note(path->client->agent, "leaf_dropped");
    ask_for_whole_table(path);
}

static void on_settled(void *context)
{
    earth_data_release_waiting(((Lane *)context)->path);
}

/* What the table says. */

static void lane_free(void *data)
{
    Lane *lane = data;

    leaf_set_free(lane->leaves);
    g_free(lane);
}

/* A VC cannot change its QoS, so a level that means something new gets a new one. */
void earth_lanes_define(Path *path, const QosLevel *level)
{
    static const LeafSetHandler handler = {.connected = on_connected,
                                           .failed = on_failed,
                                           .dropped = on_dropped,
                                           .settled = on_settled};
    const EarthClient *client = path->client;
    Lane *lane = find_lane(path, level->number);

    if (lane && qos_level_equal(&lane->level, level))
        return;
    if (lane) {
        agent_note(client->agent, "level_redefined");
        g_tree_remove(path->lanes, &level->number);
    }
    lane = g_new(Lane, 1);
    *lane = (Lane){*level, path, .tokens = G_MAXUINT32, .peak_tokens = G_MAXUINT32};
    lane->leaves = leaf_set_new(
        client->agent, &(LeafSetOptions){.tag = path->to_gateway ? EARTH_TAG_FOR_GATEWAY : 0,
                                         .window = client->config->window,
                                         .handler = &handler,
                                         .context = lane,
                                         .traffic = level->traffic});
    g_tree_insert(path->lanes, &lane->level.number, lane);
}

void earth_lanes_list(Path *path, const EarthMember *member, bool only_add)
{
    if (atm_address_equal(&member->address, &path->ingress) ||
        atm_address_equal(&member->address, agent_address(path->client->agent)))
        return;

    Receiver *receiver = g_tree_lookup(path->receivers, &member->address);

    if (!receiver) {
        receiver = g_new0(Receiver, 1);
        receiver->address = member->address;
        g_tree_insert(path->receivers, &receiver->address, receiver);
    }
    receiver->host = member->host;
    receiver->round = path->round;
    receiver->pending = member->pending;
    if (!only_add || member->level != LEVEL_BEST_EFFORT)
        receiver->wanted = member->level;
    move(path, receiver);
}

void earth_lanes_drop(Path *path, const AtmAddress *address)
{
    remove_from_others(path, NULL, address);
    g_tree_remove(path->receivers, address);
}

/* A lane without leaves holds no VC. It goes unless a receiver is still to be put on it. */
static void drop_unused_lanes(Path *path)
{
    g_autoptr(GTree) wanted = g_tree_new_with_data(qos_level_compare, NULL);
    g_autoptr(GPtrArray) lanes = tree_values(path->lanes);

    FOR_EACH_VALUE (Receiver, receiver, path->receivers)
        g_tree_insert(wanted, &receiver->wanted, receiver);
    for (guint i = 1; i < lanes->len; i++) {
        const Lane *lane = lanes->pdata[i];

        if (leaf_set_size(lane->leaves) == 0 && !g_tree_lookup(wanted, &lane->level.number))
            g_tree_remove(path->lanes, &lane->level.number);
    }
}

void earth_lanes_drop_unlisted(Path *path)
{
    g_autoptr(GPtrArray) receivers = tree_values(path->receivers);

    for (guint i = 0; i < receivers->len; i++) {
        const Receiver *receiver = receivers->pdata[i];

        if (receiver->round != path->round)
            earth_lanes_drop(path, &receiver->address);
    }
    drop_unused_lanes(path);
}

void earth_lanes_end_reservations(Path *path)
{
    FOR_EACH_VALUE (Receiver, receiver, path->receivers) {
        if (receiver->wanted == LEVEL_BEST_EFFORT)
            continue;
        agent_note(path->client->agent, "qos_expired");
        receiver->wanted = LEVEL_BEST_EFFORT;
        ask_for_whole_table(path);
        move(path, receiver);
    }
}

void earth_lanes_start(Path *path)
{
    path->lanes = g_tree_new_full(qos_level_compare, NULL, NULL, lane_free);
    path->receivers = g_tree_new_full(atm_address_compare, NULL, NULL, g_free);
    earth_lanes_define(path, &(QosLevel){.number = LEVEL_BEST_EFFORT});
}

void earth_lanes_stop(Path *path)
{
    g_tree_unref(path->lanes);
    g_tree_unref(path->receivers);
}
