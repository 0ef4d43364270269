/* A host's IP layer (RFC 1112 §7): what it has joined through which interface. */
#include "sim/ip/application.h"
#include "sim/ip/groups.h"

typedef struct {
    List in_layer, in_group; /* a block is in the layer's `blocks` instead of a group */
    Membership membership;
    Agent *via;
    const Agent *owner; /* NULL: an application */
    bool is_member;     /* an agent's join that its interface takes for an application's */
} Join;

typedef struct {
    IpAddress through;
    Agent *via;
    Value *scope;
    GPtrArray *sources;
} MembershipConfig;

const Option membership_options[] = {
    {"through", OPTION_GROUP, offsetof(MembershipConfig, through),
     .help = "the last group of a block"},
    {"via", OPTION_AGENT, offsetof(MembershipConfig, via),
     .help = "the agent to use; by default the first that carries the group"},
    {"scope", OPTION_VALUE, offsetof(MembershipConfig, scope),
     .help = "the group's scope, where the protocol has scopes"},
    {"source", OPTION_HOSTS, offsetof(MembershipConfig, sources),
     .help = "only these senders, where the protocol has such memberships; by default all"},
    {0},
};

static void group_free(void *data)
{
    Group *group = data;

    number_map_clear(&group->by_receiver);
    g_free(group);
}

struct IpLayer *ip_layer_new(void)
{
    struct IpLayer *layer = g_new0(struct IpLayer, 1);

    layer->groups = g_hash_table_new_full(ip_address_hash, ip_address_key_equal, NULL, group_free);
    list_init(&layer->joins);
    list_init(&layer->blocks);
    return layer;
}

static void join_free(Join *join)
{
    value_free((Value *)join->membership.scope);
    g_free(join);
}

guint ip_layer_group_count(const Host *host)
{
    return g_hash_table_size(host->ip->groups);
}

void ip_layer_free(struct IpLayer *layer)
{
    LIST_FOR_EACH (item, &layer->joins)
        join_free(CONTAINER_OF(item, Join, in_layer));
    g_hash_table_unref(layer->groups);
    g_free(layer);
}

Group *ip_layer_get_group(struct IpLayer *layer, const IpAddress *address)
{
    Group *group = find_group(layer, address);

    if (!group) {
        group = g_new0(Group, 1);
        group->address = *address;
        list_init(&group->joins);
        g_hash_table_insert(layer->groups, &group->address, group);
    }
    return group;
}

Packet ip_layer_next_packet(const Flow *flow)
{
    const Host *host = flow->host;
    Group *known = ip_layer_get_group(host->ip, &flow->group);

    number_map_prefetch(&known->by_receiver);
    return (Packet){host, flow->group, known->sent++, clock_now(host->world->clock), flow, known};
}

/* Interfaces. */

Agent *ip_layer_choose_interface(const Host *host, const IpAddress *group, Agent *via,
                                 GError **error)
{
    for (guint i = 0; i < host->agents->len; i++) {
        Agent *agent = host->agents->pdata[i];

        if ((!via || agent == via) && interface_carries(agent, group))
            return agent;
    }

    g_autofree char *address = ip_address_format(group);

    if (!via)
        fail_input(error,
                   "'%s' has no agent that carries %s; give it one with sim.deploy or host:add",
                   host->node->name, address);
    else if (via->host != host)
        fail_input(error, "option 'via': %s is not on '%s'", via->name, host->node->name);
    else
        fail_input(error, "option 'via': %s does not carry %s", via->name, address);
    return NULL;
}

/* Joining and leaving. */

static void give_join(const Indication *indication)
{
    indication->agent->model->join(indication->agent->state, &indication->membership);
}

static void give_leave(const Indication *indication)
{
    indication->agent->model->leave(indication->agent->state, &indication->membership);
}

static void review_group(Group *group)
{
    group->wants_all = false;
    LIST_FOR_EACH (item, &group->joins) {
        const Membership *membership = &CONTAINER_OF(item, Join, in_group)->membership;

        group->wants_all |= !membership->forwarding && membership->source.length == 0;
    }
}

static Membership as_told(const Join *join)
{
    Membership membership = join->membership;

    membership.forwarding &= !join->is_member;
    return membership;
}

static void announce(const Join *join, bool joined)
{
    Host *host = join->via->host;

    if (ip_address_equal(&join->membership.first, &join->membership.last))
        review_group(ip_layer_get_group(host->ip, &join->membership.first));
    world_note_disturbance(host->world);
    WORLD_NOTIFY(host->world, membership_changed, host, &join->membership, joined);
    if (join->via->phase == AGENT_RUNNING)
        host_indicate(
            &(Indication){joined ? give_join : give_leave, join->via, .membership = as_told(join)});
    for (guint i = 0; host->is_tapped && i < host->agents->len; i++)
        ip_tap_tell_membership(host->agents->pdata[i], join->via, &join->membership, joined);
}

void ip_layer_repeat_joins(Agent *agent)
{
    LIST_FOR_EACH (item, &agent->host->ip->joins) {
        const Join *join = CONTAINER_OF(item, Join, in_layer);
        const Membership told = as_told(join);

        if (join->via == agent)
            agent->model->join(agent->state, &told);
        ip_tap_tell_membership(agent, join->via, &join->membership, true);
    }
}

static List *joins_like(struct IpLayer *layer, const Membership *membership)
{
    if (!ip_address_equal(&membership->first, &membership->last))
        return &layer->blocks;
    return &ip_layer_get_group(layer, &membership->first)->joins;
}

static bool is_same(const Join *join, const Agent *owner, const Agent *via,
                    const Membership *membership)
{
    return join->via == via && ip_address_equal(&join->membership.first, &membership->first) &&
           ip_address_equal(&join->membership.last, &membership->last) && join->owner == owner;
}

static void add_join(const Agent *owner, Agent *via, const Membership *membership, bool is_member)
{
    struct IpLayer *layer = via->host->ip;
    List *joins = joins_like(layer, membership);

    LIST_FOR_EACH (item, joins) {
        const Join *join = CONTAINER_OF(item, Join, in_group);

        if (is_same(join, owner, via, membership) &&
            value_equal(join->membership.scope, membership->scope) &&
            ip_address_equal(&join->membership.source, &membership->source))
            return;
    }

    Join *join = g_new(Join, 1);

    *join = (Join){.membership = *membership, .via = via, .owner = owner, .is_member = is_member};
    join->membership.scope = value_copy(membership->scope);
    list_append(&layer->joins, &join->in_layer);
    list_append(joins, &join->in_group);
    announce(join, true);
}

static void remove_join(Join *join)
{
    list_remove(&join->in_layer);
    list_remove(&join->in_group);
    announce(join, false);
    join_free(join);
}

/* With no scope given, the group is left in every scope, and likewise for every source. */
static void remove_joins(const Agent *owner, Agent *via, const Membership *membership)
{
    LIST_FOR_EACH (item, joins_like(via->host->ip, membership)) {
        Join *join = CONTAINER_OF(item, Join, in_group);

        if (is_same(join, owner, via, membership) &&
            (!membership->scope || value_equal(join->membership.scope, membership->scope)) &&
            (membership->source.length == 0 ||
             ip_address_equal(&join->membership.source, &membership->source)))
            remove_join(join);
    }
}

void ip_layer_undo_joins(const Agent *owner)
{
    LIST_FOR_EACH (item, &owner->host->ip->joins) {
        Join *join = CONTAINER_OF(item, Join, in_layer);

        if (join->owner == owner)
            remove_join(join);
    }
}

static bool check_membership(const Agent *via, const Membership *membership, GError **error)
{
    if (membership->first.length != membership->last.length)
        return fail_input(error, "option 'through': a block cannot mix IPv4 and IPv6");
    if (ip_address_compare(&membership->first, &membership->last, NULL) > 0)
        return fail_input(error, "option 'through': the block ends before it begins");
    if (!via->model->join || !via->model->leave)
        return fail_input(error, "%s only sends", via->name);
    return !via->model->check_join || via->model->check_join(via, membership, error);
}

static bool check_sources(const Agent *via, const GPtrArray *sources, GError **error)
{
    if (!via->model->joins_sources)
        return fail_input(error, "option 'source': %s can only join for all sources", via->name);
    if (sources->len == 0)
        return fail_input(error, "option 'source': expected at least one host");
    return !g_ptr_array_find((GPtrArray *)sources, via->host, NULL) ||
           fail_input(error, "option 'source': '%s' cannot listen to itself",
                      via->host->node->name);
}

static void set_joined(Agent *via, const Membership *membership, bool joined)
{
    if (joined)
        add_join(NULL, via, membership, false);
    else
        remove_joins(NULL, via, membership);
}

/* A scenario names a host, which means each address that it can send from. */
static void set_joined_for(Agent *via, Membership membership, const Host *source, bool joined)
{
    uint32_t interfaces = 0;

    for (guint i = 0; i < source->agents->len; i++)
        interfaces += interface_carries(source->agents->pdata[i], &membership.first);
    source->ip->is_named = true;
    for (uint32_t rank = 0; rank < MAX(interfaces, 1); rank++) {
        membership.source = host_ranked_address(source, rank, membership.first.length);
        set_joined(via, &membership, joined);
    }
}

void ip_layer_extend_source_joins(const Host *source)
{
    const GPtrArray *hosts = source->world->hosts;

    for (guint i = 0; source->ip->is_named && i < hosts->len; i++) {
        LIST_FOR_EACH (item, &((Host *)hosts->pdata[i])->ip->joins) {
            const Join *join = CONTAINER_OF(item, Join, in_layer);

            if (world_host_at(source->world, &join->membership.source) == source)
                set_joined_for(join->via, join->membership, source, true);
        }
    }
}

static bool change_membership(Host *host, const IpAddress *group, const Value *options, bool joined,
                              GError **error)
{
    MembershipConfig config = {.through = *group};
    const bool parsed = options_parse(membership_options, options, &config, error);
    g_autoptr(Value) scope = config.scope;
    g_autoptr(GPtrArray) sources = config.sources;
    Agent *via = parsed ? ip_layer_choose_interface(host, group, config.via, error) : NULL;
    const Membership membership = {*group, config.through, .scope = scope};

    if (!via || !check_membership(via, &membership, error) ||
        (sources && !check_sources(via, sources, error)))
        return false;
    if (!sources)
        set_joined(via, &membership, joined);
    for (guint i = 0; sources && i < sources->len; i++)
        set_joined_for(via, membership, sources->pdata[i], joined);
    return true;
}

bool host_join(Host *host, const IpAddress *group, const Value *options, GError **error)
{
    return change_membership(host, group, options, true, error);
}

bool host_leave(Host *host, const IpAddress *group, const Value *options, GError **error)
{
    return change_membership(host, group, options, false, error);
}

static bool join_for_agent(const Agent *agent, Agent *interface, const IpAddress *first,
                           const IpAddress *last, bool is_member)
{
    const Membership membership = {*first, *last, .forwarding = true};

    if (!interface_carries(interface, first) || !check_membership(interface, &membership, NULL))
        return false;
    add_join(agent, interface, &membership, is_member);
    return true;
}

bool agent_join(Agent *agent, Agent *interface, const IpAddress *first, const IpAddress *last)
{
    return join_for_agent(agent, interface, first, last, false);
}

bool agent_join_as_member(Agent *agent, Agent *interface, const IpAddress *group)
{
    return join_for_agent(agent, interface, group, group, true);
}

void agent_leave(Agent *agent, Agent *interface, const IpAddress *first, const IpAddress *last)
{
    if (agent->phase == AGENT_RUNNING)
        remove_joins(agent, interface, &(Membership){*first, *last, .forwarding = true});
}

/* What it has joined. */

static bool any_covers(const List *joins, const Agent *via, const IpAddress *group, bool agents_too)
{
    LIST_FOR_EACH (item, joins) {
        const Join *join = CONTAINER_OF(item, Join, in_group);

        if (join->via == via && (agents_too || !join->owner) &&
            membership_covers(&join->membership, group))
            return true;
    }
    return false;
}

static bool joined_through(const Agent *interface, const IpAddress *group, bool agents_too)
{
    struct IpLayer *layer = interface->host->ip;
    const Group *known = find_group(layer, group);

    return (known && any_covers(&known->joins, interface, group, agents_too)) ||
           any_covers(&layer->blocks, interface, group, agents_too);
}

bool ip_layer_has_joined_through(const Agent *interface, const IpAddress *group)
{
    return joined_through(interface, group, true);
}

bool interface_has_listener(const Agent *interface, const IpAddress *group)
{
    return joined_through(interface, group, false);
}

/* A NULL stands for any. */
static inline bool application_wants(const List *joins, const IpAddress *group,
                                     const IpAddress *source)
{
    LIST_FOR_EACH (item, joins) {
        const Membership *membership = &CONTAINER_OF(item, Join, in_group)->membership;

        if (!membership->forwarding && (!group || membership_covers(membership, group)) &&
            (membership->source.length == 0 || !source ||
             ip_address_equal(&membership->source, source)))
            return true;
    }
    return false;
}

static inline bool has_joined(const struct IpLayer *layer, const Group *known,
                              const IpAddress *group, const IpAddress *source)
{
    return (known && (known->wants_all || application_wants(&known->joins, NULL, source))) ||
           application_wants(&layer->blocks, group, source);
}

bool host_has_joined(const Host *host, const IpAddress *group)
{
    return has_joined(host->ip, find_group(host->ip, group), group, NULL);
}

bool host_listens_to(const Host *host, const IpAddress *group, const IpAddress *source)
{
    return has_joined(host->ip, find_group(host->ip, group), group, source);
}
