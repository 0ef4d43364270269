#include "sim/present/report/reasons.h"

#include "sim/present/report/html.h"
#include "sim/study/grid.h"
#include "sim/trace/reason.h"
#include "sim/trace/store.h"

#include <inttypes.h>

enum { MOST_RUNS = 24, MOST_REASONS = 3 };
enum { AT_COUNT, AT_SHARE, AT_CAUSE, AT_DETAIL, AT_PLACE, AT_PLACES, AT_FAULT };

/* A run's largest reasons, each with its worst place: SQLite takes that from the row of max(). */
#define SELECT_REASONS(table, count, detail) \
    "SELECT sum(n), 100.0 * sum(n) / sum(sum(n)) OVER (), cause, detail, place, count(place), " \
    "(SELECT kind || ' ' || target FROM faults WHERE " ROWS_OF_RUNS " AND fault = r.fault), " \
    "max(n) FROM (SELECT sum(" count ") AS n, cause, " detail \
    " AS detail, place, fault FROM " table " WHERE " ROWS_OF_RUNS \
    " GROUP BY 2, 3, 4, 5) AS r GROUP BY cause, detail, fault " \
    "ORDER BY 1 DESC, 3, 4, 7 LIMIT ?3"

typedef struct {
    const char *table, *counted, *sql;
    char *(*describe)(Query *reason);
} Subject;

static char *describe_loss(Query *reason)
{
    const char *detail = query_text(reason, AT_DETAIL);

    return g_strconcat(query_text(reason, AT_CAUSE), *detail ? ": " : "", detail, NULL);
}

static char *describe_refusal(Query *reason)
{
    g_autofree char *cause =
        refusal_describe((Refusal){.cause = (Cause)query_integer(reason, AT_CAUSE)});

    return g_strdup_printf("%s (%s VCs)", cause, query_text(reason, AT_DETAIL));
}

static const Subject subjects[] = {
    {"losses", "packets lost", SELECT_REASONS("losses", "packets", "detail"), describe_loss},
    {"refusals", "calls refused", SELECT_REASONS("refusals", "calls", "role"), describe_refusal},
};

static char *describe_place(Query *reason)
{
    const int64_t others = query_integer(reason, AT_PLACES) - 1;

    return others > 0
               ? g_strdup_printf("%s and %" PRId64 " more", query_text(reason, AT_PLACE), others)
               : g_strdup(query_text(reason, AT_PLACE));
}

static bool add_run(const Results *results, const Subject *subject, uint64_t run, Grid *grid)
{
    g_autoptr(Query) reason =
        query_new(results->database, subject->sql,
                  FIELDS(field_count(run), field_count(run), field_integer(MOST_REASONS)));
    bool has_any = false;

    for (; query_next(reason); has_any = true) {
        grid_new_row(grid);
        grid_take(grid, has_any ? g_strdup("") : sweep_title(results->sweep, run));
        grid_take(grid, subject->describe(reason));
        grid_take(grid, describe_place(reason));
        grid_add(grid, query_text(reason, AT_FAULT));
        grid_add(grid, query_text(reason, AT_COUNT));
        grid_take(grid, g_strdup_printf("%.1f%%", query_real(reason, AT_SHARE)));
    }
    return has_any;
}

static void write_subject(const Results *results, const Subject *subject, GString *page)
{
    const uint64_t seeds = results->sweep->seeds;
    g_autoptr(Grid) grid = grid_new(
        (const char *[]){"run", "cause", "place", "fault", subject->counted, "share", NULL});
    guint shown = 0;

    grid->text_columns = 4;
    for (uint64_t first = 1; first <= results->runs && shown < MOST_RUNS; first += seeds) {
        uint64_t run = first;

        while (run < first + seeds && !add_run(results, subject, run, grid))
            run++;
        shown += run < first + seeds;
    }
    if (shown > 0)
        grid_write_html(grid, page);
}

void reasons_write(const Results *results, GString *page)
{
    const gsize before = page->len;

    for (size_t i = 0; i < G_N_ELEMENTS(subjects); i++) {
        if (database_has_table(results->database, subjects[i].table))
            write_subject(results, &subjects[i], page);
    }
    if (page->len > before)
        html_add(page,
                 "<p class=\"note\">The %d largest reasons in the first run of each combination "
                 "that has any, for at most %d runs. The place that is named had the most. With "
                 "<code>no_path</code>, no VC or leaf led on from there. The tables "
                 "<code>losses</code> and <code>refusals</code> have all.</p>\n",
                 MOST_REASONS, MOST_RUNS);
}
