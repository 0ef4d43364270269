/* Tables as people save them, and the files of times and sizes that are read from them. */
#include "sim/core/rows.h"
#include "sim/ip/recording.h"

#include <string.h>

typedef struct {
    const char *text, *expected;
} Case;

static char *describe_rows(const char *text)
{
    g_autoptr(GError) error = NULL;
    g_autoptr(Rows) rows = rows_split("f", text, &error);

    if (!rows)
        return g_strdup(error->message);

    GString *out = g_string_new(NULL);

    for (const Row *row = rows->rows; row < rows->rows + rows->count; row++) {
        g_string_append_printf(out, "%u%s", row->line, row->is_comment ? "#" : "");
        for (unsigned i = 0; i < row->count; i++)
            g_string_append_printf(out, "<%s>", row_field(row, i));
    }
    return g_string_free(out, FALSE);
}

static void test_splitting(void)
{
    static const Case cases[] = {
        {"a,b\n\n,,\nNew York, Boston,,\n", "1<a><b>4<New York><Boston>"},
        {"a b\n  c \t d\ne  f", "1<a><b>2<c><d>3<e><f>"},
        {"0,5 100\n1,5 200", "1<0,5><100>2<1,5><200>"},
        {"a;1,5\nb;;2", "1<a><1,5>2<b><><2>"},
        {"a\tb\tc\nx y\t\t1", "1<a><b><c>2<x y><><1>"},
        {"1\t\tI\n1000\tP", "1<1><I>2<1000><P>"},
        {"\"a,\"\"b\"\"\",\"c\nd\"\ne,f", "1<a,\"b\"><c\nd>3<e><f>"},
        {"sep=;\na,b;c", "2<a,b><c>"},
        {"# a,b\n---,---\n1,2 # the first, so far\n", "1#<a><b>3<1><2>"},
        {"a,b\nc,\"d\n", "f:2: a quote is never closed"},
    };

    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autofree char *got = describe_rows(cases[i].text);

        g_assert_cmpstr(got, ==, cases[i].expected);
    }
}

static void test_spellings(void)
{
    static const char *const texts[] = {
        "0,1500\n0.04,40\n1.5,13599",
        "0;1500\n0,04;40\n1,5;13599\n",
        "0 1500\n0,04\t40\n1,5   13599\n",
        "\"0\",\"1500\"\n\"0,04\",\"40\"\n\"1,5\",\"13599\"\n",
        "0 s,1500 B\n40ms,40 bytes\n1.5e0,13599.0\n",
        "Capture of 3 May 2024\n\ntime,size\n0,1500\n# a pause\n0.04,40\n,\n1.5,13599\n",
        "```csv\n0,1500\n0.04,40\n1.5,13599\n```\n",
        "My trace\n0 1500\n0.04 40\n1.5 13599\n",
        "Size (bits),Note,Time [ms]\n12000,,0\n320,\"a, b\",40\n108792,,1500\n",
        "# time_us bytes\n0 1500\n40000 40\n1500000 13599\n",
        "# The time and size of each packet\n0 1500\n0.04 40\n1.5 13599\n",
        "time,size\nms,octets\n0,1500\n40,40\n1500,13599\n",
        "No.,Time,Protocol,Length\n1,0.000,UDP,1500\n2,0.040,UDP,40\n3,1.500,UDP,13599\n",
        "1700000000.25 1500\n1700000000.29 40\n1700000001.75 13599\n",
        "time_ms,size\n1700000000250,1500\n1700000000290,40\n1700000001750,13599\n",
        "1 I 0 1500\n2 P 1500 13599\n3 B 40 40\n4 B 80 0\n",
        "Frame No. Frametype Time[ms] Length [byte]\n1 I 0 1500\n2 P 1500 13599\n3 B 40 40\n",
        "Frame Type Time (s) Size\n1 I 0 1500\n2 P 1.5 13599\n3 B 0.04 40\n",
        "size;time;type;frame\n1500;0;I;1\n13599;1500;P;2\n40;40;B;3\n",
    };
    static const RecordedFrame expected[] = {
        {0, 1500}, {40 * TIME_MS, 40}, {1500 * TIME_MS, 13599}};

    for (size_t i = 0; i < G_N_ELEMENTS(texts); i++) {
        g_autoptr(GError) error = NULL;
        g_autoptr(Recording) recording = recording_parse(texts[i], texts[i], &error);

        g_assert_no_error(error);
        g_assert_cmpuint(recording->count, ==, G_N_ELEMENTS(expected));
        for (size_t j = 0; j < recording->count; j++) {
            g_assert_cmpint(recording->frames[j].time, ==, expected[j].time);
            g_assert_cmpuint(recording->frames[j].octets, ==, expected[j].octets);
        }
    }
}

static void test_refusals(void)
{
    static const Case cases[] = {
        {"", "f:1: no row has both a time and a size"},
        {"0,100\n1,lots", "f:2: expected a size"},
        {"O.5,100\n1,100", "f:1: expected a time"},
        {"time,size\nsoon,many\n1,100", "f:2: expected a time"},
        {"1 I zero 100\n2 P 40 100", "f:1: expected a time"},
        {"#DIV/0!,100\n1,100", "f:1: expected a time"},
        {"0,100\n#N/A,100", "f:2: expected a time"},
        {"0;100\n1.200,5;100", "f:2: expected a time, as a number with no marks for thousands"},
        {"0,100\n1,\n2,100", "f:2: the size is missing"},
        {"0,100\n-1,100", "f:2: the time '-1' is negative"},
        {"0,100\n2,100\n1,100", "f:3: the time '1' is before that of the row above"},
        {"0,100\n1,100.5", "f:2: the size '100.5' is not a whole number"},
        {"0,100\n1,2 kB", "f:2: unknown unit of size in '2 kB'"},
        {"0,100\n1,20000000", "f:2: the size '20000000' is past the limit of 16 MiB"},
        {"0,100\n5000000,100", "f:2: 5e+06 s is past the limit of 50 days"},
        {"0;100\n1;1.000", "f:2: the size '1.000' may have thousands"},
        {"1 I 960 100\n2 P 1,000 100", "f:2: in '1,000' the ',' may mark thousands"},
        {"1 I 960 100\n2 P 1.000 100", "f:2: in '1.000' the '.' may mark thousands"},
        {"time,size\n0,100\n0,5,100", "f:3: 3 fields where the header has 2"},
        {"0,5,100\n1,5,100", "f:1: 3 fields, and no header names them"},
        {"0,5,1,500\n1,5,1,500", "f:1: expected a frame's type"},
        {"time since last,size\n0,100", "f:1: this header has no column for the time"},
        {"gap size\n0 100", "f:1: this header has no column for the time"},
        {"# gap size\n0 100", "f:1: this header has no column for the time"},
        {"time (min) size\n0 100", "f:1: this header has no column for the time"},
        {"time,size (kB)\n0,100", "f:1: this header has no column for the size"},
        {"time,size,bytes\n0,100,100", "f:1: several columns may hold the size"},
        {"frame,time,size\n1,0,100", "f:1: the times may be seconds or milliseconds"},
        {"# All times are in ms\n0,100\n40,100", "f:1: this line speaks of ms"},
        {"1 I 0 100\n2 P 0.04 100", "f:1: as milliseconds, these times give over 1,000 frames"},
        {"timestamp,size\n1700000000000,100", "f:2: the time '1700000000000' is too large"},
        {"1.7e15 100", "f:1: the time '1.7e15' is too large"},
        {"time,size\n10:00:01.5,100", "f:2: '10:00:01.5' is a date or a time of day"},
        {"0,0\n1,0", "f:1: every size is 0"},
    };

    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autoptr(GError) error = NULL;
        g_autoptr(Recording) recording = recording_parse("f", cases[i].text, &error);
        g_autofree char *start = g_strndup(error ? error->message : "", strlen(cases[i].expected));

        g_assert_null(recording);
        g_assert_cmpstr(start, ==, cases[i].expected);
    }
}

/* The second from 0 has 3,000 octets. Half a second drains 1,500 of the first 2,000. */
static void test_bucket(void)
{
    g_autoptr(Recording) recording = recording_parse("f", "0 2000\n0.5 1000\n4 10", NULL);
    const TokenBucket bucket = recording_bucket(recording, 40, true);

    g_assert_cmpint(recording->period, ==, 6 * TIME_S);
    g_assert_cmpfloat(bucket.rate, ==, 3000);
    g_assert_cmpfloat(bucket.depth, ==, 2000);
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_set_nonfatal_assertions();
    g_test_add_func("/rows/splitting", test_splitting);
    g_test_add_func("/recording/spellings", test_spellings);
    g_test_add_func("/recording/refusals", test_refusals);
    g_test_add_func("/recording/bucket", test_bucket);
    return g_test_run();
}
