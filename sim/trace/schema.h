/* The tables of a trace. docs/trace.md says what their columns mean. */
#pragma once

#include <stdbool.h>

enum {
    TRACE_FORMAT = 2,                  /* PRAGMA user_version */
    TRACE_APPLICATION_ID = 0x41544d43, /* "ATMC" */
};

typedef enum { TRACE_SUMMARY, TRACE_CONTROL, TRACE_FRAMES, TRACE_CELLS, TRACE_LEVELS } TraceLevel;

extern const char *const trace_level_names[]; /* ends with NULL */

/* Those whose rows belong to one run. */
typedef enum {
    TABLE_RUNS,
    TABLE_PARAMS,
    TABLE_METRICS,
    TABLE_NODES,
    TABLE_LINKS,
    TABLE_FAULTS,
    TABLE_FAILOVERS,
    TABLE_VIOLATIONS,
    TABLE_NOTICES,
    TABLE_SAMPLES,
    TABLE_FLOWS,
    TABLE_VCS,
    TABLE_LEAVES,
    TABLE_BRANCHES,
    TABLE_MESSAGES,
    TABLE_FRAMES,
    TABLE_CELLS,
    TABLE_LOSSES, /* format 1 has none from here on */
    TABLE_MEMBERSHIPS,
    TABLE_PORTS,
    TABLE_REFUSALS,
    TABLE_GROUP_METRICS,
    TABLE_LATENCIES,
    TABLE_INTERVALS,
    TABLE_PACKETS,
    TABLE_STEPS,
    TABLE_COUNT,
} TableId;

typedef struct {
    const char *name;
    TraceLevel level;    /* the lowest that has it */
    const char *columns; /* in SQL, after `run` */
} Table;

extern const Table trace_tables[TABLE_COUNT];

/* The tables behind `messages`, which is a view. See message_packer.h. */
typedef enum { PACKED_ROWS, PACKED_KINDS, PACKED_OCTETS, PACKED_COUNT } PackedId;

enum { PACKED_PARTS = 4 };

extern const Table packed_tables[PACKED_COUNT];

/* SQL that makes that view; and one for this connection alone, which has a `rowid` as tables do. */
extern const char trace_messages_view[], trace_numbered_messages_view[];

/* SQL that makes the tables about the sweep as a whole, and the indexes. */
extern const char trace_sweep_schema[];
