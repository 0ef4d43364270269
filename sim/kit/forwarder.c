#include "sim/kit/forwarder.h"

#include "sim/core/ring.h"
#include "sim/host/host.h"

typedef struct {
    uint64_t key;
    uint8_t *octets;
    size_t length, room;
} Queued;

struct Forwarder {
    ForwarderConfig config;
    ForwardFunction *forward;
    void *context;
    Ring queue; /* the first is being worked on */
    AgentTimer timer;
    Queued spare; /* the last one's memory: a frame mostly finds the queue empty */
};

static void report(const Forwarder *forwarder, Octets frame, QueueEvent event)
{
    const Host *host = agent_host(forwarder->timer.agent);

    WORLD_NOTIFY(host->world, frame_queued, host, frame, event);
}

static void work_on_first(Forwarder *forwarder)
{
    const double bits = 8 * (double)RING_FIRST(&forwarder->queue, Queued).length;
    const SimTime copying = (SimTime)(bits * (double)TIME_S / forwarder->config.rate_bps + 0.5);

    agent_timer_start(&forwarder->timer, forwarder->config.frame_time + copying);
}

static void finish_first(void *context)
{
    Forwarder *forwarder = context;
    const Queued done = RING_FIRST(&forwarder->queue, Queued);

    ring_pop(&forwarder->queue);
    if (forwarder->queue.count > 0)
        work_on_first(forwarder);
    report(forwarder, (Octets){done.octets, done.length}, QUEUE_LEFT);
    forwarder->forward(forwarder->context, done.key, (Octets){done.octets, done.length});
    g_free(forwarder->spare.octets);
    forwarder->spare = done;
}

Forwarder *forwarder_new(Agent *agent, const ForwarderConfig *config, ForwardFunction *forward,
                         void *context)
{
    Forwarder *forwarder = g_new(Forwarder, 1);

    *forwarder = (Forwarder){*config, forward, .context = context};
    agent_timer_init(&forwarder->timer, agent, finish_first, forwarder);
    return forwarder;
}

void forwarder_free(Forwarder *forwarder)
{
    if (!forwarder)
        return;
    agent_timer_stop(&forwarder->timer);
    for (; forwarder->queue.count > 0; ring_pop(&forwarder->queue)) {
        const Queued *first = &RING_FIRST(&forwarder->queue, Queued);

        report(forwarder, (Octets){first->octets, first->length}, QUEUE_EMPTIED);
        g_free(first->octets);
    }
    g_free(forwarder->spare.octets);
    ring_free(&forwarder->queue);
    g_free(forwarder);
}

static Queued copy_frame(Forwarder *forwarder, uint64_t key, Octets frame)
{
    const Queued spare = forwarder->spare;

    if (!spare.octets || spare.room < frame.length)
        return (Queued){key, g_memdup2(frame.data, frame.length), frame.length, frame.length};
    forwarder->spare.octets = NULL;
    return (Queued){key, memcpy(spare.octets, frame.data, frame.length), frame.length, spare.room};
}

bool forwarder_push(Forwarder *forwarder, uint64_t key, Octets frame)
{
    const bool is_full = forwarder->queue.count >= forwarder->config.queue;

    report(forwarder, frame, is_full ? QUEUE_OVERFLOWED : QUEUE_ENTERED);
    if (is_full)
        return false;
    RING_PUSH(&forwarder->queue, Queued) = copy_frame(forwarder, key, frame);
    if (forwarder->queue.count == 1)
        work_on_first(forwarder);
    return true;
}
