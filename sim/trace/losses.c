#include "sim/trace/losses.h"

enum { RUNS_KEPT = 16 };

/* Consecutive packets of one row. A packet that comes late is taken out of its row again. */
typedef struct {
    Span packets;
    guint row;
} Run;

typedef struct PairLosses {
    GArray *rows; /* of Loss */
    Run runs[RUNS_KEPT];
    uint32_t run_count; /* ever */

    const Fault *fault; /* the last to take a packet, during the warm-up too */
    uint32_t struck;    /* that packet */
} PairLosses;

static guint add_to_rows(GArray *rows, guint first_row, const Missing *missing)
{
    guint index = rows->len;

    while (index > first_row &&
           !reason_equal(&g_array_index(rows, Loss, index - 1).reason, missing->reason))
        index--;
    if (index == first_row) {
        const Loss fresh = {missing->pair, *missing->reason, .packets = 0};

        index = g_array_append_val(rows, fresh)->len;
    }

    Loss *row = &g_array_index(rows, Loss, index - 1);

    row->first = row->packets > 0 ? MIN(row->first, missing->sent) : missing->sent;
    row->last = row->packets++ > 0 ? MAX(row->last, missing->sent) : missing->sent;
    return index - 1;
}

void losses_add(const Missing *missing)
{
    Pair *pair = missing->pair;
    const uint32_t sequence = missing->sequence;

    if (!pair->losses) {
        pair->losses = g_new0(PairLosses, 1);
        pair->losses->rows = g_array_new(FALSE, FALSE, sizeof(Loss));
    }

    PairLosses *losses = pair->losses;

    if (missing->reason->fault && !missing->is_aftermath && sequence >= losses->struck) {
        losses->fault = missing->reason->fault;
        losses->struck = sequence;
    }
    if (sequence < pair->stream->counted_from)
        return;

    const guint row = add_to_rows(losses->rows, 0, missing);
    Run *run = &losses->runs[(losses->run_count - 1) % RUNS_KEPT];

    if (losses->run_count > 0 && run->row == row && run->packets.until == sequence)
        run->packets.until++;
    else
        losses->runs[losses->run_count++ % RUNS_KEPT] = (Run){{sequence, sequence + 1}, row};
}

/* The row of a packet that is too old to be remembered is a guess: the latest. */
static Loss *find_row(const PairLosses *losses, uint32_t sequence)
{
    for (uint32_t i = 0; i < MIN(losses->run_count, RUNS_KEPT); i++) {
        const Run *run = &losses->runs[i];
        Loss *row = &g_array_index(losses->rows, Loss, run->row);

        if (run->packets.from <= sequence && sequence < run->packets.until && row->packets > 0)
            return row;
    }
    for (guint i = losses->rows->len; i-- > 0;) {
        if (g_array_index(losses->rows, Loss, i).packets > 0)
            return &g_array_index(losses->rows, Loss, i);
    }
    return NULL;
}

bool losses_take_back(Pair *pair, uint32_t sequence, LossCause *cause)
{
    Loss *row = pair->losses && sequence >= pair->stream->counted_from
                    ? find_row(pair->losses, sequence)
                    : NULL;

    if (!row)
        return false;
    row->packets--;
    *cause = row->reason.cause;
    return true;
}

void losses_reset(Pair *pair)
{
    if (!pair->losses)
        return;
    g_array_set_size(pair->losses->rows, 0);
    pair->losses->run_count = 0;
}

void losses_free(Pair *pair)
{
    if (pair->losses)
        g_array_unref(pair->losses->rows);
    g_clear_pointer(&pair->losses, g_free);
}

const Fault *losses_last_fault(const Pair *pair, uint32_t from, SimTime sent)
{
    const Fault *fault = pair->losses ? pair->losses->fault : NULL;

    return fault && pair->losses->struck >= from && fault->start <= sent ? fault : NULL;
}

typedef struct {
    GArray *rows;
    guint first_row;
} Listing;

static void list_overdue(void *context, const Missing *missing)
{
    const Listing *listing = context;

    if (missing->reason && missing->sequence >= missing->pair->stream->counted_from)
        add_to_rows(listing->rows, listing->first_row, missing);
}

void losses_list(const Flights *flights, Pair *pair, GArray *rows)
{
    Listing listing = {rows, rows->len};

    for (guint i = 0; pair->losses && i < pair->losses->rows->len; i++) {
        const Loss *row = &g_array_index(pair->losses->rows, Loss, i);

        if (row->packets > 0)
            g_array_append_vals(rows, row, 1);
    }
    flights_visit_awaited(flights, pair, list_overdue, &listing);
}

bool losses_latest(const Flights *flights, Pair *pair, SimTime since, Reason *reason)
{
    g_autoptr(GArray) rows = g_array_new(FALSE, FALSE, sizeof(Loss));
    bool found = false;

    losses_list(flights, pair, rows);
    for (guint i = 0; i < rows->len; i++) {
        const Loss *row = &g_array_index(rows, Loss, i);

        if (row->last >= since) {
            since = row->last;
            *reason = row->reason;
            found = true;
        }
    }
    return found;
}
