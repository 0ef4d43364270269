#include "sim/present/view/scene.h"

#include "sim/atm/cells.h"
#include "sim/ip/lan.h"
#include "sim/trace/meters.h"

#include <math.h>

enum { MOST_LOAD_SAMPLES = 600, MOST_LOAD_ROWS = 500000, MILLION = 1000000 };

typedef struct {
    uint64_t key;
    List in_scene;
    uint64_t vc;
    uint32_t link;
    int labels;
    SimTime start;
} Branch;

typedef struct {
    LinkState state;
    double busy_ps[2];
    int64_t load;
} LinkWatch;

/* Packets in a row that one receiver missed for one reason. */
typedef struct {
    List in_scene;
    const Pair *pair;
    uint32_t next, packets;
    SimTime first, last;
    Reason reason;
} Gap;

struct Scene {
    Run *run;
    Film *film;
    List branches, gaps;
    GHashTable *branches_by_key, *gaps_by_pair;
    GArray *links; /* of LinkWatch */
    Timer load_timer;
    SimTime load_interval, sampled;
};

static SimTime now_of(const Scene *scene)
{
    return clock_now(scene->run->world->clock);
}

/* Links. */

static void link_changed(void *context, const Link *link)
{
    Scene *scene = context;
    const LinkState state = link->removed ? LINK_REMOVED : link->cuts > 0 ? LINK_CUT : LINK_UP;
    const bool is_new = link->number >= scene->links->len;

    if (is_new)
        g_array_set_size(scene->links, link->number + 1);

    LinkWatch *watch = &g_array_index(scene->links, LinkWatch, link->number);

    if (is_new || state != watch->state)
        REEL_ADD(scene->film->reels[REEL_LINKS], now_of(scene), reel_time(now_of(scene)),
                 link->number, state);
    watch->state = state;
}

/* That of the busier direction, to two digits, from the last sample on. */
static void sample_link(Scene *scene, const Link *link)
{
    LinkWatch *watch = &g_array_index(scene->links, LinkWatch, link->number);
    double busy_ps = 0;

    for (int side = 0; side < 2; side++) {
        const double total_ps = cells_count_port(link->ports[side]).busy_ps;

        busy_ps = fmax(busy_ps, total_ps - watch->busy_ps[side]);
        watch->busy_ps[side] = total_ps;
    }
    if (scene->sampled == now_of(scene))
        return;

    const double exact = MILLION * busy_ps / (double)(now_of(scene) - scene->sampled);
    const double unit = pow(10, fmax(floor(log10(fmax(exact, 1))) - 1, 0));
    const int64_t load = llround(round(exact / unit) * unit);

    if (load != watch->load)
        REEL_ADD(scene->film->reels[REEL_LOAD], now_of(scene), reel_time(scene->sampled),
                 link->number, load);
    watch->load = load;
}

/* 1, 10, 100… µs, or twice or five times that. */
static SimTime choose_interval(SimTime span, guint links)
{
    const SimTime samples = CLAMP(MOST_LOAD_ROWS / MAX(links, 1), 1, MOST_LOAD_SAMPLES);
    SimTime interval = TIME_US;

    for (int step = 0; interval < span / samples; step++)
        interval = step % 3 == 1 ? interval / 2 * 5 : interval * 2;
    return interval;
}

static void sample_load(void *context)
{
    Scene *scene = context;
    const Network *network = scene->run->world->network;

    cells_count(network);
    for (guint i = 0; i < network->links->len; i++)
        sample_link(scene, network->links->pdata[i]);
    scene->sampled = now_of(scene);
    scene->load_interval =
        choose_interval(scene->film->to - scene->film->from, network->links->len);
    if (now_of(scene) < scene->film->to)
        timer_start(network->clock, &scene->load_timer, scene->load_interval);
}

/* VCs on links. The trace has only those of data VCs. */

static void close_branch(Scene *scene, Branch *branch, SimTime end)
{
    if (branch->start <= scene->film->to && end >= scene->film->from)
        REEL_ADD(scene->film->reels[REEL_BRANCHES], now_of(scene), (int64_t)branch->vc,
                 branch->link, reel_time(branch->start), reel_time(end));
    list_remove(&branch->in_scene);
    g_hash_table_remove(scene->branches_by_key, branch);
}

static void circuit_on_link(void *context, const Circuit *circuit, const Link *link, int change)
{
    Scene *scene = context;
    const uint64_t key = circuit->number * (NETWORK_MAX_LINKS + 3) + link->number;
    Branch *branch = g_hash_table_lookup(scene->branches_by_key, &key);

    if (!branch) {
        branch = g_new(Branch, 1);
        *branch =
            (Branch){key, .vc = circuit->number, .link = link->number, .start = now_of(scene)};
        list_append(&scene->branches, &branch->in_scene);
        g_hash_table_add(scene->branches_by_key, branch);
    }
    branch->labels += change;
    if (branch->labels == 0)
        close_branch(scene, branch, now_of(scene));
}

/* Gaps. A row of `losses` may span many, with packets that came between them. */

static void close_gap(Scene *scene, Gap *gap)
{
    const Stream *stream = gap->pair->stream;
    Reel *reel = scene->film->reels[REEL_GAPS];
    g_autofree char *group = ip_address_format(&stream->group->address);
    g_autofree char *place = reason_place(&gap->reason), *detail = reason_detail(&gap->reason);

    if (gap->first <= scene->film->to && gap->last >= scene->film->from)
        REEL_ADD(reel, now_of(scene), gap->pair->receiver->node->number,
                 stream->sender->node->number, reel_text(reel, group), reel_time(gap->first),
                 reel_time(gap->last), gap->packets,
                 reel_text(reel, loss_cause_names[gap->reason.cause]),
                 reel_text(reel, place ? place : ""), reel_text(reel, detail ? detail : ""),
                 gap->reason.fault ? (int64_t)gap->reason.fault->number : 0);
    list_remove(&gap->in_scene);
    g_hash_table_remove(scene->gaps_by_pair, gap->pair);
}

static void packet_missed(void *context, const Missing *missing)
{
    Scene *scene = context;
    Gap *gap = g_hash_table_lookup(scene->gaps_by_pair, missing->pair);

    if (!missing->reason)
        return;
    if (gap && (gap->next != missing->sequence || !reason_equal(&gap->reason, missing->reason))) {
        close_gap(scene, gap);
        gap = NULL;
    }
    if (!gap) {
        gap = g_new(Gap, 1);
        *gap = (Gap){.pair = missing->pair, .first = missing->sent, .reason = *missing->reason};
        list_append(&scene->gaps, &gap->in_scene);
        g_hash_table_insert(scene->gaps_by_pair, missing->pair, gap);
    }
    gap->next = missing->sequence + 1;
    gap->last = missing->sent;
    gap->packets++;
}

static void finish_gaps(Scene *scene)
{
    Delivery *delivery = &metrics_meters(scene->run->metrics)->delivery;

    for (guint i = 0; i < delivery->roster.streams->len; i++) {
        const GPtrArray *pairs = ((const Stream *)delivery->roster.streams->pdata[i])->pairs;

        for (guint j = 0; j < pairs->len; j++)
            flights_visit_awaited(&delivery->flights, pairs->pdata[j], packet_missed, scene);
    }
    delivery->lost = NULL;
    LIST_FOR_EACH (item, &scene->gaps)
        close_gap(scene, CONTAINER_OF(item, Gap, in_scene));
}

/* What does not change. */

static Value *describe_lan(const World *world, const Lan *lan)
{
    Value *table = value_table(), *nodes = value_table();

    for (guint i = 0; i < world->hosts->len; i++) {
        const Host *host = world->hosts->pdata[i];

        for (guint j = 0; j < host->agents->len; j++) {
            if (lan_of(host->agents->pdata[j]) == lan)
                value_append(nodes, value_integer(host->node->number));
        }
    }
    value_set(table, "name", value_text(lan_name(lan)));
    value_set(table, "nodes", nodes);
    return table;
}

static Value *describe_fault(const Fault *fault)
{
    Value *table = value_table(), *links = value_table();

    for (guint i = 0; fault->links && i < fault->links->len; i++)
        value_append(links, value_integer(((const Link *)fault->links->pdata[i])->number));
    value_set(table, "node", value_integer(fault->node ? (int64_t)fault->node->number : REEL_NONE));
    value_set(table, "links", links);
    return table;
}

static void add_extras(const Scene *scene, Value *extras)
{
    const World *world = scene->run->world;
    const GPtrArray *faults = faults_all(scene->run->faults);
    Value *lans = value_table(), *struck = value_table();

    for (guint i = 0; i < world->lans->len; i++)
        value_append(lans, describe_lan(world, world->lans->pdata[i]));
    for (guint i = 0; i < faults->len; i++)
        value_append(struck, describe_fault(faults->pdata[i]));
    value_set(extras, "lans", lans);
    value_set(extras, "struck", struck);
    value_set(extras, "load_ns", value_integer(reel_time(scene->load_interval)));
}

Scene *scene_watch(Run *run, Film *film)
{
    Scene *scene = g_new(Scene, 1);
    Delivery *delivery = &metrics_meters(run->metrics)->delivery;

    *scene = (Scene){
        run,
        film,
        .branches_by_key = g_hash_table_new_full(g_int64_hash, g_int64_equal, g_free, NULL),
        .gaps_by_pair = g_hash_table_new_full(NULL, NULL, NULL, g_free),
        .links = g_array_new(FALSE, TRUE, sizeof(LinkWatch)),
        .sampled = film->from,
    };
    list_init(&scene->branches);
    list_init(&scene->gaps);
    timer_init(&scene->load_timer, sample_load, scene);
    timer_start_at(run->world->clock, &scene->load_timer, film->from);
    network_observe(run->world->network, &(AtmObserver){scene, .link_changed = link_changed,
                                                        .circuit_on_link = circuit_on_link});
    g_assert(!delivery->lost); /* only a trace of level `frames` takes it */
    delivery->lost = packet_missed;
    delivery->context = scene;
    return scene;
}

void scene_finish(Scene *scene, Value *extras)
{
    if (timer_is_running(&scene->load_timer) && now_of(scene) > scene->sampled)
        sample_load(scene);
    timer_stop(scene->run->world->clock, &scene->load_timer);
    LIST_FOR_EACH (item, &scene->branches)
        close_branch(scene, CONTAINER_OF(item, Branch, in_scene), TIME_NEVER);
    finish_gaps(scene);
    add_extras(scene, extras);
    g_hash_table_unref(scene->branches_by_key);
    g_hash_table_unref(scene->gaps_by_pair);
    g_array_unref(scene->links);
    g_free(scene);
}
