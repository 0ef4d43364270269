#include "sim/trace/failover.h"

#include <math.h>

static SimTime now_of(const Failovers *failovers)
{
    return clock_now(failovers->delivery->world->clock);
}

static void on_fault(void *context, uint32_t number)
{
    Failovers *failovers = context;
    const Failover fresh = {number, now_of(failovers), TIME_NEVER, TIME_NEVER, now_of(failovers)};

    g_array_append_val(failovers->faults, fresh);
}

/* A detection is put down to the latest fault, and to any that began at the same instant. */
static void on_note(void *context, G_GNUC_UNUSED const Agent *agent, const Note *note)
{
    Failovers *failovers = context;
    GArray *faults = failovers->faults;

    if (note->kind == NOTE_TAKEOVER)
        failovers->latest_takeover = now_of(failovers);
    for (guint i = faults->len; note->kind == NOTE_DETECTION && i-- > 0;) {
        Failover *fault = &g_array_index(faults, Failover, i);

        if (fault->start < g_array_index(faults, Failover, faults->len - 1).start)
            break;
        fault->detected = MIN(fault->detected, now_of(failovers));
    }
}

/* Sets the time of recovery for the faults behind an outage. False if there are none. */
static bool blame(GArray *faults, const Pair *pair, SimTime since, SimTime recovered,
                  SimTime takeover)
{
    SimTime earliest = since;
    bool blamed = false;

    for (guint i = faults->len; i-- > 0;) {
        Failover *fault = &g_array_index(faults, Failover, i);

        if (fault->start < pair->due_since || (blamed && fault->start < earliest))
            break;
        earliest = MIN(earliest, fault->start);
        blamed = true;
        fault->recovered = MAX(fault->recovered, recovered);
        if (takeover >= fault->start)
            fault->taken_over = takeover;
    }
    return blamed;
}

static void on_outage_ended(void *context, const Pair *pair, SimTime since)
{
    const Failovers *failovers = context;

    blame(failovers->faults, pair, since, now_of(failovers), failovers->latest_takeover);
}

void failovers_init(Failovers *failovers, World *world, Delivery *delivery)
{
    *failovers = (Failovers){delivery, g_array_new(FALSE, FALSE, sizeof(Failover)), TIME_NEVER};
    delivery->outage_ended = on_outage_ended;
    delivery->outage_context = failovers;
    world_observe(world, &(HostObserver){failovers, .noted = on_note, .fault_started = on_fault});
}

void failovers_clear(Failovers *failovers)
{
    g_array_unref(failovers->faults);
}

typedef struct {
    GArray *faults;
    SimTime latest_takeover;
    uint64_t pairs;
} Unrecovered;

static void on_outage_lasting(void *context, const Pair *pair, SimTime since)
{
    Unrecovered *unrecovered = context;

    unrecovered->pairs +=
        blame(unrecovered->faults, pair, since, TIME_NEVER, unrecovered->latest_takeover);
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

static FailoverSummary summarise(const GArray *faults, uint64_t unrecovered_pairs)
{
    FailoverSummary longest = {0};

    if (unrecovered_pairs > 0)
        return (FailoverSummary){unrecovered_pairs, NAN, NAN, NAN, NAN};
    for (guint i = 0; i < faults->len; i++) {
        const FailoverSummary summary = split_into_phases(&g_array_index(faults, Failover, i));

        if (summary.total_s > longest.total_s)
            longest = summary;
    }
    return longest;
}

GArray *failovers_list(const Failovers *failovers, FailoverSummary *summary)
{
    Unrecovered unrecovered = {g_array_copy(failovers->faults), failovers->latest_takeover, 0};

    if (unrecovered.faults->len > 0)
        delivery_find_outages(failovers->delivery, on_outage_lasting, &unrecovered);
    if (summary)
        *summary = summarise(unrecovered.faults, unrecovered.pairs);
    return unrecovered.faults;
}
