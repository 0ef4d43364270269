#include "sim/host/registry.h"

#include "sim/atm/routing.h"
#include "sim/host/internal.h"

typedef struct {
    Agent *agent;
    uint64_t parameter;
    bool was_cut_off; /* so its switch hears of it only when the link returns */
} Advertisement;

GHashTable *registry_new(void)
{
    return g_hash_table_new_full(g_str_hash, g_str_equal, g_free, (GDestroyNotify)g_array_unref);
}

static GArray *advertisements_of(const Agent *agent, const char *service)
{
    return g_hash_table_lookup(agent->host->world->registry, service);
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
    GArray *advertisements = advertisements_of(agent, service);

    if (!advertisements) {
        advertisements = g_array_new(FALSE, FALSE, sizeof(Advertisement));
        g_hash_table_insert(agent->host->world->registry, g_strdup(service), advertisements);
    }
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

static bool is_attached(const Agent *agent)
{
    return link_has_signal(host_link(agent->host));
}

/* After a silent cut, a switch keeps its host's entries until signalling finds the link dead. */
static bool is_listed(const Advertisement *advertisement)
{
    const Agent *agent = advertisement->agent;
    const bool has_lapsed = agent->listed_until > 0 && agent->listed_until <= agent_now(agent);

    return !has_lapsed && link_seems_up(host_link(agent->host)) &&
           !(advertisement->was_cut_off && is_cut_off(agent));
}

static SimTime distance_to(const Agent *asker, const Advertisement *advertisement)
{
    const Agent *agent = advertisement->agent;

    if (!is_attached(asker) || !is_listed(advertisement))
        return TIME_NEVER;
    return routing_delay(host_switch(agent->host), host_switch(asker->host));
}

GArray *registry_lookup(const Agent *agent, const char *service)
{
    const GArray *advertisements = advertisements_of(agent, service);
    GArray *entries = g_array_new(FALSE, FALSE, sizeof(ServiceEntry));

    for (guint i = advertisements ? advertisements->len : 0; i-- > 0;) {
        const Advertisement *each = &g_array_index(advertisements, Advertisement, i);
        const ServiceEntry entry = {each->agent->address, each->parameter,
                                    distance_to(agent, each)};

        if (entry.distance != TIME_NEVER)
            g_array_append_val(entries, entry);
    }
    return entries;
}

uint32_t registry_switch_id(const Agent *agent)
{
    return is_attached(agent) ? host_switch(agent->host)->number + 1 : 0;
}
