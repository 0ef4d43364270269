#include "models/hms/discovery.h"

static const char SERVERS[] = "hms.server", CANDIDATES[] = "hms.candidate", LEVELS[] = "hms.level";

static NumberedService unit_service(const char *role, HmsUnit unit)
{
    return (NumberedService){role, 2, unit.level, unit.number};
}

static NumberedService level_service(uint8_t level, uint32_t hierarchy)
{
    return (NumberedService){LEVELS, hierarchy ? 2 : 1, level, hierarchy};
}

static char *group_service(const IpAddress *id)
{
    g_autofree char *name = id ? ip_address_format(id) : NULL;

    return g_strconcat("hms.group.", id ? name : "any", NULL);
}

/* Takes the name. */
static void list(Agent *agent, char *service, HmsScope scope, bool listed)
{
    if (listed)
        registry_advertise(agent, service, hms_scope_pack(scope));
    else
        registry_withdraw(agent, service);
    g_free(service);
}

void hms_list_unit(Agent *agent, HmsUnit unit, uint32_t hierarchy, bool listed)
{
    const HmsScope scope = hms_unit_scope(unit, 1);

    list(agent, registry_name(unit_service(SERVERS, unit)), scope, listed);
    list(agent, registry_name(level_service(unit.level, 0)), scope, listed);
    if (hierarchy)
        list(agent, registry_name(level_service(unit.level, hierarchy)), scope, listed);
}

void hms_list_group(Agent *agent, const IpAddress *id, HmsScope scope, bool listed)
{
    list(agent, group_service(id), scope, listed);
}

void hms_list_candidate(Agent *agent, HmsUnit unit)
{
    list(agent, registry_name(unit_service(CANDIDATES, unit)), hms_unit_scope(unit, 1), true);
}

static HmsListing listing_of(const ServiceEntry *entry)
{
    return (HmsListing){entry->address, hms_scope_unpack(entry->parameter), entry->distance};
}

bool hms_find_unit(const Agent *agent, HmsUnit unit, HmsListing *found)
{
    ServiceSearch search = registry_search_numbered(agent, unit_service(SERVERS, unit));
    ServiceEntry newest;

    if (!registry_next(&search, &newest))
        return false;
    *found = listing_of(&newest);
    return true;
}

static bool is_better(const ServiceEntry *entry, const ServiceEntry *best, uint64_t preferred)
{
    if (entry->distance != best->distance)
        return entry->distance < best->distance;
    return best->parameter != preferred &&
           (entry->parameter == preferred || entry->parameter < best->parameter);
}

static bool find_nearest(ServiceSearch search, uint64_t preferred, HmsListing *found)
{
    ServiceEntry best;

    if (!registry_next(&search, &best))
        return false;
    for (ServiceEntry entry; registry_next(&search, &entry);) {
        if (is_better(&entry, &best, preferred))
            best = entry;
    }
    *found = listing_of(&best);
    return true;
}

bool hms_find_nearest(const Agent *agent, HmsUnit preferred, uint32_t hierarchy, HmsListing *found)
{
    const uint64_t parameter = hms_scope_pack(hms_unit_scope(preferred, 1));

    return find_nearest(registry_search_numbered(agent, level_service(preferred.level, hierarchy)),
                        parameter, found) ||
           (hierarchy && hms_find_nearest(agent, preferred, 0, found));
}

bool hms_find_nearest_candidate(const Agent *agent, HmsUnit unit, HmsListing *found)
{
    return find_nearest(hms_search_candidates(agent, unit), 0, found);
}

static bool find_listed_for(const Agent *agent, const IpAddress *id, HmsListing *found)
{
    g_autofree char *service = group_service(id);

    return find_nearest(registry_search(agent, service), 0, found);
}

bool hms_find_group_server(const Agent *agent, const HmsGroup *group, HmsListing *found)
{
    if (!hms_scope_is_given(group->scope))
        return find_listed_for(agent, &group->id, found) || find_listed_for(agent, NULL, found);
    if (!hms_find_unit(agent, hms_scope_unit(group->scope), found))
        return false;
    found->scope = group->scope;
    return true;
}

ServiceSearch hms_search_candidates(const Agent *agent, HmsUnit unit)
{
    return registry_search_numbered(agent, unit_service(CANDIDATES, unit));
}
