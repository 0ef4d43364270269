/* RFC 1112 Appendix I, with the ways of RFC 2022 Appendix B to spare a passive member a VC. */
#include "models/igmp/igmp.h"

#include "models/igmp/wire.h"
#include "sim/core/tree.h"
#include "sim/host/host.h"
#include "sim/ip/ip_tap.h"
#include "sim/kit/state.h"

typedef enum { PASSIVE_REPORT, PASSIVE_WAIT, PASSIVE_HOLD } Passive;

typedef struct {
    Agent *interface;
    SimTime report_delay;
    bool report_on_join;
    Passive passive;
    bool via_all_hosts;
} IgmpConfig;

typedef struct {
    Agent *agent;
    const IgmpConfig *config;
    GTree *members; /* by group */
} Igmp;

/* A Non-Member has no Member. */
typedef enum { IDLE_MEMBER, DELAYING_MEMBER } MemberState;

typedef struct {
    IpAddress group;
    Igmp *igmp;
    uint32_t joins; /* one for each scope */
    MemberState state;
    AgentTimer delay_timer, hold_timer;
} Member;

/* Every transition changes the state, and only a Delaying Member has a report due. */
static void set_state(Member *member, MemberState state)
{
    g_assert(state != member->state && member->joins > 0);
    g_assert(agent_timer_is_running(&member->delay_timer) == (state == DELAYING_MEMBER));
    member->state = state;
}

/* Reports. */

static IpAddress next_hop_of(const Member *member)
{
    return member->igmp->config->via_all_hosts ? group_of_all_hosts(member->group.length)
                                               : member->group;
}

static bool would_open_vc(const Member *member)
{
    const IpAddress next_hop = next_hop_of(member);

    return interface_needs_call(member->igmp->config->interface, &next_hop);
}

static void transmit_report(void *context)
{
    const Member *member = context;
    const Igmp *igmp = member->igmp;
    const IpAddress own = agent_ip_address(igmp->agent, member->group.length);
    const IpAddress next_hop = next_hop_of(member);
    g_autoptr(GByteArray) packet = igmp_packet(&own, &(IgmpMessage){IGMP_REPORT, member->group});

    if (agent_send_packet(igmp->agent, igmp->config->interface, &next_hop, octets_of(packet)))
        agent_note(igmp->agent, "reported");
}

static void send_report(Member *member)
{
    const IgmpConfig *config = member->igmp->config;

    if (config->passive != PASSIVE_HOLD || !would_open_vc(member)) {
        transmit_report(member);
    } else if (!agent_timer_is_running(&member->hold_timer)) {
        agent_note(member->igmp->agent, "held");
        agent_timer_start(&member->hold_timer, config->report_delay);
    }
}

static void end_delay(void *member)
{
    set_state(member, IDLE_MEMBER);
    send_report(member);
}

static void start_delay(Member *member)
{
    const Igmp *igmp = member->igmp;
    const SimTime most = igmp->config->report_delay;
    const SimTime least = igmp->config->passive == PASSIVE_WAIT && would_open_vc(member) ? most : 0;

    if (member->state == DELAYING_MEMBER)
        return;
    agent_timer_start(&member->delay_timer,
                      least + random_between(agent_random(igmp->agent), 0, most));
    set_state(member, DELAYING_MEMBER);
}

static void stop_timers(Member *member)
{
    agent_timer_stop(&member->delay_timer);
    agent_timer_stop(&member->hold_timer);
}

/* Receiving. */

static void on_query(const Igmp *igmp, uint8_t length)
{
    const GroupRange all = range_of_all_groups(length);
    g_autoptr(GPtrArray) members = range_select(igmp->members, &all);

    agent_note(igmp->agent, "queried");
    for (guint i = 0; i < members->len; i++)
        start_delay(members->pdata[i]);
}

static void on_report(const Igmp *igmp, const IpAddress *group)
{
    Member *member = g_tree_lookup(igmp->members, group);

    if (!member || (member->state == IDLE_MEMBER && !agent_timer_is_running(&member->hold_timer)))
        return;
    agent_note(igmp->agent, "suppressed");
    stop_timers(member);
    if (member->state == DELAYING_MEMBER)
        set_state(member, IDLE_MEMBER);
}

/* A router on this host needs the packet too. */
static bool on_packet(void *state, const TappedPacket *packet)
{
    const Igmp *igmp = state;
    IgmpMessage message;

    if (packet->interface != igmp->config->interface)
        return false;

    const WireVerdict verdict = igmp_read(&packet->header, &message);

    if (verdict == WIRE_MALFORMED ||
        (verdict == WIRE_VALID && !ip_header_is_sound(packet->octets, &packet->header)))
        agent_note(igmp->agent, "malformed");
    else if (verdict == WIRE_VALID && message.type == IGMP_QUERY)
        on_query(igmp, packet->header.source.length);
    else if (verdict == WIRE_VALID)
        on_report(igmp, &message.group);
    return false;
}

/* RFC 1112 §6.2: the queries of a router on this host are looped back. */
static void on_sent(void *state, const TappedPacket *packet)
{
    on_packet(state, packet);
}

/* Joining and leaving. */

/* RFC 1112 §7.2. It is a JoinLocalGroup like any other (RFC 2022 §2, §5.2.1.1). */
static void join_all_hosts(const Igmp *igmp, uint8_t length)
{
    const IpAddress all_hosts = group_of_all_hosts(length);

    agent_join_as_member(igmp->agent, igmp->config->interface, &all_hosts);
}

static void add_member(Igmp *igmp, const IpAddress *group)
{
    Member *member = g_new(Member, 1);

    *member = (Member){*group, igmp, .joins = 1};
    agent_timer_init(&member->delay_timer, igmp->agent, end_delay, member);
    agent_timer_init(&member->hold_timer, igmp->agent, transmit_report, member);
    g_tree_insert(igmp->members, &member->group, member);
    join_all_hosts(igmp, group->length);
    if (igmp->config->report_on_join) {
        send_report(member);
        start_delay(member);
    }
}

static void on_membership(void *state, Agent *interface, const Membership *membership, bool joined)
{
    Igmp *igmp = state;
    const IpAddress *group = &membership->first;
    Member *member = g_tree_lookup(igmp->members, group);

    if (interface != igmp->config->interface)
        return;
    if (!ip_address_equal(group, &membership->last)) {
        if (joined)
            agent_note(igmp->agent, "block_unreported");
    } else if (joined && member) {
        member->joins++;
    } else if (joined && group_is_reported(group)) {
        add_member(igmp, group);
    } else if (member && --member->joins == 0) {
        g_tree_remove(igmp->members, group);
    }
}

/* The model. */

static void free_member(void *member)
{
    stop_timers(member);
    g_free(member);
}

static void start(void *state, Agent *agent)
{
    static const IpTap tap = {
        .received = on_packet, .sent = on_sent, .membership_changed = on_membership};
    Igmp *igmp = state;

    *igmp = (Igmp){agent, agent_config(agent),
                   g_tree_new_full(ip_address_compare, NULL, NULL, free_member)};
    agent_tap_ip(agent, &tap, igmp);
    join_all_hosts(igmp, IPV4_LENGTH);
}

static void stop(void *state)
{
    g_tree_destroy(((Igmp *)state)->members);
}

static bool admit(const Host *host, void *settings, GError **error)
{
    IgmpConfig *config = settings;

    for (guint i = 0; i < host->agents->len && !config->interface; i++) {
        if (agent_model(host->agents->pdata[i])->send)
            config->interface = host->agents->pdata[i];
    }
    if (!config->interface)
        return fail_input(error, "'%s' has no IP interface yet", host->node->name);
    return interface_check(host, config->interface, "interface", error);
}

static const Option options[] = {
    {"interface", OPTION_AGENT, offsetof(IgmpConfig, interface),
     .help = "the interface whose memberships it reports; by default the host's first"},
    {"report_delay", OPTION_DURATION, offsetof(IgmpConfig, report_delay), .fallback = "10s",
     .positive = true, .max = 3600, .help = "the longest wait before it answers a query (D)"},
    {"report_on_join", OPTION_BOOL, offsetof(IgmpConfig, report_on_join), .fallback = "true",
     .help = "whether it reports a join at once, and again within `report_delay`"},
    {"passive", OPTION_CHOICE, offsetof(IgmpConfig, passive), .fallback = "report",
     .choices = (const char *const[]){"report", "wait", "hold", NULL},
     .help =
         "with no VC to the group: report as ever, wait from D to 2D, or hold the report for D"},
    {"via_all_hosts", OPTION_BOOL, offsetof(IgmpConfig, via_all_hosts), .fallback = "false",
     .help = "whether all reports go on the VC for 224.0.0.1"},
    {0},
};

static const Note notes[] = {
    {"queried", NOTE_TRANSITION, "a query came"},
    {"reported", NOTE_TRANSITION, "it sent a report"},
    {"held", NOTE_TRANSITION, "it kept a report back, for want of a VC"},
    {"suppressed", NOTE_TRANSITION, "another member's report made its own needless"},
    {"block_unreported", NOTE_DROP, "an application joined a block, which IGMP cannot report"},
    {"malformed", NOTE_DROP, "a message had a wrong length, checksum or address"},
    {0},
};

static void describe(const void *state, Value *table)
{
    Value *groups = state_add_list(table, "groups");

    FOR_EACH_VALUE (const Member, member, ((const Igmp *)state)->members) {
        Value *row = state_add_row(groups);

        value_set(row, "group", ip_address_value(&member->group));
        value_set(row, "state", value_text(member->state == IDLE_MEMBER ? "idle" : "delaying"));
        state_set_timer(row, "reports_at", &member->delay_timer);
    }
}

const Model igmp_model = {
    .name = "igmp",
    .help = "a host's side of IGMP and MLD (RFC 1112 Appendix I, RFC 2022 Appendix B)",
    .needs_no_atm = true,
    .options = options,
    .config_size = sizeof(IgmpConfig),
    .admit = admit,
    .notes = notes,
    .state_size = sizeof(Igmp),
    .start = start,
    .stop = stop,
    .describe = describe,
};
