#include "sim/ip/reservation.h"

#include "sim/ip/application.h"
#include "sim/ip/internal.h"

#include <math.h>

/* Poisson arrivals outrun a bucket of this rate and depth about once in a million packets. */
static const double POISSON_HEADROOM = 1.25;
enum { POISSON_BURST = 32, CONSTANT_BURST = 4 }; /* packets; the latter for a router's jitter */

/* Telling the agent. */

static Agent *reserving_agent(const Host *host)
{
    for (guint i = 0; i < host->agents->len; i++) {
        if (agent_model(host->agents->pdata[i])->plans_changed)
            return host->agents->pdata[i];
    }
    return NULL;
}

static void give_plans(const Indication *indication)
{
    const Agent *agent = indication->agent;

    agent->model->plans_changed(agent->state, &indication->membership.first);
}

void host_tell_plans(const Host *host, const IpAddress *group)
{
    Agent *agent = reserving_agent(host);

    if (agent && agent->phase == AGENT_RUNNING)
        host_indicate(&(Indication){give_plans, agent, .membership.first = *group});
}

static bool is_regular(const Flow *flow)
{
    return flow->packet && (flow->config.interval > 0 || flow->config.recording);
}

void agent_repeat_plans(Agent *agent)
{
    const GPtrArray *flows = agent->host->flows;

    if (agent != reserving_agent(agent->host))
        return;
    for (guint i = 0; i < flows->len; i++) {
        if (is_regular(flows->pdata[i]))
            agent->model->plans_changed(agent->state, &((const Flow *)flows->pdata[i])->group);
    }
}

/* Senders. */

static void add_recording(FlowProfile *profile, const Flow *flow)
{
    const Recording *recording = flow->config.recording;
    const uint32_t least = flow_smallest_packet(&flow->group), mtu = flow->config.mtu;
    const TokenBucket bucket = recording_bucket(recording, least, flow->config.loops);
    uint32_t largest = least;

    for (size_t i = 0; i < recording->count; i++) {
        const uint32_t octets = recording->frames[i].octets, last_packet = (octets - 1) % mtu + 1;

        profile->smallest = MIN(profile->smallest, MAX(last_packet, least));
        largest = MAX(largest, MIN(octets, mtu));
    }
    profile->rate += bucket.rate;
    profile->bucket += bucket.depth + (double)largest * (CONSTANT_BURST - 1);
    profile->largest = MAX(profile->largest, largest);
    profile->via = flow->config.via;
}

/* A burst may last any time, so an on/off flow needs what a constant one does. */
static void add_flow(FlowProfile *profile, const FlowConfig *flow)
{
    const bool poisson = flow->arrivals == ARRIVALS_POISSON;

    profile->rate += (poisson ? POISSON_HEADROOM : 1) * flow->bytes / time_seconds(flow->interval);
    profile->bucket += (double)flow->bytes * (poisson ? POISSON_BURST : CONSTANT_BURST);
    profile->smallest = MIN(profile->smallest, flow->bytes);
    profile->largest = MAX(profile->largest, flow->bytes);
    profile->via = flow->via;
}

static bool is_from(const Flow *flow, const IpAddress *source)
{
    const IpAddress own = interface_source_address(flow->config.via, &flow->group);

    return ip_address_equal(&own, source);
}

bool host_flow_profile(const Host *host, const IpAddress *source, const IpAddress *group,
                       FlowProfile *profile)
{
    *profile = (FlowProfile){.smallest = UINT32_MAX};
    for (guint i = 0; i < host->flows->len; i++) {
        const Flow *flow = host->flows->pdata[i];

        if (!is_regular(flow) || !ip_address_equal(&flow->group, group) ||
            (source && !is_from(flow, source)))
            continue;
        if (flow->config.recording)
            add_recording(profile, flow);
        else
            add_flow(profile, &flow->config);
        profile->ttl = MAX(profile->ttl, flow->config.ttl);
    }

    /* An application hands over each packet whole, so only its link bounds the peak. */
    profile->peak =
        host_link(host) ? MAX(host_link(host)->config.rate_bps / 8, profile->rate) : INFINITY;
    return profile->via;
}

bool agent_flow_profile(const Agent *agent, const IpAddress *group, FlowProfile *profile)
{
    return host_flow_profile(agent->host, NULL, group, profile);
}

/* Receivers. */

typedef struct {
    GPtrArray *senders;
    double rate_bps;
    ReservationService service;
} ReservationConfig;

static const char *const service_names[] = {"controlled_load", "guaranteed", NULL};

const Option reservation_options[] = {
    {"sender", OPTION_HOSTS, offsetof(ReservationConfig, senders),
     .help = "one host (fixed filter) or a list (shared explicit); by default all (wildcard)"},
    {"rate", OPTION_RATE, offsetof(ReservationConfig, rate_bps), .min = 8,
     .help = "IP bit/s; with one sender, by default all that it sends"},
    {"service", OPTION_CHOICE, offsetof(ReservationConfig, service), .fallback = "controlled_load",
     .choices = service_names, .help = "the service to ask for"},
    {0},
};

GPtrArray *agent_reservations(const Agent *agent, const IpAddress *group)
{
    const GPtrArray *all = agent->host->reservations;
    GPtrArray *found = g_ptr_array_new();

    for (guint i = 0; all && i < all->len; i++) {
        Reservation *reservation = all->pdata[i];

        if (reservation->state != RESERVATION_CANCELLED &&
            (!group || ip_address_equal(&reservation->group, group)))
            g_ptr_array_add(found, reservation);
    }
    return found;
}

bool reservation_covers(const Reservation *reservation, const IpAddress *sender)
{
    const World *world = reservation->host->world;
    const Host *host = world_host_at(world, sender);

    for (guint i = 0; i < reservation->senders->len; i++) {
        if (world_host_at(world, &g_array_index(reservation->senders, IpAddress, i)) == host)
            return true;
    }
    return reservation->scope == RESERVE_ALL_SENDERS;
}

void reservation_report(Reservation *reservation, ReservationState state, const char *reason)
{
    reservation->state = state;
    reservation->reason = reason;
    if (state == RESERVATION_RESERVED && reservation->granted == TIME_NEVER)
        reservation->granted = clock_now(reservation->host->world->clock);
}

void reservation_cancel(Reservation *reservation)
{
    reservation_report(reservation, RESERVATION_CANCELLED, NULL);
    world_note_disturbance(reservation->host->world);
    host_tell_plans(reservation->host, &reservation->group);
}

static void reservation_free(void *data)
{
    Reservation *reservation = data;

    g_array_unref(reservation->senders);
    g_free(reservation);
}

static ReservationScope scope_of(const Value *options)
{
    const Value *sender = value_get(options, "sender");

    if (!sender)
        return RESERVE_ALL_SENDERS;
    return sender->kind == VALUE_TABLE ? RESERVE_LISTED_SENDERS : RESERVE_ONE_SENDER;
}

static bool check_config(const Host *host, const ReservationConfig *config, ReservationScope scope,
                         GError **error)
{
    if (!reserving_agent(host))
        return fail_input(error, "'%s' has no agent that makes reservations", host->node->name);
    if (config->senders && config->senders->len == 0)
        return fail_input(error, "option 'sender': expected at least one host");
    if (config->senders && g_ptr_array_find(config->senders, host, NULL))
        return fail_input(error, "option 'sender': '%s' cannot reserve from itself",
                          host->node->name);
    return config->rate_bps > 0 || scope == RESERVE_ONE_SENDER ||
           fail_input(error, "option 'rate' is missing; only with one 'sender' may it be left out");
}

static void cancel_rivals(const Reservation *newer)
{
    g_autoptr(GPtrArray) rivals = agent_reservations(reserving_agent(newer->host), &newer->group);

    for (guint i = 0; i < rivals->len; i++) {
        Reservation *older = rivals->pdata[i];

        if (older->scope != RESERVE_ONE_SENDER || newer->scope != RESERVE_ONE_SENDER ||
            reservation_covers(older, &g_array_index(newer->senders, IpAddress, 0)))
            reservation_report(older, RESERVATION_CANCELLED, NULL);
    }
}

Reservation *host_reserve(Host *host, const IpAddress *group, const Value *options, GError **error)
{
    ReservationConfig config = {0};
    const bool valid = options_parse(reservation_options, options, &config, error) &&
                       check_config(host, &config, scope_of(options), error);
    g_autoptr(GPtrArray) senders = config.senders;

    if (!valid)
        return NULL;

    Reservation *reservation = g_new(Reservation, 1);

    *reservation = (Reservation){host,
                                 *group,
                                 scope_of(options),
                                 g_array_new(FALSE, FALSE, sizeof(IpAddress)),
                                 config.rate_bps,
                                 config.service,
                                 .requested = clock_now(host->world->clock),
                                 .granted = TIME_NEVER};
    for (guint i = 0; senders && i < senders->len; i++) {
        const IpAddress address = host_ip_address(senders->pdata[i], group->length);

        g_array_append_val(reservation->senders, address);
    }
    cancel_rivals(reservation);
    if (!host->reservations)
        host->reservations = g_ptr_array_new_with_free_func(reservation_free);
    g_ptr_array_add(host->reservations, reservation);
    world_note_disturbance(host->world);
    host_tell_plans(host, group);
    return reservation;
}
