/* A scenario's text and every file that it reads, each read once and kept for the trace. */
#pragma once

#include "sim/topology/graph.h"

enum {
    SOURCE_SCRIPT_LIMIT = 16 << 20, /* octets of a scenario or a module */
    SOURCE_DATA_LIMIT = 64 << 20,   /* octets of any other file */
    SOURCE_FILE_LIMIT = 10000,      /* files */
};

typedef struct {
    char *path;       /* as it was opened: absolute, or from the working folder */
    GBytes *octets;   /* as they were on disk */
    char *text;       /* once it has been read as Lua */
    GByteArray *code; /* once it has been compiled; see script_load */
    uint64_t serials; /* that compiling it took; see budget_serial */
    Graph *graph;     /* once it has been read as a topology */
} SourceFile;

/* Serves any number of runs, one after another. */
typedef struct {
    char *path;
    const char *text; /* decoded */
    GPtrArray *files; /* of SourceFile, in the order of first reading; the scenario is the first */
    GHashTable *files_by_path;
    GPtrArray *preludes; /* of SourceFile, among `files`: those of --with, which run first */
} Source;

Source *source_open(const char *path, GError **error);

/* `path` names it in messages, and its folder is where relative paths start. */
Source *source_from_memory(const char *path, const void *octets, size_t size, GError **error);

void source_free(Source *source);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Source, source_free)

/* Stands in for the file on disk, to repeat a run from a trace. Ignored if the path is known. */
void source_add_file(Source *source, const char *path, GBytes *octets);

/* Reads a Lua file that each run executes before the scenario. */
bool source_add_prelude(Source *source, const char *path, GError **error);

/* The file's octets, borrowed. Errors start with `path`. */
GBytes *source_read(Source *source, const char *path, size_t limit, GError **error);

/* A scenario or a module, decoded and borrowed. */
const char *source_read_script(Source *source, const char *path, GError **error);

/* A topology file, parsed once for all runs, and borrowed. */
const Graph *source_read_graph(Source *source, const char *path, GError **error);

/* NULL unless it has been read or added. */
const SourceFile *source_find(const Source *source, const char *path);

/* The comment at the head of the scenario, without its dashes; empty if there is none. */
char *source_description(const Source *source);
