/*
 * What an endpoint has joined or serves, and the updates that are sent until the MARS agrees
 * (RFC 2022 §5.2.2, RFC 2149 §4.1.3). A range has one update outstanding at most, so that no copy
 * can be taken for that of a later one.
 */
#include "models/mars/endpoint/session.h"
#include "sim/core/tree.h"
#include "sim/kit/state.h"

/* The MARS never clears layer3grp, so the way down from LEVEL_LAYER3 is by a leave. */
typedef enum { LEVEL_NONE, LEVEL_PLAIN, LEVEL_LAYER3 } Level;

typedef struct Subscription {
    MarsSession *session;
    GroupRange range;
    uint32_t plain_holders, layer3_holders;
    Level confirmed, asked;
    Level highest;       /* that the MARS may hold: `confirmed`, or one asked for since */
    bool is_doubtful;    /* the MARS may hold something other than `confirmed` */
    bool may_be_absent;  /* it has registered again since the last copy */
    uint32_t first_sent; /* `updates_sent` before the first transmission of `asked` */
    Retry retry;
    AgentTimer rejoin_timer;
    List in_queue;
} Subscription;

static Level wanted(const Subscription *subscription)
{
    if (subscription->layer3_holders > 0)
        return LEVEL_LAYER3;
    return subscription->plain_holders > 0 ? LEVEL_PLAIN : LEVEL_NONE;
}

/* What is wanted is in the MARS's map before anything that overlaps it is left. */
static Level next_step(const Subscription *subscription)
{
    if (subscription->may_be_absent)
        return wanted(subscription);
    return wanted(subscription) < subscription->highest ? LEVEL_NONE : wanted(subscription);
}

static bool is_agreed(const Subscription *subscription)
{
    return !subscription->is_doubtful && subscription->confirmed == wanted(subscription) &&
           !(subscription->may_be_absent && wanted(subscription));
}

static bool is_losing_layer3(const Subscription *subscription)
{
    return wanted(subscription) == LEVEL_PLAIN && subscription->highest == LEVEL_LAYER3;
}

static void send_update(void *context)
{
    const Subscription *subscription = context;
    MarsSession *session = subscription->session;
    const Level level = subscription->asked ? subscription->asked : subscription->highest;
    MarsMessage message = {
        .op = mars_update_op(session, subscription->asked != LEVEL_NONE),
        .flags = level == LEVEL_LAYER3 ? MARS_FLAG_LAYER3GRP : 0,
    };
    MarsPair pair;

    if (subscription->retry.retransmissions > 0)
        agent_note(session->agent, "retransmitted");
    if (session->config->number_updates)
        message.flags |= ++session->updates_sent & MARS_FLAG_SEQUENCE;
    mars_set_pair(&message, &subscription->range, &pair);
    mars_vc_send(session, &message);
}

/* §5.2.2: the number is zero, or else one that was used since the update was first sent. */
static bool has_right_number(const Subscription *subscription, const MarsMessage *copy)
{
    const MarsSession *session = subscription->session;
    const uint32_t age = (session->updates_sent - copy->flags) & MARS_FLAG_SEQUENCE;

    return age == 0 || age < session->updates_sent - subscription->first_sent;
}

static void on_unanswered(void *context)
{
    mars_session_fail(((Subscription *)context)->session, "mars_silent");
}

static void ask(Subscription *subscription)
{
    const MarsEndpointConfig *config = subscription->session->config;

    /* §5.2.3: joins and leaves wait for registration. A range has one of them outstanding. */
    g_assert(subscription->session->state == SESSION_REGISTERED);
    g_assert(!retry_is_pending(&subscription->retry));
    subscription->asked = next_step(subscription);
    subscription->highest = MAX(subscription->highest, subscription->asked);
    subscription->is_doubtful = true;
    subscription->first_sent = subscription->session->updates_sent;
    retry_start(&subscription->retry, config->retransmit_interval, config->retransmit_limit);
}

static void serve_queue(MarsSession *session)
{
    if (session->outstanding || list_is_empty(&session->turn_queue))
        return;
    session->outstanding = CONTAINER_OF(session->turn_queue.next, Subscription, in_queue);
    list_remove(&session->outstanding->in_queue);
    ask(session->outstanding);
}

/* Leaves go first, as one that came after the join of an overlapping block would undo it. */
static void enqueue(Subscription *subscription)
{
    List *turn_queue = &subscription->session->turn_queue;

    list_append(next_step(subscription) == LEVEL_NONE ? turn_queue->next : turn_queue,
                &subscription->in_queue);
}

/*
 * §6.1.2 spares a group that the member is still in. So a leave follows the joins that keep its
 * groups. §5.2 lets a block be joined only once those that overlap it have been left.
 */
static bool must_follow(const Subscription *subscription, const Subscription *other)
{
    const bool leaves = next_step(subscription) == LEVEL_NONE;

    if (is_agreed(other) || !range_overlaps(&subscription->range, &other->range))
        return false;
    if (range_is_single(&subscription->range))
        return leaves && !range_is_single(&other->range) && wanted(other);
    if (range_is_single(&other->range))
        return leaves && wanted(other) && (next_step(other) || retry_is_pending(&other->retry));
    return !leaves && !wanted(other);
}

/* A group that is left only to clear its layer3grp also waits for a block to cover it. */
static bool is_held(const Subscription *subscription)
{
    const MarsSession *session = subscription->session;
    bool is_exposed = is_losing_layer3(subscription) && next_step(subscription) == LEVEL_NONE;

    if (!session->blocks)
        return is_exposed;
    FOR_EACH_VALUE (const Subscription, other, session->subscriptions) {
        if (must_follow(subscription, other))
            return true;
        if (!range_is_single(&other->range) && wanted(other) &&
            range_overlaps(&subscription->range, &other->range))
            is_exposed = false;
    }
    return is_exposed;
}

/* May free it. Blocks take turns (§5.2), and so does all that an MCS sends (RFC 2149 §4.1.3). */
static void advance(Subscription *subscription)
{
    MarsSession *session = subscription->session;

    if (retry_is_pending(&subscription->retry))
        return;
    list_remove(&subscription->in_queue);
    agent_timer_stop(&subscription->rejoin_timer);
    if (is_agreed(subscription)) {
        if (wanted(subscription) == LEVEL_NONE)
            g_tree_remove(session->subscriptions, &subscription->range);
        return;
    }
    if (session->state != SESSION_REGISTERED)
        return;
    if (is_held(subscription))
        list_append(&session->held, &subscription->in_queue);
    else if (mars_is_mcs(session) || !range_is_single(&subscription->range))
        enqueue(subscription);
    else
        ask(subscription);
}

/* Sends whatever no longer has to wait. */
static void proceed(MarsSession *session)
{
    LIST_FOR_EACH (item, &session->held) {
        Subscription *subscription = CONTAINER_OF(item, Subscription, in_queue);

        if (!is_held(subscription))
            advance(subscription);
    }
    serve_queue(session);
}

static void on_rejoin_timer(void *context)
{
    MarsSession *session = ((Subscription *)context)->session;

    advance(context);
    serve_queue(session);
}

static Subscription *add_subscription(MarsSession *session, const GroupRange *range)
{
    static const RetryHandler handler = {send_update, on_unanswered};
    Subscription *subscription = g_new0(Subscription, 1);

    subscription->session = session;
    subscription->range = *range;
    retry_init(&subscription->retry, session->agent, &handler, subscription);
    agent_timer_init(&subscription->rejoin_timer, session->agent, on_rejoin_timer, subscription);
    list_init(&subscription->in_queue);
    g_tree_insert(session->subscriptions, &subscription->range, subscription);
    return subscription;
}

void mars_subscriptions_change(MarsSession *session, const GroupRange *range, bool layer3,
                               bool holds)
{
    Subscription *subscription = g_tree_lookup(session->subscriptions, range);

    if (!subscription)
        subscription = add_subscription(session, range);

    uint32_t *holders = layer3 ? &subscription->layer3_holders : &subscription->plain_holders;

    if (holds)
        ++*holders;
    else if (*holders > 0)
        --*holders;
    advance(subscription);
    proceed(session);
}

void mars_subscriptions_on_copy(MarsSession *session, const MarsMessage *copy)
{
    if (copy->count != 1)
        return;

    const GroupRange range = mars_pair_at(copy, 0);
    Subscription *subscription = g_tree_lookup(session->subscriptions, &range);

    if (!subscription || !retry_is_pending(&subscription->retry) ||
        !has_right_number(subscription, copy) ||
        copy->op != mars_update_op(session, subscription->asked != LEVEL_NONE))
        return;
    agent_note(session->agent, "confirmed");
    retry_stop(&subscription->retry);
    if (subscription->asked == LEVEL_NONE)
        subscription->highest = LEVEL_NONE;
    subscription->confirmed = subscription->highest;
    subscription->is_doubtful = subscription->may_be_absent = false;
    if (session->outstanding == subscription)
        session->outstanding = NULL;
    if (copy->op == MARS_MSERV)
        mars_paths_resolve(session, &range); /* RFC 2149 §4.2 */
    advance(subscription);
    proceed(session);
    mars_blocks_advance(session);
}

static void halt(Subscription *subscription)
{
    retry_stop(&subscription->retry);
    agent_timer_stop(&subscription->rejoin_timer);
    list_remove(&subscription->in_queue);
}

void mars_subscriptions_suspend(MarsSession *session)
{
    FOR_EACH_VALUE (Subscription, subscription, session->subscriptions)
        halt(subscription);
    session->outstanding = NULL;
}

/* §5.4.1: what an earlier MARS confirmed is joined again after a delay. The rest goes at once. */
void mars_subscriptions_resume(MarsSession *session, bool rejoins)
{
    FOR_EACH_VALUE (Subscription, subscription, session->subscriptions) {
        subscription->may_be_absent |= rejoins;
        if (rejoins && subscription->confirmed && wanted(subscription)) {
            subscription->is_doubtful = true;
            agent_timer_start(&subscription->rejoin_timer,
                              mars_draw(session, session->config->rejoin));
        }
    }
    FOR_EACH_VALUE (Subscription, subscription, session->subscriptions) {
        if (!is_agreed(subscription) && !agent_timer_is_running(&subscription->rejoin_timer))
            advance(subscription);
    }
    serve_queue(session);
}

void mars_subscriptions_repeat(const MarsSession *session)
{
    FOR_EACH_VALUE (Subscription, subscription, session->subscriptions) {
        if (retry_is_pending(&subscription->retry))
            send_update(subscription);
    }
}

bool mars_subscriptions_are_agreed(const MarsSession *session, const GroupRange *range)
{
    return is_agreed(g_tree_lookup(session->subscriptions, range));
}

void mars_subscriptions_split(MarsSession *session, const GroupRange *block, const GArray *parts)
{
    g_assert(mars_subscriptions_are_agreed(session, block));
    g_tree_remove(session->subscriptions, block);
    for (guint i = 0; i < parts->len; i++) {
        g_assert(!g_tree_lookup(session->subscriptions, ranges_at(parts, i)));

        Subscription *part = add_subscription(session, ranges_at(parts, i));

        part->plain_holders = 1;
        part->confirmed = part->asked = part->highest = LEVEL_PLAIN;
    }
}

bool mars_subscriptions_lose_layer3(const MarsSession *session, const GroupRange *group)
{
    const Subscription *subscription = g_tree_lookup(session->subscriptions, group);

    return subscription && is_losing_layer3(subscription);
}

GArray *mars_subscriptions_losing_layer3(const MarsSession *session)
{
    GArray *set = ranges_new(NULL);

    FOR_EACH_VALUE (const Subscription, subscription, session->subscriptions) {
        if (is_losing_layer3(subscription))
            g_array_append_vals(set, &subscription->range, 1);
    }
    return set;
}

size_t mars_subscriptions_unconfirmed(const MarsSession *session)
{
    size_t count = 0;

    FOR_EACH_VALUE (Subscription, subscription, session->subscriptions)
        count += !is_agreed(subscription);
    return count;
}

GArray *mars_subscriptions_wanted(const MarsSession *session)
{
    GArray *set = ranges_new(NULL);

    FOR_EACH_VALUE (Subscription, subscription, session->subscriptions) {
        if (wanted(subscription))
            ranges_add(set, &subscription->range);
    }
    return set;
}

static void free_subscription(void *subscription)
{
    halt(subscription);
    g_free(subscription);
}

void mars_subscriptions_init(MarsSession *session)
{
    session->subscriptions = g_tree_new_full(range_compare, NULL, NULL, free_subscription);
    list_init(&session->turn_queue);
    list_init(&session->held);
}

void mars_subscriptions_clear(MarsSession *session)
{
    g_tree_destroy(session->subscriptions);
}

void mars_subscriptions_describe(const MarsSession *session, Value *table)
{
    Value *confirmed = state_add_list(table, session->endpoint->role->is_mcs ? "serves" : "joined");
    Value *awaited = value_table();

    FOR_EACH_VALUE (const Subscription, subscription, session->subscriptions) {
        if (subscription->confirmed != LEVEL_NONE)
            value_append(confirmed, state_range(&subscription->range));
        if (agent_timer_is_running(&subscription->retry.timer)) {
            Value *row = state_add_row(awaited);

            value_set(row, "group", state_range(&subscription->range));
            state_set_timer(row, "sent_again_at", &subscription->retry.timer);
        }
    }
    state_set_if_any(table, "unconfirmed", awaited);
}
