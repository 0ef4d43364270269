#include "sim/atm/signalling/saal.h"

#include "sim/atm/cells.h"
#include "sim/atm/signalling/sscop.h"

static SaalSdu *sdu_of(List *item)
{
    return CONTAINER_OF(item, SaalSdu, job.in_queue);
}

static Saal *far_end(const Saal *saal)
{
    return &saal->link->control->saal[1 - saal->side];
}

static void discard(SaalSdu *sdu)
{
    list_remove(&sdu->job.in_queue);
    sdu->job.dispose(&sdu->job);
}

static void discard_all(void *saal)
{
    LIST_FOR_EACH (item, &((Saal *)saal)->unconfirmed)
        discard(sdu_of(item));
}

/* Receiving. */

/* NULL if its sender has given it up, along with the SSCOP connection. */
static SaalSdu *take_sdu(Saal *sender, const Frame *frame)
{
    LIST_FOR_EACH (item, &sender->unconfirmed) {
        if (sdu_of(item)->frame != frame)
            continue;
        while (sender->unconfirmed.next != item)
            discard(sdu_of(sender->unconfirmed.next));
        list_remove(item);
        return sdu_of(item);
    }
    return NULL;
}

static void deliver(void *context, Frame *frame)
{
    const Saal *saal = context;
    const Node *node = saal_node(saal);
    SaalSdu *sdu = node_is_foreign(saal_node(far_end(saal)))
                       ? saal->link->control->user->wrap(saal, frame)
                       : take_sdu(far_end(saal), frame);

    if (!sdu)
        return;
    NETWORK_NOTIFY(node->network, signalling_arrived, saal->link, frame, sdu->circuit_number);
    processor_submit(&node->control->processor, QUEUE_MESSAGES, &sdu->job);
}

static void receive_pdu(void *context, Frame *pdu)
{
    const Saal *saal = context;

    NETWORK_NOTIFY(link_network(saal->link), sscop_pdu, saal_node(saal), pdu, false);
    sscop_receive(saal->sscop, pdu);
}

/* What SSCOP asks and tells. */

static void transmit_pdu(void *context, Frame *pdu)
{
    const Saal *saal = context;

    NETWORK_NOTIFY(link_network(saal->link), sscop_pdu, saal_node(saal), pdu, true);
    cells_send(saal->link->ports[saal->side], LABEL_SIGNALLING, pdu);
}

static void established(void *saal)
{
    ((Saal *)saal)->link->control->user->established(saal);
}

static void released(void *saal)
{
    ((Saal *)saal)->link->control->user->released(saal);
}

static bool is_flawless(void *context)
{
    const Saal *saal = context;
    const Link *link = saal->link;

    return link_is_up(link) && !cells_is_impaired(link->ports[0]) &&
           !cells_is_impaired(link->ports[1]) && !node_is_foreign(saal_node(far_end(saal)));
}

static const SscopUser sscop_user = {transmit_pdu, deliver,  discard_all,
                                     established,  released, is_flawless};

/* Silence. An assured channel has no POLLs, but notices it when SSCOP's would go unanswered. */

static void await_response(Link *link, SimTime asked)
{
    Timer *timer = &link->control->no_response;
    const SimTime due = asked + SSCOP_TIMER_NO_RESPONSE;

    if (!link->unresponsive && (!timer_is_running(timer) || due < timer->due))
        timer_start_at(link_network(link)->clock, timer, due);
}

void saal_watch(Link *link)
{
    const SimTime now = clock_now(link_network(link)->clock);

    if (link_has_sscop(link)) {
        sscop_wake(link->control->saal[0].sscop);
        sscop_wake(link->control->saal[1].sscop);
    } else if (!link_is_up(link)) {
        await_response(
            link, saal_is_idle(link) ? sscop_next_idle_poll(link->control->last_sent, now) : now);
    }
}

/* Sending. */

static Frame *encode(Saal *saal, const Q2931Message *message)
{
    const Node *from = saal_node(saal);
    GByteArray *pdu = g_byte_array_set_size(from->network->signalling->scratch, 0);

    q2931_encode(message, link_version(saal->link), pdu);
    sscop_append_trailer(pdu, saal->sscop ? sscop_next_sequence(saal->sscop) : saal->sequence++);

    Frame *frame = frame_new(octets_of(pdu), (Octets){0});

    frame->protocol = SIGNALLING_PROTOCOL;
    frame->type = q2931_type_name(message->type);
    frame->sender = from;
    frame->sent = clock_now(from->network->clock);
    return frame;
}

void saal_send(Saal *saal, const Q2931Message *message, SaalSdu *sdu)
{
    Link *link = saal->link;

    sdu->frame = encode(saal, message);
    link->control->last_sent = sdu->frame->sent;
    list_append(&saal->unconfirmed, &sdu->job.in_queue);
    NETWORK_NOTIFY(link_network(link), signalling_sent, link, sdu->frame, sdu->circuit_number);
    if (saal->sscop)
        sscop_send(saal->sscop, sdu->frame);
    else if (link_is_up(link))
        cells_send(link->ports[saal->side], LABEL_SIGNALLING, sdu->frame);
    else
        await_response(link, sdu->frame->sent);
    if (node_is_foreign(saal_node(far_end(saal))))
        discard(sdu);
}

void saal_resume(Link *link)
{
    for (int side = 0; side < 2; side++) {
        LIST_FOR_EACH (item, &link->control->saal[side].unconfirmed)
            cells_send(link->ports[side], LABEL_SIGNALLING, sdu_of(item)->frame);
    }
}

/* The whole. */

void saal_flush(Link *link)
{
    for (int side = 0; side < 2; side++) {
        Saal *saal = &link->control->saal[side];

        saal->sequence = 0;
        if (saal->sscop)
            sscop_stop(saal->sscop);
        else
            discard_all(saal);
    }
}

bool saal_is_idle(const Link *link)
{
    return list_is_empty(&link->control->saal[0].unconfirmed) &&
           list_is_empty(&link->control->saal[1].unconfirmed);
}

void saal_init(Link *link, const SaalUser *user)
{
    Clock *clock = link_network(link)->clock;

    link->control->user = user;
    link->control->last_sent = clock_now(clock);
    timer_init(&link->control->no_response, user->unresponsive, link);
    for (int side = 0; side < 2; side++) {
        Saal *saal = &link->control->saal[side];

        saal->link = link;
        saal->side = side;
        saal->sscop = link_has_sscop(link) ? sscop_new(clock, &sscop_user, saal) : NULL;
        list_init(&saal->unconfirmed);
        cells_bind(link->ports[1 - side], LABEL_SIGNALLING, saal->sscop ? receive_pdu : deliver,
                   saal);
    }
}

void saal_free(Link *link)
{
    for (int side = 0; side < 2; side++)
        g_clear_pointer(&link->control->saal[side].sscop, sscop_free);
}
