/* The model "mcs": it serves its groups while it is active, and forwards their frames. */
#include "models/mcs/server.h"

#include "models/igmp/wire.h"
#include "models/mcs/mcs.h"

/* Forwarding (RFC 2149 §4.3). */

static bool read_header(Octets frame, IpHeader *header)
{
    MarsData data;

    return mars_data_read(frame, &data) == MARS_VALID && ip_header_read(data.packet, header) &&
           mars_protocol_of(&header->destination) == data.protocol;
}

/* RFC 2022 Appendix B: a member may send the report for any group on its VC for all hosts. */
static bool forward_report(const Mcs *mcs, const IpHeader *header, Octets frame)
{
    const IpAddress all_hosts = group_of_all_hosts(header->destination.length);
    IgmpMessage message;

    return igmp_read(header, &message) != WIRE_FOREIGN &&
           mars_endpoint_send(mcs->endpoint, &all_hosts, frame);
}

static void forward(void *context, G_GNUC_UNUSED uint64_t key, Octets frame)
{
    const Mcs *mcs = context;
    IpHeader header;

    if (!read_header(frame, &header))
        agent_note(mcs->agent, "malformed");
    else if (!mars_endpoint_send(mcs->endpoint, &header.destination, frame) &&
             !forward_report(mcs, &header, frame))
        agent_note(mcs->agent, "not_serving");
}

static void on_data(void *context, Octets frame, G_GNUC_UNUSED const MarsData *data)
{
    const Mcs *mcs = context;

    if (!forwarder_push(mcs->forwarder, 0, frame))
        agent_note(mcs->agent, "overloaded");
}

/* Services. */

void service_subscribe(const McsService *service, const GroupRange *range, bool serves)
{
    if (serves)
        mars_endpoint_subscribe(service->mcs->endpoint, range, false);
    else
        mars_endpoint_unsubscribe(service->mcs->endpoint, range, false);
}

static void activate(void *context, bool active)
{
    McsService *service = context;

    if (service->is_active == active)
        return;
    service->is_active = active;
    for (guint i = 0; i < service->ranges->len; i++)
        service_subscribe(service, ranges_at(service->ranges, i), active);
}

void service_start(McsService *service)
{
    Agent *agent = service->mcs->agent;

    if (!service->list->mcslist) {
        activate(service, true);
        return;
    }
    const ElectionOptions options = {
        .config = &service->mcs->config->election,
        .mcslist = service->list->mcslist,
        .place = mcs_list_place(service->list, agent_address(agent)),
        .group = service->hello_group,
        .activate = activate,
        .context = service,
    };

    service->election = election_new(agent, &options);
}

void service_stop(McsService *service)
{
    g_clear_pointer(&service->election, election_free);
    activate(service, false);
}

/* A list goes by its lowest group, whatever the order in which each MCS was given them. */
static void init_service(McsService *service, Mcs *mcs, const McsList *list)
{
    *service = (McsService){.mcs = mcs, .list = list, .ranges = ranges_new(NULL)};
    for (guint i = 0; list->groups && i < list->groups->len; i++) {
        const GroupRange range = range_of(&g_array_index(list->groups, IpAddress, i));

        ranges_add(service->ranges, &range);
    }
    if (service->ranges->len > 0)
        service->hello_group = hello_group_of(&ranges_at(service->ranges, 0)->min);
}

static bool is_named_by(const McsService *service, const Hello *hello)
{
    const GArray *groups = service->list->groups;

    for (guint i = 0; service->election && i < groups->len; i++) {
        if (hello_group_of(&g_array_index(groups, IpAddress, i)) == hello->group)
            return true;
    }
    return false;
}

static bool on_other_frame(void *context, G_GNUC_UNUSED Vc *vc, Octets frame)
{
    const Mcs *mcs = context;
    Hello hello;
    const MarsVerdict verdict = hello_read(frame, &hello);

    if (verdict == MARS_FOREIGN)
        return false;
    for (guint i = 0; verdict == MARS_VALID && i < mcs->service_count; i++) {
        if (is_named_by(&mcs->services[i], &hello)) {
            election_on_hello(mcs->services[i].election, &hello);
            return true;
        }
    }
    agent_note(mcs->agent, verdict == MARS_VALID ? "hello_ignored" : "malformed");
    return true;
}

static void on_released(void *context, Vc *vc)
{
    const Mcs *mcs = context;

    for (guint i = 0; i < mcs->service_count; i++) {
        if (mcs->services[i].election)
            election_on_release(mcs->services[i].election, vc);
    }
}

static void on_call(void *state, Vc *vc)
{
    mars_endpoint_accept(((Mcs *)state)->endpoint, vc);
}

static void start(void *state, Agent *agent)
{
    static const MarsRole role = {
        .is_mcs = true, .data = on_data, .other = on_other_frame, .released = on_released};
    Mcs *mcs = state;

    mcs->agent = agent;
    mcs->config = agent_config(agent);
    mcs->forwarder = forwarder_new(agent, &mcs->config->forwarder, forward, mcs);
    mcs->endpoint = mars_endpoint_new(agent, &role, mcs);
    mcs->service_count = mcs_list_count(mcs->config);
    mcs->services = g_new(McsService, mcs->service_count);
    for (guint i = 0; i < mcs->service_count; i++) {
        init_service(&mcs->services[i], mcs, mcs_list_at(mcs->config, i));
        service_start(&mcs->services[i]);
    }
}

static void stop(void *state)
{
    Mcs *mcs = state;

    for (guint i = 0; i < mcs->service_count; i++) {
        g_clear_pointer(&mcs->services[i].election, election_free);
        g_array_unref(mcs->services[i].ranges);
    }
    g_free(mcs->services);
    mars_endpoint_free(mcs->endpoint);
    forwarder_free(mcs->forwarder);
}

static const Note notes[] = {
    {"overloaded", NOTE_DROP, "a frame found the forwarding queue full"},
    {"not_serving", NOTE_DROP, "a frame was for a group that it does not serve"},
    MARS_ENDPOINT_NOTES,
    ELECTION_NOTES,
    {0},
};

static bool has_settled(const void *state, SimTime quiet)
{
    const Mcs *mcs = state;

    return mars_endpoint_has_settled(mcs->endpoint, quiet - mcs_election_time(mcs->config));
}

const Model mcs_model = {
    .name = "mcs",
    .help = "a multicast server, alone or with standbys (RFC 2149)",
    .is_server = true,
    .options = mcs_options,
    .config_size = sizeof(McsConfig),
    .check = mcs_check,
    .admit = mcs_admit,
    .notes = notes,
    .commands = mcs_commands,
    .state_size = sizeof(Mcs),
    .start = start,
    .stop = stop,
    .on_call = on_call,
    .settling_time = mcs_settling_time,
    .has_settled = has_settled,
    .describe = mcs_describe,
};
