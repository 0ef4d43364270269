#include "sim/present/plot/script.h"

#include "sim/present/plot/drawing.h"
#include "sim/study/folder.h"

/* In pixels. Print is in 8 points, and as wide as one column of a paper (8.5 cm) or both (17.5). */
enum { SCREEN_FONT = 14, SCREEN_WIDTH = 680, SCREEN_PANEL_WIDTH = 380 };
enum { PRINT_FONT = 11, PRINT_WIDTH = 321, PRINT_PAGE_WIDTH = 661 };

enum { FEWEST_LINES = 7 }; /* of a panel's height, with its x axis */

typedef enum { FORM_TRIAL, FORM_SVG, FORM_PDF, FORM_PNG, FORMS } Form;

typedef struct {
    const Figure *figure;
    const char *stem;
    GString *out;
    Drawing *drawings;
    guint count, columns, rows; /* of panels */
    int font, width, height;
    GString *title; /* an expression */
    Legend legend;
    int title_lines;
    int heading_lines; /* above each panel */
    int least_height;  /* below which the ticks would run into one another */
} Page;

/* Layout. */

static guint count_columns(const Figure *figure)
{
    const guint panels = figure->panels->len;

    if (figure->plot->columns > 0)
        return MIN(figure->plot->columns, panels);
    if (figure->plot->width > 0) /* as many as leave each about 40 letters */
        return CLAMP((guint)(figure->plot->width / (figure->plot->print ? 210 : 300)), 1,
                     panels == 4 ? 2 : MIN(panels, 3));
    return panels == 4 ? 2 : MIN(panels, 3);
}

int script_width(const Figure *figure)
{
    const int columns = (int)count_columns(figure);

    if (figure->plot->width > 0)
        return (int)lround(figure->plot->width);
    if (figure->plot->print)
        return columns == 1 ? PRINT_WIDTH : PRINT_PAGE_WIDTH;
    return MAX(SCREEN_WIDTH, columns * SCREEN_PANEL_WIDTH);
}

static int title_font(const Page *page)
{
    return page->font * 8 / 7;
}

static double title_height(const Page *page)
{
    return page->title_lines * page->font * LINE_HEIGHT + (page->title_lines ? page->font : 0);
}

static double legend_height(const Page *page)
{
    return page->legend.rows ? (page->legend.rows + 0.8) * page->font * LINE_HEIGHT : 0;
}

/* In print, a caption takes the place of title and remarks. */
static void make_title(Page *page)
{
    const Figure *figure = page->figure;
    const int letters = drawing_letters(title_font(page), page->width - 6 * page->font);

    if (figure->plot->print) {
        g_string_append(page->title, "\"\"");
        return;
    }
    page->title_lines = drawing_write_wrapped(page->title, figure->title, letters);
    if (figure->remarks->len > 0)
        page->title_lines += drawing_write_wrapped(g_string_append(page->title, " . \"\\n\" . "),
                                                   figure->remarks->str, letters);
}

/* A panel's title, and under it the notes on its curves. Returns their lines. */
static int write_heading(const Drawing *drawing)
{
    const Panel *panel = drawing->panel;
    const int letters = drawing_axis_letters(drawing) + 4;
    g_autoptr(GString) all = g_string_new(NULL);
    int lines =
        drawing_write_wrapped(g_string_append(drawing->out, "set title "), panel->title, letters) -
        !*panel->title;

    for (guint i = 0; i < panel->curves->len; i++) {
        g_autofree char *notes = legend_notes(drawing, i);
        g_autoptr(GString) entry = g_string_new(panel_curve(panel, i)->label);

        g_string_append_printf(entry, "%s%s", entry->len ? " " : "", notes);
        if (drawing_length_of(entry->str) < letters)
            g_string_replace(entry, " ", "\u00A0", 0); /* to stay on one line */
        if (*notes)
            g_string_append_printf(all, "%s%s", all->len ? ", " : "", entry->str);
    }
    if (all->len > 0)
        lines += drawing_write_wrapped(
            g_string_append(drawing->out, *panel->title ? " . \"\\n\" . " : " . "), all->str,
            letters);
    g_string_append(drawing->out, " offset 0, -0.7\n");
    return lines;
}

static void start_panels(Page *page)
{
    for (guint i = 0; i < page->count; i++) {
        Drawing *drawing = &page->drawings[i];

        *drawing = (Drawing){page->figure,
                             figure_panel(page->figure, i),
                             page->font,
                             page->width / (int)page->columns,
                             g_string_new(NULL),
                             g_string_new(NULL),
                             .ticks = g_string_new(NULL)};
        axes_choose_scales(drawing);
        drawing->overlaps = overlaps_find(drawing);

        const int lines = page->count > 1 ? write_heading(drawing) : 0;

        page->heading_lines = MAX(page->heading_lines, lines);
    }
}

/* Unless the plot gives a height, title, legend and long labels add to it. */
static void lay_out(Page *page)
{
    const double line = page->font * LINE_HEIGHT, given = page->figure->plot->height;
    const double around =
        title_height(page) + legend_height(page) + line * page->rows * page->heading_lines;
    const double each = given > 0 ? (given - around) / page->rows
                                  : CLAMP(page->drawings->width * 0.64, 14 * line, 17.5 * line);
    double extra = 0;

    for (guint i = 0; i < page->count; i++) {
        axes_write(&page->drawings[i], each);
        curves_write(&page->drawings[i]);
        extra = fmax(extra, page->drawings[i].extra_height);
    }
    page->least_height = (int)ceil(around + page->rows * (FEWEST_LINES * line + extra));
    page->height = (int)lround(given > 0 ? given : around + page->rows * (each + extra));
}

/* The script. */

static void write_head(const Page *page)
{
    g_string_append_printf(page->out,
                           PLOT_SCRIPT_HEAD
                           " To restyle the plot, edit a copy and run gnuplot on it here.\n"
                           "reset\nset encoding utf8\nset datafile separator comma\n"
                           "set datafile columnheaders\nset datafile commentschars \"\"\n"
                           "data = \"%s.csv\"\n\n"
                           "# Column 1 numbers the curves, 2 is x, 3 is y, and 4 and 5 are its "
                           "interval.\n"
                           "x(series) = $1 == series && valid(2) ? edge($2 / x_unit) : NaN\n"
                           "y(n) = valid(n) ? foot(column(n) / y_unit) : NaN\n\n%s\n"
                           "set tics nomirror out scale 0.5\nset format \"%%.10g\"\nset clip two\n"
                           "set grid back linetype 1 linecolor rgb \"#dddddd\"\n"
                           "set pointintervalbox 0.001\n" /* error bars blank a disc; 0 means 1 */
                           "set rmargin 3\n",
                           page->stem, page->stem, axes_tick_functions);
}

static void write_terminal(const Page *page, Form form)
{
    static const char *const extensions[FORMS] = {NULL, "svg", "pdf", "png"};
    const Plot *plot = page->figure->plot;
    const bool is_sized = plot->print || plot->width > 0 || plot->height > 0;
    const int zoom = plot->print ? 4 : 2; /* of the PNG */

    if (form == FORM_PDF)
        g_string_append_printf(
            page->out,
            "set terminal pdfcairo size %.3f, %.3f fontscale 0.5625 linewidth 1.3 "
            "pointscale 0.8 dashlength 1.3",
            (double)page->width / PLOT_PIXELS_AN_INCH, (double)page->height / PLOT_PIXELS_AN_INCH);
    else if (form == FORM_PNG)
        g_string_append_printf(page->out,
                               "set terminal pngcairo size %d, %d fontscale %g linewidth %d "
                               "pointscale %g dashlength %g",
                               zoom * page->width, zoom * page->height, 0.75 * zoom, zoom,
                               1.25 * zoom, 1.0 * zoom);
    else
        g_string_append_printf(page->out, "set terminal svg size %d, %d %s background \"white\"",
                               page->width, page->height, is_sized ? "fixed" : "dynamic");
    g_string_append_printf(page->out, " noenhanced font \"Arial,%d\"\n", page->font);
    if (form == FORM_TRIAL)
        g_string_append(page->out, "set output \"/dev/null\"\n");
    else
        g_string_append_printf(page->out, "set output \"%s.%s\"\n", page->stem, extensions[form]);
}

#define BORDER "set border 3 linecolor rgb \"#555555\"\n"
#define TRIAL_COMMENT "# A trial finds the ranges, to which the ticks are then fitted.\n"

static void write_single(const Page *page)
{
    const Drawing *drawing = page->drawings;

    g_string_append_printf(page->out, BORDER "\nset title %s font \",%d\"\n", page->title->str,
                           title_font(page));
    if (page->legend.rows > 0)
        g_string_append_printf(page->out, "set key below %s height 1\n", page->legend.layout);
    g_string_append_printf(page->out, "%s\n" TRIAL_COMMENT, drawing->out->str);
    write_terminal(page, FORM_TRIAL);
    if (page->legend.rows > 0)
        drawing_add_clause(drawing->clauses, "%s", page->legend.clauses->str + strlen("plot "));
    g_string_append_printf(page->out, "%s\neval %s\n\n", drawing->clauses->str,
                           drawing->ticks->str);
    for (Form form = FORM_SVG; form < FORMS; form++) {
        write_terminal(page, form);
        g_string_append(page->out, "replot\n");
    }
}

static void write_panel(const Page *page, guint index)
{
    const Drawing *drawing = &page->drawings[index];
    const double top = 1 - title_height(page) / page->height;
    const double height = (top - legend_height(page) / page->height) / page->rows;
    const guint row = index / page->columns;

    g_string_append_printf(page->out,
                           "\n# Panel %u.\nset origin %.4f, %.4f\nset size %.4f, %.4f\n%s"
                           "if (form > 0) { eval fitted[%u] }\n%s\nfitted[%u] = %s\n"
                           "unset label\nunset arrow\nunset object\n",
                           index + 1, (double)(index % page->columns) / page->columns,
                           top - (row + 1) * height, 1.0 / page->columns, height, drawing->out->str,
                           index + 1, drawing->clauses->str, index + 1, drawing->ticks->str);
}

/* The legend is a plot of its own, as one in a panel can be no wider than that. */
static void write_shared_legend(const Page *page)
{
    g_string_append_printf(
        page->out,
        "\n# The legend.\nset origin 0, 0\nset size 1, 1\nunset border\nunset title\n"
        "unset xlabel\nunset ylabel\nset xtics (NaN)\nset ytics (NaN)\n"
        "set key at screen 0.5, 0.01 center bottom %s\n%s, NaN notitle\n",
        page->legend.layout, page->legend.clauses->str);
}

static void write_panels(const Page *page)
{
    g_string_append_printf(page->out,
                           "set tmargin %.1f\n\n" TRIAL_COMMENT
                           "array fitted[%u]\ndo for [form = 0:%d] {\n",
                           page->heading_lines + 1.2, page->count, FORMS - 1);
    for (Form form = 0; form < FORMS; form++) {
        g_string_append_printf(page->out, "if (form == %u) {\n", form);
        write_terminal(page, form);
        g_string_append(page->out, "}\n");
    }
    g_string_append_printf(page->out, "set multiplot title %s font \",%d\"\n" BORDER "unset key\n",
                           page->title->str, title_font(page));
    for (guint i = 0; i < page->count; i++)
        write_panel(page, i);
    if (page->legend.rows > 0)
        write_shared_legend(page);
    g_string_append(page->out, "unset multiplot\n}\n");
}

/* Returns the least height that the figure needs. */
static int write_page(const Figure *figure, const char *stem, GString *out)
{
    const guint count = figure->panels->len, columns = count_columns(figure);
    g_autofree Drawing *drawings = g_new0(Drawing, count);
    g_autoptr(GString) title = g_string_new(NULL);
    Page page = {figure,
                 stem,
                 out,
                 drawings,
                 count,
                 columns,
                 (count + columns - 1) / columns,
                 figure->plot->print ? PRINT_FONT : SCREEN_FONT,
                 script_width(figure),
                 .title = title};

    make_title(&page);
    start_panels(&page);
    page.legend = legend_make(drawings, count, page.width);
    lay_out(&page);
    write_head(&page);
    (count == 1 ? write_single : write_panels)(&page);
    g_string_append(out, "unset output\n");
    g_string_free(page.legend.clauses, TRUE);
    g_free(page.legend.layout);
    for (guint i = 0; i < count; i++) {
        g_string_free(drawings[i].out, TRUE);
        g_string_free(drawings[i].clauses, TRUE);
        g_string_free(drawings[i].ticks, TRUE);
        g_free(drawings[i].overlaps);
    }
    return page.least_height;
}

void script_write(const Figure *figure, const char *stem, GString *out)
{
    write_page(figure, stem, out);
}

bool script_check_height(const Figure *figure, GError **error)
{
    g_autoptr(GString) trial = g_string_new(NULL);
    const int least = figure->plot->height > 0 ? write_page(figure, "", trial) : 0;

    return figure->plot->height >= least ||
           fail_input(error,
                      "option 'height': at this width, the words and axes of '%s' need %d pixels "
                      "(%.1fcm)%s",
                      figure->plot->name, least, ceil(least * 25.4 / PLOT_PIXELS_AN_INCH) / 10,
                      figure->plot->print ? "" : "; 'print' needs less");
}
