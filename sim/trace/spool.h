/*
 * Rows on their way from a run to the trace. They wait in a file, so that a run needs neither
 * memory for them nor the database, and so that the trace gets all of them or none.
 */
#pragma once

#include "sim/trace/field.h"
#include "sim/trace/schema.h"

#include <stdio.h>

/* A failure to write shows in ferror(). */
void spool_write(FILE *spool, TableId table, Fields row);

typedef void RowSink(void *context, TableId table, Fields row);

/* From the present position to the end. False if that cannot be read, or is within a row. */
bool spool_read(FILE *spool, RowSink *sink, void *context);
