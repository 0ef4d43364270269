/*
 * A sender's talk with the server, which says nothing unasked: EARTH_REQUEST, its answers, and
 * EARTH_QOS_NOTIFY (MIS draft §2.2, phases 5 and 6).
 */
#include "models/earth/client/client.h"
#include "sim/core/quick_octets.h"
#include "sim/core/tree.h"
#include "sim/ip/ip_tap.h"

static SimTime now(const Path *path)
{
    return agent_now(path->client->agent);
}

static EarthMessage message_about(const Path *path, EarthOp op)
{
    EarthMessage message = earth_control_message(path->client, op, path->sequence);

    message.group = path->key.group;
    message.source = path->key.source;
    return message;
}

/* Later tables change the VCs while packets flow, so a path never goes back. */
void earth_path_set_state(Path *path, PathState state)
{
    g_assert(state == path->state + 1);
    path->state = state;
}

/* Asking. */

static void transmit_request(void *context)
{
    const Path *path = context;
    const EarthClient *client = path->client;
    const bool is_own = agent_has_address(client->agent, &path->key.source);
    EarthMessage request = message_about(path, EARTH_REQUEST);

    if (path->request_retry.retransmissions > 0)
        agent_note(client->agent, "request_resent");
    request.flags = (uint16_t)((client->config->qos ? 0 : EARTH_FLAG_BEST_EFFORT) |
                               (is_own ? 0 : EARTH_FLAG_ROUTER));
    request.stamp = path->cursor.length ? 0 : path->version;
    request.cursor = path->cursor;
    earth_send_message(client->vc, &request);
}

static void give_up(void *context)
{
    earth_control_lost(((Path *)context)->client);
}

static void ask_from(Path *path, const IpAddress *cursor)
{
    EarthClient *client = path->client;

    g_assert(earth_is_registered(client) && !retry_is_pending(&path->request_retry));
    path->cursor = *cursor;
    path->sequence = ++client->sequence;
    retry_start(&path->request_retry, client->config->retransmit_interval,
                client->config->retransmit_limit);
}

static void poll(Path *path)
{
    const SimTime interval = path->client->config->poll_interval;

    if (earth_is_registered(path->client) && !retry_is_pending(&path->request_retry))
        ask_from(path, &(IpAddress){0});
    agent_timer_start(&path->poll_timer, random_between(agent_random(path->client->agent),
                                                        interval / 4 * 3, interval / 4 * 5));
}

/* RFC 2380 §2.3: only RSVP ends the VCs that it asked for. */
static bool is_idle(const Path *path)
{
    const SimTime limit = path->client->config->data_vc_idle;

    return limit > 0 && now(path) - path->used >= limit && !earth_receivers_any_reserves(path);
}

/* The sender's copy of the table is soft state too: it keeps its members, but not their bandwidth.
 */
static void on_poll_timer(void *context)
{
    Path *path = context;
    const EarthClientConfig *config = path->client->config;

    if (is_idle(path)) {
        agent_note(path->client->agent, "path_idle");
        g_tree_remove(path->client->paths, &path->key);
        return;
    }
    if (now(path) - path->answered >= config->table_lifetime)
        earth_receivers_end_reservations(path);
    earth_receivers_retry(path);
    poll(path);
}

/* Answers. */

static void begin_table(Path *path, const EarthMessage *answer)
{
    const bool to_gateway = answer->flags & EARTH_FLAG_GATEWAY;

    /* A VC says in its SETUP whether the gateway is to re-send. */
    if (to_gateway != path->to_gateway) {
        agent_note(path->client->agent, "redirected");
        earth_lanes_stop(path);
        path->to_gateway = to_gateway;
        earth_lanes_start(path);
    }
    path->round++;
    path->listed = 0;
    path->incoming_version = answer->stamp;
}

static void take_part(Path *path, const EarthMessage *answer)
{
    const bool in_grace = now(path) < path->client->grace_end && !path->to_gateway;

    earth_lanes_define(path, answer->levels);
    earth_receivers_list(path, answer->members, in_grace);
    if (answer->flags & EARTH_FLAG_MORE) {
        ask_from(path, &answer->cursor);
        return;
    }
    if (!in_grace)
        earth_receivers_drop_unlisted(path);
    path->version = in_grace ? 0 : path->incoming_version;
    if (path->state == PATH_ASKING)
        earth_path_set_state(path, PATH_CONNECTING);
    earth_data_release_waiting(path);
}

void earth_path_on_answer(EarthClient *client, const EarthMessage *answer)
{
    Path *path = g_tree_lookup(client->paths, &(PathKey){answer->group, answer->source});

    if (!path || !retry_is_pending(&path->request_retry) || answer->sequence != path->sequence) {
        agent_note(client->agent, "stale");
        return;
    }
    retry_stop(&path->request_retry);
    path->answered = now(path);
    if (answer->flags & EARTH_FLAG_UNCHANGED)
        return;
    if (answer->flags & EARTH_FLAG_DENIED)
        agent_note(client->agent, "denied");
    if (path->cursor.length == 0)
        begin_table(path, answer);
    else if (answer->stamp != path->incoming_version)
        path->incoming_version = 0; /* it has changed between two parts */
    take_part(path, answer);
}

/* Outcomes. */

/* It is not acknowledged: if it is lost, the next table still asks for it. */
static void notify(void *context)
{
    Path *path = context;
    EarthMessage message = message_about(path, EARTH_QOS_NOTIFY);

    message.flags = path->to_gateway ? EARTH_FLAG_GATEWAY : 0;
    message.members = path->outcomes;
    if (earth_is_registered(path->client))
        earth_send_message(path->client->vc, &message);
    g_array_set_size(path->outcomes, 0);
    agent_timer_stop(&path->notify_timer);
    path->version = path->incoming_version = 0;
}

void earth_path_report(Path *path, const Receiver *receiver, EarthMember outcome)
{
    outcome.address = receiver->address;
    outcome.host = receiver->host;
    outcome.level = receiver->wanted;
    agent_note(path->client->agent, outcome.failed ? "qos_failed" : "qos_established");
    g_array_append_val(path->outcomes, outcome);
    if (path->outcomes->len == EARTH_MOST_ITEMS)
        notify(path);
    else
        agent_timer_start(&path->notify_timer, 0);
}

/* Paths. */

Path *earth_path_use(EarthClient *client, const IpAddress *group, const IpAddress *source)
{
    static const RetryHandler handler = {transmit_request, give_up};
    const PathKey key = {*group, *source};
    Path *path = g_tree_lookup(client->paths, &key);

    if (!path) {
        path = g_new(Path, 1);
        *path = (Path){key, client, .next_try = TIME_NEVER, .answered = agent_now(client->agent),
                       .outcomes = g_array_new(FALSE, FALSE, sizeof(EarthMember))};
        packet_queue_init(&path->waiting, client->agent, client->config->packet_queue, TIME_NEVER);
        agent_timer_init(&path->poll_timer, client->agent, on_poll_timer, path);
        agent_timer_init(&path->notify_timer, client->agent, notify, path);
        retry_init(&path->request_retry, client->agent, &handler, path);
        earth_lanes_start(path);
        g_tree_insert(client->paths, &path->key, path);
        poll(path);
    }
    path->used = now(path);
    return path;
}

static void path_free(void *data)
{
    Path *path = data;

    earth_lanes_stop(path);
    agent_timer_stop(&path->poll_timer);
    agent_timer_stop(&path->notify_timer);
    retry_stop(&path->request_retry);
    packet_queue_clear(&path->waiting);
    g_array_unref(path->outcomes);
    g_free(path);
}

static gint compare_keys(gconstpointer a, gconstpointer b, G_GNUC_UNUSED gpointer unused)
{
    return octets_order(a, b, sizeof(PathKey));
}

void earth_paths_start(EarthClient *client)
{
    client->paths = g_tree_new_full(compare_keys, NULL, NULL, path_free);
}

void earth_paths_stop(EarthClient *client)
{
    g_tree_unref(client->paths);
}

/* Versions mean nothing to another server, or to this one after a restart. */
void earth_paths_suspend(EarthClient *client)
{
    FOR_EACH_VALUE (Path, path, client->paths) {
        retry_stop(&path->request_retry);
        path->version = 0;
    }
}

void earth_paths_resume(EarthClient *client)
{
    FOR_EACH_VALUE (Path, path, client->paths)
        poll(path);
}
