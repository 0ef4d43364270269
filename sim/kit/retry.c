#include "sim/kit/retry.h"

static void expire(void *context)
{
    Retry *retry = context;

    if (retry->retransmissions == retry->limit) {
        if (retry->handler->give_up)
            retry->handler->give_up(retry->context);
        return;
    }
    retry->retransmissions++;
    agent_timer_start(&retry->timer, retry->interval);
    retry->handler->send(retry->context);
}

void retry_init(Retry *retry, Agent *agent, const RetryHandler *handler, void *context)
{
    *retry = (Retry){.handler = handler, .context = context};
    agent_timer_init(&retry->timer, agent, expire, retry);
}

void retry_start(Retry *retry, SimTime interval, uint32_t limit)
{
    retry->interval = interval;
    retry->limit = limit;
    retry->retransmissions = 0;
    agent_timer_start(&retry->timer, interval);
    retry->handler->send(retry->context);
}

void retry_stop(Retry *retry)
{
    agent_timer_stop(&retry->timer);
}

bool retry_is_pending(const Retry *retry)
{
    return agent_timer_is_running(&retry->timer);
}
