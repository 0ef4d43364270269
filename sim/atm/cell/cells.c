/* VC tables, and the cell path's interface. Whatever changes a node first lets it catch up. */
#include "sim/atm/cell/batch.h"

/* The VC table. */

static guint table_index(Label label)
{
    return label == LABEL_SIGNALLING ? 0 : label - LABEL_FIRST_USER_VCI + 1;
}

static Channel *find_channel(const Port *port, Label label)
{
    const guint index = table_index(label);

    return index < port->channels->len ? port->channels->pdata[index] : NULL;
}

static void *allocate(CellPath *path, Spare *spare, size_t size)
{
    enum { BLOCK = 64 };

    if (spare->next == spare->end) {
        char *block = g_malloc(BLOCK * size + CACHE_LINE);

        g_ptr_array_add(path->blocks, block);
        spare->next = block + -(uintptr_t)block % CACHE_LINE;
        spare->end = spare->next + BLOCK * size;
    }
    spare->next += size;
    return spare->next - size;
}

/* An entry stays for as long as its port, so that trains can point to it. */
Channel *port_channel(Port *port, Label label)
{
    Channel *channel = find_channel(port, label);
    const guint index = table_index(label);

    if (channel)
        return channel;
    g_assert(label == LABEL_SIGNALLING || label >= LABEL_FIRST_USER_VCI);
    channel = allocate(port->path, &port->path->spare_channels, sizeof *channel);
    *channel = (Channel){port, .label = label,
                         .ends = port->to->kind == NODE_HOST || label == LABEL_SIGNALLING};
    if (index >= port->channels->len)
        g_ptr_array_set_size(port->channels, (gint)index + 1);
    port->channels->pdata[index] = channel;
    return channel;
}

static void channel_clear(void *data)
{
    Channel *channel = data;

    if (!channel)
        return;
    contract_end(channel);
    if (channel->ends)
        reassembly_reset(&channel->reassembly);
    else
        g_free(channel->branches);
}

static bool comes_before(const Channel *a, const Channel *b)
{
    const Port *p = a->port, *q = b->port;
    const SimTime lead = q->cell_time + q->transit - p->cell_time - p->transit;

    return lead != 0 ? lead > 0 : (p != q ? p->rank < q->rank : a->label < b->label);
}

/* Where it is among the trunk's branches, or would be. */
static uint32_t place_of(const Channel *trunk, const Channel *branch)
{
    uint32_t low = 0;

    for (uint32_t high = trunk->branch_count; low < high;) {
        const uint32_t middle = low + (high - low) / 2;

        if (comes_before(trunk->branches[middle], branch))
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

void cells_connect(Port *in, Label in_label, Port *out, Label out_label)
{
    Channel *trunk = port_channel(in, in_label), *branch = port_channel(out, out_label);

    g_assert(in->to == out->from && !trunk->ends && !branch->trunk);
    fabric_catch_up(in->to->fabric);
    if (trunk->branch_count == trunk->branch_capacity) {
        trunk->branch_capacity = MAX(2 * trunk->branch_capacity, 1);
        trunk->branches = g_renew(Channel *, trunk->branches, trunk->branch_capacity);
    }

    const uint32_t place = place_of(trunk, branch);

    memmove(trunk->branches + place + 1, trunk->branches + place,
            (trunk->branch_count++ - place) * sizeof(Channel *));
    trunk->branches[place] = branch;
    branch->keeping = KEEP_ALL;
    branch->mid_frame = false;
    branch->fresh = branch->ends;
    branch->trunk = trunk;
    branch->since = clock_now(in->path->clock);
    fabric_note_branch(trunk, branch);
}

void cells_disconnect(Port *in, Label in_label, Port *out, Label out_label)
{
    Channel *trunk = port_channel(in, in_label), *branch = port_channel(out, out_label);

    fabric_catch_up(in->to->fabric);

    const uint32_t place = place_of(trunk, branch);

    g_assert(cells_is_connected(in, in_label, out, out_label));
    branch->trunk = NULL;
    trunk->host_branches -= branch->ends;
    memmove(trunk->branches + place, trunk->branches + place + 1,
            (--trunk->branch_count - place) * sizeof(Channel *));
}

uint32_t cells_branch_count(const Port *in, Label label)
{
    return channel_branch_count(find_channel(in, label));
}

uint64_t cells_entry_count(const Port *in)
{
    uint64_t count = 0;

    for (guint i = 0; i < in->channels->len; i++)
        count += channel_branch_count(in->channels->pdata[i]);
    return count;
}

bool cells_is_connected(const Port *in, Label in_label, const Port *out, Label out_label)
{
    const Channel *trunk = find_channel(in, in_label), *branch = find_channel(out, out_label);

    if (!branch || channel_branch_count(trunk) == 0)
        return false;

    const uint32_t place = place_of(trunk, branch);

    return place < trunk->branch_count && trunk->branches[place] == branch;
}

void cells_bind(Port *in, Label label, FrameSink *sink, void *context)
{
    Channel *channel = port_channel(in, label);

    g_assert(channel->ends);
    channel->sink = sink;
    channel->sink_context = context;
    channel->warm = NULL;
    channel->spoilt_at = NULL;
    channel->since = clock_now(in->path->clock);
}

void cells_set_warmer(Port *in, Label label, SinkWarmer *warm)
{
    port_channel(in, label)->warm = warm;
}

void cells_send(Port *out, Label label, Frame *frame)
{
    Fabric *fabric = out->from->fabric;
    Channel *channel = port_channel(out, label);

    if (!list_is_empty(&fabric->in_path))
        fabric_catch_up(fabric);
    g_assert(!channel->trunk);
    if (contract_shapes(channel))
        contract_shape(channel, frame, clock_now(out->path->clock));
    else
        port_offer_frame(channel, frame, clock_now(out->path->clock));
    if (out->reservations > 0 || out->waiting_cells > 0)
        fabric_catch_up(fabric);
    else if (channel->ends)
        fabric_set_timer(fabric);
}

bool cells_are_backlogged(const Port *out)
{
    enum { MANY_CELLS = 1024 };

    return !out->watched &&
           (out->waiting_cells + out->shaped_cells > MANY_CELLS ||
            (out->busy_until - clock_now(out->path->clock)) / MANY_CELLS > out->cell_time);
}

/* Impairments. */

void cells_add_impairment(Port *out, Impairment *impairment)
{
    fabric_catch_up(out->from->fabric);
    if (!out->impairments)
        out->impairments = g_ptr_array_new();
    g_ptr_array_add(out->impairments, impairment);
    port_refresh(out);
}

void cells_remove_impairment(Port *out, Impairment *impairment)
{
    fabric_catch_up(out->from->fabric);
    g_ptr_array_remove(out->impairments, impairment);
    if (out->impairments->len == 0)
        g_clear_pointer(&out->impairments, g_ptr_array_unref);
    port_refresh(out);
}

bool cells_is_impaired(const Port *out)
{
    return out->impairments != NULL;
}

/* Counts. */

CellCounts cells_count(const Network *network)
{
    LIST_FOR_EACH (item, &network->cells->busy_fabrics)
        fabric_catch_up(CONTAINER_OF(item, Fabric, in_path));
    return network->cells->counts;
}

PortCounts cells_count_port(const Port *port)
{
    const SimTime backlog = MAX(port->busy_until - clock_now(port->path->clock), 0);

    return (PortCounts){port->cells, port->cells_lost,
                        MAX((double)port->cells * (double)port->cell_time - (double)backlog, 0),
                        port->cells_overflowed};
}

static void count_frame(QueuedFrames *queued, const Frame *frame, size_t entry)
{
    if (!frame)
        return;

    const size_t body = frame->octets ? (size_t)frame->cells * CELL_PAYLOAD : frame->head;

    queued->frames++;
    queued->octets += entry + (sizeof *frame + body) / frame->references;
}

static void count_trains(QueuedFrames *queued, const Ring *trains)
{
    for (uint32_t i = 0; i < trains->count; i++)
        count_frame(queued, RING_AT(trains, Train, i).frame, sizeof(Train));
}

QueuedFrames cells_count_queued(const Network *network)
{
    QueuedFrames queued = {0};

    for (guint i = 0; i < 2 * network->links->len; i++) {
        const Port *port = ((const Link *)network->links->pdata[i / 2])->ports[i % 2];

        count_trains(&queued, &port->inlet.trains);
        count_trains(&queued, &port->waiting);
        for (guint j = 0; j < port->channels->len && port->shaped_cells > 0; j++) {
            const Channel *channel = port->channels->pdata[j];

            if (channel && channel->contract)
                count_trains(&queued, contract_shaped_trains(channel->contract));
        }
    }
    for (guint i = 0; i < network->nodes->len; i++) {
        const Timetable *ends = &((const Node *)network->nodes->pdata[i])->fabric->completions;

        for (uint32_t j = 0; j < timetable_count(ends); j++)
            count_frame(&queued, timetable_at(ends, j)->detail, sizeof(HeapItem));
    }
    return queued;
}

void cells_trace_back(const Port *in, Label label, StageVisitor *visit, void *context)
{
    for (const Channel *channel = find_channel(in, label); channel; channel = channel->trunk) {
        const Port *port = channel->port;

        visit(context, &(Stage){port->link, channel->since, port->cell_time, port->transit});
    }
}

bool cells_check(const Network *network, GError **error)
{
    const uint64_t taken = cells_count(network).hops;
    uint64_t found = network->cells->cells_gone;

    for (guint i = 0; i < 2 * network->links->len; i++) {
        const Link *link = network->links->pdata[i / 2];
        const Ring *trains = &link->ports[i % 2]->inlet.trains;

        for (uint32_t train = 0; train < trains->count; train++)
            found += RING_AT(trains, Train, train).count;
    }
    return found == taken ||
           fail_input(error,
                      "ports took %" G_GUINT64_FORMAT " cells, but %" G_GUINT64_FORMAT
                      " have arrived, are lost or are on their way",
                      taken, found);
}

/* The network's parts. */

void cells_network_added(Network *network)
{
    network->cells = g_new(CellPath, 1);
    *network->cells = (CellPath){.network = network, .clock = network->clock};
    network->cells->blocks = g_ptr_array_new_with_free_func(g_free);
    network->cells->batch = train_batch_new(network->cells);
    list_init(&network->cells->busy_fabrics);
}

void cells_node_added(Node *node)
{
    enum { MANY_NODES = 256 };
    CellPath *path = node->network->cells;

    node->fabric = allocate(path, &path->spare_fabrics, sizeof(Fabric));
    fabric_init(node->fabric, path);
    path->is_large = node->number >= MANY_NODES;
}

static Port *port_new(Link *link, int side)
{
    Node *from = link->ends[side], *to = link->ends[1 - side];
    const SimTime cell_time = (SimTime)(CELL_BITS * (double)TIME_S / link->config.rate_bps + 0.5);
    const uint32_t queue = (uint32_t)MIN(from->config.queue, 40 * TIME_DAY / cell_time);
    const uint32_t rank = 2 * link->number + (uint32_t)side;
    CellPath *path = from->network->cells;
    Port *port = allocate(path, &path->spare_ports, sizeof *port);

    *port = (Port){
        .cell_time = cell_time,
        .transit = link->config.delay + to->config.latency,
        .path = path,
        .fabric = from->fabric,
        .rank = rank,
        .to_host = to->kind == NODE_HOST,
        .inlet = {.fabric = to->fabric,
                  .slack = LONGEST_SLACK,
                  .rank = rank,
                  .cell_time = cell_time},
        .link = link,
        .from = from,
        .to = to,
        .queue = queue,
        .early_queue = MAX(1, (uint32_t)(queue * from->config.epd_threshold)),
        .down = !link_is_up(link),
        .channels = g_ptr_array_new_with_free_func(channel_clear),
    };
    list_init(&port->in_fabric);
    port_refresh(port);
    fabric_add_port(from->fabric, port);
    return port;
}

void cells_link_added(Link *link)
{
    for (int side = 0; side < 2; side++)
        link->ports[side] = port_new(link, side);
}

void cells_link_changed(Link *link)
{
    for (int side = 0; side < 2; side++)
        fabric_catch_up(link->ends[side]->fabric);
    for (int side = 0; side < 2; side++) {
        Port *port = link->ports[side];

        port->down = !link_is_up(link);
        if (port->down)
            port_lose_all(port);
        port_refresh(port);
    }
}

static void port_free(Port *port)
{
    trains_clear(&port->inlet.trains);
    trains_clear(&port->waiting);
    ring_free(&port->inlet.trains);
    ring_free(&port->waiting);
    ring_free(&port->earlier_bursts);
    g_clear_pointer(&port->impairments, g_ptr_array_unref);
    g_ptr_array_unref(port->channels);
}

void cells_network_free(Network *network)
{
    for (guint i = 0; i < network->nodes->len; i++)
        completions_free(((Node *)network->nodes->pdata[i])->fabric);
    for (guint i = 0; i < 2 * network->links->len; i++)
        port_free(((Link *)network->links->pdata[i / 2])->ports[i % 2]);
    for (guint i = 0; i < network->nodes->len; i++)
        fabric_clear(((Node *)network->nodes->pdata[i])->fabric);
    g_ptr_array_unref(network->cells->blocks);
    train_batch_free(network->cells->batch);
    g_clear_pointer(&network->cells, g_free);
}
