/* A table of text with a row of headings, which can be written for a terminal, Markdown or HTML. */
#pragma once

#include <glib.h>
#include <stdbool.h>

enum { GRID_WIDTH = 100 }; /* of a terminal's line; output never depends on the real one */

typedef struct {
    GPtrArray *rows;     /* of arrays of text; the first has the headings */
    guint text_columns;  /* those after them hold numbers, and are set flush right */
    bool wraps_headings; /* in a terminal, a long one over numbers takes several lines */
    bool ends_in_text;   /* the last column is set flush left too */
    GPtrArray *names;    /* by column, in HTML: what stands in small type under its heading */
} Grid;

/* `headings` ends with NULL, and more can be added before the first grid_new_row. */
Grid *grid_new(const char *const *headings);
void grid_free(Grid *grid);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Grid, grid_free)

void grid_new_row(Grid *grid);
void grid_add(Grid *grid, const char *text);
void grid_take(Grid *grid, char *text);

/* Gives the heading that was added last the name by which scenarios and SQL know its column. */
void grid_name_column(Grid *grid, const char *name);

/*
 * Columns of numbers that do not fit go to further blocks, which repeat the text columns. In a grid
 * of text alone the last column is wrapped.
 */
void grid_write_text(const Grid *grid, const char *indent, GString *out);
void grid_write_markdown(const Grid *grid, GString *out);
void grid_write_html(const Grid *grid, GString *out);

/* Prose for a terminal, from the column `margin` on, where `out` stands. */
void grid_write_wrapped(const char *text, int margin, GString *out);
