#include "models/hms/uplink.h"

static void call_parent(HmsAttempt *attempt, const AtmAddress *address);

static void note(const HmsUplink *uplink, const char *name)
{
    agent_note(uplink->node->agent, name);
}

static bool is_server(const HmsUplink *uplink)
{
    return uplink->options.self.number != 0;
}

/* §5.3: it is for that parent to say whether it has left its descendants. */
static bool has_just_lost_parent(const HmsUplink *uplink)
{
    return uplink->parent_id && !uplink->address_changed && !uplink->insists && !uplink->failures;
}

static void seek_parent(void *context)
{
    HmsUplink *uplink = context;
    AtmAddress address;

    agent_timer_stop(&uplink->retry);
    if (uplink->path || uplink->attempt.path)
        return;
    if (!has_just_lost_parent(uplink))
        hms_domain_review(uplink);
    if (hms_domain_choose_parent(uplink, &address))
        call_parent(&uplink->attempt, &address);
    else /* Reading the registry costs the network nothing, so there is little need to back off. */
        agent_timer_start(&uplink->retry, hms_backoff(uplink->node, uplink->is_orphan ? 2 : 0));
}

/* A child stays with a parent that works until the server where it belongs has accepted it. */
static void seek_better_parent(HmsUplink *uplink)
{
    AtmAddress address;

    if (uplink->attempt.path)
        return;
    hms_domain_review(uplink);
    if (hms_domain_find_better_parent(uplink, &address))
        call_parent(&uplink->attempt, &address);
}

/* Losing a parent. */

static void release_trees(HmsUplink *uplink, HmsId except)
{
    for (guint i = uplink->trees->len; i-- > 0;)
        if (hms_id_of(vc_peer(uplink->trees->pdata[i])) != except)
            vc_release(g_ptr_array_remove_index(uplink->trees, i));
}

static void become_orphan(void *context)
{
    HmsUplink *uplink = context;

    g_assert(!uplink->path);
    uplink->is_orphan = true;
    if (uplink->parent_id) {
        note(uplink, "orphaned");
        release_trees(uplink, 0);
        hms_calls_set_parent(uplink->calls, 0);
        if (uplink->options.handler->orphaned)
            uplink->options.handler->orphaned(uplink->options.context);
    }
    seek_parent(uplink);
}

void hms_uplink_start(HmsUplink *uplink)
{
    agent_timer_start(&uplink->recovery, uplink->node->timers->recovery_period);
    agent_timer_start(&uplink->retry, 0);
}

static void forget_path(HmsUplink *uplink)
{
    g_assert(uplink->path);
    uplink->path = NULL;
    agent_timer_stop(&uplink->watch);
    if (uplink->options.handler->detached)
        uplink->options.handler->detached(uplink->options.context);
}

static void path_lost(void *context)
{
    HmsUplink *uplink = context;

    note(uplink, "parent_lost");
    forget_path(uplink);
    hms_uplink_start(uplink);
}

void hms_uplink_reset(HmsUplink *uplink)
{
    note(uplink, "parent_silent");
    hms_path_close(uplink->path);
    forget_path(uplink);
    hms_uplink_start(uplink);
}

static void watch_expired(void *context)
{
    hms_uplink_reset(context);
}

/* §5.3: a parent whose control path is still open is told that it has lost a child. */
static void deregister(const HmsUplink *uplink, HmsPath *path)
{
    HmsRecord self = hms_server_record(uplink->options.self);
    g_auto(HmsMessage) message = {
        .type = is_server(uplink) ? HMS_SERVER_DEREGISTER : HMS_USER_DEREGISTER,
        .flags = HMS_FLAG_OWN,
        .records = g_array_new(FALSE, FALSE, sizeof(HmsRecord)),
    };

    self.address = *agent_address(uplink->node->agent);
    g_array_append_val(message.records, self);
    hms_path_close_after(path, &message);
}

static void leave_parent(HmsUplink *uplink)
{
    if (!uplink->path)
        return;
    deregister(uplink, uplink->path);
    forget_path(uplink);
}

/* Messages from the parent. */

static void receive_hello(HmsUplink *uplink, const HmsMessage *hello)
{
    agent_timer_start(&uplink->watch, hms_hold_time(hello));
    seek_better_parent(uplink);
}

static void receive_session_end(HmsUplink *uplink, const HmsMessage *message)
{
    hms_calls_end(uplink->calls, uplink->parent_id, message);
    if (uplink->options.handler->session_ended)
        uplink->options.handler->session_ended(uplink->options.context, &message->group);
}

static void receive(void *context, HmsPath *path, const HmsMessage *message)
{
    HmsUplink *uplink = context;

    if (message->type == HMS_SERVER_HELLO) {
        receive_hello(uplink, message);
    } else if (message->type == HMS_MC_SER_JOIN) {
        hms_path_respond(path, message, HMS_OK);
        hms_calls_name(uplink->calls, uplink->parent_id, message);
    } else if (message->type == HMS_MC_SER_LEAVE) {
        hms_path_respond(path, message, HMS_OK);
        receive_session_end(uplink, message);
    } else if (hms_type_fields(message->type) & HMS_FIELD_ROUTE &&
               uplink->options.handler->routed) {
        uplink->options.handler->routed(uplink->options.context, path, message);
    } else {
        note(uplink, "unexpected");
    }
}

static void tree_frame(void *context, Vc *vc, Octets frame)
{
    HmsUplink *uplink = context;
    g_auto(HmsMessage) message;

    if (!hms_receive(uplink->node->agent, frame, &message))
        return;
    if (uplink->path && hms_id_of(vc_peer(vc)) == uplink->parent_id)
        receive(uplink, uplink->path, &message);
    else
        note(uplink, "unexpected");
}

static void tree_released(void *context, Vc *vc, G_GNUC_UNUSED Cause cause)
{
    const HmsUplink *uplink = context;

    g_ptr_array_remove(uplink->trees, vc);
}

/* Registering. */

static HmsPath *end_attempt(HmsAttempt *attempt)
{
    g_clear_pointer(&attempt->sent, g_tree_unref);
    return g_steal_pointer(&attempt->path);
}

static void abandon(HmsAttempt *attempt)
{
    if (attempt->path)
        hms_path_close(end_attempt(attempt));
}

static void attempt_failed(void *context)
{
    HmsAttempt *attempt = context;
    HmsUplink *uplink = attempt->uplink;

    end_attempt(attempt);
    note(uplink, "registration_failed");
    if (!uplink->path)
        agent_timer_start(&uplink->retry, hms_backoff(uplink->node, uplink->failures++));
}

static void note_success(const HmsUplink *uplink)
{
    if (uplink->path)
        note(uplink, "returned_home");
    else
        note(uplink, uplink->parent_id ? "reregistered" : "registered");
}

static HmsArrival classify_arrival(const HmsUplink *uplink, HmsUnit parent)
{
    if (hms_unit_equal(uplink->parent, parent))
        return HMS_SAME_UNIT;
    if (hms_unit_equal(uplink->options.home, parent) && !uplink->address_changed &&
        !uplink->insists)
        return HMS_BACK_TO_HOME_UNIT;
    return HMS_NEW_UNIT;
}

/* §4.1: a server that knows its users has them, however far, unless they are bound or have moved.
 */
static bool follows_invitations(const HmsUplink *uplink)
{
    return !uplink->options.is_assigned && !uplink->is_released;
}

static void attach(HmsAttempt *attempt, const HmsMessage *response)
{
    static const HmsPathHandler handler = {receive, path_lost};
    HmsUplink *uplink = attempt->uplink;

    if (attempt->is_invited && follows_invitations(uplink)) {
        uplink->options.home = response->unit;
        uplink->options.is_assigned = true;
    }
    const HmsArrival arrival = classify_arrival(uplink, response->unit);

    note_success(uplink);
    leave_parent(uplink);
    if (!uplink->options.home.number)
        uplink->options.home = response->unit;

    g_assert(!uplink->path && attempt->path); /* one parent at a time */
    g_tree_unref(uplink->reported);
    uplink->reported = g_steal_pointer(&attempt->sent);
    uplink->path = end_attempt(attempt);
    uplink->path->handler = &handler;
    uplink->path->context = uplink;
    uplink->parent = response->unit;
    uplink->parent_id = hms_id_of(&uplink->path->peer);
    uplink->parent_prunes = response->flags & HMS_FLAG_PRUNE;
    uplink->failures = 0;
    uplink->address_changed = uplink->insists = uplink->is_orphan = false;

    agent_timer_stop(&uplink->retry);
    agent_timer_stop(&uplink->recovery);
    agent_timer_start(&uplink->watch, hms_hold_time(response));
    release_trees(uplink, uplink->parent_id);
    hms_calls_set_parent(uplink->calls, uplink->parent_id);
    hms_report_soon(uplink);
    uplink->options.handler->attached(uplink->options.context, arrival);
}

/* §5.3: the descendants of a server that has left are orphans, and need not wait for it. */
static void follow_departure(HmsAttempt *attempt)
{
    HmsUplink *uplink = attempt->uplink;

    note(uplink, "parent_moved");
    abandon(attempt);
    hms_domain_release(uplink);
    uplink->insists = true;
    if (uplink->path)
        seek_better_parent(uplink);
    else
        seek_parent(uplink);
}

static void send_registration(HmsAttempt *attempt, bool as_address_change);

static void registration_answered(void *context, const HmsMessage *response)
{
    HmsAttempt *attempt = context;
    const HmsUplink *uplink = attempt->uplink;
    const HmsStatus status = response ? response->status : HMS_UNREACHABLE;
    const bool was_change = response && (response->type == HMS_USER_ADDR_CHANGE_RESP ||
                                         response->type == HMS_SERVER_ADDR_CHANGE_RESP);

    if (status == HMS_OK) {
        attach(attempt, response);
    } else if (status == HMS_NOT_REGISTERED && was_change) {
        send_registration(attempt, false);
    } else if (status == HMS_MOVED && !uplink->insists) {
        follow_departure(attempt);
    } else {
        hms_path_close(attempt->path);
        attempt_failed(attempt);
        if (status == HMS_SUPERSEDED && uplink->options.handler->superseded)
            uplink->options.handler->superseded(uplink->options.context);
    }
}

/* It carries the whole directory, or as much as fits, and the parent forgets what it had. */
static void send_registration(HmsAttempt *attempt, bool as_address_change)
{
    static const HmsType types[2][2] = {{HMS_USER_REGISTER, HMS_USER_ADDR_CHANGE},
                                        {HMS_SERVER_REGISTER, HMS_SERVER_ADDR_CHANGE}};
    const HmsUplink *uplink = attempt->uplink;
    g_autoptr(GTree) directory = hms_report_collect(uplink);
    g_auto(HmsMessage) message = {
        .type = types[is_server(uplink)][as_address_change],
        .flags = HMS_FLAG_OWN | (uplink->insists ? HMS_FLAG_INSIST : 0),
        .unit = uplink->options.self,
        .term = uplink->options.term,
        .records = hms_directory_list(directory),
    };

    g_clear_pointer(&attempt->sent, g_tree_unref);
    attempt->sent = hms_directory_new();
    for (guint i = 0; i < message.records->len; i++)
        hms_directory_put(attempt->sent, &g_array_index(message.records, HmsRecord, i));
    hms_request(attempt->path, &message,
                &(HmsRequestOptions){registration_answered, .context = attempt});
}

static const HmsPathHandler attempt_handler = {.lost = attempt_failed};

/* §5.1: a parent that stays the same is only told of the new address. */
static void call_parent(HmsAttempt *attempt, const AtmAddress *address)
{
    const HmsUplink *uplink = attempt->uplink;

    g_assert(!attempt->path); /* one registration at a time */
    attempt->is_invited = false;
    attempt->path = hms_path_call(uplink->node, address, HMS_TAG_PATH, &attempt_handler, attempt);
    send_registration(attempt, uplink->address_changed && hms_id_of(address) == uplink->parent_id);
}

/* §4.1: a server that knows its users may set up their control paths itself. */
static void accept_invitation(HmsUplink *uplink, Vc *vc)
{
    HmsAttempt *attempt = &uplink->attempt;

    attempt->is_invited = true;
    attempt->path = hms_path_accept(uplink->node, vc, &attempt_handler, attempt);
    send_registration(attempt, false);
}

static bool is_expected(const HmsUplink *uplink, HmsId server)
{
    const HmsPath *paths[] = {uplink->path, uplink->attempt.path};

    for (size_t i = 0; i < G_N_ELEMENTS(paths); i++)
        if (paths[i] && hms_id_of(&paths[i]->peer) == server)
            return true;
    return false;
}

void hms_uplink_accept(HmsUplink *uplink, Vc *vc)
{
    static const VcHandler tree_handler = {.release = tree_released, .frame = tree_frame};
    const uint32_t tag = vc_tag(vc);

    if (tag >= HMS_TAG_FIRST_CALL) {
        hms_calls_accept(uplink->calls, vc);
    } else if (tag == HMS_TAG_TREE && is_expected(uplink, hms_id_of(vc_peer(vc)))) {
        g_ptr_array_add(uplink->trees, vc);
        vc_set_handler(vc, &tree_handler, uplink);
    } else if (tag == HMS_TAG_INVITATION && !uplink->attempt.path &&
               (!uplink->path || follows_invitations(uplink))) {
        accept_invitation(uplink, vc);
    } else {
        vc_release(vc);
    }
}

/* Moving. */

static void start_over(HmsUplink *uplink)
{
    abandon(&uplink->attempt);
    leave_parent(uplink);
    uplink->failures = 0;
    uplink->is_orphan = false;
    hms_uplink_start(uplink);
}

void hms_uplink_moved(HmsUplink *uplink)
{
    start_over(uplink);
    uplink->address_changed = true;
    hms_domain_release(uplink);
    hms_domain_review(uplink);
}

void hms_uplink_set_parent(HmsUplink *uplink, const GArray *addresses)
{
    uplink->options.addresses = addresses;
    uplink->options.home.number = 0;
    uplink->options.is_assigned = true;
    start_over(uplink);
}

void hms_uplink_init(HmsUplink *uplink, HmsNode *node, HmsCalls *calls,
                     const HmsUplinkOptions *options)
{
    *uplink = (HmsUplink){
        .node = node,
        .calls = calls,
        .options = *options,
        .trees = g_ptr_array_new(),
        .attempt.uplink = uplink,
        .reported = hms_directory_new(),
    };
    if (options->addresses && options->addresses->len == 0)
        uplink->options.addresses = NULL;
    agent_timer_init(&uplink->watch, node->agent, watch_expired, uplink);
    agent_timer_init(&uplink->retry, node->agent, seek_parent, uplink);
    agent_timer_init(&uplink->recovery, node->agent, become_orphan, uplink);
    agent_timer_init(&uplink->gather, node->agent, hms_report_now, uplink);
}

void hms_uplink_clear(HmsUplink *uplink)
{
    abandon(&uplink->attempt);
    g_clear_pointer(&uplink->path, hms_path_close);
    release_trees(uplink, 0);
    g_ptr_array_unref(uplink->trees);
    g_tree_unref(uplink->reported);
    agent_timer_stop(&uplink->watch);
    agent_timer_stop(&uplink->retry);
    agent_timer_stop(&uplink->recovery);
    agent_timer_stop(&uplink->gather);
}

void hms_uplink_describe(const HmsUplink *uplink, Value *table)
{
    value_set(table, "registered", value_bool(uplink->path != NULL));
    if (!uplink->path)
        return;
    value_set(table, "parent", hms_address_value(&uplink->path->peer));
    value_set(table, "parent_level", value_integer(uplink->parent.level));
    value_set(table, "parent_unit", value_integer(uplink->parent.number));
}
