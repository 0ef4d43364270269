/*
 * EARTH_JOIN and EARTH_LEAVE. One update is under way at a time, and changes that come meanwhile
 * share the next. Every JOIN also registers the client, and all groups are joined again and again.
 */
#include "models/earth/client/client.h"
#include "models/igmp/wire.h"
#include "sim/core/tree.h"

static void transmit(void *context)
{
    const EarthClient *client = context;

    if (client->update_retry.retransmissions > 0)
        agent_note(client->agent, "update_resent");
    earth_send_message(client->vc, &client->update);
}

/* Takes the first unsent changes of the update's kind, which are all for one source or for any. */
static void fill_update(EarthClient *client)
{
    EarthMessage *update = &client->update;

    LIST_FOR_EACH (item, &client->unsent) {
        Subscription *subscription = CONTAINER_OF(item, Subscription, in_unsent);
        const Interest *interest = &subscription->interest;

        if ((subscription->joins > 0) != (update->op == EARTH_JOIN) ||
            count_of(update->ranges) == EARTH_MOST_ITEMS ||
            (update->ranges && !ip_address_equal(&update->source, &interest->source)))
            return;
        if (!update->ranges && interest->source.length > 0) {
            update->flags |= EARTH_FLAG_SOURCE;
            update->group = interest->range.min;
            update->source = interest->source;
        }
        earth_add_range(update, &interest->range);
        list_remove(item);
        if (subscription->joins == 0)
            g_tree_remove(client->subscriptions, interest);
    }
}

static void send_next_update(EarthClient *client)
{
    if (client->control < CONTROL_JOINING || retry_is_pending(&client->update_retry) ||
        (list_is_empty(&client->unsent) && !client->must_register))
        return;

    const bool joins = client->must_register ||
                       CONTAINER_OF(client->unsent.next, Subscription, in_unsent)->joins > 0;

    earth_message_clear(&client->update);
    client->update =
        earth_control_message(client, joins ? EARTH_JOIN : EARTH_LEAVE, ++client->sequence);
    client->update.stamp = (uint64_t)client->called;
    client->update.flags = client->forwarding_joins > 0 ? EARTH_FLAG_ROUTER : 0;
    client->must_register = false;
    fill_update(client);
    retry_start(&client->update_retry, client->config->retransmit_interval,
                client->config->retransmit_limit);
}

static void mark_unsent(EarthClient *client, Subscription *subscription)
{
    if (list_is_empty(&subscription->in_unsent))
        list_append(&client->unsent, &subscription->in_unsent);
}

/* A host's IGMP also joins for its own reasons, but only the group of all hosts. */
static bool is_of_router(const Membership *membership)
{
    const IpAddress all_routers = group_of_all_routers(membership->first.length);

    return membership->forwarding && membership_covers(membership, &all_routers);
}

void earth_membership_change(EarthClient *client, const Membership *membership, bool joined)
{
    const Interest interest = {{membership->first, membership->last}, membership->source};
    Subscription *subscription = g_tree_lookup(client->subscriptions, &interest);
    const uint32_t change = joined ? 1 : UINT32_MAX;

    if (!joined && (!subscription || subscription->joins == 0))
        return;
    if (!subscription) {
        subscription = g_new(Subscription, 1);
        *subscription = (Subscription){.interest = interest};
        list_init(&subscription->in_unsent);
        g_tree_insert(client->subscriptions, &subscription->interest, subscription);
    }
    subscription->joins += change;
    client->forwarding_joins += is_of_router(membership) ? change : 0;
    mark_unsent(client, subscription);
    send_next_update(client);
}

void earth_membership_refresh(void *context)
{
    EarthClient *client = context;
    const SimTime interval = client->config->refresh_interval;

    FOR_EACH_VALUE (Subscription, subscription, client->subscriptions)
        mark_unsent(client, subscription);
    client->must_register = true;
    send_next_update(client);
    agent_timer_start(&client->refresh_timer,
                      random_between(agent_random(client->agent), interval / 4 * 3, interval));
}

void earth_membership_on_copy(EarthClient *client, const EarthMessage *copy)
{
    if (!retry_is_pending(&client->update_retry) || copy->sequence != client->update.sequence) {
        agent_note(client->agent, "stale");
        return;
    }
    retry_stop(&client->update_retry);
    if (!earth_is_registered(client))
        earth_control_registered(client);
    send_next_update(client);
}

void earth_membership_start(EarthClient *client)
{
    static const RetryHandler handler = {transmit, earth_control_lost};

    client->subscriptions = g_tree_new_full(interest_compare, NULL, NULL, g_free);
    list_init(&client->unsent);
    retry_init(&client->update_retry, client->agent, &handler, client);
    agent_timer_init(&client->refresh_timer, client->agent, earth_membership_refresh, client);
}

void earth_membership_stop(EarthClient *client)
{
    g_tree_unref(client->subscriptions);
    earth_message_clear(&client->update);
}
