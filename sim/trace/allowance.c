#include "sim/trace/allowance.h"

#include "sim/atm/signalling.h"
#include "sim/core/units.h"
#include "sim/host/invariant.h"
#include "sim/trace/convergence.h"

/* For the calls that any change takes: they queue at the switches when many hosts make them. */
static const SimTime CALLS_TAKE = 2 * TIME_S, CALLS_TAKE_FOR_EACH_HOST = 100 * TIME_MS;

/* A call whose messages were lost is given up by then (T310 or T399, and T303 twice). */
static const SimTime LOST_CALL_ENDS = 22 * TIME_S;

typedef struct {
    const Fault *fault; /* or NULL */
    const char *name;
    Disruption disruption;
    SimTime first, last; /* of a fault that lies in wait: when it struck */
    bool is_unbounded;   /* no protocol has anything to say of it */
    bool has_limits;
    OutageLimits limits;
} Upset;

struct Allowance {
    const World *world;
    const Faults *faults;
    GArray *by_fault, *others; /* of Upset */
    SimTime agents_due, moved, commanded, settling;
    bool is_promised;

    /*
     * An outage is judged for each pair in each second, and asking every agent for its limits would
     * take a third of the run. They follow from the agents' options, and so are kept.
     */
    guint agent_count;
    bool has_counted_agents; /* since the last update */
    SimTime calm_change;     /* with no upset */
    SimTime agents_time;     /* to settle */
};

/* What has happened. */

static const Host *struck_host(const Fault *fault)
{
    const Link *link = fault->links->len == 1 ? fault->links->pdata[0] : NULL;

    if (fault->node || !link)
        return fault->node ? fault->node->host : NULL;
    return link->ends[0]->host ? link->ends[0]->host : link->ends[1]->host;
}

static void note_new_faults(Allowance *allowance)
{
    const GPtrArray *faults = faults_all(allowance->faults);

    for (guint i = allowance->by_fault->len; i < faults->len; i++) {
        const Fault *fault = faults->pdata[i];
        const bool has_begun = fault->kind->target || fault->strikes > 0;
        const Upset upset = {
            fault,
            fault->kind->name,
            {fault->kind->effect, struck_host(fault), fault->strikes, fault->lateness},
            has_begun ? fault->start : TIME_NEVER,
            .last = clock_now(allowance->world->clock)};

        g_array_append_val(allowance->by_fault, upset);
    }
}

static void on_fault_started(void *allowance, G_GNUC_UNUSED uint32_t number)
{
    note_new_faults(allowance);
}

static void on_fault_struck(void *context, uint32_t number, G_GNUC_UNUSED const Node *from,
                            G_GNUC_UNUSED const Node *to)
{
    const Allowance *allowance = context;
    Upset *upset = &g_array_index(allowance->by_fault, Upset, number - 1);

    upset->last = clock_now(allowance->world->clock);
    upset->first = MIN(upset->first, upset->last);
    upset->disruption.strikes = upset->fault->strikes;
    upset->has_limits = false;
}

/* Of each sort, those that no longer matter give their place to the next. */
static void note_other(Allowance *allowance, const char *name, FaultEffect effect, SimTime time)
{
    const Upset upset = {NULL, name, {.effect = effect},
                         time, time, .is_unbounded = effect == EFFECT_NONE};
    GArray *others = allowance->others;

    for (guint i = others->len; i-- > 0;) {
        const Upset *old = &g_array_index(others, Upset, i);

        if (old->name == name && (upset.is_unbounded || old->last + allowance->settling < time))
            g_array_remove_index(others, i);
    }
    g_array_append_val(others, upset);
}

static bool carries_packets(const Protocol *protocol)
{
    for (const Model *const *model = protocol->models; model && *model; model++) {
        if ((*model)->send)
            return true;
    }
    return false;
}

static bool is_promised(const World *world)
{
    bool has_limits = false;

    for (Protocols each = world->protocols; *each; each++) {
        if (!world_runs_protocol(world, *each))
            continue;
        if (carries_packets(*each) && !(*each)->outage_limits)
            return false;
        has_limits |= (*each)->outage_limits != NULL;
    }
    return has_limits;
}

static void forget_limits(GArray *upsets)
{
    for (guint i = 0; i < upsets->len; i++)
        g_array_index(upsets, Upset, i).has_limits = false;
}

static void note_new_agents(Allowance *allowance)
{
    const World *world = allowance->world;
    guint count = 0;

    if (allowance->has_counted_agents)
        return;
    allowance->has_counted_agents = true;
    for (guint i = 0; i < world->hosts->len; i++)
        count += ((const Host *)world->hosts->pdata[i])->agents->len;
    if (count == allowance->agent_count)
        return;
    allowance->agent_count = count;
    allowance->calm_change =
        world_outage_limits(world, &(Disruption){.effect = EFFECT_NONE}).change;
    allowance->agents_time = convergence_agents_time(world);
    forget_limits(allowance->by_fault);
    forget_limits(allowance->others);
}

bool allowance_update(Allowance *allowance)
{
    const World *world = allowance->world;

    allowance->has_counted_agents = false;
    if (world->agents_due != allowance->agents_due) {
        allowance->is_promised = is_promised(world);
        allowance->settling = convergence_settling_time(world);
        note_other(allowance, "start", EFFECT_START, allowance->agents_due = world->agents_due);
    }
    if (world->moves->len > 0)
        note_other(allowance, "move", EFFECT_MOVE, clock_now(world->clock));
    else if (world->moved != allowance->moved)
        note_other(allowance, "move", EFFECT_MOVE, allowance->moved = world->moved);
    if (world->commanded != allowance->commanded)
        note_other(allowance, "command", EFFECT_NONE, allowance->commanded = world->commanded);
    return allowance->is_promised;
}

static void on_frame_lost(void *context, const FrameLoss *loss)
{
    Allowance *allowance = context;

    if (loss->kind == LOSS_QUEUE || loss->kind == LOSS_POLICED)
        note_other(allowance, "overload", EFFECT_NONE, clock_now(allowance->world->clock));
}

static void on_frame_queued(void *context, G_GNUC_UNUSED const Host *host,
                            G_GNUC_UNUSED Octets frame, QueueEvent event)
{
    if (event == QUEUE_OVERFLOWED)
        on_frame_lost(context, &(FrameLoss){.kind = LOSS_QUEUE});
}

Allowance *allowance_new(World *world, const Faults *faults)
{
    Allowance *allowance = g_new(Allowance, 1);

    *allowance = (Allowance){world, faults, g_array_new(FALSE, FALSE, sizeof(Upset)),
                             g_array_new(FALSE, FALSE, sizeof(Upset)), .agents_due = -1};
    note_new_faults(allowance);
    world_observe(world, &(HostObserver){allowance, .fault_started = on_fault_started,
                                         .frame_queued = on_frame_queued,
                                         .fault_struck = on_fault_struck});
    network_observe(world->network, &(AtmObserver){allowance, .frame_lost = on_frame_lost});
    return allowance;
}

void allowance_free(Allowance *allowance)
{
    g_array_unref(allowance->by_fault);
    g_array_unref(allowance->others);
    g_free(allowance);
}

/* What is promised. */

/* How long signalling itself may take to notice the fault, and to get over it. */
static SimTime signalling_takes(const Fault *fault)
{
    SimTime longest = 0;

    for (guint i = 0; fault && i < fault->links->len; i++) {
        const Link *link = fault->links->pdata[i];

        longest = MAX(longest, signalling_longest_silence() + link->config.clear_after);
    }
    return longest + (fault && fault->kind->target ? LOST_CALL_ENDS : 0);
}

/* When it last began, struck or ended. */
static SimTime last_edge(const Upset *upset, SimTime now)
{
    const Fault *fault = upset->fault;

    if (!fault || !fault->kind->target)
        return upset->last + upset->disruption.lateness;
    if (fault->end == TIME_NEVER)
        return fault_impairs(fault) ? now : fault->start;
    return fault->end;
}

/* The upsets that may still tell, taken together. */
typedef struct {
    const Upset *latest;
    guint count;
    bool is_in_force;
    SimTime first, last;
    OutageLimits limits;
} Trouble;

static bool is_bystander(const Host *struck, const Lapse *lapse)
{
    return struck && !struck->is_server && !struck->is_tapped && struck != lapse->sender &&
           struck != lapse->receiver;
}

static OutageLimits limits_of(const Allowance *allowance, Upset *upset)
{
    if (!upset->has_limits)
        upset->limits = upset->is_unbounded
                            ? outage_for_all(TIME_NEVER)
                            : world_outage_limits(allowance->world, &upset->disruption);
    upset->has_limits = true;
    return upset->limits;
}

static SimTime cap_by_settling(const Allowance *allowance, SimTime limit)
{
    if (limit <= allowance->agents_time)
        return limit;

    const SimTime clearing = convergence_clearing_time(allowance->world->network);

    return MIN(limit, MIN(allowance->agents_time + clearing, TIME_LIMIT));
}

static void add_upset(const Allowance *allowance, Upset *upset, const Lapse *lapse,
                      Trouble *trouble)
{
    const SimTime edge = last_edge(upset, clock_now(allowance->world->clock));
    const bool is_in_force =
        upset->fault && upset->fault->kind->target && upset->fault->end == TIME_NEVER;

    if (upset->first == TIME_NEVER || (!is_in_force && edge + allowance->settling < lapse->sent))
        return;

    const OutageLimits limits = limits_of(allowance, upset);
    const SimTime standing =
        is_bystander(upset->disruption.host, lapse) ? limits.bystander : limits.standing;
    const SimTime slack = signalling_takes(upset->fault);

    /* The start leaves nothing behind that could make a later fault worse. */
    if (upset->disruption.effect == EFFECT_START &&
        outage_add(edge, limits.change) < MIN(trouble->first, lapse->sent))
        return;
    trouble->count++;
    trouble->is_in_force |= is_in_force;
    trouble->first = MIN(trouble->first, upset->first);
    if (edge >= trouble->last) {
        trouble->last = edge;
        trouble->latest = upset;
    }
    trouble->limits.change = outage_add(trouble->limits.change, outage_add(limits.change, slack));
    trouble->limits.standing = standing > 0 ? outage_add(standing, slack) : 0;
}

static Trouble find_trouble(const Allowance *allowance, const Lapse *lapse)
{
    Trouble trouble = {.first = TIME_NEVER};

    for (guint i = 0; i < allowance->by_fault->len; i++)
        add_upset(allowance, &g_array_index(allowance->by_fault, Upset, i), lapse, &trouble);
    for (guint i = allowance->others->len; i-- > 0;)
        add_upset(allowance, &g_array_index(allowance->others, Upset, i), lapse, &trouble);
    return trouble;
}

static char *word_promise(const Trouble *trouble, SimTime limit, SimTime calm_limit)
{
    g_autofree char *time = units_format_duration(trouble->count > 0 ? limit : calm_limit);

    if (trouble->count == 0)
        return g_strdup_printf("without faults, a change takes effect within %s", time);
    if (limit == 0)
        return g_strdup_printf("this lone %s is to cost it nothing", trouble->latest->name);
    return g_strdup_printf("all is to be well %s after the %s %s", time,
                           trouble->count > 1 ? "last" : "lone", trouble->latest->name);
}

/* Faults that come together may take as long as they would one after the other. */
char *allowance_judge(Allowance *allowance, const Lapse *lapse)
{
    note_new_agents(allowance);

    const World *world = allowance->world;
    const SimTime calm_limit =
        outage_add(allowance->calm_change,
                   CALLS_TAKE + CALLS_TAKE_FOR_EACH_HOST * world->hosts->len + lapse->further);

    if (lapse->sent < lapse->since + calm_limit)
        return NULL;

    const Trouble trouble = find_trouble(allowance, lapse);
    const bool is_standing = trouble.count == 1 && !lapse->is_about_membership &&
                             lapse->since + calm_limit < trouble.first;
    const SimTime own = is_standing ? trouble.limits.standing : trouble.limits.change;
    const SimTime limit =
        is_standing && own == 0 ? 0 : cap_by_settling(allowance, outage_add(own, calm_limit));

    if (trouble.count > 0 && limit > 0 && lapse->sent < trouble.last + limit)
        return NULL;

    g_autofree char *excuse = trouble.is_in_force ? convergence_excuse(world) : NULL;

    return excuse ? NULL : word_promise(&trouble, limit, calm_limit);
}
