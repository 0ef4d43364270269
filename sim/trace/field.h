/* One value of a row, or of a statement's parameters. Text and octets are borrowed. */
#pragma once

#include "sim/core/time.h"

#include <math.h>
#include <stdbool.h>
#include <string.h>

typedef enum { FIELD_NULL, FIELD_INTEGER, FIELD_REAL, FIELD_TEXT, FIELD_BLOB } FieldKind;

typedef struct {
    FieldKind kind;
    union {
        int64_t integer;
        double real;
        size_t length;
    };
    const void *octets;
} Field;

typedef struct {
    const Field *items;
    size_t count;
} Fields;

#define FIELDS(...) \
    ((Fields){(const Field[]){__VA_ARGS__}, sizeof((Field[]){__VA_ARGS__}) / sizeof(Field)})
#define NO_FIELDS ((Fields){0})

static inline bool field_has_octets(const Field *field)
{
    return field->kind == FIELD_TEXT || field->kind == FIELD_BLOB;
}

static inline Field field_null(void)
{
    return (Field){.kind = FIELD_NULL};
}

static inline Field field_integer(int64_t integer)
{
    return (Field){FIELD_INTEGER, .integer = integer};
}

static inline Field field_count(uint64_t count)
{
    return field_integer((int64_t)count);
}

/* For what counts from 1, where 0 is none. */
static inline Field field_number(uint64_t number)
{
    return number ? field_count(number) : field_null();
}

static inline Field field_real(double real)
{
    return isnan(real) ? field_null() : (Field){FIELD_REAL, .real = real};
}

static inline Field field_time(SimTime time)
{
    return time == TIME_NEVER ? field_null() : field_real(time_seconds(time));
}

static inline Field field_text(const char *text)
{
    return text ? (Field){FIELD_TEXT, .length = strlen(text), .octets = text} : field_null();
}

static inline Field field_blob(const void *octets, size_t length)
{
    return (Field){FIELD_BLOB, .length = length, .octets = length ? octets : ""};
}
