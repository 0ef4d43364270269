#include "models/mars/endpoint/path.h"

static void note(const MarsPath *path, const char *name)
{
    agent_note(path->session->agent, name);
}

Vc *mars_path_vc(const MarsPath *path)
{
    return path->leaves && !path->awaited ? leaf_set_vc(path->leaves) : NULL;
}

/* Packets. */

/* A member adds its Type #1 header (§5.5.1). An MCS changes nothing (RFC 2149 §3.1). */
static void transmit(MarsPath *path, Vc *vc, Octets payload)
{
    const MarsSession *session = path->session;
    const Octets header = {session->data_header, mars_is_mcs(session) ? 0 : MARS_TYPE_1_HEADER};

    path->last_used = agent_now(session->agent);
    vc_send_parts(vc, header, payload);
}

static void send_waiting(void *path, Octets payload)
{
    transmit(path, mars_path_vc(path), payload);
}

static void flush(MarsPath *path)
{
    if (mars_path_vc(path))
        packet_queue_flush(&path->waiting, send_waiting, path);
}

/* Closing. */

static void release(MarsPath *path)
{
    g_clear_pointer(&path->leaves, leaf_set_free);
    g_clear_pointer(&path->awaited, g_hash_table_destroy);
    agent_timer_stop(&path->idle_timer);
}

void mars_path_free(void *data)
{
    MarsPath *path = data;

    release(path);
    mars_query_stop(&path->query);
    agent_timer_stop(&path->revalidate_timer);
    agent_timer_stop(&path->grace_timer);
    agent_timer_stop(&path->hold_timer);
    packet_queue_clear(&path->waiting);
    path->session->recent_path = NULL;
    path->session->path_count--;
    g_free(path);
}

/* May free the path. */
static void close_path(MarsPath *path)
{
    release(path);
    packet_queue_drop(&path->waiting, "no_vc");
    if (!mars_is_mcs(path->session) && !agent_timer_is_running(&path->hold_timer))
        g_tree_remove(path->session->paths, &path->group);
}

/* The group may still have members, whom an MCS must not forget when the next one joins. */
static void abandon(MarsPath *path)
{
    path->revalidate = true;
    close_path(path);
}

/* §5.1.3. A packet only notes its time, and the timer catches up here. */
static void on_idle_timer(void *context)
{
    MarsPath *path = context;
    const MarsSession *session = path->session;
    const SimTime left =
        path->last_used + session->config->data_vc_idle - agent_now(session->agent);

    if (left > 0) {
        agent_timer_start(&path->idle_timer, left);
        return;
    }
    note(path, "vc_idle");
    abandon(path);
}

/* Revalidation (§5.1.5). */

static void on_revalidate_timer(void *context)
{
    ((MarsPath *)context)->revalidate = true;
}

void mars_path_revalidate_soon(MarsPath *path)
{
    if (!agent_timer_is_running(&path->revalidate_timer))
        agent_timer_start(&path->revalidate_timer,
                          mars_draw(path->session, path->session->config->revalidate));
}

void mars_path_resolve(MarsPath *path)
{
    if (mars_query_is_pending(&path->query) || agent_timer_is_running(&path->hold_timer))
        return;
    path->revalidate = false;
    mars_query_start(&path->query);
}

/* Leaves. */

/* §5.1.3 and RFC 2149 §4.2: packets flow once each of the first leaves has been tried. */
static void stop_awaiting(MarsPath *path, const AtmAddress *leaf)
{
    if (path->awaited) {
        g_hash_table_remove(path->awaited, leaf);
        if (g_hash_table_size(path->awaited) > 0 || !leaf_set_vc(path->leaves))
            return;
        g_clear_pointer(&path->awaited, g_hash_table_destroy);
        note(path, "vc_opened");
    }
    flush(path);
}

static void on_leaf_connected(void *context, const AtmAddress *leaf)
{
    stop_awaiting(context, leaf);
}

static void on_leaf_retrying(void *context, const AtmAddress *leaf, G_GNUC_UNUSED Cause cause)
{
    note(context, "leaf_retried");
    stop_awaiting(context, leaf);
}

static void on_leaf_failed(void *context, const AtmAddress *leaf, G_GNUC_UNUSED Cause cause)
{
    MarsPath *path = context;

    note(path, "leaf_failed");
    if (path->session->config->revalidate_failures)
        mars_path_revalidate_soon(path);
    if (leaf_set_size(path->leaves) == 0)
        abandon(path);
    else
        stop_awaiting(path, leaf);
}

/* §5.1.5.1. */
static void on_released(void *context, G_GNUC_UNUSED Cause cause)
{
    note(context, "vc_lost");
    abandon(context);
}

static void on_leaf_dropped(void *context, G_GNUC_UNUSED const AtmAddress *leaf, Cause cause)
{
    MarsPath *path = context;

    if (leaf_set_size(path->leaves) == 0) {
        on_released(path, cause);
        return;
    }
    note(path, "leaf_lost");
    mars_path_revalidate_soon(path);
}

static void establish(MarsPath *path, const AtmAddress *leaves, size_t count)
{
    static const LeafSetHandler handler = {.connected = on_leaf_connected,
                                           .failed = on_leaf_failed,
                                           .retrying = on_leaf_retrying,
                                           .dropped = on_leaf_dropped,
                                           .released = on_released};
    const MarsEndpointConfig *config = path->session->config;
    const LeafSetOptions options = {
        .role = VC_DATA,
        .window = config->window,
        .retry_min = config->leaf_retry.min,
        .retry_max = config->leaf_retry.max,
        .retry_limit = config->leaf_retry_limit,
        .handler = &handler,
        .context = path,
    };

    path->leaves = leaf_set_new(path->session->agent, &options);
    path->awaited = g_hash_table_new_full(atm_address_hash, atm_address_key_equal, g_free, NULL);
    for (size_t i = 0; i < count; i++) {
        g_hash_table_add(path->awaited, g_memdup2(&leaves[i], sizeof *leaves));
        leaf_set_add(path->leaves, &leaves[i]);
    }
    path->last_used = agent_now(path->session->agent);
    if (config->data_vc_idle > 0)
        agent_timer_start(&path->idle_timer, config->data_vc_idle);
}

/* §5.1.4.1. May free the path. */
void mars_path_remove_leaf(MarsPath *path, const AtmAddress *leaf)
{
    if (!path->leaves || !leaf_set_remove(path->leaves, leaf))
        return;
    if (leaf_set_size(path->leaves) == 0)
        close_path(path);
    else
        stop_awaiting(path, leaf);
}

/* §5.1.4.1, and RFC 2149 §4.4 for an MCS that has no VC. */
void mars_path_add_leaf(MarsPath *path, const AtmAddress *leaf)
{
    if (path->leaves) {
        leaf_set_add(path->leaves, leaf);
    } else if (mars_is_mcs(path->session)) {
        establish(path, leaf, 1);
        if (path->revalidate)
            mars_path_resolve(path);
    }
}

/* Resolution (§5.1.1). */

static void on_hold_timer(void *context)
{
    MarsPath *path = context;

    if (!path->leaves)
        close_path(path);
}

/* A MARS_NAK has no sequence number, so joins may have overtaken it, as any leaves suggest. */
static void hold_down(MarsPath *path)
{
    note(path, "held_down");
    path->revalidate |= path->leaves || path->session->config->strict_sequence;
    release(path);
    packet_queue_drop(&path->waiting, "no_members");
    agent_timer_start(&path->hold_timer,
                      mars_draw(path->session, path->session->config->hold_down));
}

static void remove_self(const MarsSession *session, GArray *parties)
{
    for (guint i = parties->len; i-- > 0;) {
        if (atm_address_equal(&g_array_index(parties, AtmAddress, i), &session->endpoint->party))
            g_array_remove_index(parties, i);
    }
}

static void assign(MarsPath *path, const GArray *parties)
{
    g_autoptr(GArray) before = leaf_set_list(path->leaves);

    leaf_set_assign(path->leaves, (const AtmAddress *)parties->data, parties->len);
    for (guint i = 0; i < before->len; i++) {
        const AtmAddress *leaf = &g_array_index(before, AtmAddress, i);

        if (!leaf_set_contains(path->leaves, leaf))
            stop_awaiting(path, leaf);
    }
}

/* The others may not have joined again yet, so all stay until a revalidation after the grace. */
static void assign_with_grace(MarsPath *path, const GArray *parties, SimTime grace)
{
    for (guint i = 0; i < parties->len; i++)
        leaf_set_add(path->leaves, &g_array_index(parties, AtmAddress, i));
    agent_timer_start(&path->grace_timer, grace);
}

void mars_path_follow(MarsPath *path, GArray *parties)
{
    const SimTime grace = path->session->grace_end - agent_now(path->session->agent);

    remove_self(path->session, parties);
    if (path->leaves)
        note(path, "revalidated");
    if (path->leaves && grace > 0)
        assign_with_grace(path, parties, grace);
    else if (parties->len == 0)
        hold_down(path);
    else if (path->leaves)
        assign(path, parties);
    else
        establish(path, (const AtmAddress *)parties->data, parties->len);
}

/* Its start, and the packets that it is given. */

MarsPath *mars_path_new(MarsSession *session, const IpAddress *group)
{
    const GroupRange range = range_of(group);
    MarsPath *path = g_new0(MarsPath, 1);

    path->group = *group;
    path->session = session;
    packet_queue_init(&path->waiting, session->agent, session->config->packet_queue, TIME_NEVER);
    mars_query_init(&path->query, session, MARS_REQUEST, &range);
    agent_timer_init(&path->idle_timer, session->agent, on_idle_timer, path);
    agent_timer_init(&path->revalidate_timer, session->agent, on_revalidate_timer, path);
    agent_timer_init(&path->grace_timer, session->agent, on_revalidate_timer, path);
    agent_timer_init(&path->hold_timer, session->agent, on_hold_timer, path);
    g_tree_insert(session->paths, &path->group, path);
    session->path_count++;
    return path;
}

static void wait_for_vc(MarsPath *path, Octets payload)
{
    if (!path->leaves && agent_timer_is_running(&path->hold_timer))
        note(path, "no_members");
    else if (!packet_queue_push(&path->waiting, payload))
        note(path, "queue_full");
}

void mars_path_send(MarsPath *path, Octets payload)
{
    Vc *vc = mars_path_vc(path);

    if (vc)
        transmit(path, vc, payload);
    else
        wait_for_vc(path, payload);
    if (path->revalidate || !path->leaves)
        mars_path_resolve(path);
}

void mars_path_halt(MarsPath *path, const char *reason)
{
    release(path);
    packet_queue_drop(&path->waiting, reason);
    mars_query_stop(&path->query);
}

/* §5.1.6: the waiting packets go on the new VC. */
void mars_path_migrate(MarsPath *path, GArray *parties)
{
    note(path, "migrated");
    mars_query_stop(&path->query);
    release(path);
    mars_path_follow(path, parties);
}
