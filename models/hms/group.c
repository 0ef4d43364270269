#include "models/hms/group.h"

HmsId hms_id_of(const AtmAddress *address)
{
    uint64_t tail;

    memcpy(&tail, address->octets + ATM_ADDRESS_LENGTH - sizeof tail, sizeof tail);
    return GUINT64_FROM_BE(tail) &
           ((UINT64_C(1) << 8 * (ATM_ADDRESS_LENGTH - ATM_PREFIX_LENGTH)) - 1);
}

static gint compare_numbers(uint64_t a, uint64_t b)
{
    return (a > b) - (a < b);
}

gint hms_id_compare(gconstpointer a, gconstpointer b, G_GNUC_UNUSED gpointer unused)
{
    return compare_numbers(*(const HmsId *)a, *(const HmsId *)b);
}

uint64_t hms_scope_pack(HmsScope scope)
{
    return (uint64_t)scope.highest << 40 | (uint64_t)scope.lowest << 32 | scope.extent;
}

HmsScope hms_scope_unpack(uint64_t packed)
{
    return (HmsScope){(uint8_t)(packed >> 40), (uint8_t)(packed >> 32), (uint32_t)packed};
}

gint hms_group_compare(gconstpointer a, gconstpointer b, G_GNUC_UNUSED gpointer unused)
{
    const HmsGroup *left = a;
    const HmsGroup *right = b;
    const gint order = ip_address_compare(&left->id, &right->id, NULL);

    return order ? order
                 : compare_numbers(hms_scope_pack(left->scope), hms_scope_pack(right->scope));
}

bool hms_range_contains(const IpAddress *first, const IpAddress *last, const IpAddress *id)
{
    return ip_address_compare(first, id, NULL) <= 0 && ip_address_compare(id, last, NULL) <= 0;
}

Value *hms_scope_value(HmsScope scope)
{
    Value *table = value_table();

    value_set(table, "highest", value_integer(scope.highest));
    value_set(table, "lowest", value_integer(scope.lowest));
    value_set(table, "extent", value_integer(scope.extent));
    return table;
}

Value *hms_group_value(const HmsGroup *group)
{
    Value *table = value_table();

    value_set(table, "group", ip_address_value(&group->id));
    if (hms_scope_is_given(group->scope))
        value_set(table, "scope", hms_scope_value(group->scope));
    return table;
}

Value *hms_address_value(const AtmAddress *address)
{
    return value_octets(address->octets, sizeof address->octets);
}

typedef struct {
    uint32_t highest, lowest, extent;
} ScopeFields;

static const Option scope_options[] = {
    {"highest", OPTION_COUNT, offsetof(ScopeFields, highest), .min = 1, .max = HMS_MAX_LEVEL,
     .required = true, .help = "level of the group server"},
    {"lowest", OPTION_COUNT, offsetof(ScopeFields, lowest), .fallback = "1", .min = 1,
     .max = HMS_MAX_LEVEL, .help = "level of the lowest servers that the group reaches"},
    {"extent", OPTION_COUNT, offsetof(ScopeFields, extent), .fallback = "1", .min = 1,
     .help = "the group server's unit, among those of its level"},
    {0},
};

bool hms_scope_parse(const Value *value, HmsScope *scope, GError **error)
{
    ScopeFields fields = {0};

    if (value->kind != VALUE_TABLE || value->items->len > 0)
        return option_fail_expected(error, "a scope, such as {highest = 2, lowest = 1, extent = 3}",
                                    value);
    if (!options_parse(scope_options, value, &fields, error))
        return false;
    if (fields.lowest > fields.highest)
        return fail_input(error, "the scope's lowest level, %u, is above its highest, %u",
                          fields.lowest, fields.highest);
    *scope = (HmsScope){(uint8_t)fields.highest, (uint8_t)fields.lowest, fields.extent};
    return true;
}

static bool parse_scope(G_GNUC_UNUSED const Option *option, const Value *value, void *field,
                        GError **error)
{
    return hms_scope_parse(value, field, error);
}

const OptionType option_type_hms_scope = {"scope", parse_scope, NULL};

const Option hms_served_options[] = {
    {"group", OPTION_GROUP, offsetof(HmsServed, group), .required = true,
     .help = "the group's identifier"},
    {"lowest", OPTION_COUNT, offsetof(HmsServed, lowest), .fallback = "1", .min = 1,
     .max = HMS_MAX_LEVEL, .help = "level of the lowest servers that it reaches"},
    {0},
};

static bool parse_served(const Option *option, const Value *value, void *field, GError **error)
{
    HmsServed *served = field;

    if (value->kind == VALUE_TABLE)
        return options_parse(hms_served_options, value, served, error);
    served->lowest = 1;
    return option_type_group.parse(option, value, &served->group, error);
}

static bool parse_served_list(const Option *option, const Value *value, void *field, GError **error)
{
    static const OptionType item = {"group", parse_served, NULL};

    return option_parse_array(&item, sizeof(HmsServed), option, value, field, error);
}

const OptionType option_type_hms_served = {"groups", parse_served_list, option_clear_array};
