#include "sim/trace/losses.h"

enum { RUNS_KEPT = 16, USUAL_LINES = 8 };

/* Consecutive packets of one row. A packet that comes late is taken out of its row again. */
typedef struct {
    Span packets;
    guint row;
} Run;

/* One block with its rows: under overload, each pointer to follow is a wait for memory. */
typedef struct PairLosses {
    const Fault *fault; /* the last to take a packet, during the warm-up too */
    uint32_t struck;    /* that packet */

    uint32_t run_count; /* ever */
    uint32_t row_count;
    Run runs[RUNS_KEPT];
    Loss rows[];
} PairLosses;

/* Returns the index of the reason's row, or `count` if it has none. */
static guint find_reason(const Loss *rows, guint count, const Reason *reason)
{
    for (guint i = count; i-- > 0;) {
        if (reason_equal(&rows[i].reason, reason))
            return i;
    }
    return count;
}

static Loss empty_row(const Missing *missing)
{
    return (Loss){missing->pair, *missing->reason, .packets = 0};
}

static void add_to_row(Loss *row, SimTime sent)
{
    row->first = row->packets > 0 ? MIN(row->first, sent) : sent;
    row->last = row->packets++ > 0 ? MAX(row->last, sent) : sent;
}

/* It may move the pair's `losses`. */
static guint find_or_add_row(const Missing *missing)
{
    Pair *pair = missing->pair;
    const guint index = find_reason(pair->losses->rows, pair->losses->row_count, missing->reason);

    if (index == pair->losses->row_count) {
        pair->losses = g_realloc(pair->losses, sizeof(PairLosses) + (index + 1) * sizeof(Loss));
        pair->losses->rows[pair->losses->row_count++] = empty_row(missing);
    }
    return index;
}

static void add_to_runs(PairLosses *losses, guint row, uint32_t sequence)
{
    Run *run = &losses->runs[(losses->run_count - 1) % RUNS_KEPT];

    if (losses->run_count > 0 && run->row == row && run->packets.until == sequence)
        run->packets.until++;
    else
        losses->runs[losses->run_count++ % RUNS_KEPT] = (Run){{sequence, sequence + 1}, row};
}

void losses_add(const Missing *missing)
{
    Pair *pair = missing->pair;
    const uint32_t sequence = missing->sequence;

    if (!pair->losses)
        pair->losses = g_new0(PairLosses, 1);
    prefetch_lines(pair->losses, USUAL_LINES);
    if (missing->reason->fault && !missing->is_aftermath && sequence >= pair->losses->struck) {
        pair->losses->fault = missing->reason->fault;
        pair->losses->struck = sequence;
    }
    if (sequence < pair->stream->counted_from)
        return;

    const guint row = find_or_add_row(missing);

    add_to_row(&pair->losses->rows[row], missing->sent);
    add_to_runs(pair->losses, row, sequence);
}

/* The row of a packet that is too old to be remembered is a guess: the latest. */
static Loss *find_row(PairLosses *losses, uint32_t sequence)
{
    for (uint32_t i = 0; i < MIN(losses->run_count, RUNS_KEPT); i++) {
        const Run *run = &losses->runs[i];
        Loss *row = &losses->rows[run->row];

        if (run->packets.from <= sequence && sequence < run->packets.until && row->packets > 0)
            return row;
    }
    for (guint i = losses->row_count; i-- > 0;) {
        if (losses->rows[i].packets > 0)
            return &losses->rows[i];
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
    if (pair->losses)
        pair->losses->row_count = pair->losses->run_count = 0;
}

void losses_free(Pair *pair)
{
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
    GArray *rows = listing->rows;
    guint index = listing->first_row;

    if (!missing->reason || missing->sequence < missing->pair->stream->counted_from)
        return;
    if (index < rows->len)
        index += find_reason(&g_array_index(rows, Loss, index), rows->len - index, missing->reason);
    if (index == rows->len) {
        const Loss row = empty_row(missing);

        g_array_append_val(rows, row);
    }
    add_to_row(&g_array_index(rows, Loss, index), missing->sent);
}

void losses_list(const Flights *flights, Pair *pair, GArray *rows)
{
    Listing listing = {rows, rows->len};

    for (guint i = 0; pair->losses && i < pair->losses->row_count; i++) {
        const Loss *row = &pair->losses->rows[i];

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
