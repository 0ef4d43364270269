/*
 * A path's VCs: one for each QoS level (MIS draft §3), and those of levels that have since changed
 * their meaning, for as long as a receiver is on them (RFC 2380 §2.4).
 */
#include "models/earth/client/client.h"
#include "sim/core/tree.h"

/* The current lanes come first, and of those best effort. */
static gint compare_lanes(gconstpointer left, gconstpointer right, G_GNUC_UNUSED gpointer unused)
{
    const Lane *a = left, *b = right;

    if (a->retired != b->retired)
        return a->retired < b->retired ? -1 : 1;
    return qos_level_compare(&a->level, &b->level, NULL);
}

Lane *earth_lanes_find(const Path *path, uint32_t level)
{
    return g_tree_lookup(path->lanes, &(Lane){.level.number = level});
}

static LeafSet *new_leaves(Lane *lane, const Traffic *traffic, const LeafSetHandler *handler)
{
    const Path *path = lane->path;

    return leaf_set_new(path->client->agent,
                        &(LeafSetOptions){.tag = path->to_gateway ? EARTH_TAG_FOR_GATEWAY : 0,
                                          .window = path->client->config->window,
                                          .handler = handler,
                                          .context = lane,
                                          .traffic = *traffic});
}

void earth_lanes_open_overflow(Lane *lane)
{
    lane->overflow = new_leaves(lane, &(Traffic){0}, &earth_overflow_handler);
}

static void add_lane(Path *path, const QosLevel *level)
{
    Lane *lane = g_new(Lane, 1);

    *lane = (Lane){*level, .path = path, .tokens = G_MAXUINT32, .peak_tokens = G_MAXUINT32};
    lane->leaves = new_leaves(lane, &level->traffic, &earth_receivers_handler);
    lane->overflows_to_hosts = level->overflow == OVERFLOW_AT_ONCE;
    if (level->number != LEVEL_BEST_EFFORT && !earth_level_tags_excess(level))
        earth_lanes_open_overflow(lane);
    g_tree_insert(path->lanes, lane, lane);
}

static void lane_free(void *data)
{
    Lane *lane = data;

    leaf_set_free(lane->leaves);
    leaf_set_free(lane->overflow);
    g_free(lane);
}

/* Levels that change. */

static void set_retired(Lane *lane, uint32_t round)
{
    g_tree_steal(lane->path->lanes, lane);
    lane->retired = round;
    g_tree_insert(lane->path->lanes, lane, lane);
}

/* Layers share out one flow, so they go together. */
static void retire(Path *path, const Lane *changed)
{
    g_autoptr(GPtrArray) lanes = tree_values(path->lanes);

    agent_note(path->client->agent, "level_redefined");
    path->retirements++;
    for (guint i = 0; i < lanes->len; i++) {
        Lane *lane = lanes->pdata[i];

        if (lane == changed || (!lane->retired && lane->level.is_layer && changed->level.is_layer))
            set_retired(lane, path->retirements);
    }
}

static Lane *find_retired(const Path *path, const QosLevel *level)
{
    FOR_EACH_VALUE (Lane, lane, path->lanes) {
        if (!level->is_layer && qos_level_equal(&lane->level, level))
            return lane;
    }
    return NULL;
}

/* A VC cannot change its QoS, so a level that means something new gets another. */
void earth_lanes_define(Path *path, const GArray *levels)
{
    for (guint i = 0; i < count_of(levels); i++) {
        const QosLevel *level = &g_array_index(levels, QosLevel, i);
        const Lane *lane = earth_lanes_find(path, level->number);

        if (lane && !qos_level_equal(&lane->level, level))
            retire(path, lane);
    }
    for (guint i = 0; i < count_of(levels); i++) {
        const QosLevel *level = &g_array_index(levels, QosLevel, i);

        if (earth_lanes_find(path, level->number))
            continue;

        Lane *earlier = find_retired(path, level);

        if (earlier)
            set_retired(earlier, 0);
        else
            add_lane(path, level);
    }
}

/* A lane without leaves holds no VC. It goes unless a receiver is still to be put on it. */
void earth_lanes_drop_unused(Path *path)
{
    if (g_tree_nnodes(path->lanes) == 1)
        return;

    g_autoptr(GTree) wanted = g_tree_new_with_data(qos_level_compare, NULL);
    g_autoptr(GPtrArray) lanes = tree_values(path->lanes);

    FOR_EACH_VALUE (Receiver, receiver, path->receivers)
        g_tree_insert(wanted, &receiver->wanted, receiver);
    for (guint i = 1; i < lanes->len; i++) {
        const Lane *lane = lanes->pdata[i];
        const bool is_wanted = lane->level.is_layer || g_tree_lookup(wanted, &lane->level.number);

        if (leaf_set_size(lane->leaves) == 0 && (lane->retired || !is_wanted))
            g_tree_remove(path->lanes, lane);
    }
}

void earth_lanes_start(Path *path)
{
    path->lanes = g_tree_new_full(compare_lanes, NULL, NULL, lane_free);
    earth_receivers_start(path);
    add_lane(path, &(QosLevel){.number = LEVEL_BEST_EFFORT});
}

void earth_lanes_stop(Path *path)
{
    g_tree_unref(path->lanes);
    earth_receivers_stop(path);
}
