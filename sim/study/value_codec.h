/* Plain values (no objects) as they travel between processes and rest in a trace. */
#pragma once

#include "sim/core/value.h"
#include "sim/trace/database.h"

/* For another process of this same program. */
GBytes *value_pack(const Value *value);
Value *value_unpack(GBytes *packed);

/* A table becomes an object if it has fields, and else an array. */
char *value_to_json(const Value *value);

/* SQLite does the parsing. What is no JSON marks the database as damaged, and gives a table. */
Value *value_from_json(Database *database, const char *json);

/* Borrows the text. A truth value is 1 or 0. */
Field value_to_field(const Value *value);

/* As a reader wants to see it: text without quotes. */
char *value_show(const Value *value);

/* Fields of a table, with NULL, 0 and an empty array for one that is missing or of another kind. */
const char *value_get_text(const Value *table, const char *name);
int64_t value_get_integer(const Value *table, const char *name);
const GPtrArray *value_get_items(const Value *table, const char *name);

/* A table with a copy of each of these values. */
Value *value_list(const GPtrArray *values);
