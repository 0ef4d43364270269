/* Frames that have been reassembled, and wait for the time at which their last cells arrive. */
#include "sim/atm/cell/path.h"

void completions_cancel(Port *port)
{
    Timetable *all = &port->fabric->completions, kept = {0};

    if (port->busy_until + port->transit < clock_now(port->path->clock))
        return;
    for (const HeapItem *item; (item = timetable_first(all)); timetable_remove_first(all)) {
        if (item->rank != port->rank) {
            timetable_add(&kept, *item);
        } else if (item->detail) {
            loss_report(item->subject, item->detail, LOSS_DOWN);
            frame_unref(item->detail);
        }
    }
    timetable_free(all);
    *all = kept;
    fabric_set_timer(port->fabric);
}

void completions_free(Fabric *fabric)
{
    for (uint32_t i = 0; i < timetable_count(&fabric->completions); i++) {
        Frame *frame = timetable_at(&fabric->completions, i)->detail;

        if (frame)
            frame_unref(frame);
    }
    timetable_free(&fabric->completions);
}
