/*
 * Random requests and faults on random networks. Whenever things have come to rest, roots and
 * leaves must agree and a frame must reach exactly the connected leaves; in the end nothing is
 * left.
 */
#include "sim/atm/cells.h"
#include "sim/core/random.h"
#include "tests/unit/call_rig.h"

enum { USERS = 12, ROUNDS = 4, STEPS = 60 };

typedef enum { ABSENT, ASKED, CONNECTED } Standing;

typedef struct Trial Trial;

typedef struct {
    Trial *trial;
    Node *host;
    Endpoint *endpoint;
} Station;

/* A call, as its user knows it from requests and indications alone. */
typedef struct {
    Station *station;
    Call *call;
    CallInfo info;
    uint64_t number;
    Standing parties[USERS + 1]; /* at a root; the last address is nobody's */
    uint32_t frames;
} View;

struct Trial {
    Rig *rig;
    Random random;
    Station stations[USERS];
    GPtrArray *switches, *views;
    GPtrArray *cut, *crashed;
    bool has_sscop; /* at most of its switches */
    bool is_lively; /* indications make requests and faults of their own */
};

static struct {
    uint32_t causes[128], deliveries;
} seen;

static uint32_t pick(Trial *trial, size_t count)
{
    return (uint32_t)random_below(&trial->random, count);
}

#define PICK_OF(trial, type, ...) \
    ((type[]){__VA_ARGS__}[pick(trial, sizeof(type[]){__VA_ARGS__} / sizeof(type))])

static void *pick_from(Trial *trial, const GPtrArray *array)
{
    return array->len > 0 ? array->pdata[pick(trial, array->len)] : NULL;
}

static AtmAddress address_of(uint32_t user)
{
    return atm_address_make(0, 0, (uint8_t)user);
}

static Standing *standing_of(View *view, const AtmAddress *party)
{
    return &view->parties[party->octets[ATM_ADDRESS_LENGTH - 1]];
}

static uint32_t count_parties(const View *view, Standing standing)
{
    uint32_t count = 0;

    for (size_t i = 0; i <= USERS; i++)
        count += view->parties[i] == standing;
    return count;
}

static View *view_new(Station *station)
{
    View *view = g_new0(View, 1);

    view->station = station;
    g_ptr_array_add(station->trial->views, view);
    return view;
}

static void view_attach(View *view, Call *call)
{
    view->call = call;
    view->info = *uni_call_info(call);
    view->number = view->info.circuit->number;
}

static void view_free(View *view)
{
    g_assert_true(g_ptr_array_remove(view->station->trial->views, view));
}

/* Requests. */

static void place_call(Trial *trial)
{
    Station *station = &trial->stations[pick(trial, USERS)];
    const AtmAddress party = address_of(pick(trial, USERS + 1));
    const CallOptions options = {
        .tag = pick(trial, 3),
        .traffic = PICK_OF(trial, Traffic, {0}, {0}, {SERVICE_CBR, .pcr = 120000},
                           {SERVICE_CBR, .pcr = 200},
                           {SERVICE_VBR, 200000, 60000, 50, .policing = POLICING_TAG}),
    };

    if (station->host->crashes > 0)
        return;

    View *view = view_new(station);

    view_attach(view, uni_call(station->endpoint, &party, pick(trial, 4) > 0, &options, view));
    *standing_of(view, &party) = ASKED;
}

static bool send_frame(const View *view)
{
    g_autoptr(Frame) frame =
        frame_new((Octets){(const uint8_t *)&view->number, sizeof view->number}, (Octets){0});

    return uni_send(view->call, frame);
}

static void change_party(Trial *trial, View *view)
{
    const AtmAddress party = address_of(pick(trial, USERS + 1));
    Standing *standing = standing_of(view, &party);

    g_assert_cmpint(uni_has_party(view->call, &party), ==, *standing != ABSENT);
    if (*standing == ABSENT) {
        g_assert_true(uni_add_party(view->call, &party));
        *standing = ASKED;
        return;
    }
    g_assert_false(uni_add_party(view->call, &party));
    *standing = ABSENT;

    const bool was_last = count_parties(view, ABSENT) == USERS + 1;

    g_assert_cmpint(uni_drop_party(view->call, &party), ==, was_last);
    if (was_last)
        view_free(view);
}

static void use_call(Trial *trial)
{
    View *view = pick_from(trial, trial->views);

    if (!view)
        return;
    if (view->info.is_root && view->info.multipoint && pick(trial, 10) > 0) {
        change_party(trial, view);
    } else if (pick(trial, 3) > 0) {
        send_frame(view);
    } else {
        uni_release(view->call);
        view_free(view);
    }
}

/* Faults. */

static void crash(Trial *trial, Node *node)
{
    g_ptr_array_add(trial->crashed, node);
    node_crash(node);
    for (guint i = trial->views->len; i-- > 0;) {
        if (((View *)trial->views->pdata[i])->station->host == node)
            view_free(trial->views->pdata[i]);
    }
}

static void move(Trial *trial, Node *host)
{
    Link *old = host_link(host);

    network_add_link(host->network, host, pick_from(trial, trial->switches), &old->config, NULL);
    link_remove(old);
}

/* Odd links are cut silently. */
static void cut_link(Trial *trial, Link *link)
{
    g_ptr_array_add(trial->cut, link);
    (link->number % 2 ? link_cut_silently : link_cut)(link);
}

static void mend_link(Link *link)
{
    (link->number % 2 ? link_mend_silently : link_mend)(link);
}

static void disturb(Trial *trial)
{
    const Network *network = trial->rig->network;
    const uint32_t kind = pick(trial, 10);

    if (kind < 2) {
        cut_link(trial, pick_from(trial, network->links));
    } else if (kind == 2) {
        crash(trial, pick_from(trial, network->nodes));
    } else if (kind == 3) {
        move(trial, trial->stations[pick(trial, USERS)].host);
    } else if (kind < 8 && trial->cut->len > 0) {
        mend_link(g_ptr_array_steal_index(trial->cut, 0));
    } else if (trial->crashed->len > 0) {
        node_restart(g_ptr_array_steal_index(trial->crashed, 0));
    }
}

static void act(Trial *trial)
{
    const uint32_t kind = pick(trial, 20);

    if (kind < 2)
        place_call(trial);
    else if (kind == 2)
        disturb(trial);
    for (uint32_t count = pick(trial, 6); count > 0; count--)
        use_call(trial);
}

static void react(Trial *trial, Cause cause)
{
    seen.causes[cause]++;
    if (trial->is_lively && pick(trial, 6) == 0)
        act(trial);
}

/* Indications. */

static void *on_incoming(void *context, Call *call)
{
    View *view = view_new(context);

    view_attach(view, call);
    g_assert_cmpint(view->info.traffic.service, ==, view->info.circuit->traffic.service);
    g_assert_cmpuint(view->info.traffic.scr, ==, view->info.circuit->traffic.scr);
    react(view->station->trial, CAUSE_NONE);
    return view;
}

static void advance(View *view, const AtmAddress *party, Standing from, Standing to)
{
    g_assert_cmpint(*standing_of(view, party), ==, from);
    *standing_of(view, party) = to;
}

static void on_ack(void *user, const AtmAddress *party)
{
    advance(user, party, ASKED, CONNECTED);
    react(((View *)user)->station->trial, CAUSE_NONE);
}

static void on_fail(void *user, const AtmAddress *party, Cause cause, bool ended)
{
    Trial *trial = ((View *)user)->station->trial;

    advance(user, party, ASKED, ABSENT);
    g_assert_cmpint(ended, ==, count_parties(user, ABSENT) == USERS + 1);
    g_assert_true(cause != CAUSE_NONE && cause != CAUSE_NORMAL_CLEARING);
    if (ended)
        view_free(user);
    react(trial, cause);
}

static void on_drop(void *user, const AtmAddress *party, Cause cause)
{
    advance(user, party, CONNECTED, ABSENT);
    g_assert_cmpuint(count_parties(user, ABSENT), <=, USERS);
    react(((View *)user)->station->trial, cause);
}

static void on_release(void *user, Cause cause)
{
    Trial *trial = ((View *)user)->station->trial;

    g_assert_cmpuint(count_parties(user, ASKED), ==, 0);
    g_assert_cmpint(cause, !=, CAUSE_NONE);
    view_free(user);
    react(trial, cause);
}

static void on_frame(void *user, Frame *frame)
{
    View *view = user;

    g_assert_true(memcmp(frame->octets, &view->number, sizeof view->number) == 0);
    view->frames++;
    react(view->station->trial, CAUSE_NONE);
}

static const UniIndications indications = {on_incoming, on_ack,   on_fail, on_drop,
                                           on_release,  on_frame, NULL};

/* The network. */

static const char *pick_limit(Trial *trial)
{
    return PICK_OF(trial, const char *, "max_vcs=6", "max_leaves=4", "setup_time=0",
                   "setup_time=1.5s", "setup_time=8ms", "setup_time=1ms", "setup_time=20ms");
}

static const char *pick_link(Trial *trial)
{
    return PICK_OF(trial, const char *, "delay=0", "delay=1ms clear_after=0", "reservable=0",
                   "delay=20ms clear_after=50ms", "delay=1ms", "delay=1ms reservable=40%");
}

static void add_switch(Trial *trial)
{
    g_autofree char *name = g_strdup_printf("s%u", trial->switches->len);
    Node *node = rig_switch(trial->rig, name, pick(trial, 6) ? pick_limit(trial) : "uni=3.0");

    node->config.saal = trial->has_sscop && pick(trial, 4) > 0 ? SAAL_SSCOP : SAAL_ASSURED;
    node->config.setup_delay = pick(trial, 4) == 0 ? 15 * TIME_MS : 0;
    for (uint32_t links = 1 + pick(trial, 3); links > 0 && trial->switches->len > 0; links--)
        rig_link(node, pick_from(trial, trial->switches), pick_link(trial));
    g_ptr_array_add(trial->switches, node);
}

static void add_station(Trial *trial, uint32_t user)
{
    g_autofree char *name = g_strdup_printf("h%u", user);
    const AtmAddress address = address_of(user);
    Station *station = &trial->stations[user];

    station->trial = trial;
    if (user > 0 && pick(trial, 3) == 0)
        station->host = trial->stations[user - 1].host;
    else
        station->host = rig_bare_host(name, pick_from(trial, trial->switches),
                                      pick(trial, 4) ? pick_limit(trial) : pick_link(trial));
    station->endpoint = uni_endpoint_new(station->host, &indications, station);
    uni_register(station->endpoint, &address);
}

/* Checks. */

static void check_root(const Trial *trial, const View *root)
{
    uint32_t leaves[USERS + 1] = {0};

    for (guint i = 0; i < trial->views->len; i++) {
        const View *leaf = trial->views->pdata[i];

        if (leaf->number == root->number && leaf != root) {
            leaves[leaf->station - trial->stations]++;
            g_assert_cmpuint(leaf->info.tag, ==, root->info.tag);
        }
    }
    g_assert_cmpuint(count_parties(root, ASKED), ==, 0);
    for (size_t user = 0; user <= USERS; user++)
        g_assert_cmpuint(leaves[user], ==, root->parties[user] == CONNECTED);
}

static void check_views(Trial *trial)
{
    rig_run_for(trial->rig, TIME_S);
    for (guint i = 0; i < trial->views->len; i++) {
        View *view = trial->views->pdata[i];

        if (view->info.is_root)
            check_root(trial, view);
        view->frames = 0;
        g_assert_cmpint(send_frame(view), ==, view->info.is_root || !view->info.multipoint);
    }
    rig_run_for(trial->rig, TIME_S);
    for (guint i = 0; i < trial->views->len; i++) {
        const View *view = trial->views->pdata[i];

        g_assert_cmpuint(view->frames, ==, !view->info.is_root || !view->info.multipoint);
        seen.deliveries += view->frames;
    }
}

static void stir(Trial *trial)
{
    trial->is_lively = true;
    for (int step = 0; step < STEPS; step++) {
        act(trial);
        rig_run_for(trial->rig, PICK_OF(trial, SimTime, 0, TIME_MS, 3 * TIME_MS, 9 * TIME_MS,
                                        40 * TIME_MS, pick(trial, 4) ? 200 * TIME_MS : 5 * TIME_S));
    }
    trial->is_lively = false;
}

static void release_all(Trial *trial)
{
    rig_settle(trial->rig);
    for (View *view; (view = pick_from(trial, trial->views)); view_free(view))
        uni_release(view->call);
    rig_expect_empty(trial->rig);
}

static void run_trial(uint64_t seed)
{
    g_autoptr(GPtrArray) switches = g_ptr_array_new();
    g_autoptr(GPtrArray) views = g_ptr_array_new_with_free_func(g_free);
    g_autoptr(GPtrArray) cut = g_ptr_array_new();
    g_autoptr(GPtrArray) crashed = g_ptr_array_new();
    g_autoptr(Rig) rig = rig_new();
    Trial trial = {rig,    random_stream(seed, "test", "stress"), .switches = switches, views, cut,
                   crashed};

    trial.has_sscop = seed % 4 >= 2;
    for (uint32_t count = 1 + pick(&trial, 7); count > 0; count--)
        add_switch(&trial);
    for (uint32_t user = 0; user < USERS; user++)
        add_station(&trial, user);
    for (int round = 0; round < ROUNDS; round++) {
        stir(&trial);
        rig_settle(rig);
        check_views(&trial);
    }

    /* The other trials free their networks in full swing, which must leak nothing either. */
    if (seed % 2 == 0)
        release_all(&trial);
    else
        stir(&trial);
}

static void test_stress(void)
{
    static const Cause expected[] = {1, 3, 16, 18, 27, 31, 37, 41, 45, 47, 49, 51, 102};

    for (uint64_t seed = 1; seed <= (g_test_thorough() ? 20000 : 80); seed++)
        run_trial(seed);
    for (size_t i = 0; i < G_N_ELEMENTS(expected); i++)
        g_assert_cmpuint(seen.causes[expected[i]], >, 0);
    g_assert_cmpuint(seen.deliveries, >, 1000);
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/signalling/stress", test_stress);
    return g_test_run();
}
