#include "models/earth/mis/sync.h"

/* IANA has assigned none, so it repeats the PID of EARTH's own messages. */
enum { EARTH_PROTOCOL_ID = 0x0045 };

/* The protocol specific part of a CSA record; docs/distributed-mars.md has our layout. */

static GByteArray *write_fact(const EarthFact *fact)
{
    const EarthEndpoint *endpoint = &fact->endpoint;
    GByteArray *out = g_byte_array_new();

    write_u8(out, (uint8_t)fact->kind);
    write_u8(out, endpoint->is_router);
    write_u8(out, endpoint->mask_length);
    write_u8(out, fact->range.min.length);
    write_octets(out, endpoint->host.octets, IPV4_LENGTH);
    write_u64(out, endpoint->stamp);
    write_octets(out, &endpoint->address, ATM_ADDRESS_LENGTH);
    write_octets(out, &endpoint->server, ATM_ADDRESS_LENGTH);
    write_octets(out, fact->range.min.octets, fact->range.min.length);
    write_octets(out, fact->range.max.octets, fact->range.max.length);
    write_octets(out, fact->source.octets, fact->source.length);
    return out;
}

bool earth_fact_read(Octets body, EarthFact *fact)
{
    Reader reader = reader_of(body);
    EarthEndpoint *endpoint = &fact->endpoint;

    *fact = (EarthFact){.kind = read_u8(&reader)};
    endpoint->is_router = read_u8(&reader);
    endpoint->mask_length = read_u8(&reader);

    const uint8_t length = read_u8(&reader);

    endpoint->host = ip_address_of(read_octets(&reader, IPV4_LENGTH));
    endpoint->stamp = read_u64(&reader);
    read_into(&reader, &endpoint->address, ATM_ADDRESS_LENGTH);
    read_into(&reader, &endpoint->server, ATM_ADDRESS_LENGTH);
    fact->range.min = ip_address_of(read_octets(&reader, length));
    fact->range.max = ip_address_of(read_octets(&reader, length));
    if (reader.rest.length > 0)
        fact->source = ip_address_of(read_octets(&reader, length));
    return !reader.overrun && reader.rest.length == 0 && fact->kind <= EARTH_FACT_GATEWAY &&
           endpoint->mask_length <= 8 * IPV4_LENGTH &&
           (length == IPV4_LENGTH || length == IPV6_LENGTH) &&
           ip_address_compare(&fact->range.min, &fact->range.max, NULL) <= 0;
}

static bool is_valid(Octets body)
{
    EarthFact fact;

    return earth_fact_read(body, &fact);
}

/* The table. */

static bool is_own(const EarthServer *server, const EarthFact *fact)
{
    return atm_address_equal(&fact->endpoint.server, agent_address(server->agent));
}

static void take(const EarthServer *server, Octets body,
                 void (*change)(EarthTable *, const EarthFact *))
{
    EarthFact fact;

    if (earth_fact_read(body, &fact) && !is_own(server, &fact))
        change(server->table, &fact);
}

static void learn(void *server, G_GNUC_UNUSED uint32_t origin, Octets body)
{
    take(server, body, earth_table_add);
}

static void forget(void *server, G_GNUC_UNUSED uint32_t origin, Octets body)
{
    take(server, body, earth_table_remove);
}

static void on_table_change(void *context, const EarthFact *fact, bool added)
{
    const Mis *mis = context;

    if (!is_own(&mis->earth, fact))
        return;

    g_autoptr(GByteArray) body = write_fact(fact);

    (added ? scsp_publish : scsp_withdraw)(mis->scsp, octets_of(body));
}

void earth_sync_start(Mis *mis, const ScspConfig *config)
{
    static const ScspProtocol protocol = {EARTH_PROTOCOL_ID, is_valid, learn, .forget = forget};

    scsp_require_connected(&earth_servers, mis->earth.agent);
    mis->scsp = scsp_new(mis->earth.agent, config, &protocol, &mis->earth, (Octets){0});
    earth_table_watch(mis->earth.table, on_table_change, mis);
}

/* The group. */

static const Scsp *scsp_of(const void *state)
{
    return ((const Mis *)state)->scsp;
}

const ScspServers earth_servers = {&mis_model, offsetof(MisConfig, scsp), scsp_of,
                                   "no mis is working"};

bool earth_sync_admit(const Host *host, void *config, GError **error)
{
    return scsp_admit(&earth_servers, host->world, &((MisConfig *)config)->scsp, error);
}

bool earth_sync_run_status(void *state, G_GNUC_UNUSED const void *arguments, Value **result,
                           GError **error)
{
    return scsp_run_status(scsp_of(state), result, error);
}

const char *earth_sync_excuse(const World *world)
{
    return scsp_excuse(&earth_servers, world);
}

bool earth_sync_check_replicas(const World *world, GError **error)
{
    return scsp_check_replicas(&earth_servers, world, error);
}
