#include "sim/present/plot/csv.h"

#include "sim/study/escape.h"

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

static void write_row(const Figure *figure, guint series, const Point *point, GString *out)
{
    g_string_append_printf(out, "%u", series + 1);
    add_number(out, point->x);
    add_number(out, point->y);
    if (figure->kind == PLOT_DISTRIBUTION) {
        add_number(out, (double)point->count);
    } else {
        add_number(out, point->y - point->margin);
        add_number(out, point->y + point->margin);
        add_number(out, (double)point->count);
        add_number(out, (double)point->nulls);
    }
    add_text(out, figure_curve(figure, series)->label);
    if (figure->categories->len > 0)
        add_text(out, figure->categories->pdata[(guint)point->x - 1]);
    g_string_append_c(out, '\n');
}

static void write_headings(const Figure *figure, GString *out)
{
    const bool has_categories = figure->categories->len > 0;

    g_string_append(out, "series");
    add_text(out, has_categories ? "position" : figure->x.name);
    if (figure->kind == PLOT_DISTRIBUTION)
        g_string_append_printf(out, ",share,%s,curve", figure->counted);
    else
        g_string_append(out, ",mean,low,high,runs,nulls,curve");
    if (has_categories)
        add_text(out, figure->x.name);
    g_string_append_c(out, '\n');
}

void csv_write(const Figure *figure, GString *out)
{
    write_headings(figure, out);
    for (guint series = 0; series < figure->curves->len; series++) {
        const Curve *curve = figure_curve(figure, series);

        for (guint i = 0; i < curve->points->len; i++)
            write_row(figure, series, curve_point(curve, i), out);
        if (figure->kind == PLOT_DISTRIBUTION && curve->nulls > 0)
            write_row(figure, series, &(Point){NAN, 1, .count = curve->count + curve->nulls}, out);
    }
}
