#include "sim/trace/usage.h"

#include "sim/host/host.h"

/* What never connected was never open. */
static int change_in_open(const Lifetime *life, LifeEvent event)
{
    if (event == LIFE_REQUESTED || life->connected == TIME_NEVER)
        return 0;
    return event == LIFE_CONNECTED ? 1 : -1;
}

static void on_circuit(void *context, const Circuit *circuit, LifeEvent event)
{
    Usage *usage = context;
    const int change = change_in_open(&circuit->life, event);

    gauge_move(circuit->role == VC_DATA ? &usage->data.vcs : &usage->control_vcs, change);
    if (circuit->gauges)
        gauge_move(&circuit->gauges->vcs, change);
}

static void on_leaf(void *context, const Leaf *leaf, LifeEvent event)
{
    const int change = change_in_open(&leaf->life, event);

    if (leaf->circuit->role == VC_DATA)
        gauge_move(&((Usage *)context)->data.leaves, change);
    if (leaf->circuit->gauges)
        gauge_move(&leaf->circuit->gauges->leaves, change);
}

static void on_link(void *context, const Circuit *circuit, G_GNUC_UNUSED const Link *link,
                    int change)
{
    if (circuit->role == VC_DATA)
        gauge_move(&((Usage *)context)->data.links, change);
    if (circuit->gauges)
        gauge_move(&circuit->gauges->links, change);
}

/* Nothing tells which group a VC is for until it carries a packet. */
static void assign_to_group(Usage *usage, Circuit *circuit, const Group *group)
{
    if (group->number >= usage->groups->len)
        g_ptr_array_set_size(usage->groups, (gint)group->number + 1);
    if (!usage->groups->pdata[group->number])
        usage->groups->pdata[group->number] = g_new0(VcGauges, 1);
    circuit->gauges = usage->groups->pdata[group->number];
    gauge_move(&circuit->gauges->vcs, circuit->life.connected != TIME_NEVER);
    gauge_move(&circuit->gauges->leaves, circuit->connected_leaves);
    gauge_move(&circuit->gauges->links, circuit->links);
}

VcGauges usage_of_group(const Usage *usage, const Group *group)
{
    const VcGauges *gauges =
        group->number < usage->groups->len ? usage->groups->pdata[group->number] : NULL;

    return gauges ? *gauges : (VcGauges){0};
}

typedef struct {
    Highest *gauge; /* that counts it; NULL before its first VC */
    uint32_t level;
} AtHost;

static void on_host(void *context, const Circuit *circuit, const Node *node, int change)
{
    Usage *usage = context;
    const Host *host = node->host;

    if (circuit->role != VC_DATA)
        return;
    if (host->number >= usage->at_hosts->len)
        g_array_set_size(usage->at_hosts, host->number + 1);

    AtHost *at = &g_array_index(usage->at_hosts, AtHost, host->number);
    const AtHost before = *at;

    *at = (AtHost){host->is_server ? &usage->server_vcs : &usage->member_vcs,
                   before.level + (uint32_t)change};
    highest_add(at->gauge, at->level);
    if (before.gauge)
        highest_remove(before.gauge, before.level);
}

static void on_reservation(void *context, G_GNUC_UNUSED const Circuit *circuit,
                           G_GNUC_UNUSED const Link *link, G_GNUC_UNUSED const Node *from,
                           int64_t cells_per_second)
{
    gauge_move(&((Usage *)context)->reserved_bps, cells_per_second * CELL_BITS);
}

static void on_signalling(void *context, G_GNUC_UNUSED const Link *link,
                          G_GNUC_UNUSED const Frame *message, G_GNUC_UNUSED uint64_t circuit_number)
{
    ((Usage *)context)->signalling_messages++;
}

static void on_frame_sent(void *context, const Circuit *circuit, Frame *frame)
{
    Usage *usage = context;

    usage->control_messages += frame->type != NULL;
    if (frame->stream && !circuit->gauges && circuit->number > 0 && circuit->role == VC_DATA &&
        circuit->life.released == TIME_NEVER)
        assign_to_group(usage, (Circuit *)circuit, frame->stream->group);
}

static void on_frame_damaged(void *context, G_GNUC_UNUSED const Node *host,
                             G_GNUC_UNUSED Label label)
{
    ((Usage *)context)->frames_damaged++;
}

void usage_init(Usage *usage, World *world)
{
    *usage = (Usage){.groups = g_ptr_array_new_with_free_func(g_free),
                     .at_hosts = g_array_new(FALSE, TRUE, sizeof(AtHost))};
    network_observe(world->network,
                    &(AtmObserver){usage, .circuit_changed = on_circuit, .leaf_changed = on_leaf,
                                   .circuit_on_link = on_link, .circuit_at_host = on_host,
                                   .bandwidth_reserved = on_reservation,
                                   .signalling_sent = on_signalling, .frame_sent = on_frame_sent,
                                   .frame_damaged = on_frame_damaged});
}

void usage_clear(Usage *usage)
{
    highest_clear(&usage->member_vcs);
    highest_clear(&usage->server_vcs);
    g_ptr_array_unref(usage->groups);
    g_array_unref(usage->at_hosts);
}

static void restart(Gauge *gauge)
{
    gauge->peak = gauge->level;
}

static void restart_all(VcGauges *gauges)
{
    restart(&gauges->vcs);
    restart(&gauges->leaves);
    restart(&gauges->links);
}

void usage_reset(Usage *usage)
{
    restart_all(&usage->data);
    for (guint i = 0; i < usage->groups->len; i++) {
        if (usage->groups->pdata[i])
            restart_all(usage->groups->pdata[i]);
    }
    restart(&usage->control_vcs);
    restart(&usage->reserved_bps);
    restart(&usage->member_vcs.most);
    restart(&usage->server_vcs.most);
    usage->signalling_messages = usage->control_messages = usage->frames_damaged = 0;
}
