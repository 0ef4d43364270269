/*
 * The recipe "hms". Servers are placed for a full tree with even shares of the hosts. Then each
 * host and server belongs to the domain that it is in, and the shares only settle ties.
 */
#include "sim/host/deploy.h"

#include "models/hms/checks.h"
#include "models/hms/hms.h"
#include "sim/atm/routing.h"

enum { MOST_SERVERS = 4096 };

typedef struct {
    uint32_t levels, fanout, standby;
} Shape;

/* A server to be, with its share of the hosts. */
typedef struct {
    uint32_t level, number, parent_number, hierarchy;
    Host **hosts;
    size_t host_count;
    Node *at;
} Unit;

static bool check_size(const Shape *shape, GError **error)
{
    uint64_t total = 0;
    uint64_t at_level = shape->standby + 1;

    for (uint32_t level = 0; level < shape->levels && total <= MOST_SERVERS; level++) {
        total += at_level;
        at_level *= shape->fanout;
    }
    return total <= MOST_SERVERS ||
           fail_limit(error, "levels = %u, fanout = %u and standby = %u make more than %d servers",
                      shape->levels, shape->fanout, shape->standby, MOST_SERVERS);
}

static gint compare_by_distance(gconstpointer a, gconstpointer b, gpointer from)
{
    const Node *left = host_switch(*(Host *const *)a);
    const Node *right = host_switch(*(Host *const *)b);
    const SimTime to_left = routing_delay(from, left);
    const SimTime to_right = routing_delay(from, right);

    if (to_left != to_right)
        return to_left < to_right ? -1 : 1;
    return (left->number > right->number) - (left->number < right->number);
}

/* Puts first those nearest to the outermost host. Taking shares from the rim leaves no stragglers.
 */
static void gather_at_rim(Host **hosts, size_t count, const Node *centre)
{
    Node *rim = NULL;

    for (size_t i = 0; i < count; i++) {
        Node *node = host_switch(hosts[i]);

        if (!rim || routing_delay(centre, node) > routing_delay(centre, rim))
            rim = node;
    }
    g_qsort_with_data(hosts, (gint)count, sizeof(Host *), compare_by_distance, rim);
}

static Unit unit_new(const Deployment *deployment, uint32_t level, uint32_t number, Host **hosts,
                     size_t count, const Unit *parent, guint index)
{
    Node *at = deploy_given_place(deployment, "hms", index,
                                  count > 0 ? deploy_place(deployment, hosts, count) : parent->at);
    /* A hierarchy goes by the number of its first lowest unit. */
    const uint32_t hierarchy = parent ? parent->hierarchy : hms_next_unit(hosts[0], 1);

    return (Unit){level,   number, .hierarchy = hierarchy, .hosts = hosts, .host_count = count,
                  .at = at};
}

/* Level by level, the root first. Numbers go on from those of any servers that exist. */
static GArray *plan(const Deployment *deployment, const Shape *shape, Host **hosts, size_t count)
{
    const Host *any = hosts[0];
    GArray *units = g_array_new(FALSE, FALSE, sizeof(Unit));
    Unit last = unit_new(deployment, shape->levels, hms_next_unit(any, shape->levels), hosts, count,
                         NULL, 0);

    g_array_append_val(units, last);
    for (guint i = 0; g_array_index(units, Unit, i).level > 1; i++) {
        const Unit parent = g_array_index(units, Unit, i);
        const uint32_t level = parent.level - 1;
        size_t taken = 0;

        for (uint32_t shares = shape->fanout; shares > 0; shares--) {
            const size_t left = parent.host_count - taken;
            const uint32_t number =
                last.level == level ? last.number + 1 : hms_next_unit(any, level);

            gather_at_rim(parent.hosts + taken, left, parent.at);
            last = unit_new(deployment, level, number, parent.hosts + taken,
                            (left + shares - 1) / shares, &parent, units->len);
            taken += last.host_count;
            g_array_append_val(units, last);
        }
    }
    return units;
}

/* The unit whose domain holds the switch: the planned one, unless another of its level is nearer.
 */
static uint32_t domain_of(const GArray *units, const Unit *planned, const Node *at)
{
    const Unit *best = planned;

    for (guint i = 0; i < units->len; i++) {
        const Unit *unit = &g_array_index(units, Unit, i);

        if (unit->level == planned->level &&
            routing_delay(unit->at, at) < routing_delay(best->at, at))
            best = unit;
    }
    return best->number;
}

static void choose_parents(GArray *units, const Shape *shape)
{
    for (guint i = 1; i < units->len; i++) {
        Unit *unit = &g_array_index(units, Unit, i);
        const Unit *planned = &g_array_index(units, Unit, (i - 1) / shape->fanout);

        unit->parent_number = domain_of(units, planned, unit->at);
    }
}

static bool add_server(Deployment *deployment, const Unit *unit, const char *role,
                       uint32_t priority, GError **error)
{
    Host *host = deploy_server_host(deployment, role, unit->at, error);

    if (!host)
        return false;

    Value *settings = value_table();

    value_set(settings, "level", value_integer(unit->level));
    value_set(settings, "unit", value_integer(unit->number));
    value_set(settings, "hierarchy", value_integer(unit->hierarchy));
    value_set(settings, "priority", value_integer(priority));
    value_set(settings, "serves", value_text(unit->parent_number ? "scoped" : "all"));
    if (unit->parent_number)
        value_set(settings, "prefer", value_integer(unit->parent_number));
    else
        value_set(settings, "top", value_bool(true));
    if (!unit->parent_number && deployment->groups->len > 0)
        value_set(settings, "groups", deploy_groups(deployment));
    return deploy_server(deployment, host, &hms_server_model, settings, error) != NULL;
}

static bool add_users(Deployment *deployment, const GArray *units, const Unit *unit, GError **error)
{
    for (size_t i = 0; unit->level == 1 && i < unit->host_count; i++) {
        Value *settings = value_table();

        value_set(settings, "hierarchy", value_integer(unit->hierarchy));
        value_set(settings, "prefer",
                  value_integer(domain_of(units, unit, host_switch(unit->hosts[i]))));
        if (!deploy_client(deployment, unit->hosts[i], &hms_user_model, settings, error))
            return false;
    }
    return true;
}

static bool deploy_hms(Deployment *deployment, const void *config, GError **error)
{
    const Shape *shape = config;

    if (!check_size(shape, error))
        return false;

    const guint count = deployment->hosts->len;
    g_autofree Host **hosts = g_memdup2(deployment->hosts->pdata, count * sizeof(Host *));
    g_autoptr(GArray) units = plan(deployment, shape, hosts, count);
    bool done = true;

    choose_parents(units, shape);
    value_set(deployment->result, "standby", value_table());
    for (guint i = 0; done && i < units->len; i++) {
        const Unit *unit = &g_array_index(units, Unit, i);

        done = add_server(deployment, unit, "hms", shape->standby ? shape->standby + 1 : 0, error);
        for (uint32_t priority = shape->standby; done && priority > 0; priority--)
            done = add_server(deployment, unit, "standby", priority, error);
    }
    for (guint i = 0; done && i < units->len; i++)
        done = add_users(deployment, units, &g_array_index(units, Unit, i), error);
    return done;
}

static const Option options[] = {
    {"levels", OPTION_COUNT, offsetof(Shape, levels), .fallback = "2", .min = 1,
     .max = HMS_MAX_LEVEL, .help = "levels of servers"},
    {"fanout", OPTION_COUNT, offsetof(Shape, fanout), .fallback = "4", .min = 1,
     .max = MOST_SERVERS, .help = "times as many servers at each level as at the one above"},
    {"standby", OPTION_COUNT, offsetof(Shape, standby), .fallback = "0", .max = 100,
     .help = "further candidates for each server's place, at the same switch"},
    {0},
};

const Architecture hms_architecture = {
    .name = "hms",
    .help = "a hierarchy of multicast servers; returns .hms (root first) and .standby",
    .options = options,
    .config_size = sizeof(Shape),
    .deploy = deploy_hms,
};
