/*
 * §4.3, "Receiver Join", and §5.2. A user in scope is called without asking. One that misses a
 * session which it wants, after a move or a failure or from outside, asks with MC-RX-JOIN.
 */
#include "models/hms/user/user.h"
#include "sim/core/tree.h"
#include "sim/ip/interface.h"

/* A group that the user hears or seeks. It is heard on one call at most. */
typedef struct {
    /* Each packet reads only these three. */
    HmsId id;      /* the user's */
    bool is_muted; /* the host has joined this identifier, but in another scope */
    uint8_t calls; /* that the last packet took */

    HmsUser *user;
    HmsGroup group;
    HmsCall *call;
    AtmAddress server; /* whose call it heard last */
    bool was_heard, is_refused;
    bool is_carried;  /* the user has moved while hearing it */
    bool is_extended; /* since that move, `server` has been asked to call the new place */
    HmsRequest *request;
    HmsPath *association; /* with a server that it was redirected to */
    HmsPath *extension;   /* with `server`, for that request */
    uint32_t failures;
    AgentTimer retry;
} Reception;

typedef enum { NOT_JOINED, JOINED_IN_OTHER_SCOPE, JOINED_IN_ANY_SCOPE, JOINED_IN_SCOPE } Interest;

static Interest interest_in(const HmsUser *user, const HmsGroup *group)
{
    Interest best = NOT_JOINED;

    for (guint i = 0; i < user->memberships->len; i++) {
        const HmsMembership *membership = &g_array_index(user->memberships, HmsMembership, i);

        if (!hms_range_contains(&membership->first, &membership->last, &group->id))
            continue;
        if (hms_scope_equal(membership->scope, group->scope))
            return JOINED_IN_SCOPE;
        best = MAX(best, hms_scope_is_given(membership->scope) ? JOINED_IN_OTHER_SCOPE
                                                               : JOINED_IN_ANY_SCOPE);
    }
    return best;
}

static void stop_asking(Reception *reception)
{
    hms_request_cancel(reception->request);
    g_clear_pointer(&reception->association, hms_path_close);
    agent_timer_stop(&reception->retry);
}

static void stop_extending(Reception *reception)
{
    g_clear_pointer(&reception->extension, hms_path_close);
}

void hms_reception_free(gpointer data)
{
    Reception *reception = data;

    stop_extending(reception);
    stop_asking(reception);
    g_clear_pointer(&reception->call, hms_call_close);
    g_free(reception);
}

static void forget(Reception *reception)
{
    const HmsGroup group = reception->group;

    g_tree_remove(reception->user->receptions, &group);
}

/*
 * The session is over, or will come unasked. Only a scope that the host has named is remembered,
 * and asked for now and then: a user is not told when a server above it leaves that scope.
 */
static void stop_seeking(Reception *reception)
{
    const HmsUserConfig *config = reception->user->config;

    stop_asking(reception);
    if (reception->call)
        return;
    if (interest_in(reception->user, &reception->group) != JOINED_IN_SCOPE)
        forget(reception);
    else if (config->follow && !reception->is_refused)
        agent_timer_start(&reception->retry, config->timers.recovery_period +
                                                 hms_request_timeout(&reception->user->node));
}

/* Asking. */

static void ask_later(Reception *reception)
{
    const HmsNode *node = &reception->user->node;

    stop_asking(reception);
    if (!reception->call)
        agent_timer_start(&reception->retry, node->timers->request_interval +
                                                 hms_backoff(node, reception->failures++));
}

static void association_lost(void *context)
{
    Reception *reception = context;

    reception->association = NULL;
    ask_later(reception);
}

static HmsStatus note_answer(const HmsUser *user, const HmsMessage *response)
{
    static const char *const notes[HMS_STATUS_END] = {[HMS_OK] = "rx_accepted",
                                                      [HMS_REDIRECTED] = "rx_redirected",
                                                      [HMS_REFUSED] = "rx_refused",
                                                      [HMS_NO_SESSION] = "rx_no_session"};
    const HmsStatus status = response ? response->status : HMS_UNREACHABLE;

    agent_note(user->node.agent, notes[status] ? notes[status] : "rx_failed");
    return status;
}

static void ask_on(Reception *reception, HmsPath *path);

static void answered(void *context, const HmsMessage *response)
{
    static const HmsPathHandler handler = {.lost = association_lost};
    Reception *reception = context;
    HmsUser *user = reception->user;
    const HmsStatus status = note_answer(user, response);

    reception->is_refused = status == HMS_REFUSED;
    if (status == HMS_OK) {
        ask_later(reception);
        hms_calls_name(&user->calls, hms_id_of(&response->server), response);
    } else if (status == HMS_REDIRECTED && !reception->association) {
        reception->association =
            hms_path_call(&user->node, &response->server, HMS_TAG_PATH, &handler, reception);
        ask_on(reception, reception->association);
    } else if (status == HMS_REFUSED ||
               (status == HMS_NO_SESSION && response->flags & HMS_FLAG_INSIDE)) {
        stop_seeking(reception);
    } else {
        ask_later(reception);
    }
}

static void ask_on(Reception *reception, HmsPath *path)
{
    HmsMessage join = hms_user_request(reception->user, HMS_MC_RX_JOIN, &reception->group);

    if (reception->was_heard && reception->user->config->follow)
        join.flags |= HMS_FLAG_CONTINUING;
    if (path == reception->association)
        join.flags |= HMS_FLAG_INSIST;
    if (!reception->is_carried &&
        interest_in(reception->user, &reception->group) != JOINED_IN_SCOPE)
        join.flags |= HMS_FLAG_PASSIVE;
    hms_request(path, &join,
                &(HmsRequestOptions){answered, reception, .slot = &reception->request});
}

/* Without a default server it waits: a new registration asks again. */
static void ask(void *context)
{
    Reception *reception = context;

    stop_asking(reception);
    if (reception->user->uplink.path)
        ask_on(reception, reception->user->uplink.path);
}

static void proxy_answered(void *context, const HmsMessage *response)
{
    note_answer(context, response);
}

void hms_receiver_add_by_proxy(HmsUser *user, const HmsGroup *group, const AtmAddress *receiver)
{
    HmsMessage join = hms_user_request(user, HMS_MC_RX_JOIN, group);

    join.flags = HMS_FLAG_PROXY;
    join.user = *receiver;
    hms_request(user->uplink.path, &join, &(HmsRequestOptions){proxy_answered, .context = user});
}

/* Path extension (§5.2): the server that it heard keeps it on the same call, as a guest. */

static bool awaits_extension(const Reception *reception)
{
    return reception->extension && reception->user->config->handover == HMS_HANDOVER_EXTEND;
}

static void extension_failed(void *context)
{
    Reception *reception = context;

    reception->extension = NULL;
    if (!reception->call && !reception->request)
        ask(reception);
}

static void extension_answered(void *context, const HmsMessage *response)
{
    Reception *reception = context;

    stop_extending(reception);
    if (note_answer(reception->user, response) != HMS_OK) {
        extension_failed(reception);
        return;
    }
    if (!reception->request)
        ask_later(reception);
    hms_calls_name(&reception->user->calls, hms_id_of(&response->server), response);
}

static void extend(Reception *reception)
{
    static const HmsPathHandler handler = {.lost = extension_failed};
    HmsUser *user = reception->user;
    HmsMessage join = hms_user_request(user, HMS_MC_RX_JOIN, &reception->group);

    join.flags = HMS_FLAG_CONTINUING | HMS_FLAG_INSIST;
    reception->is_extended = true;
    reception->extension =
        hms_path_call(&user->node, &reception->server, HMS_TAG_PATH, &handler, reception);
    hms_request(reception->extension, &join,
                &(HmsRequestOptions){extension_answered, .context = reception});
}

/* A default server that stays the same calls the new address unasked. */
void hms_receiver_moved(HmsUser *user)
{
    const bool extends = user->config->handover != HMS_HANDOVER_REJOIN && user->config->follow;

    if (extends && !hms_unit_equal(user->uplink.parent, user->uplink.options.home))
        hms_calls_set_parent(&user->calls, 0);
    FOR_EACH_VALUE (Reception, reception, user->receptions) {
        stop_extending(reception);
        reception->is_carried = reception->was_heard;
        if (extends && reception->was_heard && !reception->call &&
            hms_id_of(&reception->server) != user->calls.parent)
            extend(reception);
    }
}

/* A new default server. */

/* What it heard only because another domain's server stood in for its own, it does not follow. */
static void leave_stand_in_sessions(HmsUser *user)
{
    g_autoptr(GPtrArray) receptions = tree_values(user->receptions);

    for (guint i = 0; i < receptions->len; i++) {
        Reception *reception = receptions->pdata[i];

        if (reception->call || reception->is_carried)
            continue;
        reception->was_heard = false;
        stop_seeking(reception);
    }
}

/* After a failure, the hierarchy gets some time to mend itself before anyone asks. */
void hms_receiver_attached(HmsUser *user, HmsArrival arrival)
{
    if (arrival == HMS_BACK_TO_HOME_UNIT)
        leave_stand_in_sessions(user);
    FOR_EACH_VALUE (Reception, reception, user->receptions) {
        reception->failures = 0;
        if (!reception->call && !awaits_extension(reception) &&
            (user->just_moved || !reception->was_heard))
            ask(reception);
        else
            ask_later(reception);
    }
}

/* Hearing. */

static Reception *obtain(HmsUser *user, const HmsGroup *group)
{
    Reception *reception = g_tree_lookup(user->receptions, group);

    if (reception)
        return reception;
    reception = g_new(Reception, 1);
    *reception = (Reception){
        .id = user->id,
        .user = user,
        .group = *group,
        .is_muted = interest_in(user, group) == JOINED_IN_OTHER_SCOPE,
    };
    agent_timer_init(&reception->retry, user->node.agent, ask, reception);
    g_tree_insert(user->receptions, &reception->group, reception);
    return reception;
}

/*
 * The default server's call is preferred to any other, and a newer call to an older. But of an
 * extension and a new join, "the one that succeeds first" is kept (§5.2).
 */
static bool keeps_its_call(const Reception *reception, const HmsCall *offered)
{
    return reception->call && !hms_call_is_from_parent(offered) &&
           (hms_call_is_from_parent(reception->call) ||
            (reception->is_extended && reception->call->server != offered->server));
}

/* Only a member takes another server's call, since that server learns of a leave in no other way.
 */
static void *link_call(void *context, HmsCall *call)
{
    if (!hms_call_is_from_parent(call) && interest_in(context, &call->group) < JOINED_IN_ANY_SCOPE)
        return NULL;

    Reception *reception = obtain(context, &call->group);

    if (keeps_its_call(reception, call))
        return NULL;
    if (reception->is_extended && !reception->call && call->server == hms_id_of(&reception->server))
        agent_note(reception->user->node.agent, "path_extended");
    stop_extending(reception);
    stop_asking(reception);
    g_clear_pointer(&reception->call, hms_call_close);
    reception->call = call;
    reception->server = *vc_peer(call->vc);
    reception->was_heard = true;
    reception->is_refused = false;
    reception->failures = 0;
    return reception;
}

static void call_lost(void *owner, bool ended)
{
    Reception *reception = owner;
    const HmsUser *user = reception->user;
    const bool is_wanted = interest_in(user, &reception->group) >= JOINED_IN_ANY_SCOPE;

    reception->call = NULL;
    reception->is_extended = false;
    if (!ended && is_wanted && user->config->follow)
        ask_later(reception);
    else
        stop_seeking(reception);
}

static void receive_data(void *owner, const Vc *vc, const HmsData *data, G_GNUC_UNUSED Octets frame)
{
    Reception *reception = owner;

    reception->calls = data->calls;
    if (data->source == reception->id)
        agent_note(reception->user->node.agent, "reflected");
    else if (reception->is_muted)
        agent_note(reception->user->node.agent, "other_scope");
    else
        vc_deliver(vc, data->packet);
}

const HmsCallHandler hms_reception_call_handler = {link_call, call_lost, receive_data};

void hms_receiver_session_ended(HmsUser *user, const HmsGroup *group)
{
    Reception *reception = g_tree_lookup(user->receptions, group);

    if (reception)
        stop_seeking(reception);
}

/* Joining and leaving. */

static void review(HmsUser *user, const IpAddress *first, const IpAddress *last, bool has_left)
{
    g_autoptr(GPtrArray) receptions = tree_values(user->receptions);

    for (guint i = 0; i < receptions->len; i++) {
        Reception *reception = receptions->pdata[i];

        if (!hms_range_contains(first, last, &reception->group.id))
            continue;

        const Interest interest = interest_in(user, &reception->group);
        const bool comes_unasked = reception->call && hms_call_is_from_parent(reception->call);

        reception->is_muted = interest == JOINED_IN_OTHER_SCOPE;
        if (has_left && interest < JOINED_IN_ANY_SCOPE && !comes_unasked)
            forget(reception);
    }
}

void hms_receiver_join(HmsUser *user, const HmsMembership *membership)
{
    g_array_append_vals(user->memberships, membership, 1);
    review(user, &membership->first, &membership->last, false);
    if (!hms_scope_is_given(membership->scope) ||
        !ip_address_equal(&membership->first, &membership->last))
        return;

    Reception *reception = obtain(user, &(HmsGroup){membership->first, membership->scope});

    if (!reception->call)
        ask(reception);
}

void hms_receiver_leave(HmsUser *user, const IpAddress *first, const IpAddress *last)
{
    for (guint i = 0; i < user->memberships->len; i++) {
        const HmsMembership *membership = &g_array_index(user->memberships, HmsMembership, i);

        if (ip_address_equal(&membership->first, first) &&
            ip_address_equal(&membership->last, last)) {
            g_array_remove_index(user->memberships, i);
            break;
        }
    }
    review(user, first, last, true);
}

Value *hms_receptions_describe(const HmsUser *user)
{
    Value *list = value_table();

    FOR_EACH_VALUE (const Reception, reception, user->receptions) {
        if (!reception->call)
            continue;

        Value *item = hms_group_value(&reception->group);

        value_set(item, "server", hms_address_value(vc_peer(reception->call->vc)));
        value_set(item, "calls", value_integer(reception->calls));
        value_append(list, item);
    }
    return list;
}
