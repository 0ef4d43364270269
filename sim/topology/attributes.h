/* All that a file says of its edges, as text, since an option may give any of it a meaning. */
#pragma once

#include <glib.h>
#include <stdbool.h>
#include <stdint.h>

typedef struct {
    const char *name; /* as the file first spells it */
    const char *key;  /* see attribute_key */
    uint32_t number;  /* its index in `columns` */

    /* What the format adds; each may be NULL. */
    const char *read_as;    /* a name that says what it holds, such as "delay_us" */
    const char *usual_unit; /* of its bare numbers, unless an option gives another */
    const char *remark;     /* follows "3 links" where they take their value from it */
} Column;

/* An edge's attributes form a list, the latest first. Edges may share a tail of defaults. */
typedef uint32_t AttributeList; /* one more than its head's index in `values`; 0 is empty */

typedef struct {
    const char *text;
    uint32_t column, line;
    AttributeList rest;
} Attribute;

typedef struct {
    GPtrArray *columns;
    GArray *values; /* of Attribute */
    GHashTable *columns_by_key;
    GHashTable *of_graph; /* text by key: what is said of the whole graph */
    GStringChunk *store;
} Attributes;

Attributes *attributes_new(void);
void attributes_free(Attributes *attributes);

/* Letters and digits in lower case, so that "Delay (ms)" and "delay_ms" are one name. */
char *attribute_key(const char *name);

/* NULL if no edge has it. */
Column *attributes_find_column(const Attributes *attributes, const char *name);
Column *attributes_add_column(Attributes *attributes, const char *name);

void attributes_prepend(Attributes *attributes, AttributeList *list, const Column *column,
                        const char *text, unsigned line);

/* Each gives NULL if there is none. */
const Attribute *attributes_head(const Attributes *attributes, AttributeList list);
const Attribute *attributes_get(const Attributes *attributes, AttributeList list,
                                const Column *column);
const char *attributes_of_graph(const Attributes *attributes, const char *name);

void attributes_set_of_graph(Attributes *attributes, const char *name, const char *text);
