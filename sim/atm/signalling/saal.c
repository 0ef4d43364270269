#include "sim/atm/signalling/saal.h"

#include "sim/atm/cells.h"

static Parcel *parcel_of(List *item)
{
    return CONTAINER_OF(item, Parcel, job.in_queue);
}

static void receive(void *context, Frame *frame)
{
    Saal *saal = context;
    Parcel *parcel = parcel_of(saal->unconfirmed.next);
    const Node *to = link_far_end(saal->link, frame->sender);

    g_assert(!list_is_empty(&saal->unconfirmed) && parcel->frame == frame);
    list_remove(&parcel->job.in_queue);
    NETWORK_NOTIFY(to->network, signalling_arrived, saal->link, frame, parcel->circuit_number);
    processor_submit(&to->control->processor, QUEUE_MESSAGES, &parcel->job);
}

void saal_init(Link *link)
{
    for (int side = 0; side < 2; side++) {
        Saal *saal = &link->control->saal[side];

        saal->link = link;
        list_init(&saal->unconfirmed);
        cells_bind(link->ports[side], LABEL_SIGNALLING, receive, saal);
    }
}

static Frame *encode(Saal *saal, const Node *from, const Q2931Message *message)
{
    GByteArray *pdu = g_byte_array_set_size(from->network->signalling->scratch, 0);

    q2931_encode(message, link_version(saal->link), pdu);
    sscop_append_trailer(pdu, saal->sequence++);

    Frame *frame = frame_new(octets_of(pdu), (Octets){0});

    frame->protocol = SIGNALLING_PROTOCOL;
    frame->type = q2931_type_name(message->type);
    frame->sender = from;
    frame->sent = clock_now(from->network->clock);
    return frame;
}

void saal_send(Link *link, const Node *from, const Q2931Message *message, Parcel *parcel)
{
    const int side = link_side(link, from);
    Saal *saal = &link->control->saal[side];

    parcel->frame = encode(saal, from, message);
    list_append(&saal->unconfirmed, &parcel->job.in_queue);
    NETWORK_NOTIFY(from->network, signalling_sent, link, parcel->frame, parcel->circuit_number);
    if (link_is_up(link))
        cells_send(link->ports[side], LABEL_SIGNALLING, parcel->frame);
}

void saal_resume(Link *link)
{
    for (int side = 0; side < 2; side++) {
        LIST_FOR_EACH (item, &link->control->saal[side].unconfirmed)
            cells_send(link->ports[side], LABEL_SIGNALLING, parcel_of(item)->frame);
    }
}

void saal_flush(Link *link)
{
    for (int side = 0; side < 2; side++) {
        Saal *saal = &link->control->saal[side];

        saal->sequence = 0;
        LIST_FOR_EACH (item, &saal->unconfirmed) {
            Job *job = &parcel_of(item)->job;

            list_remove(item);
            job->dispose(job);
        }
    }
}

bool saal_is_idle(const Link *link)
{
    return list_is_empty(&link->control->saal[0].unconfirmed) &&
           list_is_empty(&link->control->saal[1].unconfirmed);
}
