/* Memory grows with the pairs of sender and receiver, and not with the packets. */
#include "sim/trace/delivery.h"

#include "sim/host/application.h"

enum { SPANS_KEPT = 64 };

static const SimTime OVERDUE = TIME_S;

typedef struct DeliveryMember {
    const Host *host;
    struct DeliveryGroup *group;
    bool joined, live;
    SimTime joined_at; /* TIME_NEVER once a packet has come */
    SimTime heard_at;  /* after leaving: the leave, or the last packet since; else TIME_NEVER */
} Member;

typedef struct DeliveryGroup {
    IpAddress address;
    NumberMap members_by_host, streams_by_host;
    GPtrArray *members, *streams;
} Group;

static SimTime now_of(const Delivery *delivery)
{
    return clock_now(delivery->world->clock);
}

static void *lookup(const NumberMap *map, const Host *host)
{
    return number_map_get(map, host->number).pointer;
}

static void remember_span(GArray **spans, Span span)
{
    if (!*spans)
        *spans = g_array_new(FALSE, FALSE, sizeof(Span));
    if ((*spans)->len >= SPANS_KEPT)
        g_array_remove_index(*spans, 0);
    g_array_append_val(*spans, span);
}

static Span *find_span(const GArray *spans, uint32_t sequence)
{
    for (guint i = spans ? spans->len : 0; i-- > 0;) {
        Span *span = &g_array_index(spans, Span, i);

        if (span->from <= sequence && sequence < span->until)
            return span;
    }
    return NULL;
}

/* Pairs. */

static void pair_free(void *data)
{
    Pair *pair = data;

    g_clear_pointer(&pair->due_earlier, g_array_unref);
    g_clear_pointer(&pair->missing, g_array_unref);
    g_free(pair);
}

static Pair *get_pair(Stream *stream, Member *member)
{
    Pair *pair = lookup(&stream->by_receiver, member->host);

    if (!pair) {
        pair = g_new(Pair, 1);
        *pair = (Pair){member, .stream = stream, .receiver = member->host};
        number_map_add(&stream->by_receiver, member->host->number)->pointer = pair;
        g_ptr_array_add(stream->pairs, pair);
    }
    return pair;
}

uint64_t pair_due_count(const Pair *pair)
{
    const uint32_t from = MAX(pair->due_from, pair->stream->counted_from);

    return pair->due_earlier_count + (pair->is_due ? pair->stream->latest.sequence - from : 0);
}

static uint32_t overlap(Span a, Span b)
{
    const uint32_t from = MAX(a.from, b.from), until = MIN(a.until, b.until);

    return until > from ? until - from : 0;
}

uint32_t pair_arrivals_within(const Pair *pair, Span recent)
{
    uint32_t arrivals = overlap(recent, (Span){0, pair->expected});

    for (guint i = 0; pair->missing && i < pair->missing->len; i++)
        arrivals -= overlap(recent, g_array_index(pair->missing, Span, i));
    return arrivals;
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
    stream->due_count = is_due ? stream->due_count + 1 : stream->due_count - 1;
    pair->due_earlier_count = pair_due_count(pair);
    if (pair->is_due && pair->due_from < stream->latest.sequence)
        remember_span(&pair->due_earlier, (Span){pair->due_from, stream->latest.sequence});
    pair->is_due = is_due;
    pair->due_from = stream->latest.sequence;
    pair->due_since = now;
}

static bool was_due(const Pair *pair, uint32_t sequence)
{
    return (pair->is_due && sequence >= pair->due_from) || find_span(pair->due_earlier, sequence);
}

static SimTime outage_start(const Pair *pair)
{
    return MAX(pair->latest_sent, pair->due_since);
}

static bool has_missed(const Pair *pair, uint32_t before)
{
    return pair->is_due && before > MAX(pair->expected, pair->due_from);
}

/* False for a second copy. */
static bool note_arrival(const Delivery *delivery, Pair *pair, const Packet *packet)
{
    if (packet->sequence < pair->expected) {
        Span *gap = find_span(pair->missing, packet->sequence);

        if (!gap)
            return false;

        const Span below = {gap->from, packet->sequence};

        gap->from = packet->sequence + 1;
        if (below.from < below.until)
            remember_span(&pair->missing, below);
        return true;
    }
    if (packet->sequence > pair->expected) {
        remember_span(&pair->missing, (Span){pair->expected, packet->sequence});
        if (has_missed(pair, packet->sequence) && delivery->outage_ended)
            delivery->outage_ended(delivery->outage_context, pair, outage_start(pair));
    }
    pair->expected = packet->sequence + 1;
    pair->latest_sent = packet->sent;
    return true;
}

/* Members. */

static Member *get_member(Delivery *delivery, Group *group, const Host *host)
{
    Member *member = lookup(&group->members_by_host, host);

    if (member)
        return member;
    member = g_new(Member, 1);
    *member = (Member){host, group, .joined_at = TIME_NEVER, .heard_at = TIME_NEVER};
    number_map_add(&group->members_by_host, host->number)->pointer = member;
    g_ptr_array_add(group->members, member);
    if (host->number >= delivery->memberships->len)
        g_ptr_array_set_size(delivery->memberships, (gint)host->number + 1);
    if (!delivery->memberships->pdata[host->number])
        delivery->memberships->pdata[host->number] = g_ptr_array_new();
    g_ptr_array_add(delivery->memberships->pdata[host->number], member);
    return member;
}

static void update_member(Delivery *delivery, Member *member)
{
    Group *group = member->group;
    const SimTime now = now_of(delivery);
    const bool joined = host_has_joined(member->host, &group->address);
    const bool live = joined && !host_is_crashed(member->host);

    if (joined != member->joined) {
        member->joined = joined;
        member->joined_at = joined ? now : TIME_NEVER;
        member->heard_at = joined ? TIME_NEVER : now;
        delivery->totals.leaves += !joined;
    }
    member->live = live;
    for (guint i = 0; i < group->streams->len; i++)
        set_due(group->streams->pdata[i], member, now);
}

/* Groups and streams. */

static void group_free(void *data)
{
    Group *group = data;

    number_map_clear(&group->members_by_host);
    number_map_clear(&group->streams_by_host);
    g_ptr_array_unref(group->members);
    g_ptr_array_unref(group->streams);
    g_free(group);
}

static Group *find_or_add_group(Delivery *delivery, const IpAddress *address)
{
    Group *group = g_tree_lookup(delivery->groups, address);

    if (!group) {
        group = g_new(Group, 1);
        *group = (Group){*address, .members = g_ptr_array_new_with_free_func(g_free),
                         .streams = g_ptr_array_new()};
        g_tree_insert(delivery->groups, &group->address, group);
        for (guint i = 0; i < delivery->block_members->len; i++)
            update_member(delivery, get_member(delivery, group, delivery->block_members->pdata[i]));
    }
    return group;
}

static inline Group *get_group(Delivery *delivery, const IpAddress *address)
{
    if (!delivery->latest || !ip_address_equal(&delivery->latest->address, address))
        delivery->latest = find_or_add_group(delivery, address);
    return delivery->latest;
}

static void stream_free(void *data)
{
    Stream *stream = data;

    number_map_clear(&stream->by_receiver);
    g_ptr_array_unref(stream->pairs);
    g_free(stream);
}

static Stream *stream_new(Delivery *delivery, Group *group, const Host *sender)
{
    Stream *stream = g_new(Stream, 1);

    *stream = (Stream){sender, group, .pairs = g_ptr_array_new_with_free_func(pair_free)};
    number_map_add(&group->streams_by_host, sender->number)->pointer = stream;
    g_ptr_array_add(group->streams, stream);
    g_ptr_array_add(delivery->streams, stream);
    for (guint i = 0; i < group->members->len; i++) {
        Member *member = group->members->pdata[i];

        if (member->live)
            set_due(stream, member, now_of(delivery));
    }
    return stream;
}

const IpAddress *stream_group(const Stream *stream)
{
    return &stream->group->address;
}

/* What the host layer reports. */

static void on_membership(void *context, const Host *host, const Membership *membership,
                          G_GNUC_UNUSED bool joined)
{
    Delivery *delivery = context;

    if (membership->forwarding)
        return;
    if (ip_address_equal(&membership->first, &membership->last))
        get_group(delivery, &membership->first);
    else if (!g_ptr_array_find(delivery->block_members, host, NULL))
        g_ptr_array_add(delivery->block_members, (void *)host);
    for (GTreeNode *node = g_tree_lower_bound(delivery->groups, &membership->first);
         node && membership_covers(membership, g_tree_node_key(node));
         node = g_tree_node_next(node))
        update_member(delivery, get_member(delivery, g_tree_node_value(node), host));
}

static void on_crash(void *context, const Host *host, G_GNUC_UNUSED bool crashed)
{
    Delivery *delivery = context;
    const GPtrArray *members = host->number < delivery->memberships->len
                                   ? delivery->memberships->pdata[host->number]
                                   : NULL;

    for (guint i = 0; members && i < members->len; i++)
        update_member(delivery, members->pdata[i]);
}

static void on_sent(void *context, const Packet *packet)
{
    Delivery *delivery = context;
    Group *group = get_group(delivery, &packet->group);
    Stream *stream = lookup(&group->streams_by_host, packet->sender);

    if (!stream)
        stream = stream_new(delivery, group, packet->sender);
    stream->latest = (Mark){packet->sequence + 1, packet->sent};
    if (packet->sequence == 0 || packet->sent - stream->marks[0].time >= OVERDUE) {
        stream->marks[1] = stream->marks[0];
        stream->marks[0] = stream->latest;
    }
    delivery->totals.sent++;
    delivery->totals.due += stream->due_count;
}

static void count_unwanted(DeliveryTotals *totals, Pair *pair, SimTime now)
{
    Member *member = pair->member;

    pair->unwanted++;
    totals->unwanted++;
    if (member->heard_at != TIME_NEVER) {
        totals->leave_latency_sum_s += time_seconds(now - member->heard_at);
        member->heard_at = now;
    }
}

static void count_delivered(DeliveryTotals *totals, Pair *pair, SimTime latency)
{
    pair->delivered++;
    pair->latency_sum_s += time_seconds(latency);
    totals->delivered++;
    histogram_add(&totals->latency, latency);
}

static void on_arrived(void *context, const Host *host, const Packet *packet, bool wanted)
{
    Delivery *delivery = context;
    DeliveryTotals *totals = &delivery->totals;
    const SimTime now = now_of(delivery);
    Group *group = get_group(delivery, &packet->group);
    Stream *stream = lookup(&group->streams_by_host, packet->sender);

    /* A scenario's own agent can make up packets that no application sent. */
    if (!stream || packet->sequence >= stream->latest.sequence || packet->sent < 0 ||
        packet->sent > now)
        return;

    Pair *pair = lookup(&stream->by_receiver, host);

    if (!pair)
        pair = get_pair(stream, get_member(delivery, group, host));
    if (!wanted) {
        count_unwanted(totals, pair, now);
        return;
    }
    if (pair->member->joined_at != TIME_NEVER) {
        totals->joins_answered++;
        totals->join_latency_sum_s += time_seconds(now - pair->member->joined_at);
        pair->member->joined_at = TIME_NEVER;
    }
    if (!note_arrival(delivery, pair, packet)) {
        pair->duplicates++;
        totals->duplicates++;
    } else if (packet->sequence >= stream->counted_from && was_due(pair, packet->sequence)) {
        count_delivered(totals, pair, now - packet->sent);
    }
}

/* The whole. */

static void free_memberships(void *members)
{
    if (members)
        g_ptr_array_unref(members);
}

void delivery_init(Delivery *delivery, World *world)
{
    *delivery = (Delivery){
        .world = world,
        .groups = g_tree_new_full(ip_address_compare, NULL, NULL, group_free),
        .streams = g_ptr_array_new_with_free_func(stream_free),
        .block_members = g_ptr_array_new(),
        .memberships = g_ptr_array_new_with_free_func(free_memberships),
    };
    world_observe(world, &(HostObserver){delivery, .membership_changed = on_membership,
                                         .host_crashed = on_crash, .packet_sent = on_sent,
                                         .packet_arrived = on_arrived});
}

void delivery_clear(Delivery *delivery)
{
    histogram_clear(&delivery->totals.latency);
    g_ptr_array_unref(delivery->streams);
    g_ptr_array_unref(delivery->block_members);
    g_ptr_array_unref(delivery->memberships);
    g_tree_unref(delivery->groups);
}

static gboolean reset_members(G_GNUC_UNUSED void *address, void *group, void *context)
{
    const GPtrArray *members = ((Group *)group)->members;

    for (guint i = 0; i < members->len; i++) {
        Member *member = members->pdata[i];

        member->heard_at = TIME_NEVER;
        if (member->joined_at < now_of(context))
            member->joined_at = TIME_NEVER;
    }
    return FALSE;
}

void delivery_reset(Delivery *delivery)
{
    histogram_clear(&delivery->totals.latency);
    delivery->totals = (DeliveryTotals){0};
    g_tree_foreach(delivery->groups, reset_members, delivery);
    for (guint i = 0; i < delivery->streams->len; i++) {
        Stream *stream = delivery->streams->pdata[i];

        stream->counted_from = stream->latest.sequence;
        for (guint j = 0; j < stream->pairs->len; j++) {
            Pair *pair = stream->pairs->pdata[j];

            pair->due_earlier_count = pair->delivered = pair->duplicates = pair->unwanted = 0;
            pair->latency_sum_s = 0;
        }
    }
}

/* The packets before this one should have arrived by now. */
static uint32_t overdue_before(const Stream *stream, SimTime now)
{
    const Mark *const marks[] = {&stream->latest, &stream->marks[0], &stream->marks[1]};

    for (size_t i = 0; i < G_N_ELEMENTS(marks); i++) {
        if (now - marks[i]->time >= OVERDUE)
            return marks[i]->sequence;
    }
    return 0;
}

static bool is_working(const Host *host)
{
    return !host_is_crashed(host) && host->hangs == 0;
}

void delivery_find_outages(const Delivery *delivery, OutageSink *sink, void *context)
{
    for (guint i = 0; i < delivery->streams->len; i++) {
        const Stream *stream = delivery->streams->pdata[i];
        const uint32_t overdue = overdue_before(stream, now_of(delivery));

        for (guint j = 0; j < stream->pairs->len && is_working(stream->sender); j++) {
            const Pair *pair = stream->pairs->pdata[j];

            if (has_missed(pair, overdue) && is_working(pair->receiver))
                sink(context, pair, outage_start(pair));
        }
    }
}
