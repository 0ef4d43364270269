#include "models/mars/server/registry.h"
#include "sim/core/tree.h"

struct MarsRegistry {
    GHashTable *members; /* by party */
    GTree *groups;
    List block_members;
    size_t mcs_count;
    uint16_t last_cmi;
    GHashTable *cmis; /* those in use */
};

typedef struct {
    IpAddress address;
    List hosts, servers; /* of Entry */
    uint32_t layer3_count;
    GArray *configured; /* of AtmAddress, or NULL */
} Group;

/* One member in one map. */
typedef struct {
    List in_map;
    Group *group;
    const MarsMember *member;
    bool layer3;
} Entry;

static void free_group(void *data)
{
    Group *group = data;

    g_clear_pointer(&group->configured, g_array_unref);
    g_free(group);
}

static void free_member(void *data)
{
    MarsMember *member = data;

    g_tree_destroy(member->entries);
    g_array_unref(member->blocks);
    g_free(member);
}

MarsRegistry *mars_registry_new(void)
{
    MarsRegistry *registry = g_new0(MarsRegistry, 1);

    registry->members =
        g_hash_table_new_full(atm_address_hash, atm_address_key_equal, NULL, free_member);
    registry->groups = g_tree_new_full(ip_address_compare, NULL, NULL, free_group);
    registry->cmis = g_hash_table_new(NULL, NULL);
    list_init(&registry->block_members);
    return registry;
}

void mars_registry_free(MarsRegistry *registry)
{
    g_hash_table_destroy(registry->members);
    g_hash_table_destroy(registry->cmis);
    g_tree_destroy(registry->groups);
    g_free(registry);
}

/* Groups and their entries. */

static Group *obtain_group(MarsRegistry *registry, const IpAddress *address)
{
    Group *group = g_tree_lookup(registry->groups, address);

    if (group)
        return group;
    group = g_new0(Group, 1);
    group->address = *address;
    list_init(&group->hosts);
    list_init(&group->servers);
    g_tree_insert(registry->groups, &group->address, group);
    return group;
}

static bool is_configured(const Group *group, const AtmAddress *party)
{
    for (guint i = 0; group && group->configured && i < group->configured->len; i++) {
        if (atm_address_equal(&g_array_index(group->configured, AtmAddress, i), party))
            return true;
    }
    return false;
}

void mars_registry_configure(MarsRegistry *registry, const IpAddress *address,
                             const AtmAddress *party)
{
    Group *group = obtain_group(registry, address);

    if (!group->configured)
        group->configured = g_array_new(FALSE, FALSE, sizeof *party);
    if (!is_configured(group, party))
        g_array_append_vals(group->configured, party, 1);
}

/* Returns whether the entry is new. */
static bool add_entry(MarsRegistry *registry, MarsMember *member, const IpAddress *address,
                      bool layer3)
{
    Entry *entry = g_tree_lookup(member->entries, address);
    const bool is_new = !entry;

    if (is_new) {
        Group *group = obtain_group(registry, address);

        entry = g_new(Entry, 1);
        *entry = (Entry){.group = group, .member = member};
        list_append(member->is_mcs ? &group->servers : &group->hosts, &entry->in_map);
        g_tree_insert(member->entries, &group->address, entry);
    }
    entry->group->layer3_count += layer3 && !entry->layer3;
    entry->layer3 |= layer3;
    return is_new;
}

static bool remove_entry(MarsRegistry *registry, MarsMember *member, const IpAddress *address)
{
    Entry *entry = g_tree_lookup(member->entries, address);

    if (!entry)
        return false;

    Group *group = entry->group;

    g_assert(!entry->layer3 || group->layer3_count > 0);
    group->layer3_count -= entry->layer3;
    list_remove(&entry->in_map);
    g_tree_remove(member->entries, address);
    if (list_is_empty(&group->hosts) && list_is_empty(&group->servers) && !group->configured)
        g_tree_remove(registry->groups, &group->address);
    return true;
}

/* Members. */

MarsMember *mars_registry_find(const MarsRegistry *registry, const AtmAddress *party)
{
    return g_hash_table_lookup(registry->members, party);
}

MarsMember *mars_registry_add(MarsRegistry *registry, const MarsAddress *address, bool is_mcs,
                              uint16_t cmi)
{
    MarsMember *member = g_new(MarsMember, 1);

    *member = (MarsMember){
        .party = mars_address_party(address),
        .address = *address,
        .is_mcs = is_mcs,
        .cmi = cmi,
        .entries = g_tree_new_full(ip_address_compare, NULL, NULL, g_free),
        .blocks = ranges_new(NULL),
    };
    g_assert(!mars_registry_find(registry, &member->party));
    list_init(&member->among_block_members);
    g_hash_table_insert(registry->members, &member->party, member);
    g_hash_table_add(registry->cmis, GUINT_TO_POINTER(cmi));
    registry->mcs_count += is_mcs;
    return member;
}

void mars_registry_remove(MarsRegistry *registry, MarsMember *member)
{
    for (GTreeNode *node; (node = g_tree_node_first(member->entries));)
        remove_entry(registry, member, g_tree_node_key(node));
    list_remove(&member->among_block_members);
    registry->mcs_count -= member->is_mcs;
    g_hash_table_remove(registry->cmis, GUINT_TO_POINTER(member->cmi));
    g_hash_table_remove(registry->members, &member->party);
}

size_t mars_registry_count(const MarsRegistry *registry, bool is_mcs)
{
    return is_mcs ? registry->mcs_count
                  : g_hash_table_size(registry->members) - registry->mcs_count;
}

bool mars_registry_has_cmi(const MarsRegistry *registry, uint16_t cmi)
{
    return g_hash_table_contains(registry->cmis, GUINT_TO_POINTER(cmi));
}

void mars_registry_set_cmi(MarsRegistry *registry, MarsMember *member, uint16_t cmi)
{
    g_hash_table_remove(registry->cmis, GUINT_TO_POINTER(member->cmi));
    g_hash_table_add(registry->cmis, GUINT_TO_POINTER(cmi));
    member->cmi = cmi;
}

uint16_t mars_registry_next_cmi(MarsRegistry *registry, uint16_t lowest, uint16_t highest)
{
    uint16_t cmi = registry->last_cmi;

    for (int left = highest - lowest; left >= 0; left--) {
        cmi = cmi >= lowest && cmi < highest ? (uint16_t)(cmi + 1) : lowest;
        if (!mars_registry_has_cmi(registry, cmi)) {
            registry->last_cmi = cmi;
            return cmi;
        }
    }
    return 0;
}

void mars_registry_skip_cmis(MarsRegistry *registry, uint16_t last)
{
    registry->last_cmi = last;
}

bool mars_member_serves(const MarsMember *member, const IpAddress *group)
{
    return member->is_mcs && g_tree_lookup(member->entries, group);
}

GArray *mars_member_ranges(const MarsMember *member)
{
    GArray *ranges = g_array_copy(member->blocks);

    FOR_EACH_VALUE (const Entry, entry, member->entries) {
        const GroupRange single = range_of(&entry->group->address);

        g_array_append_val(ranges, single);
    }
    return ranges;
}

/* Joins and leaves. */

/* §6.1.2: the range, with a hole for each group that the member is in, whichever way it joined. */
GArray *mars_registry_groups_outside(const MarsRegistry *registry, const MarsMember *member,
                                     const GroupRange *range)
{
    g_autoptr(GPtrArray) groups = range_select(registry->groups, range);
    GArray *set = ranges_new(range);

    ranges_punch_all(set, member->blocks);
    for (guint i = 0; i < groups->len; i++) {
        const Group *group = groups->pdata[i];
        const GroupRange hole = range_of(&group->address);

        if (g_tree_lookup(member->entries, &group->address) || is_configured(group, &member->party))
            ranges_punch(set, &hole);
    }
    return set;
}

GArray *mars_registry_join(MarsRegistry *registry, MarsMember *member, const GroupRange *range,
                           bool layer3)
{
    GArray *changed = mars_registry_groups_outside(registry, member, range);

    if (range_is_single(range)) {
        add_entry(registry, member, &range->min, layer3);
        return changed;
    }
    if (member->blocks->len == 0)
        list_append(&registry->block_members, &member->among_block_members);
    ranges_add(member->blocks, range);
    return changed;
}

GArray *mars_registry_leave(MarsRegistry *registry, MarsMember *member, const GroupRange *range)
{
    g_autoptr(GArray) outside_before = mars_registry_groups_outside(registry, member, range);

    if (range_is_single(range))
        remove_entry(registry, member, &range->min);
    else
        ranges_punch(member->blocks, range);
    if (member->blocks->len == 0)
        list_remove(&member->among_block_members);

    GArray *changed = mars_registry_groups_outside(registry, member, range);

    ranges_punch_all(changed, outside_before);
    return changed;
}

bool mars_registry_serve(MarsRegistry *registry, MarsMember *mcs, const IpAddress *group)
{
    return add_entry(registry, mcs, group, false);
}

bool mars_registry_unserve(MarsRegistry *registry, MarsMember *mcs, const IpAddress *group)
{
    return remove_entry(registry, mcs, group);
}

/* Maps. */

static GArray *addresses_of(const List *entries)
{
    GArray *map = g_array_new(FALSE, FALSE, sizeof(MarsAddress));

    if (!entries)
        return map;
    LIST_FOR_EACH (item, entries)
        g_array_append_vals(map, &CONTAINER_OF(item, Entry, in_map)->member->address, 1);
    return map;
}

static bool has_joined(const MarsMember *member, const IpAddress *group)
{
    return member && !member->is_mcs &&
           (g_tree_lookup(member->entries, group) || ranges_contain(member->blocks, group));
}

GArray *mars_registry_host_map(const MarsRegistry *registry, const IpAddress *address)
{
    const Group *group = g_tree_lookup(registry->groups, address);
    GArray *map = addresses_of(group ? &group->hosts : NULL);

    LIST_FOR_EACH (item, &registry->block_members) {
        const MarsMember *member = CONTAINER_OF(item, MarsMember, among_block_members);

        if (ranges_contain(member->blocks, address) && !g_tree_lookup(member->entries, address))
            g_array_append_vals(map, &member->address, 1);
    }
    for (guint i = 0; group && group->configured && i < group->configured->len; i++) {
        const AtmAddress *party = &g_array_index(group->configured, AtmAddress, i);
        const MarsAddress nsap = mars_address_nsap(party);

        if (!has_joined(mars_registry_find(registry, party), address))
            g_array_append_val(map, nsap);
    }
    return map;
}

GArray *mars_registry_server_map(const MarsRegistry *registry, const IpAddress *address)
{
    const Group *group = g_tree_lookup(registry->groups, address);

    return addresses_of(group ? &group->servers : NULL);
}

GArray *mars_registry_groups(const MarsRegistry *registry)
{
    GArray *list = g_array_new(FALSE, FALSE, sizeof(IpAddress));

    FOR_EACH_VALUE (const Group, group, registry->groups)
        g_array_append_vals(list, &group->address, 1);
    return list;
}

GArray *mars_registry_layer3_groups(const MarsRegistry *registry, const GroupRange *range)
{
    g_autoptr(GPtrArray) groups = range_select(registry->groups, range);
    GArray *list = g_array_new(FALSE, FALSE, sizeof(IpAddress));

    for (guint i = 0; i < groups->len; i++) {
        const Group *group = groups->pdata[i];

        if (group->layer3_count > 0)
            g_array_append_vals(list, &group->address, 1);
    }
    return list;
}

GArray *mars_registry_mesh_groups(const MarsRegistry *registry, const GArray *set)
{
    GArray *mesh = g_array_append_vals(ranges_new(NULL), set->data, set->len);

    for (guint i = 0; i < set->len; i++) {
        g_autoptr(GPtrArray) groups = range_select(registry->groups, ranges_at(set, i));

        for (guint j = 0; j < groups->len; j++) {
            const Group *group = groups->pdata[j];
            const GroupRange hole = range_of(&group->address);

            if (!list_is_empty(&group->servers))
                ranges_punch(mesh, &hole);
        }
    }
    return mesh;
}
