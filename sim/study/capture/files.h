/* The captures in a folder of results: pcap/RUN-HOST.pcap. Other files in pcap/ are left alone. */
#pragma once

#include "sim/host/host.h"

#define CAPTURE_FOLDER "pcap"

/* `taken` is as in sim/trace/names.h, and belongs to the run. */
char *capture_path(const char *folder, uint64_t run, const Host *host, GHashTable *taken);

/* False, with errno set, if it cannot be made. */
bool captures_make_folder(const char *folder);

guint captures_count(const char *folder);
void captures_remove(const char *folder);

/* Gives the captures their runs' new numbers, which keep their order and are no lower. */
bool captures_renumber(const char *folder, uint64_t (*new_number)(void *context, uint64_t run),
                       void *context, GError **error);

/* As hard links, where the file system allows. */
bool captures_copy(const char *from, const char *to, GError **error);
