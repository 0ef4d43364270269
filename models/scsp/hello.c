/* The Hello protocol (RFC 2334 §2.1). */
#include "models/scsp/server.h"
#include "sim/core/states.h"

void scsp_hello_send(Neighbour *neighbour)
{
    const ScspConfig *config = neighbour->scsp->config;
    const ScspMessage hello = {
        .type = SCSP_HELLO,
        .hello_interval_s = (uint16_t)(config->hello_interval / TIME_S),
        .dead_factor = (uint16_t)config->dead_factor,
    };

    scsp_send(neighbour, hello);
    agent_timer_start(&neighbour->hello_timer, config->hello_interval);
}

static const StateSet transitions[] = {
    [HELLO_DOWN] = FROM_ANY,
    [HELLO_WAITING] = FROM_ANY,
    [HELLO_UNIDIRECTIONAL] = FROM(HELLO_WAITING) | FROM(HELLO_BIDIRECTIONAL),
    [HELLO_BIDIRECTIONAL] = FROM(HELLO_WAITING) | FROM(HELLO_UNIDIRECTIONAL),
};

/* A Hello goes out at once, so that the neighbour is bidirectional when the first CA comes. */
void scsp_hello_enter(Neighbour *neighbour, HelloState state)
{
    if (state == neighbour->hello)
        return;
    ASSERT_TRANSITION(transitions, neighbour->hello, state);
    g_assert(state == HELLO_DOWN || neighbour->vc);
    neighbour->hello = state;
    scsp_alignment_stop(neighbour);
    if (state < HELLO_UNIDIRECTIONAL) {
        agent_timer_stop(&neighbour->dead_timer);
        return;
    }
    neighbour_note(neighbour,
                   state == HELLO_BIDIRECTIONAL ? "scsp_bidirectional" : "scsp_unidirectional");
    scsp_hello_send(neighbour);
    if (state == HELLO_BIDIRECTIONAL)
        scsp_alignment_start(neighbour);
}

void scsp_hello_receive(Neighbour *neighbour, const ScspMessage *hello)
{
    const int64_t dead_s = (int64_t)hello->hello_interval_s * hello->dead_factor;
    const bool hears_us = scsp_hello_lists(hello, neighbour->scsp->config->id);

    if (hello->sender != neighbour->id)
        scsp_hello_enter(neighbour, HELLO_WAITING);
    neighbour->id = hello->sender;
    agent_timer_start(&neighbour->dead_timer, MIN(dead_s, TIME_LIMIT / TIME_S) * TIME_S);
    scsp_hello_enter(neighbour, hears_us ? HELLO_BIDIRECTIONAL : HELLO_UNIDIRECTIONAL);
}
