#include "sim/trace/frame_log.h"

#include "sim/core/number_map.h"
#include "sim/trace/spool.h"

/* When the run ends, a frame younger than this is taken to be on its way, and not lost. */
#define LONGEST_TRANSMISSION TIME_S

/* A frame of which some copy still exists. */
typedef struct {
    List in_log;
    const Frame *frame;
    uint64_t circuit;
    GPtrArray *due, *reached; /* of Node, which repeats if several of its agents are leaves */
} Transmission;

struct FrameLog {
    Network *network;
    TraceLevel level;
    FILE *spool;
    List transmissions; /* oldest first */
    NumberMap by_serial;
    GHashTable *signalling; /* the others, by frame */
    GPtrArray *spare;       /* transmissions, to be used again */
    GArray *arrivals;       /* by node: uint32_t, zero between uses */
};

static bool is_signalling(const Frame *frame)
{
    return frame->serial == 0;
}

/* A corrupted copy is another Frame with the same serial. Signalling has none, and no copies. */
static uint32_t key_of(const Frame *frame)
{
    return (uint32_t)frame->serial & INT32_MAX;
}

static Transmission *find_transmission(const FrameLog *log, const Frame *frame)
{
    return is_signalling(frame) ? g_hash_table_lookup(log->signalling, frame)
                                : number_map_get(&log->by_serial, key_of(frame)).pointer;
}

static void write_rows(FrameLog *log, const Frame *frame, uint64_t circuit, const Node *receiver,
                       SimTime arrival)
{
    const Field sent = field_time(frame->sent), arrived = field_time(arrival);
    const Field from = field_text(frame->sender->name), to = field_text(receiver->name);

    if (frame->protocol)
        spool_write(log->spool, TABLE_MESSAGES,
                    FIELDS(sent, arrived, field_text(frame->protocol), field_text(frame->type),
                           from, to, field_number(circuit),
                           field_blob(frame->octets, frame->length), field_number(frame->serial)));
    if (log->level >= TRACE_FRAMES && !is_signalling(frame))
        spool_write(log->spool, TABLE_FRAMES,
                    FIELDS(field_count(frame->serial), sent, arrived, from, to,
                           field_number(circuit), field_count(frame->length),
                           field_number(circuit ? frame->cells : 0), field_text(frame->type)));
}

static Transmission *transmission_new(void)
{
    Transmission *transmission = g_new(Transmission, 1);

    *transmission = (Transmission){.due = g_ptr_array_new(), .reached = g_ptr_array_new()};
    return transmission;
}

static void transmission_free(void *data)
{
    Transmission *transmission = data;

    g_ptr_array_unref(transmission->due);
    g_ptr_array_unref(transmission->reached);
    g_free(transmission);
}

static Transmission *begin_transmission(FrameLog *log, const Frame *frame, uint64_t circuit)
{
    Transmission *transmission = log->spare->len > 0
                                     ? g_ptr_array_steal_index_fast(log->spare, log->spare->len - 1)
                                     : transmission_new();

    transmission->frame = frame;
    transmission->circuit = circuit;
    list_append(&log->transmissions, &transmission->in_log);
    if (is_signalling(frame))
        g_hash_table_insert(log->signalling, (void *)frame, transmission);
    else
        number_map_at(&log->by_serial, key_of(frame))->pointer = transmission;
    return transmission;
}

static uint32_t *arrivals_at(const FrameLog *log, const Node *node)
{
    return &g_array_index(log->arrivals, uint32_t, node->number);
}

static void write_losses(FrameLog *log, const Transmission *transmission)
{
    g_array_set_size(log->arrivals, log->network->nodes->len);
    for (guint i = 0; i < transmission->reached->len; i++)
        ++*arrivals_at(log, transmission->reached->pdata[i]);
    for (guint i = 0; i < transmission->due->len; i++) {
        uint32_t *arrivals = arrivals_at(log, transmission->due->pdata[i]);

        if (*arrivals > 0)
            --*arrivals;
        else
            write_rows(log, transmission->frame, transmission->circuit, transmission->due->pdata[i],
                       TIME_NEVER);
    }
    for (guint i = 0; i < transmission->reached->len; i++)
        *arrivals_at(log, transmission->reached->pdata[i]) = 0;
}

static void forget_transmission(FrameLog *log, Transmission *transmission)
{
    if (is_signalling(transmission->frame))
        g_hash_table_remove(log->signalling, transmission->frame);
    else
        number_map_remove(&log->by_serial, key_of(transmission->frame));
    list_remove(&transmission->in_log);
    g_ptr_array_set_size(transmission->due, 0);
    g_ptr_array_set_size(transmission->reached, 0);
    if (is_signalling(transmission->frame))
        frame_unref((Frame *)transmission->frame);
    g_ptr_array_add(log->spare, transmission);
}

/* Frames on VCs. */

static void frame_sent(void *context, const Circuit *circuit, Frame *frame)
{
    FrameLog *log = context;

    if (!frame->protocol && log->level < TRACE_FRAMES)
        return;

    Transmission *transmission = begin_transmission(log, frame, circuit->number);

    frame->watcher = log->network;
    if (frame->sender != circuit->root) {
        g_ptr_array_add(transmission->due, (void *)circuit->root);
        return;
    }
    LIST_FOR_EACH (item, &circuit->leaves) {
        const Leaf *leaf = CONTAINER_OF(item, Leaf, in_circuit);

        if (leaf->node && leaf->life.connected != TIME_NEVER)
            g_ptr_array_add(transmission->due, (void *)leaf->node);
    }
}

static void frame_delivered(void *context, const Circuit *circuit, const Node *host,
                            const Frame *frame)
{
    FrameLog *log = context;
    const Transmission *transmission = find_transmission(log, frame);

    if (transmission)
        g_ptr_array_add(transmission->reached, (void *)host);
    write_rows(log, frame, circuit->number, host, clock_now(log->network->clock));
}

static void frame_gone(void *context, const Frame *frame)
{
    Transmission *transmission = find_transmission(context, frame);

    if (transmission && transmission->frame == frame) {
        write_losses(context, transmission);
        forget_transmission(context, transmission);
    }
}

/* Signalling, link by link. SAAL may send a message again, and it is lost only if none arrives. */

static void signalling_sent(void *context, const Link *link, const Frame *message, uint64_t circuit)
{
    if (find_transmission(context, message))
        return;

    const Transmission *transmission =
        begin_transmission(context, frame_ref((Frame *)message), circuit);

    g_ptr_array_add(transmission->due, link_far_end(link, message->sender));
}

static void signalling_arrived(void *context, const Link *link, const Frame *message,
                               uint64_t circuit)
{
    FrameLog *log = context;
    Transmission *transmission = find_transmission(log, message);

    write_rows(log, message, circuit, link_far_end(link, message->sender),
               clock_now(log->network->clock));
    if (transmission)
        forget_transmission(log, transmission);
}

FrameLog *frame_log_new(Network *network, TraceLevel level, FILE *spool)
{
    FrameLog *log = g_new(FrameLog, 1);

    *log = (FrameLog){network,
                      level,
                      spool,
                      .signalling = g_hash_table_new(NULL, NULL),
                      .spare = g_ptr_array_new_with_free_func(transmission_free),
                      .arrivals = g_array_new(FALSE, TRUE, sizeof(uint32_t))};
    list_init(&log->transmissions);
    number_map_add(&log->by_serial, 0); /* a map that empties would free its slots each time */
    network_observe(network,
                    &(AtmObserver){log, .frame_sent = frame_sent, .frame_gone = frame_gone});
    if (level < TRACE_FRAMES)
        network_observe(network, &(AtmObserver){log, .message_delivered = frame_delivered});
    else
        network_observe(network, &(AtmObserver){log, .frame_delivered = frame_delivered,
                                                .signalling_sent = signalling_sent,
                                                .signalling_arrived = signalling_arrived});
    return log;
}

void frame_log_finish(FrameLog *log)
{
    LIST_FOR_EACH (item, &log->transmissions) {
        Transmission *transmission = CONTAINER_OF(item, Transmission, in_log);

        if (clock_now(log->network->clock) - transmission->frame->sent > LONGEST_TRANSMISSION)
            write_losses(log, transmission);
        ((Frame *)transmission->frame)->watcher = NULL; /* it may outlive the log */
        forget_transmission(log, transmission);
    }
    number_map_clear(&log->by_serial);
    g_hash_table_unref(log->signalling);
    g_ptr_array_unref(log->spare);
    g_array_unref(log->arrivals);
    g_free(log);
}
