/* Where a file of recorded traffic has its times and sizes, and in which units. */
#pragma once

#include "sim/core/rows.h"

typedef struct {
    size_t first;        /* row of data */
    unsigned width;      /* columns */
    unsigned time, size; /* columns, from 0 */
    const char *time_unit;
    unsigned size_bits; /* in one unit of size */
    bool has_header, names_time_unit;
    bool is_video; /* its frames may be in the order of coding, and not that of time */
} RecordingLayout;

bool recording_layout_find(const Rows *rows, RecordingLayout *layout, GError **error);

/* Whether the row has the layout's shape. The error lacks the line. */
bool recording_layout_check_row(const RecordingLayout *layout, const Row *row, GError **error);

/* 8 for "bytes" and its like, 1 for "bits", and else 0. */
unsigned recording_unit_bits(const char *unit);
