#include "tests/unit/cell_rig.h"

#include "sim/core/hash.h"

typedef struct {
    Rig *rig;
    uint32_t port;
    Label label;
} Sink;

static void on_frame(void *context, Frame *frame)
{
    const Sink *sink = context;
    const Arrival arrival = {clock_now(sink->rig->clock), sink->port, sink->label, frame->length,
                             hash_octets(HASH_START, frame->octets, frame->length)};

    g_array_append_val(sink->rig->arrivals, arrival);
}

static void on_damaged(void *context, const Node *host, Label label)
{
    Rig *rig = context;
    const Link *link = host->links->pdata[0];
    const Arrival arrival = {clock_now(rig->clock), 2 * link->number + (link->ends[0] == host),
                             label, -1, 0};

    g_array_append_val(rig->arrivals, arrival);
}

Rig *rig_new(void)
{
    Rig *rig = g_new(Rig, 1);
    Clock *clock = clock_new();

    *rig = (Rig){clock, network_new(clock, 1), g_array_new(FALSE, FALSE, sizeof(Arrival)),
                 g_ptr_array_new_with_free_func(g_free)};
    network_observe(rig->network, &(AtmObserver){rig, .frame_damaged = on_damaged});
    return rig;
}

void rig_free(Rig *rig)
{
    network_free(rig->network);
    clock_free(rig->clock);
    g_array_unref(rig->arrivals);
    g_ptr_array_unref(rig->sinks);
    g_free(rig);
}

Node *rig_node(Rig *rig, NodeKind kind, NodeConfig config)
{
    g_autofree char *name = g_strdup_printf("n%u", rig->network->nodes->len);

    return network_add_node(rig->network, name, kind, &config, NULL);
}

Port *rig_port(const Rig *rig, uint32_t number)
{
    return ((Link *)rig->network->links->pdata[number / 2])->ports[number % 2];
}

static void listen_to(Rig *rig, uint32_t port, Label label)
{
    Sink *sink = g_memdup2(&(Sink){rig, port, label}, sizeof *sink);

    g_ptr_array_add(rig->sinks, sink);
    cells_bind(rig_port(rig, port), label, on_frame, sink);
}

uint32_t rig_link(Rig *rig, Node *a, Node *b, double rate_bps, SimTime delay)
{
    const Link *link = network_add_link(rig->network, a, b,
                                        &(LinkConfig){.rate_bps = rate_bps, .delay = delay}, NULL);

    for (uint32_t port = 2 * link->number; port < 2 * link->number + 2; port++) {
        listen_to(rig, port, LABEL_SIGNALLING);
        if (link->ends[1 - port % 2]->kind != NODE_HOST)
            continue;
        for (Label label = LABEL_FIRST_USER_VCI; label < REFERENCE_LABELS; label++)
            listen_to(rig, port, label);
    }
    return 2 * link->number;
}

void rig_send(Rig *rig, uint32_t port, Label label, Octets sdu)
{
    g_autoptr(Frame) frame = frame_new((Octets){0}, sdu);

    cells_send(rig_port(rig, port), label, frame);
}
