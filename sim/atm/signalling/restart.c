/* UNI 3.1 §5.5.5: RESTART frees one label, or all of a link's, whatever their calls' states. */
#include "sim/atm/signalling/procedures.h"

static LegEnd *find_by_label(const Saal *saal, Label label)
{
    LIST_FOR_EACH (item, &saal->link->control->legs) {
        Leg *leg = CONTAINER_OF(item, Leg, in_link);

        if (leg->claim.label == label)
            return leg_end_at(leg, saal);
    }
    return NULL;
}

static void restart(LegEnd *end)
{
    if (!call_is_null(end))
        leg_clear(end, TEMPORARY_FAILURE);
}

/* Parties that were being added may go out again as new calls, which are left alone. */
static void restart_all(const Saal *saal)
{
    g_autoptr(GPtrArray) legs = g_ptr_array_new();

    LIST_FOR_EACH (item, &saal->link->control->legs) {
        CONTAINER_OF(item, Leg, in_link)->references++;
        g_ptr_array_add(legs, CONTAINER_OF(item, Leg, in_link));
    }
    for (guint i = 0; i < legs->len; i++) {
        restart(leg_end_at(legs->pdata[i], saal));
        leg_unref(legs->pdata[i]);
    }
}

/* The answer goes first, so that the peer takes what follows it for new calls. */
static void receive_restart(Received *received)
{
    const Q2931Message *message = &received->message;

    if (message->restart_class == RESTART_INDICATED)
        received->end = find_by_label(received->saal, message->label);
    message_answer(received, Q2931_RESTART_ACK, CAUSE_NONE);
    if (message->restart_class == RESTART_INDICATED)
        restart(received->end);
    else
        restart_all(received->saal);
}

static void receive_restart_ack(const Received *received)
{
    LegEnd *end = find_by_label(received->saal, received->message.label);

    if (end && end->state == CALL_RESTART_REQUEST)
        leg_clear(end, NO_CLEARING);
}

/* §5.5.6.3.2: only these three messages may bear the global call reference. */
void restart_receive(Received *received)
{
    const Q2931Type type = received->message.type;

    if (type == Q2931_STATUS)
        return;
    if (type != Q2931_RESTART && type != Q2931_RESTART_ACK)
        message_answer(received, Q2931_STATUS, CAUSE_INVALID_CALL_REFERENCE);
    else if (received->flaw != CAUSE_NONE)
        message_answer(received, Q2931_STATUS, received->flaw);
    else if (type == Q2931_RESTART)
        receive_restart(received);
    else
        receive_restart_ack(received);
}
