#include "sim/explore/churn.h"

#include "sim/core/units.h"
#include "sim/explore/lua_text.h"
#include "sim/host/mobility.h"
#include "sim/ip/application.h"
#include "sim/ip/reservation.h"

enum { PACKET_OCTETS = 200 };

static const IpAddress further_group = {IPV4_LENGTH, {224, 9, 9, 9}};

static Node *node_at(const World *world, uint32_t number_plus_one)
{
    return world->network->nodes->pdata[number_plus_one - 1];
}

Host *change_host(const Step *step, const World *world)
{
    return node_at(world, step->node)->host;
}

/* HOST:METHOD(GROUP or SWITCH, OPTIONS), and frees the options. */
static void write_call(GString *out, const Step *step, const World *world, const char *method,
                       Value *options)
{
    g_autoptr(Value) host = value_object("host", change_host(step, world));
    g_autofree char *group = step->group.length ? ip_address_format(&step->group) : NULL;
    g_autoptr(Value) argument =
        group ? value_text(group) : value_object("switch", node_at(world, step->to));

    lua_text_value(out, host);
    g_string_append_printf(out, ":%s(", method);
    lua_text_value(out, argument);
    if (options)
        lua_text_value(g_string_append(out, ", "), options);
    g_string_append_c(out, ')');
    value_free(options);
}

/* Joins and leaves. */

static bool has_interface(const Host *host)
{
    for (guint i = 0; i < host->agents->len; i++) {
        const Model *model = agent_model(host->agents->pdata[i]);

        if (model->join && model->send)
            return true;
    }
    return false;
}

static void *begin_membership(const Step *step, Host *host, GError **error)
{
    const bool joins = step->change == &change_join;

    return (joins ? host_join : host_leave)(host, &step->group, NULL, error) ? host : NULL;
}

/* The same host, group and options did not fail before. */
static void end_membership(const Step *step, void *host)
{
    (step->change == &change_join ? host_leave : host_join)(host, &step->group, NULL, NULL);
}

static void write_membership(GString *begin, GString *end, const Step *step, const World *world)
{
    write_call(begin, step, world, step->change->name, NULL);
    write_call(end, step, world, step->change == &change_join ? "leave" : "join", NULL);
}

const Change change_join = {"join", has_interface, begin_membership, end_membership,
                            write_membership};
const Change change_leave = {"leave", has_interface, begin_membership, end_membership,
                             write_membership};

/* Senders. */

static Value *send_options(const Step *step)
{
    Value *options = value_table();

    value_set(options, "bytes", value_integer(PACKET_OCTETS));
    value_set(options, "interval", schedule_time_value(step->knobs[SEND_INTERVAL]));
    return options;
}

static void *begin_send(const Step *step, Host *host, GError **error)
{
    g_autoptr(Value) options = send_options(step);

    return host_send(host, &step->group, options, error);
}

static void end_send(G_GNUC_UNUSED const Step *step, void *flow)
{
    flow_stop(flow);
}

static void write_send(GString *begin, GString *end, const Step *step, const World *world)
{
    g_string_append(begin, step->duration > 0 ? "local flow = " : "");
    write_call(begin, step, world, "send", send_options(step));
    g_string_append(end, "flow:stop()");
}

const Change change_send = {"send", has_interface, begin_send, end_send, write_send};

/* Reservations. */

static bool can_reserve(const Host *host)
{
    for (guint i = 0; i < host->agents->len; i++) {
        if (agent_model(host->agents->pdata[i])->plans_changed)
            return has_interface(host);
    }
    return false;
}

static Value *reserve_options(const Step *step, const World *world)
{
    Value *options = value_table();
    Value *sender = step->from ? value_object("host", node_at(world, step->from)->host) : NULL;

    if (sender && step->knobs[RESERVE_IS_SHARED]) {
        Value *list = value_table();

        value_append(list, sender);
        sender = list;
    }
    value_set(options, "sender", sender);
    value_set(options, "rate", value_integer(step->knobs[RESERVE_RATE]));
    return options;
}

static void *begin_reserve(const Step *step, Host *host, GError **error)
{
    g_autoptr(Value) options = reserve_options(step, host->world);

    return host_reserve(host, &step->group, options, error);
}

static void end_reserve(G_GNUC_UNUSED const Step *step, void *reservation)
{
    reservation_cancel(reservation);
}

static void write_reserve(GString *begin, GString *end, const Step *step, const World *world)
{
    g_string_append(begin, step->duration > 0 ? "local held = " : "");
    write_call(begin, step, world, "reserve", reserve_options(step, world));
    g_string_append(end, "held:cancel()");
}

const Change change_reserve = {"reserve", can_reserve, begin_reserve, end_reserve, write_reserve};

/* Moves. */

static bool can_move(const Host *host)
{
    return host_link(host) != NULL;
}

static Value *gap_options(const Step *step)
{
    Value *options = value_table();

    value_set(options, "gap", schedule_time_value(step->knobs[MOVE_GAP]));
    return options;
}

static void *begin_move(const Step *step, Host *host, GError **error)
{
    g_autoptr(Value) options = gap_options(step);
    World *world = host->world;

    return node_move(world, host->node, node_at(world, step->to), options, error) ? host : NULL;
}

static void write_move(GString *begin, G_GNUC_UNUSED GString *end, const Step *step,
                       const World *world)
{
    write_call(begin, step, world, "move", gap_options(step));
}

const Change change_move = {"move", can_move, begin_move, NULL, write_move};

/* All of them. */

const Change *change_find(const char *name, GError **error)
{
    const Change *const all[] = {&change_join, &change_send, &change_reserve, &change_move};
    const char *known[G_N_ELEMENTS(all)];

    for (size_t i = 0; i < G_N_ELEMENTS(all); i++) {
        known[i] = all[i]->name;
        if (strcmp(known[i], name) == 0)
            return all[i];
    }
    fail_unknown(error, "change", name, known, G_N_ELEMENTS(all));
    return NULL;
}

/* One of the groups in use, or in a quarter of the cases a further one. */
static IpAddress resolve_group(uint32_t lot, const Roster *roster)
{
    if (roster->groups->len == 0 || lot % 4 == 0)
        return further_group;
    return ((const Group *)roster->groups->pdata[lot / 4 % roster->groups->len])->address;
}

/* One of the group's other senders; or 0, for all of them. */
static uint32_t resolve_sender(const Step *step, const Roster *roster)
{
    const Group *group = g_tree_lookup(roster->groups_by_address, &step->group);
    const guint senders = group ? group->streams->len : 0, index = step->lot / 64 % (senders + 1);
    const Stream *stream = index < senders ? group->streams->pdata[index] : NULL;
    const uint32_t sender = stream ? stream->sender->node->number + 1 : 0;

    return sender == step->node ? 0 : sender;
}

void change_resolve(Step *step, const Roster *roster)
{
    if (step->lot == 0)
        return;
    if (step->group.length == 0)
        step->group = resolve_group(step->lot, roster);
    if (step->change == &change_join &&
        host_has_joined(change_host(step, roster->world), &step->group))
        step->change = &change_leave;
    if (step->change == &change_reserve)
        step->from = resolve_sender(step, roster);
    step->lot = 0;
}

void change_write(GString *out, const Step *step, const World *world)
{
    g_autoptr(GString) end = g_string_new(NULL);
    g_autofree char *duration = units_format_duration(step->duration);

    step->change->write(out, end, step, world);
    if (step->duration > 0)
        g_string_append_printf(out, "; sim.after(\"%s\", function() %s end)", duration, end->str);
}
