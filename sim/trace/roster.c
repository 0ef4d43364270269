#include "sim/trace/roster.h"

#include "sim/host/storage.h"
#include "sim/ip/application.h"

enum { PAIRS_PREFETCHED = 256 };

/* Random gaps that are this short on average make no difference worth telling. */
static const SimTime STEADY_POISSON_GAP = 100 * TIME_MS;

static SimTime now_of(const Roster *roster)
{
    return clock_now(roster->world->clock);
}

static void *lookup(const NumberMap *map, const Host *host)
{
    return number_map_get(map, host->number).pointer;
}

/* Pairs. */

static void pair_free(void *data)
{
    Pair *pair = data;

    g_free(pair->due_earlier);
    g_free(pair->missing);
    g_free(pair->outage);
    slabs_give_back(world_slabs(pair->receiver->world), pair, WHOLE_LINES(sizeof *pair));
}

Pair *stream_find_pair(const Stream *stream, const Host *receiver)
{
    return lookup(&stream->by_receiver, receiver);
}

void stream_prefetch_pairs(const Stream *stream)
{
    number_map_prefetch(&stream->by_receiver);
    for (guint i = 0; i < MIN(stream->pairs->len, PAIRS_PREFETCHED); i++)
        prefetch_lines(stream->pairs->pdata[i], 1);
}

static Pair *get_pair(Stream *stream, Member *member)
{
    Pair *pair = stream_find_pair(stream, member->host);

    if (!pair) {
        pair = slabs_take(world_slabs(member->host->world), WHOLE_LINES(sizeof *pair));
        *pair = (Pair){member, stream->pairs->len, .stream = stream, .receiver = member->host};
        number_map_add(&stream->by_receiver, member->host->number)->pointer = pair;
        g_ptr_array_add(stream->pairs, pair);
        g_array_set_size(stream->due, pair->index / 64 + 1);
    }
    return pair;
}

uint64_t pair_due_count(const Pair *pair)
{
    const uint32_t from = MAX(pair->due_from, pair->stream->counted_from);

    return pair->due_earlier_count + (pair->is_due ? pair->stream->sent - from : 0);
}

bool pair_was_due(const Pair *pair, uint32_t sequence)
{
    return (pair->is_due && sequence >= pair->due_from) || spans_find(pair->due_earlier, sequence);
}

static void set_due(Stream *stream, Member *member, SimTime now)
{
    if (stream->sender == member->host)
        return;

    Pair *pair = get_pair(stream, member);
    const IpAddress *group = &stream->group->address;
    const IpAddress source = host_ip_address(stream->sender, group->length);
    const bool is_due = member->live && host_listens_to(member->host, group, &source);

    if (pair->is_due == is_due)
        return;
    pair->due_earlier_count = (uint32_t)pair_due_count(pair);
    if (pair->is_due && pair->due_from < stream->sent)
        spans_add(&pair->due_earlier, (Span){pair->due_from, stream->sent});
    pair->is_due = is_due;
    pair->due_from = stream->sent;
    pair->due_since = now;
    g_array_index(stream->due, uint64_t, pair->index / 64) ^= UINT64_C(1) << pair->index % 64;
    stream->due_count = pair->is_due ? stream->due_count + 1 : stream->due_count - 1;
}

/* Members. */

static Member *get_member(Roster *roster, Group *group, const Host *host)
{
    Member *member = lookup(&group->members_by_host, host);

    if (member)
        return member;
    member = g_new(Member, 1);
    *member = (Member){
        .host = host, .group = group, .heard_at = TIME_NEVER, .left_at = -1, .down_at = -1};
    number_map_add(&group->members_by_host, host->number)->pointer = member;
    g_ptr_array_add(group->members, member);
    if (host->number >= roster->memberships->len)
        g_ptr_array_set_size(roster->memberships, (gint)host->number + 1);
    if (!roster->memberships->pdata[host->number])
        roster->memberships->pdata[host->number] = g_ptr_array_new();
    g_ptr_array_add(roster->memberships->pdata[host->number], member);
    return member;
}

Pair *roster_add_pair(Roster *roster, Stream *stream, const Host *receiver)
{
    return get_pair(stream, get_member(roster, stream->group, receiver));
}

static void update_member(Roster *roster, Member *member)
{
    const Group *group = member->group;
    const SimTime now = now_of(roster);
    const bool joined = host_has_joined(member->host, &group->address);
    const bool live = joined && !host_is_crashed(member->host);

    if (joined != member->joined) {
        member->joined = joined;
        roster->listener(roster->context, member);
    }
    if (member->live && !live)
        *(joined ? &member->down_at : &member->left_at) = now;
    member->live = live;
    for (guint i = 0; i < group->streams->len; i++)
        set_due(group->streams->pdata[i], member, now);
}

static void on_membership(void *context, const Host *host, const Membership *membership,
                          G_GNUC_UNUSED bool joined)
{
    Roster *roster = context;

    if (membership->forwarding)
        return;
    if (ip_address_equal(&membership->first, &membership->last))
        roster_find_or_add_group(roster, &membership->first);
    else if (!g_ptr_array_find(roster->block_members, host, NULL))
        g_ptr_array_add(roster->block_members, (void *)host);
    for (GTreeNode *node = g_tree_lower_bound(roster->groups_by_address, &membership->first);
         node && membership_covers(membership, g_tree_node_key(node));
         node = g_tree_node_next(node))
        update_member(roster, get_member(roster, g_tree_node_value(node), host));
}

static void on_crash(void *context, const Host *host, G_GNUC_UNUSED bool crashed)
{
    Roster *roster = context;
    const GPtrArray *members =
        host->number < roster->memberships->len ? roster->memberships->pdata[host->number] : NULL;

    for (guint i = 0; members && i < members->len; i++)
        update_member(roster, members->pdata[i]);
}

/* Groups. */

static void group_free(void *data)
{
    Group *group = data;

    histogram_clear(&group->latency);
    number_map_clear(&group->members_by_host);
    number_map_clear(&group->streams_by_host);
    g_ptr_array_unref(group->members);
    g_ptr_array_unref(group->streams);
    g_free(group);
}

Group *roster_find_or_add_group(Roster *roster, const IpAddress *address)
{
    Group *group = roster_find_group(roster, address);

    if (group)
        return group;
    group = g_new(Group, 1);
    *group = (Group){*address, .members = g_ptr_array_new_with_free_func(g_free),
                     .streams = g_ptr_array_new(), .number = roster->groups->len};
    g_tree_insert(roster->groups_by_address, &group->address, group);
    g_ptr_array_add(roster->groups, group);
    for (guint i = 0; i < roster->block_members->len; i++)
        update_member(roster, get_member(roster, group, roster->block_members->pdata[i]));
    return group;
}

/* Streams. */

static void stream_free(void *data)
{
    Stream *stream = data;

    number_map_clear(&stream->by_receiver);
    number_map_clear(&stream->fed_by);
    g_ptr_array_unref(stream->pairs);
    g_array_unref(stream->due);
    g_free(stream);
}

static Stream *stream_new(Roster *roster, Group *group, const Host *sender)
{
    Stream *stream = g_new(Stream, 1);

    *stream = (Stream){sender, group, .first_sent = now_of(roster),
                       .pairs = g_ptr_array_new_with_free_func(pair_free),
                       .due = g_array_new(FALSE, TRUE, sizeof(uint64_t))};
    g_array_set_size(stream->due, 1);
    number_map_add(&group->streams_by_host, sender->number)->pointer = stream;
    g_ptr_array_add(group->streams, stream);
    g_ptr_array_add(roster->streams, stream);
    for (guint i = 0; i < group->members->len; i++) {
        Member *member = group->members->pdata[i];

        if (member->live)
            set_due(stream, member, now_of(roster));
    }
    return stream;
}

static bool never_pauses(const FlowConfig *config)
{
    if (config->arrivals == ARRIVALS_POISSON)
        return config->interval <= STEADY_POISSON_GAP;
    return config->arrivals == ARRIVALS_CONSTANT && config->interval > 0;
}

bool stream_is_steady(const Stream *stream)
{
    return stream->flow->packet && never_pauses(&stream->flow->config);
}

/* A scenario that sends each packet itself keeps a beat as well, by equal gaps. */
static bool is_pause(const Stream *stream, const Flow *flow, SimTime gap)
{
    if (stream->sent == 0)
        return true;
    return gap > flow->config.interval && gap != stream->latest_gap &&
           !(flow->sent > 1 && never_pauses(&flow->config));
}

Stream *roster_add_packet(Roster *roster, const Packet *packet)
{
    Group *group = roster_find_or_add_group(roster, &packet->group);
    Stream *stream = lookup(&group->streams_by_host, packet->sender);

    if (!stream)
        stream = stream_new(roster, group, packet->sender);

    const SimTime gap = packet->sent - stream->latest_sent;

    if (is_pause(stream, packet->flow, gap)) {
        stream->pauses[1] = stream->pauses[0];
        stream->pauses[0] = (Pause){packet->sequence, stream->latest_sent, packet->sent};
    }
    if (gap > 0 && stream->sent > 0)
        stream->latest_gap = gap;
    stream->sent = packet->sequence + 1;
    stream->latest_sent = packet->sent;
    stream->flow = packet->flow;
    stream->origin = packet->origin;
    return stream;
}

const Pause *stream_pause_before(const Stream *stream, uint32_t sequence)
{
    return &stream->pauses[stream->pauses[0].sequence > sequence];
}

/* The whole. */

static void free_memberships(void *members)
{
    if (members)
        g_ptr_array_unref(members);
}

void roster_init(Roster *roster, World *world, MemberListener *listener, void *context)
{
    *roster = (Roster){
        .world = world,
        .groups_by_address = g_tree_new_with_data(ip_address_compare, NULL),
        .groups = g_ptr_array_new_with_free_func(group_free),
        .streams = g_ptr_array_new_with_free_func(stream_free),
        .block_members = g_ptr_array_new(),
        .memberships = g_ptr_array_new_with_free_func(free_memberships),
        .listener = listener,
        .context = context,
    };
    world_observe(world, &(HostObserver){roster, .membership_changed = on_membership,
                                         .host_crashed = on_crash});
}

void roster_clear(Roster *roster)
{
    g_ptr_array_unref(roster->streams);
    g_ptr_array_unref(roster->block_members);
    g_ptr_array_unref(roster->memberships);
    g_tree_unref(roster->groups_by_address);
    g_ptr_array_unref(roster->groups);
}
