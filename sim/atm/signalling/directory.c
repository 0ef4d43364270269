#include "sim/atm/signalling/directory.h"

#include "sim/atm/signalling/call.h"

/* It outlives its endpoint, so that a crashed host's address is not taken for an unknown one. */
typedef struct {
    AtmAddress address;
    Node *host;
    Endpoint *endpoint; /* NULL once it has been given up */
    List in_endpoint;
} Registration;

GHashTable *directory_new(void)
{
    return g_hash_table_new_full(atm_address_hash, atm_address_key_equal, NULL, g_free);
}

static Registration *find_registration(const Network *network, const AtmAddress *address)
{
    return g_hash_table_lookup(network->signalling->directory, address);
}

Endpoint *directory_find(const Node *host, const AtmAddress *address)
{
    const Registration *registration = find_registration(host->network, address);

    return registration && registration->host == host ? registration->endpoint : NULL;
}

Node *uni_host_of(const Network *network, const AtmAddress *address)
{
    const Registration *registration = find_registration(network, address);

    if (!registration || (!registration->endpoint && registration->host->crashes == 0))
        return NULL;
    return registration->host;
}

bool uni_register(Endpoint *endpoint, const AtmAddress *address)
{
    const Network *network = endpoint->host->network;
    Registration *registration = find_registration(network, address);

    if (registration && registration->endpoint)
        return false;
    if (!registration) {
        registration = g_new(Registration, 1);
        registration->address = *address;
        g_hash_table_insert(network->signalling->directory, &registration->address, registration);
    }
    registration->host = endpoint->host;
    registration->endpoint = endpoint;
    list_append(&endpoint->registrations, &registration->in_endpoint);
    return true;
}

void uni_unregister_all(Endpoint *endpoint)
{
    LIST_FOR_EACH (item, &endpoint->registrations) {
        CONTAINER_OF(item, Registration, in_endpoint)->endpoint = NULL;
        list_remove(item);
    }
}

AtmAddress endpoint_address(const Endpoint *endpoint)
{
    if (list_is_empty(&endpoint->registrations))
        return (AtmAddress){0};
    return CONTAINER_OF(endpoint->registrations.next, Registration, in_endpoint)->address;
}

Endpoint *uni_endpoint_new(Node *host, const UniIndications *indications, void *context)
{
    Endpoint *endpoint = g_new(Endpoint, 1);

    *endpoint = (Endpoint){.host = host, .indications = indications, .context = context};
    list_init(&endpoint->registrations);
    list_init(&endpoint->calls);
    list_append(&host->control->endpoints, &endpoint->in_host);
    return endpoint;
}

void uni_endpoint_free(Endpoint *endpoint)
{
    LIST_FOR_EACH (item, &endpoint->calls)
        call_abandon(CONTAINER_OF(item, Call, in_endpoint));
    uni_unregister_all(endpoint);
    list_remove(&endpoint->in_host);
    g_free(endpoint);
}
