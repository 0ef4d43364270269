/* A call at its root: L_CALL_RQ, L_MULTI_RQ, L_MULTI_ADD and L_MULTI_DROP, and their answers. */
#include "sim/atm/signalling/call.h"
#include "sim/atm/signalling/junction.h"

typedef struct {
    Call call;
    Junction junction;
    Circuit *circuit;
    Link *link; /* the host's when the call was made; NULL if it had none */
    bool has_connected;
    uint32_t member_count; /* the circuit's leaves */
    uint32_t lost_count;   /* of those: connected once, and only the indication is yet to come */
    List queued;           /* of those: the ones that wait for the processor */
} Root;

/* A party. The user, the junction and each task hold a reference, and it holds one to its call. */
typedef struct {
    uint32_t references;
    bool lost;
    Root *root;
    Leaf leaf;
    Transit transit;
    List in_queued;
} Member;

static Root *root_of(const Call *call)
{
    return CONTAINER_OF(call, Root, call);
}

static Member *member_of(Transit *transit)
{
    return CONTAINER_OF(transit, Member, transit);
}

static Network *network_of(const Root *root)
{
    return root->call.host->network;
}

/* Finding a member. */

static guint hash_member(gconstpointer key)
{
    const Member *member = key;

    return g_direct_hash(member->root) + atm_address_hash(&member->leaf.address);
}

static gboolean members_equal(gconstpointer a, gconstpointer b)
{
    const Member *first = a, *second = b;

    return first->root == second->root &&
           atm_address_equal(&first->leaf.address, &second->leaf.address);
}

GHashTable *member_table_new(void)
{
    return g_hash_table_new(hash_member, members_equal);
}

static Member *find_member(const Call *call, const AtmAddress *party)
{
    if (!call->info.is_root)
        return NULL;

    const Member key = {.root = root_of(call), .leaf.address = *party};

    return g_hash_table_lookup(network_of(key.root)->signalling->members, &key);
}

bool uni_has_party(const Call *call, const AtmAddress *party)
{
    return find_member(call, party) != NULL;
}

/* A member's life. */

static void life_end(Lifetime *life, const Network *network, Cause cause)
{
    life->released = clock_now(network->clock);
    life->cause = cause;
}

static bool is_gone(const Member *member)
{
    return member->leaf.life.released != TIME_NEVER;
}

static void member_unref(void *subject)
{
    Member *member = subject;

    if (--member->references > 0)
        return;
    call_unref(&member->root->call);
    g_free(member);
}

static Task *member_task(Task *task, Member *member)
{
    member->references++;
    task->call = &member->root->call;
    task->subject = member;
    task->release_subject = member_unref;
    return task;
}

static void member_close(Member *member, Cause cause)
{
    Root *root = member->root;
    Network *network = network_of(root);

    g_hash_table_remove(network->signalling->members, member);
    list_remove(&member->in_queued);
    list_remove(&member->leaf.in_circuit);
    root->member_count--;
    root->circuit->connected_leaves -= member->leaf.life.connected != TIME_NEVER;
    root->lost_count -= member->lost;
    member->transit.leads = false;
    life_end(&member->leaf.life, network, cause);
    if (!root->call.abandoned)
        NETWORK_NOTIFY(network, leaf_changed, &member->leaf, LIFE_RELEASED);
    member_unref(member);
}

/* Indications. */

static void indicate_ack(const Task *task)
{
    Member *member = task->subject;
    Root *root = member->root;
    Network *network = network_of(root);

    if (is_gone(member))
        return;
    if (!root->call.info.is_up) {
        root->call.info.is_up = true;
        root->circuit->life.connected = clock_now(network->clock);
        NETWORK_NOTIFY(network, circuit_changed, root->circuit, LIFE_CONNECTED);
    }
    member->leaf.life.connected = clock_now(network->clock);
    root->circuit->connected_leaves++;
    NETWORK_NOTIFY(network, leaf_changed, &member->leaf, LIFE_CONNECTED);
    root->call.endpoint->indications->ack(root->call.user, &member->leaf.address);
    call_deliver_held(&root->call);
}

static void indicate_end(const Task *task)
{
    Member *member = task->subject;
    Root *root = member->root;

    if (is_gone(member))
        return;

    const UniIndications *indications = root->call.endpoint->indications;
    const bool is_last = root->member_count == 1;

    if (root->lost_count == root->member_count) {
        LIST_FOR_EACH (item, &root->circuit->leaves)
            NETWORK_NOTIFY(network_of(root), leaf_failed, CONTAINER_OF(item, Leaf, in_circuit),
                           task->cause);
        call_indicate_release(&root->call, task->cause);
        return;
    }
    NETWORK_NOTIFY(network_of(root), leaf_failed, &member->leaf, task->cause);
    member_close(member, task->cause);
    if (is_last)
        call_close(&root->call, task->cause);
    if (member->lost)
        indications->drop(root->call.user, &member->leaf.address, task->cause);
    else
        indications->fail(root->call.user, &member->leaf.address, task->cause, is_last);
}

static void report_end(Member *member, Cause cause)
{
    list_remove(&member->in_queued);
    task_indicate(member_task(&(Task){.run = indicate_end, .cause = cause}, member));
}

/* What the junction reports. */

static void transit_connected(Transit *transit)
{
    Member *member = member_of(transit);

    member->root->has_connected |= !is_gone(member);
    task_indicate(member_task(&(Task){.run = indicate_ack}, member));
}

static void transit_ended(Transit *transit, Clearing clearing)
{
    Member *member = member_of(transit);

    if (!is_gone(member)) {
        member->lost = transit->connected;
        member->root->lost_count += member->lost;
        report_end(member, clearing.cause);
    }

    /* Those that still wait for the processor fail with the first party too, and in order. */
    if (transit->leads) {
        LIST_FOR_EACH (item, &member->root->circuit->leaves)
            report_end(CONTAINER_OF(item, Member, leaf.in_circuit), clearing.cause);
    }
    member_unref(member);
}

/* If the host's own link has failed, the call ends, and with it the parties yet to be sent. */
static bool branch_lost(Junction *junction, uint32_t count G_GNUC_UNUSED,
                        Clearing clearing G_GNUC_UNUSED)
{
    Root *root = CONTAINER_OF(junction, Root, junction);

    if (saal_at(root->link, root->call.host)->failed) {
        LIST_FOR_EACH (item, &root->queued)
            report_end(CONTAINER_OF(item, Member, in_queued), CAUSE_TEMPORARY_FAILURE);
    }
    return false;
}

static void receive_frame(void *junction, Frame *frame)
{
    call_receive(&CONTAINER_OF(junction, Root, junction)->call, frame);
}

static const JunctionHandler junction_handler = {transit_connected, transit_ended, branch_lost,
                                                 receive_frame};

/* Requests. */

static void offer(const Task *task)
{
    Member *member = task->subject;
    Root *root = member->root;

    if (list_is_empty(&member->in_queued))
        return;
    if (!root->link) {
        report_end(member, CAUSE_NO_ROUTE);
        return;
    }
    list_remove(&member->in_queued);
    member->references++;
    member->transit.leads = !root->has_connected;
    junction_offer(&root->junction, root->link, &member->transit);
}

static void withdraw(const Task *task)
{
    Member *member = task->subject;

    if (!member->transit.branch)
        return;
    junction_withdraw(&member->transit, task->cause);
    member_unref(member);
}

static void let_go(Transit *transit)
{
    member_unref(member_of(transit));
}

static void release(const Task *task)
{
    junction_clear(&root_of(task->call)->junction, task->cause, let_go);
}

static void member_add(Root *root, const AtmAddress *party)
{
    Network *network = network_of(root);
    Member *member = g_new(Member, 1);

    *member = (Member){
        .references = 1,
        .root = root,
        .leaf = {.circuit = root->circuit,
                 *party,
                 uni_host_of(network, party),
                 life_begin(network)},
        .transit.destination.called = *party,
    };
    root->call.references++;
    g_hash_table_add(network->signalling->members, member);
    list_append(&root->circuit->leaves, &member->leaf.in_circuit);
    list_append(&root->queued, &member->in_queued);
    NETWORK_NOTIFY(network, leaf_changed, &member->leaf, LIFE_REQUESTED);
    if (++root->member_count > root->call.host->config.max_leaves)
        report_end(member, CAUSE_RESOURCE_UNAVAILABLE);
    else
        task_request(member_task(&(Task){.job.sets_up = true, .run = offer}, member));
}

bool uni_add_party(Call *call, const AtmAddress *party)
{
    if (!call->info.is_root || !call->info.multipoint || uni_has_party(call, party))
        return false;
    member_add(root_of(call), party);
    return true;
}

bool uni_drop_party(Call *call, const AtmAddress *party)
{
    Member *member = find_member(call, party);

    if (!member)
        return false;
    if (member->root->member_count == 1) {
        uni_release(call);
        return true;
    }

    const Cause cause = call_normal_cause(call);

    if (member->transit.branch)
        task_request(member_task(&(Task){.run = withdraw, .cause = cause}, member));
    member_close(member, cause);
    return false;
}

/* The call. */

static void close_root(Call *call, Cause cause)
{
    Root *root = root_of(call);

    LIST_FOR_EACH (item, &root->circuit->leaves)
        member_close(CONTAINER_OF(item, Member, leaf.in_circuit), cause);
    life_end(&root->circuit->life, network_of(root), cause);
    if (!call->abandoned)
        NETWORK_NOTIFY(network_of(root), circuit_changed, root->circuit, LIFE_RELEASED);
    if (!list_is_empty(&root->junction.branches))
        task_request(&(Task){.run = release, .call = call, .cause = cause});
}

static void send_frame(Call *call, Frame *frame)
{
    junction_send(&root_of(call)->junction, frame);
}

static const CallKind root_kind = {close_root, send_frame};

/* RFC 1755 §7.1: a best-effort call gives the link's rate as its peak. */
static CallTerms terms_of(const Endpoint *endpoint, const CallInfo *info)
{
    const Link *link = access_link(endpoint->host);
    CallTerms terms = {endpoint_address(endpoint), info->tag, info->traffic,
                       .multipoint = info->multipoint};

    if (terms.traffic.service == SERVICE_UBR)
        terms.traffic = (Traffic){.pcr = link ? traffic_cell_rate(link->config.rate_bps) : 0};
    return terms;
}

Call *uni_call(Endpoint *endpoint, const AtmAddress *party, bool multipoint,
               const CallOptions *options, void *user)
{
    Circuit *circuit = circuit_new(endpoint->host, multipoint, options->role, &options->traffic);
    const CallInfo info = {
        .circuit = circuit,
        .peer = *party,
        .tag = options->tag,
        .traffic = options->traffic,
        .multipoint = multipoint,
        .is_root = true,
    };
    Root *root = root_of(call_new(sizeof(Root), &root_kind, endpoint, &info));

    root->call.user = user;
    root->circuit = circuit;
    root->link = access_link(endpoint->host);
    root->junction = (Junction){
        .node = endpoint->host, circuit, terms_of(endpoint, &info), .handler = &junction_handler};
    list_init(&root->junction.branches);
    list_init(&root->queued);
    NETWORK_NOTIFY(network_of(root), circuit_changed, circuit, LIFE_REQUESTED);
    member_add(root, party);
    circuit_unref(circuit);
    return &root->call;
}
