#include "sim/topology/statements.h"

#include "sim/topology/distance.h"
#include "sim/topology/remarks.h"
#include "sim/topology/speed_label.h"

#include <math.h>
#include <string.h>

enum { MOST_NAMES_LISTED = 8 };

/* Where an edge has several, the lowest counts. Those that an option names come by their order. */
typedef enum { RANK_EXACT, RANK_WITH_UNIT, RANK_BARE, RANK_LABEL, RANK_TYPE, RANK_CAPTION } Rank;

static const struct {
    const char *noun, *example, *from_option, *unit_option;
    const char *units[5];
} terms[QUANTITIES] = {
    {"rate", "155Mbps", "rate_from", "rate_unit", {"bps", "kbps", "Mbps", "Gbps"}},
    {"delay", "20ms", "delay_from", "delay_unit", {"ns", "us", "ms", "s"}},
    {"length", "120km", "length_from", "length_unit", {"m", "km", "mi"}},
};

/* The Topology Zoo's ways of giving a speed, and captions, which may hold one. */
static const struct {
    const char *key;
    Rank rank;
} speed_columns[] = {
    {"linkspeedraw", RANK_EXACT}, {"linklabel", RANK_LABEL}, {"linktype", RANK_TYPE},
    {"linknote", RANK_CAPTION},   {"label", RANK_CAPTION},   {"edgelabel", RANK_CAPTION},
    {"type", RANK_CAPTION},
};

/* What is made of one column. */
typedef struct Use {
    const Column *column;
    Quantity quantity; /* QUANTITIES if it is not read */
    unsigned rank;
    bool is_chosen; /* by an option */
    bool is_prose;  /* it may hold a speed among other words, or none */

    const Column *unit_column; /* as LinkSpeedUnits is to LinkSpeed */
    double unit;               /* of its bare numbers */
    bool is_unit_guessed;

    const GraphEdge *last_edge; /* whose own value hides the default */
    unsigned links, bare, guessed, inexact, unreadable;
    const Attribute *first_unreadable;
} Use;

struct Statements {
    const Graph *graph;
    const Reading *readings;
    Use *uses; /* by the column's number */
    size_t count;
};

static const char *meaning_of(const Column *column)
{
    return column->read_as ? column->read_as : column->name;
}

/* Choosing the columns. */

static void recognise(Use *use)
{
    const char *name = meaning_of(use->column);

    use->quantity = quantity_named(name);
    if (use->quantity != QUANTITIES)
        use->rank = quantity_unit_in_name(use->quantity, name) > 0 ? RANK_WITH_UNIT : RANK_BARE;
    for (size_t i = 0; i < G_N_ELEMENTS(speed_columns); i++) {
        if (strcmp(use->column->key, speed_columns[i].key) != 0)
            continue;
        use->quantity = QUANTITY_RATE;
        use->rank = speed_columns[i].rank;
        use->is_prose = use->rank != RANK_EXACT;
    }
}

/* To name the attribute with the lengths is to prefer it to any delay. */
static bool is_settled(const Statements *statements, Quantity quantity)
{
    const Reading *readings = statements->readings;
    const GPtrArray *lengths = readings[QUANTITY_LENGTH].from;

    return readings[quantity].is_replaced || readings[quantity].from ||
           (quantity == QUANTITY_DELAY && lengths && lengths->len > 0);
}

static bool fail_no_column(const Statements *statements, const char *name, GError **error)
{
    g_autofree const char **names = g_new(const char *, statements->count + 1);

    for (size_t i = 0; i < statements->count; i++)
        names[i] = statements->uses[i].column->name;
    return fail_unknown(error, "edge attribute", name, names, statements->count);
}

static bool apply_reading(Statements *statements, Quantity quantity, GError **error)
{
    const Reading *reading = &statements->readings[quantity];
    const char *const *units = terms[quantity].units;

    if (reading->unit && quantity_unit_size(quantity, reading->unit) == 0) {
        g_autofree char *known = g_strjoinv(", ", (char **)units);

        return fail_input(error, "option '%s': expected one of %s, got '%s'",
                          terms[quantity].unit_option, known, reading->unit);
    }
    for (guint i = 0; reading->from && i < reading->from->len; i++) {
        const char *name = reading->from->pdata[i];
        const Column *column = attributes_find_column(statements->graph->attributes, name);

        if (!column) {
            fail_no_column(statements, name, error);
            g_prefix_error(error, "%s: option '%s': ", statements->graph->name,
                           terms[quantity].from_option);
            return false;
        }
        if (statements->uses[column->number].is_chosen)
            return fail_input(error, "option '%s': '%s' is named twice",
                              terms[quantity].from_option, name);
        statements->uses[column->number] = (Use){column, quantity, i, .is_chosen = true};
    }
    return true;
}

/* Finding the units. */

static double bare_number(const Statements *statements, const Use *use, const GraphEdge *edge)
{
    const Attribute *attribute =
        attributes_get(statements->graph->attributes, edge->attributes, use->column);
    double number, unit;

    return attribute && quantity_parse(use->quantity, attribute->text, &number, &unit) && unit == 0
               ? number
               : NAN;
}

/* No route is a hundred times as long as the great circle. */
static bool seems_in_metres(const Statements *statements, const Use *use)
{
    const Graph *graph = statements->graph;
    double stated = 0, direct_km = 0;

    for (size_t i = 0; graph->coordinates == COORDINATES_DEGREES && i < graph->edge_count; i++) {
        const GraphEdge *edge = &graph->edges[i];
        const double length = bare_number(statements, use, edge);
        const double km =
            distance_on_earth_km(&graph->nodes[edge->source], &graph->nodes[edge->target]);

        if (length > 0 && km > 0) {
            stated += length;
            direct_km += km;
        }
    }
    return stated > 100 * direct_km;
}

/* A million Mb/s is less likely than a million bit/s. */
static bool seems_in_bits(const Statements *statements, const Use *use)
{
    for (size_t i = 0; i < statements->graph->edge_count; i++) {
        if (bare_number(statements, use, &statements->graph->edges[i]) >= 1e6)
            return true;
    }
    return false;
}

static const char *guess_unit(const Statements *statements, const Use *use)
{
    if (use->quantity == QUANTITY_RATE)
        return seems_in_bits(statements, use) ? "bps" : "Mbps";
    if (use->quantity == QUANTITY_LENGTH)
        return seems_in_metres(statements, use) ? "m" : "km";
    return "ms";
}

/* As "delay_unit" is to "delay", at each edge or once for the graph. Returns the latter's size. */
static double find_companion(const Statements *statements, Use *use)
{
    const Attributes *attributes = statements->graph->attributes;
    double size = 0;

    for (const char *const *ending = (const char *const[]){"unit", "units", NULL}; *ending;
         ending++) {
        g_autofree char *name = g_strconcat(use->column->key, *ending, NULL);
        const char *unit = attributes_of_graph(attributes, name);

        if (!use->unit_column)
            use->unit_column = attributes_find_column(attributes, name);
        size = unit ? quantity_unit_size(use->quantity, unit) : size;
    }
    return size;
}

static void find_unit(const Statements *statements, Use *use)
{
    const char *option = statements->readings[use->quantity].unit;
    const char *usual = use->column->usual_unit;
    const double of_graph = find_companion(statements, use);

    use->unit = strcmp(use->column->key, "linkspeedraw") == 0
                    ? 1
                    : quantity_unit_in_name(use->quantity, meaning_of(use->column));
    if (use->unit == 0)
        use->unit = of_graph;
    if (option && (use->unit == 0 || use->is_chosen))
        use->unit = quantity_unit_size(use->quantity, option);
    if (use->unit > 0)
        return;

    const char *guess = guess_unit(statements, use);
    const bool is_belied = usual && strcmp(usual, "km") == 0 && strcmp(guess, "m") == 0;

    use->is_unit_guessed = !usual || is_belied || quantity_unit_size(use->quantity, usual) == 0;
    use->unit = quantity_unit_size(use->quantity, use->is_unit_guessed ? guess : usual);
}

Statements *statements_new(const Graph *graph, const Reading readings[QUANTITIES], GError **error)
{
    const GPtrArray *columns = graph->attributes->columns;
    Statements *statements = g_new(Statements, 1);

    *statements = (Statements){graph, readings, g_new0(Use, columns->len), columns->len};
    for (size_t i = 0; i < statements->count; i++) {
        Use *use = &statements->uses[i];

        use->column = columns->pdata[i];
        recognise(use);
        if (use->quantity != QUANTITIES && is_settled(statements, use->quantity))
            use->quantity = QUANTITIES;
    }
    for (Quantity quantity = 0; quantity < QUANTITIES; quantity++) {
        if (!apply_reading(statements, quantity, error)) {
            statements_free(statements);
            return NULL;
        }
    }
    for (size_t i = 0; i < statements->count; i++) {
        if (statements->uses[i].quantity != QUANTITIES && !statements->uses[i].is_prose)
            find_unit(statements, &statements->uses[i]);
    }
    return statements;
}

void statements_free(Statements *statements)
{
    g_free(statements->uses);
    g_free(statements);
}

/* Reading an edge. */

static bool read_prose(const char *text, Statement *statement)
{
    const bool is_zoos = g_str_has_prefix(statement->source->column->key, "link");
    const SpeedLabel label = speed_label_read(text, is_zoos);

    statement->amount = label.rate_bps;
    statement->is_inexact = label.is_inexact;
    return quantity_is_in_range(QUANTITY_RATE, label.rate_bps);
}

static bool read_amount(const Statements *statements, const GraphEdge *edge, const char *text,
                        Statement *statement)
{
    const Use *use = statement->source;
    const Attribute *companion =
        attributes_get(statements->graph->attributes, edge->attributes, use->unit_column);
    double number, unit;

    if (!quantity_parse(use->quantity, text, &number, &unit))
        return false;
    statement->is_bare = unit == 0 && !companion;
    statement->is_guess = statement->is_bare && use->is_unit_guessed;
    if (unit == 0)
        unit = companion ? quantity_unit_size(use->quantity, companion->text) : use->unit;
    statement->amount = number * unit;
    if (use->quantity == QUANTITY_RATE) /* as units_parse_rate rounds */
        statement->amount = floor(statement->amount * 1000 + 0.5) / 1000;
    return unit > 0 && quantity_is_in_range(use->quantity, statement->amount);
}

static bool note_unreadable(const Statements *statements, Use *use, const Attribute *attribute,
                            GError **error)
{
    if (use->is_chosen || use->rank == RANK_EXACT)
        return fail_input(error,
                          "%s:%u: %s: expected a %s that a link can have, such as %s, got '%s'",
                          statements->graph->name, attribute->line, use->column->name,
                          terms[use->quantity].noun, terms[use->quantity].example, attribute->text);
    if (use->unreadable++ == 0)
        use->first_unreadable = attribute;
    return true;
}

static bool outranks(const Use *use, const Use *other)
{
    return !other || use->rank < other->rank || (use->rank == other->rank && use < other);
}

bool statements_read(Statements *statements, const GraphEdge *edge, Quantity quantity,
                     Statement *statement, GError **error)
{
    const Attributes *attributes = statements->graph->attributes;

    *statement = (Statement){0};
    if (statements->readings[quantity].is_replaced)
        return true;
    for (const Attribute *attribute = attributes_head(attributes, edge->attributes); attribute;
         attribute = attributes_head(attributes, attribute->rest)) {
        Use *use = &statements->uses[attribute->column];
        Statement found = {use, .quantity = quantity};

        if (use->quantity != quantity || use->last_edge == edge)
            continue;
        use->last_edge = edge;
        if (!outranks(use, statement->source) || quantity_is_absent(attribute->text))
            continue;
        if (use->is_prose ? read_prose(attribute->text, &found)
                          : read_amount(statements, edge, attribute->text, &found))
            *statement = found;
        else if (!use->is_prose && !note_unreadable(statements, use, attribute, error))
            return false;
    }
    return true;
}

void statement_count(const Statement *statement)
{
    statement->source->links++;
    statement->source->bare += statement->is_bare;
    statement->source->guessed += statement->is_guess;
    statement->source->inexact += statement->is_inexact;
}

/* Remarks. */

/* NULL for an uncommon one. */
static const char *unit_name(const Use *use)
{
    const char *const *name = terms[use->quantity].units;

    while (*name && quantity_unit_size(use->quantity, *name) != use->unit)
        name++;
    return *name;
}

static void remark_on_use(const Use *use, GPtrArray *remarks)
{
    const char *name = use->column->name, *from_option = terms[use->quantity].from_option;

    if (use->column->remark && !use->is_chosen)
        remark_count(remarks, from_option, use->links, "link", use->column->remark);
    if (use->guessed > 0)
        remark(remarks, terms[use->quantity].unit_option, "'%s' has no unit, and was read in %s",
               name, unit_name(use));
    if (use->inexact > 0)
        remark(remarks, from_option,
               "'%s' leaves the speed of %u link%s open, so its lowest counts", name, use->inexact,
               use->inexact == 1 ? "" : "s");
    if (use->unreadable > 0)
        remark(remarks, from_option, "'%s' is no usable %s at %u edge%s, such as '%s' on line %u",
               name, terms[use->quantity].noun, use->unreadable, use->unreadable == 1 ? "" : "s",
               use->first_unreadable->text, use->first_unreadable->line);
}

static bool is_stated(const Statements *statements, Quantity quantity)
{
    for (size_t i = 0; i < statements->count; i++) {
        if (statements->uses[i].quantity == quantity && statements->uses[i].links > 0)
            return true;
    }
    return false;
}

/* The Zoo repeats LinkSpeedRaw in LinkSpeed. A weight may be anything. */
static bool went_unused(const Statements *statements, const Use *use, bool has_delays)
{
    const char *key = use->column->key;
    const Quantity quantity = quantity_resembled(meaning_of(use->column));

    if (use->links > 0 || use->unreadable > 0 || use->is_chosen || g_str_has_suffix(key, "unit") ||
        g_str_has_suffix(key, "units") || use->column->remark)
        return false;
    if (g_str_has_prefix(key, "linkspeed"))
        return !is_settled(statements, QUANTITY_RATE) && !is_stated(statements, QUANTITY_RATE);
    if (quantity == QUANTITIES)
        return !has_delays && (strcmp(key, "weight") == 0 || g_str_has_prefix(key, "column"));
    return !is_settled(statements, quantity) &&
           !(quantity == QUANTITY_LENGTH && is_settled(statements, QUANTITY_DELAY));
}

void statements_remark(const Statements *statements, GPtrArray *remarks)
{
    const bool has_delays = is_settled(statements, QUANTITY_DELAY) ||
                            is_stated(statements, QUANTITY_DELAY) ||
                            is_stated(statements, QUANTITY_LENGTH);
    g_autoptr(GString) unused = g_string_new(NULL);
    unsigned count = 0;

    for (size_t i = 0; i < statements->count; i++) {
        const Use *use = &statements->uses[i];

        if (use->quantity != QUANTITIES)
            remark_on_use(use, remarks);
        if (went_unused(statements, use, has_delays) && ++count <= MOST_NAMES_LISTED)
            g_string_append_printf(unused, "%s'%s'", count > 1 ? ", " : "", use->column->name);
    }
    if (count > MOST_NAMES_LISTED)
        g_string_append_printf(unused, " and %u more", count - MOST_NAMES_LISTED);
    if (count > 0)
        remark(remarks, NULL, "%s went unused (options 'rate_from', 'delay_from', 'length_from')",
               unused->str);
}

void statements_list_sources(const Statements *statements, Quantity quantity, GPtrArray *sources)
{
    for (size_t i = 0; i < statements->count; i++) {
        const Use *use = &statements->uses[i];

        if (use->quantity != quantity)
            continue;

        const char *unit = use->bare > 0 ? unit_name(use) : NULL;
        g_autofree char *text = g_strdup_printf("from '%s'%s%s", use->column->name,
                                                unit ? " in " : "", unit ? unit : "");

        remark_count(sources, NULL, use->links, "link", text);
    }
}
