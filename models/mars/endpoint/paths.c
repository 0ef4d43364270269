/* The paths of a session: which of them a packet or a message concerns (RFC 2022 §5.1). */
#include "models/mars/decoder.h"
#include "models/mars/endpoint/path.h"
#include "sim/core/tree.h"

static MarsPath *find_path(MarsSession *session, const IpAddress *group)
{
    if (!session->recent_path || !ip_address_equal(&session->recent_path->group, group))
        session->recent_path = g_tree_lookup(session->paths, group);
    return session->recent_path;
}

static void revalidate_all_but(MarsSession *session, const MarsPath *validated)
{
    FOR_EACH_VALUE (MarsPath, path, session->paths) {
        if (path == validated)
            continue;
        if (path->leaves)
            mars_path_revalidate_soon(path);
        else
            path->revalidate = true;
    }
}

void mars_paths_revalidate(MarsSession *session)
{
    revalidate_all_but(session, NULL);
}

void mars_track_sequence(MarsSession *session, uint32_t msn, bool on_control_vc,
                         const MarsPath *validated)
{
    const uint32_t gap = msn - session->sequence;

    if (session->state != SESSION_REGISTERED)
        return;
    session->sequence = msn;
    if (gap == 0 || (gap == 1 && (on_control_vc || !session->config->strict_sequence)))
        return;

    const bool is_overtaken = session->config->strict_sequence && gap > UINT32_MAX / 2;

    agent_note(session->agent, "sequence_jump");
    revalidate_all_but(session, is_overtaken ? NULL : validated);
}

static bool is_own_source(const MarsSession *session, const IpHeader *header)
{
    const IpAddress own = agent_ip_address(session->agent, header->source.length);

    return ip_address_equal(&header->source, &own);
}

bool mars_paths_may_have_sent(const MarsSession *session, Octets packet)
{
    IpHeader header;

    if (!ip_header_read(packet, &header) || is_own_source(session, &header))
        return true;
    return session->foreign_sources &&
           g_hash_table_contains(session->foreign_sources, &header.source);
}

static void note_source(MarsSession *session, Octets packet)
{
    IpHeader header;

    if (!ip_header_read(packet, &header) || is_own_source(session, &header))
        return;
    if (!session->foreign_sources)
        session->foreign_sources =
            g_hash_table_new_full(ip_address_hash, ip_address_key_equal, g_free, NULL);
    if (!g_hash_table_contains(session->foreign_sources, &header.source))
        g_hash_table_add(session->foreign_sources, g_memdup2(&header.source, sizeof header.source));
}

bool mars_paths_send(MarsSession *session, const IpAddress *group, Octets payload)
{
    MarsPath *path = find_path(session, group);

    if (!path && mars_is_mcs(session))
        return false;
    if (!path)
        path = mars_path_new(session, group);
    if (!mars_is_mcs(session))
        note_source(session, payload);
    mars_path_send(path, payload);
    return true;
}

void mars_paths_on_reply(MarsSession *session, const MarsMessage *reply)
{
    MarsPath *path = find_path(session, &reply->group);

    if (!path) {
        agent_note(session->agent, "unsolicited");
        return;
    }
    g_autoptr(GArray) parties = mars_query_take(&path->query, reply);

    if (!parties)
        return;
    mars_path_follow(path, parties);
    if (reply->op == MARS_MULTI) {
        agent_note(session->agent, "resolved");
        mars_track_sequence(session, reply->msn, false, path);
    }
}

static void update_range(MarsSession *session, const GroupRange *range, const AtmAddress *party,
                         void (*change)(MarsPath *, const AtmAddress *))
{
    if (range_is_single(range)) {
        MarsPath *path = find_path(session, &range->min);

        if (path)
            change(path, party);
        return;
    }
    g_autoptr(GPtrArray) paths = range_select(session->paths, range);

    for (guint i = 0; i < paths->len; i++)
        change(paths->pdata[i], party);
}

void mars_paths_on_update(MarsSession *session, const MarsMessage *update, bool joins)
{
    if (session->path_count == 0)
        return;

    const AtmAddress party = mars_address_party(&update->source);

    if (atm_address_equal(&party, &session->endpoint->party))
        return;
    for (size_t i = 0; i < update->count; i++) {
        const GroupRange range = mars_pair_at(update, i);

        update_range(session, &range, &party, joins ? mars_path_add_leaf : mars_path_remove_leaf);
    }
}

/* §5.1.6. A member that does not send to the group has nothing to move. */
void mars_paths_on_migrate(MarsSession *session, const MarsMessage *message)
{
    MarsPath *path = find_path(session, &message->group);

    if (!path)
        return;

    g_autoptr(GArray) parties = mars_parties_of(message);

    mars_path_migrate(path, parties);
}

void mars_paths_serve(MarsSession *session, const GroupRange *range, bool serves)
{
    IpAddress group = range->min;

    do {
        if (serves)
            mars_path_new(session, &group);
        else
            g_tree_remove(session->paths, &group);
    } while (range_step(range, &group));
}

/* The MARS ignores what an MCS asks before it is in the server map, so that is asked afresh. */
void mars_paths_resolve(MarsSession *session, const GroupRange *range)
{
    g_autoptr(GPtrArray) paths = range_select(session->paths, range);

    for (guint i = 0; i < paths->len; i++) {
        MarsPath *path = paths->pdata[i];

        path->revalidate = true;
        mars_query_stop(&path->query);
        mars_path_resolve(path);
    }
}

void mars_paths_close(MarsSession *session)
{
    FOR_EACH_VALUE (MarsPath, path, session->paths)
        mars_path_halt(path, "not_registered");
    for (GTreeNode *node; !mars_is_mcs(session) && (node = g_tree_node_first(session->paths));)
        g_tree_remove(session->paths, g_tree_node_key(node));
}

bool mars_paths_have_vc(const MarsSession *session, const IpAddress *group)
{
    const MarsPath *path = g_tree_lookup(session->paths, group);

    return path && mars_path_vc(path);
}

size_t mars_paths_with_leaves(const MarsSession *session)
{
    size_t count = 0;

    FOR_EACH_VALUE (const MarsPath, path, session->paths)
        count += path->leaves != NULL;
    return count;
}

Value *mars_paths_status(const MarsSession *session)
{
    Value *leaves = value_table();

    FOR_EACH_VALUE (const MarsPath, path, session->paths) {
        if (!path->leaves)
            continue;

        g_autofree char *group = ip_address_format(&path->group);
        g_autoptr(GArray) parties = leaf_set_list(path->leaves);

        value_set(leaves, group, mars_parties_value(parties));
    }
    return leaves;
}

void mars_paths_init(MarsSession *session)
{
    session->paths = g_tree_new_full(ip_address_compare, NULL, NULL, mars_path_free);
}

void mars_paths_clear(MarsSession *session)
{
    g_tree_destroy(session->paths);
    g_clear_pointer(&session->foreign_sources, g_hash_table_destroy);
}
