/* §4.3: a session's multipoint call to users and descendant servers, and MC-SER-JOIN to name it. */
#include "models/hms/server/server.h"
#include "sim/core/tree.h"

typedef struct {
    HmsSession *session;
    HmsId id;
    AtmAddress address;
    HmsChild *child;     /* NULL for a guest */
    HmsRequest *request; /* MC-SER-JOIN */
    SimTime announced;
} Branch;

static Branch *find_branch(const HmsSession *session, HmsId id)
{
    return g_tree_lookup(session->branches, &id);
}

/* §2: servers "who do not want to participate in the group can be deleted" from the call. */
static bool is_wanted(const HmsSession *session, const HmsChild *child)
{
    const bool in_scope = !child->unit.number || child->unit.level >= session->group.scope.lowest;

    return in_scope && !hms_directory_declines(child->directory, &session->group) &&
           (!session->server->config->prune ||
            hms_directory_has_members(child->directory, &session->group.id));
}

/* A parent that prunes must go on sending for as long as there are guests. */
static void count_guests(HmsSession *session, int change)
{
    session->guests += (uint32_t)change;
    if (change != 0 && session->server->uplink.parent_prunes)
        hms_report_soon(&session->server->uplink);
}

static void set_child(Branch *branch, HmsChild *child)
{
    count_guests(branch->session, !child - !branch->child);
    branch->child = child;
}

static void branch_free(gpointer data)
{
    Branch *branch = data;

    count_guests(branch->session, -!branch->child);
    hms_request_cancel(branch->request);
    g_free(branch);
}

static void remove_branch(const Branch *branch)
{
    const HmsId id = branch->id;

    leaf_set_remove(branch->session->leaves, &branch->address);
    g_tree_remove(branch->session->branches, &id);
}

/* Makes the leaf follow the receiver's address. */
static Branch *connect_branch(HmsSession *session, const AtmAddress *address, HmsChild *child)
{
    Branch *branch = find_branch(session, hms_id_of(address));

    if (!branch) {
        branch = g_new(Branch, 1);
        *branch = (Branch){.session = session, .id = hms_id_of(address), .address = *address};
        g_tree_insert(session->branches, &branch->id, branch);
        count_guests(session, 1);
    }
    if (!atm_address_equal(&branch->address, address))
        leaf_set_remove(session->leaves, &branch->address);
    hms_request_cancel(branch->request);
    branch->address = *address;
    set_child(branch, child);
    leaf_set_add(session->leaves, address);
    return branch;
}

/* Announcing. */

static void join_answered(void *context, const HmsMessage *response)
{
    const Branch *branch = context;

    if (!response)
        hms_child_reset(branch->child);
}

/* `multicast` has already gone out on the multipoint control path, or is NULL. */
static void announce(Branch *branch, const HmsMessage *multicast)
{
    const HmsSession *session = branch->session;
    const HmsServer *server = session->server;
    const bool reached = multicast && leaf_set_is_connected(server->tree, &branch->address);
    HmsMessage join =
        reached ? *multicast : hms_session_message(session, HMS_MC_SER_JOIN, session->tag);

    branch->announced = agent_now(server->agent);
    hms_request(branch->child->path, &join,
                &(HmsRequestOptions){join_answered, branch, &branch->request, reached});
}

static void call_child(HmsSession *session, HmsChild *child, const HmsMessage *multicast)
{
    announce(connect_branch(session, &child->address, child), multicast);
}

static bool wants_every_child(const HmsSession *session)
{
    FOR_EACH_VALUE (const HmsChild, child, session->server->children)
        if (!is_wanted(session, child))
            return false;
    return true;
}

/* Users come first (step 2), then servers (step 3). Packets are held until all have been tried. */
void hms_branches_grow(HmsSession *session)
{
    if (session->is_grown)
        return;

    HmsServer *server = session->server;
    HmsMessage join = hms_session_message(session, HMS_MC_SER_JOIN, session->tag);

    join.transaction = ++server->node.last_transaction;
    session->is_grown = true;

    const bool sent = wants_every_child(session) && hms_send(leaf_set_vc(server->tree), &join);

    for (int servers = 0; servers <= 1; servers++) {
        FOR_EACH_VALUE (HmsChild, child, server->children) {
            if (child->path && (child->unit.number != 0) == servers && is_wanted(session, child))
                call_child(session, child, sent ? &join : NULL);
        }
    }
    if (!leaf_set_is_settled(session->leaves))
        agent_timer_start(&session->setup, server->config->setup_wait);
}

static void say_goodbye(const Branch *branch)
{
    const HmsSession *session = branch->session;
    HmsMessage leave = hms_session_message(session, HMS_MC_SER_LEAVE, session->tag);

    if (branch->child && branch->child->path)
        hms_request(branch->child->path, &leave, &(HmsRequestOptions){0});
}

void hms_branches_say_goodbye(const HmsSession *session)
{
    FOR_EACH_VALUE (Branch, branch, session->branches)
        say_goodbye(branch);
}

/* Guests have no control path, so their call is named and kept alive on the call itself. */
void hms_branches_send_hello(const HmsSession *session)
{
    if (session->guests == 0)
        return;

    const HmsMessage hello = hms_session_message(session, HMS_MC_HELLO, session->tag);

    hms_send(leaf_set_vc(session->leaves), &hello);
}

void hms_branches_add_guest(HmsSession *session, const AtmAddress *address)
{
    connect_branch(session, address, NULL);
}

/* Children come and go. */

static void review(HmsSession *session, HmsChild *child, bool has_arrived)
{
    const Branch *branch = find_branch(session, child->id);
    const bool is_its_own = branch && branch->child;

    if (session->is_grown && is_wanted(session, child)) {
        if (has_arrived || !is_its_own)
            call_child(session, child, NULL);
    } else if (is_its_own) {
        agent_note(session->server->agent, "pruned");
        say_goodbye(branch);
        remove_branch(branch);
    }
}

void hms_branches_child_arrived(HmsChild *child)
{
    FOR_EACH_VALUE (HmsSession, session, child->server->sessions)
        review(session, child, true);
}

void hms_branches_child_changed(HmsChild *child)
{
    FOR_EACH_VALUE (HmsSession, session, child->server->sessions)
        review(session, child, false);
}

void hms_branches_child_removed(HmsChild *child)
{
    FOR_EACH_VALUE (HmsSession, session, child->server->sessions) {
        const Branch *branch = find_branch(session, child->id);

        if (branch && branch->child)
            remove_branch(branch);
    }
}

/* Leaves come and go. */

static void repair(void *context)
{
    HmsSession *session = context;

    FOR_EACH_VALUE (const Branch, branch, session->branches) {
        if (branch->child && branch->child->path &&
            !leaf_set_contains(session->leaves, &branch->address)) {
            agent_note(session->server->agent, "leaf_repaired");
            call_child(session, branch->child, NULL);
        }
    }
}

/* A child forgets a name for which no call comes, so a call that took long is named again. */
static void leaf_connected(void *context, const AtmAddress *leaf)
{
    HmsSession *session = context;
    const HmsServer *server = session->server;
    Branch *branch = find_branch(session, hms_id_of(leaf));

    if (!agent_timer_is_running(&session->repair))
        session->repairs = 0;
    if (!branch->child)
        hms_branches_send_hello(session);
    else if (branch->child->path &&
             agent_now(server->agent) - branch->announced > hms_request_timeout(&server->node) / 2)
        announce(branch, NULL);
}

static void leaf_lost(void *context, const AtmAddress *leaf, G_GNUC_UNUSED Cause cause)
{
    HmsSession *session = context;
    const Branch *branch = find_branch(session, hms_id_of(leaf));

    agent_note(session->server->agent, "leaf_lost");
    if (!branch->child)
        remove_branch(branch);
    else if (!agent_timer_is_running(&session->repair))
        agent_timer_start(&session->repair,
                          hms_backoff(&session->server->node, session->repairs++));
}

void hms_branches_init(HmsSession *session)
{
    static const LeafSetHandler handler = {.connected = leaf_connected,
                                           .failed = leaf_lost,
                                           .dropped = leaf_lost,
                                           .settled = hms_session_open};
    const HmsServer *server = session->server;
    const LeafSetOptions options = {.role = VC_DATA,
                                    .tag = session->tag,
                                    .window = server->config->window,
                                    .handler = &handler,
                                    .context = session};

    session->branches = g_tree_new_full(hms_id_compare, NULL, NULL, branch_free);
    session->leaves = leaf_set_new(server->agent, &options);
    agent_timer_init(&session->repair, server->agent, repair, session);
}

void hms_branches_clear(HmsSession *session)
{
    g_tree_unref(session->branches);
    leaf_set_free(session->leaves);
    agent_timer_stop(&session->repair);
}
