/* Cache alignment, up to the last summary (RFC 2334 §2.2.1 and §2.2.2). */
#include "models/scsp/server.h"
#include "sim/core/states.h"

enum { OPENING_FLAGS = SCSP_CA_MASTER | SCSP_CA_INITIAL | SCSP_CA_MORE };

/* §2.2. To negotiate again, it goes through Down. */
static const StateSet transitions[] = {
    [CA_DOWN] = FROM_ANY,
    [CA_NEGOTIATING] = FROM(CA_DOWN),
    [CA_SUMMARIZING] = FROM(CA_NEGOTIATING),
    [CA_UPDATING] = FROM(CA_SUMMARIZING),
    [CA_ALIGNED] = FROM(CA_UPDATING),
};

void scsp_alignment_set_state(Neighbour *neighbour, AlignmentState state)
{
    ASSERT_TRANSITION(transitions, neighbour->alignment.state, state);
    g_assert(state == CA_DOWN || neighbour->hello == HELLO_BIDIRECTIONAL);
    neighbour->alignment.state = state;
}

static void send_latest(const Neighbour *neighbour)
{
    vc_send(neighbour->vc, octets_of(neighbour->alignment.latest));
}

static void on_retry(void *context)
{
    const Neighbour *neighbour = context;

    if (neighbour->alignment.retry.retransmissions > 0)
        neighbour_note(neighbour, "scsp_ca_resent");
    send_latest(neighbour);
}

/* Whoever leads repeats its message for as long as Hellos come. A slave only answers. */
static void send_ca(Neighbour *neighbour, ScspMessage message)
{
    Alignment *alignment = &neighbour->alignment;

    message.type = SCSP_CA;
    message.ca_sequence = alignment->sequence;
    g_clear_pointer(&alignment->latest, g_byte_array_unref);
    alignment->latest = scsp_frame_for(neighbour, message);
    alignment->has_more = message.flags & SCSP_CA_MORE;
    if (message.flags & SCSP_CA_MASTER)
        retry_start(&alignment->retry, neighbour->scsp->config->retransmit_interval, UINT32_MAX);
    else
        send_latest(neighbour);
}

static void send_summaries(Neighbour *neighbour)
{
    Alignment *alignment = &neighbour->alignment;
    const size_t left = alignment->summaries->len - alignment->summarized;
    g_autoptr(GByteArray) records = g_byte_array_new();
    ScspMessage message = {
        .count = (uint16_t)MIN(left, scsp_summaries_per_message(neighbour->scsp, SCSP_CA))};

    g_assert(alignment->state == CA_SUMMARIZING);
    for (uint16_t i = 0; i < message.count; i++)
        scsp_record_write(
            records, &g_array_index(alignment->summaries, ScspRecord, alignment->summarized++));
    message.records = octets_of(records);
    message.flags = (uint16_t)((alignment->is_master ? SCSP_CA_MASTER : 0) |
                               (left > message.count ? SCSP_CA_MORE : 0));
    send_ca(neighbour, message);
}

/* Starting and stopping. */

static void on_over_timer(void *neighbour)
{
    scsp_alignment_conclude(neighbour);
}

void scsp_alignment_init(Neighbour *neighbour)
{
    static const RetryHandler handler = {.send = on_retry};

    retry_init(&neighbour->alignment.retry, neighbour->scsp->agent, &handler, neighbour);
    agent_timer_init(&neighbour->alignment.over_timer, neighbour->scsp->agent, on_over_timer,
                     neighbour);
}

void scsp_alignment_stop(Neighbour *neighbour)
{
    Alignment *alignment = &neighbour->alignment;

    scsp_alignment_set_state(neighbour, CA_DOWN);
    retry_stop(&alignment->retry);
    agent_timer_stop(&alignment->over_timer);
    g_clear_pointer(&alignment->summaries, g_array_unref);
    g_clear_pointer(&alignment->latest, g_byte_array_unref);
    scsp_requests_reset(neighbour);
    scsp_queue_reset(neighbour);
}

/* B.2.1 asks for a sequence number that the neighbour has not seen. */
void scsp_alignment_start(Neighbour *neighbour)
{
    scsp_alignment_set_state(neighbour, CA_NEGOTIATING);
    neighbour->alignment.sequence = (uint32_t)random_bits(agent_random(neighbour->scsp->agent));
    send_ca(neighbour, (ScspMessage){.flags = OPENING_FLAGS});
}

/* The Cache Summarize state. */

/* A purge may be over before it is solicited, so it is sent unasked, as in OSPF. */
static void begin_summaries(Neighbour *neighbour, bool is_master)
{
    Alignment *alignment = &neighbour->alignment;
    Scsp *scsp = neighbour->scsp;

    neighbour_note(neighbour, is_master ? "scsp_master" : "scsp_slave");
    retry_stop(&alignment->retry);
    scsp_alignment_set_state(neighbour, CA_SUMMARIZING);
    alignment->is_master = is_master;
    alignment->summaries = scsp_cache_summaries(scsp);
    alignment->summarized = 0;
    LIST_FOR_EACH (item, &scsp->purges)
        scsp_queue_add(neighbour, CONTAINER_OF(item, Entry, in_purges),
                       (uint16_t)scsp->config->hop_count);
}

static void end_summaries(Neighbour *neighbour)
{
    Alignment *alignment = &neighbour->alignment;

    neighbour_note(neighbour, "scsp_updating");
    retry_stop(&alignment->retry);
    g_clear_pointer(&alignment->summaries, g_array_unref);
    scsp_alignment_set_state(neighbour, CA_UPDATING);
    scsp_requests_advance(neighbour);
    scsp_schedule_output(neighbour->scsp);
}

void scsp_alignment_conclude(Neighbour *neighbour)
{
    agent_timer_stop(&neighbour->alignment.over_timer);
    end_summaries(neighbour);
}

/* §2.2.2.1. */
static void take_summaries(Neighbour *neighbour, const ScspMessage *message)
{
    Reader records = reader_of(message->records);

    for (ScspRecord summary; scsp_record_next(&records, &summary);)
        scsp_requests_add(neighbour, &summary);
}

/* §2.2.2, case 3. */
static void lead(Neighbour *neighbour, const ScspMessage *answer)
{
    take_summaries(neighbour, answer);
    neighbour->alignment.sequence++;
    if (neighbour->alignment.has_more || answer->flags & SCSP_CA_MORE)
        send_summaries(neighbour);
    else
        end_summaries(neighbour);
}

/*
 * §2.2.2, case 5. By §2.2.1 (2d) a master sets the O bit in its first summaries even if they are
 * its last, and then sends no more. So its next CSUS or CSU ends the exchange too, as does silence.
 */
static void follow(Neighbour *neighbour, const ScspMessage *message)
{
    Alignment *alignment = &neighbour->alignment;
    const ScspConfig *config = neighbour->scsp->config;
    const bool is_first = alignment->follows_opening;

    alignment->follows_opening = message->flags & SCSP_CA_INITIAL;
    agent_timer_stop(&alignment->over_timer);
    take_summaries(neighbour, message);
    alignment->sequence = message->ca_sequence;
    send_summaries(neighbour);
    if (alignment->has_more)
        return;
    if (!(message->flags & SCSP_CA_MORE))
        end_summaries(neighbour);
    else if (is_first && !alignment->follows_opening)
        agent_timer_start(&alignment->over_timer,
                          (config->retransmit_limit + 1) * config->retransmit_interval);
}

/* Messages. */

static bool claims_lead(const Neighbour *neighbour, const ScspMessage *message)
{
    return (message->flags & OPENING_FLAGS) == OPENING_FLAGS && message->count == 0 &&
           neighbour->id > neighbour->scsp->config->id;
}

static bool yields_lead(const Neighbour *neighbour, const ScspMessage *message)
{
    return !(message->flags & (SCSP_CA_MASTER | SCSP_CA_INITIAL)) &&
           message->ca_sequence == neighbour->alignment.sequence &&
           neighbour->id < neighbour->scsp->config->id;
}

/* §2.2.1. Each side opens as a master, so the slave's opening is ignored in every alignment. */
static void negotiate(Neighbour *neighbour, const ScspMessage *message)
{
    if (claims_lead(neighbour, message)) {
        begin_summaries(neighbour, false);
        follow(neighbour, message);
    } else if (yields_lead(neighbour, message)) {
        begin_summaries(neighbour, true);
        lead(neighbour, message);
    }
}

static void renegotiate(Neighbour *neighbour, const ScspMessage *message)
{
    neighbour_note(neighbour, "scsp_renegotiated");
    scsp_alignment_stop(neighbour);
    scsp_alignment_start(neighbour);
    negotiate(neighbour, message);
}

static void receive_as_master(Neighbour *neighbour, const ScspMessage *message)
{
    const Alignment *alignment = &neighbour->alignment;

    if (message->flags & (SCSP_CA_MASTER | SCSP_CA_INITIAL))
        renegotiate(neighbour, message);
    else if (alignment->state == CA_SUMMARIZING && message->ca_sequence == alignment->sequence)
        lead(neighbour, message);
    else
        neighbour_note(neighbour, "scsp_duplicate");
}

/* A repeated opening is a duplicate too, or a round trip longer than the timer would never align.
 */
static void receive_as_slave(Neighbour *neighbour, const ScspMessage *message)
{
    const Alignment *alignment = &neighbour->alignment;
    const bool is_from_master = message->flags & SCSP_CA_MASTER;

    if (is_from_master && message->ca_sequence == alignment->sequence) {
        neighbour_note(neighbour, "scsp_duplicate");
        send_latest(neighbour);
    } else if (is_from_master && !(message->flags & SCSP_CA_INITIAL) &&
               alignment->state == CA_SUMMARIZING &&
               message->ca_sequence == alignment->sequence + 1) {
        follow(neighbour, message);
    } else {
        renegotiate(neighbour, message);
    }
}

void scsp_alignment_receive(Neighbour *neighbour, const ScspMessage *message)
{
    if (neighbour->alignment.state == CA_NEGOTIATING)
        negotiate(neighbour, message);
    else if (neighbour->alignment.is_master)
        receive_as_master(neighbour, message);
    else
        receive_as_slave(neighbour, message);
}
