#include "sim/trace/failover.h"

#include "sim/host/host.h"
#include "sim/host/invariant.h"
#include "sim/trace/path_times.h"

#include <math.h>

enum { MOST_FAULTS = 8 }; /* of one outage; beyond that, the latest takes the last place */

/* Packets that a pair has lost since its last arrival, from the first that a fault took. */
typedef struct Outage {
    const Fault *faults[MOST_FAULTS + 1]; /* ends with NULL */
    const Fault *blocking;                /* that took the last packet itself; or NULL */
    uint32_t first, last;
    SimTime first_sent, last_sent;
    SimTime due_since; /* the pair's, which changes when it leaves or crashes */
} Outage;

typedef struct {
    SimTime recovered, taken_over; /* 0 if there is none */
} Charge;

typedef struct {
    GArray *charges; /* by fault */
    uint64_t unrecovered_pairs, unjudged_pairs;
} Account;

static SimTime now_of(const Failovers *failovers)
{
    return clock_now(failovers->flights->world->clock);
}

static const GPtrArray *faults_of(const Failovers *failovers)
{
    return faults_all(failovers->flights->blame->faults);
}

/* Accounts. */

static Charge *charge_of(Account *account, guint index)
{
    if (!account->charges)
        account->charges = g_array_new(FALSE, TRUE, sizeof(Charge));
    g_array_set_size(account->charges, MAX(account->charges->len, index + 1));
    return &g_array_index(account->charges, Charge, index);
}

static void charge(const Failovers *failovers, Account *account, const Outage *outage,
                   SimTime recovered)
{
    for (const Fault *const *fault = outage->faults; *fault; fault++) {
        Charge *charge = charge_of(account, (*fault)->number - 1);

        charge->recovered = MAX(charge->recovered, recovered);
        if (failovers->latest_takeover >= (*fault)->start &&
            failovers->latest_takeover <= recovered)
            charge->taken_over = failovers->latest_takeover;
    }
}

static Account *account_of(Failovers *failovers, const Pair *pair)
{
    const guint number = pair->stream->group->number;

    if (number >= failovers->groups->len)
        g_ptr_array_set_size(failovers->groups, (gint)number + 1);
    if (!failovers->groups->pdata[number])
        failovers->groups->pdata[number] = g_new0(Account, 1);
    return failovers->groups->pdata[number];
}

/* Outages. */

static void add_fault(Outage *outage, const Fault *fault)
{
    size_t i = 0;

    while (i < MOST_FAULTS - 1 && outage->faults[i] && outage->faults[i] != fault)
        i++;
    outage->faults[i] = fault;
}

/* A packet that AAL5 merged with a damaged one says nothing of how long the fault lasted. */
static void extend(Outage *outage, const Missing *missing)
{
    const Pair *pair = missing->pair;
    const Reason *reason = missing->reason;
    const Fault *fault = reason->fault;

    if (missing->is_aftermath || !pair->is_due ||
        missing->sequence < MAX(pair->due_from, pair->expected))
        return;
    if (fault && (fault->start < pair->due_since || fault->start <= pair->member->stay.joined))
        fault = NULL;
    if (!outage->faults[0] && !fault)
        return;
    if (!outage->faults[0])
        *outage = (Outage){
            .first = missing->sequence, .first_sent = missing->sent, .due_since = pair->due_since};
    if (fault)
        add_fault(outage, fault);
    outage->first = MIN(outage->first, missing->sequence);
    outage->first_sent = MIN(outage->first_sent, missing->sent);
    if (missing->sequence < outage->last || (!fault && reason->cause != LOST_NO_PATH))
        return;
    outage->last = missing->sequence;
    outage->last_sent = missing->sent;
    outage->blocking = reason->cause == LOST_NO_PATH ? NULL : fault;
}

/* When a cut or a hang ended that was too short to clear a call, and so left the path whole; or 0.
 */
static SimTime end_of_short_block(const Outage *outage)
{
    const Fault *fault = outage->blocking;

    if (!fault || fault->end == TIME_NEVER || fault->is_partial ||
        (fault->node && !fault_hangs(fault)))
        return 0;
    for (guint i = 0; i < fault->links->len && !fault_impairs(fault); i++) {
        if (fault->end - fault->start >= ((const Link *)fault->links->pdata[i])->config.clear_after)
            return 0;
    }
    return fault->end;
}

static void leave_unjudged(const Failovers *failovers, Account *account, const Outage *outage)
{
    account->unjudged_pairs++;
    charge(failovers, account, outage, MAX(outage->last_sent, end_of_short_block(outage)));
}

/* A receiver that crashed is no survivor. One that left has shown a part of the outage. */
static void settle_former(const Failovers *failovers, Account *account, const Pair *pair,
                          const Outage *outage)
{
    if (pair->member->down_at < outage->first_sent ||
        pair->member->down_at > outage->last_sent + OVERDUE)
        leave_unjudged(failovers, account, outage);
}

static void drop_if_former(Failovers *failovers, Pair *pair)
{
    if (!pair->outage || (pair->is_due && pair->outage->due_since == pair->due_since))
        return;
    settle_former(failovers, account_of(failovers, pair), pair, pair->outage);
    g_clear_pointer(&pair->outage, g_free);
}

/* After a pause, another fault's losses say nothing of whether the pair had recovered. */
static bool is_superseded(const Outage *outage, const Missing *missing)
{
    const Fault *fault = missing->reason->fault;

    return outage->faults[0] && fault && fault->start > outage->last_sent &&
           missing->sequence > outage->last &&
           stream_pause_before(missing->pair->stream, missing->sequence)->sequence > outage->last;
}

void failovers_note_loss(Failovers *failovers, const Missing *missing)
{
    Pair *pair = missing->pair;
    Outage fresh = {0};

    drop_if_former(failovers, pair);
    if (pair->outage && is_superseded(pair->outage, missing)) {
        leave_unjudged(failovers, account_of(failovers, pair), pair->outage);
        g_clear_pointer(&pair->outage, g_free);
    }
    extend(pair->outage ? pair->outage : &fresh, missing);
    if (fresh.faults[0])
        pair->outage = g_memdup2(&fresh, sizeof fresh);
}

static SimTime find_recovery(const Failovers *failovers, const Pair *pair, const Packet *packet)
{
    const Outage *outage = pair->outage;
    const Pause *pause = stream_pause_before(pair->stream, packet->sequence);
    const SimTime start = outage->faults[0]->start;

    if (pause->until <= start || pause->sequence > packet->sequence ||
        packet->sequence < outage->last)
        return now_of(failovers);

    const PathTimes path =
        path_times_trace(failovers->flights, pair, packet->sequence, outage->faults);
    const SimTime idle = path_times_idle_wait(&path, pair->stream, packet->sequence, start),
                  block = end_of_short_block(outage);

    if (outage->last >= pause->sequence)
        return idle > 0 ? MAX(now_of(failovers) - idle, path.unblocked) : now_of(failovers);
    if (block > 0)
        return MAX(block, path.unblocked);
    return MAX(MAX(path.served - idle, path.unblocked), outage->last_sent);
}

/* Losses near the sender are known while earlier packets still arrive. */
void failovers_note_arrival(Failovers *failovers, Pair *pair, const Packet *packet)
{
    drop_if_former(failovers, pair);

    Outage *outage = pair->outage;

    if (!outage || packet->sequence < outage->first)
        return;
    charge(failovers, account_of(failovers, pair), outage, find_recovery(failovers, pair, packet));
    outage->first = packet->sequence + 1;
    outage->first_sent = packet->sent;
    if (packet->sequence >= outage->last)
        g_clear_pointer(&pair->outage, g_free);
}

/* Outages that still go on. */

static void extend_if_overdue(void *outage, const Missing *missing)
{
    if (missing->reason)
        extend(outage, missing);
}

static bool may_have_been_mended(const Failovers *failovers, const Pair *pair, const Outage *outage)
{
    for (const Fault *const *fault = outage->faults; *fault; fault++) {
        if ((*fault)->end != TIME_NEVER && (*fault)->end >= outage->last_sent)
            return true;
    }
    return failovers->latest_takeover >= outage->last_sent ||
           blame_last_leaf(failovers->flights->blame, pair->receiver) >= outage->last_sent;
}

/* A silent sender shows that only if nothing has changed, and it failed for longer than since. */
static bool is_unrecovered(const Failovers *failovers, const Pair *pair, const Outage *outage)
{
    const SimTime now = now_of(failovers), seen = outage->last_sent - outage->first_sent;

    if (now - outage->first_sent < OVERDUE)
        return false;
    if (seen >= OVERDUE && now - pair->stream->latest_sent <= OVERDUE &&
        pair->stream->latest_sent - outage->last_sent <= 2 * OVERDUE)
        return true;
    return !may_have_been_mended(failovers, pair, outage) &&
           (stream_is_steady(pair->stream) || now - outage->last_sent <= seen);
}

static void judge_pair(const Failovers *failovers, Account *account, Pair *pair)
{
    Outage outage = pair->outage ? *pair->outage : (Outage){0};

    if (pair->outage && (!pair->is_due || outage.due_since != pair->due_since)) {
        settle_former(failovers, account, pair, &outage);
        outage = (Outage){0};
    }
    if (!host_is_working(pair->receiver) || !host_is_working(pair->stream->sender)) {
        if (end_of_short_block(&outage) > 0)
            leave_unjudged(failovers, account, &outage);
        return;
    }
    flights_visit_awaited(failovers->flights, pair, extend_if_overdue, &outage);
    if (!outage.faults[0])
        return;
    if (is_unrecovered(failovers, pair, &outage)) {
        account->unrecovered_pairs++;
        charge(failovers, account, &outage, TIME_NEVER);
    } else {
        leave_unjudged(failovers, account, &outage);
    }
}

static void add_group(const Failovers *failovers, Account *sum, const Group *group)
{
    const Account *settled =
        group->number < failovers->groups->len ? failovers->groups->pdata[group->number] : NULL;

    for (guint i = 0; settled && settled->charges && i < settled->charges->len; i++) {
        const Charge *part = &g_array_index(settled->charges, Charge, i);
        Charge *whole = charge_of(sum, i);

        *whole = (Charge){MAX(whole->recovered, part->recovered),
                          MAX(whole->taken_over, part->taken_over)};
    }
    sum->unjudged_pairs += settled ? settled->unjudged_pairs : 0;
    for (guint i = 0; i < group->streams->len; i++) {
        const GPtrArray *pairs = ((const Stream *)group->streams->pdata[i])->pairs;

        for (guint j = 0; j < pairs->len; j++)
            judge_pair(failovers, sum, pairs->pdata[j]);
    }
}

/* A phase that no agent reported, or that ended only after the recovery, takes no time. */
static FailoverSummary split_into_phases(const Failover *fault)
{
    const SimTime detected = fault->detected <= fault->recovered ? fault->detected : fault->start;
    const SimTime taken_over =
        fault->taken_over <= fault->recovered ? MAX(fault->taken_over, detected) : detected;

    return (FailoverSummary){
        .total_s = time_seconds(fault->recovered - fault->start),
        .detection_s = time_seconds(detected - fault->start),
        .takeover_s = time_seconds(taken_over - detected),
        .setup_s = time_seconds(fault->recovered - taken_over),
    };
}

static FailoverSummary summarise(const GArray *rows, const Account *sum, SimTime counted_from)
{
    FailoverSummary longest = {0};

    for (guint i = 0; i < rows->len && sum->unrecovered_pairs == 0; i++) {
        const Failover *row = &g_array_index(rows, Failover, i);
        const FailoverSummary summary = split_into_phases(row);

        if (row->recovered >= counted_from && summary.total_s > longest.total_s)
            longest = summary;
    }
    if (sum->unrecovered_pairs > 0)
        longest = (FailoverSummary){sum->unrecovered_pairs, 0, NAN, NAN, NAN, NAN};
    longest.unjudged_pairs = sum->unjudged_pairs;
    return longest;
}

GArray *failovers_list(const Failovers *failovers, const Group *only, FailoverSummary *summary)
{
    const GPtrArray *groups = failovers->flights->roster->groups;
    GArray *rows = g_array_new(FALSE, FALSE, sizeof(Failover));
    Account sum = {0};

    for (guint i = 0; i < groups->len && failovers->detected->len > 0; i++) {
        if (!only || only == groups->pdata[i])
            add_group(failovers, &sum, groups->pdata[i]);
    }
    for (guint i = 0; i < failovers->detected->len; i++) {
        const Fault *fault = faults_of(failovers)->pdata[i];
        const Charge *charge = charge_of(&sum, i);
        const Failover row = {fault->number, fault->start,
                              g_array_index(failovers->detected, SimTime, i),
                              charge->taken_over ? charge->taken_over : TIME_NEVER,
                              MAX(charge->recovered, fault->start)};

        g_array_append_val(rows, row);
    }
    *summary = summarise(rows, &sum, failovers->counted_from);
    g_clear_pointer(&sum.charges, g_array_unref);
    return rows;
}

/* The whole. */

static void on_fault(void *context, G_GNUC_UNUSED uint32_t number)
{
    const SimTime never = TIME_NEVER;

    g_array_append_val(((Failovers *)context)->detected, never);
}

static void on_note(void *context, const Agent *agent, const Note *note)
{
    Failovers *failovers = context;

    if (note->kind == NOTE_TAKEOVER)
        failovers->latest_takeover = now_of(failovers);
    for (guint i = 0; note->kind == NOTE_DETECTION && i < failovers->detected->len; i++) {
        SimTime *detected = &g_array_index(failovers->detected, SimTime, i);

        if (*detected == TIME_NEVER &&
            blame_is_detected(failovers->flights->blame, agent_host(agent),
                              faults_of(failovers)->pdata[i]))
            *detected = now_of(failovers);
    }
}

static void account_free(void *data)
{
    Account *account = data;

    if (account)
        g_clear_pointer(&account->charges, g_array_unref);
    g_free(account);
}

void failovers_init(Failovers *failovers, World *world, const Flights *flights)
{
    *failovers = (Failovers){flights, g_array_new(FALSE, FALSE, sizeof(SimTime)),
                             g_ptr_array_new_with_free_func(account_free), -1, 0};
    world_observe(world, &(HostObserver){failovers, .noted = on_note, .fault_started = on_fault});
}

void failovers_reset(Failovers *failovers)
{
    failovers->counted_from = now_of(failovers);
    for (guint i = 0; i < failovers->groups->len; i++) {
        if (failovers->groups->pdata[i])
            ((Account *)failovers->groups->pdata[i])->unjudged_pairs = 0;
    }
}

void failovers_clear(Failovers *failovers)
{
    g_array_unref(failovers->detected);
    g_ptr_array_unref(failovers->groups);
}
