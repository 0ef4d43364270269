#include "tests/interop/bridge.h"

#include "tests/unit/call_rig.h"

struct Bridge {
    Rig *rig;
    User *a, *x;
    GString *events;
};

Bridge *bridge_new(void)
{
    Bridge *bridge = g_new(Bridge, 1);

    *bridge = (Bridge){.rig = rig_new()};
    return bridge;
}

void bridge_free(Bridge *bridge)
{
    rig_free(bridge->rig);
    g_free(bridge);
}

gboolean bridge_is_empty(const Bridge *bridge)
{
    return bridge->rig->links_held == 0;
}

static void report_heard(Bridge *bridge)
{
    g_auto(GStrv) heard = g_strsplit(bridge->rig->heard->str, "; ", -1);

    for (char **each = heard; *each && **each; each++)
        g_string_append_printf(bridge->events, "  heard %s\n", *each);
    g_string_truncate(bridge->rig->heard, 0);
}

static void report_pdu(void *context, Frame *pdu)
{
    Bridge *bridge = context;

    report_heard(bridge);
    g_string_append(bridge->events, "  pdu ");
    for (uint32_t i = 0; i < pdu->length; i++)
        g_string_append_printf(bridge->events, "%02x", pdu->octets[i]);
    g_string_append_c(bridge->events, '\n');
}

static void build(Bridge *bridge, const char *version)
{
    g_autofree char *options = g_strconcat("saal=sscop uni=", version, NULL);
    Node *node = rig_switch(bridge->rig, "s", options);

    bridge->a = rig_host(bridge->rig, "a", node, "");
    rig_host(bridge->rig, "b", node, "");
    bridge->x = rig_host(bridge->rig, "x", node, "");
    signalling_make_foreign(bridge->x->host, report_pdu, bridge);
}

static const User *find_user(const Rig *rig, const char *name)
{
    for (guint i = 0; i < rig->users->len; i++) {
        if (g_strcmp0(((User *)rig->users->pdata[i])->name, name) == 0)
            return rig->users->pdata[i];
    }
    g_error("there is no user '%s'", name);
}

static void obey(Bridge *bridge, const char *command, const char *argument)
{
    if (g_str_equal(command, "uni"))
        build(bridge, argument);
    else if (g_str_equal(command, "pdu"))
        rig_send_foreign(bridge->x->host, argument);
    else if (g_str_equal(command, "call"))
        user_call(bridge->a, find_user(bridge->rig, argument), BEST_EFFORT);
    else if (g_str_equal(command, "multicast"))
        user_multicast(bridge->a, find_user(bridge->rig, argument), BEST_EFFORT);
    else if (g_str_equal(command, "add"))
        user_add(bridge->a, find_user(bridge->rig, argument));
    else if (g_str_equal(command, "drop"))
        user_drop(bridge->a, find_user(bridge->rig, argument));
    else if (g_str_equal(command, "release"))
        user_release(bridge->a);
    else if (g_str_equal(command, "cut"))
        link_cut_silently(host_link(bridge->x->host));
    else if (g_str_equal(command, "mend"))
        link_mend_silently(host_link(bridge->x->host));
    else
        g_assert_cmpstr(command, ==, "wait");
}

void bridge_obey(Bridge *bridge, const char *line, GString *events)
{
    g_auto(GStrv) words = g_strsplit(line, " ", 3);

    g_assert_cmpuint(g_strv_length(words), >=, 2);
    bridge->events = events;
    rig_run_for(bridge->rig,
                g_ascii_strtoll(words[0], NULL, 10) * TIME_US - clock_now(bridge->rig->clock));
    report_heard(bridge);
    obey(bridge, words[1], words[2]);
}
