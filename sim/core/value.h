/* What passes between a scenario and the layers that know no Lua: a tree of plain values. */
#pragma once

#include "sim/core/error.h"

#include <stdint.h>

typedef enum {
    VALUE_BOOL,
    VALUE_INTEGER,
    VALUE_NUMBER,
    VALUE_TEXT,
    VALUE_TABLE,
    VALUE_OBJECT,
} ValueKind;

/* Lua's nil is a NULL Value. */
typedef struct Value {
    ValueKind kind;
    char *name; /* as a field of a table */
    union {
        bool truth;
        int64_t integer;
        double number;
        GString *text; /* may hold any octets */
        struct {
            GPtrArray *items, *fields; /* of Value; fields in the order in which they were set */
        };
        struct {
            /* "switch" (Node), "host" (Host), "link", "agent", "function" (Callback)… */
            const char *class_name;
            void *object; /* borrowed: it lives as long as the run */
        };
    };
} Value;

/* A scenario's function. It returns the first result, or NULL for nil and after an error. */
typedef struct Callback {
    Value *(*call)(struct Callback *callback, const Value *arguments, GError **error);
} Callback;

Value *value_bool(bool truth);
Value *value_integer(int64_t integer);
Value *value_number(double number);
Value *value_text(const char *text);
Value *value_octets(const void *octets, size_t length);
Value *value_table(void);
Value *value_object(const char *class_name, void *object);
Value *value_copy(const Value *value);
bool value_equal(const Value *a, const Value *b);
void value_free(Value *value);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Value, value_free)

/* The table takes the value. Setting a field again replaces it. */
void value_append(Value *table, Value *item);
void value_set(Value *table, const char *name, Value *field);

/* NULL if there is no such field, or no table. */
const Value *value_get(const Value *table, const char *name);

/* NULL unless it is an object of that class. */
void *value_as_object(const Value *value, const char *class_name);

/* For messages: "-3", "'fast'", "a table", "a host". */
char *value_describe(const Value *value);
