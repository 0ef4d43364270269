#include "sim/study/reorder.h"

struct Reorder {
    ReorderSink *sink;
    void *context;
    GPtrArray *items; /* by number; NULL unless it waits */
    guint next;
};

Reorder *reorder_new(ReorderSink *sink, void *context)
{
    return g_memdup2(&(Reorder){sink, context, g_ptr_array_new(), 0}, sizeof(Reorder));
}

static void hand_on_next(Reorder *reorder)
{
    g_autoptr(Value) item = g_steal_pointer(&reorder->items->pdata[reorder->next]);

    if (item)
        reorder->sink(reorder->context, reorder->next, item);
    reorder->next++;
}

void reorder_put(Reorder *reorder, uint64_t number, const Value *item)
{
    if (number >= reorder->items->len)
        g_ptr_array_set_size(reorder->items, (gint)number + 1);
    reorder->items->pdata[number] = value_copy(item);
    while (reorder->next < reorder->items->len && reorder->items->pdata[reorder->next])
        hand_on_next(reorder);
}

void reorder_finish(Reorder *reorder)
{
    while (reorder->next < reorder->items->len)
        hand_on_next(reorder);
    g_ptr_array_unref(reorder->items);
    g_free(reorder);
}
