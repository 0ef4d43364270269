#include "sim/trace/joins.h"

#include "sim/trace/path_times.h"

#include <math.h>

typedef struct {
    SimTime longest;   /* from a fault until a join that it held up was served */
    SimTime abandoned; /* when the last such join that ended unserved was made; -1 if none did */
} Held;

static SimTime now_of(const Joins *joins)
{
    return clock_now(joins->flights->world->clock);
}

static Held *held_of(Joins *joins, const Group *group)
{
    static const Held none = {0, -1};

    while (joins->held->len <= group->number)
        g_array_append_val(joins->held, none);
    return &g_array_index(joins->held, Held, group->number);
}

static void add_missed(void *context, const Missing *missing)
{
    Stay *stay = context;
    const Reason *reason = missing->reason;

    if (missing->sent < stay->joined)
        return;
    stay->first_missed = MIN(stay->first_missed, missing->sent);
    stay->last_missed = MAX(stay->last_missed, missing->sent);
    if (reason && reason->fault && reason->fault->start <= stay->joined && !stay->fault)
        stay->fault = reason->fault;
}

void joins_note_loss(const Missing *missing)
{
    Member *member = missing->pair->member;

    if (member->is_waiting)
        add_missed(&member->stay, missing);
}

Stay joins_read_stay(const Joins *joins, const Member *member)
{
    const GPtrArray *streams = member->group->streams;
    Stay stay = member->stay;

    for (guint i = 0; member->is_waiting && i < streams->len; i++) {
        Pair *pair = stream_find_pair(streams->pdata[i], member->host);

        if (pair)
            flights_visit_awaited(joins->flights, pair, add_missed, &stay);
    }
    return stay;
}

bool stay_is_unserved(const Stay *stay)
{
    return stay->first_packet == TIME_NEVER && stay->last_missed - stay->first_missed > OVERDUE;
}

static void end_stay(Joins *joins, Member *member)
{
    Stay *stay = &member->stay;

    *stay = joins_read_stay(joins, member);
    stay->left = member->heard_at = now_of(joins);
    member->group->totals.leaves++;
    if (stay_is_unserved(stay))
        member->group->totals.joins_unserved += stay->joined >= joins->counted_from;
    if (stay_is_unserved(stay) && stay->fault) {
        Held *held = held_of(joins, member->group);

        held->longest = MAX(held->longest, stay->last_missed - stay->fault->start);
        held->abandoned = MAX(held->abandoned, stay->joined);
    }
    if (joins->stay_ended)
        joins->stay_ended(joins->context, member, stay);
}

static void set_waiting(Joins *joins, Member *member, bool is_waiting)
{
    joins->waiting = joins->waiting - member->is_waiting + is_waiting;
    member->is_waiting = is_waiting;
}

void joins_note_change(Joins *joins, Member *member)
{
    if (member->joined) {
        member->stay = (Stay){now_of(joins), TIME_NEVER, TIME_NEVER,      TIME_NEVER,
                              TIME_NEVER,    TIME_NEVER, .last_missed = 0};
        member->heard_at = TIME_NEVER;
    } else {
        end_stay(joins, member);
    }
    set_waiting(joins, member, member->joined);
}

/* With a silent sender no packet is lost, yet a fault may have taken the join's own messages. */
static void note_hold(Joins *joins, Member *member, const PathTimes *path, const Stream *stream,
                      uint32_t sequence)
{
    Stay *stay = &member->stay;
    const Harm harm = blame_control(joins->flights->blame, member->host, stay->joined);
    const bool is_harmed =
        harm.fault && harm.fault->start <= stay->joined && harm.first < stay->ready;
    SimTime served = stay->joined + stay->setup;

    if (is_harmed && !stay->fault && stay->ready > stay->joined)
        stay->fault = harm.fault;
    if (!stay->fault)
        return;
    if (is_harmed && harm.fault == stay->fault)
        served = MAX(served, stay->ready - path_times_idle_wait(path, stream, sequence, harm.last));

    Held *held = held_of(joins, member->group);

    held->longest = MAX(held->longest, served - stay->fault->start);
}

void joins_note_first_packet(Joins *joins, const Pair *pair, uint32_t sequence)
{
    Member *member = pair->member;
    Stay *stay = &member->stay;
    DeliveryTotals *totals = &member->group->totals;
    const PathTimes path =
        path_times_trace(joins->flights, pair, sequence, (const Fault *[]){stay->fault, NULL});

    set_waiting(joins, member, false);
    stay->first_packet = now_of(joins);
    stay->ready = MAX(MAX(path.complete, path.unblocked), stay->joined);
    stay->setup = stay->ready - stay->joined -
                  path_times_idle_wait(&path, pair->stream, sequence, stay->joined);
    joins->last_served = MAX(joins->last_served, stay->joined);
    note_hold(joins, member, &path, pair->stream, sequence);
    if (stay->joined < joins->counted_from)
        return;
    totals->joins_answered++;
    totals->join_latency_sum_s += time_seconds(stay->first_packet - stay->joined);
    totals->join_ready_sum_s += time_seconds(stay->ready - stay->joined);
    totals->join_setup_sum_s += time_seconds(stay->setup);
}

/* Reading. */

static uint64_t count_waiting(const Joins *joins, const Group *group, bool held_by_fault)
{
    uint64_t count = 0;

    for (guint i = 0; i < group->members->len; i++) {
        const Member *member = group->members->pdata[i];

        if (!member->is_waiting)
            continue;

        const Stay stay = joins_read_stay(joins, member);

        count += stay_is_unserved(&stay) &&
                 (held_by_fault ? stay.fault && member->live : stay.joined >= joins->counted_from);
    }
    return count;
}

uint64_t joins_count_unserved(const Joins *joins, const Group *only)
{
    const GPtrArray *groups = joins->flights->roster->groups;
    uint64_t count = only ? count_waiting(joins, only, false) : 0;

    for (guint i = 0; !only && i < groups->len; i++)
        count += count_waiting(joins, groups->pdata[i], false);
    return count;
}

/* A member that gave up shows no lasting failure if a later join was served. */
double joins_failover_s(const Joins *joins, const Group *only)
{
    const GPtrArray *groups = joins->flights->roster->groups;
    SimTime longest = 0;

    for (guint i = 0; i < groups->len; i++) {
        const Held *held = i < joins->held->len ? &g_array_index(joins->held, Held, i) : NULL;

        if (only && only != groups->pdata[i])
            continue;
        if (count_waiting(joins, groups->pdata[i], true) > 0 ||
            (held && held->abandoned > joins->last_served))
            return NAN;
        longest = MAX(longest, held ? held->longest : 0);
    }
    return time_seconds(longest);
}

void joins_init(Joins *joins, const Flights *flights)
{
    *joins = (Joins){flights, .held = g_array_new(FALSE, FALSE, sizeof(Held)), .last_served = -1};
}

void joins_reset(Joins *joins)
{
    joins->counted_from = now_of(joins);
    g_array_set_size(joins->held, 0);
}

void joins_clear(Joins *joins)
{
    g_array_unref(joins->held);
}
