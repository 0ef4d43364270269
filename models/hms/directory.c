#include "models/hms/directory.h"
#include "sim/core/tree.h"

HmsRecord hms_server_record(HmsUnit unit)
{
    return (HmsRecord){.kind = HMS_RECORD_SERVER, .group.scope = hms_unit_scope(unit, 0)};
}

HmsRecord hms_group_record(const HmsGroup *group)
{
    return (HmsRecord){.kind = HMS_RECORD_GROUP, .group = *group};
}

HmsRecord hms_declined_record(const HmsGroup *group)
{
    return (HmsRecord){.kind = HMS_RECORD_DECLINED, .group = *group};
}

HmsRecord hms_members_record(const IpAddress *first, const IpAddress *last)
{
    return (HmsRecord){.kind = HMS_RECORD_MEMBERS, .group.id = *first, .last = *last};
}

static gint compare_records(gconstpointer a, gconstpointer b, G_GNUC_UNUSED gpointer unused)
{
    const HmsRecord *left = a;
    const HmsRecord *right = b;

    if (left->kind != right->kind)
        return left->kind < right->kind ? -1 : 1;

    const gint order = hms_group_compare(&left->group, &right->group, NULL);

    return order ? order : ip_address_compare(&left->last, &right->last, NULL);
}

HmsDirectory *hms_directory_new(void)
{
    return g_tree_new_full(compare_records, NULL, g_free, NULL);
}

HmsRecord *hms_directory_put(HmsDirectory *directory, const HmsRecord *record)
{
    HmsRecord *copy = g_memdup2(record, sizeof *record);

    g_tree_replace(directory, copy, copy);
    return copy;
}

const HmsGroup *hms_directory_find_id(HmsDirectory *directory, const IpAddress *id)
{
    const HmsRecord key = hms_group_record(&(HmsGroup){.id = *id});
    GTreeNode *node = g_tree_lower_bound(directory, &key);
    const HmsRecord *record = node ? g_tree_node_value(node) : NULL;

    if (!record || record->kind != HMS_RECORD_GROUP || !ip_address_equal(&record->group.id, id))
        return NULL;
    return &record->group;
}

bool hms_directory_declines(HmsDirectory *directory, const HmsGroup *group)
{
    const HmsRecord in_scope = hms_declined_record(group);
    const HmsRecord in_all = hms_declined_record(&(HmsGroup){.id = group->id});

    return g_tree_lookup(directory, &in_scope) || g_tree_lookup(directory, &in_all);
}

bool hms_directory_has_members(HmsDirectory *directory, const IpAddress *id)
{
    const HmsRecord exact = hms_members_record(id, id);
    const HmsRecord first = {.kind = HMS_RECORD_MEMBERS};

    if (g_tree_lookup(directory, &exact))
        return true;
    for (GTreeNode *node = g_tree_lower_bound(directory, &first); node;
         node = g_tree_node_next(node)) {
        const HmsRecord *record = g_tree_node_value(node);

        if (record->kind == HMS_RECORD_MEMBERS &&
            hms_range_contains(&record->group.id, &record->last, id))
            return true;
    }
    return false;
}

/* `twin` is the record with the same key in the other directory, or NULL. */
typedef bool RecordFilter(const HmsRecord *record, const HmsRecord *twin);

static GArray *select_records(HmsDirectory *directory, HmsDirectory *other, RecordFilter *filter)
{
    GArray *records = g_array_new(FALSE, FALSE, sizeof(HmsRecord));

    FOR_EACH_VALUE (const HmsRecord, record, directory) {
        if (records->len == HMS_MAX_RECORDS)
            break;
        if (filter(record, other ? g_tree_lookup(other, record) : NULL))
            g_array_append_vals(records, record, 1);
    }
    return records;
}

static bool is_missing(G_GNUC_UNUSED const HmsRecord *record, const HmsRecord *twin)
{
    return twin == NULL;
}

static bool has_changed(const HmsRecord *record, const HmsRecord *twin)
{
    return twin && (!atm_address_equal(&record->address, &twin->address) ||
                    record->serves_any != twin->serves_any);
}

GArray *hms_directory_list(HmsDirectory *directory)
{
    return select_records(directory, NULL, is_missing);
}

GArray *hms_directory_missing(HmsDirectory *directory, HmsDirectory *from)
{
    return select_records(directory, from, is_missing);
}

GArray *hms_directory_changed(HmsDirectory *directory, HmsDirectory *since)
{
    return select_records(directory, since, has_changed);
}

static Value *record_value(const HmsRecord *record)
{
    if (record->kind == HMS_RECORD_GROUP || record->kind == HMS_RECORD_DECLINED)
        return hms_group_value(&record->group);

    Value *table = value_table();

    if (record->kind == HMS_RECORD_SERVER) {
        value_set(table, "level", value_integer(record->group.scope.highest));
        value_set(table, "unit", value_integer(record->group.scope.extent));
        value_set(table, "address", hms_address_value(&record->address));
    } else {
        value_set(table, "first", ip_address_value(&record->group.id));
        value_set(table, "last", ip_address_value(&record->last));
    }
    return table;
}

void hms_record_describe(const HmsRecord *record, Value *table)
{
    static const char *const lists[] = {[HMS_RECORD_SERVER] = "servers",
                                        [HMS_RECORD_GROUP] = "groups",
                                        [HMS_RECORD_MEMBERS] = "members",
                                        [HMS_RECORD_DECLINED] = "declined"};
    const char *name = lists[record->kind];

    if (!value_get(table, name))
        value_set(table, name, value_table());
    value_append((Value *)value_get(table, name), record_value(record));
}
