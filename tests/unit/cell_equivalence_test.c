/* On random networks, loads and faults, the fast cell path and the plain one agree to the
 * picosecond. */
#include "sim/core/random.h"
#include "tests/unit/cell_rig.h"

enum { MOST_VCS = 24, MOST_PORTS = 64, STEPS = 150, ROUNDS = 30 };

typedef enum {
    WITH_CHURN = 1,
    WITH_FAULTS = 2,
    WITH_QOS = 4,
    WATCHED = 8,
    CROWDED = 16, /* many VCs and hosts on few switches, with links alike and room in the queues */
    LATE = 32,    /* VCs get their branches only while their frames are on the way */
    FLOODED = 64, /* a crowd whose frames weave on the trunks, and overflow the queues */
    CUT_SHORT = 128, /* links are cut while lone frames are on them */
} Features;

#define PICK(random, Type, ...) \
    ((const Type[]){ \
        __VA_ARGS__}[random_below(random, sizeof((Type[]){__VA_ARGS__}) / sizeof(Type))])

/* Each VC has one label of its own, on every port that it uses. */
typedef struct {
    uint32_t source;
    int32_t trunk_of[MOST_PORTS]; /* the port that feeds each, or -1 */
    bool connected[MOST_PORTS];
} Tree;

typedef struct {
    Impairment impairment;
    Random random;
} Gremlin;

typedef struct {
    Rig *rig;
    Reference *reference;
    Random random;
    Features features;
    uint32_t vc_count, port_count, host_count, first_host_port;
    Tree trees[MOST_VCS];
    Gremlin gremlins[MOST_PORTS][2];
    bool impaired[MOST_PORTS];
    uint64_t cells_seen;
} Trial;

static uint32_t below(Trial *trial, uint64_t bound)
{
    return (uint32_t)random_below(&trial->random, bound);
}

static Link *link_of(const Trial *trial, uint32_t port)
{
    return trial->rig->network->links->pdata[port / 2];
}

/* Most times are whole microseconds, so that ties are the rule. */
static void add_link(Trial *trial, Node *a, Node *b)
{
    Random *random = &trial->random;

    if (trial->features & CROWDED && below(trial, 5) > 0)
        rig_link(trial->rig, a, b, 424e6, 200 * TIME_US);
    else
        rig_link(trial->rig, a, b, PICK(random, double, 424e6, 424e6, 212e6, 106e6, 149.76e6, 45e6),
                 PICK(random, SimTime, 0, TIME_US, 5 * TIME_US, 50 * TIME_US, 333333333));
    trial->port_count += 2;
}

static void build_network(Trial *trial)
{
    Random *random = &trial->random;
    const bool crowded = trial->features & CROWDED;
    const bool flooded = trial->features & FLOODED;
    const uint32_t switches = flooded ? 3 : 1 + below(trial, crowded ? 3 : 6);
    void **nodes;

    for (uint32_t i = 0; i < switches; i++) {
        rig_node(trial->rig, NODE_SWITCH,
                 (NodeConfig){.queue = crowded ? PICK(random, uint32_t, 150, 400, 8192)
                                               : PICK(random, uint32_t, 1, 2, 8, 40, 100, 8192),
                              .latency = PICK(random, SimTime, 0, 0, 3 * TIME_US),
                              .discard = flooded && !(trial->features & WITH_CHURN)
                                             ? DISCARD_EPD
                                             : (Discard)below(trial, 3),
                              .epd_threshold = PICK(random, double, 0.25, 0.75, 1),
                              .cdvt = PICK(random, uint32_t, 0, 2, 100)});
    }
    trial->host_count = 2 + below(trial, crowded ? 26 : 7);
    for (uint32_t i = 0; i < trial->host_count; i++)
        rig_node(trial->rig, NODE_HOST,
                 (NodeConfig){.queue = PICK(random, uint32_t, 60, 9999), .epd_threshold = 1});
    nodes = trial->rig->network->nodes->pdata;
    for (uint32_t i = 1; i < switches; i++) {
        for (uint32_t links = 1 + below(trial, 2); links > 0; links--)
            add_link(trial, nodes[i], nodes[below(trial, i)]);
    }
    trial->first_host_port = trial->port_count;
    for (uint32_t i = 0; i < trial->host_count; i++)
        add_link(trial, nodes[switches + i], nodes[below(trial, switches)]);
}

static void toggle_branch(Trial *trial, uint32_t vc, uint32_t out)
{
    Tree *tree = &trial->trees[vc];
    const Label label = LABEL_FIRST_USER_VCI + vc;
    const uint32_t in = (uint32_t)tree->trunk_of[out];

    if (tree->trunk_of[out] < 0)
        return;
    tree->connected[out] = !tree->connected[out];
    if (tree->connected[out]) {
        cells_connect(rig_port(trial->rig, in), label, rig_port(trial->rig, out), label);
        reference_connect(trial->reference, in, label, out, label);
    } else {
        cells_disconnect(rig_port(trial->rig, in), label, rig_port(trial->rig, out), label);
        reference_disconnect(trial->reference, in, label, out);
    }
}

static void grow_tree(Trial *trial, uint32_t vc, uint32_t in, uint32_t *visited)
{
    const Node *here = link_of(trial, in)->ends[1 - in % 2];

    for (uint32_t out = 0; out < trial->port_count && here->kind == NODE_SWITCH; out++) {
        const Node *next = link_of(trial, out)->ends[1 - out % 2];

        *visited |= 1U << here->number;
        if (link_of(trial, out)->ends[out % 2] != here || *visited >> next->number & 1 ||
            below(trial, 4) == 0)
            continue;
        trial->trees[vc].trunk_of[out] = (int32_t)in;
        if (!(trial->features & LATE) || (trial->features & FLOODED && next->kind == NODE_SWITCH))
            toggle_branch(trial, vc, out);
        grow_tree(trial, vc, out, visited);
    }
}

static void send_frame(Trial *trial, uint32_t port, Label label)
{
    uint8_t octets[3000];
    const size_t length = PICK(&trial->random, size_t, 1, 40, 41, 88, 500, 500, 1500, 1500, 3000);
    const bool distinct = below(trial, 2);

    for (size_t i = 0; i < length; i++)
        octets[i] = distinct ? (uint8_t)below(trial, 256) : 7;

    g_autoptr(Frame) frame = frame_new((Octets){0}, (Octets){octets, length});

    frame->excess = below(trial, 8) == 0;
    reference_send(trial->reference, port, label, frame_sdu(frame), frame->excess);
    cells_send(rig_port(trial->rig, port), label, frame);
}

static void strike(Impairment *impairment, CellDamage *damage)
{
    Random *random = &((Gremlin *)impairment)->random;

    damage->lost = random_chance(random, 0.03);
    damage->flipped = random_chance(random, 0.02);
    if (damage->flipped)
        damage->flips[random_below(random, CELL_PAYLOAD)] = 0x10;
}

static void toggle_impairment(Trial *trial, uint32_t port)
{
    Gremlin *twins = trial->gremlins[port];

    trial->impaired[port] = !trial->impaired[port];
    if (trial->impaired[port]) {
        twins[0] = twins[1] = (Gremlin){{strike}, random_stream(below(trial, 1000), "", "")};
        cells_add_impairment(rig_port(trial->rig, port), &twins[0].impairment);
        g_ptr_array_add(reference_impairments(trial->reference, port), &twins[1]);
    } else {
        cells_remove_impairment(rig_port(trial->rig, port), &twins[0].impairment);
        g_ptr_array_set_size(reference_impairments(trial->reference, port), 0);
    }
}

/* Ends an outage if it finds one, and else begins one now and then. */
static void toggle_outage(Trial *trial, uint32_t port)
{
    Link *link = link_of(trial, port);
    Node *node = link->ends[port % 2];

    if (link->cuts > 0)
        link_mend(link);
    else if (node->crashes > 0)
        node_restart(node);
    else if (below(trial, 4) == 0)
        link_cut(link);
    else if (below(trial, 8) == 0)
        node_crash(node);
    for (uint32_t each = 0; each < trial->port_count; each++)
        reference_set_down(trial->reference, each, !link_is_up(link_of(trial, each)));
}

static void change_contract(Trial *trial, uint32_t vc)
{
    const uint32_t pcr = PICK(&trial->random, uint32_t, 50000, 250000, 333333, 1000000);
    Traffic traffic = {SERVICE_CBR, pcr, .policing = (Policing)below(trial, 2),
                       .unshaped = below(trial, 3) == 0};
    const Traffic *wanted = below(trial, 3) > 0 ? &traffic : NULL;

    if (below(trial, 2)) {
        traffic.service = SERVICE_VBR;
        traffic.scr = pcr / (1 + below(trial, 5));
        traffic.mbs = 1 + below(trial, 50);
    }
    for (uint32_t port = 0; port < trial->port_count; port++) {
        if (port == trial->trees[vc].source || trial->trees[vc].trunk_of[port] >= 0) {
            cells_set_contract(rig_port(trial->rig, port), LABEL_FIRST_USER_VCI + vc, wanted);
            reference_set_contract(trial->reference, port, LABEL_FIRST_USER_VCI + vc, wanted);
        }
    }
}

static void advance(Trial *trial, SimTime by)
{
    const SimTime end = clock_now(trial->rig->clock) + by;

    clock_run_until(trial->rig->clock, end);
    reference_run_until(trial->reference, end);
}

static void send_on_vc(Trial *trial, uint32_t vc)
{
    send_frame(trial, trial->trees[vc].source, LABEL_FIRST_USER_VCI + vc);
}

/* More frames meet than one batch can hold. */
static void send_on_all_vcs(Trial *trial)
{
    for (uint32_t vc = 0; vc < trial->vc_count; vc++) {
        const uint32_t port = trial->trees[vc].source;
        const Octets sdu = {(const uint8_t[200]){1}, 200};

        reference_send(trial->reference, port, LABEL_FIRST_USER_VCI + vc, sdu, false);
        rig_send(trial->rig, port, LABEL_FIRST_USER_VCI + vc, sdu);
        advance(trial,
                0); /* a shaper lets a first cell go at once, but the reference by an event */
    }
}

/* Nothing but the new branches tells the switches that they must wake for this frame. */
static void connect_behind_frame(Trial *trial, uint32_t vc)
{
    send_on_vc(trial, vc);
    for (uint32_t port = 0; port < trial->port_count; port++) {
        if (!trial->trees[vc].connected[port] && below(trial, 2))
            toggle_branch(trial, vc, port);
    }
    advance(trial, 2 * TIME_MS);
}

static void toggle_host_branches(Trial *trial)
{
    for (uint32_t vc = 0; vc < trial->vc_count; vc++) {
        for (uint32_t port = trial->first_host_port; port < trial->port_count; port++)
            toggle_branch(trial, vc, port);
    }
}

/* Likewise, where the frame's end lies in a weave. */
static void connect_behind_weave(Trial *trial)
{
    send_on_all_vcs(trial);
    advance(trial, (200 + below(trial, 400)) * TIME_US);
    toggle_host_branches(trial);
    advance(trial, 2 * TIME_MS);
    toggle_host_branches(trial);
}

static void cut_behind_frame(Trial *trial, uint32_t vc)
{
    send_on_vc(trial, vc);
    advance(trial, below(trial, 200) * TIME_US);
    for (int pass = 0; pass < 2; pass++) {
        for (uint32_t port = trial->first_host_port; port < trial->port_count; port += 2)
            (pass == 0 ? link_cut : link_mend)(link_of(trial, port));
        for (uint32_t port = trial->first_host_port; port < trial->port_count; port++)
            reference_set_down(trial->reference, port, pass == 0);
    }
}

/* Switches lag, but must be exact whenever they are asked. Losses are counted at other times. */
static void expect_same_counts_so_far(const Trial *trial)
{
    const CellCounts ours = cells_count(trial->rig->network),
                     theirs = reference_counts(trial->reference);

    g_assert_true(cells_check(trial->rig->network, NULL));
    g_assert_cmpuint(ours.hops, ==, theirs.hops);
    g_assert_cmpuint(ours.discarded, ==, theirs.discarded);
}

static void take_step(Trial *trial)
{
    const Features features = trial->features;
    const uint32_t vc = below(trial, trial->vc_count), port = below(trial, trial->port_count);
    const uint32_t choice = below(trial, 20);

    if (choice == 0)
        send_frame(trial, port, LABEL_SIGNALLING);
    else if (choice == 1)
        expect_same_counts_so_far(trial);
    else if (choice < 5 && features & WITH_CHURN)
        toggle_branch(trial, vc, port);
    else if (choice == 5 && features & WITH_FAULTS)
        toggle_impairment(trial, port);
    else if (choice < 9 && features & WITH_FAULTS)
        toggle_outage(trial, port);
    else if (choice < 11 && features & WITH_QOS)
        change_contract(trial, vc);
    else if (features & CUT_SHORT)
        cut_behind_frame(trial, vc);
    else if (features & LATE && features & FLOODED)
        connect_behind_weave(trial);
    else if (features & LATE)
        connect_behind_frame(trial, vc);
    else if (choice == 19 && features & CROWDED)
        send_on_all_vcs(trial);
    else
        send_on_vc(trial, vc);
}

static void expect_agreement(const Trial *trial)
{
    const GArray *fast = trial->rig->arrivals, *plain = reference_arrivals(trial->reference);
    const CellCounts ours = cells_count(trial->rig->network),
                     theirs = reference_counts(trial->reference);

    for (guint i = 0; i < MIN(fast->len, plain->len); i++) {
        const Arrival *a = &g_array_index(fast, Arrival, i), *b = &g_array_index(plain, Arrival, i);

        g_assert_cmpint(a->time, ==, b->time);
        g_assert_cmpuint(a->port, ==, b->port);
        g_assert_cmpuint(a->label, ==, b->label);
        g_assert_cmpint(a->length, ==, b->length);
        g_assert_cmpuint(a->hash, ==, b->hash);
    }
    g_assert_cmpuint(fast->len, ==, plain->len);
    g_assert_cmpuint(ours.hops, ==, theirs.hops);
    g_assert_cmpuint(ours.discarded, ==, theirs.discarded);
    g_assert_cmpuint(ours.lost, ==, theirs.lost);
    g_assert_cmpuint(ours.unrouted, ==, theirs.unrouted);
}

static void count_cell(void *trial, const CellReport *report)
{
    ((Trial *)trial)->cells_seen += report->fate == CELL_DISCARDED;
}

static CellCounts run_trial(uint64_t seed, Features features)
{
    g_autofree Trial *trial = g_new0(Trial, 1);
    g_autoptr(Rig) rig = trial->rig = rig_new();

    trial->random = random_stream(seed, "trial", "");
    trial->features = features;
    trial->vc_count = features & CROWDED ? MOST_VCS : 8;
    if (features & WATCHED)
        network_observe(rig->network, &(AtmObserver){trial, .cell = count_cell});
    build_network(trial);
    trial->reference = reference_new(rig->network);
    for (uint32_t vc = 0; vc < trial->vc_count; vc++) {
        memset(trial->trees[vc].trunk_of, -1, sizeof trial->trees[vc].trunk_of);
        trial->trees[vc].source =
            trial->first_host_port +
            2 * (features & CROWDED ? vc % trial->host_count : below(trial, trial->host_count));
        grow_tree(trial, vc, trial->trees[vc].source, &(uint32_t){0});
    }

    const uint32_t longest_pause_us =
        features & FLOODED ? 12 : PICK(&trial->random, uint32_t, 2, 5, 40, 400);

    for (int step = 0; step < (features & LATE && features & FLOODED ? STEPS / 20 : STEPS);
         step++) {
        take_step(trial);
        advance(trial, below(trial, longest_pause_us) * TIME_US);
    }
    advance(trial, 5 * TIME_S);
    expect_agreement(trial);
    if (features & WATCHED)
        g_assert_cmpuint(trial->cells_seen, ==, cells_count(rig->network).discarded);
    reference_free(trial->reference);
    return cells_count(rig->network);
}

static void test_agreement(gconstpointer data)
{
    const Features features = GPOINTER_TO_UINT(data);
    const uint64_t rounds = (g_test_slow() ? 30U : 1U) * (features & CROWDED ? ROUNDS / 3 : ROUNDS);
    CellCounts total = {0};

    for (uint64_t seed = 0; seed < rounds; seed++) {
        const CellCounts counts = run_trial(seed << 8 | features, features);

        total.hops += counts.hops;
        total.discarded += counts.discarded;
        total.lost += counts.lost;
    }
    g_assert_cmpuint(total.hops, >, 1000 * rounds);
    g_assert_true(total.discarded > 0 || (features & LATE && features & FLOODED));
    g_assert_true((total.lost > 0) == ((features & (WITH_FAULTS | CUT_SHORT)) != 0));
}

int main(int argc, char **argv)
{
    static const struct {
        const char *name;
        unsigned features;
    } tests[] = {
        {"/cells/agree/under-load", 0},
        {"/cells/agree/as-branches-come-and-go", WITH_CHURN},
        {"/cells/agree/as-branches-come-late", LATE},
        {"/cells/agree/under-faults", WITH_CHURN | WITH_FAULTS},
        {"/cells/agree/with-qos", WITH_QOS},
        {"/cells/agree/with-everything", WITH_CHURN | WITH_FAULTS | WITH_QOS},
        {"/cells/agree/while-watched", WITH_CHURN | WITH_FAULTS | WITH_QOS | WATCHED},
        {"/cells/agree/in-a-crowd", CROWDED},
        {"/cells/agree/in-a-crowd-under-faults", CROWDED | WITH_CHURN | WITH_FAULTS},
        {"/cells/agree/in-a-crowd-with-qos", CROWDED | WITH_CHURN | WITH_QOS},
        {"/cells/agree/as-frames-are-cut-short", CUT_SHORT},
        {"/cells/agree/as-branches-come-late-in-a-flood", CROWDED | FLOODED | LATE},
        {"/cells/agree/in-a-flood", CROWDED | FLOODED},
        {"/cells/agree/in-a-flood-under-faults", CROWDED | FLOODED | WITH_CHURN | WITH_FAULTS},
    };

    g_test_init(&argc, &argv, NULL);
    for (size_t i = 0; i < G_N_ELEMENTS(tests); i++)
        g_test_add_data_func(tests[i].name, GUINT_TO_POINTER(tests[i].features), test_agreement);
    return g_test_run();
}
