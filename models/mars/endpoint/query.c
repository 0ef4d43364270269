/* Questions to the MARS, and answers that come in parts (RFC 2022 §5.1.1 and §5.3). */
#include "models/mars/endpoint/session.h"

/* Parts. */

static GArray *new_list(const MarsMessage *message)
{
    const bool of_groups = mars_list_kind(message->op) == MARS_LIST_GROUPS;

    return g_array_new(FALSE, FALSE, of_groups ? sizeof(IpAddress) : sizeof(AtmAddress));
}

static GArray *append_items(GArray *list, const MarsMessage *message)
{
    for (size_t i = 0; i < message->count; i++) {
        if (mars_list_kind(message->op) == MARS_LIST_GROUPS) {
            const IpAddress group = mars_group_at(message, i);

            g_array_append_val(list, group);
        } else {
            const MarsAddress target = mars_target_at(message, i);
            const AtmAddress party = mars_address_party(&target);

            g_array_append_val(list, party);
        }
    }
    return list;
}

GArray *mars_parties_of(const MarsMessage *message)
{
    return append_items(new_list(message), message);
}

/* The parts of a MARS_REDIRECT_MAP go on the control VC, so each may have the next number. */
static bool follows(const MarsParts *parts, const MarsSession *session, const MarsMessage *message)
{
    return message->part == parts->part + 1 &&
           message->msn - parts->msn <= (message->op == MARS_REDIRECT_MAP ? 1U : 0U) &&
           agent_now(session->agent) - parts->latest <= session->config->reply_timeout;
}

GArray *mars_parts_take(MarsParts *parts, const MarsSession *session, const MarsMessage *message)
{
    if (message->part == 1 || !follows(parts, session, message))
        g_clear_pointer(&parts->items, g_array_unref);
    if (message->part == 1)
        parts->items = new_list(message);
    parts->part = message->part;
    parts->msn = message->msn;
    parts->latest = agent_now(session->agent);
    if (parts->items)
        append_items(parts->items, message);
    else if (message->is_last)
        agent_note(session->agent, "parts_lost");
    return message->is_last ? g_steal_pointer(&parts->items) : NULL;
}

/* Queries. */

static void halt(MarsQuery *query)
{
    agent_timer_stop(&query->timer);
    g_clear_pointer(&query->parts.items, g_array_unref);
}

static void ask(MarsQuery *query)
{
    MarsMessage message = {.op = query->op};
    MarsPair pair;

    g_assert(query->session->state == SESSION_REGISTERED);
    if (query->op == MARS_REQUEST) {
        message.group = query->range.min;
    } else {
        mars_set_pair(&message, &query->range, &pair);
        query->session->listed = query->range;
        query->session->listed_at = query->session->sequence;
        query->session->may_list_late |= query->repeats > 0;
    }
    halt(query);
    mars_vc_send(query->session, &message);
    agent_timer_start(&query->timer, query->session->config->reply_timeout);
}

/* §5.4 does not say when requests have failed; they get as many tries as a join. */
static void repeat(void *context)
{
    MarsQuery *query = context;

    if (query->repeats++ == query->session->config->retransmit_limit) {
        mars_session_fail(query->session, "mars_silent");
        return;
    }
    agent_note(query->session->agent, "request_repeated");
    ask(query);
}

void mars_query_init(MarsQuery *query, MarsSession *session, MarsOp op, const GroupRange *range)
{
    *query = (MarsQuery){.session = session, .op = op, .range = *range};
    list_init(&query->in_session);
    agent_timer_init(&query->timer, session->agent, repeat, query);
}

void mars_query_start(MarsQuery *query)
{
    list_remove(&query->in_session);
    list_append(&query->session->queries, &query->in_session);
    query->repeats = 0;
    if (query->session->state == SESSION_REGISTERED)
        ask(query);
}

void mars_query_stop(MarsQuery *query)
{
    halt(query);
    list_remove(&query->in_session);
}

GArray *mars_query_take(MarsQuery *query, const MarsMessage *reply)
{
    const MarsSession *session = query->session;

    if (!agent_timer_is_running(&query->timer)) {
        agent_note(session->agent, "unsolicited");
        return NULL;
    }
    GArray *list =
        reply->op == MARS_NAK ? new_list(reply) : mars_parts_take(&query->parts, session, reply);

    if (list)
        mars_query_stop(query);
    else if (reply->is_last)
        repeat(query);
    else
        agent_timer_start(&query->timer, session->config->reply_timeout);
    return list;
}

void mars_queries_suspend(MarsSession *session)
{
    LIST_FOR_EACH (item, &session->queries)
        halt(CONTAINER_OF(item, MarsQuery, in_session));
}

void mars_queries_resume(MarsSession *session)
{
    LIST_FOR_EACH (item, &session->queries) {
        MarsQuery *query = CONTAINER_OF(item, MarsQuery, in_session);

        query->repeats = 0;
        ask(query);
    }
}

/* Group lists. A reply does not name its range, so they are asked for one at a time. */

typedef struct {
    MarsQuery query;
    MarsGroupsFunction *reply;
    void *context;
} Grouplist;

static bool is_queued(const MarsSession *session, const Grouplist *wanted)
{
    for (const GList *link = session->grouplists.head; link; link = link->next) {
        const Grouplist *queued = link->data;

        if (range_equal(&queued->query.range, &wanted->query.range) &&
            queued->reply == wanted->reply && queued->context == wanted->context)
            return true;
    }
    return false;
}

/* §5.3: a reply comes on its request's VC, so no late one for an earlier request finds a new VC. */
static void start_grouplist(MarsSession *session, Grouplist *grouplist)
{
    const bool is_other_range =
        session->listed.min.length > 0 && !range_equal(&session->listed, &grouplist->query.range);

    if (session->state == SESSION_REGISTERED && (session->may_list_late || is_other_range)) {
        mars_vc_close(session);
        mars_subscriptions_repeat(session);
        LIST_FOR_EACH (item, &session->queries)
            ask(CONTAINER_OF(item, MarsQuery, in_session));
    }
    mars_query_start(&grouplist->query);
}

void mars_grouplist_request(MarsSession *session, const GroupRange *range,
                            MarsGroupsFunction *reply, void *context)
{
    Grouplist *grouplist = g_new(Grouplist, 1);

    *grouplist = (Grouplist){.reply = reply, .context = context};
    mars_query_init(&grouplist->query, session, MARS_GROUPLIST_REQUEST, range);
    if (is_queued(session, grouplist)) {
        g_free(grouplist);
        return;
    }
    g_queue_push_tail(&session->grouplists, grouplist);
    if (session->grouplists.length == 1)
        start_grouplist(session, grouplist);
}

/*
 * §5.1.4.2: a reply bears the cluster's number at its sending, so one from before the request is a
 * copy of an earlier reply. Once the request is repeated, it is our own number that is in doubt.
 */
static bool predates(const MarsMessage *reply, const MarsQuery *query)
{
    return query->repeats == 0 && reply->msn - query->session->listed_at > UINT32_MAX / 2;
}

void mars_grouplist_on_reply(MarsSession *session, const MarsMessage *reply)
{
    Grouplist *first = g_queue_peek_head(&session->grouplists);

    if (!first || predates(reply, &first->query)) {
        agent_note(session->agent, "unsolicited");
        return;
    }
    g_autoptr(GArray) groups = mars_query_take(&first->query, reply);

    if (!groups)
        return;
    mars_track_sequence(session, reply->msn, false, NULL);
    g_queue_pop_head(&session->grouplists);
    if (session->grouplists.head)
        start_grouplist(session, session->grouplists.head->data);
    first->reply(first->context, &first->query.range, groups);
    g_free(first);
}

static void free_grouplist(void *grouplist)
{
    mars_query_stop(&((Grouplist *)grouplist)->query);
    g_free(grouplist);
}

void mars_grouplists_clear(MarsSession *session)
{
    g_queue_clear_full(&session->grouplists, free_grouplist);
}
