#include "sim/study/grid.h"

#include "sim/study/escape.h"

#include <string.h>

enum { GAP = 2, NARROWEST_WRAP = 36, HEADING_LINES = 3, NARROWEST_HEADING = 10 };
enum { LONGEST_UNBROKEN = 28 }; /* of text beside numbers, in HTML */

Grid *grid_new(const char *const *headings)
{
    Grid *grid = g_new(Grid, 1);

    *grid = (Grid){g_ptr_array_new_with_free_func((GDestroyNotify)g_ptr_array_unref), G_MAXUINT,
                   .names = g_ptr_array_new_with_free_func(g_free)};
    grid_new_row(grid);
    for (; headings && *headings; headings++)
        grid_add(grid, *headings);
    return grid;
}

void grid_free(Grid *grid)
{
    g_ptr_array_unref(grid->rows);
    g_ptr_array_unref(grid->names);
    g_free(grid);
}

void grid_new_row(Grid *grid)
{
    g_ptr_array_add(grid->rows, g_ptr_array_new_with_free_func(g_free));
}

void grid_add(Grid *grid, const char *text)
{
    g_ptr_array_add(grid->rows->pdata[grid->rows->len - 1], escape_line(text ? text : ""));
}

void grid_take(Grid *grid, char *text)
{
    grid_add(grid, text);
    g_free(text);
}

static guint column_count(const Grid *grid)
{
    return ((const GPtrArray *)grid->rows->pdata[0])->len;
}

void grid_name_column(Grid *grid, const char *name)
{
    g_ptr_array_set_size(grid->names, (gint)column_count(grid) - 1);
    g_ptr_array_add(grid->names, escape_line(name));
}

static const char *cell(const Grid *grid, guint row, guint column)
{
    const GPtrArray *cells = grid->rows->pdata[row];

    return column < cells->len ? cells->pdata[column] : "";
}

/* For a terminal. */

static int width_of(const char *text)
{
    int width = 0;

    for (; *text; text = g_utf8_next_char(text)) {
        const gunichar character = g_utf8_get_char(text);

        width += g_unichar_iszerowidth(character) ? 0 : 1 + g_unichar_iswide(character);
    }
    return width;
}

static void append_wrapped(GString *out, const char *text, int margin, int room)
{
    g_auto(GStrv) words = g_strsplit(text, " ", 0);
    int used = 0;

    for (char **word = words; *word; word++) {
        if (used > 0 && used + 1 + width_of(*word) > room) {
            g_string_append_printf(out, "\n%*s", margin, "");
            used = 0;
        }
        g_string_append_printf(out, "%s%s", used > 0 ? " " : "", *word);
        used += (used > 0) + width_of(*word);
    }
}

void grid_write_wrapped(const char *text, int margin, GString *out)
{
    g_autofree char *line = escape_line(text);

    append_wrapped(out, line, margin, MAX(GRID_WIDTH - margin, NARROWEST_WRAP));
}

/* As narrow as its few lines allow, but no narrower than `width`. */
static GStrv wrap_heading(const char *heading, int width)
{
    for (width = MAX(width, NARROWEST_HEADING);; width++) {
        g_autoptr(GString) text = g_string_new(NULL);

        append_wrapped(text, heading, 0, width);

        g_auto(GStrv) lines = g_strsplit(text->str, "\n", 0);

        if (g_strv_length(lines) <= HEADING_LINES)
            return g_steal_pointer(&lines);
    }
}

static int widest_cell(const Grid *grid, guint first_row, guint column)
{
    int width = 0;

    for (guint row = first_row; row < grid->rows->len; row++)
        width = MAX(width, width_of(cell(grid, row, column)));
    return width;
}

/* A copy that has HEADING_LINES rows of headings, which are filled from below. */
static Grid *with_wrapped_headings(const Grid *grid)
{
    Grid *copy = grid_new(NULL);

    copy->text_columns = grid->text_columns;
    for (guint row = 1; row < HEADING_LINES; row++)
        grid_new_row(copy);
    for (guint column = 0; column < column_count(grid); column++) {
        g_auto(GStrv) lines = wrap_heading(cell(grid, 0, column), widest_cell(grid, 1, column));
        const guint blank = HEADING_LINES - g_strv_length(lines);

        for (guint row = 0; row < HEADING_LINES; row++)
            g_ptr_array_add(copy->rows->pdata[row],
                            g_strdup(row < blank ? "" : lines[row - blank]));
    }
    for (guint row = 1; row < grid->rows->len; row++)
        g_ptr_array_add(copy->rows, g_ptr_array_ref(grid->rows->pdata[row]));
    return copy;
}

static bool is_text(const Grid *grid, guint column)
{
    return column < grid->text_columns || (grid->ends_in_text && column + 1 == column_count(grid));
}

typedef struct {
    const Grid *grid;
    const char *indent;
    const int *widths;
    guint first, end;    /* the columns of numbers in this block */
    guint optional_rows; /* so many of the first are left out if they are empty */
} Block;

static void write_line(const Block *block, guint row, GString *out)
{
    const Grid *grid = block->grid;
    const gsize start = out->len;
    int margin = width_of(block->indent);

    g_string_append(out, block->indent);
    for (guint column = 0; column < block->end; column++) {
        const char *text = cell(grid, row, column);
        const int padding = block->widths[column] - width_of(text);

        if (is_text(grid, column) && column + 1 == column_count(grid))
            append_wrapped(out, text, margin, MAX(GRID_WIDTH - margin, NARROWEST_WRAP));
        else if (column < grid->text_columns)
            g_string_append_printf(out, "%s%*s", text, padding + GAP, "");
        else if (column >= block->first)
            g_string_append_printf(out, "%*s%s%*s", padding, "", text, GAP, "");
        margin += block->widths[column] + GAP;
    }
    while (out->len > 0 && out->str[out->len - 1] == ' ')
        g_string_truncate(out, out->len - 1);
    if (out->len > start || row >= block->optional_rows)
        g_string_append_c(out, '\n');
}

static void write_blocks(const Grid *grid, const char *indent, guint optional_rows, GString *out)
{
    const guint columns = column_count(grid), text_columns = MIN(grid->text_columns, columns);
    g_autofree int *widths = g_new0(int, columns + 1);
    Block block = {grid, indent, widths, text_columns, text_columns, optional_rows};
    int margin = width_of(indent);

    for (guint column = 0; column < columns; column++) {
        widths[column] = widest_cell(grid, 0, column);
        margin += column < text_columns ? widths[column] + GAP : 0;
    }
    do {
        int used = margin;

        block.first = block.end;
        while (block.end < columns && (block.end == block.first || is_text(grid, block.end) ||
                                       used + widths[block.end] <= GRID_WIDTH))
            used += widths[block.end++] + GAP;
        g_string_append(out, block.first > text_columns ? "\n" : "");
        for (guint row = 0; row < grid->rows->len; row++)
            write_line(&block, row, out);
    } while (block.end < columns);
}

void grid_write_text(const Grid *grid, const char *indent, GString *out)
{
    g_autoptr(Grid) wrapped = grid->wraps_headings ? with_wrapped_headings(grid) : NULL;

    write_blocks(wrapped ? wrapped : grid, indent, wrapped ? HEADING_LINES : 0, out);
}

/* Markup. */

void grid_write_markdown(const Grid *grid, GString *out)
{
    for (guint row = 0; row < grid->rows->len; row++) {
        for (guint column = 0; column < column_count(grid); column++) {
            g_autoptr(GString) text = g_string_new(cell(grid, row, column));

            g_string_replace(text, "|", "\\|", 0);
            g_string_replace(text, "<", "\\<", 0);
            g_string_append_printf(out, "| %s ", text->str);
        }
        g_string_append(out, "|\n");
        for (guint column = 0; row == 0 && column < column_count(grid); column++)
            g_string_append(out, column + 1 < column_count(grid) ? "| --- " : "| --- |\n");
    }
}

void grid_write_html(const Grid *grid, GString *out)
{
    g_string_append(out, "<div class=\"scroll\"><table>\n");
    for (guint row = 0; row < grid->rows->len; row++) {
        const char *tag = row == 0 ? "th" : "td";

        g_string_append(out, "<tr>");
        for (guint column = 0; column < column_count(grid); column++) {
            g_autofree char *text = escape_markup(cell(grid, row, column));
            g_autoptr(GString) html = g_string_new(text);

            if (row == 0 && column < grid->names->len && grid->names->pdata[column]) {
                g_autofree char *name = escape_markup(grid->names->pdata[column]);

                g_string_append_printf(html, "<small>%s</small>", name);
            }
            if (row == 0) /* long names would push their columns out of sight */
                g_string_replace(html, "_", "_<wbr>", 0);
            g_string_append_printf(out, "<%s%s>%s</%s>", tag,
                                   !is_text(grid, column)                    ? " class=\"n\""
                                   : html->len > LONGEST_UNBROKEN && row > 0 ? " class=\"long\""
                                                                             : "",
                                   html->str, tag);
        }
        g_string_append(out, "</tr>\n");
    }
    g_string_append(out, "</table></div>\n");
}
