#include "sim/fault/kinds.h"

#define ADDRESS_OF_KIND(name) &fault_##name,

const FaultKind *const fault_kinds[] = {FAULT_KINDS(ADDRESS_OF_KIND) NULL};

size_t fault_count_knobs(const FaultKind *kind)
{
    size_t count = 0;

    while (kind->knobs && kind->knobs[count].option)
        count++;
    g_assert(count <= FAULT_MOST_KNOBS);
    return count;
}

const FaultKind *fault_find_kind(const char *name, GError **error)
{
    const char *known[G_N_ELEMENTS(fault_kinds)];
    size_t count = 0;

    for (; fault_kinds[count]; count++) {
        known[count] = fault_kinds[count]->name;
        if (strcmp(known[count], name) == 0)
            return fault_kinds[count];
    }
    fail_unknown(error, "fault", name, known, count);
    return NULL;
}

static void fault_free(void *data)
{
    Fault *fault = data;

    timer_stop(fault->faults->world->clock, &fault->timer);
    if (fault->kind->free)
        fault->kind->free(fault);
    options_clear(fault->kind->options, fault->state);
    g_ptr_array_unref(fault->links);
    g_free(fault->state);
    g_free(fault->target);
    g_free(fault);
}

Faults *faults_new(World *world)
{
    Faults *faults = g_new(Faults, 1);

    *faults = (Faults){world, g_ptr_array_new_with_free_func(fault_free),
                       g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL),
                       .rejections = g_ptr_array_new()};
    return faults;
}

void faults_free(Faults *faults)
{
    g_clear_pointer(&faults->messages, message_faults_free);
    g_ptr_array_unref(faults->all);
    g_ptr_array_unref(faults->rejections);
    g_hash_table_unref(faults->streams);
    g_free(faults);
}

World *faults_world(const Faults *faults)
{
    return faults->world;
}

const GPtrArray *faults_all(const Faults *faults)
{
    return faults->all;
}

SimTime faults_last_change(const Faults *faults)
{
    SimTime last = 0;

    for (guint i = 0; i < faults->all->len; i++) {
        const Fault *fault = faults->all->pdata[i];
        const SimTime end = timer_is_running(&fault->timer) ? fault->timer.due : fault->end;

        last = MAX(last, end == TIME_NEVER ? fault->start : end);
    }
    return last;
}

bool fault_impairs(const Fault *fault)
{
    return fault->kind->effect == EFFECT_CELLS;
}

bool fault_hangs(const Fault *fault)
{
    return fault->kind->effect == EFFECT_HANG;
}

bool fault_covers_link(const Fault *fault, const Link *link)
{
    if (fault->kind->effect == EFFECT_CRASH)
        return link->ends[0] == fault->node || link->ends[1] == fault->node;
    return g_ptr_array_find(fault->links, link, NULL);
}

const Fault *faults_find_unsettling(const Faults *faults)
{
    for (guint i = 0; i < faults->all->len; i++) {
        const Fault *fault = faults->all->pdata[i];

        if (fault->end == TIME_NEVER && (!fault->kind->target || fault_impairs(fault)))
            return fault;
    }
    return NULL;
}

static void run_out(void *fault)
{
    fault_clear(fault);
}

Fault *fault_inject(Faults *faults, const FaultKind *kind, const Value *target,
                    const Value *options, GError **error)
{
    World *world = faults->world;

    if (!world_check_not_asking(world, error))
        return NULL;

    Fault *fault = g_new(Fault, 1);

    *fault = (Fault){faults->all->len + 1,
                     kind,
                     .start = clock_now(world->clock),
                     .end = TIME_NEVER,
                     .faults = faults,
                     .state = g_malloc0(kind->state_size),
                     .links = g_ptr_array_new()};
    timer_init(&fault->timer, run_out, fault);
    g_ptr_array_add(faults->all, fault); /* where observers look for what it destroys */
    if (!options_parse(kind->options, options, fault->state, error) ||
        !kind->begin(fault, target, error)) {
        g_ptr_array_remove(faults->all, fault);
        return NULL;
    }
    WORLD_NOTIFY(world, fault_started, fault->number);
    if (((const FaultState *)fault->state)->duration > 0)
        timer_start(world->clock, &fault->timer, ((const FaultState *)fault->state)->duration);
    return fault;
}

void fault_clear(Fault *fault)
{
    Clock *clock = fault->faults->world->clock;

    if (fault->end != TIME_NEVER)
        return;
    fault->end = clock_now(clock);
    timer_stop(clock, &fault->timer);
    fault->kind->end(fault);
}

Random fault_random(const Fault *fault)
{
    GHashTable *streams = fault->faults->streams;
    char *key = g_strconcat(fault->kind->name, " ", fault->target, NULL);
    const gsize earlier = GPOINTER_TO_SIZE(g_hash_table_lookup(streams, key));
    g_autofree char *name = g_strdup_printf("%s %zu", key, earlier);

    g_hash_table_insert(streams, key, GSIZE_TO_POINTER(earlier + 1));
    return random_stream(fault->faults->world->seed, "fault", name);
}

Link *fault_link_target(Fault *fault, const Value *target, GError **error)
{
    const Host *host = value_as_object(target, "host");
    Link *link = host ? host_link(host) : value_as_object(target, "link");

    if (host && !host_check_atm(host, error))
        return NULL;
    if (!link) {
        option_fail_expected(error, "a link", target);
        return NULL;
    }
    fault->target = g_strconcat(link->ends[0]->name, " - ", link->ends[1]->name, NULL);
    g_ptr_array_add(fault->links, link);
    return link;
}

void fault_describe_ends(GString *text, const Host *from, const Host *to)
{
    if (from)
        g_string_append_printf(text, " from %s", from->node->name);
    if (to)
        g_string_append_printf(text, " to %s", to->node->name);
}
