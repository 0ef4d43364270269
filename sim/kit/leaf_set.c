#include "sim/kit/leaf_set.h"
#include "sim/core/states.h"

typedef enum { LEAF_QUEUED, LEAF_REQUESTED, LEAF_CONNECTED, LEAF_RESTING } LeafState;

typedef struct {
    AtmAddress address; /* the key */
    LeafSet *set;
    List in_set, in_queue;
    LeafState state;
    bool tried, marked;
    SimTime rest; /* before the last retry */
    AgentTimer *timer;
} Member;

struct LeafSet {
    Agent *agent;
    LeafSetOptions options;
    Vc *vc;
    GHashTable *by_address;
    List members, queue;
    size_t requested, connected, untried;
    AgentTimer settle_timer;
    uint32_t callbacks; /* that are running now; they put off freeing */
    bool freed;
};

static const LeafSetHandler no_handler = {0};
static const VcHandler vc_handler;

/* Members. */

static Member *find(const LeafSet *set, const AtmAddress *leaf)
{
    return g_hash_table_lookup(set->by_address, leaf);
}

static const StateSet transitions[] = {
    [LEAF_QUEUED] = FROM_ANY,
    [LEAF_REQUESTED] = FROM(LEAF_QUEUED),
    [LEAF_CONNECTED] = FROM(LEAF_REQUESTED),
    /* Also the last state of a leaf that is removed. */
    [LEAF_RESTING] = FROM_ANY,
};

static void set_state(Member *member, LeafState state)
{
    LeafSet *set = member->set;

    ASSERT_TRANSITION(transitions, member->state, state);
    g_assert(set->vc || (state != LEAF_REQUESTED && state != LEAF_CONNECTED));
    set->requested -= member->state == LEAF_REQUESTED;
    set->connected -= member->state == LEAF_CONNECTED;
    member->state = state;
    set->requested += state == LEAF_REQUESTED;
    set->connected += state == LEAF_CONNECTED;
    list_remove(&member->in_queue);
    if (state == LEAF_QUEUED)
        list_append(&set->queue, &member->in_queue);
}

static void mark_tried(Member *member)
{
    if (!member->tried && --member->set->untried == 0)
        agent_timer_start(&member->set->settle_timer, 0);
    member->tried = true;
}

static void forget(Member *member)
{
    set_state(member, LEAF_RESTING);
    mark_tried(member);
    if (member->timer)
        agent_timer_stop(member->timer);
    list_remove(&member->in_set);
    g_hash_table_remove(member->set->by_address, member);
    g_free(member->timer);
    g_free(member);
}

/* Signalling. */

/* RFC 2022 §5.1.3: one L_MULTI_RQ at a time until one succeeds, then L_MULTI_ADDs. */
static void make_requests(LeafSet *set)
{
    const LeafSetOptions *options = &set->options;

    while (!list_is_empty(&set->queue)) {
        Member *next = CONTAINER_OF(set->queue.next, Member, in_queue);

        if (!set->vc) {
            set->vc = vc_multicast(set->agent, &next->address,
                                   &(VcOptions){.role = options->role,
                                                .tag = options->tag,
                                                .traffic = options->traffic,
                                                .handler = &vc_handler,
                                                .context = set});
        } else if (!vc_is_up(set->vc) || (options->window && set->requested >= options->window) ||
                   !vc_add(set->vc, &next->address)) {
            return;
        }
        set_state(next, LEAF_REQUESTED);
    }
}

static void end_rest(void *context)
{
    Member *member = context;

    g_assert(member->state == LEAF_RESTING);
    set_state(member, LEAF_QUEUED);
    make_requests(member->set);
}

static void rest(Member *member)
{
    const LeafSet *set = member->set;
    const SimTime limit = set->options.retry_limit > 0 ? set->options.retry_limit : TIME_LIMIT;

    if (!member->timer) {
        member->timer = g_new(AgentTimer, 1);
        agent_timer_init(member->timer, set->agent, end_rest, member);
    }
    member->rest = member->rest > 0
                       ? MIN(2 * member->rest, limit)
                       : random_between(agent_random(set->agent), set->options.retry_min,
                                        set->options.retry_max);
    set_state(member, LEAF_RESTING);
    mark_tried(member);
    agent_timer_start(member->timer, member->rest);
}

/* RFC 2022 §5.1.3. */
static bool is_worth_retrying(const LeafSet *set, Cause cause)
{
    return set->options.retry_max > 0 &&
           (cause == CAUSE_QOS_UNAVAILABLE || cause == CAUSE_TEMPORARY_FAILURE ||
            cause == CAUSE_CELL_RATE_UNAVAILABLE_30 || cause == CAUSE_CELL_RATE_UNAVAILABLE_31);
}

/* Callbacks, between which the owner may do anything to the set. */

static const LeafSetHandler *begin_callbacks(LeafSet *set)
{
    set->callbacks++;
    return set->options.handler;
}

static void end_callbacks(LeafSet *set)
{
    if (--set->callbacks == 0 && set->freed)
        g_free(set);
    else if (!set->freed)
        make_requests(set);
}

static void on_ack(void *context, G_GNUC_UNUSED Vc *vc, const AtmAddress *party)
{
    LeafSet *set = context;
    Member *member = find(set, party);
    const LeafSetHandler *handler = begin_callbacks(set);

    if (member && member->state == LEAF_REQUESTED) {
        set_state(member, LEAF_CONNECTED);
        mark_tried(member);
        member->rest = 0;
        if (handler->connected)
            handler->connected(set->options.context, party);
    }
    end_callbacks(set);
}

/* Returns the connected leaves, which leave the set. Those that were being added start over. */
static GArray *lose_vc(LeafSet *set)
{
    GArray *dropped = g_array_new(FALSE, FALSE, sizeof(AtmAddress));

    set->vc = NULL;
    if (set->connected + set->requested == 0)
        return dropped;
    LIST_FOR_EACH (item, &set->members) {
        Member *member = CONTAINER_OF(item, Member, in_set);

        if (member->state == LEAF_REQUESTED) {
            set_state(member, LEAF_QUEUED);
        } else if (member->state == LEAF_CONNECTED) {
            g_array_append_val(dropped, member->address);
            forget(member);
        }
    }
    return dropped;
}

static void report_dropped(const LeafSet *set, const GArray *dropped, Cause cause)
{
    for (guint i = 0; dropped && i < dropped->len && !set->freed; i++) {
        if (set->options.handler->dropped)
            set->options.handler->dropped(set->options.context,
                                          &g_array_index(dropped, AtmAddress, i), cause);
    }
}

static void on_fail(void *context, Vc *vc, const AtmAddress *party, Cause cause)
{
    LeafSet *set = context;
    Member *member = find(set, party);
    const LeafSetHandler *handler = begin_callbacks(set);
    void (*report)(void *, const AtmAddress *, Cause) = NULL;

    if (member && member->state == LEAF_REQUESTED) {
        const bool again = is_worth_retrying(set, cause);

        report = again ? handler->retrying : handler->failed;
        (again ? rest : forget)(member);
    }

    g_autoptr(GArray) dropped = vc_is_gone(vc) ? lose_vc(set) : NULL;

    if (report)
        report(set->options.context, party, cause);
    report_dropped(set, dropped, cause);
    end_callbacks(set);
}

static void on_drop(void *context, G_GNUC_UNUSED Vc *vc, const AtmAddress *party, Cause cause)
{
    LeafSet *set = context;
    Member *member = find(set, party);
    const LeafSetHandler *handler = begin_callbacks(set);

    if (member && member->state == LEAF_CONNECTED) {
        forget(member);
        if (handler->dropped)
            handler->dropped(set->options.context, party, cause);
    }
    end_callbacks(set);
}

static void on_release(void *context, G_GNUC_UNUSED Vc *vc, Cause cause)
{
    LeafSet *set = context;
    const LeafSetHandler *handler = begin_callbacks(set);
    g_autoptr(GArray) dropped = lose_vc(set);

    report_dropped(set, dropped, cause);
    if (!set->freed && handler->released)
        handler->released(set->options.context, cause);
    end_callbacks(set);
}

static const VcHandler vc_handler = {on_ack, on_fail, on_drop, on_release, NULL};

static void on_settled(void *context)
{
    const LeafSet *set = context;

    if (set->untried == 0 && set->options.handler->settled)
        set->options.handler->settled(set->options.context);
}

/* The set. */

LeafSet *leaf_set_new(Agent *agent, const LeafSetOptions *options)
{
    LeafSet *set = g_new(LeafSet, 1);

    *set = (LeafSet){agent, *options,
                     .by_address = g_hash_table_new(atm_address_hash, atm_address_key_equal)};
    if (!options->handler)
        set->options.handler = &no_handler;
    list_init(&set->members);
    list_init(&set->queue);
    agent_timer_init(&set->settle_timer, agent, on_settled, set);
    return set;
}

void leaf_set_free(LeafSet *set)
{
    if (!set)
        return;
    g_clear_pointer(&set->vc, vc_release);
    LIST_FOR_EACH (item, &set->members)
        forget(CONTAINER_OF(item, Member, in_set));
    g_assert(set->requested == 0 && set->connected == 0 && set->untried == 0);
    agent_timer_stop(&set->settle_timer);
    g_hash_table_unref(set->by_address);
    set->freed = true;
    if (set->callbacks == 0)
        g_free(set);
}

static Member *insert(LeafSet *set, const AtmAddress *leaf)
{
    Member *member = g_new(Member, 1);

    *member = (Member){*leaf, set, .state = LEAF_QUEUED};
    list_append(&set->members, &member->in_set);
    list_append(&set->queue, &member->in_queue);
    g_hash_table_add(set->by_address, member);
    set->untried++;
    return member;
}

static void drop(LeafSet *set, Member *member)
{
    if (member->state == LEAF_REQUESTED || member->state == LEAF_CONNECTED) {
        if (set->requested + set->connected == 1)
            g_clear_pointer(&set->vc, vc_release);
        else if (vc_drop(set->vc, &member->address))
            set->vc = NULL;
    }
    forget(member);
    if (set->vc)
        return;

    /* Only after a hang can the VC end while leaves are left whose loss is still to be told. */
    for (List *item = set->members.next; set->requested + set->connected > 0; item = item->next) {
        Member *other = CONTAINER_OF(item, Member, in_set);

        if (other->state != LEAF_RESTING)
            set_state(other, LEAF_QUEUED);
    }
}

bool leaf_set_add(LeafSet *set, const AtmAddress *leaf)
{
    if (find(set, leaf))
        return false;
    insert(set, leaf);
    make_requests(set);
    return true;
}

bool leaf_set_remove(LeafSet *set, const AtmAddress *leaf)
{
    Member *member = find(set, leaf);

    if (!member)
        return false;
    drop(set, member);
    make_requests(set);
    return true;
}

void leaf_set_assign(LeafSet *set, const AtmAddress *leaves, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        Member *member = find(set, &leaves[i]);

        (member ? member : insert(set, &leaves[i]))->marked = true;
    }
    LIST_FOR_EACH (item, &set->members) {
        Member *member = CONTAINER_OF(item, Member, in_set);

        if (member->marked)
            member->marked = false;
        else
            drop(set, member);
    }
    make_requests(set);
}

size_t leaf_set_size(const LeafSet *set)
{
    return g_hash_table_size(set->by_address);
}

size_t leaf_set_connected_count(const LeafSet *set)
{
    return set->connected;
}

bool leaf_set_contains(const LeafSet *set, const AtmAddress *leaf)
{
    return find(set, leaf) != NULL;
}

bool leaf_set_is_connected(const LeafSet *set, const AtmAddress *leaf)
{
    const Member *member = find(set, leaf);

    return member && member->state == LEAF_CONNECTED;
}

bool leaf_set_is_settled(const LeafSet *set)
{
    return set->untried == 0;
}

GArray *leaf_set_list(const LeafSet *set)
{
    GArray *leaves = g_array_sized_new(FALSE, FALSE, sizeof(AtmAddress), (guint)leaf_set_size(set));

    LIST_FOR_EACH (item, &set->members)
        g_array_append_val(leaves, CONTAINER_OF(item, Member, in_set)->address);
    return leaves;
}

Vc *leaf_set_vc(const LeafSet *set)
{
    return set->vc && vc_is_up(set->vc) ? set->vc : NULL;
}
