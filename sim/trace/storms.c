#include "sim/trace/storms.h"

#include "sim/core/hash.h"
#include "sim/host/invariant.h"

/* One burst, as when a queue drains, is no storm. */
enum { PERIOD_S = 5, PERIODS_ON_END = 3 };

typedef struct {
    int64_t period;
    uint32_t count, busy_before; /* in that period; and the busy ones just before it */
} Counter;

struct Storms {
    World *world;
    double limit;       /* in one period */
    bool is_observing;  /* from when it first had a limit */
    GHashTable *counts; /* of Counter, by a hash of sender, receiver and type */
};

/* `to` is NULL for all leaves of a multipoint VC. */
static void count(Storms *storms, const Node *from, const Node *to, const char *type)
{
    const int64_t period = clock_now(storms->world->clock) / (PERIOD_S * TIME_S);
    void *key = GSIZE_TO_POINTER(
        hash_word(hash_word(hash_text(HASH_START, type), from->number), to ? to->number + 1 : 0));
    Counter *counter = g_hash_table_lookup(storms->counts, key);

    if (!counter)
        g_hash_table_insert(storms->counts, key, counter = g_new0(Counter, 1));
    if (counter->period != period) {
        const bool goes_on = counter->period + 1 == period && counter->count > storms->limit;

        *counter = (Counter){period, .busy_before = goes_on ? counter->busy_before + 1 : 0};
    }
    if (++counter->count <= storms->limit || counter->busy_before + 1 < PERIODS_ON_END)
        return;
    world_violate(storms->world, "storm", "%s keeps sending %s%s%s, over %g times a second",
                  from->name, type, to ? " to " : "", to ? to->name : "", storms->limit / PERIOD_S);
    storms->limit = 0;
}

static void on_frame_sent(void *context, const Circuit *circuit, Frame *frame)
{
    Storms *storms = context;
    const Node *to = frame->sender != circuit->root ? circuit->root : NULL;

    if (storms->limit == 0 || !frame->type)
        return;
    if (!to && !circuit->multipoint && !list_is_empty(&circuit->leaves))
        to = CONTAINER_OF(circuit->leaves.next, Leaf, in_circuit)->node;
    count(storms, frame->sender, to, frame->type);
}

static void on_leaf(void *context, const Leaf *leaf, LifeEvent event)
{
    Storms *storms = context;

    if (storms->limit > 0 && event == LIFE_REQUESTED)
        count(storms, leaf->circuit->root, leaf->node, "SETUP or ADD PARTY");
}

Storms *storms_new(World *world)
{
    Storms *storms = g_new(Storms, 1);

    *storms = (Storms){world, .counts = g_hash_table_new_full(NULL, NULL, NULL, g_free)};
    return storms;
}

void storms_set_limit(Storms *storms, double per_second)
{
    if (per_second > 0 && !storms->is_observing)
        network_observe(storms->world->network, &(AtmObserver){storms, .leaf_changed = on_leaf,
                                                               .frame_sent = on_frame_sent});
    storms->is_observing |= per_second > 0;
    storms->limit = per_second * PERIOD_S;
}

void storms_free(Storms *storms)
{
    g_hash_table_unref(storms->counts);
    g_free(storms);
}
