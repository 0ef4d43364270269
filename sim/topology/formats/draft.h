/*
 * Nodes and edges as a file spells them. Each format's reader fills a draft, and graph.c checks it,
 * so that all formats accept and refuse the same things in the same words.
 */
#pragma once

#include "sim/topology/graph.h"

enum { DRAFT_VALUE_LIMIT = 1024 }; /* octets of an id, a label or a number */

#define DRAFT_LIST "[…]" /* stands for several values where one is expected */

typedef enum { ITEM_NODE, ITEM_EDGE, ITEM_KINDS } ItemKind;

typedef enum {
    FIELD_SOURCE,
    FIELD_TARGET,
    FIELD_ID, /* the first of a node's */
    FIELD_LABEL,
    FIELD_NAME,    /* igraph's label */
    FIELD_CAPTION, /* yEd's label */
    FIELD_LATITUDE,
    FIELD_LONGITUDE,
    FIELD_X,
    FIELD_Y,
    FIELD_NONE,
} Field;

typedef struct {
    const char *text; /* NULL if the file has none */
    unsigned line;
} FieldText;

typedef struct {
    ItemKind kind;
    unsigned line;
    bool is_group;                      /* a box drawn round other nodes */
    AttributeList attributes, defaults; /* an edge's; the second is the first's tail */
    FieldText fields[];                 /* an edge has only its two */
} Item;

typedef struct {
    const char *name, *format;
    GPtrArray *items[ITEM_KINDS];
    Attributes *attributes;
    GPtrArray *remarks;
    GStringChunk *store; /* of the fields' texts */
    Reverse reverse;
    bool xy_are_places;       /* and not a drawing's */
    bool has_positions;       /* as NetworkX gives them */
    bool has_host_bandwidths; /* as Shadow gives them */
} Draft;

void draft_init(Draft *draft, const char *name);
void draft_clear(Draft *draft);

/* One that belongs to no draft. */
Item *item_new(ItemKind kind, unsigned line);

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Draft, draft_clear)

/* What an attribute means, whatever its case. */
Field field_named(ItemKind kind, const char *name);
const char *field_name(Field field);

Item *draft_add(Draft *draft, ItemKind kind, unsigned line, GError **error);

/* These trim `text`. What is blank counts as absent. */
bool draft_set(const Draft *draft, Item *item, Field field, const char *text, unsigned line,
               GError **error);

/* Gives a node the field of that name, if there is one, or an edge that attribute. */
bool draft_state(Draft *draft, Item *item, const char *name, const char *text, unsigned line,
                 GError **error);

/* For formats that have lines of words. */
Item *draft_add_edge(Draft *draft, const char *source, const char *target, unsigned line,
                     GError **error);

/* For formats that need not list their nodes: adds those that the edges name. */
bool draft_imply_nodes(Draft *draft, GError **error);

/* These add to the Column of that name, if some edge has it. The first tells whether one has. */
bool draft_set_usual_unit(const Draft *draft, const char *name, const char *unit);
void draft_read_as(const Draft *draft, const char *name, const char *meaning, const char *remark);

/* Each sets `error` to "NAME:LINE: …" and returns false. */
bool draft_fail(const Draft *draft, unsigned line, GError **error, const char *format, ...)
    G_GNUC_PRINTF(4, 5);
bool draft_fail_limit(const Draft *draft, unsigned line, GError **error, const char *what,
                      int limit);
