/*
 * Nodes and edges as a file spells them. Each format's reader fills a draft, and graph.c checks it,
 * so that both formats accept and refuse the same things in the same words.
 */
#pragma once

#include "sim/core/error.h"

enum { DRAFT_VALUE_LIMIT = 1024 }; /* octets of an id, a label or a number */

typedef enum { ITEM_NODE, ITEM_EDGE, ITEM_KINDS } ItemKind;

typedef enum {
    FIELD_ID,
    FIELD_LABEL,
    FIELD_NAME,    /* igraph's label */
    FIELD_CAPTION, /* yEd's label */
    FIELD_LATITUDE,
    FIELD_LONGITUDE,
    FIELD_SOURCE,
    FIELD_TARGET,
    FIELD_RATE,
    FIELD_IGNORED,
} Field;

typedef struct {
    char *text; /* NULL if the file has none */
    unsigned line;
} FieldText;

typedef struct {
    FieldText fields[FIELD_IGNORED];
    unsigned line;
    bool is_group; /* a box drawn round other nodes */
} Item;

typedef struct {
    const char *name;
    GPtrArray *items[ITEM_KINDS];
} Draft;

void draft_init(Draft *draft, const char *name);
void draft_clear(Draft *draft);
void item_clear(Item *item);

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Draft, draft_clear)

/* What an attribute means, whatever its case. */
Field field_named(ItemKind kind, const char *name);
const char *field_name(Field field);

Item *draft_add(Draft *draft, ItemKind kind, unsigned line, GError **error);

/* Trims `text`. What is blank counts as absent. */
bool draft_set(const Draft *draft, Item *item, Field field, const char *text, unsigned line,
               GError **error);

/* Each sets `error` to "NAME:LINE: …" and returns false. */
bool draft_fail(const Draft *draft, unsigned line, GError **error, const char *format, ...)
    G_GNUC_PRINTF(4, 5);
bool draft_fail_limit(const Draft *draft, unsigned line, GError **error, const char *what,
                      int limit);

bool gml_read(Draft *draft, const char *text, GError **error);
bool graphml_read(Draft *draft, const char *text, GError **error);
