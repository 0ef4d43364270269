#include "sim/host/registry.h"

#include "sim/atm/routing.h"
#include "sim/core/hash.h"
#include "sim/host/internal.h"

typedef struct {
    Agent *agent;
    uint64_t parameter;
    bool was_cut_off; /* so its switch hears of it only when the link returns */
} Advertisement;

enum { RECENT_SERVICES = 256 };

typedef struct {
    NumberedService key;
    const GArray *advertisements;
} RecentService;

typedef struct Registry {
    GHashTable *by_name; /* of arrays of Advertisement; none is ever removed */
    RecentService recent[RECENT_SERVICES];
} Registry;

Registry *registry_new(void)
{
    Registry *registry = g_new0(Registry, 1);

    registry->by_name =
        g_hash_table_new_full(g_str_hash, g_str_equal, g_free, (GDestroyNotify)g_array_unref);
    return registry;
}

void registry_free(Registry *registry)
{
    g_hash_table_unref(registry->by_name);
    g_free(registry);
}

static GArray *advertisements_of(const Agent *agent, const char *service)
{
    return g_hash_table_lookup(agent->host->world->registry->by_name, service);
}

static GArray *obtain_advertisements(const Agent *agent, const char *service)
{
    GArray *advertisements = advertisements_of(agent, service);

    if (!advertisements) {
        advertisements = g_array_new(FALSE, FALSE, sizeof(Advertisement));
        g_hash_table_insert(agent->host->world->registry->by_name, g_strdup(service),
                            advertisements);
    }
    return advertisements;
}

static void remove_from(GArray *advertisements, const Agent *agent)
{
    for (guint i = advertisements->len; i-- > 0;) {
        if (g_array_index(advertisements, Advertisement, i).agent == agent)
            g_array_remove_index(advertisements, i);
    }
}

void registry_withdraw(Agent *agent, const char *service)
{
    GArray *advertisements = advertisements_of(agent, service);

    if (advertisements)
        remove_from(advertisements, agent);
}

static bool is_cut_off(const Agent *agent)
{
    return !link_is_up(host_link(agent->host));
}

void registry_advertise(Agent *agent, const char *service, uint64_t parameter)
{
    GArray *advertisements = obtain_advertisements(agent, service);

    remove_from(advertisements, agent);
    g_array_append_vals(advertisements, &(Advertisement){agent, parameter, is_cut_off(agent)}, 1);
    if (!agent->services)
        agent->services = g_ptr_array_new();
    g_ptr_array_add(agent->services, advertisements);
}

void registry_withdraw_all(Agent *agent)
{
    for (guint i = 0; agent->services && i < agent->services->len; i++)
        remove_from(agent->services->pdata[i], agent);
    g_clear_pointer(&agent->services, g_ptr_array_unref);
    agent->listed_until = 0;
}

void registry_renew(Agent *agent, SimTime lifetime)
{
    agent->listed_until = agent_now(agent) + lifetime;
}

/* NULL while its link is down. */
static const Node *attached_switch(const Agent *agent)
{
    const Link *link = host_link(agent->host);

    return link_has_signal(link) ? link_far_end(link, agent->host->node) : NULL;
}

/* After a silent cut, a switch keeps its host's entries until signalling finds the link dead. */
static SimTime distance_to(const Node *from, const Advertisement *advertisement)
{
    const Agent *agent = advertisement->agent;
    const Link *link = host_link(agent->host);
    const bool has_lapsed =
        agent->listed_until > 0 && agent->listed_until <= clock_now(agent_clock(agent));

    if (has_lapsed || !link_seems_up(link) || (advertisement->was_cut_off && !link_is_up(link)))
        return TIME_NEVER;
    return routing_delay(link_far_end(link, agent->host->node), from);
}

static ServiceSearch search_in(const Agent *agent, const GArray *advertisements)
{
    const Node *from = advertisements ? attached_switch(agent) : NULL;

    return (ServiceSearch){from, advertisements, from ? advertisements->len : 0};
}

ServiceSearch registry_search(const Agent *agent, const char *service)
{
    return search_in(agent, advertisements_of(agent, service));
}

bool registry_next(ServiceSearch *search, ServiceEntry *entry)
{
    while (search->left > 0) {
        const Advertisement *each =
            &g_array_index(search->advertisements, Advertisement, --search->left);
        const SimTime distance = distance_to(search->from, each);

        if (distance != TIME_NEVER) {
            *entry = (ServiceEntry){each->agent->address, each->parameter, distance};
            return true;
        }
    }
    return false;
}

GArray *registry_lookup(const Agent *agent, const char *service)
{
    GArray *entries = g_array_new(FALSE, FALSE, sizeof(ServiceEntry));
    ServiceSearch search = registry_search(agent, service);

    for (ServiceEntry entry; registry_next(&search, &entry);)
        g_array_append_val(entries, entry);
    return entries;
}

char *registry_name(NumberedService service)
{
    return service.count == 1
               ? g_strdup_printf("%s.%u", service.family, service.first)
               : g_strdup_printf("%s.%u.%u", service.family, service.first, service.second);
}

ServiceSearch registry_search_numbered(const Agent *agent, NumberedService service)
{
    const uint64_t hash =
        hash_word((uintptr_t)service.family, (uint64_t)service.first << 32 | service.second);
    RecentService *recent = &agent->host->world->registry->recent[hash % RECENT_SERVICES];

    if (recent->key.family != service.family || recent->key.count != service.count ||
        recent->key.first != service.first || recent->key.second != service.second) {
        g_autofree char *name = registry_name(service);

        *recent = (RecentService){service, obtain_advertisements(agent, name)};
    }
    return search_in(agent, recent->advertisements);
}

uint32_t registry_switch_id(const Agent *agent)
{
    const Node *node = attached_switch(agent);

    return node ? node->number + 1 : 0;
}
