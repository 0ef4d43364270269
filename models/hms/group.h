/* The names in a hierarchy: units, and groups with their scopes (§3 of the paper). */
#pragma once

#include "sim/atm/address.h"
#include "sim/ip/ip.h"

enum { HMS_MAX_LEVEL = 16 };

/* What one server serves. Levels count up from 1, and a number of 0 is no unit. */
typedef struct {
    uint8_t level;
    uint32_t number;
} HmsUnit;

/* `extent` is a unit's number at level `highest`. All zero leaves the scope to the servers. */
typedef struct {
    uint8_t highest, lowest;
    uint32_t extent;
} HmsScope;

typedef struct {
    IpAddress id;
    HmsScope scope;
} HmsGroup;

/* An agent's ESI and selector, which it keeps when it moves. */
typedef uint64_t HmsId;

HmsId hms_id_of(const AtmAddress *address);
gint hms_id_compare(gconstpointer a, gconstpointer b, gpointer unused);

static inline bool hms_unit_equal(HmsUnit a, HmsUnit b)
{
    return a.level == b.level && a.number == b.number;
}

static inline bool hms_scope_is_given(HmsScope scope)
{
    return scope.highest != 0;
}

/* The unit of the group server. */
static inline HmsUnit hms_scope_unit(HmsScope scope)
{
    return (HmsUnit){scope.highest, scope.extent};
}

static inline HmsScope hms_unit_scope(HmsUnit unit, uint8_t lowest)
{
    return (HmsScope){unit.level, lowest, unit.number};
}

/* As one number, which orders scopes and serves as the registry's parameter. */
uint64_t hms_scope_pack(HmsScope scope);
HmsScope hms_scope_unpack(uint64_t packed);

static inline bool hms_scope_equal(HmsScope a, HmsScope b)
{
    return hms_scope_pack(a) == hms_scope_pack(b);
}

gint hms_group_compare(gconstpointer a, gconstpointer b, gpointer unused);
bool hms_range_contains(const IpAddress *first, const IpAddress *last, const IpAddress *id);

/* For scenarios. */
Value *hms_scope_value(HmsScope scope);
Value *hms_group_value(const HmsGroup *group); /* {group, scope} */
Value *hms_address_value(const AtmAddress *address);

bool hms_scope_parse(const Value *value, HmsScope *scope, GError **error);

/* A group that a server lists; the rest of its scope is the server's own unit. */
typedef struct {
    IpAddress group;
    uint32_t lowest;
} HmsServed;

extern const Option hms_served_options[];

extern const OptionType option_type_hms_scope, option_type_hms_served;
#define OPTION_HMS_SCOPE (&option_type_hms_scope)   /* HmsScope */
#define OPTION_HMS_SERVED (&option_type_hms_served) /* GArray * of HmsServed */
