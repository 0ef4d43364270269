#include "sim/present/diff/diff.h"

#include "sim/present/chart/fields.h"
#include "sim/present/diff/parting.h"
#include "sim/present/rerun.h"
#include "sim/study/escape.h"
#include "sim/study/quantity.h"
#include "sim/trace/store.h"

#include <inttypes.h>

static const char *const letters[] = {"A", "B"};

typedef struct {
    Protocols protocols;
    const Side *sides;
    Database *again[2];  /* the run, made again in full detail; NULL if it does not repeat */
    Database *traces[2]; /* that, or else the original */
    Detail detail;
    GString *out;
} Comparison;

static void comparison_clear(Comparison *comparison)
{
    for (int i = 0; i < 2; i++)
        g_clear_pointer(&comparison->again[i], database_close);
}

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Comparison, comparison_clear)

/* Names and messages come from traces, so each line is escaped. */
G_GNUC_PRINTF(2, 3) static void say(const Comparison *comparison, const char *format, ...)
{
    va_list arguments;

    va_start(arguments, format);

    g_autofree char *text = g_strdup_vprintf(format, arguments), *line = escape_line(text);

    va_end(arguments);
    g_string_append_printf(comparison->out, "%s\n", line);
}

static void start_section(const Comparison *comparison)
{
    g_string_append_c(comparison->out, '\n');
}

static Query *ask(const Comparison *comparison, int side, const char *sql)
{
    const Field run = field_count(comparison->sides[side].run);

    return query_new(comparison->sides[side].results->database, sql, FIELDS(run, run));
}

/* Tables of names and values. */

/* `other` is that of the other run, or NULL. Both are as the trace has them. */
typedef char *Shower(const Side *side, const char *name, const Value *own, const Value *other);

/* A trace has 1 and 0 for true and false. */
static char *show_parameter(const Side *side, const char *name, const Value *own,
                            G_GNUC_UNUSED const Value *other)
{
    const Sweep *sweep = side->results->sweep;
    const int parameter = sweep_find_parameter(sweep, name);
    const Value *given = parameter >= 0 ? sweep_value(sweep, side->run, (guint)parameter) : NULL;

    return given && given->kind == VALUE_BOOL ? value_describe(given) : g_strdup(own->text->str);
}

static char *show_metric(G_GNUC_UNUSED const Side *side, const char *name, const Value *own,
                         const Value *other)
{
    const double value = g_ascii_strtod(own->text->str, NULL);
    const double rival =
        other && other->text->len > 0 ? g_ascii_strtod(other->text->str, NULL) : value;

    return own->text->len > 0 ? quantity_format_apart(quantity_unit(name), value, rival)
                              : g_strdup("none");
}

static Value *read_named(const Comparison *comparison, int side, const char *sql)
{
    g_autoptr(Query) row = ask(comparison, side, sql);
    Value *table = value_table();

    while (query_next(row))
        value_set(table, query_text(row, 0), value_text(query_text(row, 1)));
    return table;
}

static guint add_difference(Grid *grid, const Side sides[2], Shower *show, const char *name,
                            const Value *a, const Value *b)
{
    const Value *const values[] = {a, b};

    if (a && b && value_equal(a, b))
        return 0;
    grid_new_row(grid);
    grid_add(grid, name);
    for (int i = 0; i < 2; i++) {
        g_autofree char *shown = values[i] ? show(&sides[i], name, values[i], values[1 - i]) : NULL;

        grid_add(grid, shown ? shown : "(absent)");
    }
    return 1;
}

static void compare_named(const Comparison *comparison, const char *what, const char *sql,
                          Shower *show)
{
    g_autoptr(Value) a = read_named(comparison, 0, sql);
    g_autoptr(Value) b = read_named(comparison, 1, sql);
    g_autoptr(Grid) grid = grid_new((const char *[]){"", letters[0], letters[1], NULL});
    guint count = 0;

    for (guint i = 0; i < a->fields->len; i++) {
        const Value *field = a->fields->pdata[i];

        count += add_difference(grid, comparison->sides, show, field->name, field,
                                value_get(b, field->name));
    }
    for (guint i = 0; i < b->fields->len; i++) {
        const Value *field = b->fields->pdata[i];

        count += value_get(a, field->name)
                     ? 0
                     : add_difference(grid, comparison->sides, show, field->name, NULL, field);
    }
    start_section(comparison);
    say(comparison, count > 0 ? "%s that differ:" : "%s do not differ.", what);
    if (count > 0)
        grid_write_text(grid, "  ", comparison->out);
}

/* The first file is the scenario. The others are matched by name, since a folder may have moved. */
static void compare_files(const Comparison *comparison)
{
    const GPtrArray *a = comparison->sides[0].results->sweep->source->files;
    const GPtrArray *b = comparison->sides[1].results->sweep->source->files;

    for (guint i = 0; i < a->len; i++) {
        const SourceFile *file = a->pdata[i];
        g_autofree char *name = g_path_get_basename(file->path);

        for (guint j = i > 0; j < (i > 0 ? b->len : 1); j++) {
            const SourceFile *other = b->pdata[j];
            g_autofree char *other_name = g_path_get_basename(other->path);

            if ((i == 0 || g_str_equal(name, other_name)) &&
                !g_bytes_equal(file->octets, other->octets))
                say(comparison, "The text of %s in A differs from that of %s in B.", file->path,
                    other->path);
        }
    }
}

/* Events. */

static void say_events(const Comparison *comparison, const GPtrArray *events)
{
    for (guint i = 0; i < events->len; i++) {
        const Event *event = events->pdata[i];

        say(comparison, "    %14.9f s  %s", event->time_s, event->text);
    }
}

static char **split_fields(const Comparison *comparison, int side, const Event *event)
{
    g_autoptr(GPtrArray) hosts = g_ptr_array_new_with_free_func(g_free);
    g_autoptr(Query) host =
        ask(comparison, side,
            "SELECT name FROM nodes WHERE " ROWS_OF_RUNS " AND kind = 'host' ORDER BY rowid");

    while (query_next(host))
        g_ptr_array_add(hosts, g_strdup(query_text(host, 0)));

    g_autofree char *fields =
        fields_describe(comparison->protocols, event->protocol, event->octets, hosts);

    return g_regex_split_simple(" (?=\\w+=)", fields, 0, 0);
}

static void say_first_octet(const Comparison *comparison, Event *const events[2])
{
    gsize sizes[2], at = 0;
    const uint8_t *a = g_bytes_get_data(events[0]->octets, &sizes[0]);
    const uint8_t *b = g_bytes_get_data(events[1]->octets, &sizes[1]);

    while (at < MIN(sizes[0], sizes[1]) && a[at] == b[at])
        at++;
    say(comparison, "  Its %zu octets in A and %zu in B first differ at offset %zu.", sizes[0],
        sizes[1], at);
}

static void say_content(const Comparison *comparison, const Parting *parting)
{
    g_auto(GStrv) a = split_fields(comparison, 0, parting->content[0]);
    g_auto(GStrv) b = split_fields(comparison, 1, parting->content[1]);
    char **const fields[] = {a, b};

    start_section(comparison);
    say(comparison, "The first message whose content differs, of %" PRIu64 "%s:", parting->contents,
        parting->first >= 0 ? " before anything else does" : "");
    say(comparison, "    %14.9f s  %s", parting->content[0]->time_s, parting->content[0]->text);
    for (int side = 0; side < 2; side++) {
        for (char **field = fields[side]; *field; field++) {
            if (!g_strv_contains((const char *const *)fields[1 - side], *field))
                say(comparison, "  In %s: %s", letters[side], *field);
        }
    }
    say_first_octet(comparison, parting->content);
}

static void say_takeover(const Comparison *comparison, int side, double since_s)
{
    const Field run = field_count(comparison->sides[side].run);
    g_autoptr(Query) step =
        query_new(comparison->traces[side],
                  "SELECT time_s, node, agent, name FROM steps WHERE " ROWS_OF_RUNS
                  " AND kind = 'takeover' AND time_s >= ?3 ORDER BY rowid LIMIT 1",
                  FIELDS(run, run, field_real(since_s)));

    if (query_next(step))
        say(comparison, "  The next takeover in %s is at %.9f s: %s/%s: %s", letters[side],
            query_real(step, 0), query_text(step, 1), query_text(step, 2), query_text(step, 3));
}

static void say_change(const Comparison *comparison, const Parting *parting)
{
    const Event *first = parting->after[parting->first]->pdata[0];

    start_section(comparison);
    say(comparison, "The first change in what happens is at %.9f s, only in %s: %s", first->time_s,
        letters[parting->first], first->text);
    if (parting->before->len > 0)
        say(comparison, "  What led to it, in both:");
    say_events(comparison, parting->before);
    for (int side = 0; side < 2; side++) {
        say(comparison,
            parting->after[side]->len > 0 ? "  Then only in %s:"
                                          : "  Nothing soon follows only in %s.",
            letters[side]);
        say_events(comparison, parting->after[side]);
    }
    for (int side = 0; side < 2 && comparison->detail.has_steps; side++)
        say_takeover(comparison, side, first->time_s);
    for (int side = 0; side < 2; side++) {
        g_autofree char *name = escape_shell(comparison->sides[side].name);

        say(comparison, "  To watch %s: atmcast view %s --run %" PRIu64 ", and open it at #t=%.9f",
            letters[side], name, comparison->sides[side].run, first->time_s);
    }
}

static void compare_events(const Comparison *comparison)
{
    g_autoptr(Query) a =
        events_open(comparison->traces[0], comparison->sides[0].run, comparison->detail);
    g_autoptr(Query) b =
        events_open(comparison->traces[1], comparison->sides[1].run, comparison->detail);
    g_auto(Parting) parting = {0};

    parting_find(&parting, (Query *[]){a, b});
    if (parting.contents > 0)
        say_content(comparison, &parting);
    if (parting.first >= 0) {
        say_change(comparison, &parting);
        return;
    }
    start_section(comparison);
    say(comparison, "The same %" PRIu64 " events happen in both, at the same times.",
        parting.shared);
    if (parting.contents == 0)
        say(comparison, "The fingerprints differ in something else, such as %s.",
            comparison->detail.level < TRACE_FRAMES
                ? "what the traces leave out"
                : "the content of packets, or the order of nodes or of events at one instant");
}

/* A run that does not repeat is taken as its trace has it, and the other is seen no better. */
static bool look_closer(Comparison *comparison, int side, SimTime timeout, GError **error)
{
    const Side *own = &comparison->sides[side];
    const Sweep *sweep = own->results->sweep;
    Database *original = own->results->database;
    const Rerun rerun = {comparison->protocols, sweep, own->run, timeout, .level = TRACE_FRAMES};
    g_autofree char *why_not = NULL;
    Detail *detail = &comparison->detail;

    comparison->again[side] = rerun_if_same(&rerun, original, NULL, &why_not, error);
    comparison->traces[side] = why_not ? original : comparison->again[side];
    if (!why_not)
        return comparison->again[side] != NULL;
    detail->level = MIN(detail->level, sweep->level);
    detail->has_steps &= database_has_table(original, "steps");
    detail->has_memberships &= database_has_table(original, "memberships");
    start_section(comparison);
    say(comparison, "%s does not repeat: %s.", letters[side], why_not);
    say(comparison, "So only what its trace of level '%s' holds is compared.%s",
        trace_level_names[sweep->level],
        sweep->level < TRACE_FRAMES ? " For more, let its own program make one of level 'frames'."
                                    : "");
    return true;
}

/* The whole. */

/* Gives its fingerprint, or "" if it has none. */
static char *introduce(const Comparison *comparison, int side)
{
    const Side *own = &comparison->sides[side];
    g_autofree char *title = sweep_title(own->results->sweep, own->run);
    g_autoptr(Query) run =
        ask(comparison, side,
            "SELECT fingerprint, status, error FROM runs WHERE run BETWEEN ?1 AND ?2");

    if (!query_next(run))
        return g_strdup("");
    say(comparison, "%s: %s, %s: %s%s%s, fingerprint %s", letters[side], own->name, title,
        query_text(run, 1), *query_text(run, 2) ? ": " : "", query_text(run, 2),
        *query_text(run, 0) ? query_text(run, 0) : "none");
    return g_strdup(query_text(run, 0));
}

/* A fingerprint does not tell how long a network stayed quiet at the end. */
static void compare_lengths(const Comparison *comparison)
{
    const char *const sql = "SELECT sim_s FROM runs WHERE run BETWEEN ?1 AND ?2";
    g_autoptr(Query) a = ask(comparison, 0, sql), b = ask(comparison, 1, sql);

    if (query_next(a) && query_next(b) && fabs(query_real(a, 0) - query_real(b, 0)) > 0)
        say(comparison, "A ends at %.9f s, and B at %.9f s.", query_real(a, 0), query_real(b, 0));
}

bool diff_write(Protocols protocols, const Side sides[2], SimTime timeout, GString *out,
                bool *do_part, GError **error)
{
    g_auto(Comparison) comparison = {protocols, sides, .detail = {TRACE_FRAMES, true, true}, out};
    g_autofree char *a = introduce(&comparison, 0);
    g_autofree char *b = introduce(&comparison, 1);

    compare_named(&comparison, "Parameters and seeds",
                  "SELECT name, value FROM params WHERE " ROWS_OF_RUNS
                  " UNION ALL SELECT '(seed)', seed FROM runs WHERE run = ?1"
                  " UNION ALL SELECT '(atmcast)', version FROM runs WHERE run = ?1",
                  show_parameter);
    compare_files(&comparison);
    compare_lengths(&comparison);
    *do_part = !*a || !g_str_equal(a, b);
    if (*do_part) {
        if (!look_closer(&comparison, 0, timeout, error) ||
            !look_closer(&comparison, 1, timeout, error))
            return false;
        compare_events(&comparison);
    } else {
        start_section(&comparison);
        say(&comparison, "The runs do not part: the network does the same in both.");
    }
    compare_named(&comparison, "Metrics",
                  "SELECT name, value FROM metrics WHERE " ROWS_OF_RUNS " ORDER BY rowid",
                  show_metric);
    for (int i = 0; i < 2; i++) {
        if (!database_check(sides[i].results->database, error) ||
            (comparison.again[i] && !database_check(comparison.again[i], error)))
            return false;
    }
    return true;
}
