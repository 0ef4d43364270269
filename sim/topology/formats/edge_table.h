/* Where, in a table that someone typed, the header and the edges' ends stand. */
#pragma once

#include "sim/core/rows.h"

typedef struct {
    const Row *header;       /* NULL if it has none */
    size_t first;            /* the index of the first row after it */
    unsigned source, target; /* columns */
    bool has_arrows;         /* between the ends */
} EdgeTable;

/* As in "a -- b". */
bool edge_table_has_arrow(const Row *row);

EdgeTable edge_table_find(const Rows *rows);

/* A row's fields. Between blanks, "20 ms" and "delay (ms)" are one each. */
GStrv edge_table_cells(const Rows *rows, const Row *row);

/* Of a rate, a delay or a length. */
bool edge_table_is_unit(const char *cell);

/* A number, with or without a unit, or a speed such as "OC-3". */
bool edge_table_is_amount(const char *cell);

/* "an adjacency matrix" or "an adjacency list" if that is what the rows are, or else NULL. */
const char *edge_table_other_form(const Rows *rows);
