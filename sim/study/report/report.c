#include "sim/study/report/report.h"

#include "sim/study/folder.h"
#include "sim/study/summary.h"

bool report_write(const Results *results, const char *folder, GPtrArray *written, GError **error)
{
    g_autoptr(GString) page = g_string_new("<!DOCTYPE html>\n<meta charset=\"utf-8\">\n");
    g_autoptr(Grid) means = summary_means(results, results->measures);
    g_autofree char *path = g_build_filename(folder, REPORT_FILE, NULL);

    grid_write_html(means, page);
    if (!write_file(path, page, error))
        return false;
    g_ptr_array_add(written, g_strdup(REPORT_FILE));
    return true;
}
