#include "sim/present/plot/plots.h"

#include "sim/present/plot/csv.h"
#include "sim/present/plot/gnuplot.h"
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
    gnuplot_write_script(files->figure, files->stem, script);
    return write_part(folder, files, ".csv", csv, error) &&
           write_part(folder, files, ".gp", script, error);
}

GPtrArray *plots_write(const Results *results, const char *folder, uint32_t workers, GError **error)
{
    g_autoptr(GHashTable) taken = names_new();
    g_autoptr(GPtrArray) scripts = g_ptr_array_new_with_free_func(g_free);
    GPtrArray *all = g_ptr_array_new_with_free_func(free_files);
    GError *first = NULL;

    for (guint i = 0; i < results->plots->len; i++) {
        const Plot *plot = results->plots->pdata[i];
        PlotFiles files = {.figure = figure_new(results, plot, first ? NULL : &first)};

        if (!files.figure)
            continue;
        files.stem = claim_stem(taken, plot->name);
        g_ptr_array_add(all, g_memdup2(&files, sizeof files));
        if (write_sources(folder, &files, first ? NULL : &first))
            g_ptr_array_add(scripts, g_strconcat(files.stem, ".gp", NULL));
    }

    const bool drawn = scripts->len > 0 && scripts->len == all->len &&
                       gnuplot_run(folder, scripts, workers, first ? NULL : &first);

    for (guint i = 0; i < all->len; i++)
        ((PlotFiles *)all->pdata[i])->is_drawn = drawn;
    if (first)
        g_propagate_error(error, first);
    return all;
}
