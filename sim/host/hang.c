/*
 * A hung host keeps its calls, as a stopped process does. Frames that reach it are lost. What
 * signalling and its applications have to tell its agents waits, in order, and so do their timers.
 */
#include "sim/core/ring.h"
#include "sim/host/internal.h"

struct Hang {
    Ring indications;
    Timer wake_timer;
};

bool host_is_silent(const Host *host)
{
    return host->hangs > 0 || (host->hang && host->hang->indications.count > 0);
}

static void give(const Indication *indication)
{
    if (indication->agent->phase != AGENT_RUNNING)
        return;
    agent_report_stirring(indication->agent);
    indication->give(indication);
}

static void indication_clear(Indication *indication)
{
    g_clear_pointer(&indication->vc, vc_let_go);
    value_free((Value *)indication->membership.scope);
}

void host_indicate(const Indication *indication)
{
    const Host *host = indication->agent->host;
    Indication own = *indication;

    own.membership.scope = value_copy(own.membership.scope);
    if (own.vc)
        vc_hold(own.vc);
    if (host_is_silent(host)) {
        RING_PUSH(&host->hang->indications, Indication) = own;
        return;
    }
    give(&own);
    indication_clear(&own);
}

void host_drop_indications(Host *host, const Agent *agent)
{
    for (uint32_t left = host->hang ? host->hang->indications.count : 0; left > 0; left--) {
        Indication oldest = RING_FIRST(&host->hang->indications, Indication);

        ring_pop(&host->hang->indications);
        if (agent && oldest.agent != agent)
            RING_PUSH(&host->hang->indications, Indication) = oldest;
        else
            indication_clear(&oldest);
    }
}

static void wake(void *context)
{
    Host *host = context;
    Ring *indications = &host->hang->indications;

    while (host->hangs == 0 && indications->count > 0) {
        Indication oldest = RING_FIRST(indications, Indication);

        ring_pop(indications);
        give(&oldest);
        indication_clear(&oldest);
    }
    for (guint i = 0; i < host->agents->len && host->hangs == 0; i++) {
        Agent *agent = host->agents->pdata[i];

        agent_resume_timers(agent);
        if (!timer_is_running(&agent->start_timer))
            agent_start(agent);
    }
}

void host_hang(Host *host)
{
    if (!host->hang) {
        host->hang = g_new0(struct Hang, 1);
        timer_init(&host->hang->wake_timer, wake, host);
    }
    host->hangs++;
    host->world->has_hung = true;
}

void host_resume(Host *host)
{
    g_assert(host->hangs > 0);
    if (--host->hangs == 0)
        timer_start(host->world->clock, &host->hang->wake_timer, 0);
}

void host_free_hang(Host *host)
{
    if (!host->hang)
        return;
    host_drop_indications(host, NULL);
    timer_stop(host->world->clock, &host->hang->wake_timer);
    ring_free(&host->hang->indications);
    g_clear_pointer(&host->hang, g_free);
}
