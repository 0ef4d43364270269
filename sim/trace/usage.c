#include "sim/trace/usage.h"

#include "sim/host/host.h"

static void move(Gauge *gauge, int64_t change)
{
    gauge->level += change;
    gauge->peak = MAX(gauge->peak, gauge->level);
}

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

    move(circuit->role == VC_DATA ? &usage->data_vcs : &usage->control_vcs,
         change_in_open(&circuit->life, event));
}

static void on_leaf(void *context, const Leaf *leaf, LifeEvent event)
{
    if (leaf->circuit->role == VC_DATA)
        move(&((Usage *)context)->data_leaves, change_in_open(&leaf->life, event));
}

static void on_link(void *context, const Circuit *circuit, G_GNUC_UNUSED const Link *link,
                    int change)
{
    if (circuit->role == VC_DATA)
        move(&((Usage *)context)->vc_links, change);
}

static void on_host(void *context, const Circuit *circuit, const Node *node, int change)
{
    GArray *at_hosts = ((Usage *)context)->at_hosts;

    if (circuit->role != VC_DATA)
        return;
    if (node->host->number >= at_hosts->len)
        g_array_set_size(at_hosts, node->host->number + 1);
    move(&g_array_index(at_hosts, Gauge, node->host->number), change);
}

static void on_reservation(void *context, G_GNUC_UNUSED const Circuit *circuit,
                           G_GNUC_UNUSED const Link *link, G_GNUC_UNUSED const Node *from,
                           int64_t cells_per_second)
{
    move(&((Usage *)context)->reserved_bps, cells_per_second * CELL_BITS);
}

static void on_signalling(void *context, G_GNUC_UNUSED const Link *link,
                          G_GNUC_UNUSED const Frame *message, G_GNUC_UNUSED uint64_t circuit_number)
{
    ((Usage *)context)->signalling_messages++;
}

static void on_frame_sent(void *context, G_GNUC_UNUSED const Circuit *circuit, Frame *frame)
{
    ((Usage *)context)->control_messages += frame->type != NULL;
}

static void on_frame_damaged(void *context, G_GNUC_UNUSED const Node *host,
                             G_GNUC_UNUSED Label label)
{
    ((Usage *)context)->frames_damaged++;
}

void usage_init(Usage *usage, World *world)
{
    *usage = (Usage){world, .at_hosts = g_array_new(FALSE, TRUE, sizeof(Gauge))};
    network_observe(world->network,
                    &(AtmObserver){usage, .circuit_changed = on_circuit, .leaf_changed = on_leaf,
                                   .circuit_on_link = on_link, .circuit_at_host = on_host,
                                   .bandwidth_reserved = on_reservation,
                                   .signalling_sent = on_signalling, .frame_sent = on_frame_sent,
                                   .frame_damaged = on_frame_damaged});
}

void usage_clear(Usage *usage)
{
    g_array_unref(usage->at_hosts);
}

void usage_reset(Usage *usage)
{
    Gauge *const gauges[] = {&usage->data_vcs, &usage->control_vcs, &usage->data_leaves,
                             &usage->vc_links, &usage->reserved_bps};

    for (size_t i = 0; i < G_N_ELEMENTS(gauges); i++)
        gauges[i]->peak = gauges[i]->level;
    for (guint i = 0; i < usage->at_hosts->len; i++) {
        Gauge *gauge = &g_array_index(usage->at_hosts, Gauge, i);

        gauge->peak = gauge->level;
    }
    usage->signalling_messages = usage->control_messages = usage->frames_damaged = 0;
}

Gauge usage_at_hosts(const Usage *usage, bool servers)
{
    Gauge most = {0};

    for (guint i = 0; i < usage->at_hosts->len; i++) {
        const Gauge *gauge = &g_array_index(usage->at_hosts, Gauge, i);

        if (((const Host *)usage->world->hosts->pdata[i])->is_server == servers)
            most = (Gauge){MAX(most.level, gauge->level), MAX(most.peak, gauge->peak)};
    }
    return most;
}
