#include "sim/present/plot/csv.h"

#include "sim/study/escape.h"
#include "sim/study/value_codec.h"

static void add_number(GString *out, double number)
{
    g_string_append_c(out, ',');
    if (isfinite(number))
        g_string_append_printf(out, "%.12g", number);
}

/* gnuplot would take a field's second line for a row. */
static void add_text(GString *out, const char *text)
{
    g_autofree char *line = escape_line(text);
    g_autofree char *field = escape_csv(line);

    g_string_append_printf(out, ",%s", field);
}

/* The parameter of the x axis has its column already. */
static bool needs_column(const Figure *figure, guint parameter)
{
    return figure_panel(figure, 0)->x_parameter != (int)parameter;
}

/* A number stays one, where add_text would take a minus for the start of a formula. */
static void add_parameters(const Figure *figure, uint64_t combination, GString *out)
{
    for (guint i = 0; i < figure->sweep->parameters->len; i++) {
        const Value *value = sweep_value(figure->sweep, combination, i);
        g_autofree char *text = value_show(value);

        if (needs_column(figure, i) && value->kind == VALUE_TEXT)
            add_text(out, text);
        else if (needs_column(figure, i))
            g_string_append_printf(out, ",%s", text);
    }
}

static void write_row(const Figure *figure, const Panel *panel, const Curve *curve,
                      const Point *point, GString *out)
{
    g_string_append_printf(out, "%u", curve->series);
    add_number(out, point->x);
    add_number(out, point->y);
    if (panel->kind == PLOT_DISTRIBUTION) {
        add_number(out, (double)point->count);
    } else {
        add_number(out, point->y - point->margin);
        add_number(out, point->y + point->margin);
        add_number(out, (double)point->count);
        add_number(out, (double)point->nulls);
    }
    add_text(out, curve->csv_label);
    if (panel->categories->len > 0)
        add_text(out, panel->categories->pdata[(guint)point->x - 1]);
    add_text(out, curve->metric);
    add_parameters(figure, point->combination ? point->combination : curve->combination, out);
    g_string_append_c(out, '\n');
}

static void add_parameter_headings(const Figure *figure, GString *out)
{
    g_auto(GStrv) taken = g_strsplit(out->str, ",", 0);

    for (guint i = 0; i < figure->sweep->parameters->len; i++) {
        const char *name = ((const Parameter *)figure->sweep->parameters->pdata[i])->name;
        g_autofree char *heading =
            g_strconcat(g_strv_contains((const char **)taken, name) ? "param_" : "", name, NULL);

        if (needs_column(figure, i))
            add_text(out, heading);
    }
}

static void write_headings(const Figure *figure, GString *out)
{
    const Panel *panel = figure_panel(figure, 0);
    const bool has_categories = panel->categories->len > 0;
    const bool has_own_x =
        panel->kind == PLOT_DISTRIBUTION &&
        !g_str_equal(panel->x.name, figure_panel(figure, figure->panels->len - 1)->x.name);

    g_string_append(out, "series");
    add_text(out, has_categories ? "position" : has_own_x ? "value" : panel->x.name);
    if (panel->kind == PLOT_DISTRIBUTION)
        g_string_append_printf(out, ",share,%s,curve", panel->counted);
    else
        g_string_append(out, ",mean,low,high,runs,nulls,curve");
    if (has_categories)
        add_text(out, panel->x.name);
    add_text(out, "metric");
    add_parameter_headings(figure, out);
    g_string_append_c(out, '\n');
}

static void write_curve(const Figure *figure, const Panel *panel, const Curve *curve, GString *out)
{
    for (guint i = 0; i < curve->points->len; i++)
        write_row(figure, panel, curve, curve_point(curve, i), out);
    if (panel->kind == PLOT_DISTRIBUTION && curve->nulls > 0)
        write_row(figure, panel, curve, &(Point){NAN, 1, .count = curve->count + curve->nulls},
                  out);
}

void csv_write(const Figure *figure, GString *out)
{
    write_headings(figure, out);
    for (guint i = 0; i < figure->panels->len; i++) {
        const Panel *panel = figure_panel(figure, i);

        for (guint j = 0; j < panel->curves->len; j++)
            write_curve(figure, panel, panel_curve(panel, j), out);
    }
}
