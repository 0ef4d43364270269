/* §4.1, §5.1, §5.3: direct descendants register, report their subtrees, move and vanish. */
#include "models/hms/server/server.h"
#include "sim/core/tree.h"

static const HmsPathHandler child_handler, unregistered_handler;

static bool is_server(const HmsChild *child)
{
    return child->unit.number != 0;
}

/* What a child has reported. */

static void count_members(HmsServer *server, const HmsRecord *record, bool added)
{
    HmsRecord *total = g_tree_lookup(server->members, record);

    if (!total) {
        total = hms_directory_put(server->members, record);
        total->mark = 0;
    }
    if (added)
        total->mark++;
    else if (--total->mark == 0)
        g_tree_remove(server->members, record);
}

static void apply_record(HmsChild *child, const HmsRecord *record, bool added)
{
    HmsServer *server = child->server;
    const bool was_known = g_tree_lookup(child->directory, record) != NULL;
    const bool is_members = record->kind == HMS_RECORD_MEMBERS;

    if (is_members ? !server->config->prune : !is_server(child))
        return;
    if (is_members && added != was_known)
        count_members(server, record, added);
    if (added)
        hms_directory_put(child->directory, record)->mark = ++server->records_learned;
    else
        g_tree_remove(child->directory, record);
    hms_report_soon(&server->uplink);
}

static void apply_records(HmsChild *child, const GArray *records, bool added)
{
    for (guint i = 0; i < records->len; i++)
        apply_record(child, &g_array_index(records, HmsRecord, i), added);
}

static void forget_records(HmsChild *child)
{
    while (g_tree_nnodes(child->directory) > 0) {
        g_autoptr(GArray) records = hms_directory_list(child->directory);

        apply_records(child, records, false);
    }
}

static bool goes_to_top(const HmsRecord *record)
{
    return record->kind == HMS_RECORD_SERVER || record->kind == HMS_RECORD_GROUP;
}

/* A subtree that has moved is reported by two children for a while, and the later word counts. */
void hms_children_collect(const HmsServer *server, HmsDirectory *directory)
{
    for (guint i = 0; i < server->child_servers->len; i++) {
        const HmsChild *child = server->child_servers->pdata[i];

        FOR_EACH_VALUE (const HmsRecord, record, child->directory) {
            const HmsRecord *known = g_tree_lookup(directory, record);

            if (goes_to_top(record) && (!known || known->mark < record->mark))
                hms_directory_put(directory, record);
        }
    }
}

/* Leaving. */

static void child_free(gpointer data)
{
    HmsChild *child = data;

    g_clear_pointer(&child->path, hms_path_close);
    agent_timer_stop(&child->recovery);
    g_tree_unref(child->directory);
    g_free(child);
}

static void remove_child(HmsChild *child)
{
    HmsServer *server = child->server;
    const HmsId id = child->id;

    agent_note(server->agent, "child_removed");
    hms_branches_child_removed(child);
    forget_records(child);
    leaf_set_remove(server->tree, &child->address);
    if (is_server(child))
        g_ptr_array_remove(server->child_servers, child);
    g_tree_remove(server->children, &id);
}

void hms_children_remove_all(HmsServer *server)
{
    while (g_tree_nnodes(server->children) > 0)
        remove_child(g_tree_node_value(g_tree_node_first(server->children)));
}

static void recovery_expired(void *context)
{
    remove_child(context);
}

/* §5.3: a child keeps its place, and the calls that are left to it, for the recovery period. */
static void child_lost(void *context)
{
    HmsChild *child = context;

    agent_note(child->server->agent, "child_lost");
    child->path = NULL;
    agent_timer_start(&child->recovery, child->server->config->timers.recovery_period);
}

void hms_child_reset(HmsChild *child)
{
    hms_path_close(child->path);
    child_lost(child);
}

static void receive_deregistration(HmsChild *child, const HmsMessage *message)
{
    HmsPath *path = g_steal_pointer(&child->path);

    path->handler = &unregistered_handler;
    path->context = child->server;
    hms_path_respond(path, message, HMS_OK);
    remove_child(child);
}

/* Arriving. */

static bool is_address_change(const HmsMessage *message)
{
    return message->type == HMS_USER_ADDR_CHANGE || message->type == HMS_SERVER_ADDR_CHANGE;
}

static bool is_from_server(const HmsMessage *message)
{
    return message->type == HMS_SERVER_REGISTER || message->type == HMS_SERVER_ADDR_CHANGE;
}

static bool is_arrival(const HmsMessage *message)
{
    return message->flags & HMS_FLAG_OWN &&
           (message->type == HMS_USER_REGISTER || message->type == HMS_SERVER_REGISTER ||
            is_address_change(message));
}

static bool is_deregistration(const HmsMessage *message)
{
    return message->flags & HMS_FLAG_OWN &&
           (message->type == HMS_USER_DEREGISTER || message->type == HMS_SERVER_DEREGISTER);
}

static void respond(HmsServer *server, HmsPath *path, const HmsMessage *request, HmsStatus status)
{
    HmsMessage response = hms_response_to(request, status);

    response.flags = server->config->prune ? HMS_FLAG_PRUNE : 0;
    response.unit = server->unit;
    response.hold_ms = hms_hold_ms(server->config);
    hms_send(path->vc, &response);
}

static HmsChild *find_unit(const HmsServer *server, HmsUnit unit)
{
    for (guint i = 0; unit.number && i < server->child_servers->len; i++) {
        HmsChild *child = server->child_servers->pdata[i];

        if (hms_unit_equal(child->unit, unit))
            return child;
    }
    return NULL;
}

static HmsStatus judge_arrival(const HmsServer *server, const HmsChild *known,
                               const HmsMessage *message)
{
    const HmsChild *holder = find_unit(server, message->unit);

    if (is_from_server(message) != (message->unit.number != 0) ||
        (is_from_server(message) && message->unit.level >= server->unit.level))
        return HMS_WRONG_LEVEL;
    if (!known && server->has_left_domain && !(message->flags & HMS_FLAG_INSIST))
        return HMS_MOVED;
    if (!known && is_address_change(message))
        return HMS_NOT_REGISTERED;
    if (holder && holder != known && holder->path && holder->term > message->term)
        return HMS_SUPERSEDED;
    return HMS_OK;
}

/* A unit has one server, so a successor takes its predecessor's place at once. */
static HmsChild *child_new(HmsServer *server, const HmsPath *path, HmsUnit unit)
{
    HmsChild *predecessor = find_unit(server, unit);
    HmsChild *child = g_new(HmsChild, 1);

    if (predecessor)
        remove_child(predecessor);
    *child = (HmsChild){server, hms_id_of(&path->peer), path->peer, unit,
                        .directory = hms_directory_new()};
    agent_timer_init(&child->recovery, server->agent, recovery_expired, child);
    g_tree_insert(server->children, &child->id, child);
    if (is_server(child))
        g_ptr_array_add(server->child_servers, child);
    return child;
}

static void admit(HmsChild *child, HmsPath *path, const HmsMessage *message)
{
    HmsServer *server = child->server;

    if (!atm_address_equal(&child->address, &path->peer)) {
        agent_note(server->agent, "child_moved");
        leaf_set_remove(server->tree, &child->address);
        child->address = path->peer;
    }
    if (child->path)
        hms_path_close(child->path);
    agent_timer_stop(&child->recovery);
    child->path = path;
    child->term = message->term;
    child->last_transaction = message->transaction;
    path->handler = &child_handler;
    path->context = child;

    forget_records(child);
    apply_records(child, message->records, true);
    leaf_set_add(server->tree, &child->address);
    hms_branches_child_arrived(child);
}

static void receive_arrival(HmsServer *server, HmsPath *path, const HmsMessage *message)
{
    const HmsId id = hms_id_of(&path->peer);
    HmsChild *child = g_tree_lookup(server->children, &id);
    const HmsStatus status = judge_arrival(server, child, message);

    respond(server, path, message, status);
    if (status != HMS_OK) {
        agent_note(server->agent, "child_refused");
        return;
    }
    agent_note(server->agent, child ? "child_returned" : "child_added");
    if (child && !hms_unit_equal(child->unit, message->unit))
        g_clear_pointer(&child, remove_child);
    admit(child ? child : child_new(server, path, message->unit), path, message);
}

/* Messages. */

static bool is_report(const HmsMessage *message)
{
    return message->records && message->type >= HMS_SERVER_REGISTER &&
           message->type <= HMS_MEMBER_DEREGISTER;
}

/* A child sends one report at a time, so one that is not newer than the last is a copy. */
static void receive_report(HmsChild *child, const HmsMessage *message)
{
    const bool removes = message->type == HMS_SERVER_DEREGISTER ||
                         message->type == HMS_GROUP_DEREGISTER ||
                         message->type == HMS_MEMBER_DEREGISTER;

    respond(child->server, child->path, message, HMS_OK);
    if ((int32_t)(message->transaction - child->last_transaction) <= 0) {
        agent_note(child->server->agent, "duplicate");
        return;
    }
    child->last_transaction = message->transaction;
    apply_records(child, message->records, !removes);
    if (child->server->config->prune || is_server(child))
        hms_branches_child_changed(child);
}

static void receive_from_child(void *context, HmsPath *path, const HmsMessage *message)
{
    HmsChild *child = context;

    if (is_deregistration(message))
        receive_deregistration(child, message);
    else if (is_arrival(message) || is_report(message))
        receive_report(child, message);
    else if (hms_type_fields(message->type) & HMS_FIELD_ROUTE)
        hms_relay(child->server, path, message, true);
    else
        agent_note(child->server->agent, "unexpected");
}

/* A caller that has not registered may still hold a temporary association (§4.3). */
static void receive_from_unregistered(void *context, HmsPath *path, const HmsMessage *message)
{
    HmsServer *server = context;

    if (is_arrival(message))
        receive_arrival(server, path, message);
    else if (is_deregistration(message))
        hms_path_respond(path, message, HMS_OK);
    else if (is_report(message))
        respond(server, path, message, HMS_NOT_REGISTERED);
    else if (hms_type_fields(message->type) & HMS_FIELD_ROUTE)
        hms_relay(server, path, message, false);
    else
        agent_note(server->agent, "unexpected");
}

static const HmsPathHandler child_handler = {receive_from_child, child_lost};
static const HmsPathHandler unregistered_handler = {receive_from_unregistered, NULL};

void hms_children_accept(HmsServer *server, Vc *vc)
{
    hms_path_doubt_caller(hms_path_accept(&server->node, vc, &unregistered_handler, server));
}

/* §4.1: "If they know of their direct descendant users, they can setup the… control paths". */
void hms_children_invite(HmsServer *server)
{
    const GArray *users = server->has_left_domain ? NULL : server->config->users;

    for (guint i = 0; users && i < users->len; i++) {
        const AtmAddress *user = &g_array_index(users, AtmAddress, i);
        const HmsId id = hms_id_of(user);

        if (g_tree_lookup(server->children, &id) ||
            hms_path_of_hop(&server->node, &server->invitations[i]))
            continue;
        server->invitations[i] = hms_path_hop(
            hms_path_call(&server->node, user, HMS_TAG_INVITATION, &unregistered_handler, server));
    }
}

/* A child that is missing from the multipoint path is added again, and greeted on its own. */
void hms_children_send_hello(HmsServer *server)
{
    const HmsMessage hello = {.type = HMS_SERVER_HELLO, .hold_ms = hms_hold_ms(server->config)};

    hms_send(leaf_set_vc(server->tree), &hello);
    if (leaf_set_connected_count(server->tree) == (size_t)g_tree_nnodes(server->children))
        return;
    FOR_EACH_VALUE (const HmsChild, child, server->children) {
        if (child->path && !leaf_set_is_connected(server->tree, &child->address)) {
            hms_send(child->path->vc, &hello);
            leaf_set_add(server->tree, &child->address);
        }
    }
}

void hms_children_init(HmsServer *server)
{
    const HmsServerConfig *config = server->config;
    const LeafSetOptions tree = {.role = VC_CONTROL, .tag = HMS_TAG_TREE, .window = config->window};

    server->children = g_tree_new_full(hms_id_compare, NULL, NULL, child_free);
    server->child_servers = g_ptr_array_new();
    server->tree = leaf_set_new(server->agent, &tree);
    server->members = hms_directory_new();
    server->invitations = g_new0(HmsHop, config->users ? config->users->len : 0);
}

void hms_children_clear(HmsServer *server)
{
    g_tree_unref(server->children);
    g_ptr_array_unref(server->child_servers);
    leaf_set_free(server->tree);
    g_tree_unref(server->members);
    g_free(server->invitations);
}
