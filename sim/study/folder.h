/* A folder of results, locked against other commands. Earlier results in it come to no harm. */
#pragma once

#include "sim/trace/database.h"

#define TRACE_FILE "trace.db"
#define REPORT_FILE "report.html"
#define CHART_FOLDER "charts"
#define REPLAY_FOLDER "replays"

/* A plot's script starts with this, which holds its file's name without ".gp". */
#define PLOT_SCRIPT_HEAD "# %s.gp, from atmcast."

typedef enum {
    FOLDER_NEW,     /* refuses earlier results */
    FOLDER_REPLACE, /* they stay until folder_publish */
    FOLDER_RESUME,  /* goes on with the trace, if there is one */
    FOLDER_READ,    /* needs a trace */
} FolderUse;

typedef struct {
    char *path;
    char *work;  /* `path`, or a folder within it while that holds results to be replaced */
    char *trace; /* in `work` */
    bool has_trace;

    bool is_dated; /* it stands in results/<scenario>, beside the link `latest` */
    int lock;
    GPtrArray *made; /* the folders that had to be made, outermost first */
} Folder;

/* If `path` is NULL: a new results/<scenario>/<timestamp>, or to resume, the newest. */
Folder *folder_claim(const char *path, const char *scenario, FolderUse use, GError **error);

/* Unlocks it, and removes the folders that it made if they are empty. */
void folder_free(Folder *folder);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Folder, folder_free)

/* Makes the trace, in one transaction. It gets its name only if `fill` succeeds. */
typedef bool TraceFiller(void *context, Database *database, GError **error);
bool folder_create_trace(Folder *folder, TraceFiller *fill, void *context, GError **error);

void folder_remove_trace(Folder *folder);
void folder_remove_charts(const char *folder);

/* The closed trace replaces earlier results, and `latest` comes to point here. */
bool folder_publish(Folder *folder, GError **error);

/* Writes a whole file, or leaves the old one. */
bool write_file(const char *path, const GString *content, GError **error);
bool write_file_and_folder(const char *path, const GString *content, GError **error);

/* The names in a folder, sorted, without those that start with a dot. */
GPtrArray *list_folder(const char *path, GError **error);

/* Those in FOLDER/INNER, if it exists, that match a regular expression. An emptied one goes too. */
GPtrArray *list_matching(const char *folder, const char *inner, const char *pattern);
void remove_matching(const char *folder, const char *inner, const char *pattern);
