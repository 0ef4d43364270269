#include "sim/trace/schema.h"

#include <stddef.h>

const char *const trace_level_names[] = {"summary", "control", "frames", "cells", NULL};

/* `seed` has no type, as SQLite would round one above 2^63 that it took for a number. */
const Table trace_tables[TABLE_COUNT] = {
    [TABLE_RUNS] = {"runs", TRACE_SUMMARY,
                    "scenario TEXT, seed, status TEXT, fingerprint TEXT, version TEXT, sim_s REAL, "
                    "wall_s REAL, events INTEGER, cell_hops INTEGER, checks INTEGER, "
                    "failed_checks INTEGER, error TEXT"},
    [TABLE_PARAMS] = {"params", TRACE_SUMMARY, "name TEXT, value"},
    [TABLE_METRICS] = {"metrics", TRACE_SUMMARY, "name TEXT, value NUMERIC"},
    [TABLE_NODES] = {"nodes", TRACE_SUMMARY,
                     "name TEXT, kind TEXT, is_server INTEGER, latitude REAL, longitude REAL"},
    [TABLE_LINKS] = {"links", TRACE_SUMMARY,
                     "a TEXT, b TEXT, rate NUMERIC, delay_s REAL, link INTEGER"},
    [TABLE_FAULTS] = {"faults", TRACE_SUMMARY,
                      "fault INTEGER, kind TEXT, target TEXT, start_s REAL, end_s REAL"},
    [TABLE_FAILOVERS] = {"failovers", TRACE_SUMMARY,
                         "fault INTEGER, detected_s REAL, recovered_s REAL, taken_over_s REAL"},
    [TABLE_VIOLATIONS] = {"violations", TRACE_SUMMARY,
                          "time_s REAL, file TEXT, line INTEGER, message TEXT, recent TEXT"},
    [TABLE_NOTICES] = {"notices", TRACE_SUMMARY, "kind TEXT, text TEXT"},
    [TABLE_SAMPLES] = {"samples", TRACE_SUMMARY, "time_s REAL, name TEXT, value NUMERIC"},
    [TABLE_FLOWS] = {"flows", TRACE_SUMMARY,
                     "sender TEXT, receiver TEXT, group_address TEXT, sent INTEGER, "
                     "delivered INTEGER, duplicates INTEGER, unwanted INTEGER, "
                     "latency_mean_s REAL"},
    [TABLE_VCS] = {"vcs", TRACE_CONTROL,
                   "vc INTEGER, kind TEXT, role TEXT, root TEXT, requested_s REAL, "
                   "connected_s REAL, released_s REAL, cause INTEGER, group_address TEXT"},
    [TABLE_LEAVES] = {"leaves", TRACE_CONTROL,
                      "vc INTEGER, node TEXT, requested_s REAL, connected_s REAL, released_s REAL, "
                      "cause INTEGER"},
    [TABLE_BRANCHES] = {"branches", TRACE_CONTROL,
                        "vc INTEGER, link INTEGER, start_s REAL, end_s REAL"},
    [TABLE_MESSAGES] = {"messages", TRACE_CONTROL,
                        "sent_s REAL, time_s REAL, protocol TEXT, type TEXT, sender TEXT, "
                        "receiver TEXT, vc INTEGER, octets BLOB, frame INTEGER"},
    [TABLE_FRAMES] = {"frames", TRACE_FRAMES,
                      "frame INTEGER, sent_s REAL, time_s REAL, sender TEXT, receiver TEXT, "
                      "vc INTEGER, length INTEGER, cells INTEGER, type TEXT"},
    [TABLE_CELLS] = {"cells", TRACE_CELLS,
                     "frame INTEGER, cell INTEGER, is_last INTEGER, queued_s REAL, time_s REAL, "
                     "link INTEGER, sender TEXT, receiver TEXT, vpi INTEGER, vci INTEGER, "
                     "fate TEXT"},
    [TABLE_LOSSES] = {"losses", TRACE_SUMMARY,
                      "sender TEXT, receiver TEXT, group_address TEXT, cause TEXT, place TEXT, "
                      "fault INTEGER, packets INTEGER, first_s REAL, last_s REAL, detail TEXT"},
    [TABLE_MEMBERSHIPS] = {"memberships", TRACE_SUMMARY,
                           "host TEXT, group_address TEXT, joined_s REAL, ready_s REAL, "
                           "first_packet_s REAL, left_s REAL, setup_s REAL, is_unserved INTEGER, "
                           "fault INTEGER"},
    [TABLE_PORTS] = {"ports", TRACE_SUMMARY,
                     "link INTEGER, sender TEXT, most_vcs INTEGER, cells INTEGER, "
                     "cells_lost INTEGER, receiver TEXT, load REAL"},
    [TABLE_REFUSALS] = {"refusals", TRACE_SUMMARY,
                        "cause INTEGER, link INTEGER, place TEXT, role TEXT, fault INTEGER, "
                        "calls INTEGER, first_s REAL, last_s REAL"},
    [TABLE_GROUP_METRICS] = {"group_metrics", TRACE_SUMMARY,
                             "group_address TEXT, name TEXT, value NUMERIC"},
    [TABLE_LATENCIES] = {"latencies", TRACE_SUMMARY,
                         "group_address TEXT, latency_s REAL, packets INTEGER"},
    [TABLE_INTERVALS] = {"intervals", TRACE_SUMMARY, "time_s REAL, name TEXT, value NUMERIC"},
    [TABLE_PACKETS] = {"packets", TRACE_FRAMES,
                       "sender TEXT, group_address TEXT, sequence INTEGER, receiver TEXT, "
                       "sent_s REAL, time_s REAL, cause TEXT"},
    [TABLE_STEPS] = {"steps", TRACE_CONTROL,
                     "time_s REAL, node TEXT, agent TEXT, kind TEXT, name TEXT"},
};

const Table packed_tables[PACKED_COUNT] = {
    [PACKED_ROWS] = {"message_rows", TRACE_CONTROL,
                     "sent_s REAL, time_s REAL, frame INTEGER, kind INTEGER, content INTEGER"},
    [PACKED_KINDS] = {"message_kinds", TRACE_CONTROL,
                      "protocol TEXT, type TEXT, sender TEXT, receiver TEXT, vc INTEGER"},
    [PACKED_OCTETS] = {"message_octets", TRACE_CONTROL,
                       "octets BLOB, part1 INTEGER, part2 INTEGER, part3 INTEGER, part4 INTEGER"},
};

/*
 * Subqueries and no joins, so that a scan keeps the rows' order and pays only for the columns that
 * it reads. And no group_concat, which in older SQLites stops at an octet that is 0.
 */
#define AT(place) " WHERE rowid = (m.run << 40) + " place ")"
#define OF_KIND(column) "\n (SELECT " column " FROM message_kinds" AT("m.kind") " AS " column ","
#define AND_PART(n) "\n  || coalesce((SELECT octets FROM message_octets" AT("head.part" #n) ", '')"
#define WHOLE "CAST(octets" AND_PART(1) AND_PART(2) AND_PART(3) AND_PART(4) " AS BLOB)"
#define MESSAGE_COLUMNS \
    "run, sent_s, time_s," OF_KIND("protocol") OF_KIND("type") OF_KIND("sender") \
        OF_KIND("receiver") \
            OF_KIND("vc") "\n (SELECT " WHOLE \
                          "\n  FROM message_octets AS head" AT("m.content") " AS octets, frame"

const char trace_messages_view[] =
    "CREATE VIEW messages AS SELECT " MESSAGE_COLUMNS "\nFROM message_rows AS m";
const char trace_numbered_messages_view[] = "CREATE TEMP VIEW messages AS SELECT " MESSAGE_COLUMNS
                                            ", rowid AS rowid FROM message_rows AS m";

const char trace_sweep_schema[] =
    "CREATE TABLE sweep (run INTEGER, name TEXT PRIMARY KEY, value) WITHOUT ROWID;"
    "CREATE TABLE files (run INTEGER, path TEXT PRIMARY KEY, content BLOB);"
    "CREATE TABLE plots (run INTEGER, name TEXT PRIMARY KEY, position INTEGER, place TEXT,"
    " options TEXT) WITHOUT ROWID;"
    "CREATE UNIQUE INDEX runs_by_number ON runs (run);"
    "CREATE UNIQUE INDEX params_by_run ON params (run, name);"
    "CREATE UNIQUE INDEX metrics_by_run ON metrics (run, name);";
