#include "models/hms/discovery.h"

typedef struct {
    char text[64];
} ServiceName;

static const ServiceName SERVERS = {"hms.server"}, CANDIDATES = {"hms.candidate"};

/* By hand, since names are looked up with every HELLO, and printf would take longer than that. */
static void append_number(ServiceName *service, uint32_t number)
{
    char digits[sizeof ".4294967295"], *first = digits + sizeof digits - 1;

    *first = '\0';
    do {
        *--first = (char)('0' + number % 10);
    } while (number /= 10);
    *--first = '.';
    memcpy(service->text + strlen(service->text), first, (size_t)(digits + sizeof digits - first));
}

static ServiceName unit_service(ServiceName role, HmsUnit unit)
{
    append_number(&role, unit.level);
    append_number(&role, unit.number);
    return role;
}

static ServiceName level_service(uint8_t level, uint32_t hierarchy)
{
    ServiceName service = {"hms.level"};

    append_number(&service, level);
    if (hierarchy)
        append_number(&service, hierarchy);
    return service;
}

static ServiceName group_service(const IpAddress *id)
{
    g_autofree char *name = id ? ip_address_format(id) : NULL;
    ServiceName service;

    g_snprintf(service.text, sizeof service.text, "hms.group.%s", id ? name : "any");
    return service;
}

static void list(Agent *agent, ServiceName service, HmsScope scope, bool listed)
{
    if (listed)
        registry_advertise(agent, service.text, hms_scope_pack(scope));
    else
        registry_withdraw(agent, service.text);
}

void hms_list_unit(Agent *agent, HmsUnit unit, uint32_t hierarchy, bool listed)
{
    list(agent, unit_service(SERVERS, unit), hms_unit_scope(unit, 1), listed);
    list(agent, level_service(unit.level, 0), hms_unit_scope(unit, 1), listed);
    if (hierarchy)
        list(agent, level_service(unit.level, hierarchy), hms_unit_scope(unit, 1), listed);
}

void hms_list_group(Agent *agent, const IpAddress *id, HmsScope scope, bool listed)
{
    list(agent, group_service(id), scope, listed);
}

void hms_list_candidate(Agent *agent, HmsUnit unit)
{
    list(agent, unit_service(CANDIDATES, unit), hms_unit_scope(unit, 1), true);
}

static GArray *look_up(const Agent *agent, ServiceName service)
{
    return registry_lookup(agent, service.text);
}

static bool take(const ServiceEntry *entry, HmsListing *found)
{
    if (entry)
        *found = (HmsListing){entry->address, hms_scope_unpack(entry->parameter), entry->distance};
    return entry != NULL;
}

bool hms_find_unit(const Agent *agent, HmsUnit unit, HmsListing *found)
{
    g_autoptr(GArray) entries = look_up(agent, unit_service(SERVERS, unit));

    return take(entries->len ? &g_array_index(entries, ServiceEntry, 0) : NULL, found);
}

static bool is_better(const ServiceEntry *entry, const ServiceEntry *best, uint64_t preferred)
{
    if (entry->distance != best->distance)
        return entry->distance < best->distance;
    return best->parameter != preferred &&
           (entry->parameter == preferred || entry->parameter < best->parameter);
}

static bool find_nearest(const Agent *agent, ServiceName service, uint64_t preferred,
                         HmsListing *found)
{
    g_autoptr(GArray) entries = look_up(agent, service);
    const ServiceEntry *best = NULL;

    for (guint i = 0; i < entries->len; i++) {
        const ServiceEntry *entry = &g_array_index(entries, ServiceEntry, i);

        if (!best || is_better(entry, best, preferred))
            best = entry;
    }
    return take(best, found);
}

bool hms_find_nearest(const Agent *agent, HmsUnit preferred, uint32_t hierarchy, HmsListing *found)
{
    const uint64_t parameter = hms_scope_pack(hms_unit_scope(preferred, 1));

    return find_nearest(agent, level_service(preferred.level, hierarchy), parameter, found) ||
           (hierarchy && find_nearest(agent, level_service(preferred.level, 0), parameter, found));
}

bool hms_find_nearest_candidate(const Agent *agent, HmsUnit unit, HmsListing *found)
{
    return find_nearest(agent, unit_service(CANDIDATES, unit), 0, found);
}

bool hms_find_group_server(const Agent *agent, const HmsGroup *group, HmsListing *found)
{
    if (!hms_scope_is_given(group->scope))
        return find_nearest(agent, group_service(&group->id), 0, found) ||
               find_nearest(agent, group_service(NULL), 0, found);
    if (!hms_find_unit(agent, hms_scope_unit(group->scope), found))
        return false;
    found->scope = group->scope;
    return true;
}

void hms_find_candidates(const Agent *agent, HmsUnit unit, GArray *addresses)
{
    g_autoptr(GArray) entries = look_up(agent, unit_service(CANDIDATES, unit));

    for (guint i = 0; i < entries->len; i++)
        g_array_append_val(addresses, g_array_index(entries, ServiceEntry, i).address);
}
