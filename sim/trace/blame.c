#include "sim/trace/blame.h"

#include "sim/host/invariant.h"

enum { LONGEST_CHAIN = 8 }; /* of servers that answer to one another */

/* News of a failure crosses the network within this. A healthy join takes less, too. */
static const SimTime PROMPTLY = TIME_S;

/* An agent that has been harmed may wait so long before it acts, or before a call times out. */
static const SimTime BACK_OFF = 10 * TIME_S;

/* Soft state may take so long to lapse after its refreshes were lost. */
static const SimTime SOFT_STATE_LIFETIME = 10 * TIME_MIN;

typedef struct {
    Harm control;         /* it lost a message, a control VC or its state */
    Harm any;             /* that, or a leaf of one of its VCs */
    bool is_cut_off;      /* a fault took a control VC, and none has connected since */
    bool must_repeat;     /* it has sent no message since the harm, which lasts until it does */
    const Host *superior; /* the server that it last wrote to */

    LeafFailure control_call, to_server; /* the latest, while none has connected since */
    NumberMap leaves;                    /* by host: the latest LeafFailure of its data VCs */
    Refusal last_refusal;
    SimTime last_leaf;

    const char *drop; /* what its agents last counted */
    SimTime dropped;
} Record;

static SimTime now_of(const Blame *blame)
{
    return clock_now(blame->world->clock);
}

static const Record *find_record(const Blame *blame, const Host *host)
{
    static const Record blank;
    const Record *record =
        host->number < blame->hosts->len ? blame->hosts->pdata[host->number] : NULL;

    return record ? record : &blank;
}

static Record *record_of(Blame *blame, const Host *host)
{
    if (host->number >= blame->hosts->len)
        g_ptr_array_set_size(blame->hosts, (gint)host->number + 1);
    if (!blame->hosts->pdata[host->number])
        blame->hosts->pdata[host->number] = g_new0(Record, 1);
    return blame->hosts->pdata[host->number];
}

/* Faults that strike directly. */

static const Fault *fault_at(const Blame *blame, guint index)
{
    return faults_all(blame->faults)->pdata[index];
}

static guint fault_count(const Blame *blame)
{
    return faults_all(blame->faults)->len;
}

static const Fault *find_on_link(const Blame *blame, const Link *link, bool impairs, SimTime since)
{
    for (guint i = 0; link && i < fault_count(blame); i++) {
        const Fault *fault = fault_at(blame, i);

        if (fault->end >= since && fault_impairs(fault) == impairs &&
            fault_covers_link(fault, link))
            return fault;
    }
    return NULL;
}

const Fault *blame_host(const Blame *blame, const Host *host, SimTime from, SimTime until)
{
    for (guint i = fault_count(blame); i-- > 0;) {
        const Fault *fault = fault_at(blame, i);

        if (fault->node == host->node && fault->start <= until && fault->end > from)
            return fault;
    }
    return NULL;
}

/* The frame before it lost its end to a fault that may be long over. */
static const Fault *find_last_on_link(const Blame *blame, const Link *link, bool impairs)
{
    const Fault *last = NULL;

    for (guint i = 0; i < fault_count(blame); i++) {
        const Fault *fault = fault_at(blame, i);

        if (fault_impairs(fault) == impairs && fault_covers_link(fault, link) &&
            (!last || fault->end > last->end))
            last = fault;
    }
    return last;
}

Reason blame_frame(const Blame *blame, const FrameLoss *loss)
{
    const SimTime now = now_of(blame);
    const bool is_impaired = loss->kind == LOSS_IMPAIRED;

    if (loss->kind == LOSS_QUEUE || loss->kind == LOSS_POLICED)
        return (Reason){LOST_QUEUE, .link = loss->link,
                        .note = loss->kind == LOSS_POLICED ? "policed" : NULL};
    if (!loss->link)
        return (Reason){LOST_NODE, loss->host,
                        .fault = blame_host(blame, loss->host->host, now - 1, now)};

    const Fault *fault =
        loss->is_aftermath ? NULL : find_on_link(blame, loss->link, is_impaired, now);

    if (!fault && !loss->link->removed)
        fault = find_last_on_link(blame, loss->link, is_impaired);
    if (fault && fault->node)
        return (Reason){LOST_NODE, fault->node, .fault = fault};
    return (Reason){LOST_LINK, .link = loss->link, .fault = fault,
                    .note = !fault && loss->link->removed ? "moved" : NULL};
}

/* Keeping track of harm. */

static void extend(Harm *harm, const Fault *fault, SimTime now)
{
    *harm = (Harm){fault, harm->fault == fault ? harm->first : now, now};
}

static void mark_effective(Blame *blame, const Fault *fault)
{
    g_array_set_size(blame->effective, MAX(blame->effective->len, fault->number + 1));
    g_array_index(blame->effective, bool, fault->number) = true;
}

static void harm_control(Blame *blame, const Host *host, const Fault *fault)
{
    Record *record = record_of(blame, host);

    mark_effective(blame, fault);
    record->must_repeat = true;
    extend(&record->control, fault, now_of(blame));
    extend(&record->any, fault, now_of(blame));
    if (host->is_server)
        extend(&blame->to_servers, fault, now_of(blame));
}

/* A server loses nothing of its own in a failed exchange with a member, or one of many leaves. */
static void harm_exchange(Blame *blame, const Host *from, const Host *to, bool is_multipoint,
                          const Fault *fault)
{
    if (to && (from->is_server || !to->is_server))
        harm_control(blame, to, fault);
    if (!is_multipoint && (!from->is_server || !to || to->is_server))
        harm_control(blame, from, fault);
}

static void on_fault(void *context, uint32_t number)
{
    Blame *blame = context;
    const Fault *fault = fault_at(blame, number - 1);

    if (fault->node && fault->node->host)
        harm_control(blame, fault->node->host, fault);
}

static void on_crash(void *context, const Host *host, bool crashed)
{
    Blame *blame = context;
    const Fault *fault = blame_host(blame, host, now_of(blame) - 1, now_of(blame));

    if (!crashed && fault)
        harm_control(blame, host, fault);
}

static void on_struck(void *context, uint32_t number, const Node *from, const Node *to)
{
    harm_exchange(context, from->host, to ? to->host : NULL, false, fault_at(context, number - 1));
}

static void on_frame_lost(void *context, const FrameLoss *loss)
{
    if (loss->kind == LOSS_DROPPED || (!loss->frame->type && loss->kind == LOSS_QUEUE))
        return;

    const Fault *fault = blame_frame(context, loss).fault;

    if (fault && loss->frame->type)
        harm_exchange(context, loss->frame->sender->host, loss->host->host,
                      loss->frame->is_multipoint, fault);
    else if (fault)
        mark_effective(context, fault);
}

static void on_frame_sent(void *context, const Circuit *circuit, Frame *frame)
{
    if (!frame->type || circuit->multipoint || list_is_empty(&circuit->leaves))
        return;

    const Node *leaf = CONTAINER_OF(circuit->leaves.next, Leaf, in_circuit)->node;

    if (frame->sender != circuit->root || !leaf || !leaf->host->is_server)
        return;

    Record *record = record_of(context, frame->sender->host);

    record->superior = leaf->host;
    if (record->must_repeat && now_of(context) - record->control.last <= BACK_OFF + PROMPTLY)
        record->control.last = now_of(context);
    record->must_repeat = false;
}

static void on_note(void *context, const Agent *agent, const Note *note)
{
    Blame *blame = context;

    if (note->kind != NOTE_DROP && note->kind != NOTE_TAKEOVER)
        return;

    Record *record = record_of(blame, agent_host(agent));

    if (note->kind == NOTE_DROP) {
        record->drop = note->name;
        record->dropped = now_of(blame);
    } else if (record->control.fault &&
               now_of(blame) - record->control.last < SOFT_STATE_LIFETIME &&
               blame->last_move < record->control.last) {
        record->control.last = now_of(blame); /* it has yet to join its groups again */
    }
}

/* Calls. */

static void on_link(void *context, const Circuit *circuit, const Link *link, int change)
{
    Blame *blame = context;
    const SimTime now = now_of(blame);
    const Fault *fault = change < 0 ? find_on_link(blame, link, false, now) : NULL;

    if (link->removed)
        blame->last_move = now;
    if (!fault)
        return;

    NumberMapValue *slot = number_map_at(&blame->strikes, (uint32_t)circuit->number);

    if (!slot->pointer)
        slot->pointer = g_new0(Harm, 1);
    extend(slot->pointer, fault, now);
}

static const Fault *find_strike(const Blame *blame, const Circuit *circuit)
{
    const Harm *strike = number_map_get(&blame->strikes, (uint32_t)circuit->number).pointer;

    return strike && now_of(blame) - strike->last <= PROMPTLY ? strike->fault : NULL;
}

static void on_host(void *context, const Circuit *circuit, const Node *node, int change)
{
    const Fault *fault = change < 0 && node != circuit->root ? find_strike(context, circuit) : NULL;

    if (!fault)
        return;
    mark_effective(context, fault);
    extend(&record_of(context, node->host)->any, fault, now_of(context));
    if (circuit->role == VC_CONTROL && (circuit->multipoint || !node->host->is_server)) {
        harm_control(context, node->host, fault);
        record_of(context, node->host)->is_cut_off = !node->host->is_server;
    }
}

static bool is_between_switches(const Fault *fault)
{
    const Link *link = fault->links->len > 0 ? fault->links->pdata[0] : NULL;

    if (fault->node)
        return fault->node->kind == NODE_SWITCH;
    return link && link->ends[0]->kind == NODE_SWITCH && link->ends[1]->kind == NODE_SWITCH;
}

/* A call that never got through has no links to tell where it stopped. */
static const Fault *find_obstacle(const Blame *blame, const Leaf *leaf, Cause cause)
{
    const SimTime since = leaf->life.requested;
    const Host *root = leaf->circuit->root->host;
    const Harm *harm = &find_record(blame, leaf->node ? leaf->node->host : root)->control;
    const Fault *fault = find_on_link(blame, host_link(root), false, since);

    if (!fault && leaf->node)
        fault = find_on_link(blame, host_link(leaf->node->host), false, since);
    if (!fault && harm->fault && harm->last >= since && !harm->fault->kind->target)
        fault = harm->fault;
    if (cause != CAUSE_NO_ROUTE && cause != CAUSE_TIMER_EXPIRY && cause != CAUSE_NO_USER_RESPONDING)
        return fault;
    for (guint i = fault_count(blame); !fault && i-- > 0;) {
        if (fault_at(blame, i)->end >= since && is_between_switches(fault_at(blame, i)))
            fault = fault_at(blame, i);
    }
    return fault;
}

static LeafFailure explain_failure(const Blame *blame, const Leaf *leaf, Cause cause)
{
    const Circuit *circuit = leaf->circuit;
    const bool is_new = leaf->life.connected == TIME_NEVER;
    LeafFailure failure = {now_of(blame), NULL, {cause, NULL}};

    if (is_new && circuit->refusal == cause)
        failure.refusal.link = circuit->refused_by;
    else
        failure.fault = find_strike(blame, circuit);
    if (is_new && !failure.fault && !failure.refusal.link)
        failure.fault = find_obstacle(blame, leaf, cause);
    return failure;
}

static void keep_data_failure(Record *root, const Host *leaf, const LeafFailure *failure)
{
    root->last_refusal = failure->refusal;
    if (!leaf || leaf->is_server)
        root->to_server = *failure;
    if (!leaf)
        return;

    NumberMapValue *slot = number_map_at(&root->leaves, leaf->number);

    if (!slot->pointer)
        slot->pointer = g_new(LeafFailure, 1);
    *(LeafFailure *)slot->pointer = *failure;
}

static void keep_control_failure(Blame *blame, const Circuit *circuit, const Host *leaf,
                                 const LeafFailure *failure)
{
    const Host *root = circuit->root->host, *dependent = circuit->multipoint && leaf ? leaf : root;
    const Host *superior = record_of(blame, dependent)->superior;

    /* It has found another server, and only goes on trying this one. */
    if (failure->fault && leaf && dependent == root && superior && superior != leaf &&
        failure->fault->node == leaf->node && host_is_working(superior))
        return;
    record_of(blame, dependent)->control_call = *failure;
    if (!failure->fault)
        return;
    harm_exchange(blame, root, leaf, circuit->multipoint, failure->fault);
    record_of(blame, dependent)->is_cut_off = !dependent->is_server;
}

static void on_leaf_failed(void *context, const Leaf *leaf, Cause cause)
{
    Blame *blame = context;
    const LeafFailure failure = explain_failure(blame, leaf, cause);
    const Host *host = leaf->node ? leaf->node->host : NULL;
    Record *root = record_of(blame, leaf->circuit->root->host);

    if (leaf->life.connected == TIME_NEVER)
        blame->call_refused(blame->context, leaf, &failure);
    else if (!failure.fault &&
             (cause == CAUSE_NORMAL_CLEARING || cause == CAUSE_NORMAL_UNSPECIFIED))
        return;
    if (failure.fault) {
        mark_effective(blame, failure.fault);
        extend(&root->any, failure.fault, failure.time);
    }
    if (leaf->circuit->role == VC_DATA)
        keep_data_failure(root, host, &failure);
    else
        keep_control_failure(blame, leaf->circuit, host, &failure);
}

static void on_leaf(void *context, const Leaf *leaf, LifeEvent event)
{
    if (event != LIFE_CONNECTED || !leaf->node)
        return;

    const Host *root = leaf->circuit->root->host, *host = leaf->node->host;

    if (leaf->circuit->role == VC_DATA) {
        record_of(context, host)->last_leaf = now_of(context);
        if (host->is_server)
            record_of(context, root)->to_server.refusal.cause = CAUSE_NONE;
        return;
    }

    Record *dependent = record_of(context, leaf->circuit->multipoint ? host : root);

    if (dependent->is_cut_off)
        dependent->control.last = now_of(context);
    dependent->is_cut_off = false;
    dependent->control_call.refusal.cause = CAUSE_NONE;
}

/* Missing paths. */

static bool has_lasted(const DeadEnd *end)
{
    return end->sent - end->since > PROMPTLY;
}

static const LeafFailure *find_failed_call(const Blame *blame, const DeadEnd *end)
{
    const Record *place = find_record(blame, end->place);
    const LeafFailure *leaf = number_map_get(&place->leaves, end->receiver->number).pointer;
    const LeafFailure *const unrepaired[] = {
        &place->to_server,
        &place->control_call,
        &find_record(blame, end->receiver)->control_call,
    };

    if (leaf && leaf->time >= end->since)
        return leaf;
    for (size_t i = 0; i < G_N_ELEMENTS(unrepaired); i++) {
        const LeafFailure *failure = unrepaired[i];

        /* A server is always calling peers that are down, and serves its members all the same. */
        if (failure == &place->control_call && end->place->is_server && failure->fault)
            continue;
        if (failure->refusal.cause && (failure->time >= end->since || has_lasted(end)))
            return failure;
    }
    return NULL;
}

/* More is amiss than that a new path takes a moment. */
static bool is_suspect(const Blame *blame, const DeadEnd *end)
{
    const Record *place = find_record(blame, end->place);

    return has_lasted(end) || end->is_break || (place->drop && place->dropped >= end->sent);
}

static bool explains(const Harm *harm, const DeadEnd *end, SimTime since)
{
    return harm->fault && harm->fault->start <= end->sent && harm->first <= end->sent + BACK_OFF &&
           harm->last >= since;
}

static const Fault *find_harm(const Blame *blame, const DeadEnd *end, const Host *host,
                              SimTime since)
{
    for (int i = 0; host && i < (is_suspect(blame, end) ? LONGEST_CHAIN : 1); i++) {
        const Record *record = find_record(blame, host);

        if (explains(&record->control, end, record->is_cut_off ? 0 : since))
            return record->control.fault;
        host = record->superior;
    }
    return NULL;
}

static const Fault *find_any_harm(const Blame *blame, const DeadEnd *end, SimTime since)
{
    const Fault *fault = find_harm(blame, end, end->receiver, since);

    if (!fault)
        fault = find_harm(blame, end, end->sender, since);
    if (!fault && is_suspect(blame, end))
        fault = find_harm(blame, end, end->place, since);
    return fault;
}

Reason blame_dead_end(const Blame *blame, const DeadEnd *end)
{
    const LeafFailure *call = find_failed_call(blame, end);
    const Record *place = find_record(blame, end->place);
    Reason reason = {LOST_NO_PATH, end->place->node, .fault = end->inherited,
                     .note = place->dropped >= end->sent ? place->drop : NULL};

    if (call && (!call->fault || call->fault->start <= end->sent)) {
        reason.refusal = call->refusal;
        reason.fault = call->fault ? call->fault : reason.fault;
    }
    if (reason.fault || reason.refusal.cause)
        return reason;
    reason.fault = find_any_harm(blame, end, has_lasted(end) ? end->since - BACK_OFF : end->since);

    /* A path that carries traffic does not fall apart by itself, but a move can break it. */
    if (blame->last_move >= end->since - BACK_OFF)
        return reason;
    if (!reason.fault && end->is_break)
        reason.fault = find_any_harm(blame, end, end->since - SOFT_STATE_LIFETIME);
    if (!reason.fault && end->is_break &&
        explains(&blame->to_servers, end, end->since - SOFT_STATE_LIFETIME))
        reason.fault = blame->to_servers.fault;
    return reason;
}

Harm blame_control(const Blame *blame, const Host *host, SimTime since)
{
    const Record *record = find_record(blame, host);

    if (record->control.fault && record->control.last >= since)
        return record->control;

    for (int i = 0; record->superior && i < LONGEST_CHAIN; i++) {
        const Fault *fault = blame_host(blame, record->superior, since, since);

        if (fault)
            return (Harm){fault, fault->start, MIN(fault->end, since + BACK_OFF)};
        record = find_record(blame, record->superior);
    }
    return (Harm){0};
}

Refusal blame_last_refusal(const Blame *blame, const Host *host)
{
    return find_record(blame, host)->last_refusal;
}

SimTime blame_last_leaf(const Blame *blame, const Host *host)
{
    return find_record(blame, host)->last_leaf;
}

/* Detections. */

static bool may_be_noticed(const Blame *blame, const Fault *fault)
{
    const Host *host = fault->node ? fault->node->host : NULL;

    return fault->number < blame->effective->len &&
           g_array_index(blame->effective, bool, fault->number) && (!host || host->is_server);
}

/* A host that has met no sign of a fault has noticed a silence: that of the latest to bite. */
bool blame_is_detected(const Blame *blame, const Host *host, const Fault *fault)
{
    const Harm *sign = &find_record(blame, host)->any;

    if (sign->fault && now_of(blame) - sign->last <= PROMPTLY)
        return sign->fault == fault;
    for (guint i = fault->number; i < fault_count(blame); i++) {
        if (fault_at(blame, i)->start > fault->start && may_be_noticed(blame, fault_at(blame, i)))
            return false;
    }
    return may_be_noticed(blame, fault);
}

/* The whole. */

static void free_values(NumberMap *map)
{
    for (uint32_t i = 0; i < map->capacity; i++) {
        if (map->slots[i].key)
            g_free(map->slots[i].value.pointer);
    }
    number_map_clear(map);
}

static void record_free(void *record)
{
    if (record)
        free_values(&((Record *)record)->leaves);
    g_free(record);
}

void blame_init(Blame *blame, World *world, const Faults *faults, RefusalSink *sink, void *context)
{
    *blame = (Blame){world,
                     faults,
                     g_ptr_array_new_with_free_func(record_free),
                     .last_move = -TIME_LIMIT,
                     .effective = g_array_new(FALSE, TRUE, sizeof(bool)),
                     .call_refused = sink,
                     .context = context};
    world_observe(world, &(HostObserver){blame, .host_crashed = on_crash, .noted = on_note,
                                         .fault_started = on_fault, .fault_struck = on_struck});
    network_observe(world->network,
                    &(AtmObserver){blame, .leaf_changed = on_leaf, .circuit_on_link = on_link,
                                   .circuit_at_host = on_host, .frame_sent = on_frame_sent,
                                   .frame_lost = on_frame_lost, .leaf_failed = on_leaf_failed});
}

void blame_clear(Blame *blame)
{
    g_ptr_array_unref(blame->hosts);
    g_array_unref(blame->effective);
    free_values(&blame->strikes);
}
