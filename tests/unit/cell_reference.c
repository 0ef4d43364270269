#include "tests/unit/cell_reference.h"

#include "sim/core/hash.h"

typedef struct {
    uint8_t payload[CELL_PAYLOAD];
    Label label;
    bool last, excess, tagged, fresh, lost;
} Cell;

/* The leaky bucket form of GCRA, where the product has virtual scheduling. */
typedef struct {
    SimTime increment, limit, content, last_time;
} Bucket;

typedef struct {
    struct RefPort *port;
    GPtrArray *branches;
    GByteArray *gathered;
    bool mid_frame, fresh, drop_all, drop_but_last;

    Traffic traffic;
    Bucket shaper[2], policer[2];
    uint32_t shaped_cells, contract_number;
} Entry;

typedef struct RefPort {
    uint32_t number, outages;
    const Node *from, *to;
    SimTime cell_time, transit;
    bool down;
    Cell *sending;
    GQueue first_class, second_class;
    GPtrArray *impairments;
    Entry table[REFERENCE_LABELS];
} RefPort;

/* In the order in which they happen at one instant. */
typedef enum { SENT, SHAPED, AT_SWITCH, AT_END } EventKind;

typedef struct {
    SimTime time;
    EventKind kind;
    uint32_t rank;
    RefPort *port;
    Cell *cell;
    uint32_t era; /* the port's outages, or the entry's contract, when it was scheduled */
} Event;

struct Reference {
    SimTime now;
    GSequence *events;
    RefPort *ports;
    uint32_t port_count;
    GArray *arrivals;
    CellCounts counts;
};

static gint compare_events(gconstpointer left, gconstpointer right, G_GNUC_UNUSED gpointer unused)
{
    const Event *a = left, *b = right;

    if (a->time != b->time)
        return a->time < b->time ? -1 : 1;
    return a->kind != b->kind ? (int)a->kind - (int)b->kind : (int)a->rank - (int)b->rank;
}

static void schedule(Reference *reference, Event event)
{
    g_sequence_insert_sorted(reference->events, g_memdup2(&event, sizeof event), compare_events,
                             NULL);
}

static uint32_t crc32_bit_by_bit(const uint8_t *octets, size_t length)
{
    uint32_t crc = UINT32_MAX;

    for (size_t bit = 0; bit < 8 * length; bit++)
        crc = crc << 1 ^
              ((crc >> 31 ^ (uint32_t)octets[bit / 8] >> (7 - bit % 8)) & 1 ? 0x04C11DB7 : 0);
    return ~crc;
}

/* Ports. */

static void decide_fate(Reference *reference, const RefPort *port, Cell *cell)
{
    CellDamage damage = {0};

    for (guint i = 0; i < port->impairments->len && cell->label != LABEL_SIGNALLING; i++)
        ((Impairment *)port->impairments->pdata[i])->strike(port->impairments->pdata[i], &damage);
    for (size_t i = 0; i < CELL_PAYLOAD; i++)
        cell->payload[i] ^= damage.flips[i];
    cell->lost = damage.lost;
    reference->counts.hops++;
    reference->counts.lost += cell->lost;
}

static void send_next(Reference *reference, RefPort *port)
{
    port->sending = g_queue_pop_head(&port->first_class);
    if (!port->sending && (port->sending = g_queue_pop_head(&port->second_class)))
        decide_fate(reference, port, port->sending);
    if (port->sending)
        schedule(reference, (Event){reference->now + port->cell_time, SENT, port->number, port,
                                    .era = port->outages});
}

static bool gives_priority(const RefPort *port)
{
    for (size_t label = 0; label < REFERENCE_LABELS; label++) {
        if (port->table[label].traffic.service != SERVICE_UBR)
            return true;
    }
    return port->second_class.length > 0;
}

static void enqueue(Reference *reference, RefPort *port, Cell cell)
{
    Cell *queued = g_memdup2(&cell, sizeof cell);

    if (gives_priority(port) && port->table[cell.label].traffic.service == SERVICE_UBR) {
        g_queue_push_tail(&port->second_class, queued);
    } else {
        decide_fate(reference, port, queued);
        g_queue_push_tail(&port->first_class, queued);
    }
    if (!port->sending)
        send_next(reference, port);
}

static uint32_t occupancy(const RefPort *port, bool of_all)
{
    return (port->sending != NULL) + port->first_class.length +
           (of_all ? port->second_class.length : 0);
}

static bool admit(Entry *entry, const Cell *cell)
{
    const NodeConfig *config = &entry->port->from->config;
    const uint32_t threshold = MAX(1, (uint32_t)(config->queue * config->epd_threshold));
    const bool reserved = entry->traffic.service != SERVICE_UBR;
    const uint32_t held = occupancy(entry->port, !reserved || cell->tagged);

    if (config->discard == DISCARD_EPD && !entry->mid_frame && held >= threshold)
        entry->drop_all = true;
    if (entry->drop_all || (entry->drop_but_last && !cell->last))
        return false;
    if (held < (reserved && cell->tagged ? threshold : config->queue))
        return true;
    entry->drop_but_last = config->discard != DISCARD_TAIL;
    return false;
}

static void offer(Reference *reference, Entry *entry, Cell cell)
{
    cell.label = (Label)(entry - entry->port->table);
    if (entry->port->down) {
        reference->counts.lost++;
    } else if (!admit(entry, &cell)) {
        reference->counts.discarded++;
    } else {
        cell.fresh = entry->fresh;
        entry->fresh = false;
        enqueue(reference, entry->port, cell);
    }
    entry->mid_frame = !cell.last;
    if (cell.last)
        entry->drop_all = entry->drop_but_last = false;
}

/* Contracts. */

static SimTime wait_to_conform(const Bucket *buckets, int count, SimTime time)
{
    SimTime wait = 0;

    for (int i = 0; i < count; i++)
        wait = MAX(wait, buckets[i].content - (time - buckets[i].last_time) - buckets[i].limit);
    return wait;
}

static void pour(Bucket *buckets, int count, SimTime time)
{
    for (int i = 0; i < count; i++) {
        buckets[i].content =
            MAX(buckets[i].content - (time - buckets[i].last_time), 0) + buckets[i].increment;
        buckets[i].last_time = time;
    }
}

void reference_set_contract(Reference *reference, uint32_t out, Label label, const Traffic *traffic)
{
    Entry *entry = &reference->ports[out].table[label];

    entry->traffic = traffic ? *traffic : (Traffic){0};
    entry->contract_number++;
    entry->shaped_cells = 0;
    if (!traffic)
        return;

    const SimTime peak = (TIME_S - 1) / traffic->pcr + 1;
    const SimTime mean = traffic->service == SERVICE_VBR ? (TIME_S - 1) / traffic->scr + 1 : peak;

    entry->shaper[0] = (Bucket){.increment = peak};
    entry->shaper[1] =
        (Bucket){.increment = mean, .limit = ((SimTime)traffic->mbs - 1) * (mean - peak)};
    for (int i = 0; i < 2; i++) {
        entry->policer[i] = entry->shaper[i];
        entry->policer[i].limit += entry->port->to->config.cdvt * entry->port->cell_time;
    }
}

static void shape(Reference *reference, Entry *entry, Cell cell)
{
    const int buckets = cell.excess ? 1 : 2;
    const SimTime time = reference->now + wait_to_conform(entry->shaper, buckets, reference->now);

    pour(entry->shaper, buckets, time);
    entry->shaped_cells++;
    schedule(reference, (Event){time, SHAPED, cell.label, entry->port,
                                g_memdup2(&cell, sizeof cell), entry->contract_number});
}

static bool police(Reference *reference, Entry *entry, Cell *cell)
{
    if (entry->traffic.service == SERVICE_UBR || entry->port->from->kind != NODE_HOST)
        return true;
    cell->tagged = cell->excess || wait_to_conform(entry->policer, 2, reference->now) > 0;
    if (!cell->tagged)
        pour(entry->policer, 2, reference->now);
    return !cell->tagged || entry->traffic.policing == POLICING_TAG;
}

/* Arrivals. */

static void switch_cell(Reference *reference, Entry *entry, Cell cell)
{
    if (cell.lost)
        return;
    if (!police(reference, entry, &cell)) {
        reference->counts.discarded++;
        return;
    }
    reference->counts.unrouted += entry->branches->len == 0;
    for (guint i = 0; i < entry->branches->len; i++)
        offer(reference, entry->branches->pdata[i], cell);
}

static void reassemble(Reference *reference, Entry *entry, const Cell *cell)
{
    GByteArray *pdu = entry->gathered;

    if (cell->fresh)
        g_byte_array_set_size(pdu, 0);
    if (cell->lost)
        return;
    g_byte_array_append(pdu, cell->payload, CELL_PAYLOAD);
    if (!cell->last)
        return;

    Reader trailer = reader_of((Octets){pdu->data + pdu->len - 6, 6});
    const int64_t length = read_u16(&trailer), padding = (int64_t)pdu->len - AAL5_TRAILER - length;
    Arrival arrival = {reference->now, entry->port->number, cell->label, -1, 0};

    if (length > 0 && padding >= 0 && padding < CELL_PAYLOAD &&
        read_u32(&trailer) == crc32_bit_by_bit(pdu->data, pdu->len - 4)) {
        arrival.length = length;
        arrival.hash = hash_octets(HASH_START, pdu->data, (size_t)length);
    }
    g_array_append_val(reference->arrivals, arrival);
    g_byte_array_set_size(pdu, 0);
}

static void finish_sending(Reference *reference, RefPort *port)
{
    const bool ends = port->to->kind == NODE_HOST || port->sending->label == LABEL_SIGNALLING;

    schedule(reference, (Event){reference->now + port->transit, ends ? AT_END : AT_SWITCH,
                                port->number, port, port->sending, port->outages});
    send_next(reference, port);
}

static void happen(Reference *reference, const Event *event)
{
    RefPort *port = event->port;

    if (event->kind == SENT) {
        if (event->era == port->outages)
            finish_sending(reference, port);
        return;
    }

    g_autofree Cell *cell = event->cell;
    Entry *entry = &port->table[cell->label];

    if (event->kind == SHAPED && event->era != entry->contract_number) {
        reference->counts.unrouted++;
    } else if (event->kind == SHAPED) {
        entry->shaped_cells--;
        offer(reference, entry, *cell);
    } else if (event->era != port->outages) {
        reference->counts.lost += !cell->lost;
    } else if (event->kind == AT_SWITCH) {
        switch_cell(reference, entry, *cell);
    } else {
        reassemble(reference, entry, cell);
    }
}

void reference_run_until(Reference *reference, SimTime end)
{
    while (!g_sequence_is_empty(reference->events)) {
        GSequenceIter *first = g_sequence_get_begin_iter(reference->events);
        const Event event = *(Event *)g_sequence_get(first);

        if (event.time > end)
            break;
        g_sequence_remove(first);
        reference->now = event.time;
        happen(reference, &event);
    }
    reference->now = end;
}

/* What a test does to it. */

void reference_send(Reference *reference, uint32_t out, Label label, Octets sdu, bool excess)
{
    RefPort *port = &reference->ports[out];
    Entry *entry = &port->table[label];
    const bool shaped = entry->traffic.service != SERVICE_UBR && !entry->traffic.unshaped;
    g_autoptr(GByteArray) pdu = g_byte_array_new();

    write_octets(pdu, sdu.data, sdu.length);
    while ((pdu->len + AAL5_TRAILER) % CELL_PAYLOAD != 0)
        write_u8(pdu, 0);
    write_u32(pdu, (uint32_t)sdu.length);
    write_u32(pdu, crc32_bit_by_bit(pdu->data, pdu->len));

    const uint32_t cells = pdu->len / CELL_PAYLOAD;
    const uint32_t held = shaped ? entry->shaped_cells : occupancy(port, true);

    if (port->down && !shaped) {
        reference->counts.lost += cells;
    } else if (label != LABEL_SIGNALLING && held + cells > port->from->config.queue) {
        reference->counts.discarded += cells;
    } else {
        for (uint32_t i = 0; i < cells; i++) {
            Cell cell = {.label = label, .last = i + 1 == cells, .excess = excess};

            memcpy(cell.payload, pdu->data + i * CELL_PAYLOAD, CELL_PAYLOAD);
            if (shaped)
                shape(reference, entry, cell);
            else
                enqueue(reference, port, cell);
        }
    }
}

void reference_connect(Reference *reference, uint32_t in, Label in_label, uint32_t out,
                       Label out_label)
{
    Entry *branch = &reference->ports[out].table[out_label];

    branch->mid_frame = branch->drop_all = branch->drop_but_last = false;
    branch->fresh = true;
    g_ptr_array_add(reference->ports[in].table[in_label].branches, branch);
}

void reference_disconnect(Reference *reference, uint32_t in, Label in_label, uint32_t out)
{
    GPtrArray *branches = reference->ports[in].table[in_label].branches;

    for (guint i = branches->len; i-- > 0;) {
        if (((Entry *)branches->pdata[i])->port->number == out)
            g_ptr_array_remove_index(branches, i);
    }
}

static void lose(Reference *reference, Cell *cell)
{
    reference->counts.lost += !cell->lost;
    g_free(cell);
}

void reference_set_down(Reference *reference, uint32_t number, bool down)
{
    RefPort *port = &reference->ports[number];

    port->down = down;
    if (!down)
        return;
    port->outages++;
    if (port->sending)
        lose(reference, g_steal_pointer(&port->sending));
    while (port->first_class.length > 0)
        lose(reference, g_queue_pop_head(&port->first_class));
    while (port->second_class.length > 0)
        lose(reference, g_queue_pop_head(&port->second_class));
    for (size_t label = 0; label < REFERENCE_LABELS; label++)
        g_byte_array_set_size(port->table[label].gathered, 0);
}

GPtrArray *reference_impairments(Reference *reference, uint32_t out)
{
    return reference->ports[out].impairments;
}

const GArray *reference_arrivals(const Reference *reference)
{
    return reference->arrivals;
}

CellCounts reference_counts(const Reference *reference)
{
    return reference->counts;
}

Reference *reference_new(const Network *network)
{
    Reference *reference = g_new0(Reference, 1);

    reference->events = g_sequence_new(g_free);
    reference->arrivals = g_array_new(FALSE, FALSE, sizeof(Arrival));
    reference->port_count = 2 * network->links->len;
    reference->ports = g_new0(RefPort, reference->port_count);
    for (uint32_t number = 0; number < reference->port_count; number++) {
        const Link *link = network->links->pdata[number / 2];
        RefPort *port = &reference->ports[number];

        port->number = number;
        port->from = link->ends[number % 2];
        port->to = link->ends[1 - number % 2];
        port->cell_time = (SimTime)(424e12 / link->config.rate_bps + 0.5);
        port->transit = link->config.delay + port->to->config.latency;
        port->impairments = g_ptr_array_new();
        for (size_t label = 0; label < REFERENCE_LABELS; label++)
            port->table[label] = (Entry){port, g_ptr_array_new(), .gathered = g_byte_array_new()};
    }
    return reference;
}

/* It must have run until no cell is left. */
void reference_free(Reference *reference)
{
    g_assert_true(g_sequence_is_empty(reference->events));
    for (uint32_t number = 0; number < reference->port_count; number++) {
        g_ptr_array_unref(reference->ports[number].impairments);
        for (size_t label = 0; label < REFERENCE_LABELS; label++) {
            g_ptr_array_unref(reference->ports[number].table[label].branches);
            g_byte_array_unref(reference->ports[number].table[label].gathered);
        }
    }
    g_sequence_free(reference->events);
    g_array_unref(reference->arrivals);
    g_free(reference->ports);
    g_free(reference);
}
