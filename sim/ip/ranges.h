/* Blocks of group addresses, and the hole punching of RFC 2022 §6.1.2 and Appendix A. */
#pragma once

#include "sim/ip/ip.h"

/* A <min,max> pair. Both ends belong to it, and have one length. */
typedef struct {
    IpAddress min, max;
} GroupRange;

static inline GroupRange range_of(const IpAddress *group)
{
    return (GroupRange){*group, *group};
}

static inline bool range_is_single(const GroupRange *range)
{
    return ip_address_equal(&range->min, &range->max);
}

static inline bool range_equal(const GroupRange *a, const GroupRange *b)
{
    return ip_address_equal(&a->min, &b->min) && ip_address_equal(&a->max, &b->max);
}

bool range_contains(const GroupRange *range, const IpAddress *group);
bool range_overlaps(const GroupRange *a, const GroupRange *b);
gint range_compare(gconstpointer a, gconstpointer b, gpointer unused); /* for GTree */

/* Moves `group` on by one; false if it was the range's last. */
bool range_step(const GroupRange *range, IpAddress *group);
bool range_is_larger_than(const GroupRange *range, uint32_t count);

/* From options: `through` may be empty. */
bool range_make(const IpAddress *group, const IpAddress *through, GroupRange *range,
                GError **error);

/* The values of a GTree that is keyed by IpAddress, within the range and in order. */
GPtrArray *range_select(GTree *tree, const GroupRange *range);

/* A set of groups is a GArray of ascending GroupRanges that do not overlap. */

GArray *ranges_new(const GroupRange *first); /* NULL makes it empty */
void ranges_add(GArray *set, const GroupRange *range);
void ranges_punch(GArray *set, const GroupRange *hole);
void ranges_punch_all(GArray *set, const GArray *holes);
bool ranges_contain(const GArray *set, const IpAddress *group);
bool ranges_are_just(const GArray *set, const GroupRange *range);

static inline const GroupRange *ranges_at(const GArray *set, guint index)
{
    return &g_array_index(set, GroupRange, index);
}
