#include "sim/present/plot/plots.h"

#include "sim/present/plot/csv.h"
#include "sim/present/plot/gnuplot.h"
#include "sim/present/plot/script.h"
#include "sim/study/escape.h"
#include "sim/study/folder.h"
#include "sim/trace/names.h"

static void free_files(void *item)
{
    PlotFiles *files = item;

    figure_free(files->figure);
    g_free(files->stem);
    g_free(files);
}

static char *claim_stem(GHashTable *taken, const char *name)
{
    g_autofree char *wanted = escape_file_name(name);

    return names_claim(taken, wanted);
}

static bool write_part(const char *folder, const PlotFiles *files, const char *extension,
                       const GString *content, GError **error)
{
    g_autofree char *path = g_strconcat(folder, "/", files->stem, extension, NULL);

    return write_file(path, content, error);
}

static bool write_sources(const char *folder, const PlotFiles *files, GError **error)
{
    g_autoptr(GString) csv = g_string_new(NULL);
    g_autoptr(GString) script = g_string_new(NULL);

    csv_write(files->figure, csv);
    script_write(files->figure, files->stem, script);
    return write_part(folder, files, ".csv", csv, error) &&
           write_part(folder, files, ".gp", script, error);
}

static bool has_picture(const char *folder, const char *stem)
{
    g_autofree char *path = g_strconcat(folder, "/", stem, ".svg", NULL);

    return g_file_test(path, G_FILE_TEST_EXISTS);
}

GPtrArray *plots_write(Protocols protocols, const Results *results, const char *folder,
                       const char *only, uint32_t workers, GError **error)
{
    g_autoptr(GHashTable) taken = names_new();
    g_autoptr(GPtrArray) scripts = g_ptr_array_new_with_free_func(g_free);
    GPtrArray *all = g_ptr_array_new_with_free_func(free_files);
    GError *first = NULL;
    bool is_written = true;

    for (guint i = 0; i < results->plots->len; i++) {
        const Plot *plot = results->plots->pdata[i];
        GError **failure = first ? NULL : &first;
        PlotFiles files = {.figure = figure_new(protocols, results, plot, failure)};

        if (!files.figure || !script_check_height(files.figure, failure)) {
            g_clear_pointer(&files.figure, figure_free);
            g_prefix_error(failure, "%s: sim.plot: ", plot->place);
            continue;
        }
        files.stem = claim_stem(taken, plot->name);
        files.is_drawn = only && !g_str_equal(only, plot->name) && has_picture(folder, files.stem);
        g_ptr_array_add(all, g_memdup2(&files, sizeof files));
        if (files.is_drawn)
            continue;
        is_written &= write_sources(folder, &files, failure);
        g_ptr_array_add(scripts, g_strconcat(files.stem, ".gp", NULL));
    }

    const bool drawn = scripts->len > 0 && is_written &&
                       gnuplot_run(folder, scripts, workers, first ? NULL : &first);

    for (guint i = 0; i < all->len; i++)
        ((PlotFiles *)all->pdata[i])->is_drawn |= drawn;
    if (first)
        g_propagate_error(error, first);
    return all;
}
