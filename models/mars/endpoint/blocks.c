/*
 * The blocks that a member tells its MARS of, for those that it wants (RFC 2022 §5.2). They must
 * not overlap, and no group may be left for a moment while it is wanted. A pair <X,X> always means
 * the single group, so a block is never cut down to one: that group is joined singly instead.
 */
#include "models/mars/endpoint/session.h"

struct MarsBlocks {
    GArray *wanted; /* of GroupRange, as they were joined; they may overlap */
    GArray *issued; /* those that it subscribes to; only single groups overlap others */
};

static MarsBlocks *obtain_blocks(MarsSession *session)
{
    if (!session->blocks) {
        session->blocks = g_new(MarsBlocks, 1);
        *session->blocks = (MarsBlocks){ranges_new(NULL), ranges_new(NULL)};
    }
    return session->blocks;
}

void mars_blocks_clear(MarsSession *session)
{
    if (!session->blocks)
        return;
    g_array_unref(session->blocks->wanted);
    g_array_unref(session->blocks->issued);
    g_clear_pointer(&session->blocks, g_free);
}

/* Lists of ranges. */

static guint place_of(const GArray *list, const GroupRange *range)
{
    guint place = 0;

    while (place < list->len && !range_equal(ranges_at(list, place), range))
        place++;
    return place;
}

static const GroupRange *block_with(const GArray *list, const IpAddress *group)
{
    for (guint i = 0; i < list->len; i++) {
        if (!range_is_single(ranges_at(list, i)) && range_contains(ranges_at(list, i), group))
            return ranges_at(list, i);
    }
    return NULL;
}

static GArray *without(const GroupRange *range, const GArray *holes)
{
    GArray *rest = ranges_new(range);

    ranges_punch_all(rest, holes);
    return rest;
}

/* The block, less a part of it. */
static GArray *rest_of(const GroupRange *block, const GroupRange *part)
{
    GArray *rest = ranges_new(block);

    ranges_punch(rest, part);
    return rest;
}

/* Joining and leaving. */

static void issue(MarsSession *session, const GroupRange *range)
{
    if (place_of(session->blocks->issued, range) < session->blocks->issued->len)
        return;
    g_array_append_vals(session->blocks->issued, range, 1);
    mars_subscriptions_change(session, range, false, true);
}

/* Widens a part of the block until neither it nor what it leaves is a single group. */
static GroupRange leavable_part(const GroupRange *block, GroupRange part)
{
    if (range_is_single(&part) && !range_step(block, &part.max)) {
        g_autoptr(GArray) before = rest_of(block, &part);

        part.min = ranges_at(before, 0)->max;
    }
    g_autoptr(GArray) rest = rest_of(block, &part);

    for (guint i = 0; i < rest->len; i++) {
        const GroupRange *end = ranges_at(rest, i);

        if (range_is_single(end))
            *(ip_address_equal(&end->min, &block->min) ? &part.min : &part.max) = end->min;
    }
    return part;
}

/* Leaves at least this part of an issued block. False if the MARS has yet to confirm the block. */
static bool cut(MarsSession *session, GroupRange block, const GroupRange *least)
{
    if (!mars_subscriptions_are_agreed(session, &block))
        return false;

    MarsBlocks *blocks = session->blocks;
    const GroupRange part = leavable_part(&block, *least);
    g_autoptr(GArray) unwanted = without(&part, blocks->wanted);
    g_autoptr(GArray) spared = without(&part, unwanted);
    g_autoptr(GArray) rest = rest_of(&block, &part);

    for (guint i = 0; i < spared->len; i++) {
        IpAddress group = ranges_at(spared, i)->min;

        do
            issue(session, &(GroupRange){group, group});
        while (range_step(ranges_at(spared, i), &group));
    }
    g_array_remove_index(blocks->issued, place_of(blocks->issued, &block));
    g_array_append_vals(blocks->issued, rest->data, rest->len);
    ranges_add(rest, &part);
    mars_subscriptions_split(session, &block, rest);
    mars_subscriptions_change(session, &part, false, false);
    return true;
}

static void leave_unwanted(MarsSession *session, const GArray *covers)
{
    MarsBlocks *blocks = session->blocks;

    for (guint i = 0; i < blocks->issued->len;) {
        const GroupRange range = *ranges_at(blocks->issued, i);
        g_autoptr(GArray) unwanted = without(&range, blocks->wanted);

        ranges_punch_all(unwanted, covers);
        if (ranges_are_just(unwanted, &range)) {
            g_array_remove_index(blocks->issued, i);
            mars_subscriptions_change(session, &range, false, false);
        } else if (unwanted->len == 0 || !cut(session, range, ranges_at(unwanted, 0))) {
            i++;
        }
    }
}

static void join_new_parts(MarsSession *session, const GroupRange *block)
{
    g_autoptr(GArray) parts = without(block, session->blocks->issued);

    for (guint i = 0; i < parts->len; i++)
        issue(session, ranges_at(parts, i));
}

/* Covers. Only a leave clears layer3grp (§5.3), so a block holds the group until its next join. */

static GroupRange cover_of(const IpAddress *group)
{
    GroupRange pair = range_of(group);

    pair.min.octets[group->length - 1] &= 0xFEU;
    pair.max.octets[group->length - 1] |= 0x01U;
    return pair;
}

static void cover(MarsSession *session, const IpAddress *group)
{
    const GroupRange pair = cover_of(group);
    const GroupRange partner = range_of(ip_address_equal(group, &pair.min) ? &pair.max : &pair.min);
    const GroupRange *in_the_way = block_with(session->blocks->issued, &partner.min);

    if (!block_with(session->blocks->issued, group) &&
        (!in_the_way || cut(session, *in_the_way, &partner)))
        issue(session, &pair);
}

void mars_blocks_advance(MarsSession *session)
{
    if (!session->blocks)
        return;

    g_autoptr(GArray) groups = mars_subscriptions_losing_layer3(session);
    g_autoptr(GArray) covers = ranges_new(NULL);

    for (guint i = 0; i < groups->len; i++) {
        const GroupRange pair = cover_of(&ranges_at(groups, i)->min);

        ranges_add(covers, &pair);
    }
    leave_unwanted(session, covers);
    for (guint i = 0; i < session->blocks->wanted->len; i++)
        join_new_parts(session, ranges_at(session->blocks->wanted, i));
    for (guint i = 0; i < groups->len; i++)
        cover(session, &ranges_at(groups, i)->min);
}

/* A block may have to wait for another's leave, so until it is confirmed the group stays joined. */
static void hand_over(MarsSession *session, const GroupRange *group)
{
    const GroupRange *block = block_with(session->blocks->issued, &group->min);

    if (block && !mars_subscriptions_are_agreed(session, block))
        issue(session, group);
}

void mars_blocks_change(MarsSession *session, const GroupRange *range, bool layer3, bool holds)
{
    if (range_is_single(range)) {
        if (!holds && session->blocks)
            hand_over(session, range);
        mars_subscriptions_change(session, range, layer3, holds);
        if (mars_subscriptions_lose_layer3(session, range))
            obtain_blocks(session);
    } else {
        GArray *wanted = obtain_blocks(session)->wanted;

        if (holds)
            g_array_append_vals(wanted, range, 1);
        else if (place_of(wanted, range) < wanted->len)
            g_array_remove_index(wanted, place_of(wanted, range));
    }
    mars_blocks_advance(session);
}
