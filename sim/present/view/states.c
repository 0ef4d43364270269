#include "sim/present/view/states.h"

#include "sim/host/host.h"

enum { MOST_READS_FOR_PACKETS = 100000 };

struct StateWatch {
    World *world;
    Film *film;
    GPtrArray *stirred;  /* hosts whose agents have acted since their state was read */
    GPtrArray *scripted; /* hosts with an agent in Lua, whose state the scenario can change */
    GArray *stirrings;   /* by host: int, how often */
    SimTime stirred_at;
    GHashTable *latest; /* by agent: its state's place in the pool, plus 2 */
    Value *meanings;
    GHashTable *explained; /* the notes that `meanings` has */
    uint64_t reads_for_packets;
    SimTime lazy_from;
};

static int *stirrings_of(const StateWatch *watch, const Host *host)
{
    return &g_array_index(watch->stirrings, int, host->number);
}

static void read_agent(StateWatch *watch, const Agent *agent, SimTime time)
{
    Reel *reel = watch->film->reels[REEL_STATES];
    const Node *node = agent_host(agent)->node;
    g_autoptr(Value) state = agent_describe(agent);
    const int64_t place = reel_value(reel, state);
    void *const mark = GSIZE_TO_POINTER((gsize)(place + 2));

    if (g_hash_table_lookup(watch->latest, agent) == mark)
        return;
    if (g_hash_table_insert(watch->latest, (void *)agent, mark) &&
        g_str_equal(agent_model(agent)->name, "lua"))
        g_ptr_array_add(watch->scripted, (void *)agent_host(agent));
    REEL_ADD(reel, time, reel_time(time), node->number,
             reel_text(reel, agent_name(agent) + strlen(node->name) + 1), place);
}

/* An agent may call others on its host, so all of them are read. */
static void read_stirred(StateWatch *watch)
{
    const SimTime time = MAX(watch->stirred_at, watch->film->from);
    const bool is_wanted =
        time <= watch->film->to && !reel_is_full(watch->film->reels[REEL_STATES]);

    for (guint i = 0; i < watch->stirred->len; i++) {
        const Host *host = watch->stirred->pdata[i];
        int *count = stirrings_of(watch, host);

        for (guint j = 0; is_wanted && *count > 0 && j < host->agents->len; j++)
            read_agent(watch, host->agents->pdata[j], time);
        *count = 0;
    }
    g_ptr_array_set_size(watch->stirred, 0);
}

static void name_new_hosts(const StateWatch *watch)
{
    const GPtrArray *hosts = watch->world->hosts;

    for (guint i = watch->film->hosts->len; i < hosts->len; i++)
        g_ptr_array_add(watch->film->hosts, g_strdup(((const Host *)hosts->pdata[i])->node->name));
    g_array_set_size(watch->stirrings, hosts->len);
}

/*
 * To be called before an agent acts. Once time has moved on, no agent is in the middle of an event,
 * and each is still as the last instant left it.
 */
static void catch_up(StateWatch *watch)
{
    const SimTime now = clock_now(watch->world->clock);

    if (watch->film->hosts->len < watch->world->hosts->len)
        name_new_hosts(watch);
    if (now > watch->stirred_at && now > watch->film->from)
        read_stirred(watch);
    watch->stirred_at = now;
}

static void stir(void *context, const Host *host)
{
    StateWatch *watch = context;

    catch_up(watch);
    if ((*stirrings_of(watch, host))++ == 0)
        g_ptr_array_add(watch->stirred, (void *)host);
}

static void stir_by_packet(StateWatch *watch, const Host *host)
{
    const SimTime now = clock_now(watch->world->clock);

    if (now >= watch->film->from && now <= watch->film->to &&
        watch->reads_for_packets++ == MOST_READS_FOR_PACKETS)
        watch->lazy_from = now;
    if (watch->lazy_from == TIME_NEVER)
        stir(watch, host);
    else
        catch_up(watch);
}

static void agents_stirring(void *context, const Host *host)
{
    StateWatch *watch = context;

    if (host) {
        stir(watch, host);
        return;
    }
    catch_up(watch);
    for (guint i = 0; i < watch->scripted->len && watch->lazy_from == TIME_NEVER; i++)
        stir_by_packet(watch, watch->scripted->pdata[i]);
}

static void packet_sent(void *context, const Packet *packet)
{
    stir_by_packet(context, packet->sender);
}

static void frame_delivered(void *context, G_GNUC_UNUSED const Circuit *circuit, const Node *host,
                            const Frame *frame)
{
    if (frame->protocol)
        stir(context, host->host);
    else
        stir_by_packet(context, host->host);
}

/* The timer that has just stirred a server was only its forwarder's. */
static void frame_queued(void *context, const Host *host, G_GNUC_UNUSED Octets frame,
                         QueueEvent event)
{
    int *count = event == QUEUE_LEFT ? stirrings_of(context, host) : NULL;

    if (count && *count > 0) {
        --*count;
        stir_by_packet(context, host);
    }
}

/* The next three are what shows that a packet has made an agent do more than pass it on. */

static void frame_sent(void *context, G_GNUC_UNUSED const Circuit *circuit, Frame *frame)
{
    if (frame->protocol)
        stir(context, frame->sender->host);
}

static void leaf_changed(void *context, const Leaf *leaf, LifeEvent event)
{
    if (event == LIFE_REQUESTED)
        stir(context, leaf->circuit->root->host);
}

static void noted(void *context, const Agent *agent, const Note *note)
{
    StateWatch *watch = context;

    if (note->kind == NOTE_DROP || note->kind == NOTE_COUNT)
        return;
    stir(watch, agent_host(agent));
    if (g_hash_table_add(watch->explained, (void *)note)) {
        g_autofree char *name = g_strconcat(agent_model(agent)->name, "/", note->name, NULL);

        value_set(watch->meanings, name, value_text(note->help));
    }
}

StateWatch *states_watch(World *world, Film *film)
{
    StateWatch *watch = g_new(StateWatch, 1);

    *watch = (StateWatch){world,
                          film,
                          g_ptr_array_new(),
                          g_ptr_array_new(),
                          g_array_new(FALSE, TRUE, sizeof(int)),
                          .latest = g_hash_table_new(NULL, NULL),
                          .meanings = value_table(),
                          .explained = g_hash_table_new(NULL, NULL),
                          .lazy_from = TIME_NEVER};
    network_observe(world->network,
                    &(AtmObserver){watch, .leaf_changed = leaf_changed, .frame_sent = frame_sent,
                                   .frame_delivered = frame_delivered});
    world_observe(world, &(HostObserver){watch, .packet_sent = packet_sent, .noted = noted,
                                         .frame_queued = frame_queued,
                                         .agents_stirring = agents_stirring});
    return watch;
}

void states_finish(StateWatch *watch, Value *extras)
{
    name_new_hosts(watch);
    read_stirred(watch);
    value_set(extras, "meanings", watch->meanings);
    if (watch->lazy_from != TIME_NEVER)
        value_set(extras, "lazy_ns", value_integer(reel_time(watch->lazy_from)));
    g_ptr_array_unref(watch->stirred);
    g_ptr_array_unref(watch->scripted);
    g_array_unref(watch->stirrings);
    g_hash_table_unref(watch->latest);
    g_hash_table_unref(watch->explained);
    g_free(watch);
}
