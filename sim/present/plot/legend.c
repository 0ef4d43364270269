/* One legend for all of a figure's panels. */
#include "sim/present/plot/drawing.h"
#include "sim/study/escape.h"

#include <inttypes.h>

/* gnuplot's SVG makes a column so many letters wider than its text and sample, each so wide. */
#define COLUMN_GAP 4
#define GNUPLOT_LETTER_WIDTH 0.7

/* A sign is shorter, but would be confusing before "fanout = 2". */
static const char *likeness(const Overlap *overlap)
{
    if (strchr(overlap->twin->label, '='))
        return overlap->is_same ? "same as" : "close to";
    return overlap->is_same ? "=" : "≈";
}

char *legend_notes(const Drawing *drawing, guint index)
{
    const Panel *panel = drawing->panel;
    const Curve *curve = panel_curve(panel, index);
    const Overlap *overlap = &drawing->overlaps[index];
    g_autoptr(GString) notes = g_string_new(NULL);
    guint below = 0;

    for (guint i = 0; i < curve->points->len; i++)
        below += (drawing->y.log && curve_point(curve, i)->y < 0) ||
                 (drawing->x.log && curve_point(curve, i)->x < 0);
    if (overlap->twin)
        g_string_append_printf(notes, "; %s %s", likeness(overlap), overlap->twin->label);
    if (curve->nulls > 0 && panel->kind != PLOT_BARS)
        g_string_append_printf(notes, "; %s: %" PRIu64 " of %" PRIu64, panel->null_word,
                               curve->nulls, curve->count + curve->nulls);
    if (below > 0)
        g_string_append_printf(notes, "; %u below 0, off the scale", below);
    return notes->len ? g_strdup_printf("(%s)", notes->str + strlen("; ")) : g_strdup("");
}

/* Where there are several panels, the notes stand above each. */
static char *entry_text(const Drawing *drawing, guint index)
{
    g_autofree char *notes =
        drawing->figure->panels->len == 1 ? legend_notes(drawing, index) : g_strdup("");
    const char *label = panel_curve(drawing->panel, index)->label;

    return g_strconcat(label, *label && *notes ? " " : "", notes, NULL);
}

static void add_entry(const Drawing *drawing, guint index, const char *text, GString *clauses)
{
    const Panel *panel = drawing->panel;
    g_autofree char *title = escape_gnuplot(text);
    g_autofree char *style = curves_style(drawing, panel_curve(panel, index)->look);

    drawing_add_clause(clauses, "keyentry with %s %s title %s",
                       drawing->has_dots          ? "points"
                       : panel->kind == PLOT_BARS ? "boxes"
                                                  : "linespoints",
                       style, title);
}

Legend legend_make(const Drawing *drawings, guint count, int width)
{
    g_autoptr(GHashTable) seen = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
    Legend legend = {.clauses = g_string_new(NULL)};
    guint entries = 0;
    int longest = 0;

    for (const Drawing *drawing = drawings; drawing < drawings + count; drawing++) {
        for (guint i = 0; i < drawing->panel->curves->len; i++) {
            g_autofree char *text = entry_text(drawing, i);

            if (!*text || (drawing > drawings && g_hash_table_contains(seen, text)))
                continue;
            add_entry(drawing, i, text, legend.clauses);
            entries++;
            longest = MAX(longest, (int)strlen(text));
            g_hash_table_add(seen, g_steal_pointer(&text));
        }
    }

    const double sample = drawings->figure->plot->print ? 2 : 3, spare = 1.5 - 0.12 * longest;
    const double column =
        (longest + spare + sample + COLUMN_GAP) * GNUPLOT_LETTER_WIDTH * drawings->font;
    const guint columns = MAX(1, (guint)(0.97 * width / column));

    legend.rows = (entries + columns - 1) / columns;
    legend.layout = g_strdup_printf("vertical maxrows %u Left reverse samplen %g width %.1f",
                                    legend.rows, sample, spare);
    return legend;
}
