/* An agent's timers. One that is on its list but not on the clock's fell due during a hang. */
#include "sim/host/internal.h"

static void expire(void *context)
{
    AgentTimer *timer = context;

    if (host_is_silent(timer->agent->host))
        return;
    agent_report_stirring(timer->agent);
    list_remove(&timer->in_agent);
    timer->fire(timer->context);
}

void agent_timer_init(AgentTimer *timer, Agent *agent, TimerFunction *fire, void *context)
{
    *timer = (AgentTimer){.agent = agent, .fire = fire, .context = context};
    timer_init(&timer->timer, expire, timer);
    list_init(&timer->in_agent);
}

bool agent_timer_is_running(const AgentTimer *timer)
{
    return timer->agent && !list_is_empty(&timer->in_agent);
}

void agent_timer_start(AgentTimer *timer, SimTime delay)
{
    if (timer->agent->phase != AGENT_RUNNING)
        return;
    if (!agent_timer_is_running(timer))
        list_append(&timer->agent->timers, &timer->in_agent);
    timer_start(agent_clock(timer->agent), &timer->timer, MAX(delay, 0));
}

void agent_timer_stop(AgentTimer *timer)
{
    if (!agent_timer_is_running(timer))
        return;
    list_remove(&timer->in_agent);
    timer_stop(agent_clock(timer->agent), &timer->timer);
}

void agent_stop_timers(Agent *agent)
{
    LIST_FOR_EACH (item, &agent->timers)
        agent_timer_stop(CONTAINER_OF(item, AgentTimer, in_agent));
}

void agent_resume_timers(Agent *agent)
{
    LIST_FOR_EACH (item, &agent->timers) {
        AgentTimer *timer = CONTAINER_OF(item, AgentTimer, in_agent);

        if (!timer_is_running(&timer->timer))
            timer_start(agent_clock(agent), &timer->timer, 0);
    }
}
