/* Splits a table, as people and spreadsheets save it, into rows and fields. */
#pragma once

#include "sim/core/error.h"

#include <stdint.h>

enum { ROWS_LIMIT = 4000000, ROW_FIELD_LIMIT = 1000 };

/* Fields have no quotes and no blanks around them. Empty ones at the row's end are left out. */
typedef struct {
    const char *fields; /* one after another, each with its NUL */
    uint32_t line;      /* from 1 */
    uint16_t count;     /* at least 1 */
    bool is_comment;    /* it began with #, % or //, which is left out; it may still be a header */
} Row;

typedef struct {
    char *name;     /* for errors */
    char separator; /* a comma, a semicolon, a bar, a tab, or a space for any run of blanks */
    Row *rows;      /* without empty ones and rulers such as "-----" */
    size_t count;
    GStringChunk *store;
} Rows;

/*
 * `text` is as text_decode gives it. The separator is the one that most lines use, unless the first
 * is Excel's "sep=;". Double quotes are as in RFC 4180.
 */
Rows *rows_split(const char *name, const char *text, GError **error);

/* For a format that fixes the separator. */
Rows *rows_split_at(const char *name, const char *text, char separator, GError **error);

void rows_free(Rows *rows);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Rows, rows_free)

/* Empty past the row's end. */
const char *row_field(const Row *row, unsigned column);

/* Puts "NAME:LINE: " before an error that is set already, and returns false. */
bool rows_blame(const Rows *rows, const Row *row, GError **error);

/* Numbers may have a decimal point or a decimal comma. */

/* The length of the number with which a field begins; 0 if there is none. */
size_t field_number_length(const char *field);

/* Like "1,500" and "1.500", which are fifteen hundred to some and one and a half to others. */
bool field_may_have_thousands(const char *field);

/* Fails at such a number, from row `first` on, unless the column shows that it is a fraction. */
bool rows_check_decimal_marks(const Rows *rows, size_t first, unsigned column, GError **error);
