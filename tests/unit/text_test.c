/* Decoding the text files that users bring, whatever their encoding. */
#include "sim/core/text.h"

#include <glib/gstdio.h>
#include <string.h>

#define OCTETS(literal) literal, sizeof(literal) - 1

static void assert_decodes(const char *octets, size_t size, const char *expected)
{
    g_autoptr(GError) error = NULL;
    g_autofree char *text = text_decode("f", octets, size, &error);

    g_assert_no_error(error);
    g_assert_cmpstr(text, ==, expected);
}

static void assert_refused(const char *octets, size_t size, const char *message_start)
{
    g_autoptr(GError) error = NULL;

    g_assert_null(text_decode("f", octets, size, &error));
    g_assert_error(error, ATMCAST_ERROR, ERROR_INPUT);
    if (!g_str_has_prefix(error->message, message_start))
        g_assert_cmpstr(error->message, ==, message_start);
}

static void test_unicode_with_and_without_a_mark(void)
{
    const char *const encodings[] = {"UTF-8", "UTF-16LE", "UTF-16BE", "UTF-32LE", "UTF-32BE"};
    const char *const texts[] = {"-- Zürich 東京 𝄞\r\nx = 1\r\n",
                                 "\uFEFF-- Zürich 東京 𝄞\rx = 1\r"};

    for (size_t i = 0; i < G_N_ELEMENTS(encodings); i++) {
        for (size_t j = 0; j < G_N_ELEMENTS(texts); j++) {
            gsize size;
            g_autofree char *octets =
                g_convert(texts[j], -1, encodings[i], "UTF-8", NULL, &size, NULL);

            assert_decodes(octets, size, "-- Zürich 東京 𝄞\nx = 1\n");
        }
    }
}

static void test_code_pages(void)
{
    assert_decodes(OCTETS("Z\xFCrich \x80"), "Zürich €");
    assert_decodes(OCTETS("j\xE4\xE4\xE4\xE4r \xAB\xA0\xC9t\xE9"), "jäääär «\u00A0Été");
    assert_refused(OCTETS("a\r\n\xCC\xEE\xF1\xEA\xE2\xE0"), "f:2: neither UTF-8 nor"); /* Москва */
    assert_refused(OCTETS("\xB1\xB1\xBE\xA9"), "f:1: neither UTF-8 nor");              /* 北京 */
    assert_decodes(OCTETS("<?xml encoding='ISO-8859-2'?>\xA3\xF3"),
                   "<?xml encoding='ISO-8859-2'?>Łó");
    assert_decodes(OCTETS("<?xml encoding='utf-8'?>\xE9 "), "<?xml encoding='utf-8'?>é ");
    assert_decodes(OCTETS("<?xml encoding='ISO-8859-1'?>é"), "<?xml encoding='ISO-8859-1'?>é");
}

static void test_ends_of_files(void)
{
    assert_decodes(NULL, 0, "");
    assert_decodes(OCTETS("\xFF\xFE"), "");
    assert_decodes(OCTETS("a\r\n\x1A"), "a\n");
}

static void test_what_is_not_text(void)
{
    assert_refused(OCTETS("a first line of some length\r\nb\0c"), "f:2: a NUL character");
    assert_refused(OCTETS("\x1F\x8B\x08\0"), "f: the file is compressed with gzip");
    assert_refused(OCTETS("\033[32mx = 1"), "f: the file is a terminal's output");
    assert_refused(OCTETS("\xFF\xFEx\0\n\0y"), "f:2: not valid UTF-16LE");
    assert_refused(OCTETS("é\n\n\xE9 "), "f:3: not valid UTF-8");
    assert_refused(OCTETS("a\n\x81"), "f:2: not valid Windows-1252");
    assert_refused(OCTETS("<?xml encoding='runes'?>\xE9 "), "f:1: unknown encoding 'runes'");
}

static void test_files(void)
{
    g_autofree char *folder = g_dir_make_tmp(NULL, NULL);
    g_autofree char *path = g_build_filename(folder, "a file", NULL);
    g_autoptr(GError) missing = NULL, not_a_file = NULL, too_long = NULL;

    g_assert_null(text_read_file(path, 4, &missing));
    g_assert_true(
        g_str_has_suffix(missing->message, "a file: cannot read: No such file or directory"));
    g_assert_null(text_read_file(folder, 4, &not_a_file));
    g_assert_true(g_str_has_suffix(not_a_file->message, "Is a directory"));

    g_assert_true(g_file_set_contents(path, "ab\r\n", -1, NULL));
    g_autofree char *text = text_read_file(path, 4, NULL);

    g_assert_cmpstr(text, ==, "ab\n");
    g_assert_null(text_read_file(path, 3, &too_long));
    g_assert_error(too_long, ATMCAST_ERROR, ERROR_LIMIT);
    g_remove(path);
    g_rmdir(folder);
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/text/unicode-with-and-without-a-mark", test_unicode_with_and_without_a_mark);
    g_test_add_func("/text/code-pages", test_code_pages);
    g_test_add_func("/text/ends-of-files", test_ends_of_files);
    g_test_add_func("/text/what-is-not-text", test_what_is_not_text);
    g_test_add_func("/text/files", test_files);
    return g_test_run();
}
