/* A cell is reported once its departure is fixed. Its row waits while a cut may still strike it. */
#include "sim/trace/cell_log.h"

#include "sim/core/ring.h"
#include "sim/trace/spool.h"

typedef struct {
    CellReport report; /* its frame may be gone */
    uint64_t serial;
} Cell;

struct CellLog {
    const Network *network;
    FILE *spool;
    GArray *by_port; /* of Ring of Cell, in order of arrival */
};

static void write_row(const CellLog *log, const CellReport *cell, uint64_t serial)
{
    static const char *const fates[] = {
        [CELL_CARRIED] = "carried",
        [CELL_DISCARDED] = "discarded",
        [CELL_LOST] = "lost",
        [CELL_DAMAGED] = "damaged",
    };

    spool_write(log->spool, TABLE_CELLS,
                FIELDS(field_number(serial), field_count(cell->index + 1),
                       field_integer(cell->last), field_time(cell->queued),
                       field_time(cell->arrives), field_count(cell->link->number + 1),
                       field_text(cell->from->name),
                       field_text(link_far_end(cell->link, cell->from)->name),
                       field_count(cell->label >> 16), field_count(cell->label & 0xffff),
                       field_text(fates[cell->fate])));
}

static Ring *cells_of(const CellLog *log, const Link *link, int side)
{
    g_array_set_size(log->by_port, 2 * log->network->links->len);
    return &g_array_index(log->by_port, Ring, 2 * link->number + (uint32_t)side);
}

/* Within a switch's latency, a cell still belongs to the link that brought it. */
static void write_arrived(const CellLog *log, Ring *cells, SimTime until)
{
    for (; cells->count > 0; ring_pop(cells)) {
        const Cell *cell = &RING_FIRST(cells, Cell);
        const Node *to = link_far_end(cell->report.link, cell->report.from);

        if (cell->report.arrives + to->config.latency > until)
            return;
        write_row(log, &cell->report, cell->serial);
    }
}

static void on_cell(void *context, const CellReport *report)
{
    const CellLog *log = context;
    Ring *cells = cells_of(log, report->link, link_side(report->link, report->from));

    write_arrived(log, cells, clock_now(log->network->clock));
    if (report->arrives == TIME_NEVER)
        write_row(log, report, report->frame->serial);
    else
        RING_PUSH(cells, Cell) = (Cell){*report, report->frame->serial};
}

static void on_link(void *context, const Link *link)
{
    const CellLog *log = context;

    for (int side = 0; side < 2 && !link_is_up(link); side++) {
        Ring *cells = cells_of(log, link, side);

        for (write_arrived(log, cells, clock_now(log->network->clock)); cells->count > 0;
             ring_pop(cells)) {
            Cell *cell = &RING_FIRST(cells, Cell);

            cell->report.arrives = TIME_NEVER;
            cell->report.fate = CELL_LOST;
            write_row(log, &cell->report, cell->serial);
        }
    }
}

CellLog *cell_log_new(Network *network, FILE *spool)
{
    CellLog *log = g_new(CellLog, 1);

    *log = (CellLog){network, spool, g_array_new(FALSE, TRUE, sizeof(Ring))};
    network_observe(network, &(AtmObserver){log, .cell = on_cell, .link_changed = on_link});
    return log;
}

void cell_log_finish(CellLog *log)
{
    for (guint i = 0; i < log->by_port->len; i++) {
        write_arrived(log, &g_array_index(log->by_port, Ring, i), TIME_NEVER);
        ring_free(&g_array_index(log->by_port, Ring, i));
    }
    g_array_unref(log->by_port);
    g_free(log);
}
