#include "tests/unit/call_rig.h"

/* What users hear. */

static const char *name_of(const Rig *rig, const AtmAddress *address)
{
    for (guint i = 0; i < rig->users->len; i++) {
        const User *user = rig->users->pdata[i];

        if (atm_address_equal(&user->address, address))
            return user->name;
    }
    return "?";
}

static void hear(User *user, const char *what, const AtmAddress *party, Cause cause)
{
    GString *heard = user->rig->heard;

    g_string_append_printf(heard, "%s %s", user->name, what);
    if (party)
        g_string_append_printf(heard, " %s", name_of(user->rig, party));
    if (cause != CAUSE_NONE)
        g_string_append_printf(heard, " %d", cause);
    g_string_append(heard, "; ");
    user->heard_at = clock_now(user->rig->clock);
}

static void *on_incoming(void *context, Call *call)
{
    User *user = context;

    user->call = call;
    hear(user, "incoming", &uni_call_info(call)->peer, CAUSE_NONE);
    if (user->on_incoming)
        user->on_incoming(user);
    return user;
}

static void on_ack(void *user, const AtmAddress *party)
{
    hear(user, "ack", party, CAUSE_NONE);
}

static void on_fail(void *user, const AtmAddress *party, Cause cause, bool ended)
{
    hear(user, ended ? "ended" : "fail", party, cause);
}

static void on_drop(void *user, const AtmAddress *party, Cause cause)
{
    hear(user, "drop", party, cause);
}

static void on_release(void *user, Cause cause)
{
    hear(user, "release", NULL, cause);
}

static void on_frame(void *user, Frame *frame G_GNUC_UNUSED)
{
    ((User *)user)->frames++;
    hear(user, "frame", NULL, CAUSE_NONE);
}

static const UniIndications indications = {on_incoming, on_ack,   on_fail, on_drop,
                                           on_release,  on_frame, NULL};

/* What the observer sees. */

static void on_circuit(void *rig, const Circuit *circuit, LifeEvent event)
{
    g_assert_true(event != LIFE_RELEASED || list_is_empty(&circuit->leaves));
    ((Rig *)rig)->circuits_open += (event == LIFE_REQUESTED) - (event == LIFE_RELEASED);
}

static void on_leaf(void *rig, const Leaf *leaf G_GNUC_UNUSED, LifeEvent event)
{
    ((Rig *)rig)->leaves_open += (event == LIFE_REQUESTED) - (event == LIFE_RELEASED);
}

static void on_link(void *rig, const Circuit *circuit G_GNUC_UNUSED, const Link *link G_GNUC_UNUSED,
                    int change)
{
    ((Rig *)rig)->links_held += change;
}

static void on_host(void *rig, const Circuit *circuit G_GNUC_UNUSED, const Node *host G_GNUC_UNUSED,
                    int change)
{
    ((Rig *)rig)->hosts_open += change;
}

static void on_bandwidth(void *rig, const Circuit *circuit G_GNUC_UNUSED,
                         const Link *link G_GNUC_UNUSED, const Node *from G_GNUC_UNUSED,
                         int64_t change)
{
    ((Rig *)rig)->reserved += change;
}

static void on_sent(void *rig, const Link *link, const Frame *message, uint64_t vc G_GNUC_UNUSED)
{
    g_string_append_printf(((Rig *)rig)->sent, "%s>%s %s; ", message->sender->name,
                           link_far_end(link, message->sender)->name, message->type);
}

/* Building. */

static void user_free(void *user)
{
    g_free(((User *)user)->name);
    g_free(user);
}

Rig *rig_new(void)
{
    Rig *rig = g_new0(Rig, 1);

    rig->clock = clock_new();
    rig->network = network_new(rig->clock, 1);
    rig->users = g_ptr_array_new_with_free_func(user_free);
    rig->heard = g_string_new(NULL);
    rig->sent = g_string_new(NULL);
    network_observe(rig->network, &(AtmObserver){rig, on_circuit, on_leaf, on_link, on_host,
                                                 on_bandwidth, .signalling_sent = on_sent});
    return rig;
}

static void check(const Rig *rig)
{
    g_autoptr(GError) error = NULL;

    signalling_check(rig->network, &error);
    g_assert_no_error(error);
}

void rig_free(Rig *rig)
{
    check(rig);
    network_free(rig->network);
    clock_free(rig->clock);
    g_ptr_array_unref(rig->users);
    g_string_free(rig->heard, TRUE);
    g_string_free(rig->sent, TRUE);
    g_free(rig);
}

static void configure(const Option *table, const char *options, void *config)
{
    g_auto(GStrv) words = g_strsplit_set(options, " =", -1);
    g_autoptr(Value) given = value_table();
    g_autoptr(GError) error = NULL;

    for (char **word = words; *word; word += 2)
        value_set(given, word[0], value_text(word[1]));
    options_parse(table, given, config, &error);
    g_assert_no_error(error);
}

Node *rig_switch(Rig *rig, const char *name, const char *options)
{
    NodeConfig config = {0};

    configure(switch_options, options, &config);
    return network_add_node(rig->network, name, NODE_SWITCH, &config, NULL);
}

Link *rig_link(Node *a, Node *b, const char *options)
{
    LinkConfig config = {0};

    configure(link_options, options, &config);
    return network_add_link(a->network, a, b, &config, NULL);
}

Node *rig_bare_host(const char *name, Node *at, const char *options)
{
    HostConfig config = {0};

    configure(host_options, options, &config);

    Node *host = network_add_node(at->network, name, NODE_HOST, &config.node, NULL);

    network_add_link(at->network, host, at, &config.link, NULL);
    return host;
}

User *rig_host(Rig *rig, const char *name, Node *at, const char *options)
{
    return rig_user(rig, name, rig_bare_host(name, at, options));
}

User *rig_user(Rig *rig, const char *name, Node *host)
{
    User *user = g_new(User, 1);

    *user = (User){rig, g_strdup(name), host, uni_endpoint_new(host, &indications, user),
                   .address = atm_address_make(0, rig->users->len, 0)};
    g_assert_true(uni_register(user->endpoint, &user->address));
    g_ptr_array_add(rig->users, user);
    return user;
}

Link *host_link(const Node *host)
{
    return host->links->pdata[host->links->len - 1];
}

/* Running. */

void rig_run_for(Rig *rig, SimTime duration)
{
    g_assert_cmpint(clock_run_until(rig->clock, clock_now(rig->clock) + duration), ==,
                    CLOCK_REACHED);
    check(rig);
}

void rig_settle(Rig *rig)
{
    SimTime step = 10 * TIME_MS; /* long enough for frames too */

    do {
        rig_run_for(rig, step);
        step += step / 2;
        g_assert_cmpint(step, <, TIME_DAY);
    } while (!signalling_is_quiet(rig->network));
}

void rig_forget(Rig *rig)
{
    rig_settle(rig);
    g_string_truncate(rig->heard, 0);
    g_string_truncate(rig->sent, 0);
}

void rig_expect_empty(Rig *rig)
{
    rig_settle(rig);
    g_assert_cmpint(rig->links_held, ==, 0);
    g_assert_cmpint(rig->hosts_open, ==, 0);
    g_assert_cmpint(rig->circuits_open, ==, 0);
    g_assert_cmpint(rig->leaves_open, ==, 0);
    g_assert_cmpint(rig->reserved, ==, 0);
}

/* Requests. */

void user_call(User *user, const User *called, Traffic traffic)
{
    user->call =
        uni_call(user->endpoint, &called->address, false, &(CallOptions){.traffic = traffic}, user);
}

void user_multicast(User *user, const User *first, Traffic traffic)
{
    user->call =
        uni_call(user->endpoint, &first->address, true, &(CallOptions){.traffic = traffic}, user);
}

void user_add(User *user, const User *leaf)
{
    g_assert_true(uni_add_party(user->call, &leaf->address));
}

void user_drop(User *user, const User *leaf)
{
    g_assert_true(uni_has_party(user->call, &leaf->address));
    uni_drop_party(user->call, &leaf->address);
}

void user_release(User *user)
{
    uni_release(g_steal_pointer(&user->call));
}

bool user_send(User *user)
{
    static const uint8_t payload[100];
    g_autoptr(Frame) frame = frame_new((Octets){payload, sizeof payload}, (Octets){0});

    return uni_send(user->call, frame);
}

void user_connect(User *user, ...)
{
    va_list leaves;

    va_start(leaves, user);
    user_multicast(user, va_arg(leaves, User *), BEST_EFFORT);
    for (const User *leaf; (leaf = va_arg(leaves, User *));)
        user_add(user, leaf);
    va_end(leaves);
    rig_forget(user->rig);
}

void rig_send_foreign(const Node *host, const char *hex)
{
    g_autoptr(GByteArray) pdu = g_byte_array_new();

    for (; *hex; hex += *hex == ' ' ? 1 : 2) {
        if (*hex != ' ')
            write_u8(pdu,
                     (uint8_t)(16 * g_ascii_xdigit_value(hex[0]) + g_ascii_xdigit_value(hex[1])));
    }
    signalling_from_foreign(host, octets_of(pdu));
}
