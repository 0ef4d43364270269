/* Expectations about control messages: how many, in what order, and never. */
#include "sim/core/units.h"
#include "sim/script/checks/expect.h"
#include "sim/script/checks/record.h"
#include "sim/script/engine/convert.h"
#include "sim/script/engine/object.h"
#include "sim/script/subjects.h"

static GPtrArray *filters_new(void)
{
    return g_ptr_array_new_with_free_func(filter_free);
}

static const Message *message_at(const GArray *messages, guint index)
{
    return &g_array_index(messages, Message, index);
}

/* Adds the first argument to `filters`, and returns what it matches so far. */
static GArray *select_by_argument(Invocation *call, GPtrArray *filters, GError **error)
{
    const Value *given;

    if (!argument_value(call, 1, &given, error) ||
        (!given && !argument_fail_expected(call, 1, "a message's name or a filter", error)))
        return NULL;

    Filter *filter = filter_new(call->script->world->protocols, given, false, error);

    g_ptr_array_add(filters, filter);
    return filter ? record_select(call->script, filter, error) : NULL;
}

static bool sim_expect_count(Invocation *call, GError **error)
{
    g_autoptr(GPtrArray) filters = filters_new();
    g_autoptr(GArray) messages = select_by_argument(call, filters, error);
    g_auto(Claim) claim = {0};
    uint32_t count = 0;

    if (!messages || !argument_as(call, 2, OPTION_COUNT, &count, error) ||
        !claim_take(call, 3, &claim, error))
        return false;
    if (messages->len != count) {
        g_autofree char *wanted = filter_describe(filters->pdata[0]);
        g_autofree char *finding =
            g_strdup_printf("expected %u × %s, got %u", count, wanted, messages->len);

        claim_fail(call->script, &claim, finding, filters);
    }
    lua_pushboolean(call->lua, messages->len == count);
    return true;
}

/* Sequences. Each step keeps every message that can stand for it, since the first may be too early.
 */

typedef struct {
    GArray *messages;
    GArray *previous; /* of guint: for each, the message of the step before that it follows */
    GArray *mistimed; /* the first that matched and came in order, but at the wrong time */
} Step;

static void clear_step(void *data)
{
    const Step *step = data;

    g_array_unref(step->messages);
    g_array_unref(step->previous);
    g_array_unref(step->mistimed);
}

static bool is_earlier(const Message *a, const Message *b)
{
    return a->sent < b->sent || (a->sent == b->sent && a->sending < b->sending);
}

/* Of the messages that are early enough, the latest is the likeliest to be `within` reach. */
static Step follow(const GArray *before, const Filter *filter, const GArray *candidates)
{
    const Step step = {messages_new(), g_array_new(FALSE, FALSE, sizeof(guint)), messages_new()};
    guint early_enough = 0;

    for (guint i = 0; i < candidates->len; i++) {
        const Message *message = message_at(candidates, i);

        while (early_enough < before->len &&
               is_earlier(message_at(before, early_enough), message) &&
               message->sent - message_at(before, early_enough)->sent >= filter->after)
            early_enough++;

        const guint latest = early_enough - 1;

        if (early_enough > 0 &&
            message->sent - message_at(before, latest)->sent <= filter->within) {
            messages_append(step.messages, message);
            g_array_append_val(step.previous, latest);
        } else if (step.mistimed->len == 0 && is_earlier(message_at(before, 0), message)) {
            messages_append(step.mistimed, message);
        }
    }
    return step;
}

static char *describe_window(const Filter *filter)
{
    g_autofree char *least = units_format_duration(filter->after);
    g_autofree char *most = units_format_duration(filter->within);

    if (filter->within == TIME_NEVER)
        return filter->after > 0 ? g_strdup_printf(" at least %s", least) : g_strdup("");
    return filter->after > 0 ? g_strdup_printf(" from %s to %s", least, most)
                             : g_strdup_printf(" within %s", most);
}

static char *describe_missing_step(const GPtrArray *filters, guint index, const GArray *before,
                                   const Step *step)
{
    const Filter *filter = filters->pdata[index];
    g_autofree char *wanted = filter_describe(filter), *window = describe_window(filter);
    g_autofree char *reference =
        index > 0 ? message_describe(message_at(before, 0)) : units_format_duration(filter->since);
    GString *finding = g_string_new(NULL);

    g_string_printf(finding, "step %u of %u: no %s", index + 1, filters->len, wanted);
    if (index > 0 || *window)
        g_string_append_printf(finding, "%s after %s", window, reference);
    if (step->mistimed->len > 0) {
        g_autofree char *time = units_format_duration(message_at(step->mistimed, 0)->sent);

        g_string_append_printf(finding, "; one was sent at %s", time);
    }
    return g_string_free(finding, FALSE);
}

/* The sequence that ends first, as a list of messages. */
static void push_match(Script *script, const GArray *steps)
{
    guint index = 0;

    lua_createtable(script->lua, (int)steps->len, 0);
    for (guint i = steps->len; i > 0; i--) {
        const Step *step = &g_array_index(steps, Step, i - 1);
        g_autoptr(Value) table =
            message_value(script->world->protocols, message_at(step->messages, index));

        convert_push(script->lua, table);
        lua_rawseti(script->lua, -2, i);
        index = g_array_index(step->previous, guint, index);
    }
}

static bool match_sequence(Script *script, const GPtrArray *filters, const Claim *claim,
                           GError **error)
{
    g_autoptr(GArray) steps = g_array_new(FALSE, FALSE, sizeof(Step));
    g_autoptr(GArray) start = g_array_new(FALSE, FALSE, sizeof(Message));
    const Message origin = {.sent = ((const Filter *)filters->pdata[0])->since};
    const GArray *before = g_array_append_val(start, origin);

    g_array_set_clear_func(steps, clear_step);
    for (guint i = 0; i < filters->len; i++) {
        g_autoptr(GArray) candidates = record_select(script, filters->pdata[i], error);

        if (!candidates)
            return false;

        const Step step = follow(before, filters->pdata[i], candidates);

        g_array_append_val(steps, step);
        if (step.messages->len == 0) {
            g_autofree char *finding = describe_missing_step(filters, i, before, &step);

            claim_fail(script, claim, finding, filters);
            lua_pushnil(script->lua);
            return true;
        }
        before = step.messages;
    }
    push_match(script, steps);
    return true;
}

static bool sim_expect_sequence(Invocation *call, GError **error)
{
    g_autoptr(GPtrArray) filters = filters_new();
    g_auto(Claim) claim = {0};
    const Value *steps;

    if (!argument_value(call, 1, &steps, error))
        return false;
    if (!steps || steps->kind != VALUE_TABLE || steps->items->len == 0 || steps->fields->len > 0)
        return argument_fail_expected(call, 1, "a list of filters", error);
    for (guint i = 0; i < steps->items->len; i++) {
        Filter *filter =
            filter_new(call->script->world->protocols, steps->items->pdata[i], true, error);

        if (!filter) {
            g_prefix_error(error, "step %u: ", i + 1);
            return false;
        }
        g_ptr_array_add(filters, filter);
    }
    return claim_take(call, 2, &claim, error) &&
           match_sequence(call->script, filters, &claim, error);
}

/* Never. A watch judges messages in an event of its own, since an observer may run no Lua. */

typedef struct {
    GPtrArray *filters; /* just one */
    Claim claim;
    bool active;
    GArray *suspects;
} Watch;

typedef struct {
    Script *script;
    GPtrArray *all;
    Timer timer;
} Watches;

static void free_watch(void *data)
{
    Watch *watch = data;

    g_ptr_array_unref(watch->filters);
    claim_clear(&watch->claim);
    g_array_unref(watch->suspects);
    g_free(watch);
}

static void fail_watch(Script *script, Watch *watch, const Message *message)
{
    g_autofree char *wanted = filter_describe(watch->filters->pdata[0]);
    g_autofree char *found = message_describe(message);
    g_autofree char *finding = g_strdup_printf("expected no %s, got %s", wanted, found);

    watch->active = false;
    claim_fail(script, &watch->claim, finding, watch->filters);
}

static void judge(Script *script, Watch *watch)
{
    if (watch->suspects->len == 0)
        return;

    g_autoptr(GArray) suspects = watch->suspects;

    watch->suspects = messages_new();
    for (guint i = 0; i < suspects->len && watch->active; i++) {
        if (filter_matches(watch->filters->pdata[0], script, message_at(suspects, i)))
            fail_watch(script, watch, message_at(suspects, i));
    }
}

static void judge_all(void *context)
{
    const Watches *watches = context;

    for (guint i = 0; i < watches->all->len; i++)
        judge(watches->script, watches->all->pdata[i]);
}

static void on_message(void *context, const Message *message)
{
    Watches *watches = context;

    for (guint i = 0; i < watches->all->len; i++) {
        const Watch *watch = watches->all->pdata[i];

        if (watch->active && filter_admits(watch->filters->pdata[0], message)) {
            messages_append(watch->suspects, message);
            timer_start(watches->script->world->clock, &watches->timer, 0);
        }
    }
}

static bool sim_expect_never(Invocation *call, GError **error)
{
    Watches *watches = call->state;
    Watch *watch = g_new(Watch, 1);

    *watch = (Watch){filters_new(), .suspects = messages_new()};
    g_ptr_array_add(watches->all, watch);

    g_autoptr(GArray) so_far = select_by_argument(call, watch->filters, error);

    if (!so_far)
        return false;
    if (value_get(((const Filter *)watch->filters->pdata[0])->given, "lost"))
        return fail_input(error, "a message is judged as it is sent, so 'lost' cannot count; "
                                 "use sim.expect_count afterwards");
    if (!claim_take(call, 2, &watch->claim, error))
        return false;
    watch->active = true;
    if (so_far->len > 0)
        fail_watch(call->script, watch, message_at(so_far, 0));
    record_listen(call->script, on_message, watches);
    object_push(call->lua, "watch", watch);
    return true;
}

static bool cancel_watch(Invocation *call, G_GNUC_UNUSED GError **error)
{
    judge(call->script, call->self);
    ((Watch *)call->self)->active = false;
    return true;
}

static void open_watches(Script *script, void *state)
{
    Watches *watches = state;

    watches->script = script;
    watches->all = g_ptr_array_new_with_free_func(free_watch);
    timer_init(&watches->timer, judge_all, watches);
}

static void finish_watches(G_GNUC_UNUSED Script *script, void *state)
{
    judge_all(state);
}

static void close_watches(Script *script, void *state)
{
    timer_stop(script->world->clock, &((Watches *)state)->timer);
    g_ptr_array_unref(((Watches *)state)->all);
}

static const Binding bindings[] = {
    {"sim.expect_count", "filter, count, message", sim_expect_count, NULL},
    {"sim.expect_sequence", "steps, message", sim_expect_sequence, NULL},
    {"sim.expect_never", "filter, message", sim_expect_never, NULL},
    {"watch:cancel", "", cancel_watch, NULL},
    {0},
};

const Subject expect_messages_subject = {bindings, sizeof(Watches), open_watches, finish_watches,
                                         .close = close_watches};
