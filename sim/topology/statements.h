/* Which of the edges' attributes state a rate, a delay or a length, and in what unit. */
#pragma once

#include "sim/topology/graph.h"
#include "sim/topology/quantity.h"

/* What the scenario says about one quantity. */
typedef struct {
    GPtrArray *from;  /* names of attributes; NULL leaves the choice to us */
    char *unit;       /* of bare numbers, or NULL */
    bool is_replaced; /* so that the file's does not matter */
} Reading;

typedef struct {
    struct Use *source; /* NULL if the edge states nothing */
    double amount;
    Quantity quantity;
    bool is_bare, is_guess, is_inexact;
} Statement;

typedef struct Statements Statements;

/* Borrows both. */
Statements *statements_new(const Graph *graph, const Reading readings[QUANTITIES], GError **error);
void statements_free(Statements *statements);

/* A value that cannot be read is an error if an option names its attribute, and else a remark. */
bool statements_read(Statements *statements, const GraphEdge *edge, Quantity quantity,
                     Statement *statement, GError **error);

/* Notes that a link took it. */
void statement_count(const Statement *statement);

/* On guessed units, values that could not be read, and attributes that went unused. */
void statements_remark(const Statements *statements, GPtrArray *remarks);

/* "14 links from 'dist' in km". */
void statements_list_sources(const Statements *statements, Quantity quantity, GPtrArray *sources);
