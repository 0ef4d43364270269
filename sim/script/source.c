#include "sim/script/source.h"

#include "sim/core/text.h"

#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

static void free_file(void *data)
{
    SourceFile *file = data;

    g_free(file->path);
    g_bytes_unref(file->octets);
    g_free(file->text);
    g_clear_pointer(&file->code, g_byte_array_unref);
    g_clear_pointer(&file->graph, graph_free);
    g_free(file);
}

const SourceFile *source_find(const Source *source, const char *path)
{
    return g_hash_table_lookup(source->files_by_path, path);
}

void source_add_file(Source *source, const char *path, GBytes *octets)
{
    if (source_find(source, path))
        return;

    SourceFile *file = g_new(SourceFile, 1);

    *file = (SourceFile){.path = g_strdup(path), .octets = g_bytes_ref(octets)};
    g_ptr_array_add(source->files, file);
    g_hash_table_insert(source->files_by_path, file->path, file);
}

Source *source_from_memory(const char *path, const void *octets, size_t size, GError **error)
{
    g_autoptr(Source) source = g_new0(Source, 1);
    g_autoptr(GBytes) copy = g_bytes_new(octets, size);

    source->path = g_strdup(path);
    source->files = g_ptr_array_new_with_free_func(free_file);
    source->files_by_path = g_hash_table_new(g_str_hash, g_str_equal);
    source->preludes = g_ptr_array_new();
    source_add_file(source, path, copy);
    source->text = source_read_script(source, path, error);
    return source->text ? g_steal_pointer(&source) : NULL;
}

Source *source_open(const char *path, GError **error)
{
    g_autoptr(GBytes) octets = text_read_octets(path, SOURCE_SCRIPT_LIMIT, error);

    if (!octets)
        return NULL;

    g_autoptr(Source) source =
        source_from_memory(path, g_bytes_get_data(octets, NULL), g_bytes_get_size(octets), error);

    if (source && source->text[strspn(source->text, " \t\n")] == '\0') {
        fail_input(error, "%s:1: the file is empty", path);
        return NULL;
    }
    return g_steal_pointer(&source);
}

void source_free(Source *source)
{
    if (!source)
        return;
    g_hash_table_unref(source->files_by_path);
    g_ptr_array_unref(source->preludes);
    g_ptr_array_unref(source->files);
    g_free(source->path);
    g_free(source);
}

/* Devices, pipes and the kernel's files would tell a scenario the time or its environment. */
static bool check_is_plain_file(const char *path, GError **error)
{
    g_autofree char *real = realpath(path, NULL);
    struct stat status;

    if (stat(path, &status) != 0 || S_ISDIR(status.st_mode))
        return true; /* reading it says what is wrong */
    if (!real || !S_ISREG(status.st_mode) || g_str_has_prefix(real, "/proc/") ||
        g_str_has_prefix(real, "/sys/"))
        return fail_input(error, "%s: a scenario may read only ordinary files", path);
    return true;
}

static SourceFile *fetch(Source *source, const char *path, size_t limit, GError **error)
{
    if (!source_find(source, path)) {
        if (source->files->len >= SOURCE_FILE_LIMIT) {
            fail_limit(error, "%s: a scenario may read at most %d files", path, SOURCE_FILE_LIMIT);
            return NULL;
        }

        g_autoptr(GBytes) octets =
            check_is_plain_file(path, error) ? text_read_octets(path, limit, error) : NULL;

        if (octets)
            source_add_file(source, path, octets);
    }
    return g_hash_table_lookup(source->files_by_path, path);
}

GBytes *source_read(Source *source, const char *path, size_t limit, GError **error)
{
    const SourceFile *file = fetch(source, path, limit, error);

    return file ? file->octets : NULL;
}

static char *decode(const SourceFile *file, GError **error)
{
    size_t size;
    const char *octets = g_bytes_get_data(file->octets, &size);

    if (size >= strlen("\033Lua") && memcmp(octets, "\033Lua", strlen("\033Lua")) == 0) {
        fail_input(error, "%s: this is Lua bytecode; only source text is run", file->path);
        return NULL;
    }
    return text_decode(file->path, octets ? octets : "", size, error);
}

const char *source_read_script(Source *source, const char *path, GError **error)
{
    SourceFile *file = fetch(source, path, SOURCE_SCRIPT_LIMIT, error);

    if (file && !file->text)
        file->text = decode(file, error);
    return file ? file->text : NULL;
}

bool source_add_prelude(Source *source, const char *path, GError **error)
{
    if (!source_read_script(source, path, error))
        return false;

    SourceFile *file = g_hash_table_lookup(source->files_by_path, path);

    if (file == source->files->pdata[0])
        return fail_input(error, "%s is the scenario itself", path);
    if (g_ptr_array_find(source->preludes, file, NULL))
        return fail_input(error, "%s is given twice", path);
    g_ptr_array_add(source->preludes, file);
    return true;
}

const Graph *source_read_graph(Source *source, const char *path, GError **error)
{
    SourceFile *file = fetch(source, path, GRAPH_FILE_LIMIT, error);

    if (file && !file->graph)
        file->graph = graph_parse(path, g_bytes_get_data(file->octets, NULL),
                                  g_bytes_get_size(file->octets), error);
    return file ? file->graph : NULL;
}

/* `text` follows the two dashes. NULL unless it opens a comment such as --[==[ … ]==]. */
static char *long_comment(const char *text)
{
    const size_t level = *text == '[' ? strspn(text + 1, "=") : 0;

    if (*text != '[' || text[level + 1] != '[')
        return NULL;

    g_autofree char *close = g_strdup_printf("]%.*s]", (int)level, text + 1);
    const char *start = text + level + 2, *end = strstr(start, close);

    return g_strndup(start, end ? (size_t)(end - start) : 0);
}

char *source_description(const Source *source)
{
    const char *line = source->text + (*source->text == '#' ? strcspn(source->text, "\n") : 0);

    line += strspn(line, " \t\n");

    char *description = g_str_has_prefix(line, "--") ? long_comment(line + 2) : NULL;

    if (description)
        return g_strstrip(description);

    GString *lines = g_string_new(NULL);

    while (g_str_has_prefix(line, "--") && !g_str_has_prefix(line, "---@")) {
        line += strspn(line, "-");
        line += *line == ' ';

        const size_t length = strcspn(line, "\n");

        g_string_append_printf(lines, "%.*s\n", (int)length, line);
        line += length + (line[length] == '\n');
    }
    return g_strstrip(g_string_free(lines, FALSE));
}
